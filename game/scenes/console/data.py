"""Exports, backups, and saves from elsewhere."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.language import _
from game.clinic.backups.backup import (
    backup,
    backup_reminder,
    backup_to_folder,
    last_backup,
    restore,
)
from game.clinic.backups.folder import backup_folder_of, usual_folder
from game.clinic.backups.reading import Verification, verify
from game.clinic.conflicts import list_conflicts
from game.clinic.merge import MergeResult, merge, preview
from game.clinic.merge.matches import Answers, Match
from game.clinic.recordings.files import Damage
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import Study, list_studies
from game.scenes.console.chooser import FolderScene, OpenScene, SaveScene
from game.scenes.console.conflicts import ConflictsScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import BACKUPS, DialogScene, PassphraseScene, with_passphrase
from game.scenes.console.from_home import choose_from_home, is_from_home, merge_from_home
from game.scenes.console.job import JobScene, Progress, show_saved
from game.scenes.console.matches import MatchesScene
from game.scenes.console.page import Page, add_switch
from game.ui.compact import SmallButton, SmallToggle
from game.ui.text import long_date

_FOLDER = "neurorocket-backups"
_Write = Callable[[Saves, Path, Progress], list[str]]  # gives notes


class DataScene(Page):
    name, section, icon = "console-data", "data", "folder"

    @staticmethod
    def heading() -> str:
        return _("Data")

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self._scopes: list[Study | None] = [None, *list_studies(self.saves)]
        self._usual = usual_folder(self.saves)
        self.warning = backup_reminder(self.saves)
        self._lay_out_backups()
        self.label(_("Other stations"), self.left, 322)
        self._button(0, 340, _("Merge another station"), "plus", self._choose_station)
        count = len(list_conflicts(self.saves))
        label = _("Conflicts: {count}").format(count=count)
        self._button(1, 340, _("Merge from home"), "globe", partial(choose_from_home, console))
        self._button(2, 340, label, "alert" if count else "list", self._open_conflicts)
        note = _("Brings in all that was entered, changed or erased there. Safe to repeat.")
        self.note(note, self.left, 402)
        self.label(_("Export, with no names"), self.left, 438)
        self._scope_button = self._button(0, 456, "", "person", self._next_scope)
        self._scope_button.enabled = len(self._scopes) > 1
        self._name_scope()
        self._button(
            1, 456, _("Export BIDS"), "folder", partial(self._save, "bids", "", self._bids)
        )
        save_csv = partial(self._save, "export", ".csv", self._csv)
        self._button(2, 456, _("Export CSV"), "file", save_csv)
        note = _("BIDS holds the EEG and its events. CSV is tables, for a spreadsheet.")
        self.note(note, self.left, 518)
        add_switch(self, self._cell(0, 542), _("Marker stream"), "markers")
        note = _("Sends each session's events over LSL, for LabRecorder.")
        self.note(note, self._cell(1, 542).left, 564, lines=2)

    def _lay_out_backups(self) -> None:
        last = last_backup(self.saves)
        made = _("Last made on {day}.").format(day=long_date(last)) if last else ""
        self.label(_("Backups, names included"), self.left, 106)
        self.note(made, self._cell(1, 0).left, 106)
        self._button(0, 124, _("Back up to a folder"), "lock", self._back_up_to_folder)
        self._button(1, 124, _("Check a backup"), "check", partial(self._pick, self._verify))
        self._button(2, 124, _("Restore a backup"), "retry", partial(self._pick, self._restore))
        note = _("A folder is encrypted, and takes only what is new. Keep it on another disk.")
        self.note(note, self.left, 186)
        self._button(0, 210, _("Back up"), "file", self._choose_place)
        rect = FRect(self._cell(1, 210).topleft, (360, 44))
        toggle = SmallToggle(rect, _("Encrypt the backup"), True, lambda on: None)
        self._encrypt = self.form.add(toggle)
        note = _("A whole copy in one file. Anybody can read one that is not encrypted.")
        self.note(note, self.left, 272)

    def drop(self, path: Path) -> None:
        if is_from_home(path):
            merge_from_home(self.console, path)
            return
        text = _("The children and sessions in {name} will be added to this station.")
        station = path.is_dir() and not backup_folder_of(path)
        go = partial(self._preview if station else self._restore, path)
        title, text = _("Bring these saves in?"), text.format(name=path.name)
        self.stage.push(DialogScene(self.console, title, text, {_("Bring them in"): go}))

    def _cell(self, column: int, y: float) -> FRect:
        step = (self.width + 12) / 3
        return FRect(self.left + column * step, y, step - 12, 44)

    def _button(
        self, column: int, y: float, label: str, icon: str, action: Callable[[], None]
    ) -> SmallButton:
        return self.button(self._cell(column, y), label, action, icon)

    def _open_conflicts(self) -> None:
        self.console.show(ConflictsScene(self.console))

    def _next_scope(self) -> None:
        self._scopes.append(self._scopes.pop(0))
        self._name_scope()

    def _name_scope(self) -> None:
        study = self._scopes[0]
        only = _("For {study} only").format(study=study.name) if study else ""
        self._scope_button.label = only or _("For all children")

    def _bids(self, saves: Saves, path: Path, progress: Progress) -> list[str]:
        from game.clinic.export import export_bids  # slow to import

        export_bids(saves, path, self._scopes[0], progress, damage := Damage())
        return damage.notes(saves)

    def _csv(self, saves: Saves, path: Path, progress: Progress) -> list[str]:
        from game.clinic.export import export_csv

        export_csv(saves, path, self._scopes[0], progress, damage := Damage())
        return damage.notes(saves)

    def _save(self, kind: str, suffix: str, write: _Write) -> None:
        self._choose(kind, suffix, partial(self._write_file, write), private=True)

    def _choose(
        self, kind: str, suffix: str, chosen: Callable[[Path], None], private: bool = False
    ) -> None:
        title, name = _("Choose where to save"), f"neurorocket-{kind}-{date.today()}"
        self.stage.push(SaveScene(self.console, title, name, suffix, chosen, private=private))

    def _left_unfinished(self) -> None:
        """Says that a cancelled job has kept its work so far, on a page that shows that work."""
        text = _("Cancelled. What was copied so far is kept. Run it again to finish.")
        self.console.show(page := DataScene(self.console))
        page.say(text, failed=True)

    def _write_file(
        self, write: _Write, path: Path, cancelled: Callable[[], None] | None = None
    ) -> None:
        def done(notes: list[str]) -> None:
            self._usual, self.warning = usual_folder(self.saves), backup_reminder(self.saves)
            show_saved(self.console, _("Please check") if notes else _("Done"), path, notes=notes)

        job = JobScene(
            self.console,
            _("Saving…"),
            lambda s, progress: write(s, path, progress),
            done,
            cancelled=cancelled,
        )
        self.stage.push(job)

    def _choose_place(self) -> None:
        def ask(path: Path) -> None:
            def write(passphrase: str) -> None:
                self._write_file(partial(backup, passphrase=passphrase), path)

            self.stage.push(PassphraseScene(self.console, write, new=True))

        if self._encrypt.on:
            self._choose("backup", ".age", ask)
        else:
            self._save("backup", ".zip", backup)

    def _back_up_to_folder(self) -> None:
        if not (usual := self._usual):
            self._choose_folder()
            return
        there = backup_folder_of(usual)
        text = _("What is new will be added to {path}.")
        answers: dict[str, Callable[[], None]] = {_("Back up"): partial(self._add_to, usual)}
        if not there:
            text = _("The backup in {path} cannot be found. Connect its disk, and try again.")
            answers = {}
        answers[_("Another folder")] = self._choose_folder
        dialog = DialogScene(
            self.console, _("Back up to a folder"), text.format(path=usual), answers
        )
        dialog.form.focus = dialog.form.widgets[0]
        self.stage.push(dialog)

    def _choose_folder(self) -> None:
        title = _("Choose where to keep the backups")
        self.stage.push(FolderScene(self.console, title, self._add_to))

    def _add_to(self, place: Path) -> None:
        """Adds to the backup folder at `place`, or makes one there."""
        folder = backup_folder_of(place) or place / _FOLDER

        def write(passphrase: str | None) -> None:
            def work(saves: Saves, path: Path, progress: Progress) -> list[str]:
                return backup_to_folder(saves, path, progress, passphrase).notes

            self._write_file(work, folder, self._left_unfinished)

        if backup_folder_of(folder):
            write(None)
        else:
            self.stage.push(PassphraseScene(self.console, write, new=True))

    def _pick(self, then: Callable[[Path], None]) -> None:
        self.stage.push(OpenScene(self.console, _("Choose a backup"), BACKUPS, then))

    def _verify(self, path: Path) -> None:
        def done(found: Verification) -> None:
            sound = _("All of it can be read. Sessions: {count}.").format(count=found.sessions)
            title = _("The backup is sound") if found.ok else _("The backup is damaged")
            self.stage.push(DialogScene(self.console, title, " ".join(found.notes) or sound))

        def go(passphrase: str | None) -> None:
            def work(saves: Saves, progress: Progress) -> Verification:
                return verify(path, passphrase, progress)

            self.stage.push(JobScene(self.console, _("Checking…"), work, done))

        with_passphrase(self.console, path, go, _("Check"))

    def _restore(self, path: Path) -> None:
        def go(passphrase: str | None) -> None:
            self._bring_in(partial(restore, passphrase=passphrase), path)

        with_passphrase(self.console, path, go)

    def _choose_station(self) -> None:
        title = _("Choose the other station's saves folder")
        self.stage.push(FolderScene(self.console, title, self._preview))

    def _preview(self, path: Path) -> None:
        """Merges at once if there is nothing to ask."""

        def work(saves: Saves, progress: Progress) -> list[Match] | MergeResult:
            return preview(saves, path) or merge(saves, path, progress)

        def answered(answers: Answers) -> None:
            self._bring_in(partial(merge, answers=answers), path)

        def done(result: list[Match] | MergeResult) -> None:
            if isinstance(result, MergeResult):
                self._brought_in(result)
            else:
                self.stage.push(MatchesScene(self.console, result, answered))

        self.stage.push(
            JobScene(
                self.console,
                _("Bringing the saves in…"),
                work,
                done,
                cancelled=self._left_unfinished,
            )
        )

    def _bring_in(self, read: Callable[[Saves, Path, Progress], MergeResult], path: Path) -> None:
        job = JobScene(
            self.console,
            _("Bringing the saves in…"),
            lambda saves, progress: read(saves, path, progress),
            self._brought_in,
            cancelled=self._left_unfinished,
        )
        self.stage.push(job)

    def _brought_in(self, result: MergeResult) -> None:
        self.console.open_section(self.section)  # there may be new studies
        text = _("Children added: {players}. Sessions added or updated: {sessions}.")
        text = " ".join(
            [text.format(players=result.players, sessions=result.sessions), *result.notes]
        )
        answers: dict[str, Callable[[], None]] = {_("Settle conflicts"): self._open_conflicts}
        answers = answers if list_conflicts(self.saves) else {}
        self.stage.push(DialogScene(self.console, _("Done"), text, answers, _("Close")))
