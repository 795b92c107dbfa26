"""The window that opens when the saves will not: it repairs them, or backs them up."""

from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.errors import InputError
from bci.language import _
from game.clinic.backups.backup import backup_folder
from game.clinic.backups.recovery import recover
from game.clinic.merge import MergeResult
from game.clinic.storage.copies import list_copies
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Damaged
from game.scenes.console.chooser import OpenScene, SaveScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import BACKUPS, DialogScene, PassphraseScene, with_passphrase
from game.scenes.console.job import JobScene, show_saved
from game.scenes.console.screen import Screen
from game.ui.text import long_date


class RescueScene(Screen):
    """The screen for saves that will not open. `again` says whether to try them again."""

    name = "rescue"

    def __init__(self, console: Console, folder: Path, error: InputError) -> None:
        damaged = isinstance(error, Damaged)
        title = _("The saves need a repair") if damaged else _("The saves cannot be opened")
        super().__init__(console, FRect(190, 110, 900, 500), title)
        self._folder, self._y, self.again = folder, 310.0, False
        if damaged:
            text = _(
                "The database in {folder} is damaged. The recordings are separate files, and are "
                "not affected. A repair keeps the damaged file, and deletes nothing."
            )
            self.note(text.format(folder=folder), self.left, 232, lines=5)
            self._offer_repairs()
        else:
            self.note(str(error), self.left, 232, lines=5)
            self._row(_("Try again"), "retry", self._try_again, "")
            if (folder / DATABASE).is_file():
                note = _("To another disk. It needs no room on this one.")
                self._row(_("Back up"), "lock", self._choose_place, note)
        self.form.focus = self.form.widgets[0]
        self.footer(_("Quit"), self.stage.quit, "power")

    def escape(self) -> None:
        self.form.focus = self.form.widgets[-1]

    def _row(self, label: str, icon: str, action: Callable[[], None], note: str) -> None:
        self.button(FRect(self.left, self._y, 340, 50), label, action, icon)
        self.note(note, self.left + 364, self._y + 23, lines=3)
        self._y += 84

    def _offer_repairs(self) -> None:
        if copies := list_copies(self._folder):
            made = datetime.fromtimestamp(copies[0].stat().st_mtime)
            note = _("From the game's own copy, made on {day} at {time}.")
            note = note.format(day=long_date(made), time=f"{made:%H:%M}")
            self._row(_("Repair"), "check", partial(self._recover, None, None), note)
        note = _("From a backup of yours, with anything newer that the game's own copies hold.")
        self._row(_("Restore a backup"), "retry", self._choose_backup, note)

    def _choose_backup(self) -> None:
        def chosen(file: Path) -> None:
            with_passphrase(self.console, file, partial(self._recover, file))

        self.stage.push(OpenScene(self.console, _("Choose a backup"), BACKUPS, chosen))

    def _recover(self, file: Path | None, passphrase: str | None) -> None:
        job = JobScene(
            self.console,
            _("Repairing…"),
            lambda saves, progress: recover(self._folder, file, progress, passphrase),
            self._repaired,
        )
        self.stage.push(job)

    def _repaired(self, result: MergeResult) -> None:
        text = _("Children: {players}. Sessions: {sessions}.")
        text = " ".join(
            [text.format(players=result.players, sessions=result.sessions), *result.notes]
        )
        self.again = True
        self.stage.scenes[:] = [
            DialogScene(self.console, _("Repaired"), text, None, _("Open the game"))
        ]

    def _try_again(self) -> None:
        self.again = True
        self.stage.quit()

    def _choose_place(self) -> None:
        def write(file: Path, passphrase: str) -> None:
            job = JobScene(
                self.console,
                _("Saving…"),
                lambda saves, progress: backup_folder(self._folder, file, progress, passphrase),
                lambda __: show_saved(self.console, _("Done"), file),
            )
            self.stage.push(job)

        def chosen(file: Path) -> None:
            self.stage.push(PassphraseScene(self.console, partial(write, file), new=True))

        name = f"neurorocket-backup-{date.today()}"
        self.stage.push(SaveScene(self.console, _("Choose where to save"), name, ".age", chosen))
