"""A child at home: how their plan is going, what the parent reported, and issuing the next."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.errors import InputError
from bci.language import _, short_date
from game.clinic.children.looks import plain_look
from game.clinic.children.plan import MOST_SESSIONS
from game.clinic.children.players import Player
from game.clinic.home import following, issuing
from game.clinic.home.envelope import PLAN_SUFFIX
from game.clinic.home.following import Report
from game.clinic.home.plan import MOST_DAILY, Terms
from game.clinic.measures.caseload import standing_of
from game.clinic.station.pin import require_long
from game.clinic.storage.saves import Saves
from game.scenes.console.chooser import SaveScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.job import JobScene, Progress, show_saved
from game.scenes.console.screen import ROW, Screen
from game.training.planning import coming
from game.ui.compact import Field
from game.ui.form import read_date, read_whole
from game.ui.table import Column, Table

_WEEKS, _PER_WEEK = 4, 3  # of the plan that is suggested


class AtHomeScene(Screen):
    """Lies over a child's record. `back` shows that afresh."""

    name = "console-home"

    def __init__(self, console: Console, player: Player, back: Callable[[], None]) -> None:
        title = _("{name} at home").format(name=player.name)
        super().__init__(console, FRect(140, 24, 1000, 672), title)
        self._player, self._back = player, back
        self._lay_out()

    def escape(self) -> None:
        self._back()

    def _lay_out(self) -> None:
        self.clear()
        self._standing = standing = standing_of(self.saves, self._player)
        self._reports = following.reports_of(self.saves, self._player.id)
        self.note(self._how_it_goes(), self.left, 112, lines=2)
        columns: list[Column[Report]] = [
            Column(_("Date"), 1.5, lambda report: short_date(report.day)),
            Column(_("The parent reported"), 7, lambda report: report.text),
            Column("", 1.3, lambda report: "" if report.seen else _("Unread")),
        ]
        rect, empty = FRect(self.left, 176, self.width, 144), _("Nothing unwell has been reported")
        self.table = self.form.add(Table(rect, empty, columns, self._read, opens=True))
        self.table.show(self._reports[::-1])
        self.label(_("A new plan, which replaces any earlier one"), self.left, 348)
        flies = _(", then ").join(coming(self.saves, self._player, standing.flown))
        self.note(_("It flies: {protocols}.").format(protocols=flies), self.left, 374)
        plan = standing.plan
        sessions = _WEEKS * (plan.per_week if plan else _PER_WEEK)
        sessions = min(sessions, max(plan.sessions - standing.flown, 1)) if plan else sessions
        self._sessions = self._number(self.left, _("Sessions"), sessions)
        self._daily = self._number(self.left + 200, _("Most in a day"), 1)
        self.label(_("Last day"), x := self.left + 400, 412)
        self._until = self.date_fields(x, 430, date.today() + timedelta(weeks=_WEEKS), self._choose)
        self.label(_("Passphrase"), self.left, 496)
        rect, made = FRect(self.left, 514, 380, ROW), issuing.suggest_passphrase()
        self._passphrase = self.field(rect, _("Passphrase"), made, limit=200, submit=self._choose)
        note = _("Give it to the family apart from the file: on paper, or by telephone.")
        self.note(note, x, 534, lines=2)
        self.form.focus = self.footer(_("Save the plan…"), self._choose, "file", primary=True)
        if unread := not all(report.seen for report in self._reports):
            self.footer(_("Mark as read"), self._mark, "check")
        self.warning = _("Ask the family about the unread report first.") * unread
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")

    def _number(self, x: float, label: str, value: int) -> Field:
        self.label(label, x, 412, 190)
        return self.field(FRect(x, 430, 180, ROW), label, str(value), limit=3, digits=True)

    def _how_it_goes(self) -> str:
        if not (home := self._standing.home):
            return _(
                "No plan is out. Its file holds this child's name, training, goals and journey, "
                "and no notes, EEG or other child."
            )
        said = [
            _("Issued on {day}, until {last}. Flown: {flown} of {planned}.").format(
                day=short_date(home.issued),
                last=short_date(home.until),
                flown=home.flown,
                planned=home.sessions,
            )
        ]
        if home.unworn:
            said.append(_("Simulated or replayed at home") + ".")
        if home.heard:
            said.append(_("Latest file: {day}.").format(day=short_date(home.heard)))
        if home.clean is not None:
            said.append(_("Clean signal in it: {percent}%.").format(percent=home.clean))
        return " ".join(said)

    def _read(self) -> None:
        if report := self.table.selected:
            self.stage.push(DialogScene(self.console, short_date(report.day), report.text))

    def _mark(self) -> None:
        following.mark_seen(self.saves, self._player.id, self._reports)
        self._lay_out()
        self.say(_("Saved."))

    def _choose(self) -> None:
        if (until := read_date(self._until)) is None:
            raise InputError(_("Give the plan's last day."))
        sessions = read_whole(self._sessions, 1, MOST_SESSIONS)
        terms = Terms(sessions=sessions, daily=read_whole(self._daily, 1, MOST_DAILY), until=until)
        issuing.check(self.saves, self._player, terms)
        require_long(self._passphrase.text.strip())
        # Letters and digits only: a name such as ../x or CON must not steer the path.
        words = re.findall(r"\w+", plain_look(self._player).nickname)
        name, title = "-".join(["plan", *words, str(date.today())]), _("Choose where to save")
        self.stage.push(
            SaveScene(self.console, title, name, PLAN_SUFFIX, partial(self._issue, terms))
        )

    def _issue(self, terms: Terms, file: Path) -> None:
        passphrase = self._passphrase.text.strip()

        def work(saves: Saves, progress: Progress) -> None:
            issuing.issue(saves, self._player, terms, file, passphrase)

        def done(__: None) -> None:
            self._lay_out()
            self._passphrase.set(passphrase)
            note = _("Write the passphrase down now, as it is not kept: {passphrase}")
            notes = [note.format(passphrase=f"“{passphrase}”.")]
            show_saved(self.console, _("The plan is ready"), file, notes=notes)

        self.stage.push(JobScene(self.console, _("Saving…"), work, done, can_cancel=False))
