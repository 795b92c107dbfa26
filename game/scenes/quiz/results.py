"""How the quiz went."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pygame import FRect

from bci.language import _, decimal, spoken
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
