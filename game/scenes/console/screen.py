"""The base of every console screen: laying out a form, and a line that says what happened."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pygame
from pygame import FRect
from pygame.event import Event

from bci.errors import InputError
from bci.language import _
from game.scenes.console.console import Console
from game.scenes.console.keyboard import KeyboardScene
from game.scenes.notice import NoticeScene
from game.scenes.stage import Scene
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import SIZE, Field, Pill, SmallButton
from game.ui.form import Form

ROW = 40  # the height of a field or a button
_LETTER = 9.0  # about the width of one
_Value = TypeVar("_Value")


class Screen(Scene):
    """An `InputError` from any widget's action lands in the message line."""

    for_children = False
    sharp = True
    music = False

    def __init__(self, console: Console, card: FRect, title: str) -> None:
        super().__init__(console.stage)
        self.console, self.saves = console, console.saves
        self.card = card
        self.left, self.right, self.width = card.left + 28, card.right - 28, card.w - 56
        self.title = title
        self.title_width = self.width
        self.message, self.failed = "", False
        self.warning = ""  # shown for as long as there is no message
        self._texts: list[Callable[[Canvas], None]] = []
        self._footer_end = self.right

    @property
    def drift(self) -> float:
        return 0.0

    def clear(self) -> None:
        """Takes away every widget and text, so that they can be laid out again."""
        self.form, self._texts, self._footer_end = Form(), [], self.right

    def say(self, message: str, *, failed: bool = False) -> None:
        self.message, self.failed = message, failed

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.say(str(error), failed=True)

    def handle(self, event: Event) -> None:
        if event.type in (pygame.MOUSEBUTTONDOWN, pygame.TEXTINPUT) and not self.is_stray(event):
            self.say("")
        with self.explained():
            if event.type == pygame.DROPFILE:
                self.drop(Path(event.file))
            else:
                super().handle(event)

    def dismiss(self, then: Callable[[], None]) -> None:
        """Goes back to the screen below, which explains it if `then` fails."""
        self.stage.pop()
        below = self.stage.scenes[-1]
        try:
            then()
        except InputError as error:
            if isinstance(below, Screen):
                below.say(str(error), failed=True)
            else:
                self.stage.push(NoticeScene(self.stage, str(error)))

    def drop(self, path: Path) -> None:
        """Takes a file or folder that was dragged onto the window."""
        raise InputError(_("This screen takes no files."))

    def draw(self, canvas: Canvas) -> None:
        parts.card(canvas, self.card)
        self.draw_words(canvas)

    def draw_words(self, canvas: Canvas) -> None:
        """Draws the title, the texts and the message."""
        at = (self.left, self.card.top + 40)
        canvas.text(self.title, at, theme.LARGE, bold=True, width=self.title_width)
        for draw in self._texts:
            draw(canvas)
        if message := self.message or self.warning:
            bad = self.failed or not self.message
            icon, colour = ("alert", theme.CORAL) if bad else ("check", theme.TEAL)
            y = self.card.bottom - 88
            parts.token(canvas, icon, (self.left + 12, y), 11, colour)
            at = (self.left + 32, y)
            canvas.text(message, at, 15, colour, width=self.width - 32, lines=2)

    def label(self, text: str, x: float, y: float, width: float = 0, lines: int = 1) -> None:
        self._write(text, x, y, width, size=SIZE, bold=True, lines=lines)

    def note(
        self, text: str | Callable[[], str], x: float, y: float, width: float = 0, lines: int = 1
    ) -> None:
        """Adds quiet text. A function is asked again in every frame."""
        self._write(text, x, y, width, size=15, colour=theme.MUTED, lines=lines)

    def button(self, rect: FRect, label: str, action: Callable[[], None], icon: str) -> SmallButton:
        return self.form.add(SmallButton(rect, label, action, icon=icon))

    def footer(
        self, label: str, action: Callable[[], None], icon: str, *, primary: bool = False
    ) -> SmallButton:
        """Adds the next button along the bottom, from the right."""
        width = 84 + 9.5 * len(label)
        rect = FRect(self._footer_end - width, self.card.bottom - 62, width, 44)
        self._footer_end = rect.left - 14
        return self.form.add(SmallButton(rect, label, action, icon=icon, primary=primary))

    def field(
        self, rect: FRect, label: str, text: str = "", kind: type[Field] = Field, **options: Any
    ) -> Field:
        """Adds a text box. `options` are those of `TextField`."""
        field = self.form.add(kind(rect, label, text=text, **options))
        field.keyboard = lambda: self.stage.push(KeyboardScene(self.stage, field))
        return field

    def date_fields(
        self, x: float, y: float, day: date | None, submit: Callable[[], None]
    ) -> list[Field]:
        typed = [str(part) for part in (day.day, day.month, day.year)] if day else [""] * 3
        boxes = ((0, 92, _("Day"), 2), (102, 114, _("Month"), 2), (226, 104, _("Year"), 4))
        return [
            self.field(FRect(x + dx, y, w, ROW), label, text, limit=n, digits=True, submit=submit)
            for (dx, w, label, n), text in zip(boxes, typed, strict=True)
        ]

    def pills(
        self,
        rect: FRect,
        labels: Mapping[_Value, str],
        chosen: Callable[[_Value], bool],
        choose: Callable[[_Value], None],
    ) -> None:
        """Adds a row of pills of one width, unless a label is too long for that."""
        needs = [len(label) + 5 for label in labels.values()]
        if _LETTER * max(needs) * len(needs) <= rect.w:
            needs = [1] * len(needs)
        unit = (rect.w + 10) / sum(needs)
        for index, (value, label) in enumerate(labels.items()):
            left = rect.left + unit * sum(needs[:index])
            cell = FRect(left, rect.top, unit * needs[index] - 10, rect.h)
            self.form.add(Pill(cell, label, partial(choose, value), partial(chosen, value)))

    def _write(
        self, text: str | Callable[[], str], x: float, y: float, width: float, **look: Any
    ) -> None:
        def draw(canvas: Canvas) -> None:
            words = text if isinstance(text, str) else text()
            canvas.text(words, (x, y), width=width or self.right - x, **look)

        self._texts.append(draw)
