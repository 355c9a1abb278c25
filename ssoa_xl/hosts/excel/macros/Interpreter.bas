' Stands in for two of xlwings' procedures. Theirs take settings from the active workbook and its folder,
' and paste its path into a shell command. These know only what was fixed at installation.
Option Explicit
Option Private Module

Public Function GetConfig(configKey As String, Optional fallback As String = "") As Variant
    If configKey = "INTERPRETER_WIN" Then GetConfig = Python() Else GetConfig = fallback
End Function

' -P keeps the current folder, which may be a workbook's, off Python's path.
Public Function XLPyCommand() As String
    XLPyCommand = """" & Python() & """ -P -c ""import xlwings; xlwings.serve('$(CLSID)')"""
End Function

Private Function Python() As String
    Python = {{interpreter}}
End Function
