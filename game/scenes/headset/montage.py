"""Placing a headset's unlabelled channels and spare inputs on a picture of the head."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import pygame
from pygame import FRect
from pygame.event import Event

from bci.language import _, spoken
from bci.signal.channels import position
from game.scenes.headset.plots import draw_trace
from game.scenes.session import ActivityScene
from game.scenes.stage import Stage, Visit
from game.session.headsets import Headsets
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import Pill, SmallButton
from game.ui.widgets import Button, Widget

_SITES = """Fp1 Fpz Fp2 AF7 AF3 AFz AF4 AF8 F7 F5 F3 F1 Fz F2 F4 F6 F8
FT9 FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8 FT10 T7 C5 C3 C1 Cz C2 C4 C6 T8
TP9 TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8 TP10 P7 P5 P3 P1 Pz P2 P4 P6 P8
PO9 PO7 PO3 POz PO4 PO8 PO10 O1 Oz O2 Iz"""
_ARROWS = {pygame.K_LEFT: (-1, 0), pygame.K_RIGHT: (1, 0), pygame.K_UP: (0, -1)}
_ARROWS[pygame.K_DOWN] = (0, 1)
_REACH, _RADIUS = 262, 19
_PAGE = 16


class _Head(Widget):
    """One stop for Tab; within it, the arrows move from site to site."""

    radius = 26.0

    def __init__(
        self, rect: FRect, montage: dict[str, str], fixed: list[str], place: Callable[[str], None]
    ) -> None:
        super().__init__(rect, _("Head"))
        self._montage, self._fixed, self._place = montage, fixed, place
        self._centre = x, y = rect.centerx, rect.centery + 12
        places = {site: position(site) or (0, 0) for site in _SITES.split()}
        self.spots = {site: (x + _REACH * a, y - _REACH * b) for site, (a, b) in places.items()}
        self._cursor = "Cz"

    def activate(self) -> None:
        if self._cursor not in self._fixed:
            self._place(self._cursor)

    def click(self, at: theme.Point) -> None:
        if site := self._under(at):
            self._cursor = site
            self.activate()

    def key(self, event: Event) -> bool:
        if event.type != pygame.KEYDOWN or event.key not in _ARROWS:
            return False
        (dx, dy), (x, y) = _ARROWS[event.key], self.spots[self._cursor]
        costs = {
            site: ahead + 2 * aside
            for site, (a, b) in self.spots.items()
            if (ahead := (a - x) * dx + (b - y) * dy) > (aside := abs((a - x) * dy - (b - y) * dx))
        }
        self._cursor = min(costs, key=costs.__getitem__, default=self._cursor)
        return True

    def draw(self, canvas: Canvas, focused: bool, pointer: theme.Point | None) -> None:
        parts.card(canvas, self.rect)
        canvas.art("head", (self._centre[0], self._centre[1] - 9), 580)
        canvas.text(_("Left side"), (self.rect.left + 24, self.rect.top + 30), 16, theme.MUTED)
        corner = (self.rect.right - 24, self.rect.top + 30)
        canvas.text(_("Right side"), corner, 16, theme.MUTED, align="right")
        used, hovered = set(self._montage.values()), pointer and self._under(pointer)
        for site, at in self.spots.items():
            if site == hovered or (focused and site == self._cursor):
                canvas.disc(at, _RADIUS + 4, theme.GOLD)
            fill = theme.TEAL if site in used else theme.MUTED if site in self._fixed else None
            canvas.disc(at, _RADIUS, fill or theme.RAISED)
            ink = theme.INK if fill else theme.WHITE
            canvas.text(site, at, 13, ink, bold=bool(fill), align="centre")

    def _under(self, at: theme.Point) -> str | None:
        site = min(self.spots, key=lambda name: math.dist(self.spots[name], at))
        return site if math.dist(self.spots[site], at) <= _RADIUS + 6 else None


class MontageScene(ActivityScene):
    name = "montage"
    speaker_at = (1184, 24)

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._headsets, headset = Headsets(stage.station.saves), self.mission.headset
        self._montage = self._headsets.montage(headset)
        self._shown = {name: site or name for name, site in self._montage.items()}
        self._names, self._current = list(self._montage), 0
        self._spare = headset.device.spare if headset.device else []
        add, fixed = self.form.add, headset.device.labelled if headset.device else []
        self.head = add(_Head(FRect(40, 100, 640, 600), self._montage, fixed, self._place))
        self.form.focus = self.head
        self._pills = []
        for cell in range(min(len(self._names), _PAGE)):
            rect = FRect(724 + 125 * (cell % 4), 330 + 50 * (cell // 4), 117, 42)
            lit = partial(self._is_current, cell)
            self._pills.append(add(Pill(rect, "", partial(self._select, cell), lit)))
        add(SmallButton(FRect(724, 544, 242, 46), spoken("Clear all"), self._clear, icon="erase"))
        if len(self._names) > _PAGE:
            add(SmallButton(FRect(974, 544, 242, 46), spoken("Next page"), self._turn, icon="next"))
        add(
            Button(FRect(960, 630, 280, 68), spoken("Done"), self._save, icon="check", primary=True)
        )
        add(Button(FRect(700, 634, 220, 60), spoken("Back"), self.escape, icon="back"))
        self._go_to(0)

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Show me where each sensor sits on the head."),)

    def draw(self, canvas: Canvas) -> None:
        parts.heading(canvas, _("Place the sensors"))
        parts.card(canvas, FRect(700, 100, 540, 510))
        name = self._names[self._current]
        question = _("Where is {name}?").format(name=name)
        canvas.text(question, (724, 140), theme.LARGE, bold=True, width=492)
        hint = _("Choose its place on the head. If unsure, tap the sensor: its trace will jump.")
        if name in self._spare:
            hint = _("This is a spare input. Place it only if an electrode is plugged into it.")
        canvas.text(hint, (724, 190), theme.SMALL, theme.MUTED, width=492, lines=2)
        canvas.panel(FRect(724, 226, 492, 88), theme.INK, radius=16)
        if name in self._spare and self._shown[name] == name:
            canvas.text(
                _("Not read until it is placed"), (970, 270), 16, theme.MUTED, align="centre"
            )
        for electrode in self.mission.helmet.electrodes:
            if electrode.name == self._shown[name]:
                draw_trace(canvas, FRect(738, 232, 464, 76), electrode)

    def escape(self) -> None:
        self.stage.pop()

    @property
    def _first(self) -> int:
        return self._current - self._current % _PAGE

    def _is_current(self, cell: int) -> bool:
        return self._first + cell == self._current

    def _select(self, cell: int) -> None:
        self._go_to(self._first + cell)
        self.form.focus = self.head

    def _turn(self) -> None:
        self._go_to(self._first + _PAGE)

    def _go_to(self, index: int) -> None:
        self._current = index if index < len(self._names) else 0
        for at, pill in enumerate(self._pills, self._first):
            pill.visible = pill.enabled = at < len(self._names)
            if pill.visible:
                site = self._montage[self._names[at]]
                pill.label = f"{at + 1} · {site}" if site else self._names[at]

    def _place(self, site: str) -> None:
        """Puts the chosen electrode alone at a site. Its own site takes it off the head."""
        name = self._names[self._current]
        again = self._montage[name] == site
        self._montage.update({old: "" for old, its in self._montage.items() if its == site})
        self._montage[name] = "" if again else site
        self._go_to(min(self._current + (not again), len(self._names) - 1))

    def _clear(self) -> None:
        self._montage.update(dict.fromkeys(self._names, ""))
        self._go_to(0)

    def _save(self) -> None:
        self._headsets.place(self.mission.headset, self._montage)
        self.stage.pop()
