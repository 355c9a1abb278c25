' Passes this workbook's buttons and worksheet functions on to the ssoa_xl add-in, in Excel or LibreOffice.
' There is no Option Explicit: SsoaCalc is a module that only LibreOffice has, and in Excel an empty variable.

Private Const ADD_IN As String = {{add_in}}
Private Const ADVICE As String = {{advice}}

{{buttons}}

{{functions}}

Function SsoaForward(ByVal action As String) As String
    If InCalc() Then
        SsoaForward = SsoaCalc.SsoaPress(action)
    ElseIf InExcel() Then
        SsoaForward = Application.Run(ADD_IN & "!SsoaPress", action)
    Else
        SsoaForward = ADVICE
        MsgBox ADVICE, vbInformation, "ssoa_xl"
    End If
End Function

Private Function InCalc() As Boolean
    InCalc = IsObject(SsoaCalc)
End Function

' Asked first, because Run would look on the disk for an add-in that is not open.
Private Function InExcel() As Boolean
    On Error Resume Next
    InExcel = Application.Workbooks(ADD_IN).Name <> ""
End Function
