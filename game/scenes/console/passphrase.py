"""A backup's passphrase."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.errors import InputError
from bci.language import _
from game.clinic.backups.archive import is_encrypted
from game.clinic.station.pin import require_long
from game.scenes.console.console import Console
from game.scenes.console.dialog import DIALOG
from game.scenes.console.screen import ROW, Screen

BACKUPS = (".age", ".zip")


class PassphraseScene(Screen):
    """A `new` one is typed twice."""

    name = "console-passphrase"

    def __init__(
        self, console: Console, then: Callable[[str], None], new: bool = False, label: str = ""
    ) -> None:
        super().__init__(console, DIALOG, _("The backup's passphrase"))
        self._then, self._new = then, new
        text = _("Type the passphrase that this backup was made with.")
        if new:
            text = _(
                "Choose one of 8 characters or more, and keep it apart from the backup. Without "
                "it, nobody can ever open the backup."
            )
        self.note(text, self.left, 270, lines=3)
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
