"""Lookout, the go/no-go game with which a child's attention is assessed."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bci.language import _
from game.games.base import Command, Game

if TYPE_CHECKING:
    from bci.markers import MarkerStream
    from game.clinic.children.players import Player
    from game.clinic.measures.figures import Summary
    from game.clinic.recordings.sessions import SavedSession
    from game.clinic.scores.assessments import Better
    from game.clinic.storage.saves import Saves
    from game.session.activity import Activity
    from game.session.options import Options

_EVENTS = {
    "lookout_practice": "Lookout's practice, with feedback. It is not scored.",
    "lookout_watch": "Lookout's first part, with few go trials.",
    "lookout_hold": "Lookout's second part, with mostly go trials.",
    "go": "The star is shown, and the player should press.",
    "no_go": "The rock is shown, and the player should not press.",
    "press": "A key, a click or a touch.",
}
_EVENT_COLUMNS = {
    "response_time": "Seconds from the picture's frame to the first press that was not void.",
    "part": "practice, watch (few go trials) or hold (mostly go trials).",
    "trial": "The trial's number in its part, from 1.",
    "outcome": "hit, omission, commission or rejection; or paused, if it was shown again.",
    "late": "1 if a late frame made the trial's times unsure.",
    "press": "response; early (void); repeat (not the trial's first); or stray (in no trial).",
}


class LookoutGame(Game):
    key = "lookout"
    assesses = True
    decisions_file = "lookout_trials.csv"
    events = _EVENTS
    event_columns = _EVENT_COLUMNS

    def title(self) -> str:
        return _("Lookout")

    def check(self, options: Options, **own: Any) -> None:
        from game.lookout.session import check_lookout

        check_lookout(options, **own)

    def plan(
        self,
        saves: Saves,
        player: Player,
        options: Options,
        markers: MarkerStream | None,
        **own: Any,
    ) -> Activity:
        from game.lookout.session import plan_lookout

        return plan_lookout(saves, player, options, markers, **own)

    def screens(self) -> Callable[[Any], type]:
        from game.scenes.lookout.screens import lookout_screen

        return lookout_screen

    def command(self, name: str) -> Command:
        from game.cli.lookout import lookout

        return lookout

    def assessment_pages(self) -> Sequence[Any]:
        from game.scenes.lookout.page import LookoutPage

        return (LookoutPage,)

    def report_detail(self, saves: Saves, session: SavedSession, summary: Summary) -> object:
        from game.lookout.attempts import attempts_of

        return next(a for a in attempts_of(saves, session.player_id) if a.session.id == session.id)

    def latest_finding(self, saves: Saves, player_id: str) -> str:
        from game.lookout.attempts import latest_finding

        return latest_finding(saves, player_id)

    def outcomes(self, session: SavedSession) -> Mapping[str, float]:
        from game.lookout.attempts import outcomes

        return dict(outcomes(session))

    def describe_scale(self, scale: str) -> tuple[str, Better] | None:
        from game.lookout.attempts import describe_scale

        return describe_scale(scale)

    def trial_events(self, saves: Saves, session: SavedSession) -> list[dict[str, Any]]:
        from game.lookout.records import trial_events

        return trial_events(saves, session)

    def session_cells(self, saves: Saves, session: SavedSession) -> dict[str, Any]:
        return {"timepoint": session.setup.get("timepoint")}
