"""Drawing smaller when frames run late."""

import subprocess
import sys

import numpy as np
import pygame
import pytest

from game.scenes.rover.driving import light_radius
from game.ui.flashes import FlashMeter
from game.ui.resolution import Resolution
from tests.game.scenes.test_rover_screens import drive, open_rover


@pytest.mark.parametrize(
    ("milliseconds", "rows", "most"),
    [
        ([5], 2160, None),
        ([5] * 20 + [200], 2160, None),  # a hiccup
        ([5, 10], 2160, 1080),
        ([12], 1080, None),
        ([20], 2160, 720),
        ([50], 720, None),
    ],
)
def test_only_frames_that_keep_running_late_lower_the_size(milliseconds, rows, most):
    resolution = Resolution()
    for work in np.resize(milliseconds, 200):
        resolution.hear(work / 1000, rows)
    assert resolution.most_rows == most


def test_a_smaller_picture_fills_the_window_and_takes_clicks_but_the_console_is_whole(sit_down):
    user = sit_down()
    display, meter = user.app.display, FlashMeter(30)
    for frame in range(36):
        user.app.resolution.most_rows = 200 if frame > 20 else None
        user.app.step(1 / 30)
        meter.add(shown := pygame.Window.get_surface(display.window))
    assert (display.canvas.size, shown.size, meter.safe) == ((320, 200), (640, 400), True)
    drawn = pygame.surfarray.array3d(display.canvas.surface)
    assert np.array_equal(pygame.surfarray.array3d(shown)[1::2, 1::2], drawn)
    x, y = display.canvas.to_pixels(user.widget("Therapist").rect.center)
    for kind in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
        user.post(kind, pos=(2 * x, 2 * y), button=1, window=display.window)
    assert (user.screen, display.canvas.size) == ("NewPin", (640, 400))
    user.press(pygame.K_ESCAPE)
    assert (user.screen, display.canvas.size) == ("Menu", (320, 200))


def test_the_rover_s_lights_keep_their_size_and_no_trial_sees_the_change(sit_down):
    user = drive(open_rover(sit_down, screened=True))
    display = user.app.display
    viewing = user.mission.viewing.model_copy(update={"screen_inches": 60})
    radius = light_radius(display.canvas, viewing)
    assert radius < 62
    user.app.resolution.most_rows = 200
    user.app.step(1 / 60)
    assert (any(user.mission.feedback.lights), display.canvas.size) == (True, (640, 400))
    user.press(pygame.K_a)  # the lights go off
    assert display.canvas.size == (320, 200)
    assert light_radius(display.canvas, viewing) == radius


@pytest.mark.slow
def test_the_games_are_loaded_behind_the_menu(sit_down):
    app = sit_down().app
    assert app.loading
    for __ in range(3000):
        app.step(app.wait_for_frame())
        if not app.loading:
            break
    assert not app.loading
    assert {"scipy.signal", "game.rover.planning", "game.scenes.quiz.trial"} <= sys.modules.keys()


_THROUGH_A_RENDERER = """
import ctypes, pygame
from game.ui import sdl, window
from game.ui.display import Display
window._ACCELERATED = 0  # so that SDL's software renderer stands in for a graphics card
display = Display(headless=True, size=(800, 1600))
display.window.most_rows = 1080
display.canvas.surface.fill("red")
display.canvas.surface.fill("blue", (270, 540, 270, 540))
pygame.Surface((1, 1)).convert_alpha()
display.window.flip()
read = sdl.function("SDL_RenderReadPixels", ctypes.c_int, *[ctypes.c_void_p] * 5)
shown = pygame.Surface((800, 1600), 0, display.canvas.surface)
read(display.window._card._renderer, None, window._ARGB8888, shown._pixels_address, 3200)
print(display.canvas.size, shown.get_at((390, 790))[:3], shown.get_at((799, 1599))[:3])
display.close()
"""


def test_sdl_s_renderer_stretches_the_picture_over_a_dense_window():
    command = [sys.executable, "-c", _THROUGH_A_RENDERER]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.strip() == "(540, 1080) (255, 0, 0) (0, 0, 255)", done.stderr
