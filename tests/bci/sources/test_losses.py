"""Lost packets as each sender really loses them, with twins that follow the senders' source."""

from contextlib import closing

import numpy as np
import pytest

from bci.sources.feed import Description
from bci.sources.live import Live
from tests.senders import PACKET, Sender, blue_muse, connect, eeg, muse_lsl, receive, unique

MUSE = ("TP9", "AF7", "AF8", "TP10", "Right AUX")


class Pushes:
    """A feed that delivers one push at a time, so that many starts take no real time."""

    kind, patience = "lsl", 1.0

    def __init__(self, about, pushes):
        self.about, self.left = about, list(pushes)[::-1]

    def description(self):
        return self.about

    def pull(self, most):
        return (
            self.left.pop() if self.left else (np.empty((len(self.about.labels), 0)), np.empty(0))
        )


def hear(pushes, labels, rate, name="Muse", device=""):
    blank = ("",) * len(labels)
    live = Live(feed := Pushes(Description(name, rate, labels, blank, blank, device), pushes))
    chunks = []
    while feed.left:
        if live.stream():
            chunks.append(live.read(10**6))
    return live.stream(), np.hstack(chunks)


def lost_in(heard):
    return np.isnan(heard).all(axis=0)


@pytest.mark.parametrize("name", ["Muse", "Muse-41D2"])
def test_muse_lsl_keeps_its_rate_at_every_start_and_each_loss_its_length(name):
    exact = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        lost = np.r_[False, rng.random(158) < 0.04, False]
        pushes = list(muse_lsl(eeg(5, 7.5, 256), lost, rng))
        stream, heard = hear(pushes, MUSE, 256, name, "Muse")
        assert stream.rate == 256
        assert not any("which is used" in warning for warning in stream.warnings)
        if abs(pushes[-1][1][0] - 1.8e9 - 7.5) < 1:  # its fit has not run away
            assert np.array_equal(lost_in(heard), np.repeat(lost, PACKET))
            exact += 1
        else:
            assert "run away" in stream.warnings[-1]
    assert exact >= 32


def test_muse_lsl_over_real_lsl():
    lost = np.isin(np.arange(160), [30, 70, 71, 120])
    samples, sender = eeg(5, 7.5, 256), Sender(MUSE, 256, unique("Muse-{}"))
    samples[1, 1200:1212] = 0  # one electrode's packet never came
    with closing(connect(sender)) as headset:
        for packet, stamps in muse_lsl(samples, lost, np.random.default_rng(1)):
            sender.push(packet, stamps)
        heard = receive(headset, sender)
    samples[:, np.repeat(lost, PACKET)] = samples[1, 1200:1212] = np.nan
    assert heard == pytest.approx(samples[:4], abs=1e-3, nan_ok=True)


def test_a_dead_input_is_flat_and_no_lost_packet():
    samples = eeg(5, 7.5, 256)
    samples[0, 600:] = samples[4] = 0
    pushes = muse_lsl(samples, np.zeros(160, bool), np.random.default_rng(1))
    assert hear(pushes, MUSE, 256, device="Muse")[1] == pytest.approx(samples[:4], abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_bluemuse_late_packets_are_a_loss_and_bring_no_advice_on_stamps(seed):
    rng = np.random.default_rng(seed)
    partial = np.r_[rng.random(1240) < 0.03, np.zeros(40, bool)]
    samples = eeg(5, 60, 256)
    name = "Muse-41D2 (00:55:da:b0:41:d2) EEG"
    stream, heard = hear(blue_muse(samples, partial, rng), MUSE, 256, name, "Muse")
    assert (stream.rate, stream.warnings) == (256, ())
    whole = samples[1, ~np.repeat(partial, PACKET)].astype("f4")
    real = heard[1, ~lost_in(heard)]
    assert np.array_equal(real, whole[: len(real)])
    assert lost_in(heard).sum() == pytest.approx(PACKET * partial.sum(), abs=2 * PACKET)


def test_bluemuse_stalls_that_catch_up_are_no_loss():
    rng = np.random.default_rng(0)
    pushes = list(blue_muse(eeg(5, 60, 256), np.zeros(1280, bool), rng))
    for first in range(100, 1200, 50):  # Bluetooth holds some packets back, then sends them all
        held = range(first, last := first + rng.integers(2, 12))
        for number in held:
            pushes[number] = pushes[number][0], pushes[last][1]
    stream, heard = hear(pushes, MUSE, 256, "Muse-41D2 (00:55:da:b0:41:d2) EEG", "Muse")
    assert (stream.warnings, lost_in(heard).sum()) == ((), 0)


def bursts(counter, kept, rate=250, seconds=0.5):
    """As a Cyton's dongle delivers on Windows: each sample is stamped when its burst is read."""
    rows = np.vstack([eeg(4, len(counter) / rate, rate), counter])
    burst = np.arange(len(counter)) // round(seconds * rate)
    for number in np.unique(burst[kept]):
        part = rows[:, kept & (burst == number)]
        yield part, 1.8e9 + (number + 1) * seconds + 2e-5 * np.arange(part.shape[1])


COUNTED = ("C3", "Cz", "C4", "Pz", "Package counter")
NUMBERS = np.arange(7500)


@pytest.mark.parametrize(
    ("counter", "size"),
    [
        (NUMBERS % 256, 1),  # Cyton
        (2 * NUMBERS % 256, 1),  # with a Daisy
        (NUMBERS % 128, 1),  # CGX, Emotiv
        (NUMBERS + 5000, 1),  # Unicorn, LiveAmp
        ((NUMBERS // 12 + 65_300) % 65_536, 12),  # a Muse through BrainFlow
    ],
)
def test_a_counter_marks_every_sample_lost_inside_a_burst(counter, size):
    rng = np.random.default_rng(0)
    kept = np.repeat(rng.random(7500 // 12) > 0.03, 12) if size > 1 else rng.random(7500) > 0.035
    kept[:24] = kept[-60:] = True
    stream, heard = hear(bursts(counter, kept), COUNTED, 250, "board")
    assert (stream.rate, stream.channels, stream.warnings) == (250, COUNTED[:4], ())
    assert np.array_equal(lost_in(heard), ~kept)


def test_a_stale_number_and_a_skip_by_design_are_no_loss():
    stale, designed = NUMBERS % 256, np.r_[0:50, 51:101][NUMBERS % 100]
    stale[[2000, 3124, 3125, 5000]] = 7, 200, 201, 0
    for counter in (stale, designed):
        heard = hear(bursts(counter, np.ones(7500, bool)), COUNTED, 250, "board")[1]
        assert (heard.shape[1], lost_in(heard).sum()) == (7500, 0)


def test_a_gap_longer_than_the_counters_turn_is_still_marked():
    kept = (NUMBERS < 3000) | (NUMBERS >= 4000)
    heard = hear(bursts(NUMBERS % 256, kept), COUNTED, 250, "board")[1]
    assert lost_in(heard)[3000:3040].all()
    assert (~lost_in(heard)).sum() == kept.sum()
