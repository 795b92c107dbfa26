"""The screen that a parent answers on, an item at a time. The console is locked behind it."""

from collections.abc import Callable
from functools import partial

import pygame
from pygame import FRect
from pygame.event import Event

from bci.language import Language, _, using
from game.clinic.scores.questionnaires import is_one_digit, missing_items
from game.clinic.scores.scales import Answers
from game.clinic.scores.wording import Questions
from game.scenes.console.console import Console
from game.scenes.console.lock import ask_for_return
from game.scenes.console.screen import Screen
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import Pill
from game.ui.theme import Point

_CARD = FRect(80, 24, 1120, 672)
_LONGEST_REMINDER = 180  # instructions that are this short stay above each item
_WELCOME = -1  # the place before the first item; the one after the last is the check


class _Choice(Pill):
    """A large answer, with its number above its label."""

    radius = 18.0
    caption = ""

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        rect, chosen = self.rect, self.chosen()
        fill = theme.TEAL if chosen else theme.EDGE if pointer else theme.RAISED
        ink, x = theme.INK if chosen else theme.WHITE, rect.centerx
        canvas.panel(rect, fill, radius=self.radius)
        canvas.text(self.label, (x, rect.top + 42), theme.TITLE, ink, bold=True, align="centre")
        size, at = 19 if rect.w > 170 else 14, (x, rect.top + 108)
        canvas.text(self.caption, at, size, ink, align="centre", width=rect.w - 10, lines=3)
        if chosen:
            canvas.icon("check", (rect.right - 16, rect.top + 16), 18, ink)


class ParentScene(Screen):
    """Asks the questions in the parent's language, and saves the answers when they finish.

    After the PIN, `resume` gets the answers if they were left unsaved, and otherwise None.
    """

    name = "parent"

    def __init__(
        self,
        console: Console,
        child: str,
        questions: Questions,
        language: Language,
        save: Callable[[Answers], object],
        resume: Callable[[Answers | None], None],
    ) -> None:
        super().__init__(console, _CARD, f"{questions.title} · {child}")
        self.title_width = self.width - 240
        self._questions, self._language = questions, language
        self._save, self._resume = save, resume
        self._answers: list[int | None] = [None] * len(questions.items)
        self._saved = False
        self._typed = ""  # towards an answer of more than one digit
        self._checking = False  # the end has been reached, so only skipped items are still asked
        self._go(_WELCOME)

    def hand_over(self) -> None:
        """Closes the console and shows this alone. With nothing to hide, it has no idle lock."""
        self.console.lock()
        self.console.show(self)

    def follow_language(self) -> None:
        """Does nothing, since this screen keeps the parent's language."""

    def escape(self) -> None:
        unsaved = not self._saved and any(answer is not None for answer in self._answers)
        ask_for_return(self.console, partial(self._resume, self._answers if unsaved else None))

    def handle(self, event: Event) -> None:
        back = event.type == pygame.KEYDOWN and event.key == pygame.K_BACKSPACE
        if event.type == pygame.TEXTINPUT and self._choices:
            self._type(event.text)
        elif back and self._place > _WELCOME and not self._saved:
            self._go(self._place - 1)
        elif event.type != pygame.DROPFILE:
            super().handle(event)

    def _type(self, text: str) -> None:
        """Takes a digit as the answer. Where answers may be longer, it only points at one."""
        self._typed = self._typed + text if self._typed + text in self._choices else text
        if choice := self._choices.get(self._typed):
            self.form.focus = choice
            if is_one_digit(self._questions.choices):
                choice.activate()

    def _answer(self, value: int | None) -> None:
        self._answers[self._place] = value
        skipped = [n - 1 for n in missing_items(self._answers) if n - 1 > self._place]
        self._go(min(skipped, default=len(self._answers)) if self._checking else self._place + 1)

    def _finish(self) -> None:
        with using(self._language):
            self._save(self._answers)
        self._saved = True
        self._go(self._place)

    def _go(self, place: int) -> None:
        self._place, self._typed = place, ""
        self._choices: dict[str, _Choice] = {}
        self.clear()
        self.say("")
        with using(self._language):
            if self._saved:
                self._say_large(
                    _("Thank you."), _("Your answers are saved. Please call the therapist.")
                )
            elif place == _WELCOME:
                self._lay_out_welcome()
            elif place < len(self._answers):
                self._lay_out_item()
            else:
                self._lay_out_check()
            if place > _WELCOME and not self._saved:
                back = partial(self._go, place - 1)
                self.button(FRect(self.left, 634, 150, 44), _("Back"), back, "back")
            self.button(FRect(self.right - 180, 42, 180, 44), _("Therapist"), self.escape, "lock")

    def _say_large(self, heading: str, text: str) -> None:
        look = {"align": "centre", "lines": 4}
        self._write(heading, theme.MIDDLE, 270, 960, size=theme.TITLE, bold=True, **look)
        self._write(text, theme.MIDDLE, 390, 900, colour=theme.MUTED, **look)

    def _lay_out_welcome(self) -> None:
        text = self._questions.instructions
        if not self._questions.items[0]:
            text = _("Read each item on the clinic's own copy of the questionnaire.")
        how = _("Choose one answer for each item. You can go back, or skip one.")
        self._write(text or how, theme.MIDDLE, 290, 980, size=25, align="centre", lines=9)
        if text:
            self._write(how, theme.MIDDLE, 520, 980, colour=theme.MUTED, align="centre")
        self.form.focus = self.footer(_("Start"), partial(self._go, 0), "next", primary=True)

    def _lay_out_item(self) -> None:
        place, choices, answer = self._place, self._questions.choices, self._answers[self._place]
        count = _("{number} of {count}").format(number=place + 1, count=len(self._answers))
        self._write(count, self.left, 146, 300, size=19, colour=theme.MUTED)
        if len(reminder := self._questions.instructions) <= _LONGEST_REMINDER:
            self._write(
                reminder, self.right, 146, 900, size=17, colour=theme.MUTED, align="right", lines=2
            )
        text = self._questions.items[place] or _("Item {number}").format(number=place + 1)
        self._write(text, theme.MIDDLE, 278, 1000, size=29, bold=True, align="centre", lines=5)
        step = (self.width + 12) / len(choices)
        for index, (value, caption) in enumerate(choices.items()):
            rect = FRect(self.left + step * index, 410, step - 12, 160)
            chosen = partial(lambda one: one == answer, value)
            choice = _Choice(rect, str(value), partial(self._answer, value), chosen)
            choice.caption = caption
            self._choices[choice.label] = self.form.add(choice, focus=chosen())
        if answer is not None:
            self.footer(_("Next"), partial(self._go, place + 1), "next")
        self.footer(_("Skip"), partial(self._answer, None), "next" if answer is None else "cross")

    def _lay_out_check(self) -> None:
        self._checking, missing, count = True, missing_items(self._answers), len(self._answers)
        heading = _("Answered: {number} of {count}").format(
            number=count - len(missing), count=count
        )
        skipped = _("Skipped: {numbers}.").format(numbers=", ".join(map(str, missing)))
        self._say_large(heading, skipped if missing else _("Choose Finish to save your answers."))
        self.form.focus = self.footer(_("Finish"), self._finish, "check", primary=True)
        if missing:
            self.footer(_("Answer the skipped ones"), partial(self._go, missing[0] - 1), "retry")

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        share = max(self._place, 0) / len(self._answers)
        parts.bar(canvas, FRect(self.left, 106, self.width, 12), share)
