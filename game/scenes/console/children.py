"""The roster: finding, adding and importing children."""

import re
from functools import partial
from pathlib import Path
from typing import Literal

from pygame import FRect

from bci.language import _
from game.clinic.players import Player, list_players
from game.clinic.roster_file import AmbiguousDate, RosterImport, import_roster
from game.clinic.saves import Saves
from game.clinic.studies import list_studies, members
from game.scenes.console.chooser import OpenScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.job import JobScene, Progress
from game.scenes.console.page import Page
from game.scenes.console.screen import ROW
from game.scenes.register import RegisterScene
from game.ui.table import Column, Table
from game.ui.text import long_date, plain

_ROSTERS = (".xlsx", ".csv", ".tsv", ".txt")


class ChildrenScene(Page):
    name, section, icon = "console-children", "children", "person"

    @staticmethod
    def heading() -> str:
        return _("Children")

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        saves = self.saves
        self._players = sorted(list_players(saves), key=lambda player: plain(player.name))
        self._archived = False
        studies = {id_: s.name for s in list_studies(saves) for id_ in members(saves, s)}
        self._search = self.form.focus = self.field(
            FRect(self.left, 100, 600, ROW),
            _("Search by name"),
            change=self._filter,
            submit=self._open,
        )
        columns: list[Column[Player]] = [
            Column(_("Name"), 5, lambda p: p.name),
            Column(_("Born"), 3, lambda p: long_date(p.birth_date) if p.birth_date else ""),
            Column(_("Study"), 3, lambda p: studies.get(p.id, "")),
        ]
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
        self.note(lambda: self._count, self.left, 656, 300)
        self._filter()

    def drop(self, path: Path) -> None:
        text = _("The children listed in {file} will be added to the roster.")
        title, answer = _("Import this file?"), partial(self._import, path)
        self.stage.push(
            DialogScene(self.console, title, text.format(file=path.name), {_("Import"): answer})
        )

    def _show_archived(self, archived: bool) -> None:
        self._archived = archived
        self._filter()

    def _filter(self) -> None:
        wanted = plain(self._search.text.strip())
        group = [player for player in self._players if player.archived == self._archived]
        found = [player for player in group if wanted in plain(player.name)]
        self.table.show(found)
        self.table.label = _("Nobody has that name") if group else _("Nobody here yet")
        self._count = _("Showing {found} of {all}").format(found=len(found), all=len(group))

    def _open(self) -> None:
        if player := self.table.selected:
            self.console.open_child(player)

    def _add(self) -> None:
        self.stage.push(RegisterScene(self.stage, self.console.open_child))

    def _choose_file(self) -> None:
        title = _("Import names and birth dates")
        self.stage.push(OpenScene(self.console, title, _ROSTERS, self._import))

    def _import(self, path: Path, order: Literal["dmy", "mdy"] | None = None) -> None:
        def work(saves: Saves, progress: Progress) -> RosterImport | AmbiguousDate:
            try:
                return import_roster(saves, path, order)
            except AmbiguousDate as doubt:
                return doubt

        self.stage.push(JobScene(self.console, _("Importing…"), work, partial(self._done, path)))

    def _done(self, path: Path, result: RosterImport | AmbiguousDate) -> None:
        if isinstance(result, AmbiguousDate):
            dialog = DialogScene(
                self.console,
                _("Which comes first in this file's dates?"),
                re.sub(r"[^.]*--date-order[^.]*\.", "", str(result)),  # less the terminal's remedy
                {
                    _("Month first"): partial(self._import, path, "mdy"),
                    _("Day first"): partial(self._import, path, "dmy"),
                },
            )
            self.stage.push(dialog)
            return
        news = _("Added: {added}. Already registered: {existing}.")
        news = news.format(added=len(result.added), existing=len(result.existing))
        self.console.open_section(self.section, news)
        if result.notes:
            self.stage.push(DialogScene(self.console, _("Please check"), " ".join(result.notes)))
