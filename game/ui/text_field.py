"""One line of plain text, typed on a real keyboard or on the one on screen."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial

import pygame
from pygame import FRect
from pygame.event import Event

from bci.language import spoken
from game.ui import letters, shortcuts, theme
from game.ui.canvas import Canvas
from game.ui.editor import Editor, Streak
from game.ui.letters import reads_leftwards
from game.ui.text_view import TextView
from game.ui.theme import Point
from game.ui.widgets import Button, Widget


class TextField(Widget):
    """The label shows in the field while it is empty. A secret never reaches the clipboard."""

    radius = 18.0
    margins = (18.0, 18.0)

    def __init__(
        self,
        rect: FRect,
        label: str,
        *,
        text: str = "",
        limit: int = 80,
        digits: bool = False,
        secret: bool = False,
        change: Callable[[], None] = lambda: None,
        submit: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__(rect, label)
        self.secret = secret
        self.limit = limit
        self.digits = digits
        self._change = change
        self._submit = submit
        self._editor = Editor(text)
        self._grip: tuple[int, int, int] | None = None  # what a press selected, and its clicks

    @property
    def text(self) -> str:
        return self._editor.text

    @text.setter
    def text(self, text: str) -> None:
        self._editor = Editor(text)

    @property
    def before_caret(self) -> str:
        """The text that the next letter typed will follow."""
        return self.text[: self._editor.selection[0]]

    def activate(self) -> None:
        self._submit()

    def press(self, at: Point, clicks: int = 1, shift: bool = False) -> None:
        start, end = self._unit_at(at, clicks)
        if shift and clicks < 2:
            start = self._editor.anchor
        self._editor.select(start, end)
        self._grip = (start, start if clicks < 2 else end, clicks)

    def drag(self, at: Point) -> None:
        if self._grip:
            first, last, clicks = self._grip
            start, end = self._unit_at(at, clicks)
            self._editor.select(*(last, start) if start < first else (first, max(end, last)))

    def click(self, at: Point) -> None:
        self._grip = None

    def write(self, typed: str) -> None:
        """Types over the selection, or at the caret, as much as is allowed."""
        self._insert(typed, "typing")

    def set(self, text: str) -> None:
        """Replaces the text, and forgets what there was to undo."""
        self.text, self._grip = text, None
        self._change()

    def clear(self) -> None:
        self.set("")

    def erase(self) -> None:
        """Deletes as Backspace does."""
        self._delete(forwards=False, reach="letter")

    def key(self, event: Event) -> bool:
        if event.type == pygame.TEXTINPUT:
            self.write(event.text)
        elif command := shortcuts.command(event):
            self._obey(command)
        elif event.key in (pygame.K_BACKSPACE, pygame.K_DELETE):
            self._delete(event.key == pygame.K_DELETE, shortcuts.reach(event))
        elif event.key in (pygame.K_LEFT, pygame.K_RIGHT):
            return self._arrow(event)
        elif event.key in (pygame.K_HOME, pygame.K_END):
            whole = shortcuts.commanding(event)
            start, end = (0, len(self.text)) if whole else self._line
            index = start if event.key == pygame.K_HOME else end
            self._editor.move(index, extend=shortcuts.shifted(event))
        else:
            return bool(event.key == pygame.K_SPACE)  # it arrives again, as text
        return True

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        rect, editor = self.rect, self._editor
        canvas.panel(rect, theme.INK, radius=self.radius, edge=theme.EDGE)
        box = FRect(rect.left + self.margins[0], rect.top, rect.w - sum(self.margins), rect.h)
        if not self.text:
            self._draw_label(canvas, box)
        selection = editor.selection if focused else None
        self._view.draw(canvas, box, self.size, self._shown, editor.caret, selection)

    @cached_property
    def _view(self) -> TextView:
        return TextView()

    @property
    def _shown(self) -> str:
        """The text as shown. Moving by word goes by it, so a secret's spaces stay hidden."""
        return "•" * len(self.text) if self.secret else self.text

    @property
    def _line(self) -> tuple[int, int]:
        return self._view.line_at(self._shown, self._editor.caret)

    def _draw_label(self, canvas: Canvas, box: FRect) -> None:
        faint = theme.mix(theme.INK, theme.MUTED, 0.7)
        canvas.text(self.label, (box.left + 5, box.centery), self.size, faint, width=box.w)

    def _unit_at(self, at: Point, clicks: int) -> tuple[int, int]:
        """Gives what so many clicks select: a place between letters, a word, or everything."""
        if clicks > 2:
            return 0, len(self.text)
        shown = self._shown
        index = self._view.index_at(at, shown, self._editor.caret)
        if clicks < 2:
            return index, index
        # The nearest place to the far half of a word's last letter is already past the word.
        past = shown[index - 1 : index].isalnum() and not shown[index : index + 1].isalnum()
        return letters.word_at(shown, index - past)

    def _step(self, forwards: bool, reach: shortcuts.Reach) -> int:
        shown, caret = self._shown, self._editor.caret
        if reach == "line":
            return self._line[forwards]
        if reach == "word":
            return (letters.next_word if forwards else letters.previous_word)(shown, caret)
        return (letters.next_letter if forwards else letters.previous_letter)(shown, caret)

    def _arrow(self, event: Event) -> bool:
        """Moves the caret. Gives False for a bare arrow at an end, which moves the focus."""
        editor, reach, extend = self._editor, shortcuts.reach(event), shortcuts.shifted(event)
        leftwards = reads_leftwards(self._shown[slice(*self._line)])
        forwards = (event.key == pygame.K_RIGHT) != leftwards
        index = self._step(forwards, reach)
        if reach == "letter" and not extend:
            if editor.selected:
                index = editor.selection[forwards]
            elif index == editor.caret:
                return False
        editor.move(index, extend=extend)
        return True

    def _obey(self, command: shortcuts.Command) -> None:
        editor = self._editor
        if command == "all":
            editor.select(0, len(self.text))
        elif command == "paste":
            self._insert(_from_clipboard())
        elif command in ("undo", "redo"):
            if editor.undo() if command == "undo" else editor.redo():
                self._changed()
        elif editor.selected and not self.secret:
            copied = _to_clipboard(editor.selected)
            if copied and command == "cut":
                self._replace(*editor.selection, "")

    def _allowed(self, typed: str) -> str:
        return "".join(filter(str.isdecimal, typed)) if self.digits else letters.printable(typed)

    def _insert(self, typed: str, streak: Streak | None = None) -> None:
        start, end = self._editor.selection
        room = max(self.limit - len(self.text) + end - start, 0)
        if typed := self._allowed(typed)[:room]:  # a refused key leaves the selection alone
            self._replace(start, end, typed, streak)

    def _delete(self, forwards: bool, reach: shortcuts.Reach) -> None:
        start, end = self._editor.selection
        if start == end:
            start, end = sorted((start, self._step(forwards, reach)))
        if start < end:
            self._replace(start, end, "", "erasing" if reach == "letter" else None)

    def _replace(self, start: int, end: int, text: str, streak: Streak | None = None) -> None:
        self._editor.replace(start, end, text, streak)
        self._changed()

    def _changed(self) -> None:
        self._grip = None  # it was a place in the old text
        self._change()


