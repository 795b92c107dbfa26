"""How the aptitude check went, and how the quiz went."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pygame import FRect

from bci.language import _, decimal, spoken
from game.scenes.quiz.base import QuizScene
from game.scenes.quiz.pictures import draw_listener
from game.scenes.session import ActivityScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.text import long_date
from game.ui.theme import Colour
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.quiz.quiz import Quiz


_LEFT, _WIDTH = 500, 740
_MIDDLE = _LEFT + _WIDTH / 2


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


class QuizResultsScene(ActivityScene):
    name = "quiz-results"
    mission: Quiz

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._score = self.mission.score
        stage.sound.play("finish")
        rect = FRect(1000, 620, 240, 76)
        done = Button(rect, spoken("Done"), stage.leave, icon="check", primary=True)
        self.form.add(done, focus=True)

    @property
    def speech(self) -> tuple[str, ...]:
        thanks = spoken("Thank you for listening!")
        stars = self.mission.view.stars
        if not stars:
            return (thanks,)
        if stars == self._score.asked:
            return thanks, spoken("You won every star!")
        return thanks, spoken("You won stars for your journey!")

    def escape(self) -> None:
        self.stage.leave()

    def go_on(self) -> None:
        self.stage.leave()

    def draw(self, canvas: Canvas) -> None:
        quiz = self.mission
        canvas.text(self.speech[0], (_MIDDLE, 52), 44, bold=True, align="centre", width=_WIDTH)
        when = _("Session {number} · {date}").format(number=quiz.number, date=long_date(quiz.day))
        who = f"{quiz.nickname} · {when}"
        canvas.text(who, (_MIDDLE, 96), 17, theme.MUTED, align="centre", width=_WIDTH)
        canvas.art("glow", (250, 370), 480, alpha=110, tint=theme.LILAC)
        canvas.art("quiz-listener", (250, 370 + parts.bob(self.sway)), 320)
        spots = ((250, 150, 70), (140, 180, 54), (360, 180, 54), (66, 250, 40), (434, 250, 40))
        for x, y, size in spots[: quiz.view.stars]:
            canvas.art("star", (x, y + parts.bob(self.sway + x, 4)), size)
        figures = self._figures()
        step = (_WIDTH + 14) / len(figures)
        for index, (icon, colour, value, label) in enumerate(figures):
            rect = FRect(_LEFT + step * index, 152, step - 14, 140)
            parts.card(canvas, rect)
            parts.token(canvas, icon, (rect.centerx, 154), 24, colour)
            canvas.text(value, (rect.centerx, 210), 36, colour, bold=True, align="centre")
            at, width = (rect.centerx, 256), rect.w - 16
            canvas.text(label, at, theme.SMALL, theme.MUTED, align="centre", width=width, lines=2)
        notes = self._notes()[:4]
        parts.card(canvas, FRect(_LEFT, 312, _WIDTH, 62 + 56 * len(notes)))
        canvas.text(_("For the therapist"), (_LEFT + 28, 342), 18, theme.TEAL, bold=True)
        for row, note in enumerate(notes):
            canvas.disc((_LEFT + 33, 388 + 56 * row), 4, theme.TEAL)
            canvas.text(note, (_LEFT + 50, 388 + 56 * row), 18, width=_WIDTH - 76, lines=2)
        if quiz.status != "complete":
            parts.chip(canvas, _("Interrupted"), (_LEFT, 656), theme.GOLD, "pause")

    def _figures(self) -> list[tuple[str, Colour, str, str]]:
        score, history = self._score, self.mission.history
        if self.mission.free:
            return [
                ("check", theme.TEAL, str(history.count(1)), _("Yes")),
                ("cross", theme.CORAL, str(history.count(0)), _("No")),
                ("dots", theme.LILAC, str(history.count(None)), _("Not sure")),
            ]
        accuracy = "–" if score.accuracy is None else f"{score.accuracy:.0%}"
        return [
            ("star", theme.GOLD, str(self.mission.view.stars), _("Stars")),
            ("list", theme.TEAL, f"{score.answered}/{score.asked}", _("Answered")),
            ("target", theme.LILAC, accuracy, _("Accuracy")),
            ("gauge", theme.CORAL, decimal(score.itr or 0.0, ".1f"), _("bits/min")),
        ]

    def _notes(self) -> list[str]:
        quiz, score = self.mission, self._score
        notes = [quiz.notice] if quiz.notice else []
        if score.accuracy_low is not None and score.accuracy_high is not None:
            interval = _(
                "Accuracy lies between {low:.0f}% and {high:.0f}% (95% interval). Chance is 50%."
            )
            speed = _(
                "Bits a minute count all {seconds:.0f} s of listening, but no speech or pauses."
            )
            leans = {"yes": _("Mistakes lean towards yes."), "no": _("Mistakes lean towards no.")}
            notes += [
                interval.format(low=100 * score.accuracy_low, high=100 * score.accuracy_high),
                speed.format(seconds=score.listening_seconds),
                leans.get(score.bias or "", _("No bias to one side was found.")),
            ]
        elif quiz.free and score.asked:
            notes.append(_("Free answers have no known answer, so they have no accuracy."))
        elif not quiz.locked:
            notes.append(_("No question was answered, so there is no accuracy."))
        if not quiz.has_check:
            notes.append(_("This decoder has no training, and so no listening check."))
        elif quiz.aptitude is None:
            notes.append(_("The session ended before the listening check."))
        elif not quiz.notice:
            passed, failed = (
                _("The listening check passed."),
                _("The listening check did not pass."),
            )
            notes.append(passed if quiz.aptitude.usable else failed)
        return notes
