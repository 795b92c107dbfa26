import numpy as np
import pytest

from bci.attention.velocity import DistanceVelocity
from bci.feedback import Signal
from bci.flight.decisions import Reading
from bci.flight.modes import Mode, Throttle, reward_rule


@pytest.fixture
def patterns():
    return np.random.default_rng(0).normal(size=(400, 20)) + np.repeat([0, 3], 200)[:, None]


def test_published_anchors_and_bands(patterns):
    attention = np.arange(400) >= 200
    velocity = DistanceVelocity.fit(patterns, attention - 0.5, attention)
    rest_mean, attention_mean = velocity.means
    assert [velocity.speed(attention_mean + far, 1) for far in (0, 99)] == [100, 40]
    assert [velocity.speed(rest_mean + far, -1) for far in (0, 99)] == [0, 40]
    assert np.median([velocity.speed(p, 1) for p in patterns[200:]]) == pytest.approx(70, abs=1)
    assert np.median([velocity.speed(p, -1) for p in patterns[:200]]) == pytest.approx(20, abs=1)


def test_a_class_that_is_never_recognised_still_has_a_curve(patterns):
    velocity = DistanceVelocity.fit(patterns, -np.ones(400), np.arange(400) >= 200)
    assert all(40 <= velocity.speed(pattern, 1) <= 100 for pattern in patterns)


def fly(mode, curves, practice=()):
    rule = reward_rule(mode)
    for curve in practice:
        rule.speed(curve, curve >= 40)
    rule.take_off()
    return [rule.speed(curve, curve >= 40) for curve in curves]


def test_standard_is_the_curve():
    assert fly(Mode.STANDARD, [10, 100, 95]) == [10, 100, 95]


def test_sham_holds_the_top_until_non_attention():
    assert fly(Mode.SHAM, [10, 50, 65, 41, 39, 50]) == [50, 90, 100, 100, 79, 90]


def test_reward_holds_the_top_above_the_speed_set_by_practice():
    # V is 60, so the release speed is 92.
    assert fly(Mode.REWARD, [95, 100, 93, 91, 95], practice=[10, 50, 70]) == [95, 100, 100, 91, 95]


@pytest.mark.parametrize("mode", Mode)
def test_a_withheld_window_only_slows_the_rocket(mode):
    throttle = Throttle(reward_rule(mode))
    speeds = [throttle.apply(Reading(1, 100, Signal.GOOD))]
    speeds += [throttle.apply(Reading(1, 100, Signal.MUSCLE)) for _ in range(30)]
    assert (np.diff(speeds) < 0).all()
    assert speeds[-1] < 10
