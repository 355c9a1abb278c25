' The worksheet functions. Python gets values, never a workbook, so it looks for no code in one.
Option Explicit

Private Const LONG_RANGE As Long = {{long_range}}
Private Const KEPT_LINES As Long = {{kept_lines}}

{{functions}}

Public Sub SsoaDescribeFunctions()
{{descriptions}}
End Sub

Private Function CutShort(ByVal whole As Range) As Range
    Dim used As Range
    Set used = Filled(whole)
    Set CutShort = whole.Resize(Kept(whole.Rows.Count, used.Rows.Count), Kept(whole.Columns.Count, used.Columns.Count))
End Function

Private Function Kept(ByVal given As Long, ByVal used As Long) As Long
    Kept = IIf(used > KEPT_LINES, used, IIf(given < KEPT_LINES, given, KEPT_LINES))
End Function

Private Function ValuesOf(Optional given As Variant) As Variant
    If IsMissing(given) Then
        ValuesOf = Empty
    ElseIf Not IsObject(given) Then
        ValuesOf = given
    ElseIf given.Areas.Count > 1 Then
        Err.Raise SSOA_ERROR, , "Give each argument one block of cells."
    ElseIf given.Rows.Count > LONG_RANGE Or given.Columns.Count > LONG_RANGE Then
        ValuesOf = CutShort(given).Value2
    Else
        ValuesOf = given.Value2
    End If
End Function
