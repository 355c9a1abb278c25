' Reaches Python through xlwings' server, which xlwings starts again if it has died.
Option Explicit

Public Function Exchange(ByVal request As String) As String
    On Error GoTo failed
    Exchange = XLPy.CallUDF({{server}}, "exchange", Array(request))
    Exit Function

failed:
    If Err.Number = 18 Then Err.Raise 18
    Err.Raise SSOA_ERROR, , "Python did not answer. Run ""ssoa-xl doctor"" in a terminal to find out why." & _
        vbLf & vbLf & Err.Description
End Function
