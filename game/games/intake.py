"""The intake: resting EEG, with the eyes open and then closed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from bci.language import _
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

_EVENTS = {
    "eyes-open": "Intake: the child rests, and looks at a still picture.",
    "eyes-closed": "Intake: the child rests with their eyes closed.",
    "settle": "Intake: the child follows the instruction. This is not analysed.",
}


class IntakeGame(Game):
    key = "intake"
    assesses = True
    events = _EVENTS

    def title(self) -> str:
        return _("Resting EEG")

    def check(self, options: Options, **own: Any) -> None:
        from game.intake.run import check_intake

        check_intake(options)

    def plan(
        self,
        saves: Saves,
        player: Player,
        options: Options,
        markers: MarkerStream | None,
        **own: Any,
    ) -> Activity:
        from game.intake.run import plan_intake

        return plan_intake(saves, player, options, markers, **own)

    def screens(self) -> Callable[[Any], type]:
        from game.scenes.intake.resting import intake_screen

        return intake_screen

    def command(self, name: str) -> Command:
        from game.cli.intake import intake

        return intake

    def assessment_pages(self) -> Sequence[Any]:
        from game.scenes.intake.page import IntakePage

        return [IntakePage]

    def without_rejected(
        self, saves: Saves, session: SavedSession, damage: Damage
    ) -> dict[str, Any]:
        from game.intake.saved import Saved, figures

        if (findings := Saved(saves, session).findings) is None:
            damage.look_over(saves, session.id, eeg=True)
        return session.results | figures(findings)

    def event_title(self, name: str) -> str:
        titles = {"eyes-open": _("Eyes open"), "eyes-closed": _("Eyes closed")}
        return (titles | {"settle": _("Settling")}).get(name, "")

    def report_detail(self, saves: Saves, session: SavedSession, summary: Summary) -> object:
        from game.intake.report import detail_of
        from game.intake.saved import Saved

        return detail_of(Saved(saves, session))

    def latest_finding(self, saves: Saves, player_id: str) -> str:
        from game.intake.report import latest_finding

        return latest_finding(saves, player_id)

    def trends(self, sessions: Sequence[Summary]) -> Iterable[Trend]:
        from game.intake.report import trends

        return trends(sessions)
