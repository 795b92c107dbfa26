"""Familiarisation: each sound alone, and then the two together."""

from pygame import FRect

from bci.language import _, spoken
from game.quiz.view import LEFT, RIGHT
from game.scenes.quiz.base import QuizScene
from game.scenes.quiz.pictures import draw_listener, draw_sides
from game.scenes.stage import Stage, Visit
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

_TURNS = (LEFT, RIGHT, None)


class MeetScene(QuizScene):
    name = "quiz-meet"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._turn, self._played = 0, False
        self.form.add(
            Button(FRect(100, 636, 280, 60), spoken("Once more"), self._again, icon="retry")
        )
        self.add_main_button(spoken("Let's go!"), self.go_on, "play")

    @property
    def speech(self) -> tuple[str, ...]:
        lines = (
            spoken("This sound, in your left ear, means no. Listen for its little beeps."),
            spoken("This sound, in your right ear, means yes. It has little beeps too."),
            spoken("They play together. To answer, follow one sound and count its beeps."),
        )
        if not self.mission.sounds.beeps:
            lines = (
                spoken("This sound, in your left ear, means no."),
                spoken("This sound, in your right ear, means yes."),
                spoken("They play together. To answer, listen to just one of them."),
            )
        return (lines[self._turn],)

    def update(self, dt: float) -> None:
        super().update(dt)
        if not self._played and self.quiet_for(0.3):
            self._played = True
            self.play(self.mission.sounds.sample(_TURNS[self._turn], epochs=3))
        elif self._played and not self.playing and self._turn + 1 < len(_TURNS):
            self._turn, self._played = self._turn + 1, False
        elif self._played and not self.playing and self.quiet_for(4):
            self.go_on()  # by itself, as the player may be unable to press anything

    def draw(self, canvas: Canvas) -> None:
        ear = _TURNS[self._turn]
        self.draw_heading(canvas, _("Meet the sounds"), _("You can play with your eyes closed."))
        draw_listener(canvas, 316, (LEFT, RIGHT) if ear is None else (ear,), self.sway)
        draw_sides(canvas, 316, self.mission.sounds.mix.carrier, ear, dim=ear is not None)
        at = (theme.MIDDLE, 536)
        canvas.text(self.speech[0], at, 25, bold=True, align="centre", width=1100, lines=2)

    def _again(self) -> None:
        self.hush()
        self._turn, self._played = 0, False
