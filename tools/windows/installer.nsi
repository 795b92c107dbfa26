; The per-user installer. installer.py defines SCRATCH, VERSION, FOUR_NUMBERS and SIZE_KB.

Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor zlib
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

; The only folder that is ever deleted whole. $INSTDIR may hold other things.
!define FILES "neurorocket-files"
!define UNINSTALLER "uninstall-neurorocket.exe"
!define HOME "$INSTDIR\${FILES}"
!define ASIDE "${HOME}.old"
!define SAVES "$LOCALAPPDATA\Neurorocket"
!define MENU "$SMPROGRAMS\Neurorocket"
!define GUIDE "${HOME}\guide\docs\$(GuidePage)"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Neurorocket"
!define PARENTS "${HOME}\guide\docs\$(ParentPage)"
!define CLASSES "Software\Classes"
!define PLAN "Neurorocket.Plan"

; Exit codes. NSIS itself uses 1 and 2.
!define IN_USE 3
!define REFUSED 4

Name "Neurorocket"
BrandingText "Neurorocket ${VERSION}"
OutFile "${SCRATCH}/packed.exe"
InstallDir "$LOCALAPPDATA\Programs\Neurorocket"
InstallDirRegKey HKCU "${KEY}" "InstallLocation"

VIProductVersion "${FOUR_NUMBERS}"
VIAddVersionKey /LANG=0 "ProductName" "Neurorocket"
VIAddVersionKey /LANG=0 "ProductVersion" "${VERSION}"
VIAddVersionKey /LANG=0 "FileVersion" "${VERSION}"
VIAddVersionKey /LANG=0 "FileDescription" "Neurorocket setup"
VIAddVersionKey /LANG=0 "LegalCopyright" "The Neurorocket contributors"

!define MUI_ICON "${SCRATCH}/files/neurorocket.ico"
!define MUI_UNICON "${MUI_ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${SCRATCH}/panel.bmp"
!define MUI_LANGDLL_WINDOWTITLE "Neurorocket"
!define MUI_LANGDLL_INFO "Choose a language.$\nEscolha um idioma."
!define MUI_LANGDLL_ALLLANGUAGES
!define MUI_LANGDLL_ALWAYSSHOW
!define MUI_LANGDLL_REGISTRY_ROOT HKCU
!define MUI_LANGDLL_REGISTRY_KEY "${KEY}"
!define MUI_LANGDLL_REGISTRY_VALUENAME "InstallerLanguage"

!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_LICENSE "${SCRATCH}/terms.txt"
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TITLE "$(Installed)"
!define MUI_FINISHPAGE_TEXT "$(Firewall)"
!define MUI_FINISHPAGE_TEXT_LARGE
!define MUI_FINISHPAGE_RUN "${HOME}\python\pythonw.exe"
!define MUI_FINISHPAGE_RUN_PARAMETERS "-m game"
!define MUI_FINISHPAGE_SHOWREADME "${GUIDE}"
!define MUI_FINISHPAGE_SHOWREADME_TEXT "$(OpenGuide)"
!define MUI_FINISHPAGE_SHOWREADME_NOTCHECKED
!insertmacro MUI_PAGE_FINISH

!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(SavesStay)"
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

!include languages.nsh

Var Replacing ; 1 while the files in HOME are new and unfinished

!macro Refuse message
  MessageBox MB_OK|MB_ICONSTOP "${message}" /SD IDOK
  SetErrorLevel ${REFUSED}
  Abort
!macroend

!macro AskToClose
  ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(GameOpen)" /SD IDCANCEL IDCANCEL`
    SetErrorLevel ${IN_USE}
    Quit
  ${EndIf}
!macroend

; A running program cannot be opened for writing. The game is never killed: a child may be flying.
!macro WaitUntilClosed program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    !insertmacro AskToClose
  ${Loop}
!macroend

!macro WaitForGame folder
  !insertmacro WaitUntilClosed "${folder}\${FILES}\python\pythonw.exe"
  !insertmacro WaitUntilClosed "${folder}\${FILES}\python\python.exe"
!macroend

; Leaves the exit code in $0.
!macro Python folder arguments
  nsExec::ExecToLog '"${folder}\${FILES}\python\python.exe" ${arguments}'
  Pop $0
!macroend

!macro ChangePath action folder
  !insertmacro Python "${folder}" \
    '"${folder}\${FILES}\user_path.py" ${action} "${folder}\${FILES}\bin"'
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=1000
!macroend

!macro RemoveProgram folder
  !insertmacro WaitForGame "${folder}"
  !insertmacro ChangePath remove "${folder}"
  RMDir /r "${folder}\${FILES}"
  RMDir /r "${folder}\${FILES}.old"
  Delete "${folder}\${UNINSTALLER}"
  RMDir "${folder}"
!macroend

!macro TellExplorer
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)' ; SHCNE_ASSOCCHANGED
!macroend

!macro RemoveMenu
  Delete "${MENU}\Neurorocket.lnk"
  Delete "${MENU}\${GUIDE_EN}.lnk"
  Delete "${MENU}\${GUIDE_PT}.lnk"
  Delete "${MENU}\${GUIDE_PT_EARLIER}.lnk"
  Delete "${MENU}\${PARENTS_EN}.lnk"
  Delete "${MENU}\${PARENTS_PT}.lnk"
  Delete "${MENU}\${NOTICES_EN}.lnk"
  Delete "${MENU}\${NOTICES_PT}.lnk"
  RMDir "${MENU}"
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
    !insertmacro Refuse "$(OldWindows)"
  ${EndIf}
  System::Call 'kernel32::CreateMutexW(p 0, i 0, w "NeurorocketSetup") p .r0 ?e'
  Pop $0
  ${If} $0 = 183 ; ERROR_ALREADY_EXISTS
    !insertmacro Refuse "$(AlreadyRunning)"
  ${EndIf}
  StrLen $0 "${SAVES}\"
  StrCpy $0 "$INSTDIR\" $0
  ${If} $0 == "${SAVES}\"
    !insertmacro Refuse "$(InSaves)"
  ${EndIf}
  !insertmacro MUI_LANGDLL_DISPLAY
