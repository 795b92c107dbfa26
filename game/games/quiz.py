"""The listening quiz, and free answers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from bci.language import _
from game.games.base import Card, Command, Game

if TYPE_CHECKING:
    from bci.markers import MarkerStream
    from game.clinic.children.players import Player
    from game.clinic.storage.saves import Saves
    from game.session.activity import Activity
    from game.session.options import Options

_EVENTS = {
    "baseline": "Quiz: rest while both sounds play.",
    "attend_left": "Quiz training: the player is asked to follow the left sound.",
    "attend_right": "Quiz training: the player is asked to follow the right sound.",
    "question": "Quiz: the player answers. sourcedata/ has the trials and the events' onsets.",
    "sound_delay": "Quiz: the sound has started, but has not yet reached the ears.",
}


class QuizGame(Game):
    key = "quiz"
    demo_protocol = "demo"
    libraries = ("scipy.stats", "scipy.signal")
    decisions_file = "quiz_trials.csv"
    events = _EVENTS

    def title(self) -> str:
        return _("Quiz")

    def event_title(self, name: str) -> str:
        return {
            "attend_left": _("Following the left sound"),
            "attend_right": _("Following the right sound"),
            "question": _("Answering"),
            "sound_delay": _("The sound starts"),
        }.get(name, "")

    def cards(self) -> Sequence[Card]:
        quiz = _("Answer yes or no just by listening, and win stars.")
        free = _("A carer asks anything. The game says yes, no or not sure.")
        return (
            Card(_("Listening quiz"), quiz, "quiz-headphones"),
            Card(_("Free answers"), free, "quiz-bubbles", {"free": True}),
        )

    def check(self, options: Options, **own: Any) -> None:
        from game.quiz.planning import check_quiz

        check_quiz(options, own.get("decoder"), own.get("free", False))

    def plan(
        self,
        saves: Saves,
        player: Player,
        options: Options,
        markers: MarkerStream | None,
        **own: Any,
    ) -> Activity:
        from game.quiz.planning import plan_quiz

        return plan_quiz(saves, player, options, markers, **own)

    def screens(self) -> Callable[[Any], type]:
        from game.scenes.quiz.screens import quiz_screen

        return quiz_screen

    def preload(self) -> None:
        super().preload()
        import_module("game.quiz.planning")

    def command(self, name: str) -> Command:
        from game.cli.quiz import quiz

        return quiz
