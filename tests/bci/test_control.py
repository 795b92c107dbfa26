"""Probes' order and share of a flight, and the statistics of control."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci.flight.control import Verdict, interval, judge, sign_flip_p
from bci.flight.probes import CUES, PROBES, TARGET, with_probes
from bci.flight.steps import Step, run_steps


@given(st.integers(1, 2000), st.sampled_from([125, 160.0, 256, 499.7]))
def test_probes_take_at_most_a_fifth_of_a_flight_and_never_lengthen_it(seconds, rate):
    samples = round(seconds * rate)
    steps = with_probes([Step("flight", samples)], rate, np.random.default_rng(0))
    assert sum(step.samples for step in steps) == samples
    assert sum(step.samples for step in steps if step.name in PROBES) <= samples / 5 + 1
    assert sum(step.ends_probe for step in steps) == seconds // 60


def test_each_pair_has_both_cues_in_a_random_order_and_a_transfer_run_has_none():
    steps = run_steps(600_000) + run_steps(60_000, transfer=True)
    cues = [s.name for s in with_probes(steps, 100, np.random.default_rng(1)) if s.name in CUES]
    assert len(cues) == 200
    assert all(first != second for first, second in zip(cues[::2], cues[1::2], strict=True))
    assert 35 < cues[::2].count(TARGET) < 65


def test_the_session_s_test_is_exact_and_needs_every_column():
    assert sign_flip_p([[1.0]] * 8) == 1 / 256
    assert sign_flip_p([[1.0, -0.1]] * 8) == sign_flip_p([]) == 1
    sizes = np.array([0.3, 2.0, 0.7, 1.1, 0.2, 5.0, 0.9])
    found = [sign_flip_p((sizes * signs)[:, None]) for signs in product((1, -1), repeat=7)]
    assert np.mean(np.array(found) <= 0.05) <= 0.05


@pytest.mark.parametrize("spread", [0.3, 3.0])
def test_looking_after_each_of_forty_sessions_rarely_finds_control_that_is_not_there(spread):
    courses = spread * np.random.default_rng(0).standard_t(3, (100, 40, 6))
    false = [any(interval(one[:n].ravel())[0] > 0 for n in range(1, 41)) for one in courses]
    assert np.mean(false) <= 0.05


def test_the_verdicts():
    noise = np.random.default_rng(0).normal(size=(10, 12, 1)).repeat(2, axis=2)
    assert judge([]).verdict is judge(noise[:3].tolist()).verdict is Verdict.TOO_EARLY
    assert judge(noise.tolist()).verdict is Verdict.NO_SIGN
    found = judge((noise + 0.8).tolist())
    assert (found.verdict, found.pairs, 0 < found.low < 0.8 < found.high) == ("controls", 120, True)
    spoilt = judge((noise + np.array([0.8, 0])).tolist())
    assert (spoilt.verdict, spoilt.artefacts) == (Verdict.NO_SIGN, True)
