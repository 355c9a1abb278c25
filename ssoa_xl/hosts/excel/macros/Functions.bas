' The worksheet functions. Python gets values, never a workbook, so it looks for no code in one.
Option Explicit

Private Const SMALL_RANGE As Long = 10000

{{functions}}

Public Sub SsoaDescribeFunctions()
{{descriptions}}
End Sub

Private Function ValuesOf(Optional given As Variant) As Variant
    If IsMissing(given) Then
        ValuesOf = Empty
    ElseIf Not IsObject(given) Then
        ValuesOf = given
    ElseIf given.Areas.Count > 1 Then
        Err.Raise SSOA_ERROR, , "Give each argument one block of cells."
    ElseIf given.CountLarge > SMALL_RANGE Then
        ValuesOf = Filled(given).Value2
    Else
        ValuesOf = given.Value2
    End If
End Function
