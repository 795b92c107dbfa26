"""Choosing who flies. A child who cannot read finds their picture."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from pygame import FRect

from bci.errors import InputError
from bci.language import spoken
from game.scenes.journey.grid import PictureGrid
from game.scenes.journey.pictures import draw_look, home_button
from game.scenes.journey.star_map import StarMapScene
from game.scenes.notice import NoticeScene
from game.scenes.register import RegisterScene
from game.scenes.stage import Scene, Stage
from game.ui import parts
from game.ui.canvas import Canvas
from game.ui.text import _, plain
from game.ui.text_field import TextField
from game.ui.theme import Point
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.clinic.children.players import Player

_CREW = FRect(128, 142, 1024, 420)


def open_roster(stage: Stage, then: Callable[[Player], None] | None = None) -> None:
    """Behind the PIN, if the clinic wants the therapist to pick."""
    if stage.station.therapist_picks:
        from game.scenes.console.lock import behind_pin  # the menu must open fast

        behind_pin(stage, lambda: stage.push(RosterScene(stage, then)))
    else:
        stage.push(RosterScene(stage, then))


class RosterScene(Scene):
    """Every child and parent sees it, so it shows no name but a nickname."""

    name = "roster"

    def __init__(self, stage: Stage, then: Callable[[Player], None] | None = None) -> None:
        super().__init__(stage)
        self._then = then or (lambda player: stage.push(StarMapScene(stage, player)))
        self._looks = stage.station.looks()
        add = self.form.add
        self._players = sorted(stage.station.players(), key=self._order)
        rect = FRect(848, 34, 320, 54)
        self._search = add(
            TextField(rect, _("Search by name"), change=self._filter, submit=self._start)
        )
        self.list: PictureGrid[Player] = add(
            PictureGrid(_CREW, _("Nobody here yet"), (5, 2), self._look, self._start, self._draw)
        )
        rect = FRect(848, 616, 320, 76)
        self._go = add(Button(rect, spoken("Start"), self._start, icon="play", primary=True))
        rect = FRect(112, 622, 320, 68)
        new = add(Button(rect, spoken("New astronaut"), self._register, icon="plus"))
        add(home_button(stage.pop))
        self._arrows = [
            add(Button(FRect(x, 320, 64, 64), label, turn, icon=icon, icon_only=True))
            for x, label, turn, icon in (
                (28, spoken("Previous page"), partial(self.list.scroll, 1), "back"),
                (1188, spoken("Next page"), partial(self.list.scroll, -1), "next"),
            )
        ]
        self._filter()
        self.form.focus = self._search if self._players else new

    def update(self, dt: float) -> None:
        super().update(dt)
        self._go.enabled = self._choice is not None

    @property
    def _choice(self) -> Player | None:
        """Nobody is preselected, but with one picture on show there is nobody to mistake it for."""
        return self.list.selected or (self._shown[0] if len(self._shown) == 1 else None)

    def _order(self, player: Player) -> tuple[str, int]:
        name, number = re.split(r"(?: (\d+))?$", self._looks[player.id].nickname, maxsplit=1)[:2]
        return plain(name), int(number or 0)

    def _look(self, player: Player) -> tuple[str, str]:
        return "", self._looks[player.id].nickname

    def _draw(self, canvas: Canvas, player: Player, at: Point, size: float) -> None:
        draw_look(canvas, self._looks[player.id], at, size)

    @property
    def speech(self) -> tuple[str, ...]:
        if self._players:
            return (spoken("Who is flying today? Find your picture."),)
        return (spoken("Welcome! Press the button with the plus to join the crew."),)

    def draw(self, canvas: Canvas) -> None:
        canvas.text(_("Who is flying today?"), (114, 56), 38, bold=True, width=710)
        parts.card(canvas, _CREW.inflate(32, 32))

    def _filter(self) -> None:
        wanted = plain(self._search.text.strip())
        self._shown = [p for p in self._players if wanted in plain(self._looks[p.id].nickname)]
        self.list.show(self._shown, None)
        self._go.enabled = self._choice is not None
        for arrow in self._arrows:
            arrow.enabled = arrow.visible = self.list.paged
        if self._players:
            self.list.label = _("Nobody has that name")

    def _register(self) -> None:
        self.stage.push(RegisterScene(self.stage, self._welcome))

    def _welcome(self, player: Player) -> None:
        self._players.insert(0, player)
        self._looks = self.stage.station.looks()
        self._search.clear()
        self.list.show(self._shown, 0)
        self._go.enabled = True
        self.form.focus = self._go

    def _start(self) -> None:
        if player := self._choice:
            self.list.show(self._shown, None)  # for whoever comes next
            if self.stage.station.therapist_picks:  # going back must ask for the PIN again
                self.stage.scenes.remove(self)
            try:
                self._then(player)
            except InputError as error:
                self.stage.push(NoticeScene(self.stage, str(error)))
