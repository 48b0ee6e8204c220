' The link to Python. Only the file that "cablerel addin install" writes in the user's profile
' says which Python runs: no workbook, and nothing in a workbook's folder, has a say.
Option Explicit
Option Private Module

Private Const RETRY_SECONDS As Long = 10
Private Const FOR_READING As Long = 1
Private Const AS_UTF16 As Long = -1

Private interpreter As String
Private hasAnswered As Boolean
Private restarts As Long
Private lastFailure As String
Private lastFailureTime As Double

' The COM server, started if need be. A failure is remembered for a moment, so that a sheet
' of formulas does not try to start Python once for each cell.
Public Function PythonServer() As Object
    Dim server As Object
    If lastFailure <> "" And Abs(Timer - lastFailureTime) < RETRY_SECONDS Then
        Err.Raise 1000, Description:=lastFailure
    End If
    If hasAnswered Then
        On Error Resume Next
        Set server = XLPy()
        If Err.Number <> 0 Then restarts = restarts + 1
    End If
    On Error GoTo failed
    hasAnswered = False
    If server Is Nothing Then Set server = XLPy()
    Set PythonServer = server
    hasAnswered = True
    lastFailure = ""
    Exit Function
failed:
    lastFailure = Err.Description
    lastFailureTime = Timer
    interpreter = ""
    Err.Raise 1000, Description:=lastFailure
End Function

Public Function NoPythonMessage(ByVal detail As String) As String
    NoPythonMessage = "Excel cannot reach cablerel's Python. Restart Excel. If that does " & _
        "not help, run ""cablerel doctor"", from the Start menu or where you installed " & _
        "cablerel: it names the cure. " & _
        "The cause given was: " & Gist(detail)
End Function

' xlwings' own code calls this in place of its search through workbooks and folders.
Public Function GetConfig(ByVal key As String, Optional ByVal fallback As String = "") As String
    GetConfig = fallback
    If key = "INTERPRETER_WIN" Then GetConfig = PythonPath()
End Function

' xlwings' own code calls this too. No shell is involved. -E ignores a PYTHONHOME that another
' program has set, and -P keeps Excel's current folder, which is often a workbook's, off Python's
' search path. The DLL fills in $(CLSID), with one id for each command. COM may still hold the id
' of a server that has died, so the count of restarts makes the command a new one.
Public Function XLPyCommand() As String
    XLPyCommand = """" & PythonPath() & """ -E -P -m cablerel.excel.server $(CLSID)"
    If restarts > 0 Then XLPyCommand = XLPyCommand & " " & restarts
End Function

Private Function PythonPath() As String
    Dim files As Object, stream As Object, settingFile As String
    If interpreter = "" Then
        Set files = CreateObject("Scripting.FileSystemObject")
        settingFile = CreateObject("WScript.Shell").ExpandEnvironmentStrings("%USERPROFILE%") & _
            "\.cablerel\python-path.txt"
        If Not files.FileExists(settingFile) Then
            Err.Raise 1000, Description:="cablerel's setup has not been run by this user here."
        End If
        Set stream = files.OpenTextFile(settingFile, FOR_READING, False, AS_UTF16)
        interpreter = stream.ReadLine
        stream.Close
        If Not files.FileExists(interpreter) Then
            Err.Raise 1000, Description:="There is no Python at " & interpreter & "."
        End If
    End If
    PythonPath = interpreter
End Function

' The first line of a message, or the last of a Python traceback.
Private Function Gist(ByVal detail As String) As String
    Dim part As Variant
    For Each part In Split(Replace(detail, vbCr, vbLf), vbLf)
        If part <> "" Then Gist = part
        If InStr(detail, "Traceback") = 0 Then Exit For
    Next part
End Function
