"""Counters against clocks, and the rate of a known make."""

import numpy as np
import pytest

from bci.formats import read_recording
from bci.formats.gaps import timing
from tests.recordings import UNIX, brainflow_dump, write_table

N, RATE = 4000, 250
PLACES = np.arange(N)


def arrivals(burst):
    late = np.random.default_rng(0).uniform(0, 0.003, N // burst + 1)
    return UNIX + (PLACES // burst + 1) * burst / RATE + late[PLACES // burst]


@pytest.mark.parametrize("burst", [1, 12])
@pytest.mark.parametrize("counter", [PLACES % 256, PLACES, None])
def test_a_loss_just_after_a_pause_does_not_count_the_pause_again(burst, counter):
    stamps, kept = arrivals(burst) + 30 * (PLACES >= 2004), (PLACES < 2016) | (PLACES >= 2052)
    missing, rate = timing(stamps[kept], None if counter is None else counter[kept] * 1.0)
    assert (missing.sum(), rate) == (pytest.approx(30 * RATE + 36, abs=3), RATE)


def stale(counter):
    counter[60::125] -= 2


def repeated(counter):
    counter[60::125] -= 1


def garbled(counter):
    for start in range(77, N, 400):
        counter[start : start + 3] = np.random.default_rng(start).integers(0, 256, 3)


def blank(counter):
    counter[::97] = np.nan


@pytest.mark.parametrize("fault", [stale, repeated, garbled, blank])
@pytest.mark.parametrize("step", [1, 2])
@pytest.mark.parametrize("burst", [1, 125, None])
def test_a_corrupt_counter_loses_nothing_and_hides_no_real_loss(fault, step, burst):
    fault(counter := PLACES * 1.0)
    kept = (PLACES < 1000) | (PLACES >= 1003)
    missing, rate = timing(burst and arrivals(burst)[kept], counter[kept] * step % 256)
    assert (np.flatnonzero(missing).tolist(), missing.sum()) == ([1000], 3)
    assert rate == (burst and RATE)


@pytest.mark.parametrize("turn", [256, np.inf])
def test_the_clock_overrules_a_counter_that_jumps_for_good(turn):
    missing, rate = timing(arrivals(5), (PLACES + 190.0 * (PLACES > 2000)) % turn)
    assert (missing.sum(), rate) == (0, RATE)


def test_two_recordings_in_one_file_are_a_break():
    again = PLACES >= 2000
    missing, rate = timing(arrivals(5) - 100 * again, (PLACES - 2000.0 * again) % 256)
    assert (np.flatnonzero(missing).tolist(), missing[2000], rate) == ([2000], np.inf, RATE)


def test_packet_numbers_show_losses_that_the_stamps_cannot():
    kept = PLACES // 12 % 20 != 7
    missing, rate = timing(arrivals(12)[kept], (PLACES // 12 * 1.0)[kept])
    assert (missing.sum(), rate) == ((~kept).sum(), RATE)


@pytest.mark.parametrize(
    ("stamped", "samples", "rate", "warning"),
    [
        (254, 1500, 250, None),
        (231, 1500, 250, "231"),  # no amplifier samples at this rate
        (500, 400, 250, "500"),  # too short to prove it
        (500, 1500, 500, None),
        (np.inf, 400, 250, "usual 250 Hz"),  # a spreadsheet has rounded every stamp to 1.7E+09
    ],
)
def test_a_makes_rate_stands_unless_the_evidence_is_strong(
    tmp_path, stamped, samples, rate, warning
):
    dump = brainflow_dump(24, 8, stamped, samples)
    dump[-2] = dump[-2] if np.isfinite(stamped) else UNIX
    recording = read_recording(write_table(tmp_path / "a.csv", dump))
    assert (recording.rate, recording.eeg.shape) == (rate, (8, samples))
    assert [warning in said for said in recording.warnings] == [True] * bool(warning)
