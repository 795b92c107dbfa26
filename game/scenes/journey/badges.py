"""The friends met, the medals won and the child's own bests. Nobody else's appear."""

from pygame import FRect

from bci.language import spoken
from game.journey.logbook import Logbook
from game.journey.progress import Reward, route
from game.scenes.journey.pictures import SHADOW, draw_reward, home_button
from game.scenes.journey.words import name_of
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.text import _

_STEP = 124


class BadgesScene(Scene):
    name = "badges"

    def __init__(self, stage: Stage, book: Logbook) -> None:
        super().__init__(stage)
        self._book = book
        self._found = set(book.journey.rewards)
        # Stars are not counted while blinded, so their medals would only tease.
        self._medals = [
            medal
            for medal in route().medals
            if medal in self._found or not (book.blinded and medal.kind == "stars")
        ]
        self.form.add(home_button(stage.pop), focus=True)

    @property
    def speech(self) -> tuple[str, ...]:
        return (spoken("Here are your friends and your medals. Fly to find more!"),)

    def draw(self, canvas: Canvas) -> None:
        canvas.text(_("Badges"), (110, 54), theme.TITLE, bold=True)
        self._draw_shelf(canvas, _("Space friends"), route().of_kind("friend"), 112)
        self._draw_shelf(canvas, _("Medals"), self._medals, 344)
        if not self._book.blinded:
            self._draw_bests(canvas)

    def _draw_shelf(self, canvas: Canvas, title: str, badges: list[Reward], top: float) -> None:
        parts.card(canvas, FRect(104, top, 1152, 216))
        canvas.text(title, (132, top + 28), 19, bold=True)
        count = f"{len(self._found.intersection(badges))}/{len(badges)}"
        canvas.text(count, (1228, top + 28), 19, theme.GOLD, bold=True, align="right")
        for index, badge in enumerate(badges):
            x, y = 680 + _STEP * (index - (len(badges) - 1) / 2), top + 110
            found, friend = badge in self._found, badge.kind == "friend"
            if found:
                canvas.art("glow", (x, y), 160, tint=theme.LILAC if friend else theme.GOLD)
                lift = parts.bob(self.sway + index, 3) if friend else 0
                draw_reward(canvas, badge, (x, y + lift), 112, self._book.outfit)
            else:
                canvas.disc((x, y), 54, theme.RAISED, alpha=130)
                shape = f"friend-{badge.name}" if friend else "medal-lilac"
                canvas.art(shape, (x, y), 84, tint=(0, 0, 0), alpha=120)
                canvas.icon("lock", (x, y), 22, theme.mix(SHADOW, theme.MUTED, 0.7))
            label = "?" if friend and not found else name_of(badge)
            ink = theme.WHITE if found else theme.MUTED
            canvas.text(label, (x, top + 187), 16, ink, bold=found, align="centre", width=_STEP)

    def _draw_bests(self, canvas: Canvas) -> None:
        parts.card(canvas, FRect(104, 576, 1152, 120))
        canvas.text(_("Your best flights"), (132, 636), 21, bold=True, width=200, lines=2)
        for index, (key, icon, colour, label) in enumerate(
            (
                ("stars", "star", theme.GOLD, _("Stars")),
                ("score", "cup", theme.TEAL, _("Points")),
                ("mean_speed", "gauge", theme.CORAL, _("Mean speed")),
            )
        ):
            x, best = 440 + 270 * index, self._book.journey.bests.get(key)
            parts.token(canvas, icon, (x, 636), 30, colour)
            value = "–" if best is None else f"{best:.0f}"
            canvas.text(value, (x + 46, 622), 34, colour, bold=True)
            canvas.text(label, (x + 46, 657), theme.SMALL, theme.MUTED, width=180)
