"""How dark the veil gets, and how slowly."""

import math

import numpy as np
import pygame
import pytest

from bci.feedback import Feedback, Phase, Signal
from game.film.shade import DARKEST, Fade, opacity_for
from game.ui.flashes import FlashMeter
from game.ui.light import LINEAR


def test_it_clears_with_the_speed_and_is_never_black():
    shades = [opacity_for(Feedback(Phase.FLIGHT, speed=speed)) for speed in range(101)]
    assert (shades[0], shades[-1]) == (0.75, 0)
    assert all(np.diff(shades) < 0)
    for wanted, end in ((9.0, 0.75), (math.inf, 0.75), (math.nan, 0), (-1.0, 0)):
        fade = Fade()
        assert [fade.follow(wanted, 0.1) for _ in range(100)][-1] == pytest.approx(end)


def test_it_lifts_for_a_lost_signal_but_not_for_a_clenched_jaw():
    lifted = {one for one in Signal if not opacity_for(Feedback(Phase.FLIGHT, signal=one))}
    assert lifted == {Signal.LOST, Signal.CONTACT, Signal.LINK}
    assert not opacity_for(Feedback(Phase.FLIGHT, waiting=True))
    assert not opacity_for(Feedback(Phase.DONE))


def test_a_baseline_has_the_autopilots_steady_shade():
    shades = {opacity_for(Feedback(Phase.BASELINE, speed=speed)) for speed in (0, 50, 100)}
    assert shades == {opacity_for(Feedback(Phase.FLIGHT, speed=60, probing=True))}


def swings(ticks, follow, seconds=3):
    """The opacities of a speed that leaps between its ends, at 30 ticks a second."""
    return [follow(DARKEST * (tick // ticks % 2 == 0), 1 / 30) for tick in range(30 * seconds)]


def test_white_never_changes_enough_in_a_second_for_three_flashes():
    for ticks in range(1, 150):
        light = LINEAR[np.round(255 * (1 - np.array(swings(ticks, Fade().follow, 10)))).astype(int)]
        assert np.convolve(np.abs(np.diff(light)), np.ones(30)).max() < 0.6


def test_the_flash_meter_passes_it_on_white_and_red_and_fails_the_bare_speed():
    def safe(opacities):
        meter, frame = FlashMeter(30), pygame.Surface((2, 1))
        for light in (round(255 * (1 - opacity)) for opacity in opacities):
            frame.set_at((0, 0), (light, light, light))
            frame.set_at((1, 0), (light, 0, 0))
            meter.add(frame)
        return meter.safe

    assert all(safe(swings(ticks, Fade().follow, 2)) for ticks in (3, 4))
    assert not safe(swings(4, lambda wanted, dt: wanted, 2))
