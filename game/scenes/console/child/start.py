"""Starting a session from a child's record, with the day's sleep and medication."""

from collections.abc import Callable
from functools import partial

from pygame import FRect

from bci.errors import InputError
from bci.language import _, decimal
from game.clinic.children.players import Player
from game.clinic.measures.caseload import standing_of
from game.clinic.recordings.edits import SessionNotes
from game.journey.logbook import CHOOSE
from game.scenes.console.console import Console
from game.scenes.console.dialog import CARD
from game.scenes.console.screen import ROW, Screen
from game.training.planning import coming, plan_mission
from game.ui.text import read_number


class DayRows:
    """The rows that ask about medication and sleep, before a session or after it."""

    def __init__(
        self,
        screen: Screen,
        top: float,
        notes: SessionNotes,
        submit: Callable[[], None] | None = None,
    ) -> None:
        self.medication, x = notes.medication, screen.left + 190
        screen.label(_("Medication"), screen.left, top + 20, 180)
        screen.pills(
            FRect(x, top, screen.width - 190, ROW),
            {"": _("Not recorded"), "taken": _("Taken"), "not_taken": _("Not taken")},
            lambda value: value == self.medication,
            partial(setattr, self, "medication"),
        )
        screen.label(_("Sleep"), screen.left, top + 76, 180)
        hours = "" if notes.sleep_hours is None else decimal(notes.sleep_hours)
        rect = FRect(x, top + 56, 150, ROW)
        self.sleep = screen.field(rect, _("Hours"), hours, limit=5, submit=submit)
        screen.note(_("Hours, the night before."), x + 170, top + 76)

    def notes(self) -> SessionNotes:
        """Reads the two answers. Raises InputError if the sleep is not possible."""
        hours = read_number(self.sleep.text)
        if self.sleep.text.strip() and (hours is None or not 0 <= hours <= 24):
            raise InputError(_("Give the sleep in hours, from 0 to 24, as in 8.5."))
        return SessionNotes(medication=self.medication, sleep_hours=hours)


class StartScene(Screen):
    name = "console-start"

    def __init__(self, console: Console, player: Player) -> None:
        super().__init__(console, CARD, _("A session for {name}").format(name=player.name))
        self._player, standing = player, standing_of(self.saves, player)
        today = _(", then ").join(coming(self.saves, player))
        words = _("Flown so far: {count}. Today: {protocols}.")
        self.label(words.format(count=standing.count, protocols=today), self.left, 226, lines=2)
        self._day = DayRows(self, 290, SessionNotes(), self._start)
        self.form.focus = self._day.sleep
        if standing.adverse:
            self.warning = _("An adverse event was noted at the last visit. Ask about it first.")
        elif standing.needs_assessing:
            self.warning = _("An assessment is due. It is under Assess.")
        self.note(_("The console locks, and the child's helmet check begins."), self.left, 430)
        if self.stage.station.preferences.live_view == "off":
            self.note(_("The live view is off. Turn it on under Station."), self.left, 456)
        self.footer(_("Start"), self._start, "play", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    def _start(self) -> None:
        if self._player.archived:
            raise InputError(_("This child is archived. Bring them back first, under Set up."))
        level = self.stage.station.options.level or CHOOSE
        self.console.start(self._player, plan_mission, notes=self._day.notes(), level=level)
