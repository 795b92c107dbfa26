"""Registering a new astronaut."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING

from pygame import FRect

from bci.errors import InputError
from bci.language import spoken
from game.clinic.children.settings import Avatar
from game.scenes.journey.grid import PictureGrid
from game.scenes.journey.pictures import AVATARS
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.date_boxes import read_date
from game.ui.text import _, long_date
from game.ui.text_field import TextField, screen_keyboard
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.clinic.children.players import Player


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
