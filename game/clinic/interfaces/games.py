"""What the reports and the export ask of a game."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from pkgutil import resolve_name
from typing import Any

from game.clinic.measures.figures import Summary, Trend, accuracy_trends
from game.clinic.recordings.files import Damage, read_file
from game.clinic.recordings.sessions import SavedSession, read_rows
from game.clinic.scores.assessments import Better
from game.clinic.storage.saves import Saves

_REGISTRY = "game.games"  # named and not imported, since the games are built on the clinic


class GameRecords(ABC):
    """The half of a `Game` that explains its saved sessions. It must have a `key` and a `title`."""

    key: str  # saved with each session, so it never changes; also the task's label in BIDS
    # It measures the child and trains nothing. Its sessions then have no number, and are no part of
    # the dose, the journey or the trends of training.
    assesses: bool = False

    @abstractmethod
    def title(self) -> str:
        """Gives its short name, in the current language."""

    def session_title(self, setup: Mapping[str, Any]) -> str:
        """Gives what a list of sessions calls one that was set up in this way."""
        return self.title()

    def shown_while_blinded(
        self, setup: Mapping[str, Any], results: dict[str, Any]
    ) -> dict[str, Any]:
        """Gives those of a session's results that cannot show an arm. All others are hidden."""
        return {}

    def without_rejected(
        self, saves: Saves, session: SavedSession, damage: Damage
    ) -> dict[str, Any]:
        """Gives a session's results without the stretches that a therapist rejected.

        A figure that needs a damaged file is left empty, and the file is added to `damage`.
        """
        return session.results

    def event_title(self, name: str) -> str:
        """Gives what a review calls one of its own events, in the current language; or ""."""
        return ""

    def report_detail(self, saves: Saves, session: SavedSession, summary: Summary) -> object:
        """Gives `detail` to its section of a child's report.

        The section is assets/reports/game-KEY.html, or else game.html, which shows the session's
        accuracy and information transfer rate.
        """
        return None

    def failed_calibration(self) -> str:
        """Gives what the report says of a session whose calibration did not pass."""
        return ""

    def latest_finding(self, saves: Saves, player_id: str) -> str:
        """Says in a line what it has found of a child, and what has changed, if it `assesses`."""
        return ""

    def trends(self, sessions: Sequence[Summary]) -> Iterable[Trend]:
        """Gives the charts of progress over these sessions of it."""
        return () if self.assesses else accuracy_trends(self.key, self.title(), sessions)

    def outcomes(self, session: SavedSession) -> Mapping[str, float]:
        """Gives the scores of an assessment that a study can compare, by their scales' names.

        They are taken at the `timepoint` in the session's setup.
        """
        return {}

    def describe_scale(self, scale: str) -> tuple[str, Better] | None:
        """Gives one of those scales' translated name and better way; None for any other scale."""
        return None

    # Export. Nothing that leaves may hold a name, typed text, or what a blinded study hides.

    decisions_file: str | None = None  # a table of the session's, with a row for each decision
    events: Mapping[str, str] = {}  # what each of its own events means, in English
    event_columns: Mapping[str, str] = {}  # likewise, each further column of `trial_events`

    def trial_events(self, saves: Saves, session: SavedSession) -> list[dict[str, Any]]:
        """Gives further rows of BIDS events, each with `onset`, `duration` and `trial_type`."""
        return []

    def decision_columns(self, saves: Saves, session: SavedSession) -> Sequence[str]:
        """Gives the columns of `decision_rows`."""
        return list(next(iter(self._decisions(saves, session)), ()))

    def decision_rows(self, saves: Saves, session: SavedSession) -> Sequence[Sequence[Any]]:
        """Gives a row for each decision of the session."""
        return [list(row.values()) for row in self._decisions(saves, session)]

    def session_cells(self, saves: Saves, session: SavedSession) -> dict[str, Any]:
        """Cells for the session's row, beyond its results, answers and setup."""
        return {}

    def source_files(self, saves: Saves, session: SavedSession) -> Mapping[str, bytes]:
        """Files for BIDS's sourcedata/, by the end of their names: all that are called KEY_*."""
        own = saves.session_folder(session.id).glob(f"{self.key}_*")
        return {p.name.removeprefix(self.key): read_file(saves, session.id, p.name) for p in own}

    def _decisions(self, saves: Saves, session: SavedSession) -> list[dict[str, str]]:
        return read_rows(saves, session, self.decisions_file) if self.decisions_file else []


def game_of(key: str) -> GameRecords:
    """Finds the game that saved a session, or a stand-in for one from another release."""
    game: GameRecords = resolve_name(f"{_REGISTRY}:game_of")(key)
    return game


def game_keys() -> list[str]:
    """Lists every game's, in the order in which they are shown."""
    return [game.key for game in resolve_name(f"{_REGISTRY}:games")()]
