' The reason behind an error value. The formula is worked out again to get it, so a reason is
' never stale, and is there in a workbook that has only just been opened.
Option Explicit

Private Const SPILL_ERROR As Long = 2045
Private Const LONGEST_EVALUATED As Long = 255

Public Function CR_WHY(cell As Range) As String
    Dim target As Range
    Set target = cell.Cells(1, 1)
    firstReason = ""
    If Not IsError(target.Value2) Then Exit Function
    If InStr(1, target.Formula, "CR_", vbTextCompare) = 0 Then
        CR_WHY = "This error does not come from a CR_ formula in this cell. " & _
            "Look at the cells that it refers to."
    ElseIf CStr(target.Value2) = CStr(CVErr(SPILL_ERROR)) Then
        CR_WHY = "The result has no room. Clear the cells below and to the right, " & _
            "or move the formula out of a table."
    ElseIf CStr(target.Value2) = CStr(CVErr(xlErrName)) Then
        CR_WHY = "Excel does not know a name in this formula. Check its spelling. If the " & _
            "workbook came from another PC, click Repair links on the cablerel tab."
    ElseIf Len(target.Formula) > LONGEST_EVALUATED Then
        CR_WHY = "This formula is too long for CR_WHY. Select its cell, and click " & _
            """Why this error?"" on the cablerel tab."
    Else
        target.Worksheet.Evaluate target.Formula
        CR_WHY = firstReason
        If firstReason = "" Then CR_WHY = NoRefusal()
    End If
End Function

' A button, unlike a formula, may recalculate the cell itself, however long its formula is.
Public Sub CablerelWhyClick(control As IRibbonControl)
    Dim target As Range, reason As String
    On Error GoTo noCell
    Set target = ActiveCell
    If target.HasArray Then Set target = target.CurrentArray
    reason = CR_WHY(target)
    If reason <> "" And firstReason = "" Then
        target.Calculate
        reason = firstReason
        If reason = "" Then reason = CR_WHY(target)
        If InStr(reason, "too long for CR_WHY") > 0 Then reason = NoRefusal()
    End If
    If reason = "" Then reason = "The selected cell holds no error."
    MsgBox reason, vbInformation, "cablerel"
    Exit Sub
noCell:
    MsgBox "Select the cell that shows the error, and click again.", vbInformation, "cablerel"
End Sub

Private Function NoRefusal() As String
    NoRefusal = "No CR_ formula refuses its input here. It may have too many arguments, " & _
        "another part of the formula may fail, or an array formula may cover more cells than " & _
        "its result. If not, press Ctrl+Alt+F9 to calculate again."
End Function
