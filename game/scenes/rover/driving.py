"""The baseline, free driving, the cued test and the scan: the one screen that flickers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pygame
from pygame import FRect
from pygame.event import Event

from bci.language import _, spoken
from bci.steady_state.feedback import DIRECTIONS, Job, Move, Phase
from bci.steady_state.requirements import fastest_shown
from game.rover.flicker import RESTING, Viewing, luminance
from game.rover.world import SPEED
from game.scenes.pause import PauseScene
from game.scenes.rover.terrain import Terrain
from game.scenes.session import ActivityScene
from game.scenes.signal_cue import SignalCue, draw_advice
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.light import LINEAR
from game.ui.raster import paint
from game.ui.text import clock
from game.ui.theme import Point

if TYPE_CHECKING:
    from game.rover.run import RoverRun
    from game.session.activity import Activity


_DEAF_SECONDS = 1.0  # a hand on the keyboard, or a double click, must not press anything
PLACES: dict[Move, Point] = {
    Move.FORWARD: (640, 112),
    Move.LEFT: (124, 410),
    Move.RIGHT: (1156, 410),
}
_RADIUS = 62  # unless the viewing distance makes it less
_TUCKED_PIXELS = 2  # of a lamp's rough edge, which lies under the housing
_HOUSING = 40
_STOPS = (
    pygame.KEYDOWN,
    pygame.MOUSEBUTTONDOWN,
    pygame.WINDOWFOCUSLOST,
    pygame.WINDOWMINIMIZED,
    pygame.WINDOWHIDDEN,
)
_STEADY = 0.6
_ADVICE_AT = (theme.MIDDLE, 620)
_COUNTER = FRect(1000, 24, 184, 58)
_PARTING_SECONDS = 1.2  # for the last crystal to land


class LightsOffScene(PauseScene):
    name = "rover-stopped"

    def __init__(self, stage: Stage, mission: Activity, reason: str = "") -> None:
        super().__init__(stage, mission)
        self._reason = reason
        self.form.focus = None

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("The lights are off. If you feel unwell, tell your therapist."),)

    def intercept(self, event: Event) -> bool:
        if event.type == pygame.KEYDOWN and event.key in (pygame.K_ESCAPE, pygame.K_p):
            return True
        return self.time < _DEAF_SECONDS and event.type in (pygame.KEYDOWN, pygame.MOUSEBUTTONDOWN)

    def draw(self, canvas: Canvas) -> None:
        parts.card(canvas, FRect(340, 110, 600, 504))
        canvas.art("computer", (theme.MIDDLE, 90 + parts.bob(self.sway, 4)), 130)
        parts.heading(canvas, _("The lights are off"), 184, 560)
        note = self._reason or _("If you feel unwell, do not go on. Tell your therapist.")
        canvas.text(note, (theme.MIDDLE, 240), 18, theme.GOLD, align="centre", width=550, lines=2)


def light_radius(canvas: Canvas, viewing: Viewing) -> int:
    """Gives a light's radius in logical units. Ask every frame: the window may be resized."""
    pixels = viewing.largest_radius(canvas.window_size, pygame.display.get_desktop_sizes())
    stretch = canvas.window_size[1] / canvas.surface.get_abs_parent().height
    return max(min(int(pixels / (canvas.scale * stretch)), _RADIUS), 1)


def draw_light(
    canvas: Canvas, move: Move, luminance: float, cued: bool, moving: bool, radius: int = _RADIUS
) -> None:
    """Draws a light at a share of the screen's white. One that flickers takes `light_radius`."""
    x, y = at = PLACES[move]
    half, share = radius + _HOUSING, radius / _RADIUS
    # Pixel values are not linear in light: uncorrected, the sinusoid would gain harmonics.
    grey = int(np.abs(LINEAR - luminance).argmin())
    lamp = canvas.length(radius) + _TUCKED_PIXELS
    pygame.draw.circle(canvas.surface, (grey, grey, grey), canvas.to_pixels(at), lamp)
    rings = [(theme.INK, 0, 38 if cued else 24), (theme.TEAL if moving else theme.EDGE, 13, 20)]
    rings += [(theme.GOLD, 24, 34)] * cued
    housing = "".join(
        f'<circle cx="{half}" cy="{half}" r="{radius + (inner + outer) / 2}" fill="none" '
        f'stroke="{paint(colour)}" stroke-width="{outer - inner}"/>'
        for colour, inner, outer in rings
    )
    canvas.figure(FRect(x - half, y - half, 2 * half, 2 * half), housing)
    canvas.disc(at, 21 * share, theme.INK)  # something steady to rest the eyes on
    canvas.icon(f"rover-{move}", at, 28 * share, theme.GOLD if cued else theme.WHITE)


