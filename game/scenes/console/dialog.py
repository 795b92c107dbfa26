"""A question, some news, or a request for a reason or a passphrase, over the page behind."""

import re
import textwrap
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.errors import InputError
from bci.language import _
from game.clinic.backups.archive import is_encrypted
from game.clinic.station.pin import require_long
from game.clinic.storage.audit import LONGEST_REASON
from game.scenes.console.console import Console
from game.scenes.console.screen import ROW, Screen
from game.ui.canvas import Canvas

BACKUPS = (".age", ".zip")
CARD = FRect(270, 120, 740, 480)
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
    """Asks before what was typed on a page is dropped."""
    title, text = _("Leave without saving?"), _("What you typed on this page has not been saved.")
    console.stage.push(DialogScene(console, title, text, {_("Leave"): go}, _("Stay")))


class ReasonScene(Screen):
    """Asks why, for the audit log, and gives that to `act`. If it refuses, the text is kept."""

    name = "console-reason"

    def __init__(
        self, console: Console, title: str, text: str, label: str, act: Callable[[str], None]
    ) -> None:
        super().__init__(console, CARD, title)
        self._act = act
        self.note(text, self.left, 244, lines=5)
        self.label(_("The reason, for the audit log"), self.left, 328)
        rect = FRect(self.left, 350, self.width, ROW)
        self.reason = self.field(rect, _("Reason"), limit=LONGEST_REASON, submit=self.go)
        self.form.focus = self.reason
        self.footer(label, self.go, "check", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    def go(self) -> None:
        if not self.reason.text.strip():
            self.form.focus = self.reason
        self._act(self.reason.text)


class PassphraseScene(Screen):
    """A `new` one is typed twice."""

    name = "console-passphrase"

    def __init__(
        self, console: Console, then: Callable[[str], None], new: bool = False, label: str = ""
    ) -> None:
        super().__init__(console, DIALOG, _("The backup's passphrase"))
        self._then, self._new = then, new
        self.text = _("Type the passphrase that this backup was made with.")
        if new:
            self.text = _(
                "Choose one of 8 characters or more, and keep it apart from the backup. Without "
                "it, nobody can ever open the backup."
            )
        self.note(lambda: self.text, self.left, 270, lines=3)
        self._fields = [
            self.field(
                FRect(self.left, 324 + 54 * row, self.width, ROW),
                label,
                limit=200,
                secret=True,
                submit=self._submit,
            )
            for row, label in enumerate((_("Passphrase"), _("Passphrase again"))[: 1 + new])
        ]
        self.form.focus = self._fields[0]
        label = label or (_("Back up") if new else _("Restore"))
        self.footer(label, self._submit, "lock", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    def _submit(self) -> None:
        first, last = self._fields[0], self._fields[-1]
        if self._new:
            require_long(first.text)
        if not last.text:
            self.form.focus = last
        elif first.text != last.text:
            raise InputError(_("The two passphrases differ. Type them again."))
        else:
            self.dismiss(partial(self._then, first.text))


def with_passphrase(
    console: Console, backup: Path, then: Callable[[str | None], None], label: str = ""
) -> None:
    """Asks for one only if the backup is encrypted."""
    if is_encrypted(backup):
        console.stage.push(PassphraseScene(console, then, label=label))
    else:
        then(None)
