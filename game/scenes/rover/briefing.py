"""Before the rover's lights: the choice of a map, how to steer, and how to stop them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from pygame import FRect

from bci.language import _, spoken
from bci.steady_state.feedback import Job
from game.scenes.session import ActivityScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.planets import draw_planet
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.rover.run import RoverRun


class RoverChoiceScene(ActivityScene):
    name = "rover-choice"
    mission: RoverRun

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        run, add = self.mission, self.form.add
        step = min(348, 1180 / len(run.maps))
        left = theme.MIDDLE - (step * len(run.maps) - 28) / 2
        self._cards = [FRect(left + step * n, 112, step - 28, 410) for n in range(len(run.maps))]
        for card, layout in zip(self._cards, run.maps, strict=True):
            rect = FRect(card.left + 28, card.bottom - 94, card.w - 56, 68)
            go = partial(run.choose, Job.DRIVE, layout)
            add(
                Button(rect, spoken("Drive"), go, icon="play", primary=True),
                focus=layout is run.maps[0],
            )
        add(Button(FRect(276, 566, 350, 64), spoken("Driving test"), self.go_on, icon="target"))
        scan = partial(run.choose, Job.SCAN, run.maps[0])
        add(Button(FRect(654, 566, 350, 64), spoken("Light scan"), scan, icon="eye"))
        self.add_pause_button()

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Where shall we drive?"),)

    def draw(self, canvas: Canvas) -> None:
        parts.heading(canvas, self.speech[0])
        for index, (card, layout) in enumerate(zip(self._cards, self.mission.maps, strict=True)):
            x, bob = card.centerx, parts.bob(self.sway + index, 3)
            parts.card(canvas, card)
            draw_planet(canvas, layout.planet, (x, card.top + 136 + bob), 140)
            canvas.art("rover", (x, card.top + 46 + bob), 56)
            at = (x, card.top + 244)
            canvas.text(layout.title, at, 25, bold=True, align="centre", width=card.w - 24)
            canvas.art("rover-crystal", (x - 20, card.top + 286), 34)
            canvas.text(
                str(len(layout.crystals)), (x + 4, card.top + 286), colour=theme.TEAL, bold=True
            )
        parts.caption(
            canvas, _("The test measures steering. The scan finds your best lights."), 668
        )

    def go_on(self) -> None:
        self.mission.choose(Job.TEST, self.mission.maps[0])


class RoverBriefingScene(ActivityScene):
    name = "rover-briefing"
    mission: RoverRun

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        rect = FRect(610, 590, 300, 72)
        go = Button(rect, spoken("Let's go!"), self.go_on, icon="play", primary=True)
        self.form.add(go, focus=True)
        self.add_pause_button()

    @property
    def speech(self) -> Sequence[str]:
        steer = spoken("Look at the top light to go forward, or at a side light to turn.")
        if self.mission.job is Job.DRIVE:
            title = spoken("Steer with your eyes")
            points = steer, spoken("Collect the crystals. Look at the rover to stop.")
        elif self.mission.job is Job.TEST:
            title = spoken("Driving test")
            points = steer, spoken("I will say which light to look at. Each can win a crystal.")
        else:
            title = spoken("Light scan")
            points = (
                spoken("One light will blink, now slower and now faster."),
                spoken("Look at it while it blinks, and rest when it stops."),
            )
        safety = spoken("If you feel dizzy or strange, press any key and tell your therapist.")
        return title, *points, safety

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 120, 800, 430), self.sway)
        title, *points = self.speech
        canvas.text(title, (404, 180), theme.TITLE, bold=True, width=720)
        second = "face-calm" if self.mission.job is Job.SCAN else "rover-crystal"
        for row, (picture, text) in enumerate(zip(("rover", second, ""), points, strict=True)):
            y = 280 + 98 * row
            canvas.disc((446, y), 42, theme.INK)
            if picture:
                canvas.art(picture, (446, y), 54)
            else:
                canvas.icon("keyboard", (446, y), 50, theme.GOLD)
            canvas.text(
                text, (510, y), 23, theme.WHITE if picture else theme.GOLD, width=620, lines=2
            )
        if self.mission.protocol.lights == "leds":
            parts.caption(canvas, _("Therapist: switch the LEDs on when the countdown ends."), 694)
        elif self.mission.frames:
            sized = _(
                "Therapist: the lights are sized for a {screen_inches:g}-inch screen, "
                "seen from {distance_cm:g} cm or more."
            )
            parts.caption(canvas, sized.format(**dict(self.mission.viewing)), 694)

    def go_on(self) -> None:
        self.mission.proceed()
