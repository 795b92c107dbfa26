"""At home, a calibration or a baseline will not serve. Nobody there may choose to fly on it."""

from collections.abc import Sequence
from functools import partial

from pygame import FRect

from bci.feedback import Choice
from bci.language import _, spoken
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.scenes.ways_on import explanation
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button


class AgainScene(SessionScene):
    """Tells the parent the cause, and offers another try or the end of the session."""

    name = "home-again"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        choice = Choice.MORE if Choice.MORE in self.mission.choices else Choice.RETRY
        rect, again = FRect(820, 570, 340, 72), partial(self.mission.choose, choice)
        self.form.add(
            Button(rect, spoken("Try again"), again, icon="retry", primary=True), focus=True
        )
        rect = FRect(360, 576, 400, 60)
        self.form.add(Button(rect, spoken("Finish for today"), stage.finish, icon="flag"))
        self.add_pause_button()

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("I could not tune in to you that time. It is not your fault."),)

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 110, 800, 430), self.sway)
        canvas.text(self.speech[0], (404, 186), 30, bold=True, width=712, lines=2)
        parts.chip(canvas, _("For a grown-up"), (404, 280), theme.GOLD, "person")
        canvas.text(explanation(self.mission)[1], (404, 372), 20, width=712, lines=4)
        note = _("Stopping now uses up no session. If this keeps happening, tell the clinic.")
        canvas.text(note, (404, 486), 17, theme.MUTED, width=712, lines=2)

    def go_on(self) -> None:
        self.mission.error = explanation(self.mission)[1]
