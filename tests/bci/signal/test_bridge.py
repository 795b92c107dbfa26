"""Short gaps are filled with EEG like that around them, and no others are."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from bci.signal.bridge import Bridge, break_mark
from bci.signal.quality import band_rms
from tests.senders import eeg

RATE = 250


def with_gaps(samples, *gaps, rows=slice(None)):
    """After a first gap at 1 s, which makes the link a lossy one."""
    samples = samples.astype("f4")
    for start, length in [(RATE, 5), *gaps]:
        samples[rows, start : start + length] = np.nan
    return samples


def bridged(samples):
    return Bridge(len(samples), RATE).push(samples)


def test_a_lone_gap_is_left_and_those_that_follow_are_filled():
    sent = with_gaps(eeg(seconds=90), (1000, 12), (1300, 37), (80 * RATE, 12))
    before = sent.copy()
    missing = np.flatnonzero(np.isnan(bridged(sent)).any(axis=0))
    assert missing.tolist() == [*range(RATE, RATE + 5), *range(80 * RATE, 80 * RATE + 12)]
    assert np.array_equal(sent, before, equal_nan=True)


def test_a_long_gap_or_too_many_still_break_the_window():
    long = with_gaps(eeg(), (1000, break_mark(8, RATE).shape[1]))
    many = with_gaps(eeg(), *((at, 12) for at in range(1000, 1400, 50)))
    assert np.isnan(bridged(long)[:, 1000:]).any()
    assert np.isnan(bridged(many)[:, 1000:]).any()


def test_rhythms_keep_their_size_and_mains_hum_makes_no_muscle():
    whole = eeg() + 200 * np.sin(2 * np.pi * 60 * np.arange(1500) / RATE) + 30_000
    mended = bridged(with_gaps(whole, (1100, 12), (1301, 13)))
    before, after = (band_rms(x[:, 1000:], RATE, (8, 13), (30, 45)) for x in (whole, mended))
    assert np.abs(np.median(after / before, axis=1) - 1).max() < 0.1


def test_one_electrodes_lost_packet_is_bridged_beside_a_dead_electrode():
    sent = with_gaps(eeg(), (1000, 12), rows=[3])
    sent[0] = np.nan
    mended = bridged(sent)
    assert np.isfinite(mended[1:, 500:]).all()
    assert np.isnan(mended[0]).all()


@given(
    st.lists(st.tuples(st.integers(0, 1499), st.integers(1, 60)), max_size=12),
    st.lists(st.integers(0, 1500), max_size=20),
)
def test_it_is_the_same_however_the_samples_are_chunked(gaps, cuts):
    sent, bridge = with_gaps(eeg(), *gaps), Bridge(8, RATE)
    parts = [bridge.push(part) for part in np.split(sent, sorted(cuts), axis=1)]
    assert np.array_equal(np.hstack(parts), bridged(sent), equal_nan=True)