FunctionEnd

; The old version waits aside until the new one has run, so a failed upgrade loses nothing.
Function SetOldVersionAside
  !insertmacro WaitForGame "$INSTDIR"
  ReadRegStr $1 HKCU "${KEY}" "InstallLocation"
  ${If} $1 != ""
  ${AndIf} $1 != $INSTDIR
    !insertmacro RemoveProgram "$1"
  ${EndIf}
  ${DoWhile} ${FileExists} "${HOME}\*.*"
    RMDir /r "${ASIDE}"
    ClearErrors
    Rename "${HOME}" "${ASIDE}"
    ${If} ${Errors}
      !insertmacro AskToClose
    ${EndIf}
  ${Loop}
  StrCpy $Replacing 1
FunctionEnd

Function .onInstFailed
  ${If} $Replacing == 1
    SetOutPath "$TEMP"
    RMDir /r "${HOME}"
    Rename "${ASIDE}" "${HOME}"
  ${EndIf}
FunctionEnd

Function AddShortcuts
  !insertmacro RemoveMenu
  CreateDirectory "${MENU}"
  CreateShortcut "${MENU}\Neurorocket.lnk" "${HOME}\python\pythonw.exe" "-m game" \
    "${HOME}\neurorocket.ico"
  CreateShortcut "$DESKTOP\Neurorocket.lnk" "${HOME}\python\pythonw.exe" "-m game" \
    "${HOME}\neurorocket.ico"
  CreateShortcut "${MENU}\$(Guide).lnk" "${GUIDE}"
  CreateShortcut "${MENU}\$(Parents).lnk" "${PARENTS}"
  CreateShortcut "${MENU}\$(Notices).lnk" "${HOME}\THIRD-PARTY-NOTICES.txt"
FunctionEnd

; A parent starts by opening the plan's file.
Function AssociatePlans
  WriteRegStr HKCU "${CLASSES}\.neuroplan" "" "${PLAN}"
  WriteRegStr HKCU "${CLASSES}\${PLAN}" "" "$(PlanFile)"
  WriteRegStr HKCU "${CLASSES}\${PLAN}\DefaultIcon" "" "${HOME}\neurorocket.ico"
  ; It starts in the plan's folder, often Downloads, and -P keeps Python from importing from there.
  WriteRegStr HKCU "${CLASSES}\${PLAN}\shell\open\command" "" \
    '"${HOME}\python\pythonw.exe" -P -m game --plan "%1"'
  !insertmacro TellExplorer
FunctionEnd

Function AddToProgramList
  WriteUninstaller "$INSTDIR\${UNINSTALLER}"
  WriteRegStr HKCU "${KEY}" "DisplayName" "Neurorocket"
  WriteRegStr HKCU "${KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${KEY}" "DisplayIcon" "${HOME}\neurorocket.ico"
  WriteRegStr HKCU "${KEY}" "Publisher" "The Neurorocket contributors"
  WriteRegStr HKCU "${KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${KEY}" "InstallerLanguage" "$LANGUAGE"
  WriteRegStr HKCU "${KEY}" "UninstallString" '"$INSTDIR\${UNINSTALLER}"'
  WriteRegStr HKCU "${KEY}" "QuietUninstallString" '"$INSTDIR\${UNINSTALLER}" /S'
  WriteRegDWORD HKCU "${KEY}" "EstimatedSize" ${SIZE_KB}
  WriteRegDWORD HKCU "${KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${KEY}" "NoRepair" 1
FunctionEnd

Section
  SetDetailsPrint textonly
  Call SetOldVersionAside
  ClearErrors
  SetOutPath "${HOME}"
  File /r "${SCRATCH}/files/*"
  ${If} ${Errors}
    !insertmacro Refuse "$(NotWritten)"
  ${EndIf}
  ; Where the shortcuts start. A browser opened by the game would keep a folder of ours in use.
  SetOutPath "$PROFILE"

  !insertmacro Python "$INSTDIR" '-c "import game"'
  ${If} $0 != 0
    !insertmacro Refuse "$(NoPython)"
  ${EndIf}
  StrCpy $Replacing 0
  RMDir /r "${ASIDE}"
  Call AddToProgramList
  Call AddShortcuts
  Call AssociatePlans
  !insertmacro ChangePath add "$INSTDIR"

  ; If this fails, the first start is merely slower.
  DetailPrint "$(Preparing)"
  !insertmacro Python "$INSTDIR" '"${HOME}\warm_up.py"'
  SetDetailsPrint both
SectionEnd

Function un.onInit
  !insertmacro MUI_UNGETLANGUAGE
FunctionEnd

Section "Uninstall"
  SetDetailsPrint textonly
  SetOutPath "$TEMP"
  !insertmacro RemoveProgram "$INSTDIR"
  !insertmacro RemoveMenu
  Delete "$DESKTOP\Neurorocket.lnk"
  DeleteRegKey HKCU "${CLASSES}\.neuroplan"
  DeleteRegKey HKCU "${CLASSES}\${PLAN}"
  !insertmacro TellExplorer
  DeleteRegKey HKCU "${KEY}"
  SetDetailsPrint both
SectionEnd
