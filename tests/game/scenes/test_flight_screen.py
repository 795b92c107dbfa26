from dataclasses import replace
from typing import get_args

import numpy as np
import pygame
import pytest

from bci.feedback import Signal
from game.content.level import PLANET_SKIES, Level
from game.content.outfit import Fins, Flame, Outfit, Paint, Sticker
from game.content.paths import LEVELS
from game.content.toml_file import load_level
from game.scenes.flight import FlightScene
from game.ui.flashes import FlashMeter
from game.ui.rocket import draw_rocket
from tests.game.scenes.rehearsal import Rehearsal

RATE = 30
BLACK, WHITE = (0, 0, 0), (255, 255, 255)


def _meter(rehearsal, speeds, rate=RATE):
    meter = FlashMeter(rate)
    for speed in speeds:
        rehearsal.fly(1 / rate, speed)
        meter.add(rehearsal.frame())
    return meter


@pytest.mark.parametrize("path", sorted(LEVELS.glob("*.toml")), ids=lambda path: path.stem)
def test_no_level_flashes(sit_down, path):
    rehearsal = Rehearsal(sit_down("Ana").app, level := load_level(path))
    # A cruise, a long warp, its exit, and then the worst a decoder can do: 0 and 100 at 5 Hz.
    speeds = [60] * RATE + [100] * 15 * RATE + [40] * RATE + ([0] * 3 + [100] * 3) * 10
    meter = _meter(rehearsal, speeds[: 16 * RATE])
    assert rehearsal.flight.warp
    assert rehearsal.flight.bonuses or (level.difficulty, level.mission) == ("easy", "stars")
    assert meter.safe
    assert _meter(rehearsal, speeds[15 * RATE :]).safe


def test_the_densest_stars_that_a_file_may_ask_for_do_not_flash(sit_down):
    level = Level(name="Dense", star_spacing=0.5, sky="frost")
    assert _meter(Rehearsal(sit_down("Ana").app, level), [100] * 240, rate=60).safe


class _Strobing(FlightScene):
    def draw(self, canvas):
        super().draw(canvas)
        if int(self.time * 10) % 2:
            canvas.panel(pygame.FRect(400, 250, 300, 200), WHITE)


def test_a_scene_that_strobes_fails(sit_down):
    app = sit_down("Ana").app
    rehearsal = Rehearsal(app, load_level("1"))
    rehearsal.scene = _Strobing(app.stage, rehearsal.visit)
    assert not _meter(rehearsal, [50] * 2 * RATE).safe


@pytest.mark.parametrize(
    ("colours", "hertz", "side", "general", "red"),
    [
        ((BLACK, WHITE), 3, 1, False, False),
        ((BLACK, WHITE), 3.75, 1, True, False),
        ((BLACK, WHITE), 15, 0.15, False, False),  # a fifth of a field
        ((BLACK, WHITE), 15, 0.19, True, False),  # a third of one
        (((235, 235, 235), WHITE), 15, 1, False, False),  # the darker is over 0.8
        (((255, 0, 0), (127, 127, 127)), 5, 1, False, True),  # equally bright
    ],
)
def test_the_meter_draws_the_line_where_wcag_does(colours, hertz, side, general, red):
    meter, frame = FlashMeter(30), pygame.Surface((640, 360))
    for index in range(45):
        frame.fill(colours[index // round(15 / hertz) % 2], (190, 100, 640 * side, 360 * side))
        meter.add(frame)
    assert (meter.general > 0.25, meter.red > 0.25) == (general, red)


@pytest.mark.parametrize("reduced", [False, True])
def test_reduced_motion_stills_all_but_the_course(sit_down, reduced):
    user = sit_down("Ana")
    user.station.preferences = user.station.preferences.model_copy(
        update={"reduced_motion": reduced}
    )
    rehearsal, frames = Rehearsal(user.app, load_level("1")), []
    for seconds in (4, 0.3):
        rehearsal.fly(seconds, 80)
        rehearsal.fly(0.8, 80)
        left = rehearsal.frame().subsurface(rehearsal.canvas.area(pygame.FRect(0, 80, 420, 600)))
        frames.append(pygame.surfarray.array3d(left))
    assert np.array_equal(*frames) == reduced


def test_every_rocket_part_and_planet_looks_different(sit_down):
    app = sit_down("Ana").app
    canvas, pictures = app.display.canvas, []
    for part, choices in {"paint": Paint, "fins": Fins, "flame": Flame, "sticker": Sticker}.items():
        for choice in get_args(choices)[1:]:
            canvas.surface.fill(BLACK)
            outfit = replace(Outfit(), **{part: choice})
            draw_rocket(canvas, (640, 360), 156, thrust=1, time=0, outfit=outfit)
            pictures.append(canvas.surface.get_buffer().raw)
    for planet in PLANET_SKIES:
        pictures.append(Rehearsal(app, Level(name="A", planet=planet)).frame().get_buffer().raw)
    for sky in list(PLANET_SKIES.values())[1:]:
        pictures.append(Rehearsal(app, Level(name="A", sky=sky)).frame().get_buffer().raw)
    assert len(set(pictures)) == len(pictures)


def test_the_rocket_shows_no_speed_while_the_signal_is_lost(sit_down):
    rehearsal = Rehearsal(sit_down("Ana").app, load_level("1"))
    drifts = []
    for signal in (Signal.GOOD, Signal.LOST, Signal.GOOD):
        rehearsal.fly(3, 80, signal)
        drifts.append(rehearsal.scene.drift)
    assert drifts == pytest.approx([0.8, 0, 0.8], abs=0.05)
