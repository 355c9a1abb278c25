' Reaches Python through numbered files in a folder of Excel's own sandbox.
Option Explicit

Private Const PATIENCE_SECONDS As Long = 90

Private folder As String
Private sent As Long

Public Function Exchange(ByVal request As String) As String
    Dim replyFile As String, since As Date
    If folder = "" Then StartPython
    Send request
    replyFile = folder & "/reply-" & sent
    since = Now
    Do While Dir(replyFile) = ""
        If DateDiff("s", since, Now) > PATIENCE_SECONDS Then
            Err.Raise SSOA_ERROR, , "Python did not answer. Run ""ssoa-xl doctor"" in Terminal to find out why."
        End If
        DoEvents
    Loop
    Exchange = TextOf(replyFile)
End Function

Private Sub StartPython()
    Randomize
    folder = Environ("HOME") & "/ssoa_xl-" & Format$(Now, "yyyymmddhhnnss") & "-" & CLng(Rnd * 1000000)
    MkDir folder
    AppleScriptTask {{script}}, "serve", folder
End Sub

Private Sub Class_Terminate()
    On Error Resume Next
    If folder <> "" Then Send "quit"
End Sub

' A string's own bytes are UTF-16, whatever the system's language.
Private Sub Send(ByVal request As String)
    Dim bytes() As Byte, handle As Integer
    bytes = request
    handle = FreeFile
    sent = sent + 1
    Open folder & "/draft-" & sent For Binary Access Write As #handle
    Put #handle, , bytes
    Close #handle
    Name folder & "/draft-" & sent As folder & "/request-" & sent
End Sub

Private Function TextOf(ByVal file As String) As String
    Dim bytes() As Byte, handle As Integer
    handle = FreeFile
    Open file For Binary Access Read As #handle
    ReDim bytes(0 To LOF(handle) - 1)
    Get #handle, , bytes
    Close #handle
    Kill file
    TextOf = bytes
End Function
