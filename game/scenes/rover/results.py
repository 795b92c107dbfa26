"""How the drive, the test or the scan went."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pygame import FRect

from bci.language import _, decimal, spoken
from bci.steady_state.feedback import DIRECTIONS, Job
from bci.steady_state.requirements import listed
from game.journey.logbook import Logbook
from game.scenes.journey.pictures import draw_next_stop
from game.scenes.journey.words import announcement, draw_unlocked
from game.scenes.session import ActivityScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.planets import draw_planet
from game.ui.text import clock
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.rover.run import RoverRun

_LEFT, _WIDTH = 540, 700
_CARD = FRect(_LEFT, 296, _WIDTH, 240)


class RoverResultsScene(ActivityScene):
    name = "rover-results"
    mission: RoverRun

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._results = self.mission.outcome()
        book = Logbook(stage.station.saves, self.mission.player)
        self._journey, self._rewards = (
            book.journey,
            list(book.news(self.mission.session_id).rewards),
        )
        stage.sound.play("unlock" if self._rewards else "finish")
        rect = FRect(1000, 616, 240, 76)
        self.form.add(
            Button(rect, spoken("Done"), stage.leave, icon="check", primary=True), focus=True
        )

    @property
    def speech(self) -> tuple[str, ...]:
        complete = self.mission.status == "complete"
        title = spoken("Mission complete!") if complete else spoken("See you next time!")
        return title, *dict.fromkeys(map(announcement, self._rewards))

    def draw(self, canvas: Canvas) -> None:
        run = self.mission
        at = (_LEFT + _WIDTH / 2, 56)
        canvas.text(self.speech[0], at, 44, bold=True, align="centre", width=_WIDTH)
        if self._rewards:
            draw_unlocked(canvas, self._rewards, run.player.settings.outfit, self.sway)
        else:
            draw_planet(canvas, run.world.layout.planet, (270, 450), 280)
            canvas.art("rover", (270, 250), 150)
        self._draw_figures(canvas)
        parts.card(canvas, _CARD)
        if run.job is Job.SCAN:
            self._draw_scan(canvas)
        elif run.job is Job.TEST and self._results.get("commands"):
            self._draw_directions(canvas)
        else:
            self._draw_crystals(canvas)
        frames = self._results["frames"]
        dropped = (
            _("Dropped frames: {dropped} of {total}.").format(
                dropped=frames["dropped"], total=frames["dropped"] + frames["shown"]
            )
            if frames
            else ""
        )
        note = f"{run.notice} {dropped}".strip()
        canvas.text(note, (_LEFT + 8, 570), theme.SMALL, theme.MUTED, width=_WIDTH, lines=2)
        draw_next_stop(canvas, FRect(_LEFT, 608, 430, 88), self._journey)

    def escape(self) -> None:
        self.stage.leave()

    def go_on(self) -> None:
        self.stage.leave()

    def _draw_figures(self, canvas: Canvas) -> None:
        results, job = self._results, self.mission.job
        crystals = ("star", theme.TEAL, str(results["stars"]), _("Crystals"))
        commands = ("eye", theme.GOLD, str(results.get("commands", 0)), _("Commands"))
        time = (
            "clock",
            theme.LILAC,
            clock(results.get("lit_seconds", 0)),
            _("Time with the lights on"),
        )
        figures = [crystals, commands, time]
        if job is Job.SCAN:
            best = listed(results["best_frequencies"]) or "–"
            figures = [("target", theme.TEAL, best, _("Best lights, in Hz")), time]
        elif job is Job.TEST and results.get("commands"):
            right = ("target", theme.LILAC, f"{results['accuracy']:.0%}", _("Right commands"))
            rate = ("gauge", theme.CORAL, decimal(results["itr"], ".1f"), _("bits/min"))
            figures = [crystals, commands, right, rate]
        step = (_WIDTH + 14) / len(figures)
        for index, (icon, colour, value, label) in enumerate(figures):
            rect = FRect(_LEFT + step * index, 134, step - 14, 140)
            x, width = rect.centerx, rect.w - 16
            parts.card(canvas, rect)
            parts.token(canvas, icon, (x, rect.top + 2), 24, colour)
            canvas.text(
                value, (x, rect.top + 58), 36, colour, bold=True, align="centre", width=width
            )
            at = (x, rect.top + 104)
            canvas.text(label, at, theme.SMALL, theme.MUTED, align="centre", width=width, lines=2)

    def _title(self, canvas: Canvas, text: str) -> None:
        canvas.text(text, (_LEFT + 28, _CARD.top + 32), 18, bold=True, width=_WIDTH - 56)

    def _draw_directions(self, canvas: Canvas) -> None:
        self._title(canvas, _("Right commands for each light"))
        for row, (move, counts) in enumerate(
            zip(DIRECTIONS, self._results["confusion"], strict=True)
        ):
            y, total = _CARD.top + 86 + 54 * row, sum(counts)
            parts.token(canvas, f"rover-{move}", (_LEFT + 50, y), 20, theme.WHITE)
            parts.bar(canvas, FRect(_LEFT + 90, y - 9, 470, 18), counts[row] / max(total, 1))
            canvas.text(f"{counts[row]} / {total}", (_CARD.right - 28, y), bold=True, align="right")

    def _draw_crystals(self, canvas: Canvas) -> None:
        run = self.mission
        if not (self._results.get("commands") and run.job is Job.DRIVE):
            canvas.art("computer", (_LEFT + 120, _CARD.centery + parts.bob(self.sway)), 170)
            text = _("I could not tell which light you were looking at. That is not your fault.")
            text = (
                text if run.status == "complete" else _("The rover will be here when you return.")
            )
            canvas.text(text, (_LEFT + 230, _CARD.centery), 24, bold=True, width=440, lines=4)
            return
        self._title(canvas, run.world.layout.title)
        total = len(run.world.layout.crystals)
        across = min(total, 10 if total <= 20 else 14)
        step, rows = min(640 / across, 100), -(-total // across)
        for index in range(total):
            x = _CARD.centerx + step * (index % across - (across - 1) / 2)
            y = _CARD.centery + 18 + step * (index // across - (rows - 1) / 2)
            tint = None if index < run.crystals else theme.RAISED
            canvas.art("rover-crystal", (x, y), 0.9 * step, tint=tint)

    def _draw_scan(self, canvas: Canvas) -> None:
        self._title(canvas, _("The response to each light, in Hz. A tick marks a clear one."))
        scan = self._results["scan"]
        step, base = min(640 / max(len(scan), 1), 110), _CARD.bottom - 46
        for index, response in enumerate(scan):
            x, height = (
                _CARD.centerx + step * (index - (len(scan) - 1) / 2),
                8 + 100 * response["coherence"],
            )
            colour = theme.TEAL if response["detected"] else theme.RAISED
            canvas.panel(FRect(x - step / 4, base - height, step / 2, height), colour, radius=6)
            if response["detected"]:
                canvas.icon("check", (x, base - height - 16), 20, colour)
            canvas.text(
                decimal(response["hertz"], "g"), (x, base + 20), min(17, step / 2.4), align="centre"
            )
