"""The end of a transfer run, which is when the child learns how it went."""

from pygame import FRect

from bci.language import spoken
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

_MORE_STARS = (
    50.0,
    62.0,
)  # mean speeds. As in the baseline is about 57, and one star is for flying


class TransferScene(SessionScene):
    name = "transfer"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._stars = 1 + sum((self.mission.transfer_speed or 0.0) >= bar for bar in _MORE_STARS)
        stage.sound.play("bonus")
        button = Button(
            FRect(490, 596, 300, 72), spoken("Done"), self.go_on, icon="check", primary=True
        )
        self.form.add(button, focus=True)
        self.add_pause_button()

    @property
    def speech(self) -> tuple[str, ...]:
        return spoken("The autopilot is off again"), spoken("This is what your focus earned.")

    def draw(self, canvas: Canvas) -> None:
        title, words = self.speech
        parts.heading(canvas, title, 90, 1000)
        parts.card(canvas, FRect(300, 170, 680, 380))
        for index in range(self._stars):
            x = theme.MIDDLE + 200 * (index - (self._stars - 1) / 2)
            canvas.art("glow", (x, 320), 260, tint=theme.GOLD, alpha=130)
            canvas.art("star", (x, 320 + parts.bob(self.sway + index)), 150)
        canvas.text(words, (theme.MIDDLE, 480), 27, bold=True, align="centre", width=620, lines=2)

    def go_on(self) -> None:
        self.mission.leave_transfer_result()
