' Requests and replies are records: one to a line, with tabs between the fields.
Option Explicit
Option Private Module

Public Const SSOA_VERSION As String = {{version}}
Public Const SSOA_MARKER As String = {{marker}}
Public Const SSOA_ERROR As Long = vbObjectError + 513

Public Function Escaped(ByVal text As String) As String
    Escaped = Replace(Replace(Replace(text, "\", "\b"), vbTab, "\t"), vbLf, "\n")
End Function

Public Function Unescaped(ByVal field As String) As String
    Unescaped = Replace(Replace(Replace(field, "\n", vbLf), "\t", vbTab), "\b", "\")
End Function

' The formula of the name that marks a result sheet, or "" for any other sheet.
Public Function MarkerOf(ByVal sheet As Object) As String
    Dim entry As Object
    If TypeName(sheet) <> "Worksheet" Then Exit Function
    For Each entry In sheet.Names
        If entry.Name Like "*!" & SSOA_MARKER Then MarkerOf = entry.RefersTo
    Next
End Function

' The area without the empty rows and columns at its end, however far they are formatted.
' Find would be shorter, but it skips filtered rows and changes the user's search options.
Public Function Filled(ByVal area As Range) As Range
    Dim tall As Range
    Set tall = area.Resize(FilledLines(area, True), area.Columns.Count)
    Set Filled = tall.Resize(tall.Rows.Count, FilledLines(tall, False))
End Function

Private Function FilledLines(ByVal area As Range, ByVal down As Boolean) As Long
    Dim low As Long, high As Long, middle As Long, rest As Range
    low = 1
    high = IIf(down, area.Rows.Count, area.Columns.Count)
    Do While low < high
        middle = (low + high) \ 2
        If down Then
            Set rest = area.Cells(middle + 1, 1).Resize(high - middle, area.Columns.Count)
        Else
            Set rest = area.Cells(1, middle + 1).Resize(area.Rows.Count, high - middle)
        End If
        If Application.WorksheetFunction.CountA(rest) = 0 Then high = middle Else low = middle + 1
    Loop
    FilledLines = low
End Function
