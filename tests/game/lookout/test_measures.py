"""Lookout's order, its claims of change, and its test of the trained signal."""

import numpy as np
import pytest

from bci.bands.protocol import BandProtocol
from bci.formats import read_recording
from bci.sources.base import Stream
from game.lookout.course import Trial
from game.lookout.lapses import find_link, lapses_of
from game.lookout.scores import changes, score
from game.lookout.simulated import SimulatedPlayer
from game.lookout.timings import LookoutTimings, Part, load_lookout_timings
from game.lookout.trained_signal import BandSignal

THETA_BETA = BandSignal(BandProtocol(site="Cz", reward=[15, 18], inhibit=[4, 7]))


def attempt(seed, slower=0.0, timings=LookoutTimings()):  # noqa: B008
    """A simulated player's trials, whose lapses come in runs."""
    player, trials = SimulatedPlayer(seed), []
    for part in (Part.WATCH, Part.HOLD):
        for number, go in enumerate(timings.sequence(part), 1):
            trials.append(trial := Trial(part, number, go))
            seconds = player.response_time(trial)
            trial.response_time = seconds and seconds + slower
    return trials


def test_the_order_never_changes():
    timings = load_lookout_timings(None)
    assert timings == LookoutTimings()
    assert timings.form == ""
    stars = [i for i, go in enumerate(timings.sequence(Part.WATCH)) if go]
    rocks = [i for i, go in enumerate(timings.sequence(Part.HOLD)) if not go]
    assert stars == [4, 9, 10, 15, 24, 28, 33, 36, 43, 48, 52, 55, 62, 66, 73, 79]
    assert rocks == [1, 7, 11, 18, 23, 25, 30, 39]
    assert load_lookout_timings("demo").form


def test_a_change_is_claimed_only_when_there_is_one():
    def claims(seed, slower):
        found = changes(score(attempt(2 * seed)), score(attempt(2 * seed + 1, slower)))
        return {key for key, change in found.items() if change.clear}

    assert np.mean([bool(claims(seed, 0)) for seed in range(200)]) <= 0.05
    assert np.mean(["mean_rt" in claims(seed, 0.15) for seed in range(50)]) >= 0.8


def children(folder):
    """Each child's real EEG at Cz, cut into a window before each of up to 120 pictures."""
    for file in sorted((folder / "children-null").glob("*.edf")):
        recording = read_recording(file)
        length = round(2 * recording.rate)
        eeg = recording.eeg[[recording.channels.index("Cz")]]
        count = min(eeg.shape[1] // length, 120)
        windows = [eeg[:, i * length : (i + 1) * length] for i in range(count)]
        timings = LookoutTimings(watch_trials=count - count // 3, hold_trials=count // 3)
        yield windows, Stream("child", ("Cz",), recording.rate), timings


@pytest.mark.heavy
def test_real_eeg_shows_no_link_with_lapses_that_owe_it_nothing(data):
    verdicts = []
    for child, (windows, stream, timings) in enumerate(children(data)):
        signal = THETA_BETA.read(windows, stream)
        tries = (attempt(1000 * child + seed, timings=timings) for seed in range(25))
        verdicts += [find_link(trials, signal).verdict for trials in tries]
    tested = [verdict for verdict in verdicts if verdict != "too_few"]
    assert len(tested) > 150
    assert tested.count("lower") / len(tested) <= 0.05


def noise(seed):
    return list(np.random.default_rng(seed).normal(0, 10, (120, 1, 256)).astype(np.float32))


def test_a_planted_link_is_found_and_artefacts_are_left_out():
    stream, time, found = Stream("noise", ("Cz",), 128), np.arange(256) / 128, []
    for seed in range(10):
        trials, windows = attempt(seed), noise(seed)
        for index in np.flatnonzero([*lapses_of(trials[:80]), *lapses_of(trials[80:])]):
            windows[index] += 8 * np.sin(2 * np.pi * 5.5 * time)
        windows[3] += 150 * np.sin(2 * np.pi * 2 * time)  # movement
        windows[4] += 40 * np.sin(2 * np.pi * 37 * time)  # muscle
        windows[5][:, 100:], windows[6][:, 9], windows[7] = 0, np.nan, None
        signal = THETA_BETA.read(windows, stream)
        assert np.isnan(signal[3:8]).all()
        assert np.isfinite(signal).sum() > 105
        found.append(find_link(trials, signal))
    tested = [link for link in found if link.verdict != "too_few"]
    assert len(tested) >= 8
    assert all(
        link.verdict == "lower" and link.low < link.effect < link.high < 0 for link in tested
    )


@pytest.mark.parametrize("clean", [0, 30])
def test_too_little_clean_eeg_gives_no_figure(clean):
    link = find_link(attempt(1), np.r_[np.arange(clean) % 7, np.full(120 - clean, np.nan)])
    assert (link.verdict, link.trials, link.effect) == ("too_few", clean, None)


def test_a_headset_without_the_trained_site_gives_no_signal():
    assert THETA_BETA.read(noise(0), Stream("other", ("Fp1",), 128)) is None
