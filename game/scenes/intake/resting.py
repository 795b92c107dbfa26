"""What the child sees and hears in an intake. While it records, nothing moves but a slow bar."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from pygame import FRect

from bci.language import _, spoken
from bci.resting.session import OPEN
from game.scenes.session import ActivityScene
from game.scenes.signal_cue import SignalCue
from game.scenes.stage import Stage, Step, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.intake.run import Intake


class _IntakeScene(ActivityScene):
    mission: "Intake"

    @property
    def _opened(self) -> bool:
        return self.mission.progress.eyes == OPEN

    @property
    def _picture(self) -> str:
        return "intake-awake" if self._opened else "intake-asleep"

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.mission.done and self.visit.step is Step.PROTOCOL:
            self.stage.finish()


class IntakePromptScene(_IntakeScene):
    """Says what to do in the next part, and waits for the child."""

    music = False

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self.name = f"intake-{self.mission.progress.eyes}-prompt"
        rect = FRect(600, 560, 300, 72)
        self.form.add(
            Button(rect, spoken("Ready"), self.go_on, icon="check", primary=True), focus=True
        )
        self.add_pause_button()

    @property
    def speech(self) -> Sequence[str]:
        if self._opened:
            return (
                spoken("Let's listen to your brain while it rests."),
                spoken("Sit still, let your face go soft, and look at the moon."),
            )
        return (
            spoken("Well done! Now the moon is going to sleep."),
            spoken("Close your eyes too, and stay awake. I will tell you when to open them."),
        )

    def draw(self, canvas: Canvas) -> None:
        title, words = self.speech
        parts.speech(canvas, FRect(360, 150, 780, 370), self.sway)
        canvas.art(self._picture, (510, 335), 220)
        canvas.text(title, (660, 262), theme.LARGE, bold=True, width=440, lines=2)
        canvas.text(words, (660, 385), 23, width=440, lines=4)

    def go_on(self) -> None:
        self.mission.proceed()


class RestingScene(_IntakeScene):
    speaker_at = None

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._signal = SignalCue()
        self.add_pause_button()

    @property
    def drift(self) -> float:
        return 0.0

    @property
    def portrait(self) -> str | None:
        progress = self.mission.progress
        return f"intake-{progress.eyes}" if progress.share >= 0.5 else None

    @property
    def speech(self) -> Sequence[str]:
        # Said once only: a voice in the middle of a state would be in the EEG.
        return (self._instruction,) if self.mission.progress.settling else self._signal.speech

    @property
    def _instruction(self) -> str:
        return spoken("Look at the moon") if self._opened else spoken("Close your eyes now")

    def update(self, dt: float) -> None:
        self._signal.update(dt, self.mission.progress.signal)
        super().update(dt)

    def draw(self, canvas: Canvas) -> None:
        progress, middle = self.mission.progress, theme.MIDDLE
        canvas.art(self._picture, (middle, 310), 260)
        title = self._instruction if self._opened else _("Keep your eyes closed")
        parts.heading(canvas, title, 510)
        parts.bar(canvas, FRect(440, 566, 400, 10), progress.share, theme.LILAC)
        if progress.longer:
            more = _("A little longer, for a clean signal")
            canvas.text(more, (middle, 598), 17, theme.MUTED, align="centre", width=600)
        self._signal.draw(canvas, (middle, 660))


class IntakeDoneScene(_IntakeScene):
    """Thanks the child. The figures are for the therapist, and stay in the console."""

    name = "intake-done"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._problem = " ".join(self.mission.problems)
        stage.sound.play("bonus")
        rect = FRect(600, 580, 300, 72)
        self.form.add(
            Button(rect, spoken("Done"), self.go_on, icon="check", primary=True), focus=True
        )

    @property
    def speech(self) -> Sequence[str]:
        return spoken("You can open your eyes."), spoken("All done. Thank you for resting with me!")

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 130, 780, 410), self.sway)
        canvas.art("intake-awake", (480, 255), 160)
        canvas.text(self.speech[1], (600, 255), theme.LARGE, bold=True, width=500, lines=3)
        parts.chip(canvas, _("For the therapist"), (404, 392), theme.GOLD, "person")
        where = _("The results are in the console: open this child, and then Assess.")
        colour = theme.CORAL if self._problem else theme.MUTED
        canvas.text(self._problem or where, (404, 468), 18, colour, width=692, lines=4)

    def escape(self) -> None:
        self.go_on()

    def go_on(self) -> None:
        self.stage.leave()


def intake_screen(visit: Visit) -> type[ActivityScene]:
    """Gives the screen that an intake's state calls for."""
    if visit.step is Step.RESULTS:
        return IntakeDoneScene
    return IntakePromptScene if cast("Intake", visit.mission).progress.waiting else RestingScene
