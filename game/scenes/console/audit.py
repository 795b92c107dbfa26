"""The audit log, newest first."""

from pygame import FRect

from bci.language import _, short_date
from game.clinic.children.players import SAME_CHILD, list_players
from game.clinic.storage.audit import Entry, read_log
from game.clinic.trial.studies import list_studies
from game.scenes.console.audit_words import action_words, detail_words
from game.scenes.console.console import Console
from game.scenes.console.page import Page
from game.scenes.console.screen import ROW
from game.ui.table import Column, Table
from game.ui.text import plain


class AuditScene(Page):
    name, section, icon = "console-audit", "audit", "list"

    @staticmethod
    def heading() -> str:
        return _("Audit log")

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self._names = {player.id: player.name for player in list_players(self.saves, demo=True)}
        self._names |= {study.id: study.name for study in list_studies(self.saves)}
        self._entries = read_log(self.saves)[::-1]
        for entry in self._entries:  # a record that was joined to another has not been erased
            if entry.action == SAME_CHILD and entry.player_id in self._names:
                self._names.setdefault(entry.detail, self._names[entry.player_id])
        rect = FRect(self.left, 100, 600, ROW)
        self._search = self.field(rect, _("Search the log"), change=self._filter)
        columns: list[Column[Entry]] = [
            Column(_("When"), 3.6, lambda entry: f"{short_date(entry.time)} {entry.time:%H:%M}"),
            Column(_("Who"), 2.6, lambda entry: entry.who),
            Column(_("What"), 4.4, action_words),
            Column(_("Child or study"), 4.4, self._about),
            Column(_("Detail"), 4.4, lambda entry: entry.reason or detail_words(entry)),
        ]
        rect = FRect(self.left, 188, self.width, 396)
        self.table = self.form.add(Table(rect, _("Nothing found"), columns))
        self.note(self._detail, self.left, 640, lines=4)
        self._filter()

    def _about(self, entry: Entry) -> str:
        ids = filter(None, (entry.player_id, entry.study_id))
        return " · ".join(self._names.get(one, _("Erased ({id})").format(id=one)) for one in ids)

    def _detail(self) -> str:
        entry = self.table.selected
        return " · ".join(filter(None, (detail_words(entry), entry.reason))) if entry else ""

    def _filter(self) -> None:
        def words(entry: Entry) -> str:
            return plain(
                f"{short_date(entry.time)} {action_words(entry)} {self._about(entry)} "
                f"{detail_words(entry)} {entry.who} {entry.reason}"
            )

        wanted = plain(self._search.text.strip())
        self.table.show([entry for entry in self._entries if not wanted or wanted in words(entry)])
