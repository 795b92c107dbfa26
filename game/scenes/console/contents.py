"""The console's table of contents. A new section or a new tab for a child is one line here."""

from game.scenes.console.audit import AuditScene
from game.scenes.console.child.details import DetailsScene
from game.scenes.console.child.preferences import PreferencesScene
from game.scenes.console.child.progress import ProgressScene
from game.scenes.console.child.protocol import ProtocolScene
from game.scenes.console.child.rover import RoverScene
from game.scenes.console.child.scores import ScoresScene
from game.scenes.console.child.sessions import SessionsScene
from game.scenes.console.child.timings import TimingsScene
from game.scenes.console.child.training import TrainingScene
from game.scenes.console.children import ChildrenScene
from game.scenes.console.console import Console
from game.scenes.console.data import DataScene
from game.scenes.console.lock import ask_for_pin
from game.scenes.console.station import StationScene
from game.scenes.console.studies import StudiesScene
from game.scenes.stage import Stage

_SECTIONS = (ChildrenScene, StudiesScene, DataScene, AuditScene, StationScene)
_CHILD_TABS = (
    DetailsScene,
    TrainingScene,
    ProtocolScene,
    TimingsScene,
    PreferencesScene,
    RoverScene,
    ScoresScene,
    SessionsScene,
    ProgressScene,
)


def open_console(stage: Stage) -> None:
    ask_for_pin(Console(stage, _SECTIONS, _CHILD_TABS))
