"""The reports' measures, against signals and samples whose answers are known."""

import base64
import io

import numpy as np
import pytest
from PIL import Image
from scipy import stats

from bci.formats.recording import Event, Recording
from game.clinic.measures.flight import measure_flight
from game.clinic.measures.theta_beta import measure_theta_beta
from game.clinic.recordings.decisions import Decisions
from game.clinic.reports.estimates import Estimate, bang_index, difference, mean_of
from game.clinic.reports.scalp import scalp_map

RATE = 250


def recording(*steps):
    """Each step is (event, seconds, theta's amplitude). Beta's is 10, so a ratio is known."""
    theta = np.concatenate([np.full(seconds * RATE, size) for _, seconds, size in steps])
    phase = 2 * np.pi * np.arange(len(theta)) / RATE
    wave = theta * np.sin(5.5 * phase) + 10 * np.sin(20 * phase) + 30 * np.sin(10 * phase)
    eeg = wave + np.random.default_rng(0).normal(0, 0.3, (3, len(theta)))
    onsets = np.cumsum([0] + [seconds for _, seconds, _ in steps])
    events = tuple(Event(at, s[1], s[0]) for at, s in zip(onsets, steps, strict=False))
    return Recording(eeg.astype(np.float32), ("Fz", "Cz", "Pz"), RATE, events)


def measure(signal):
    return measure_theta_beta(signal.events, RATE, lambda at, count: signal.eeg[:, at : at + count])


CYCLES = [("attention", 8, 10), ("rest", 8, 20)] * 2


def test_theta_beta_by_phase_and_by_minute_of_flight_without_its_pauses():
    flight = [("flight", 30, 20), ("pause", 50, 50), ("flight", 30, 20), ("flight", 60, 10)]
    measured = measure(recording(*CYCLES, ("practice", 10, 15), *flight))
    assert measured.rest == pytest.approx([4] * 3, rel=0.02)
    assert measured.practice == pytest.approx([2.25] * 3, rel=0.02)
    assert measured.change(measured.attention) == pytest.approx([-75] * 3, abs=1)
    assert np.array(measured.minutes)[:, 0] == pytest.approx([4, 1], rel=0.02)


def test_discarded_blocks_and_the_amplifiers_gain_change_nothing():
    signal = recording(("attention", 8, 40), ("rest", 8, 5), ("discard", 0, 0), *CYCLES)
    signal.eeg[1] *= 0.2
    measured = measure(signal)
    assert measured.rest == pytest.approx([4] * 3, rel=0.02)
    assert measured.attention == pytest.approx([1] * 3, rel=0.02)


def test_artefacts_gaps_and_dead_electrodes_are_left_out():
    signal = recording(*CYCLES, ("flight", 20, 10))
    start = 32 * RATE
    signal.eeg[0, start : start + 4 * RATE] += np.random.default_rng(1).normal(0, 60, 4 * RATE)
    signal.eeg[1, start + 200 : start + 275] += 300 * np.hanning(75)
    signal.eeg[:, start + 9 * RATE] = np.nan
    signal.eeg[2] = 0
    measured = measure(signal)
    assert measured.flight[:2] == pytest.approx([1, 1], rel=0.02)
    assert measured.flight[2] is None
    assert measured.contacts == ["bridged", "bridged", "flat"]  # both carry the same wave


def test_a_stretch_of_attention_ends_at_an_artefact_or_a_pause():
    time, score, signal = np.arange(1200) / 10, np.full(1200, -1.0), np.full(1200, "good", "U8")
    score[:600] = 1
    signal[200:260] = "muscle"
    time[500:] += 30
    measured = measure_flight(Decisions(time, np.full(1200, "flight"), signal, score, time, time))
    assert measured.longest_stretch == 24
    assert measured.attention == pytest.approx(45)
    assert measured.attention_by_minute == [90, 0]
    assert measured.signal["muscle"] == pytest.approx(5)


def test_a_map_has_the_nose_up_and_the_left_on_the_left():
    drawn = scalp_map("", ["F3", "F4", "P3", "P4"], [-60, 0, 0, 60])
    image = Image.open(io.BytesIO(base64.b64decode(drawn.image.split(",")[1]))).convert("RGBA")
    front_left, back_right = image.getpixel((12, 10)), image.getpixel((28, 30))
    assert front_left[2] > front_left[0] + 100
    assert back_right[0] > back_right[2] + 100
    assert scalp_map("", ["Ch1", "Ch2"], [1, 2]).image == ""


def test_intervals_agree_with_scipy():
    a, b = [3.0, 5, 4, 9], [1.0, 2, 2.5, 1, 3]
    mean, gap = mean_of(a), difference(a, b)
    assert (mean.low, mean.high) == pytest.approx(stats.ttest_1samp(a, 0).confidence_interval())
    welch = stats.ttest_ind(a, b, equal_var=False).confidence_interval()
    assert (gap.low, gap.high) == pytest.approx(welch)
    assert mean_of([2.0]) == Estimate(1, 2.0)
    assert difference(a, []) == Estimate(4)


def test_bangs_index():
    index = bang_index(right=50, wrong=20, unsure=30)
    assert index.value == pytest.approx(0.3)
    variance = (0.5 * 0.5 + 0.2 * 0.8 + 2 * 0.5 * 0.2) / 100
    assert index.high == pytest.approx(0.3 + 1.96 * variance**0.5)
    assert bang_index(10, 20, 0, choices=3).value == 0
