"""Unblinding a study with its passphrase."""

from collections.abc import Callable

from pygame import FRect

from bci.language import _
from game.clinic.children.players import get_player
from game.clinic.trial.endings import therapists_guess
from game.clinic.trial.studies import Study, members, unblind
from game.scenes.console.console import Console
from game.scenes.console.dialog import DIALOG
from game.scenes.console.screen import ROW, Screen


class UnblindScene(Screen):
    name = "console-unblind"

    def __init__(self, console: Console, study: Study, done: Callable[[Study, str], None]) -> None:
        super().__init__(console, DIALOG, _("Unblind {name}?").format(name=study.name))
        self._study, self._done = study, done
        warning = _(
            "Every child's arm will show in the console, in reports and in exports, and nobody "
            "else can be enrolled. This cannot be undone, and each attempt goes into the audit log."
        )
        players = (get_player(self.saves, key) for key in members(self.saves, study))
        if unguessed := sum(not therapists_guess(self.saves, study, player) for player in players):
            warning += " " + _("Children whose arm you have not guessed: {count}.").format(
                count=unguessed
            )
        self.note(warning, self.left, 284, lines=4)
        self.label(_("The study's passphrase"), self.left, 358)
        rect = FRect(self.left, 380, self.width, ROW)
        self._typed = self.field(
            rect, _("Passphrase"), limit=200, secret=True, submit=self._unblind
        )
        self.form.focus = self._typed
        self.footer(_("Unblind"), self._unblind, "eye", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    def _unblind(self) -> None:
        passphrase = self._typed.text
        self._typed.clear()
        self._done(unblind(self.saves, self._study, passphrase), _("The study is unblinded."))
