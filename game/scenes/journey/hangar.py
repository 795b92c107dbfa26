"""Fitting the rocket with the parts found so far."""

from functools import partial

from pygame import FRect

from bci.errors import InputError
from bci.language import spoken
from game.content.outfit import Outfit
from game.journey.logbook import Logbook
from game.journey.progress import SLOTS, Reward, route
from game.scenes.journey.pictures import Tile, draw_reward, home_button, wearing
from game.scenes.journey.words import name_of
from game.scenes.notice import NoticeScene
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.rocket import draw_rocket
from game.ui.text import _
from game.ui.theme import Point
from game.ui.widgets import Button

_LEFT, _TOP, _ACROSS, _DOWN = 590, 68, 110, 170
_JOY_SECONDS = 1.5


class HangarScene(Scene):
    name = "hangar"

    def __init__(self, stage: Stage, book: Logbook) -> None:
        super().__init__(stage)
        self._book = book
        self._fitted, self._joy_until = "", 0.0
        for row, slot in enumerate(SLOTS):
            usual = Reward(slot, getattr(Outfit(), slot))
            for column, part in enumerate((usual, *route().of_kind(slot))):
                rect = FRect(_LEFT + _ACROSS * column, _TOP + _DOWN * row, 98, 98)
                fit, picture = partial(self._fit, part), partial(self._draw_part, part)
                tile = self.form.add(Tile(rect, name_of(part), fit, picture, captioned=False))
                tile.enabled = book.journey.owns(part)
        rect = FRect(170, 622, 260, 72)
        done = Button(rect, spoken("Done"), stage.pop, icon="check", primary=True)
        self.form.add(done, focus=True)
        self.form.add(home_button(stage.pop))

    @property
    def speech(self) -> tuple[str, ...]:
        return (spoken("Choose the parts for your rocket. Fly to find more!"),)

    def draw(self, canvas: Canvas) -> None:
        time = self.sway
        canvas.text(spoken("Hangar"), (110, 54), theme.TITLE, bold=True, width=440)
        canvas.art("glow", (300, 300), 540, tint=theme.LILAC)
        canvas.art("hangar-pad", (290, 400), 380)
        draw_rocket(
            canvas,
            (316, 270 + parts.bob(time, 7)),
            210,
            thrust=0.3,
            time=time,
            angle=52,
            outfit=self._book.outfit,
            mood="joy" if self.time < self._joy_until else "calm",
        )
        canvas.text(self._fitted, (300, 594), 19, theme.GOLD, bold=True, align="centre")
        for row, name in enumerate((_("Paint"), _("Fins"), _("Flame"), _("Sticker"))):
            top = _TOP + _DOWN * row
            parts.card(canvas, FRect(_LEFT - 18, top - 42, 684, 158))
            canvas.text(name, (_LEFT + 6, top - 22), 17, theme.MUTED, bold=True)

    def _draw_part(self, part: Reward, canvas: Canvas, at: Point) -> None:
        if not self._book.journey.owns(part):
            canvas.art("gift", at, 54, tint=theme.LILAC, alpha=130)
            canvas.icon("lock", (at[0] + 26, at[1] + 24), 20, theme.MUTED)
            return
        if part.kind in ("paint", "fins"):  # a dark hull would be lost on the tile
            canvas.disc(at, 40, theme.LILAC, alpha=150)
        draw_reward(canvas, part, at, 84, self._book.outfit)
        if getattr(self._book.outfit, part.kind) == part.name:
            frame = FRect(at[0] - 49, at[1] - 47, 98, 98)
            canvas.panel(frame, radius=Tile.radius, alpha=0, edge=theme.TEAL, line=4)
            parts.token(canvas, "check", (at[0] + 34, at[1] + 36), 13, theme.TEAL)

    def _fit(self, part: Reward) -> None:
        try:
            self._book.fit(wearing(self._book.outfit, part))
        except InputError as error:
            self.stage.push(NoticeScene(self.stage, str(error)))
        self._fitted, self._joy_until = name_of(part), self.time + _JOY_SECONDS
