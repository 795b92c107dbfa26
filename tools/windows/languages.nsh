; The installer's own words. NSIS translates its standard pages.

!insertmacro MUI_LANGUAGE "English"
!insertmacro MUI_LANGUAGE "PortugueseBR"

!macro Text name english portuguese
  LangString ${name} ${LANG_ENGLISH} "${english}"
  LangString ${name} ${LANG_PORTUGUESEBR} "${portuguese}"
!macroend

; Shortcuts are named in one language and may be removed in the other.
!define GUIDE_EN "Therapist's guide"
!define GUIDE_PT "Guia do terapeuta"
!define GUIDE_PT_EARLIER "Guia do terapeuta (em inglês)" ; left by release 0.2.0
!define PARENTS_EN "Parent's guide"
!define PARENTS_PT "Guia para os pais"
!define NOTICES_EN "Licences"
!define NOTICES_PT "Licenças"

!insertmacro Text Guide "${GUIDE_EN}" "${GUIDE_PT}"
!insertmacro Text GuidePage "therapist-guide.html" "therapist-guide.pt-BR.html"
!insertmacro Text Parents "${PARENTS_EN}" "${PARENTS_PT}"
!insertmacro Text ParentPage "parent-guide.html" "parent-guide.pt-BR.html"
!insertmacro Text PlanFile "Neurorocket plan for home" "Plano de casa do Neurorocket"
!insertmacro Text Notices "${NOTICES_EN}" "${NOTICES_PT}"
!insertmacro Text Welcome \
  "This installs Neurorocket for your Windows account. It needs no internet and no administrator.$\n$\nAn earlier version is replaced. The children's records and sessions stay as they are.$\n$\nNeurorocket is a training and research tool, not a medical device." \
  "O Neurorocket será instalado na sua conta do Windows. Não é preciso ter internet nem ser administrador.$\n$\nUma versão anterior será substituída. Os cadastros e as sessões das crianças ficam como estão.$\n$\nO Neurorocket é uma ferramenta de treino e pesquisa, não um dispositivo médico."
!insertmacro Text Installed "Neurorocket is installed" "O Neurorocket foi instalado"
; The last page has room for seven lines.
!insertmacro Text Firewall \
  "The firewall may ask about $\"Python$\". That is the game.$\n$\nHeadset on this computer: answer Cancel. The game still works.$\nHeadset on another computer: allow private networks, which needs an administrator. See the guide." \
  "O firewall pode perguntar sobre o $\"Python$\". É o jogo.$\n$\nCapacete neste computador: responda Cancelar. O jogo funciona assim mesmo.$\nCapacete em outro computador: permita redes privadas, o que exige um administrador. Veja o guia."
!insertmacro Text OpenGuide \
  "Open the therapist's guide" \
  "Abrir o guia do terapeuta"
!insertmacro Text Preparing \
  "Preparing the game to start quickly. This can take a minute." \
  "Preparando o jogo para abrir rápido. Isso pode levar um minuto."
!insertmacro Text OldWindows \
  "Neurorocket needs Windows 10 or newer." \
  "O Neurorocket precisa do Windows 10 ou mais recente."
!insertmacro Text AlreadyRunning \
  "Another Neurorocket installer is open. Finish or close it first." \
  "Outro instalador do Neurorocket está aberto. Conclua ou feche-o primeiro."
!insertmacro Text InSaves \
  "The saves are kept in ${SAVES}. Install in another folder." \
  "A pasta de dados é ${SAVES}. Instale em outra pasta."
!insertmacro Text GameOpen \
  "Neurorocket is open, or one of its files is in use. Let any session finish, close the game, and try again." \
  "O Neurorocket está aberto, ou um de seus arquivos está em uso. Espere a sessão terminar, feche o jogo e tente de novo."
!insertmacro Text NotWritten \
  "The files could not be written. Free some disk space, and run the installer again." \
  "Não foi possível gravar os arquivos. Libere espaço no disco e execute o instalador de novo."
!insertmacro Text NoPython \
  "Windows did not let the game's Python run. Ask whoever looks after this computer to allow programs in $INSTDIR." \
  "O Windows não deixou o Python do jogo rodar. Peça a quem cuida deste computador que permita programas em $INSTDIR."
!insertmacro Text SavesStay \
  "This removes the program. The children's records and sessions stay in ${SAVES}." \
  "O programa será removido. Os cadastros e as sessões das crianças ficam em ${SAVES}."
