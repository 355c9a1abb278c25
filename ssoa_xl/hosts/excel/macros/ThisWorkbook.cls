Option Explicit

Private WithEvents host As Application
Private described As Boolean

Private Sub Workbook_Open()
    Set host = Application
End Sub

' Excel takes function help only once a workbook is showing. The functions work without it.
Private Sub host_WorkbookActivate(ByVal book As Workbook)
    If described Then Exit Sub
    On Error Resume Next
    SsoaDescribeFunctions
    described = (Err.Number = 0)
    ThisWorkbook.Saved = True
End Sub

Private Sub host_SheetSelectionChange(ByVal sheet As Object, ByVal target As Range)
    SsoaClearHeadline
End Sub
