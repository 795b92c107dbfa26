"""Choosing who flies, or registering them. A child who cannot read finds their picture."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date
from functools import partial
from typing import TYPE_CHECKING

from pygame import FRect

from bci.errors import InputError
from bci.language import spoken
from game.clinic.children.looks import AVATARS
from game.clinic.children.settings import Avatar
from game.scenes.journey.grid import PictureGrid
from game.scenes.journey.pictures import draw_look, home_button
from game.scenes.journey.star_map import StarMapScene
from game.scenes.notice import NoticeScene
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.form import read_date
from game.ui.text import _, long_date, plain
from game.ui.text_field import TextField, screen_keyboard
from game.ui.theme import Point
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.clinic.children.players import Player


_CREW = FRect(128, 142, 1024, 420)


class RegisterScene(Scene):
    name = "register"

    def __init__(self, stage: Stage, welcome: Callable[[Player], None]) -> None:
        super().__init__(stage)
        self._welcome = welcome
        self.message = ""
        add = self.form.add
        self._name = add(
            TextField(FRect(380, 176, 440, 56), _("Name"), submit=self._save), focus=True
        )
        boxes = ((844, 92, _("Day"), 2), (946, 120, _("Month"), 2), (1076, 110, _("Year"), 4))
        self._birth = [
            add(
                TextField(
                    FRect(x, 176, width, 56), label, limit=limit, digits=True, submit=self._save
                )
            )
            for x, width, label, limit in boxes
        ]
        label, rect = _("Choose your picture"), FRect(52, 242, 264, 338)
        self._avatars: PictureGrid[Avatar] = add(
            PictureGrid(rect, label, (3, 4), lambda name: (f"avatar-{name}", ""), self._chosen)
        )
        taken = [look.avatar for look in stage.station.looks().values()]
        self._avatars.show(AVATARS, AVATARS.index(min(AVATARS, key=taken.count)))
        for key in screen_keyboard((380, 352), self._field):
            add(key)
        rect = FRect(900, 618, 320, 66)
        self._join = add(
            Button(rect, spoken("Join the crew"), self._save, icon="check", primary=True)
        )
        add(Button(FRect(346, 620, 180, 62), spoken("Back"), stage.pop, icon="back"))

    @property
    def speech(self) -> tuple[str, ...]:
        return (spoken("Choose your picture. A grown-up can help you write your name."),)

    def draw(self, canvas: Canvas) -> None:
        parts.heading(canvas, _("New astronaut"), 62)
        parts.card(canvas, FRect(40, 116, 288, 476))
        canvas.art(f"avatar-{self._avatars.selected}", (184, 116 + parts.bob(self.sway, 3)), 156)
        canvas.text(self._avatars.label, (184, 214), 18, bold=True, align="centre", width=270)
        parts.card(canvas, FRect(346, 116, 874, 476))
        canvas.text(_("What is your name?"), (384, 150), 18, bold=True, width=430)
        canvas.text(_("When were you born? (optional)"), (848, 150), 18, bold=True, width=350)
        today = _("Session {number} · {date}").format(number=1, date=long_date(date.today()))
        canvas.text(today, (384, 260), 18, theme.MUTED)
        if self.message:
            parts.token(canvas, "alert", (398, 308), 14, theme.CORAL)
            canvas.text(self.message, (424, 308), 18, theme.CORAL, width=760, lines=2)

    def _chosen(self) -> None:
        self.form.focus = self._join if self._name.text else self._name

    def _field(self) -> TextField:
        return self.form.focus if isinstance(self.form.focus, TextField) else self._name

    def _save(self) -> None:
        try:
            born, avatar = read_date(self._birth), self._avatars.selected
            player = self.stage.station.register(self._name.text, born, avatar)
        except InputError as error:
            self.message = str(error)
            return
        self.stage.pop()
        self._welcome(player)


def open_roster(stage: Stage, then: Callable[[Player], None] | None = None) -> None:
    """Opens the roster; behind the PIN, if the clinic wants the therapist to pick."""
    if stage.station.therapist_picks:
        from game.scenes.console.lock import behind_pin  # the menu must open fast

        behind_pin(stage, lambda: stage.push(RosterScene(stage, then)))
    else:
        stage.push(RosterScene(stage, then))


class RosterScene(Scene):
    """The choice of a child. Every family sees it, so it shows no name but a nickname."""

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
        """The chosen child. Nobody is preselected, unless only one picture is on show."""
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
