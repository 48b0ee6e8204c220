; cablerel-setup.exe. The build defines VERSION, BUNDLE, REMOVALS, KILOBYTES and SETUP.
Target amd64-unicode
SetCompressor zlib
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\cablerel"
!define PYTHON "$INSTDIR\python\python.exe"
!define UNINSTALLER "$INSTDIR\uninstall.exe"
!define DOCTOR "$SMPROGRAMS\cablerel doctor.lnk"
!define LOG "$TEMP\cablerel-setup.log"

; Exit codes. NSIS itself gives 1 for Cancel and 2 for a file that cannot be written.
!define IN_USE 3
!define NO_ADDIN 4
!define UNSUITABLE 5

Name "cablerel"
OutFile "${SETUP}"
BrandingText "cablerel ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\cablerel"
InstallDirRegKey HKCU "${KEY}" InstallLocation
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "cablerel"
VIAddVersionKey FileDescription "cablerel setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT licence"

!define MUI_DIRECTORYPAGE_TEXT_TOP "This adds cablerel to Excel, for you alone. It needs no \
administrator's rights and no network, and changes no other Python on this PC.$\r$\n$\r$\n\
Click Install."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TITLE "cablerel is installed"
!define MUI_FINISHPAGE_TEXT "Start Excel, open the tab cablerel, and click Self-test.$\r$\n$\r$\n\
If there is no such tab, open $\"cablerel doctor$\" in the Start menu."
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A silent run shows nothing, so the reason goes to a file as well.
!macro GiveUp code reason
    FileOpen $9 "${LOG}" w
    FileWriteUTF16LE /BOM $9 "${reason}$\r$\n"
    FileClose $9
    SetErrorLevel ${code}
    Abort
!macroend

!macro Fail code reason
    MessageBox MB_OK|MB_ICONSTOP "${reason}" /SD IDOK
    !insertmacro GiveUp ${code} "${reason}"
!macroend

; Excel holds the add-in open, and Windows lets nobody write to a program that is running.
!macro WaitUntilFree folder
    ${Do}
        StrCpy $1 ""
        FindWindow $0 XLMAIN
        ${If} $0 != 0
            StrCpy $1 "Excel is open. Save your work, and close Excel."
        ${ElseIf} ${FileExists} "${folder}\python\python.exe"
            ClearErrors
            FileOpen $0 "${folder}\python\python.exe" a
            ${If} ${Errors}
                StrCpy $1 "cablerel is running. Close its windows, and LibreOffice."
            ${EndIf}
            FileClose $0
        ${EndIf}
        ${IfThen} $1 == "" ${|} ${Break} ${|}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION $1 /SD IDCANCEL IDCANCEL`
            !insertmacro GiveUp ${IN_USE} $1
        ${EndIf}
    ${Loop}
!macroend

Function .onInit
    Delete "${LOG}"
    ${IfNot} ${AtLeastWin10}
        !insertmacro Fail ${UNSUITABLE} "cablerel needs Windows 10 or later."
    ${EndIf}
FunctionEnd

; An earlier version goes by its own list of files, so that none is left to be loaded by mistake.
Function RemoveEarlierVersion
    ReadRegStr $2 HKCU "${KEY}" InstallLocation
    ${IfThen} $2 == "" ${|} StrCpy $2 $INSTDIR ${|}
    !insertmacro WaitUntilFree $2
    ${IfNot} ${FileExists} "$INSTDIR\cablerel.cmd"
    ${OrIfNot} ${FileExists} "${UNINSTALLER}"
        ${If} ${FileExists} "${PYTHON}"
        ${OrIf} ${FileExists} "${UNINSTALLER}"
            !insertmacro Fail ${UNSUITABLE} "$INSTDIR holds another program. Choose another folder."
        ${EndIf}
    ${EndIf}
    ${If} ${FileExists} "$2\uninstall.exe"
    ${AndIf} ${FileExists} "$2\cablerel.cmd"
        DetailPrint "Removing the earlier version"
        nsExec::Exec '"$2\uninstall.exe" /S _?=$2'
        Pop $0
        ${If} $0 != 0
            !insertmacro Fail ${IN_USE} "The earlier version in $2 could not be removed."
        ${EndIf}
        Delete "$2\uninstall.exe"
        RMDir $2
    ${EndIf}
FunctionEnd

Section
    Call RemoveEarlierVersion

    ; These come first, so that an installation that stops half way can be removed or repeated.
    SetOutPath $INSTDIR
    File "${BUNDLE}/cablerel.cmd"
    WriteUninstaller "${UNINSTALLER}"
    WriteRegStr HKCU "${KEY}" DisplayName "cablerel"
    WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${KEY}" DisplayIcon "${UNINSTALLER}"
    WriteRegStr HKCU "${KEY}" Publisher "cablerel"
    WriteRegStr HKCU "${KEY}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${KEY}" UninstallString '"${UNINSTALLER}"'
    WriteRegStr HKCU "${KEY}" QuietUninstallString '"${UNINSTALLER}" /S'
    WriteRegDWORD HKCU "${KEY}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${KEY}" NoModify 1
    WriteRegDWORD HKCU "${KEY}" NoRepair 1

    DetailPrint "Copying files"
    SetDetailsPrint none
    File /r "${BUNDLE}/*"
    SetDetailsPrint both
    CreateShortcut "${DOCTOR}" "${PYTHON}" "-m cablerel.cli.setup doctor" "${UNINSTALLER}" 0 \
        SW_SHOWNORMAL "" "Checks each link from Excel to cablerel"

    DetailPrint "Adding cablerel to Excel"
    nsExec::ExecToStack '"${PYTHON}" -m cablerel.cli.setup install'
    Pop $0
    Pop $1
    ${If} $0 == "error"
        StrCpy $1 "Windows would not start ${PYTHON}. Ask your IT department to allow it."
    ${EndIf}
    ${If} $0 != 0
        !insertmacro Fail ${NO_ADDIN} "cablerel could not be added to Excel.$\r$\n$\r$\n$1"
    ${EndIf}
SectionEnd

Section Uninstall
    !insertmacro WaitUntilFree $INSTDIR
    SetOutPath $TEMP
    nsExec::ExecToLog '"${PYTHON}" -m cablerel.cli.setup remove'
    Pop $0
    DetailPrint "Deleting files"
    SetDetailsPrint none
    ; Each by its name, and a folder only if it is empty: whatever the user put here stays.
    !include "${REMOVALS}"
    SetDetailsPrint both
    Delete "${DOCTOR}"
    Delete "${UNINSTALLER}"
    RMDir $INSTDIR
    DeleteRegKey HKCU "${KEY}"
    SetErrorLevel 0
SectionEnd
