"""Choosing one child from a list."""

from collections.abc import Callable, Iterable

from pygame import FRect

from bci.language import _
from game.clinic.children.players import Player
from game.scenes.console.console import Console
from game.scenes.console.screen import ROW, Screen
from game.ui.table import Column, Table
from game.ui.text import long_date, plain


def found(player: Player, typed: str) -> bool:
    """Says whether `typed` is part of the name, nickname or code, with or without accents."""
    return any(
        plain(typed.strip()) in plain(t) for t in (player.name, player.nickname, player.code)
    )


def child_columns() -> list[Column[Player]]:
    return [
        Column(_("Name"), 5, lambda p: p.name),
        Column(_("Born"), 3.4, lambda p: long_date(p.birth_date) if p.birth_date else ""),
        Column(_("Code"), 2, lambda p: p.code),
    ]


class PickChildScene(Screen):
    name = "console-pick-child"

    def __init__(
        self,
        console: Console,
        title: str,
        players: Iterable[Player],
        chosen: Callable[[Player], None],
        note: str = "",
    ) -> None:
        super().__init__(console, FRect(270, 24, 740, 672), title)
        self._players, self._chosen = sorted(players, key=lambda p: plain(p.name)), chosen
        rect = FRect(self.left, 100, self.width, ROW)
        self._search = self.field(rect, _("Search by name"), change=self._filter, submit=self._pick)
        self.form.focus = self._search
        rect = FRect(self.left, 190, self.width, 396)
        table = Table(rect, _("Nobody to choose"), child_columns(), self._pick, opens=True)
        self.table = self.form.add(table)
        self.note(note, self.left, 656, 500, lines=2)
        self.footer(_("Cancel"), self.escape, "back")
        self._filter()

    def _filter(self) -> None:
        self.table.show([player for player in self._players if found(player, self._search.text)])

    def _pick(self) -> None:
        if player := self.table.selected:
            self._chosen(player)
