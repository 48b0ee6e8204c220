' Puts the formulas' help into Insert Function. The build adds DescribeFormulas below.
Option Explicit
Option Private Module

Public Sub RegisterHelp()
#If Mac Then
    ' Formulas do not calculate here. The constant is 1, so "Not Mac" would be true as well.
#Else
    If Not Described() Then
        ' With no workbook on show, Excel refuses to describe the functions of a hidden one.
        On Error Resume Next
        Application.ScreenUpdating = False
        ThisWorkbook.IsAddin = False
        Described
        ThisWorkbook.IsAddin = True
        Application.ScreenUpdating = True
    End If
    ThisWorkbook.Saved = True
#End If
End Sub

Private Function Described() As Boolean
    On Error GoTo refused
    DescribeFormulas
    Described = True
refused:
End Function

Private Sub Describe(ByVal formulaName As String, ByVal group As String, ByVal summary As String, _
        ByRef helps() As String)
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & formulaName, _
        Description:=summary, Category:=group, ArgumentDescriptions:=helps
End Sub