class DrivingScene(ActivityScene):
    speaker_at = None
    mission: RoverRun

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._terrain, self._signal = Terrain(self.mission.world), SignalCue()
        self._lit = 0.0  # seconds since the lights came on
        self._crystals, self._over = self.mission.crystals, 0.0
        self.every_refresh = self.mission.frames is not None
        self.add_pause_button()

    @property
    def drift(self) -> float:
        return 0.0

    @property
    def in_trial(self) -> bool:
        return any(self.mission.feedback.lights)

    @property
    def portrait(self) -> str | None:
        run, feedback = self.mission, self.mission.feedback
        if feedback.phase is Phase.BASELINE:
            return "rover-baseline"
        ripe = run.crystals >= 2 or feedback.progress > 0.3
        return f"rover-{run.job}" if ripe and any(feedback.lights) else None

    @property
    def speech(self) -> Sequence[str]:
        return self._signal.speech or ([self._prompt] if self._prompt else [])

    @property
    def _prompt(self) -> str:
        feedback = self.mission.feedback
        if feedback.phase is Phase.BASELINE:
            return spoken("Rest your eyes on the rover while it wakes up")
        if feedback.cue is Move.FORWARD:
            return spoken("Look at the top light")
        if feedback.cue is Move.LEFT:
            return spoken("Look at the left light")
        return spoken("Look at the right light") if feedback.cue is Move.RIGHT else ""

    def intercept(self, event: Event) -> bool:
        if event.type in _STOPS:
            self.escape()
        return event.type in _STOPS

    def escape(self, reason: str = "") -> None:
        self._lit = 0.0
        self.stage.push(LightsOffScene(self.stage, self.mission, reason))

    def update(self, dt: float) -> None:
        super().update(dt)
        run, feedback = self.mission, self.mission.feedback
        self._signal.update(dt, feedback.signal)
        self._terrain.update(dt, self.stage.station.preferences.reduced_motion)
        if run.crystals > self._crystals:
            self._crystals = run.crystals
            self._terrain.fly_crystal(
                None if run.job is Job.DRIVE else PLACES[feedback.cue or Move.FORWARD]
            )
            self.stage.sound.play("star")
        self.stage.sound.engine(40 * run.world.speed / SPEED if any(feedback.lights) else None)
        self._count_frame(dt)
        self._over += dt * (feedback.phase is Phase.DONE)
        if self._over > _PARTING_SECONDS:
            self.stage.finish()

    def draw(self, canvas: Canvas) -> None:
        run, feedback = self.mission, self.mission.feedback
        self._terrain.draw(canvas, self.sway)
        radius = light_radius(canvas, run.viewing)
        for move, hertz in zip(DIRECTIONS, feedback.lights, strict=True):
            if run.job is not Job.SCAN or move is Move.FORWARD:
                level = RESTING
                if hertz and not run.paused:
                    level = luminance(hertz, self._lit) if run.frames else _STEADY
                draw_light(canvas, move, level, feedback.cue is move, feedback.move is move, radius)
        self._draw_dials(canvas)
        if self._signal.speech:
            self._signal.draw(canvas, _ADVICE_AT)
        elif self._prompt:
            icon = f"rover-{feedback.cue}" if feedback.cue else "clock"
            draw_advice(canvas, self._prompt, icon, _ADVICE_AT, 1.0)
        if run.frames:
            note = _("Any key stops the lights")
        elif run.protocol.lights == "leds":
            note = _("The lights to look at are the LEDs. Any key stops the rover.")
        else:
            note = _("Nothing flickers here. In a real game these lights do.")
        parts.caption(canvas, note, 696)

    def _count_frame(self, dt: float) -> None:
        lights, frames = self.mission.feedback.lights, self.mission.frames
        if not (frames and any(lights)):
            self._lit = 0.0
            return
        if self._lit:
            frames.add(dt)
        self._lit += dt
        if max(lights) > fastest_shown(1.1 * frames.rate):  # it would alias to another frequency
            frames.restart()
            self.escape(_("Frames are too slow. Close other programs, or shrink the window."))

    def _draw_dials(self, canvas: Canvas) -> None:
        run, feedback = self.mission, self.mission.feedback
        plate = FRect(24, 620, 236, 76)
        canvas.panel(plate, theme.INK, radius=22, edge=theme.RAISED)
        titles = {Job.TEST: _("Driving test"), Job.SCAN: _("Light scan")}
        title = titles.get(run.job or Job.TEST) or run.world.layout.title
        title = _("Waking up") if feedback.phase is Phase.BASELINE else title
        canvas.text(title, (plate.left + 18, 645), theme.SMALL, theme.MUTED, width=160)
        left = clock(math.ceil(feedback.seconds_left))
        canvas.text(left, (plate.right - 18, 645), theme.SMALL, bold=True, align="right")
        parts.bar(
            canvas, FRect(plate.left + 18, 668, plate.w - 36, 9), feedback.progress, theme.LILAC
        )
        if run.job is not Job.SCAN:
            canvas.panel(_COUNTER, theme.INK, edge=theme.RAISED)
            icon = (_COUNTER.left + 36, _COUNTER.centery)
            canvas.art("rover-crystal", icon, 40)
            total = f" / {len(run.world.layout.crystals)}" if run.job is Job.DRIVE else ""
            at = (_COUNTER.left + 116, _COUNTER.centery)
            canvas.text(f"{run.crystals}{total}", at, theme.LARGE, bold=True, align="centre")
            self._terrain.draw_flying(canvas, icon)
