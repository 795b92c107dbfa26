"""What the rest of the program needs to know about a game."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from bci.errors import InputError
from bci.language import _

if TYPE_CHECKING:
    from bci.markers import MarkerStream
    from game.activity import Activity
    from game.clinic.players import Player
    from game.clinic.saves import Saves
    from game.clinic.sessions import SavedSession
    from game.clinic.summary import Summary
    from game.clinic.trend import Trend
    from game.options import Options

Command = Callable[..., None]  # a function that Typer can make a command of


@dataclass(frozen=True)
class Card:
    """One way into a game, on the Minigames screen."""

    title: str
    blurb: str
    picture: str  # the name of an SVG in assets/art
    own: Mapping[str, Any] = field(default_factory=dict)  # passed on to `Game.plan`


class Game(ABC):
    """One game, described once. Only `key`, `title`, `plan` and `screens` have no default.

    The menu loads every description, and must open fast. So a method imports what it needs when it
    is called. `own` stands for the options that only this game has, such as the quiz's decoder.
    """

    key: str  # saved with each session, so it never changes; also the task's label in BIDS
    has_arms = False  # its sessions belong to a study, whose arm sets their reward mode
    has_live_view = False
    demo_protocol: str | None = None  # the protocol that "Watch a demo" asks for

    @abstractmethod
    def title(self) -> str:
        """Its short name, in the current language."""

    # Playing

    def cards(self) -> Sequence[Card]:
        """Its cards on the Minigames screen."""
        return ()

    def check(self, options: Options, **own: Any) -> None:  # noqa: B027 - many need none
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
        """A session, ready for its helmet check. `game.booking.book` opens its source."""

    @abstractmethod
    def screens(self) -> Callable[[Any], type]:
        """A function from the `Visit` to the class of the screen that its state calls for."""

    # The command line

    @property
    def command_names(self) -> Sequence[str]:
        """The commands that play it."""
        return (self.key,)

    def command(self, name: str) -> Command | None:
        """One of those. None gives a command with the options that all games share."""
        return None

    def player_commands(self) -> Mapping[str, Command]:
        """Subcommands of `players` that change a child's settings for it."""
        return {}

    # The console

    def console_tabs(self) -> Sequence[type]:
        """Subclasses of `ChildTab`, with a child's settings for it."""
        return ()

    def trained_screen(self) -> Callable[..., Any] | None:
        """Makes the screen behind "What was trained", from the console, a session and a summary."""
        return None

    # Reports

    def report_detail(self, saves: Saves, session: SavedSession, summary: Summary) -> object:
        """`detail` in its section of a child's report.

        The section is assets/reports/game-KEY.html, or else game.html, which shows the session's
        accuracy and information transfer rate.
        """
        return None

    def failed_calibration(self) -> str:
        """What the report says of a session whose calibration did not pass."""
        return ""

    def trends(self, sessions: Sequence[Summary]) -> Iterable[Trend]:
        """The charts of progress over these sessions of it."""
        from game.clinic.trend import accuracy_trends

        return accuracy_trends(self.key, self.title(), sessions)

    # Export. Nothing that leaves may hold a name, typed text, or what a blinded study hides.

    decisions_file: str | None = None  # a table of the session's, with a row for each decision
    events: Mapping[str, str] = {}  # what each of its own events means, in English

    def decision_columns(self, saves: Saves, session: SavedSession) -> Sequence[str]:
        """The columns of `decision_rows`."""
        return list(next(iter(self._decisions(saves, session)), ()))

    def decision_rows(self, saves: Saves, session: SavedSession) -> Sequence[Sequence[Any]]:
        """A row for each decision of the session."""
        return [list(row.values()) for row in self._decisions(saves, session)]

    def session_cells(self, saves: Saves, session: SavedSession) -> dict[str, Any]:
        """Cells for the session's row, beyond its results, answers and setup."""
        return {}

    def source_files(self, saves: Saves, session: SavedSession) -> Mapping[str, bytes]:
        """Files for BIDS's sourcedata/, by the end of their names: all that are called KEY_*."""
        from game.clinic.session_files import read_file

        own = saves.session_folder(session.id).glob(f"{self.key}_*")
        return {p.name.removeprefix(self.key): read_file(saves, session.id, p.name) for p in own}

    def _decisions(self, saves: Saves, session: SavedSession) -> list[dict[str, str]]:
        from game.clinic.sessions import read_rows

        return read_rows(saves, session, self.decisions_file) if self.decisions_file else []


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
