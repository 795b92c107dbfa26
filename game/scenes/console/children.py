"""The caseload: where each child stands, and finding, adding and importing children."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.language import _, short_date
from game.clinic.backups.backup import backup_reminder
from game.clinic.children import players
from game.clinic.children.looks import AVATARS
from game.clinic.children.players import Player
from game.clinic.children.settings import Avatar, PlayerSettings
from game.clinic.conflicts import conflict_reminder
from game.clinic.measures.caseload import standings
from game.clinic.measures.control import brief_verdict
from game.clinic.roster.dates import AmbiguousDate, DateOrder
from game.clinic.roster.names import RosterImport, import_roster
from game.clinic.roster.scores import ScoresImport, import_scores
from game.clinic.storage.saves import Saves
from game.clinic.storage.synced import saves_warning
from game.clinic.trial.endings import CONTROL_MODES
from game.clinic.trial.studies import study_of
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.chooser import OpenScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.from_home import is_from_home, merge_from_home
from game.scenes.console.job import JobScene, Progress
from game.scenes.console.page import Page
from game.scenes.console.pick_child import found
from game.scenes.console.screen import ROW
from game.scenes.console.words import modes
from game.scenes.journey.grid import PictureGrid
from game.training.planning import coming
from game.ui.form import read_date
from game.ui.table import Column, Table
from game.ui.text import long_date, plain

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
        self._shown = "active"
        self._standings = standings(saves, self._players)
        self._cells: dict[str, tuple[str, str]] = {}
        self._search = self.form.focus = self.field(
            FRect(self.left, 100, 500, ROW),
            _("Search by name"),
            change=self._filter,
            submit=self._open,
        )
        columns: list[Column[Player]] = [
            Column(_("Name"), 3.6, lambda player: player.name),
            Column(_("Sessions"), 2, self._flown),
            Column(_("Last visit"), 2.5, self._last_visit),
            Column(_("Protocol"), 3.5, lambda player: self._judged(player)[0]),
            Column(_("Control"), 2.4, lambda player: self._judged(player)[1]),
            Column(_("Due"), 6.2, lambda player: "; ".join(self._standings[player.id].news())),
        ]
        rect = FRect(self.left, 188, self.width, 396)
        self.table = self.form.add(Table(rect, "", columns, self._open, opens=True))
        self.pills(
            FRect(self.right - 430, 100, 430, ROW),
            {"active": _("Active"), "due": _("Due"), "archived": _("Archived")},
            lambda shown: shown == self._shown,
            self._show,
        )
        self.footer(_("Add a child"), self._add, "plus", primary=True)
        self.footer(_("Import a CSV file"), self._choose_file, "file")
        self.footer(_("Import scores"), self._choose_scores, "list")
        self.note(lambda: self._count, self.left, 645, 250)
        self.note(lambda: self._born and _("Born"), self.left, 668, 90)  # it tells namesakes apart
        self.note(lambda: self._born, self.left + 92, 668, 190)
        self._filter()
        self._choose_latest()
        self.warning = f"{conflict_reminder(saves)} {backup_reminder(saves)}".strip()
        self.warning = self.warning or saves_warning(saves.folder)

    def _choose_latest(self) -> None:
        """Chooses the child who has just had the screen, so that Enter opens their record."""
        latest, self.console.latest = self.console.latest, ""
        for player in self._players:
            if player.id == latest and not player.archived:
                self.table.select(player)

    @property
    def _born(self) -> str:
        chosen = self.table.selected
        return long_date(chosen.birth_date) if chosen and chosen.birth_date else ""

    def _flown(self, player: Player) -> str:
        standing = self._standings[player.id]
        return (
            _("{count} (sim.)").format(count=standing.count)
            if standing.simulated
            else standing.count
        )

    def _last_visit(self, player: Player) -> str:
        return short_date(day) if (day := self._standings[player.id].last_visit) else ""

    def _judged(self, player: Player) -> tuple[str, str]:
        """Gives the protocol and the verdict. They are slow, so only rows in view are asked."""
        if player.id not in self._cells:
            study, mode = study_of(self.saves, player.id), player.settings.mode
            protocols = coming(self.saves, player, self._standings[player.id].flown)
            if not study and mode in CONTROL_MODES:
                verdict = modes()[mode][0]
            else:
                verdict = brief_verdict(self.saves, player.id, study)
            self._cells[player.id] = study.name if study else " + ".join(protocols), verdict
        return self._cells[player.id]

    def drop(self, path: Path) -> None:
        if is_from_home(path):
            merge_from_home(self.console, path)
            return
        text = _("The children listed in {file} will be added to the roster.")
        title, answer = _("Import this file?"), partial(self._import, import_roster, path)
        self.stage.push(
            DialogScene(self.console, title, text.format(file=path.name), {_("Import"): answer})
        )

    def _show(self, shown: str) -> None:
        self._shown = shown
        self._filter()

    def _filter(self) -> None:
        group = [
            player for player in self._players if player.archived == (self._shown == "archived")
        ]
        if self._shown == "due":
            group = [player for player in group if self._standings[player.id].due()]
        group.sort(key=lambda player: not self._standings[player.id].adverse)
        shown = [player for player in group if found(player, self._search.text)]
        self.table.show(shown)
        self.table.label = _("Nobody has that name") if group else _("Nobody here yet")
        self._count = _("Showing {found} of {all}").format(found=len(shown), all=len(group))

    def _open(self) -> None:
        if player := self.table.selected:
            self.console.open_child(player)
            page = self.stage.scenes[-1]
            if self._standings[player.id].unread and isinstance(page, ChildTab):
                page.open_home()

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
