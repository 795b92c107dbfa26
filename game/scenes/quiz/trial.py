"""One trial after another: the spoken prompt, the listening, and the verdict. No hands needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pygame import FRect

from bci.language import _, spoken
from game.quiz.view import LEFT, RIGHT, Screen, View
from game.scenes.quiz.base import QuizScene
from game.scenes.quiz.pictures import answer_look, draw_listener, draw_sides
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.quiz.sounds import Rendering

_BREATH_SECONDS = 0.7  # between the voice and the sounds
_BUBBLE = FRect(240, 126, 800, 104)


def _instruction(view: View) -> str:
    if view.part == "baseline":
        return spoken("Just rest. Let both sounds play, and follow neither.")
    if view.part == "question":
        return view.question.words if view.question else spoken("Now give your answer.")
    if view.cue is None:
        return ""
    return (
        spoken("Follow the sound on the right.")
        if view.cue
        else spoken("Follow the sound on the left.")
    )


def _preface(view: View, beeps: bool) -> str:
    if view.again == "artefact":
        return spoken("There was some movement. Keep still, and we will try again.")
    if view.again:
        return spoken("That was cut short, so we will try again.")
    if view.extra:
        return spoken("A little more practice will help me.")
    if view.part == "training" and view.number == 1:
        if not beeps:
            return spoken("Now teach me how you listen. Follow the sound on the side that I say.")
        return spoken("Now teach me how you listen. Count the beeps on the side that I say.")
    if view.part == "question" and (view.number == 1 or view.question is None):
        return spoken("For yes, follow the right. For no, follow the left.")
    return ""


def _verdict(view: View) -> tuple[str, ...]:
    if view.said is None:
        return (spoken("I am not sure this time."),)
    heard = spoken("I heard yes.") if view.said else spoken("I heard no.")
    if view.correct is None:
        return (heard,)
    return heard, spoken("You win a star!") if view.correct else spoken("I may have misheard.")


class TrialScene(QuizScene):
    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._sound: Rendering | None = None
        self._screen: Screen | None = None
        rect = FRect(976, 636, 280, 60)
        self._hurry = self.form.add(
            Button(rect, spoken("Fast forward"), self.mission.hurry, icon="next")
        )
        self._offer()

    @property
    def portrait(self) -> str | None:
        view = self.mission.view
        if view.screen is Screen.VERDICT:
            return f"quiz-verdict-{'unsure' if view.said is None else ('no', 'yes')[view.said]}"
        return f"quiz-{view.part}-{view.screen}"

    @property
    def speech(self) -> tuple[str, ...]:
        view = self.mission.view
        if self.mission.hurrying or view.screen is Screen.LISTENING:
            return ()
        if view.screen is Screen.VERDICT:
            return _verdict(view)
        if view.lost:
            return (spoken("I have lost the helmet's signal. We will go on when it is back."),)
        return tuple(filter(None, (_preface(view, self.mission.sounds.beeps), _instruction(view))))

    def update(self, dt: float) -> None:
        super().update(dt)
        quiz, view = self.mission, self.mission.view
        self._offer()
        if view.screen is not self._screen:
            self._screen, self._sound = view.screen, None
            if view.screen is Screen.VERDICT:
                self.stage.sound.play("star" if view.correct else "cue")
        if view.done or quiz.hurrying:
            return
        if view.screen is Screen.VERDICT and self.quiet_for(quiz.pause_seconds):
            self.go_on()
        elif view.screen is Screen.PROMPT and not view.lost:
            if self.stage.sound.audible:
                self._sound = self._sound or quiz.sound()
            if self.quiet_for(_BREATH_SECONDS) and (self._sound is None or self._sound.done()):
                if self._sound:
                    self.play_now(self._sound)
                self._sound = None  # each rendering fits one trial only
                quiz.listen()

    def go_on(self) -> None:
        if self.mission.view.screen is Screen.PROMPT:
            self.mission.listen()
        elif self.mission.view.screen is Screen.VERDICT:
            super().go_on()

    def draw(self, canvas: Canvas) -> None:
        quiz, view = self.mission, self.mission.view
        listening, verdict = view.screen is Screen.LISTENING, view.screen is Screen.VERDICT
        self.draw_heading(canvas, self._title(view))
        parts.card(canvas, _BUBBLE)
        words = _("Fast forward") if quiz.hurrying else _instruction(view)
        canvas.text(words, _BUBBLE.center, 30, bold=True, align="centre", width=760, lines=2)
        chosen = None if quiz.hurrying else view.said if verdict else view.cue
        dim = verdict or view.part != "question"
        draw_sides(canvas, 404, quiz.sounds.mix.carrier, chosen, dim)
        if verdict:
            self._draw_verdict(canvas, view)
        else:
            sounding = (LEFT, RIGHT) if listening or quiz.hurrying else ()
            draw_listener(canvas, 404, sounding, 0.0)
            self._draw_progress(canvas, view, listening)
        if view.question:
            canvas.panel(FRect(1050, 24, 134, 58), radius=29, edge=theme.EDGE)
            canvas.art("star", (1084, 52), 40)
            canvas.text(str(view.stars), (1138, 53), theme.LARGE, bold=True, align="centre")

    def _offer(self) -> None:
        quiz = self.mission
        training = quiz.view.part != "question" and not quiz.hurrying
        self._hurry.visible = self._hurry.enabled = quiz.simulated and not quiz.live and training

    def _title(self, view: View) -> str:
        if view.part == "training":
            return _("Practice {number} of {total}").format(number=view.number, total=view.total)
        if view.question:
            return _("Question {number} of {total}").format(number=view.number, total=view.total)
        titles = {"baseline": _("Resting"), "question": _("Free answers")}
        return titles.get(view.part, _("Learning how you listen…"))

    def _draw_progress(self, canvas: Canvas, view: View, listening: bool) -> None:
        if self.mission.hurrying:
            parts.bar(
                canvas, FRect(440, 612, 400, 14), view.number / view.total if view.total else 1
            )
        elif listening:
            canvas.text(_("Listening…"), (theme.MIDDLE, 584), bold=True, align="centre")
            parts.bar(canvas, FRect(440, 612, 400, 14), view.progress, theme.LILAC)
        elif note := self.speech[0] if view.lost else _preface(view, self.mission.sounds.beeps):
            at = (theme.MIDDLE, 594)
            canvas.text(note, at, colour=theme.GOLD, bold=True, align="centre", width=1000, lines=2)

    def _draw_verdict(self, canvas: Canvas, view: View) -> None:
        icon, colour, word = answer_look(view.said)
        glow = theme.GOLD if view.correct else colour
        canvas.art("glow", (theme.MIDDLE, 370), 400, alpha=150, tint=glow)
        if view.correct:  # a large cross would read as a mistake
            canvas.art("star", (theme.MIDDLE, 366), 210)
        else:
            parts.token(canvas, icon, (theme.MIDDLE, 370), 96, colour)
        canvas.text(word, (theme.MIDDLE, 516), 52, colour, bold=True, align="centre", width=520)
        if view.correct:
            for x, y, size in ((492, 296, 48), (792, 300, 60), (780, 446, 36)):
                canvas.art("star", (x, y + parts.bob(self.sway + x, 4)), size)
        at = (theme.MIDDLE, 596)
        canvas.text(" ".join(_verdict(view)), at, 25, bold=True, align="centre", width=1000)
