"""The short cuts that keep frames light change neither the picture nor the EEG."""

import io
from collections.abc import Iterator

import numpy as np
import pygame
import pytest
from pygame import Surface

from bci.signal.envelopes import MUSCLE_BAND, SLOW_BAND, envelopes, one_transform
from bci.sources.simulator import Simulator
from game.ui.canvas import Canvas
from game.ui.display import Display
from game.ui.sky import Sky

_OFF_CENTRE = b'<svg width="90" height="60"><circle cx="70" cy="15" r="9" fill="#f80"/></svg>'
_HOLLOW = (
    b'<svg width="90" height="60"><circle cx="50" cy="30" r="27" fill="none" stroke="#0f8" '
    b'stroke-opacity="0.5"/></svg>'
)


@pytest.fixture
def canvas() -> Iterator[Canvas]:
    display = Display(headless=True)
    yield Canvas(Surface((1280, 720), 0, display.canvas.surface))
    display.close()


@pytest.mark.parametrize("angle", [0, 30])
@pytest.mark.parametrize("markup", [_OFF_CENTRE, _HOLLOW, b'<svg width="90" height="60"></svg>'])
def test_a_trimmed_drawing_lands_where_the_whole_would(
    canvas: Canvas, markup: bytes, angle: int
) -> None:
    whole = pygame.image.load_sized_svg(io.BytesIO(markup), (900, 600)).convert_alpha()
    whole = pygame.transform.rotozoom(whole, angle, 1) if angle else whole
    expected = canvas.surface.copy()
    expected.blit(whole, (round(300 - whole.width / 2), round(200 - whole.height / 2)))
    canvas.drawing("dot", lambda: markup, (300, 200), 600, angle=angle)
    assert pygame.image.tobytes(canvas.surface, "RGB") == pygame.image.tobytes(expected, "RGB")


@pytest.mark.parametrize("size", [(640, 360), (1366, 767), (1921, 1081), (1920, 1080)])
def test_the_sky_covers_its_part_of_a_window_and_no_more(
    canvas: Canvas, size: tuple[int, int]
) -> None:
    window, sky = Surface((size[0] + 7, size[1]), 0, canvas.surface), Sky()
    sky.update(9.0, 1.0)
    sky.draw(Canvas(window.subsurface((0, 0), size)))
    painted = pygame.surfarray.array3d(window).max(axis=2)
    assert painted[: size[0]].all()
    assert not painted[size[0] :].any()


@pytest.mark.parametrize("size", [(1366, 767), (1921, 1081)])
def test_the_sky_is_the_same_on_a_display_that_cannot_take_the_short_cut(canvas, size):
    pictures = []
    for depth in (32, 24):
        surface, sky = Surface(size, 0, depth), Sky()
        sky.update(9.0, 1.0)
        sky.draw(Canvas(surface))
        pictures.append(pygame.image.tobytes(surface, "RGB"))
    assert pictures[0] == pictures[1]


def test_a_glow_adds_light_in_step_with_its_strength_and_has_no_edge(canvas):
    centres = []
    for alpha in (0, 85, 170, 255):
        canvas.surface.fill((20, 20, 20))
        canvas.art("glow", (640, 360), 400, tint=(200, 200, 200), alpha=alpha)
        row = pygame.surfarray.array_red(canvas.surface)[:, 360].astype(int)
        assert np.abs(np.diff(row)).max() <= 5
        centres.append(row[640] - 20)
    assert centres == pytest.approx([0, 36, 73, 109], abs=3)


def test_a_tick_that_is_begun_early_still_follows_a_late_cue() -> None:
    recordings = []
    for reads in ([25], [8, 8, 9]):
        simulator = Simulator("strong", 1)
        chunks = [simulator.read(count) for count in reads]
        simulator.pilot.follow("attention")
        recordings.append(np.hstack([*chunks, simulator.read(100)]))
    assert np.array_equal(recordings[0], recordings[1])


def test_a_shared_transform_serves_only_its_own_window_and_only_meanwhile() -> None:
    window, other = np.random.default_rng(0).normal(size=(2, 4, 1000))
    bands = [SLOW_BAND, MUSCLE_BAND]
    alone = [envelopes(one, 500, bands) for one in (window, other)]
    with one_transform(window):
        envelopes(window, 500, [SLOW_BAND])
        assert np.array_equal([envelopes(one, 500, bands) for one in (window, other)], alone)
    window[:] = other
    assert np.array_equal(envelopes(window, 500, bands), alone[1])
