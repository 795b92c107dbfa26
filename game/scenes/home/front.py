"""A home station's first screen: each child's plan, and the way back to the clinic."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

import pygame
from pygame import FRect
from pygame.event import Event

from bci.language import _, ngettext, short_date, spoken
from game.clinic.children.players import Player
from game.clinic.home import leaving, outbox
from game.clinic.home.plan import Home, home_of
from game.scenes.headset.picker import PickerScene
from game.scenes.journey.pictures import Tile, draw_look
from game.scenes.journey.star_map import StarMapScene
from game.scenes.settings import SettingsScene
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import SmallButton
from game.ui.form import Form
from game.ui.settings_widgets import LanguageSwitch
from game.ui.widgets import Button

_AT_ONCE = 3  # children on one page
_TOP, _HEIGHT, _WIDTH, _GAP = 138, 412, 364, 16


class HomeScene(Scene):
    """Stands in for the menu. It leads to no console, roster or other game."""

    name = "home"
    speaker_at = (24, 24)

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._page = 0
        self.relabel()

    def relabel(self) -> None:
        """Reads the plans afresh, and lays the screen out."""
        stage, saves = self.stage, self.stage.station.saves
        self._read_on: date | None = date.today()
        self._looks = stage.station.looks()
        found = [(one, home_of(saves, one.id)) for one in stage.station.players()]
        children = [(player, home) for player, home in found if home]
        self._page = self._page if self._page * _AT_ONCE < len(children) else 0
        shown = children[self._page * _AT_ONCE :][:_AT_ONCE]
        self.form = Form()
        self._cards: list[tuple[FRect, tuple[str, str, bool]]] = []
        left = theme.MIDDLE - (len(shown) * (_WIDTH + _GAP) - _GAP) / 2
        for index, (player, home) in enumerate(shown):
            self._add_card(
                FRect(left + index * (_WIDTH + _GAP), _TOP, _WIDTH, _HEIGHT), player, home
            )
        add = self.form.add
        if len(children) > _AT_ONCE:
            rect = FRect(1210, 312, 60, 62)
            add(Button(rect, spoken("Next page"), self._turn, icon="next", icon_only=True))
        self._unsent = outbox.unsent(saves)
        add(Button(FRect(78, 574, 400, 62), _("Send to the clinic"), self._send, icon="up"))
        add(Button(FRect(494, 574, 400, 62), _("Open a new plan"), self._open, icon="file"))
        small = (
            (spoken("Headset"), lambda: stage.push(PickerScene(stage)), "headset"),
            (spoken("Settings"), lambda: stage.push(SettingsScene(stage)), "settings"),
            (spoken("Quit"), stage.quit, "power"),
        )
        for index, (label, action, icon) in enumerate(small):
            rect = FRect(978 + 80 * index, 574, 64, 62)
            self._quit = add(Button(rect, label, action, icon=icon, icon_only=True))
        add(LanguageSwitch(FRect(956, 24, 300, 52), partial(stage.prefer, "language")))

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Hello, pilot! Press your picture to begin."),)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self._read_on != date.today():
            self.relabel()

    def handle(self, event: Event) -> None:
        if event.type == pygame.DROPFILE:
            self._open(Path(event.file))
        else:
            super().handle(event)
        if self.stage.scenes[-1:] != [self]:  # whatever opened may change what is left or unsent
            self._read_on = None

    def draw(self, canvas: Canvas) -> None:
        canvas.art("logo", (theme.MIDDLE, 68), 110)
        for rect, (name, standing, stopped) in self._cards:
            parts.card(canvas, rect)
            x, width = rect.centerx, rect.w - 36
            canvas.text(
                name, (x, rect.top + 228), theme.LARGE, bold=True, align="centre", width=width
            )
            ink = theme.GOLD if stopped else theme.MUTED
            canvas.text(
                standing, (x, rect.top + 294), 17, ink, align="centre", width=width, lines=3
            )
        flights, more = self._unsent
        waiting = ngettext("{n} flight to send", "{n} flights to send", flights).format(n=flights)
        if flights or more:
            words = waiting if flights else _("Your answers are waiting to be sent")
            parts.chip(canvas, words, (78, 668), theme.GOLD, "bell")
        note = _("A training and research tool. It is not a medical device.")
        canvas.text(note, (1202, 668), 15, theme.MUTED, align="right", width=640)

    def escape(self) -> None:
        self.form.focus = self._quit

    def go_on(self) -> None:
        self.stage.quit()

    def _add_card(self, rect: FRect, player: Player, home: Home) -> None:
        look, add = self._looks[player.id], self.form.add
        picture = Tile(
            FRect(rect.centerx - 92, rect.top + 18, 184, 180),
            look.nickname,
            lambda: self.stage.push(StarMapScene(self.stage, player)),
            lambda canvas, at: draw_look(canvas, look, at, 140),
            captioned=False,
            primary=not home.refusal,
        )
        add(picture, focus=not self._cards)
        left = ngettext(
            "{n} session left, until {day}", "{n} sessions left, until {day}", home.left
        )
        standing = home.refusal or left.format(n=home.left, day=short_date(home.plan.terms.until))
        self._cards.append((rect, (look.nickname, standing, bool(home.refusal))))
        row = FRect(rect.left + 18, rect.bottom - 62, rect.w - 36, 44)
        if leaving.may_leave(home):
            row.w -= 54
            corner, remove = FRect(row.right + 10, row.top, 44, 44), partial(self._remove, player)
            add(SmallButton(corner, _("Remove"), remove, icon="erase", icon_only=True))
        add(SmallButton(row, _("Something is wrong"), partial(self._unwell, player), icon="alert"))

    def _turn(self) -> None:
        self._page += 1
        self.relabel()

    # These load the console's parts, so they are imported late: this screen must open fast.

    def _send(self) -> None:
        from game.scenes.home.files import send_back

        send_back(self.stage)

    def _open(self, file: Path | None = None) -> None:
        from game.scenes.home.files import open_plan

        open_plan(self.stage, file)

    def _remove(self, player: Player) -> None:
        from game.scenes.home.files import ask_to_remove

        ask_to_remove(self.stage, player)

    def _unwell(self, player: Player) -> None:
        from game.scenes.home.check_in import UnwellScene

        self.stage.push(UnwellScene(self.stage, player))
