"""The quiz's questions: the questionnaire with its known answers, and a carer's free ones."""

from functools import partial

import pygame
from pygame import FRect
from pygame.event import Event

from bci.language import _, spoken
from game.scenes.quiz.base import QuizScene
from game.scenes.quiz.pictures import answer_look
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button, PictureButton

_SHOWN = 6
_KEYS = {pygame.K_1: False, pygame.K_2: None, pygame.K_3: True}


class QuestionnaireScene(QuizScene):
    name = "quiz-questionnaire"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        quiz, add = self.mission, self.form.add
        self._choices = {
            answer: add(
                PictureButton(FRect(x, 322, 240, 250), label, partial(quiz.reply, answer), picture),
                focus=answer is None,
            )
            for x, answer, label, picture in (
                (250, False, spoken("No"), "answer-no"),
                (520, None, spoken("Skip"), "answer-unsure"),
                (790, True, spoken("Yes"), "answer-yes"),
            )
        }
        self._back = add(Button(FRect(100, 636, 200, 60), spoken("Back"), self._undo, icon="back"))
        rest = spoken("Same as last time") if quiz.remembered else spoken("Skip the rest")
        add(Button(FRect(896, 636, 360, 60), rest, self.go_on, icon="next"))

    @property
    def speech(self) -> tuple[str, ...]:
        view = self.mission.view
        hello = spoken("First, tell me about you. Answer yes or no, or skip the question.")
        words = view.question.words if view.question else ""
        return (hello, words) if view.number == 1 else (words,)

    def handle(self, event: Event) -> None:
        if event.type == pygame.KEYDOWN and event.key in _KEYS:
            self.mission.reply(_KEYS[event.key])
        else:
            super().handle(event)

    def update(self, dt: float) -> None:
        super().update(dt)
        self._back.enabled = self.mission.view.number > 1

    def draw(self, canvas: Canvas) -> None:
        view = self.mission.view
        if view.question is None:
            return
        self.draw_heading(canvas, _("All about you"), _("The quiz will ask some of these again."))
        parts.speech(canvas, FRect(290, 160, 740, 130), self.sway)
        canvas.text(
            view.question.words, (660, 225), 34, bold=True, align="centre", width=690, lines=2
        )
        if (known := self.mission.known.get(view.question.id)) is not None:
            canvas.panel(self._choices[known].rect.inflate(14, 14), theme.TEAL, radius=38)
        count = _("{number} of {total}").format(number=view.number, total=view.total)
        canvas.text(count, (600, 648), 18, bold=True, align="centre")
        parts.bar(canvas, FRect(420, 672, 360, 12), (view.number - 1) / view.total)
        parts.caption(canvas, _("Keys: 1 for no, 2 to skip, 3 for yes"), 602)

    def _undo(self) -> None:
        self.mission.show_item(max(self.mission.view.number - 2, 0))


class AskScene(QuizScene):
    name = "quiz-ask"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        rect = FRect(656, 628, 260, 64)
        self.form.add(Button(rect, spoken("Finish"), self.mission.finish, icon="flag"))
        self.add_main_button(spoken("Listen"), self.mission.proceed, "play")

    @property
    def speech(self) -> tuple[str, ...]:
        return (spoken("Ready for a question."),)

    def go_on(self) -> None:
        (self.mission.finish if self.mission.enough else self.mission.proceed)()

    def draw(self, canvas: Canvas) -> None:
        self.draw_heading(canvas, _("Free answers"))
        parts.card(canvas, FRect(100, 124, 720, 470))
        steps = (
            _("Ask one question aloud that can be answered with yes or no."),
            _("Press Listen, and keep quiet until the answer comes."),
            _("To confirm an answer, ask the opposite question too."),
        )
        for index, step in enumerate(steps):
            y = 190 + 100 * index
            canvas.disc((166, y), 30, theme.GOLD)
            canvas.text(str(index + 1), (166, y), 28, theme.INK, bold=True, align="centre")
            canvas.text(step, (220, y), 24, width=570, lines=2)
        canvas.panel(FRect(128, 462, 664, 106), theme.INK, radius=20)
        parts.token(canvas, "alert", (170, 515), 22, theme.CORAL)
        warning = _("Answers can be wrong. Never use them for consent or for decisions about care.")
        canvas.text(warning, (210, 515), 19, width=560, lines=3)
        self._draw_history(canvas, FRect(844, 124, 336, 470))

    def _draw_history(self, canvas: Canvas, card: FRect) -> None:
        parts.card(canvas, card)
        canvas.text(_("Answers so far"), (card.centerx, 162), bold=True, align="centre", width=300)
        history = list(enumerate(self.mission.history, 1))[::-1][:_SHOWN]
        if not history:
            canvas.art("quiz-bubbles", (card.centerx, 360), 150, alpha=110)
        for row, (number, said) in enumerate(history):
            icon, colour, word = answer_look(said)
            y = 226 + 64 * row
            canvas.text(str(number), (card.left + 50, y), 18, theme.MUTED, align="right")
            parts.token(canvas, icon, (card.left + 90, y), 22, colour)
            canvas.text(word, (card.left + 126, y), 24, colour, bold=True, width=196)
