"""The threshold follows drift, and not effort."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from bci.attention.drift import Levels, Threshold


def corrected(states, separation, drift=0.0, seed=0):
    """Scores, ten a second, that wander around each state's level as overlapping windows do."""
    noise = np.random.default_rng(seed).normal(size=len(states) + 20)
    noise = lfilter(np.full(20, 20**-0.5), 1, noise)[20:]
    threshold, scores = Threshold(Levels(separation, 1.0)), []
    for score in separation * (states - 0.5) + drift + noise:
        scores.append(score - threshold.shift)
        threshold.hear(score)
    return np.array(scores)


@pytest.mark.parametrize("state", [0, 1])
@pytest.mark.parametrize("separation", [1.5, 3, 6])
def test_two_minutes_in_one_state_keep_most_of_their_score(state, separation):
    held = [corrected(np.full(1200, state), separation, seed=seed)[-400:] for seed in range(8)]
    assert np.mean(held) / (separation * (state - 0.5)) > 0.75


def drift_left(share, drift):
    """The part of a drift that remains, when the child attends for this share of the time."""
    states = (np.arange(1800) % 300 < 300 * share).astype(float)
    late = np.mean([corrected(states, 4, drift, seed) for seed in range(4)], axis=0)[900:]
    return abs(late[states[900:] == 1].mean() + late[states[900:] == 0].mean()) / 2 / abs(drift)


@pytest.mark.parametrize(("share", "drift"), [(0.5, -1.4), (0.5, 1.4), (0.2, -1.4), (0.8, 1.4)])
def test_drift_is_removed_whether_or_not_the_time_is_shared_evenly(share, drift):
    assert drift_left(share, drift) < (0.1 if share == 0.5 else 1 / 3)


@pytest.mark.parametrize(("share", "drift"), [(0.8, -1.4), (0.2, 1.4)])
def test_a_drift_that_could_be_half_hearted_effort_is_only_lessened(share, drift):
    """This is the limit that docs/decoder.md states under Drift."""
    assert drift_left(share, drift) < 0.8


@given(st.lists(st.floats(-1e6, 1e6), max_size=300), st.floats(0, 1))
def test_the_threshold_never_passes_a_calibrated_level(scores, trust):
    threshold = Threshold(Levels(3.0, 1.0))
    for score in scores:
        threshold.hear(score, trust)
    assert abs(threshold.shift) <= 1.5 + 1e-9


def test_a_score_that_is_not_trusted_moves_nothing():
    threshold = Threshold(Levels(3.0, 1.0))
    for _ in range(600):
        threshold.hear(-9.0, trust=0.0)
    assert threshold.shift == pytest.approx(0, abs=1e-9)
