"""The calibration failed its test: the likely cause, and the therapist's choices."""

from collections.abc import Sequence
from functools import partial

from pygame import FRect

from bci.feedback import Cause, Choice
from bci.language import _, spoken
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button


def _explain(cause: Cause | None) -> str:
    return {
        Cause.ARTEFACTS: _(
            "Muscle tension or movement spoilt much of the recording. "
            "Help the child to sit comfortably, with a loose jaw."
        ),
        Cause.CONTACT: _("Some electrodes came loose. Seat them again before you try once more."),
        Cause.LINK: _(
            "The radio link lost too many samples. Charge the headset and bring it nearer its "
            "receiver."
        ),
        Cause.TOO_SHORT: _(
            "Attention and rest may differ, but there were too few cycles to be sure."
        ),
        Cause.NO_DIFFERENCE: _(
            "The signal was clean, but looked the same in attention and at rest. "
            "Explain the two tasks again, or suggest another way to focus."
        ),
        None: _("Attention could not be told from rest."),
    }[cause]


def _describe(choice: Choice) -> tuple[str, str, str]:
    return {
        Choice.MORE: ("plus", spoken("More cycles"), _("Keeps what is recorded, and adds to it.")),
        Choice.RETRY: ("retry", spoken("Start again"), _("Calibrates anew from the beginning.")),
        Choice.GO_ON: (
            "flag",
            spoken("Fly anyway"),
            _("The speed may be random. The session is flagged."),
        ),
    }[choice]


class ReviewScene(SessionScene):
    name = "review"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._notes: list[tuple[float, Choice]] = []
        choices = self.mission.choices
        for index, choice in enumerate(choices):
            icon, label, __ = _describe(choice)
            x = 760 + 272 * (index - (len(choices) - 1) / 2)
            choose, first = partial(self.mission.choose, choice), index == 0
            button = Button(FRect(x - 128, 510, 256, 66), label, choose, icon=icon, primary=first)
            self.form.add(button, focus=first)
            self._notes.append((x, choice))
        self.add_pause_button()

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Thank you, pilot! Your therapist will choose what comes next."),)

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 130, 800, 346), self.sway)
        parts.chip(canvas, _("For the therapist"), (404, 178), theme.GOLD, "person")
        canvas.text(_("The calibration did not pass"), (404, 236), 34, bold=True, width=720)
        if validation := self.mission.validation:
            canvas.text(_explain(validation.cause), (404, 324), width=712, lines=4)
            figures = _(
                "Accuracy {accuracy:.0%}, where chance is 50% · p = {p:.3f} · "
                "{withheld:.0%} of the signal set aside"
            ).format(
                accuracy=validation.accuracy, p=validation.p_value, withheld=validation.withheld
            )
            canvas.text(figures, (404, 426), 17, theme.MUTED, width=712, lines=2)
        for x, choice in self._notes:
            canvas.panel(FRect(x - 128, 520, 256, 136), theme.INK)
            note = _describe(choice)[2]
            canvas.text(note, (x, 616), 15, theme.MUTED, align="centre", width=232, lines=3)

    def go_on(self) -> None:
        self.mission.choose(Choice.GO_ON)
