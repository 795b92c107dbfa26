"""The fitted filter, the hold, the smoothing and the inhibits' strictness, on real children."""

import numpy as np
import pytest

from bci.bands.protocol import Band
from bci.bands.thresholds import Thresholds
from tools.decoding.bands import envelope


@pytest.fixture
def child(data):
    return data / "children-null" / "v108.edf"


def test_a_fitted_filter_follows_the_true_envelope_more_closely_than_the_fixed_one(child):
    assert envelope(child)[0]["alone"] > envelope(child, filter="fixed")[0]["alone"] + 0.05


@pytest.mark.parametrize("change", [{"hold_seconds": 0.4}, {"smoothing": "heavy"}])
def test_a_hold_or_smoothing_calms_the_reward_and_keeps_its_rate(child, change):
    [usual], [calm] = envelope(child), envelope(child, **change)
    assert calm["switches a second"] < 0.6 * usual["switches a second"]
    assert calm["reward rate"] == pytest.approx(0.6, abs=0.12)


def test_each_inhibit_is_over_for_its_own_share_and_the_reward_rate_holds():
    bands = Band(12, 15, True), Band(4, 7, False), Band(22, 30, False)
    amplitudes = np.random.default_rng(0).rayleigh(5, (3000, 3))
    fitted = Thresholds.fit(bands, amplitudes, 0.6, (0.25, 0.05))
    assert (amplitudes > fitted.levels).mean(axis=0)[1:] == pytest.approx([0.25, 0.05], abs=0.005)
    assert np.mean([fitted.score(one) > 0 for one in amplitudes]) == pytest.approx(0.6, abs=0.01)
