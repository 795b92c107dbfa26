"""The roster: finding, adding and importing children."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.language import _
from game.clinic.backups.backup import backup_reminder
from game.clinic.children import players
from game.clinic.children.looks import AVATARS
from game.clinic.children.players import Player
from game.clinic.children.settings import Avatar, PlayerSettings
from game.clinic.conflicts import conflict_reminder
from game.clinic.roster.dates import AmbiguousDate, DateOrder
from game.clinic.roster.names import RosterImport, import_roster
from game.clinic.roster.scores import ScoresImport, import_scores
from game.clinic.storage.saves import Saves
from game.clinic.storage.synced import saves_warning
from game.clinic.trial.endings import CONTROL_MODES
from game.clinic.trial.studies import study_of
from game.scenes.console.chooser import OpenScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.job import JobScene, Progress
from game.scenes.console.page import Page
from game.scenes.console.pick_child import child_columns, found
from game.scenes.console.screen import ROW
from game.scenes.console.words import modes
from game.scenes.journey.grid import PictureGrid
from game.ui.form import read_date
from game.ui.table import Column, Table
from game.ui.text import plain

_ROSTERS = (".xlsx", ".csv", ".tsv", ".txt")
_Imported = RosterImport | ScoresImport
_Read = Callable[[Saves, Path, DateOrder | None], _Imported]


class AddChildScene(Page):
    name, section = "console-add-child", "children"

    def __init__(self, console: Console) -> None:
        super().__init__(console, _("Add a child"))
        x, right = self.left, self.right - 330
        self.label(_("Full name"), x, 124)
        rect = FRect(x, 144, 590, ROW)
        self._name = self.form.focus = self.field(rect, _("Name"), limit=100, submit=self._add)
        self.label(_("Birth date"), right, 124)
        self._birth = self.date_fields(right, 144, None, self._add)
        self.label(_("Nickname"), x, 222)
        rect = FRect(x, 242, 590, ROW)
        self._nickname = self.field(
            rect, _("Nickname"), limit=players.LONGEST_NICKNAME, submit=self._add
        )
        about = _("Other children see only this and the picture. If empty, it is the first name.")
        self.note(about, x + 2, 310, 590, lines=2)
        self.label(_("Participant code"), right, 222)
        rect = FRect(right, 242, 330, ROW)
        self._code = self.field(rect, _("Code"), limit=players.LONGEST_CODE, submit=self._add)
        self.note(_("Optional. It goes into exports."), right + 2, 310, lines=2)
        self.label(label := _("Picture"), x, 360)
        self._avatars: PictureGrid[Avatar] = self.form.add(
            PictureGrid(
                FRect(x, 382, 590, 196), label, (6, 2), lambda a: (f"avatar-{a}", ""), lambda: None
            )
        )
        taken = [look.avatar for look in self.stage.station.looks().values()]
        self._avatars.show(AVATARS, AVATARS.index(min(AVATARS, key=taken.count)))
        self.footer(_("Add the child"), self._add, "check", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    @property
    def unsaved(self) -> bool:
        return bool(self._name.text)

    def _add(self) -> None:
        with self.saves.transaction():
            player = players.add_player(self.saves, self._name.text, read_date(self._birth))
            settings = PlayerSettings(avatar=self._avatars.selected)
            typed = replace(player, nickname=self._nickname.text, code=self._code.text)
            player = players.update_player(self.saves, replace(typed, settings=settings))
        self.console.open_child(player)


class ChildrenScene(Page):
    name, section, icon = "console-children", "children", "person"

    @staticmethod
    def heading() -> str:
        return _("Children")

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        saves = self.saves
        self._players = sorted(players.list_players(saves), key=lambda player: plain(player.name))
        self._archived = False
        self._studies = {
            p.id: study.name for p in self._players if (study := study_of(saves, p.id))
        }
        self._search = self.form.focus = self.field(
            FRect(self.left, 100, 600, ROW),
            _("Search by name"),
            change=self._filter,
            submit=self._open,
        )
        columns = [*child_columns(), Column(_("Study or control mode"), 3.6, self._feedback)]
        rect = FRect(self.left, 188, self.width, 396)
        self.table = self.form.add(Table(rect, "", columns, self._open, opens=True))
        self.pills(
            FRect(self.right - 330, 100, 330, ROW),
            {False: _("Active"), True: _("Archived")},
            lambda archived: archived == self._archived,
            self._show_archived,
        )
        self.footer(_("Add a child"), self._add, "plus", primary=True)
        self.footer(_("Import a CSV file"), self._choose_file, "file")
        self.footer(_("Import scores"), self._choose_scores, "list")
        self.note(lambda: self._count, self.left, 656, 250)
        self._filter()
        self.warning = f"{conflict_reminder(saves)} {backup_reminder(saves)}".strip()
        self.warning = self.warning or saves_warning(saves.folder)

    def _feedback(self, player: Player) -> str:
        mode = player.settings.mode
        return self._studies.get(player.id) or (modes()[mode][0] if mode in CONTROL_MODES else "")

    def drop(self, path: Path) -> None:
        text = _("The children listed in {file} will be added to the roster.")
        title, answer = _("Import this file?"), partial(self._import, import_roster, path)
        self.stage.push(
            DialogScene(self.console, title, text.format(file=path.name), {_("Import"): answer})
        )

    def _show_archived(self, archived: bool) -> None:
        self._archived = archived
        self._filter()

    def _filter(self) -> None:
        group = [player for player in self._players if player.archived == self._archived]
        shown = [player for player in group if found(player, self._search.text)]
        self.table.show(shown)
        self.table.label = _("Nobody has that name") if group else _("Nobody here yet")
        self._count = _("Showing {found} of {all}").format(found=len(shown), all=len(group))

    def _open(self) -> None:
        if player := self.table.selected:
            self.console.open_child(player)

    def _add(self) -> None:
        self.console.show(AddChildScene(self.console))

    def _choose_file(self) -> None:
        title, go = _("Import names and birth dates"), partial(self._import, import_roster)
        self.stage.push(OpenScene(self.console, title, _ROSTERS, go))

    def _choose_scores(self) -> None:
        title = _("Import scores: Name or Code, Date, Scale, Score")
        self.stage.push(
            OpenScene(self.console, title, _ROSTERS, partial(self._import, import_scores))
        )

    def _import(self, read: _Read, path: Path, order: DateOrder | None = None) -> None:
        def work(saves: Saves, progress: Progress) -> _Imported | AmbiguousDate:
            try:
                return read(saves, path, order)
            except AmbiguousDate as doubt:
                return doubt

        done = partial(self._done, partial(self._import, read, path))
        self.stage.push(JobScene(self.console, _("Importing…"), work, done))

    def _done(self, again: Callable[[DateOrder], None], result: _Imported | AmbiguousDate) -> None:
        if isinstance(result, AmbiguousDate):
            dialog = DialogScene(
                self.console,
                _("Which comes first in this file's dates?"),
                re.sub(r"[^.]*--date-order[^.]*\.", "", str(result)),  # less the terminal's remedy
                {_("Month first"): partial(again, "mdy"), _("Day first"): partial(again, "dmy")},
            )
            self.stage.push(dialog)
            return
        if isinstance(result, ScoresImport):
            news = _("Scores added: {added}. Saved already: {existing}.").format(**vars(result))
        else:
            news = _("Added: {added}. Already registered: {existing}.")
            news = news.format(added=len(result.added), existing=len(result.existing))
        self.console.open_section(self.section, news)
        if result.notes:
            self.stage.push(DialogScene(self.console, _("Please check"), " ".join(result.notes)))
