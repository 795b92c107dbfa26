"""Asking why, for the audit log, before something that matters is done."""

from collections.abc import Callable

from pygame import FRect

from bci.language import _
from game.clinic.storage.audit import LONGEST_REASON
from game.scenes.console.console import Console
from game.scenes.console.screen import ROW, Screen

CARD = FRect(270, 120, 740, 480)


class ReasonScene(Screen):
    """`act` gets the reason, and shows another screen. If it refuses, nothing typed is lost."""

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
