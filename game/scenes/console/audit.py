"""The audit log, newest first. It is saved in English, and translated as it is shown."""

from pygame import FRect

from bci.language import _, short_date
from game.clinic.children.links import SAME_CHILD
from game.clinic.children.players import list_players
from game.clinic.children.words import in_words, setting_words
from game.clinic.conflicts.fields import field_words
from game.clinic.storage.audit import Entry, read_log
from game.clinic.trial.studies import list_studies
from game.scenes.console.console import Console
from game.scenes.console.page import Page
from game.scenes.console.questionnaires.words import audit_actions, audit_details
from game.scenes.console.screen import ROW
from game.scenes.console.words import modes
from game.ui.table import Column, Table
from game.ui.text import plain


def action_words(entry: Entry) -> str:
    actions = {
        "add assessment": _("add assessment"),
        "add player": _("add player"),
        "add therapist": _("add therapist"),
        "admit scores": _("admit scores"),
        "annotate session": _("annotate session"),
        "backup": _("backup"),
        "change player": _("change player"),
        "change setting": _("change setting"),
        "close study": _("close study"),
        "create study": _("create study"),
        "enrol": _("enrol"),
        "erase player": _("erase player"),
        "exclude session": _("exclude session"),
        "export": _("export"),
        "guess arm": _("guess arm"),
        "include session": _("include session"),
        "link player": _("link player"),
        "issue home plan": _("issue home plan"),
        "load home plan": _("load home plan"),
        "read report from home": _("read report from home"),
        "sessions from home": _("sessions from home"),
        "unwell at home": _("unwell at home"),
        "merge": _("merge"),
        "move session": _("move session"),
        "record screening": _("record screening"),
        "reject stretch": _("reject stretch"),
        "remove assessment": _("remove assessment"),
        "remove therapist": _("remove therapist"),
        "repair": _("repair"),
        "report": _("report"),
        "reset PIN": _("reset PIN"),
        "restore": _("restore"),
        "send commands": _("send commands"),
        "set PIN": _("set PIN"),
        "settle conflict": _("settle conflict"),
        "take back rejection": _("take back rejection"),
        "turn shared PIN off": _("turn shared PIN off"),
        "unblind child": _("unblind child"),
        "unblind": _("unblind"),
        "unblinding refused": _("unblinding refused"),
        "withdraw screening": _("withdraw screening"),
        "withdraw": _("withdraw"),
        "wrong PIN": _("wrong PIN"),
    }
    return (actions | audit_actions()).get(entry.action, entry.action)


def detail_words(entry: Entry) -> str:
    """Words an entry's detail. Ids and figures stay as they are."""
    words = setting_words() | {
        "adverse_event": _("adverse event"),
        "archived": _("archived"),
        "birth_date": _("birth date"),
        "blinded": _("blinded"),
        "clinic": _("clinic's name"),
        "clean": _("clean signal, %"),
        "code": _("code"),
        "daily": _("most in a day"),
        "until": _("last day"),
        "encrypted": _("encrypted"),
        "file": _("file"),
        "folder": _("folder"),
        "full": _("full"),
        "handout": _("handout"),
        "markers": _("markers"),
        "medication": _("medication"),
        "name": _("name"),
        "nickname": _("nickname"),
        "notes": _("notes"),
        "open": _("open"),
        "players added": _("players added"),
        "protocols": _("protocols"),
        "search_network": _("network search"),
        "sessions added or updated": _("sessions added or updated"),
        "sessions": _("sessions"),
        "sleep_hours": _("sleep"),
        "speed_stream": _("speed stream"),
        "study": _("study"),
        "text": _("notes"),
        "therapist_picks": _("the therapist picks"),
    }
    if entry.action == "settle conflict":
        session, __, field = entry.detail.rpartition(": ")
        own = {"score": _("Score"), "randomised twice": _("Randomised twice")}
        return ": ".join(filter(None, (session, own.get(field) or field_words(field))))
    words |= audit_details()
    words |= {str(mode): name.lower() for mode, (name, __) in modes().items()}
    return in_words(entry.detail, words)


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
