"""A child's saved sessions, and one of them: noting, excluding and moving it."""

from collections.abc import Callable
from functools import partial

from pygame import FRect

from bci.language import _
from game.clinic.children.players import Player, list_players
from game.clinic.measures.figures import Summary
from game.clinic.measures.progress import player_progress, session_title
from game.clinic.recordings.edits import SessionNotes, annotate, exclude, move, needs_reason
from game.clinic.storage.audit import read_log
from game.clinic.trial.blinding import shown_session
from game.games import game_of
from game.scenes.console.child.report import write_report
from game.scenes.console.child.start import DayRows
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.console import Console
from game.scenes.console.dialog import ReasonScene, ask_to_leave
from game.scenes.console.pick_child import PickChildScene
from game.scenes.console.screen import ROW, Screen
from game.scenes.console.words import counts, marks
from game.ui.compact import TextArea
from game.ui.table import Column, Table
from game.ui.text import long_date


class SessionScene(Screen):
    """One session's page. `done` shows the list of sessions again, with a piece of news."""

    name = "console-session"

    def __init__(
        self, console: Console, player: Player, summary: Summary, done: Callable[[str], None]
    ) -> None:
        title = _("{name}, session {number}").format(name=player.name, number=summary.number)
        title = f"{player.name}, {session_title(summary)}" if summary.assesses else title
        super().__init__(console, FRect(140, 24, 1000, 672), title)
        self._player, self._done = player, done
        self._session = session = shown_session(self.saves, summary.id)
        about = (
            f"{long_date(summary.day)} {session.started:%H:%M}",
            session_title(summary),
            f"v{session.version}",
            marks(summary),
        )
        self.note(" · ".join(filter(None, about)), self.left, 106)
        counted = _("Counts towards progress") + f": {counts(summary)}"
        self.note(" · ".join(filter(None, (counted, self._reason()))), self.left, 132)
        notes, x = summary.notes, self.left + 190
        self._day = DayRows(self, 172, notes)
        self.label(_("Adverse event"), self.left, 304, 180)
        rect, label = FRect(x, 284, self.width - 190, ROW), _("Leave empty if there was none")
        self._adverse = self.field(rect, label, notes.adverse_event, limit=1000)
        self.label(_("Notes"), self.left, 360, 180)
        rect = FRect(x, 340, self.width - 190, 240)
        self._text = self.form.focus = self.field(
            rect, _("Notes"), notes.text, TextArea, limit=4000
        )
        self._filled = self._typed
        self.footer(_("Save"), self._save, "check", primary=True)
        label = _("Include again…") if session.excluded else _("Exclude…")
        self.footer(label, partial(self._leave, self._ask_to_exclude), "cross")
        self.footer(_("Move…"), partial(self._leave, self._choose_child), "person")
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")

    def escape(self) -> None:
        self._leave(self.stage.pop)

    @property
    def _typed(self) -> tuple[str, ...]:
        return self._day.medication, self._day.sleep.text, self._adverse.text, self._text.text

    def _leave(self, go: Callable[[], None]) -> None:
        if self._typed == self._filled:
            go()
        else:
            ask_to_leave(self.console, go)

    def _reason(self) -> str:
        entries = (e for e in read_log(self.saves) if e.action == "exclude session")
        reasons = [entry.reason for entry in entries if entry.detail == self._session.id]
        return reasons[-1] if reasons and self._session.excluded else ""

    def _save(self) -> None:
        typed = {"text": self._text.text, "adverse_event": self._adverse.text}
        notes = SessionNotes.model_validate(dict(self._day.notes()) | typed)

        def save(reason: str) -> None:
            annotate(self.saves, self._session, notes, reason)
            self._done(_("Saved."))

        if needs_reason(self._session, notes):
            text = _("This changes what was noted before.")
            self.stage.push(
                ReasonScene(self.console, _("Change the notes?"), text, _("Save"), save)
            )
        else:
            save("")

    def _ask_to_exclude(self) -> None:
        def act(reason: str) -> None:
            exclude(self.saves, self._session, reason, not self._session.excluded)
            self._done(_("Saved."))

        if self._session.excluded:
            words = (
                _("Include this session again?"),
                _("It will count as it did before."),
                _("Include"),
            )
        else:
            text = _("It is kept, but left out of the child's trends and of any study's figures.")
            words = _("Exclude this session?"), text, _("Exclude")
        self.stage.push(ReasonScene(self.console, *words, act))

    def _choose_child(self) -> None:
        others = (player for player in list_players(self.saves) if player.id != self._player.id)
        title = _("Who really flew it?")
        self.stage.push(PickChildScene(self.console, title, others, self._ask_to_move))

    def _ask_to_move(self, player: Player) -> None:
        def act(reason: str) -> None:
            move(self.saves, self._session, player, reason)
            self._done(_("The session is now {name}'s.").format(name=player.name))

        text = _("Both children's sessions are numbered again.")
        if self._session.study_id:
            text += " " + _("It was flown in another child's arm, so the study leaves it out.")
        title = _("Move it to {name}?").format(name=player.name)
        self.stage.push(ReasonScene(self.console, title, text, _("Move"), act))


def _stars(session: Summary) -> str:
    if session.assesses:
        return "–"
    return _("Hidden") if session.stars is None else str(session.stars)


class SessionsScene(ChildTab):
    name, group = "console-sessions", "sessions"

    @staticmethod
    def heading() -> str:
        return _("Sessions")

    def lay_out(self) -> None:
        columns: list[Column[Summary]] = [
            Column(_("Session"), 1.6, lambda s: str(s.number or "–")),
            Column(_("Date"), 4.5, lambda s: long_date(s.day)),
            Column(_("Game"), 3.1, session_title),
            Column(_("Stars"), 1.7, _stars),
            Column(_("Counts towards progress"), 4.6, counts),
            Column(_("Marks"), 3.6, marks),
        ]
        rect = FRect(self.left, 140, self.width, 448)
        self.table = self.form.add(Table(rect, _("No sessions yet"), columns, self._open))
        self.table.show(player_progress(self.saves, self.player).sessions[::-1])
        self.footer(_("Make the report"), partial(write_report, self), "file", primary=True)
        self._trained = self.footer(_("What was trained"), self._show_trained, "target")
        self.footer(_("Review"), self._review, "noisy").enabled = self.table.enabled
        self.footer(_("Open it"), self._open, "file").enabled = self.table.enabled
        self._offer()

    def update(self, dt: float) -> None:
        super().update(dt)
        self._offer()

    def _offer(self) -> None:
        chosen = self.table.selected
        self._trained.enabled = bool(chosen and game_of(chosen.game).trained_screen())

    def _open(self) -> None:
        if chosen := self.table.selected:
            self.stage.push(SessionScene(self.console, self.player, chosen, self.reopen))

    def _review(self) -> None:
        from game.scenes.console.timeline.review import TimelineScene  # the menu must open fast

        if chosen := self.table.selected:
            self.stage.push(TimelineScene(self.console, self.player, chosen.id, self._reviewed))

    def _reviewed(self) -> None:
        """Lists the sessions afresh, since a rejection has changed the chosen one's figures."""
        chosen = self.table.selected
        self.table.show(sessions := player_progress(self.saves, self.player).sessions[::-1])
        for session in sessions:
            if chosen and session.id == chosen.id:
                self.table.select(session)

    def _show_trained(self) -> None:
        if (chosen := self.table.selected) and (make := game_of(chosen.game).trained_screen()):
            if screen := make(self.console, shown_session(self.saves, chosen.id), chosen):
                self.stage.push(screen)
            else:
                self.say(_("This kind of training has nothing more to show."))
