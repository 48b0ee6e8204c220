' What every formula does: cells to values, the call to Python, and refusals to error values.
Option Explicit
Option Private Module

' Why the first call failed since this was last cleared. CR_WHY clears it and calls again.
Public firstReason As String

Public Function CablerelCall(ByVal formulaName As String, ByVal arguments As Variant) As Variant
#If Mac Then
    CablerelCall = Refusal(xlErrNA, "CR_ formulas calculate only in Excel for Windows and in " & _
        "LibreOffice Calc. On a Mac, use the buttons on the cablerel tab.")
#Else
    Dim values As Variant, answer As Variant
    On Error GoTo unreadable
    values = ArgumentValues(arguments)
    On Error GoTo unreachable
    ' The brackets pass by value, or pywin32 would send the arguments back as well.
    answer = PythonServer().CallUDF("cablerel.excel.udfs", (formulaName), (values))
    CablerelCall = answer
    ' A refusal comes as Chr(1), the four digits of an error value, and the reason.
    If VarType(answer) = vbString Then
        If Left$(answer, 1) = Chr$(1) Then
            CablerelCall = Refusal(CLng(Mid$(answer, 2, 4)), Mid$(answer, 6))
        End If
    End If
    Exit Function
unreadable:
    CablerelCall = Refusal(xlErrValue, "An argument cannot be read. " & Err.Description)
    Exit Function
unreachable:
    CablerelCall = Refusal(xlErrNA, NoPythonMessage(Err.Description))
#End If
End Function

Private Function Refusal(ByVal errorValue As Long, ByVal reason As String) As Variant
    If firstReason = "" Then firstReason = reason
    Refusal = CVErr(errorValue)
End Function

' Ranges go to Python as values, in one call. Whole columns are all cut at the last row that any
' of them uses, so that they stay aligned.
Private Function ArgumentValues(ByVal arguments As Variant) As Variant
    Dim values() As Variant, area As Range, i As Long, height As Long, used As Long
    ReDim values(LBound(arguments) To UBound(arguments))
    height = 1
    For i = LBound(arguments) To UBound(arguments)
        If IsObject(arguments(i)) Then
            Set area = arguments(i)
            If area.Areas.Count > 1 Then
                Err.Raise 1000, Description:="It has several areas. Give one rectangle of cells."
            End If
            If ReachesBottom(area) Then
                used = UsedHeight(area)
                If used > height Then height = used
            End If
        End If
    Next i
    For i = LBound(arguments) To UBound(arguments)
        If IsObject(arguments(i)) Then
            Set area = arguments(i)
            If ReachesBottom(area) Then Set area = CutTo(area, height)
            values(i) = CellValues(area)
        Else
            values(i) = arguments(i)
        End If
    Next i
    ArgumentValues = values
End Function

Private Function ReachesBottom(ByVal area As Range) As Boolean
    ReachesBottom = (area.Row + area.Rows.Count - 1 = area.Worksheet.Rows.Count)
End Function

Private Function CutTo(ByVal area As Range, ByVal height As Long) As Range
    Set CutTo = area
    If height < area.Rows.Count Then Set CutTo = area.Resize(height)
End Function

' By bisection on COUNTA. End(xlUp) would skip filtered rows, and UsedRange counts formatting
' and the formula's own spill.
Private Function UsedHeight(ByVal area As Range) As Long
    Dim filled As Double, low As Long, high As Long, middle As Long
    filled = Application.WorksheetFunction.CountA(area)
    low = 1
    high = area.Rows.Count
    Do While low < high
        middle = (low + high) \ 2
        If Application.WorksheetFunction.CountA(area.Resize(middle)) = filled Then
            high = middle
        Else
            low = middle + 1
        End If
    Loop
    UsedHeight = low
End Function

' Value keeps dates as dates, in either date system, but rounds money to four decimals.
Private Function CellValues(ByVal area As Range) As Variant
    Dim values As Variant, exact As Variant, r As Long, c As Long
    On Error GoTo impossibleDate
    values = area.Value
    On Error GoTo 0
    If IsArray(values) Then
        For c = 1 To UBound(values, 2)
            For r = 1 To UBound(values, 1)
                If VarType(values(r, c)) = vbCurrency Then
                    If IsEmpty(exact) Then exact = area.Value2
                    values(r, c) = exact(r, c)
                End If
            Next r
        Next c
    ElseIf VarType(values) = vbCurrency Then
        values = area.Value2
    End If
    CellValues = values
    Exit Function
impossibleDate:
    CellValues = OneByOne(area)
End Function

' Value fails for a whole block if one cell in a date format holds a number such as 20190312.
Private Function OneByOne(ByVal area As Range) As Variant
    Dim values As Variant, r As Long, c As Long
    values = area.Value2
    If IsArray(values) Then
        For c = 1 To UBound(values, 2)
            For r = 1 To UBound(values, 1)
                If VarType(values(r, c)) = vbDouble Then
                    values(r, c) = DateOrNumber(area.Cells(r, c), values(r, c))
                End If
            Next r
        Next c
    End If
    OneByOne = values
End Function

Private Function DateOrNumber(ByVal cell As Range, ByVal number As Double) As Variant
    DateOrNumber = number
    On Error GoTo noDate
    If VarType(cell.Value) = vbDate Then DateOrNumber = cell.Value
noDate:
End Function
