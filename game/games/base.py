"""What the rest of the program needs to know about a game."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from bci.errors import InputError
from bci.language import _
from game.clinic.interfaces.games import GameRecords

if TYPE_CHECKING:
    from bci.markers import MarkerStream
    from game.clinic.children.players import Player
    from game.clinic.recordings.sessions import SavedSession
    from game.clinic.storage.saves import Saves
    from game.session.activity import Activity
    from game.session.options import Options

Command = Callable[..., None]  # a function that Typer can make a command of


@dataclass(frozen=True)
class Card:
    """One way into a game, on the Minigames screen."""

    title: str
    blurb: str
    picture: str  # the name of an SVG in assets/art
    own: Mapping[str, Any] = field(default_factory=dict)  # passed on to `Game.plan`


class Game(GameRecords):
    """One game, described once. Only `key`, `title`, `plan` and `screens` have no default.

    The menu loads every description, and must open fast. So a method imports what it needs when it
    is called. `own` stands for the options that only this game has, such as the quiz's decoder.
    `GameRecords` has what the reports and the export ask of it.
    """

    has_arms = False  # its sessions belong to a study, whose arm sets their reward mode
    has_live_view = False
    demo_protocol: str | None = None  # the protocol that "Watch a demo" asks for
    libraries: Sequence[str] = ()  # slow to import, and so imported behind the menu

    # Playing

    def cards(self) -> Sequence[Card]:
        """Gives its cards on the Minigames screen."""
        return ()

    def check(self, options: Options, **own: Any) -> None:
        """Raises InputError for bad options, before a window opens or a player is created."""

    @abstractmethod
    def plan(
        self,
        saves: Saves,
        player: Player,
        options: Options,
        markers: MarkerStream | None,
        **own: Any,
    ) -> Activity:
        """Plans a session, up to its helmet check. `game.session.booking.book` opens its source."""

    @abstractmethod
    def screens(self) -> Callable[[Any], type]:
        """Gives a function from the `Visit` to the class of the screen that its state calls for."""

    def preload(self) -> None:
        """Loads what a session's first frame needs. It is called behind the menu, in a thread."""
        self.screens()

    # The command line

    @property
    def command_names(self) -> Sequence[str]:
        """The commands that play it."""
        return (self.key,)

    def command(self, name: str) -> Command | None:
        """Gives the command of this name; None for one with the options that all games share."""
        return None

    def player_commands(self) -> Mapping[str, Command]:
        """Subcommands of `players` that change a child's settings for it."""
        return {}

    # The console

    def console_tabs(self) -> Sequence[Any]:
        """Subclasses of `ChildTab`, with a child's settings for it."""
        return ()

    def assessment_pages(self) -> Sequence[Any]:
        """Gives subclasses of `AssessPage`, if it assesses a child and trains nothing."""
        return ()

    def trained_screen(self) -> Callable[..., Any] | None:
        """Makes the screen behind "What was trained", from the console, a session and a summary."""
        return None


class UnknownGame(Game):
    """Stands for a game that is in the saves, but not in this release."""

    def __init__(self, key: str) -> None:
        self.key = key

    def title(self) -> str:
        return self.key

    def plan(self, *args: Any, **own: Any) -> Activity:
        raise self._refusal()

    def screens(self) -> Callable[[Any], type]:
        raise self._refusal()

    def source_files(self, saves: Saves, session: SavedSession) -> Mapping[str, bytes]:
        return {}  # nothing says that they are free of names

    def _refusal(self) -> InputError:
        message = _("There is no game {name} in this release. Install one that has it.")
        return InputError(message.format(name=self.key))
