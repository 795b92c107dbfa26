"""A child's sessions, newest first."""

from pygame import FRect

from bci.language import _
from game.clinic.measures.figures import Summary
from game.clinic.measures.progress import player_progress, session_title
from game.clinic.trial.blinding import shown_session
from game.games import game_of
from game.scenes.console.child.progress import report_button
from game.scenes.console.child.session import SessionScene
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.words import counts, marks
from game.ui.table import Column, Table
from game.ui.text import long_date


class SessionsScene(ChildTab):
    name = "console-sessions"

    @staticmethod
    def heading() -> str:
        return _("Sessions")

    def lay_out(self) -> None:
        columns: list[Column[Summary]] = [
            Column(_("Session"), 1.6, lambda s: str(s.number)),
            Column(_("Date"), 4.4, lambda s: long_date(s.day)),
            Column(_("Game"), 2.6, session_title),
            Column(_("Stars"), 1.7, lambda s: _("Hidden") if s.stars is None else str(s.stars)),
            Column(_("Counts towards progress"), 4.6, counts),
            Column(_("Marks"), 4, marks),
        ]
        rect = FRect(self.left, 192, self.width, 396)
        self.table = self.form.add(Table(rect, _("No sessions yet"), columns, self._open))
        self.table.show(player_progress(self.saves, self.player).sessions[::-1])
        report_button(self)
        self._trained = self.footer(_("What was trained"), self._show_trained, "target")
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

    def _show_trained(self) -> None:
        if (chosen := self.table.selected) and (make := game_of(chosen.game).trained_screen()):
            if screen := make(self.console, shown_session(self.saves, chosen.id), chosen):
                self.stage.push(screen)
            else:
                self.say(_("This kind of training has nothing more to show."))
