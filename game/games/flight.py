"""The flight, on any kind of training. It is the main game, played from the star map."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bci.language import _
from game.clinic.interfaces.kinds import Json, kind_of, kinds
from game.games.base import Command, Game

if TYPE_CHECKING:
    from bci.markers import MarkerStream
    from game.clinic.children.players import Player
    from game.clinic.measures.figures import Summary, Trend
    from game.clinic.recordings.files import Damage
    from game.clinic.recordings.sessions import SavedSession
    from game.clinic.storage.saves import Saves
    from game.session.activity import Activity
    from game.session.options import Options

# They owe nothing to the mode.
_SAFE = (
    *("flight_seconds", "sound", "calibration", "earlier_model", "not_eeg_seconds", "counts"),
    "film",
)


class FlightGame(Game):
    key = "flight"
    has_arms = has_live_view = True
    command_names = ("demo", "session")
    libraries = ("scipy.signal",)

    def title(self) -> str:
        return _("Flight")

    def check(self, options: Options, **own: Any) -> None:
        from game.training.planning import check_flight

        check_flight(options)

    def plan(
        self,
        saves: Saves,
        player: Player,
        options: Options,
        markers: MarkerStream | None,
        **own: Any,
    ) -> Activity:
        from game.training.planning import plan_mission

        return plan_mission(saves, player, options, markers, **own)

    def screens(self) -> Callable[[Any], type]:
        from game.scenes.flight_screens import flight_screen

        return flight_screen

    def preload(self) -> None:
        super().preload()
        kinds()

    def command(self, name: str) -> Command:
        from game.cli.session import demo, session

        return demo if name == "demo" else session

    def console_tabs(self) -> Sequence[type]:
        from game.scenes.console.child.timings import TimingsScene
        from game.scenes.console.child.training import TrainingScene

        return (
            TrainingScene,
            *(tab for kind in kinds() for tab in kind.console_tabs()),
            TimingsScene,
        )

    def trained_screen(self) -> Callable[..., Any]:
        return lambda console, session, summary: kind_of(session.setup).trained_screen(
            console, session, summary
        )

    def session_title(self, setup: Mapping[str, Any]) -> str:
        return kind_of(setup).words().title

    def shown_while_blinded(self, setup: Mapping[str, Any], results: Json) -> Json:
        safe = {key: value for key, value in results.items() if key in _SAFE}
        return safe | kind_of(setup).shown_while_blinded(results)

    def without_rejected(self, saves: Saves, session: SavedSession, damage: Damage) -> Json:
        from game.clinic.review.flight import flight_without_rejected

        return flight_without_rejected(saves, session, damage)

    def report_detail(self, saves: Saves, session: SavedSession, summary: Summary) -> object:
        from game.clinic.reports.flight import flight_detail

        return flight_detail(saves, session, summary)

    def failed_calibration(self) -> str:
        return _(
            "Calibration could not tell attention from rest, so the speed may not have followed "
            "attention."
        )

    def trends(self, sessions: Sequence[Summary]) -> Iterable[Trend]:
        from game.clinic.measures.flight_trends import flight_trends

        return flight_trends(sessions)

    def decision_columns(self, saves: Saves, session: SavedSession) -> Sequence[str]:
        from game.clinic.export.flight import DECISION_COLUMNS

        return DECISION_COLUMNS

    def decision_rows(self, saves: Saves, session: SavedSession) -> Sequence[Sequence[Any]]:
        from game.clinic.export.flight import decision_rows

        return decision_rows(saves, session)

    def session_cells(self, saves: Saves, session: SavedSession) -> dict[str, Any]:
        from game.clinic.export.flight import flight_cells

        return flight_cells(saves, session)

    def source_files(self, saves: Saves, session: SavedSession) -> Mapping[str, bytes]:
        return kind_of(session.setup).source_files()