def _from_clipboard() -> str:
    with suppress(pygame.error, ValueError):  # another program holds it, or it is not text
        return pygame.scrap.get_text()
    return ""


def _to_clipboard(text: str) -> bool:
    with suppress(pygame.error, ValueError):
        pygame.scrap.put_text(text)
        return True
    return False


def screen_keyboard(corner: Point, target: Callable[[], TextField]) -> list[Button]:
    """Keys for typing with the mouse, 14 across and 4 down. Words get their capital unasked."""

    def write(letter: str) -> None:
        field = target()
        field.write(letter.upper() if field.before_caret[-1:] in ("", " ", "-") else letter)

    def cell(column: int, row: int, span: int = 1) -> FRect:
        return FRect(corner[0] + 58 * column, corner[1] + 52 * row, 58 * span - 6, 47)

    rows = ("1234567890-'", "abcdefghijklmn", "opqrstuvwxyzçñ", "áàâãéêíóôõú")
    keys = [
        Button(cell(column, row), letter.upper(), partial(write, letter))
        for row, across in enumerate(rows)
        for column, letter in enumerate(across)
    ]
    keys += [
        Button(
            cell(12, 0, 2), spoken("Erase"), lambda: target().erase(), icon="erase", icon_only=True
        ),
        Button(cell(11, 3, 3), spoken("Space"), partial(write, " ")),
    ]
    for key in keys:
        key.radius, key.takes_focus = 14, False
    return keys
