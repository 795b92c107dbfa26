"""Exports, backups, and saves from elsewhere."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.language import _
from game.clinic.backup import backup, backup_reminder, last_backup, restore
from game.clinic.merge import MergeResult, merge, preview
from game.clinic.merge.matches import Answers, Match
from game.clinic.saves import Saves
from game.clinic.studies import Study, list_studies
from game.scenes.console.chooser import FolderScene, OpenScene, SaveScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.job import JobScene, Progress, show_saved
from game.scenes.console.matches import MatchesScene
from game.scenes.console.page import Page
from game.scenes.console.passphrase import BACKUPS, PassphraseScene, with_passphrase
from game.scenes.console.switch import add_switch
from game.ui.compact import SmallToggle
from game.ui.text import long_date

_STEP = 59
_Write = Callable[[Saves, Path, Progress], object]


class DataScene(Page):
    name, section, icon = "console-data", "data", "folder"

    @staticmethod
    def heading() -> str:
        return _("Data")

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self._scopes: list[Study | None] = [None, *list_studies(self.saves)]
        self._y = 92.0
        last = last_backup(self.saves)
        note = _("Everything, names included, in one file. Keep it on another disk.")
        note += " " + (_("Last made on {day}.").format(day=long_date(last)) if last else "")
        self._row(_("Back up"), "lock", note, self._choose_place)
        rect, label = FRect(self.left, self._y, 360, 50), _("Encrypt the backup")
        self._encrypt = self.form.add(SmallToggle(rect, label, True, lambda on: None))
        self.note(
            _("With a passphrase. Without one, anybody can read it."),
            self.left + 384,
            self._y + 23,
            lines=2,
        )
        self._y += _STEP
        self.warning = backup_reminder(self.saves)
        note = _("Adds what a backup holds. Nothing here is deleted.")
        self._row(_("Restore a backup"), "retry", note, self._choose_backup)
        note = _("Adds the children and sessions in its saves folder. Safe to repeat.")
        self._row(_("Merge another station"), "plus", note, self._choose_station)
        self._y += 12
        note = _("Press to choose whose sessions the two exports below hold.")
        self._row("", "person", note, self._next_scope)
        self._scope_button = self.form.widgets[-1]
        self._scope_button.enabled = len(self._scopes) > 1
        self._name_scope()
        note = _("The EEG and its events, as a folder for analysis software. No names.")
        self._row(_("Export BIDS"), "folder", note, partial(self._save, "bids", "", self._bids))
        note = _("Tables for a spreadsheet or a statistics program. No names.")
        self._row(_("Export CSV"), "file", note, partial(self._save, "export", ".csv", self._csv))
        add_switch(self, FRect(self.left, self._y + 12, 360, 52), _("Marker stream"), "markers")
        note = _("Sends each session's events over LSL, for LabRecorder.")
        self.note(note, self.left + 384, self._y + 38, lines=2)

    def drop(self, path: Path) -> None:
        text = _("The children and sessions in {name} will be added to this station.")
        go = partial(self._preview if path.is_dir() else self._restore, path)
        title, text = _("Bring these saves in?"), text.format(name=path.name)
        self.stage.push(DialogScene(self.console, title, text, {_("Bring them in"): go}))

    def _row(self, label: str, icon: str, note: str, action: Callable[[], None]) -> None:
        self.button(FRect(self.left, self._y, 360, 50), label, action, icon)
        self.note(note, self.left + 384, self._y + 23, lines=2)
        self._y += _STEP

    def _next_scope(self) -> None:
        self._scopes.append(self._scopes.pop(0))
        self._name_scope()

    def _name_scope(self) -> None:
        study = self._scopes[0]
        only = _("For {study} only").format(study=study.name) if study else ""
        self._scope_button.label = only or _("For all children")

    def _bids(self, saves: Saves, path: Path, progress: Progress) -> None:
        from game.clinic.export import export_bids  # slow to import

        export_bids(saves, path, self._scopes[0], progress)

    def _csv(self, saves: Saves, path: Path, progress: Progress) -> None:
        from game.clinic.export import export_csv

        export_csv(saves, path, self._scopes[0], progress)

    def _save(self, kind: str, suffix: str, write: _Write) -> None:
        self._choose(kind, suffix, partial(self._write_file, write))

    def _choose(self, kind: str, suffix: str, chosen: Callable[[Path], None]) -> None:
        name = f"neurorocket-{kind}-{date.today()}"
        self.stage.push(SaveScene(self.console, _("Choose where to save"), name, suffix, chosen))

    def _write_file(self, write: _Write, path: Path) -> None:
        def done(result: object) -> None:
            self.warning = backup_reminder(self.saves)
            show_saved(self.console, _("Done"), path)

        job = JobScene(
            self.console, _("Saving…"), lambda s, progress: write(s, path, progress), done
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

    def _choose_backup(self) -> None:
        self.stage.push(OpenScene(self.console, _("Choose a backup"), BACKUPS, self._restore))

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

        self.stage.push(JobScene(self.console, _("Bringing the saves in…"), work, done))

    def _bring_in(self, read: Callable[[Saves, Path, Progress], MergeResult], path: Path) -> None:
        job = JobScene(
            self.console,
            _("Bringing the saves in…"),
            lambda saves, progress: read(saves, path, progress),
            self._brought_in,
        )
        self.stage.push(job)

    def _brought_in(self, result: MergeResult) -> None:
        self.console.open_section(self.section)  # there may be new studies
        text = _("Children added: {players}. Sessions added: {sessions}.")
        text = " ".join(
            [text.format(players=result.players, sessions=result.sessions), *result.notes]
        )
        self.stage.push(DialogScene(self.console, _("Done"), text))
