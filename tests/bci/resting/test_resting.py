"""The figures of a resting EEG, on noise that is shaped to children's spectra and on real EEG."""

import numpy as np
import pytest

from bci.feedback import Signal
from bci.resting.findings import Comparison
from bci.resting.measures import log_theta_beta
from bci.resting.spectra import HERTZ
from tools.decoding import resting
from tools.decoding.resting import RATE, intake, shaped, simulated

PINK = 100 / HERTZ**1.5


def with_peak(hertz, height):
    return PINK * (1 + height * np.exp(-0.5 * ((HERTZ - hertz) / 0.7) ** 2))


def test_each_figure_is_the_one_that_was_planted():
    found = simulated(with_peak(10.4, 2), with_peak(10.4, 12), np.random.default_rng(0), 120)
    assert found.peak.low < 10.4 < found.peak.high < found.peak.low + 1
    assert found.exponent.low < 1.5 < found.exponent.high
    theta, beta = 200 * (4**-0.5 - 8**-0.5), 200 * (13**-0.5 - 21**-0.5)
    assert found.theta_beta.low < np.log(theta / beta) < found.theta_beta.high
    assert np.exp(found.reaction.value) == pytest.approx(3.3, rel=0.15)


@pytest.mark.heavy
def test_childrens_peaks_are_found_and_none_is_made_up(data):
    found = resting.single_figures(list(resting.children(data)), 1)
    assert np.mean(found["peak"]) >= 0.9
    assert np.mean(found["false peak"]) <= 0.05
    assert np.mean(found["interval"]) >= 0.88


def test_a_slow_peak_that_closing_the_eyes_leaves_alone_is_theta():
    rng, slow = np.random.default_rng(0), with_peak(7.4, 6)
    assert simulated(slow, slow, rng).peak is None
    assert simulated(PINK, slow, rng).peak.hertz == pytest.approx(7.4, abs=0.3)


def test_a_peak_that_wanders_between_two_is_declined():
    rng = np.random.default_rng(0)
    closed = np.hstack([shaped(with_peak(hertz, 8), rng, 10) for hertz in (8.5, 12) * 3])
    assert intake(shaped(PINK, rng), closed).peak is None


@pytest.mark.heavy
def test_halves_of_real_recordings_are_seldom_called_a_change(data):
    changes = [resting.halves(file) for file in sorted((data / "children-null").glob("*.edf"))]
    assert np.mean([change.total.clear or bool(change.named) for change in changes]) <= 0.1


@pytest.mark.parametrize("name", resting.PLANTED)
def test_a_planted_change_is_named(data, name):
    assert np.mean(resting.planted(list(resting.children(data))[:20], name)) >= 0.8


def test_the_parts_add_up_to_the_change_and_a_gain_is_none():
    rng = np.random.default_rng(0)
    before = simulated(with_peak(9, 4), with_peak(9, 9), rng)
    after = simulated(with_peak(10, 3) / HERTZ**0.3, with_peak(10, 9), rng)
    change = Comparison(before, after).change
    ratios = [log_theta_beta(one.central_spectra[0].power) for one in (before, after)]
    assert sum(part.value for part in change.parts.values()) == pytest.approx(np.diff(ratios)[0])
    louder = simulated(4 * with_peak(9, 4), 4 * with_peak(9, 9), rng)
    assert Comparison(before, louder).change.named == []


def test_blinks_and_clenches_are_left_out_of_the_ratio():
    rng, times = np.random.default_rng(0), np.arange(round(120 * RATE)) / RATE
    eeg = shaped(PINK, rng, 120)
    blinks = 150 * np.exp(-0.5 * ((times % 9 - 4) / 0.08) ** 2)
    clenches = 25 * rng.standard_normal(len(times)) * (times % 17 < 2)
    clean, spoilt = (intake(one, one).theta_beta for one in (eeg, eeg + blinks + clenches))
    assert spoilt.value == pytest.approx(clean.value, abs=0.08)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda eeg, noise: 0 * eeg, Signal.CONTACT),
        (lambda eeg, noise: 5 * noise, Signal.CONTACT),
        (lambda eeg, noise: noise + 20 * np.sin(np.arange(eeg.size) / 4), Signal.CONTACT),
        (lambda eeg, noise: eeg + 60 * noise, Signal.MUSCLE),
        (lambda eeg, noise: np.where(np.arange(eeg.size) % 400 < 80, np.nan, eeg), Signal.LINK),
        (lambda eeg, noise: eeg[:, :3000], Signal.GOOD),
    ],
)
def test_what_is_too_spoilt_gives_its_cause_and_no_figure(spoil, cause):
    rng = np.random.default_rng(0)
    eeg = spoil(shaped(with_peak(10, 8), rng), rng.standard_normal((1, round(60 * RATE))))
    found = intake(eeg, eeg)
    assert (found.peak, found.theta_beta, found.exponent, found.reaction) == (None,) * 4
    assert found.fault(found.opened) is cause


def test_a_loose_cz_gives_way_to_its_neighbours_in_both_intakes():
    rng, sites = np.random.default_rng(0), ("Cz", "C3", "C4", "O1", "Fp1")
    eeg = np.vstack([shaped(with_peak(10, 8), rng) for __ in sites])
    whole, loose = intake(eeg, eeg, sites=sites), eeg * [[0], [1], [1], [1], [1]]
    found = intake(loose, loose, sites=sites)
    assert (whole.sites, found.sites, found.alpha_sites) == (["Cz"], ["C3", "C4"], ["O1"])
    comparison = Comparison(whole, found)
    assert (comparison.sites, comparison.change.total.value) == (["C3", "C4"], 0)
