"""The wait for the fit, and the aptitude check's result."""

from pygame import FRect

from bci.language import _, decimal, spoken
from game.scenes.quiz.base import QuizScene
from game.scenes.quiz.pictures import draw_listener
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button


class QuizFittingScene(QuizScene):
    name = "quiz-fitting"

    @property
    def speech(self) -> tuple[str, ...]:
        return (spoken("Learning how you listen…"),)

    def draw(self, canvas: Canvas) -> None:
        draw_listener(canvas, 320, (), self.sway)
        parts.heading(canvas, self.speech[0], 530, 1000)


class AptitudeScene(QuizScene):
    name = "quiz-aptitude"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        quiz = self.mission
        assert quiz.aptitude
        self._aptitude = quiz.aptitude
        if self._aptitude.usable:
            stage.sound.play("check")
            self.add_main_button(spoken("Let's go!"), self.go_on, "play")
            return
        if not quiz.free:
            rect = FRect(600, 628, 316, 64)
            self.form.add(Button(rect, spoken("Play anyway"), self.go_on, icon="play"))
        self.add_main_button(spoken("End the session"), quiz.finish, "flag")

    @property
    def speech(self) -> tuple[str, ...]:
        if self._aptitude.usable:
            return (spoken("I can tell which sound you follow!"),)
        return (spoken("I cannot tell which sound you follow today. That is not your fault."),)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self._aptitude.usable and self.quiet_for(5):
            self.go_on()

    def draw(self, canvas: Canvas) -> None:
        aptitude, quiz = self._aptitude, self.mission
        self.draw_heading(canvas, _("Listening check"))
        parts.speech(canvas, FRect(360, 130, 820, 450), self.sway)
        icon, colour = ("check", theme.TEAL) if aptitude.usable else ("flag", theme.CORAL)
        if quiz.locked:
            canvas.art("padlock", (440, 210), 80)
        else:
            parts.token(canvas, icon, (440, 210), 38, colour)
        canvas.text(self.speech[0], (502, 210), 28, bold=True, width=640, lines=3)
        canvas.text(_("For the therapist"), (404, 314), 18, colour, bold=True)
        figure = _(
            "{accuracy:.0f}% of {trials} unseen practice trials were right; chance is 50% ({p})."
        )
        p = aptitude.p_value
        odds = f"p<{decimal(0.001)}" if p < 0.001 else f"p={decimal(p, '.3f')}"
        figure = figure.format(accuracy=100 * aptitude.accuracy, trials=aptitude.trials, p=odds)
        canvas.text(figure, (404, 366), width=736, lines=2)
        canvas.text(self._advice(), (404, 480), colour=theme.MUTED, width=736, lines=5)

    def _advice(self) -> str:
        if self._aptitude.usable:
            return _(
                "The check passed. An answer can still be wrong, and one can come when nobody is "
                "attending. Never rest an important decision on it."
            )
        remedy = _("Check the electrodes near Fz, Cz and Pz, or try other sounds or another day.")
        if self.mission.free:
            why = _("Free answers stay locked: a made-up yes is worse than none.")
        elif self.mission.always_answers:
            why = _("The check did not pass, so this decoder's answers may be guesses.")
            remedy = _("Check the electrodes, or try other sounds or another day.")
        else:
            why = _("The check did not pass, so the quiz will seldom be sure of an answer.")
        return f"{why} {remedy}"
