"""A question or a piece of news, over the page that it came from."""

import re
import textwrap
from collections.abc import Callable
from functools import partial

from pygame import FRect

from bci.language import _
from game.scenes.console.console import Console
from game.scenes.console.screen import Screen
from game.ui.canvas import Canvas

DIALOG = FRect(270, 170, 740, 380)
_PAGE = 480  # characters


def _pages(text: str) -> list[str]:
    """Splits a long text between its sentences, where it can."""
    pages = [""]
    for sentence in re.split(r"(?<=[.?]) ", text):
        for piece in textwrap.wrap(sentence, _PAGE, break_on_hyphens=False):
            if len(joined := f"{pages[-1]} {piece}".strip()) <= _PAGE:
                pages[-1] = joined
            else:
                pages.append(piece)
    return pages


class DialogScene(Screen):
    """The focus starts on the way out, so that a stray Enter does nothing for good."""

    name = "console-dialog"

    def __init__(
        self,
        console: Console,
        title: str,
        text: str,
        answers: dict[str, Callable[[], None]] | None = None,
        way_out: str = "",
    ) -> None:
        super().__init__(console, DIALOG, title)
        self.text, *self._more = _pages(text)
        if self._more:
            self._next = self.footer(_("Read on"), self._read_on, "next", primary=True)
        for label, action in (answers or {}).items():
            self.footer(label, partial(self.dismiss, action), "check", primary=True)
        way_out = way_out or (_("Cancel") if answers else _("Close"))
        self.form.focus = self.footer(way_out, self.escape, "back")

    def _read_on(self) -> None:
        self.text = self._more.pop(0)
        self._next.enabled = bool(self._more)

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        canvas.text(self.text, (self.left, self.card.top + 184), 18, width=self.width, lines=8)


def ask_to_leave(console: Console, go: Callable[[], None]) -> None:
    """Before what was typed on a page is dropped."""
    title, text = _("Leave without saving?"), _("What you typed on this page has not been saved.")
    console.stage.push(DialogScene(console, title, text, {_("Leave"): go}, _("Stay")))
