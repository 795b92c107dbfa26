import math
import tomllib
from typing import get_args

import pytest
from pydantic import ValidationError

from game.content.level import PLANET_SKIES, Level, Planet
from game.content.paths import LEVELS
from game.flight.flight import Flight


def _fly(seconds, speed, dt=0.05, seed=1):
    flight = Flight(Level(name="Test"), seed)
    for _ in range(round(seconds / dt)):
        flight.update(dt, speed)
    return flight


def test_full_speed_collects_about_thirty_stars_a_minute():
    flight = _fly(60, 100)
    assert flight.stars in (29, 30)
    assert flight.score > 100 * flight.stars
    assert flight.warp


@pytest.mark.parametrize("speed", [0, -5, math.nan])
def test_no_speed_earns_nothing(speed):
    flight = _fly(10, speed)
    assert (flight.distance, flight.stars, flight.score, flight.warp) == (0, 0, 0, False)


def test_speed_eases_alike_at_any_frame_rate():
    slow, fast = _fly(0.15, 100, dt=0.05), _fly(0.15, 100, dt=0.001)
    assert slow.speed == pytest.approx(100 * (1 - 1 / math.e))
    assert (slow.speed, slow.distance) == pytest.approx((fast.speed, fast.distance))


def test_the_rocket_meets_each_star_in_its_lane():
    flight = _fly(3, 100)
    star = flight.upcoming(5)[0]
    before = flight.stars
    while flight.stars == before:
        flight.update(0.001, 100)
    assert flight.lane() == pytest.approx(star.lane, abs=0.01)


def test_the_seed_sets_the_course():
    assert _fly(1, 50).upcoming(9) == _fly(1, 50).upcoming(9) != _fly(1, 50, seed=2).upcoming(9)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_shipped_levels_are_valid(number):
    Level(**tomllib.loads((LEVELS / f"{number}.toml").read_text(encoding="utf-8")))


@pytest.mark.parametrize("mistake", [{"star_spacing": 0}, {"sky": "plaid"}, {"colour": "red"}])
def test_mistakes_in_a_level_are_refused(mistake):
    with pytest.raises(ValidationError):
        Level(name="Test", **mistake)


def _pilot(difficulty, speeds, rate=20, late=False, seed=1):
    """Flies one second at each speed. A `late` frame takes a quarter of each second."""
    flight = Flight(Level(name="Test", difficulty=difficulty), seed)
    for second, speed in enumerate(speeds, 1):
        if late:
            flight.update(0.25, speed)
        while (left := second - flight.time) > 1e-9:
            flight.update(min(1 / rate, left), speed)
    return flight


@pytest.mark.parametrize("difficulty", ["easy", "medium", "hard"])
@pytest.mark.parametrize(("rate", "late"), [(30, 0), (59.94, 0), (75, 0), (144, 0), (60, 1)])
def test_the_frame_rate_changes_nothing(difficulty, rate, late):
    speeds = ([100] * 24 + [20] * 5 + [70] * 7 + [45] * 30) * 2
    usual, other = _pilot(difficulty, speeds), _pilot(difficulty, speeds, rate, late)
    assert (other.stars, other.bonuses, other.score) == (usual.stars, usual.bonuses, usual.score)
    assert other.position == pytest.approx(usual.position, abs=1e-6)
    assert bool(usual.bonuses) == (difficulty != "easy")


def test_warp_needs_top_speed_held_and_outlasts_a_wobble():
    assert not _pilot("easy", [100]).warp
    assert not _pilot("easy", [95] * 5).warp
    assert _pilot("easy", [100, 100, 95]).warp
    assert not _pilot("easy", [100, 100, 80]).warp


def test_visitors_follow_the_seed_and_only_a_fast_pilot_earns_their_bonus():
    fast, slow = _pilot("medium", [80] * 100), _pilot("medium", [40] * 100)
    assert (fast.bonuses >= 4, slow.bonuses) == (True, 0)
    assert fast.parade.visitor.arrives == slow.parade.visitor.arrives
    assert (
        fast.parade.visitor.arrives != _pilot("medium", [80] * 100, seed=2).parade.visitor.arrives
    )


def test_a_gate_holds_the_rocket_until_speed_is_held():
    bursts = [100] * 7 + [50, 50, 50, 90, 90] * 4
    waiting = _pilot("hard", bursts)
    assert (waiting.bonuses, waiting.stars) == (0, 5)
    assert waiting.position < waiting.gates.gate.position < waiting.distance
    through = _pilot("hard", bursts + [90] * 8)
    assert through.bonuses == 1
    assert through.stars > 5


def test_a_weak_pilot_is_helped_past_every_gate_with_no_bonus():
    flight = _pilot("hard", [30] * 300)
    assert flight.bonuses == 0
    assert flight.stars > 4 * flight.level.gates.stars_between


@pytest.mark.parametrize("factor", [0.01, 0.8, 1.25, 100])
def test_an_eased_level_scales_its_demands_and_stays_valid(factor):
    level = Level(name="Test")
    eased = level.eased(factor)
    assert Level(**eased.model_dump()) == eased
    assert level.eased(1) == level
    for demand in (
        lambda one: one.star_spacing,
        lambda one: one.gates.speed,
        lambda one: one.gates.hold_seconds,
    ):
        assert (demand(eased) > demand(level)) == (factor > 1)


def test_every_planet_has_a_sky_of_its_own():
    assert len({PLANET_SKIES[planet] for planet in get_args(Planet)}) == len(get_args(Planet))
