"""The console's table of contents. Each game brings its own tabs for a child."""

from game.games import games, minigames
from game.scenes.console.audit import AuditScene
from game.scenes.console.child.details import DetailsScene, PreferencesScene
from game.scenes.console.child.plan import PlanScene
from game.scenes.console.child.progress import ProgressScene
from game.scenes.console.child.scores import ScoresScene
from game.scenes.console.child.session import SessionsScene
from game.scenes.console.children import ChildrenScene
from game.scenes.console.console import ChildTabKind, Console
from game.scenes.console.data import DataScene
from game.scenes.console.lock import ask_for_pin
from game.scenes.console.questionnaires.goals import GoalsScene
from game.scenes.console.questionnaires.page import QuestionnairesScene
from game.scenes.console.station import StationScene
from game.scenes.console.studies import StudiesScene
from game.scenes.stage import Stage

_SECTIONS = (ChildrenScene, StudiesScene, DataScene, AuditScene, StationScene)


def _child_tabs() -> list[ChildTabKind]:
    """Lists a child's tabs. The main game's come first, and a minigame's follow Preferences."""
    small = minigames()
    main = [tab for game in games() if game not in small for tab in game.console_tabs()]
    extra = [tab for game in small for tab in game.console_tabs()]
    return [
        DetailsScene,
        *main,
        PreferencesScene,
        *extra,
        PlanScene,
        SessionsScene,
        ProgressScene,
    ]


def _assess_pages() -> list[ChildTabKind]:
    pages = [page for game in games() for page in game.assessment_pages()]
    return [*pages, QuestionnairesScene, GoalsScene]


def open_console(stage: Stage) -> None:
    ask_for_pin(Console(stage, _SECTIONS, _child_tabs(), [*_assess_pages(), ScoresScene]))
