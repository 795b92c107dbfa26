"""A calibration or a baseline will not serve. The child is thanked, and the therapist chooses."""

from collections.abc import Sequence

from pygame import FRect

from bci.feedback import Choice
from bci.language import _, spoken
from game.clinic.station.pin import has_pin
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.scenes.ways_on import explanation, ways_on
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button


class ReviewScene(SessionScene):
    """The cause and the figures show only when the therapist asks, with the PIN if there is one."""

    name = "review"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._ways, self._shown = ways_on(stage, self.mission), False
        self._locked = has_pin(stage.station.saves)
        rect = FRect(630, 380, 260, 66)
        self._ask = self.form.add(
            Button(rect, spoken("Therapist"), self._unlock, icon="lock"), focus=True
        )
        self._buttons = []
        for index, way in enumerate(self._ways):
            x = min(760, 1256 - 135 * len(self._ways)) + 270 * (index - (len(self._ways) - 1) / 2)
            button = Button(FRect(x - 128, 510, 256, 66), way.label, way.take, icon=way.icon)
            button.visible = button.enabled = not self._locked
            self._buttons.append(self.form.add(button))
        self.add_pause_button()

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Thank you, pilot! Your therapist will choose what comes next."),)

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 130, 800, 346), self.sway)
        if not self._shown:
            canvas.text(self.speech[0], (404, 256), 34, bold=True, width=712, lines=3)
            return
        title, cause, figures = explanation(self.mission)
        parts.chip(canvas, _("For the therapist"), (404, 178), theme.GOLD, "person")
        canvas.text(title, (404, 236), 34, bold=True, width=720)
        canvas.text(cause, (404, 324), width=712, lines=4)
        canvas.text(figures, (404, 426), 17, theme.MUTED, width=712, lines=2)
        for button, way in zip(self._buttons, self._ways, strict=True):
            x = button.rect.centerx
            canvas.panel(FRect(x - 128, 520, 256, 136), theme.INK)
            canvas.text(way.note, (x, 616), 15, theme.MUTED, align="centre", width=232, lines=3)

    def go_on(self) -> None:
        if Choice.GO_ON in self.mission.choices:
            self.mission.choose(Choice.GO_ON)
        else:  # with nobody there to mend its cause, another baseline would fail too
            self.mission.error = self.mission.problem

    def _unlock(self) -> None:
        from game.scenes.console.lock import behind_pin  # the menu must open fast

        if self._locked:
            behind_pin(self.stage, self._show)
        else:
            self._show()

    def _show(self) -> None:
        self._shown, self._ask.visible, self._ask.enabled = True, False, False
        for button in self._buttons:
            button.visible = button.enabled = True
        self.form.focus = self._buttons[0]
