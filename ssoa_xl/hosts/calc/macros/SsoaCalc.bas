' Made by "ssoa-xl install". The menu, the buttons and the worksheet functions of ssoa_xl all end here.
Option Explicit

Const NO_PYTHON = "LibreOffice could not start its Python. Start it from the desktop, not from a terminal with a virtual environment active. If that does not help, run ""ssoa-xl doctor""."

Global SsoaBridge As Object

' Gives the run's headline, or the reason why it failed.
Function SsoaPress(action As String) As String
    Dim reply As Variant
    reply = SsoaAsk("start", Array(action, ThisComponent))
    If reply(0) = "busy" Then
        If MsgBox("A run is under way. Stop it?", 36, "ssoa_xl") = 6 Then SsoaStop
        Exit Function
    End If
    Do While reply(0) = "working"
        ' Waiting lets LibreOffice draw the progress, and take a click on Stop.
        Wait 10
        reply = SsoaAsk("poll", Array())
    Loop
    If reply(0) = "failed" Then MsgBox reply(1), 48, "ssoa_xl"
    SsoaPress = reply(1)
End Function

Sub SsoaStop()
    SsoaAsk("stop", Array())
End Sub

Sub SsoaOpen(document As String)
    Dim reply As Variant
    reply = SsoaAsk("open", Array(document))
    If reply(0) = "failed" Then MsgBox reply(1), 48, "ssoa_xl"
End Sub

Function SsoaEvaluate(functionName As String, given As Variant) As Variant
    Dim values(UBound(given)) As Variant, rows As Variant, row As Long, column As Long
    For column = 0 To UBound(given)
        If IsArray(given(column)) Then
            values(column) = given(column)
        ElseIf IsObject(given(column)) Then
            values(column) = given(column).CellRange
        ElseIf Not IsError(given(column)) Then
            values(column) = given(column)
        End If
    Next
    rows = SsoaAsk("evaluate", Array(functionName, values))
    Dim result(UBound(rows), UBound(rows(0))) As Variant
    For row = 0 To UBound(rows)
        For column = 0 To UBound(rows(0))
            result(row, column) = rows(row)(column)
        Next
    Next
    SsoaEvaluate = result
End Function

Private Function SsoaAsk(verb As String, details As Variant) As Variant
    Dim scripts As Object, script As Object
    On Error GoTo failed
    If IsNull(SsoaBridge) Then
        scripts = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory")
        SsoaBridge = scripts.createScriptProvider("").getScript({{entry}})
    End If
    ' Reading a range may calculate another of our functions. Basic crashes if an object is called again
    ' from within its own call, so each call gets an object of its own.
    script = SsoaBridge.queryInterface(CreateUnoValue("type", "com.sun.star.script.provider.XScript"))
    SsoaAsk = script.invoke(Array(verb, details), Array(), Array())
    Exit Function

failed:
    If verb = "evaluate" Then
        SsoaAsk = Array(Array("#" & details(0) & "! " & NO_PYTHON))
    Else
        SsoaAsk = Array("failed", NO_PYTHON & Chr(10) & Chr(10) & Error$)
    End If
End Function

{{menu}}
