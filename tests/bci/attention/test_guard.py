"""Slow and sudden artefacts in a flight, on simulated EEG and on real people's."""

from dataclasses import replace

import numpy as np
import pytest

from bci.attention.calibration import Method, calibrate
from bci.attention.model import Reader
from bci.feedback import Cause, Cue, Signal
from bci.formats import read_recording
from bci.signal.windows import windows_in
from bci.sources.base import Stream
from tests.support import simulated_recording
from tools.decoding import checks
from tools.decoding.additions import artefact, midline_theta, under
from tools.decoding.flights import blocks_of, speeds, with_channels


def calibrated(recording, addition=0.0, cycles=None):
    recording = replace(recording, eeg=(recording.eeg + addition).astype("f4"))
    blocks = blocks_of(recording)[: 2 * cycles if cycles else None]
    return calibrate(blocks, Stream("test", recording.channels, recording.rate), Method.DEFAULT)


def signals(model, eeg, rate=500):
    reader = Reader(model)
    return np.array([reader.read(w).signal for _, w in windows_in(eeg.astype("f4"), 0, rate)])


@pytest.fixture(scope="module")
def day():
    """A model, and 40 s of later rest."""
    recording = simulated_recording(cycles=14, block=5, flight=0)
    rest = np.hstack([block.eeg for block in blocks_of(recording)[13::2]])
    return recording, calibrated(recording, cycles=6).model, rest


def added(kind, day):
    recording, _, rest = day
    return artefact(kind, recording, rest.shape[1], np.random.default_rng(1))


@pytest.mark.parametrize("microvolts", [12, 18, 24])
def test_a_sudden_clench_is_withheld_and_earns_nothing_however_long_it_is_held(day, microvolts):
    _, model, rest = day
    clenched = rest + microvolts * added("jaw", day)
    assert (signals(model, clenched)[:30] == Signal.MUSCLE).all()
    assert speeds(model, clenched, 500).mean() < speeds(model, rest, 500).mean()


@pytest.mark.parametrize(("microvolts", "then"), [(12, Signal.GOOD), (24, Signal.MUSCLE)])
def test_a_held_tone_is_passed_over_unless_it_drowns_the_brain(day, microvolts, then):
    """docs/decoder.md states this limit, which lies at about 18 µV."""
    _, model, rest = day
    assert (signals(model, rest + microvolts * added("jaw", day))[-100:] == then).mean() > 0.95


@pytest.mark.parametrize(
    ("kind", "size"),
    [("jaw", 60), ("frown", 40), ("rim", 30), ("fast blinks", 250), ("closed eyes", 50)],
)
def test_creeping_up_on_an_artefact_earns_nothing(day, kind, size):
    _, model, rest = day
    spoilt = rest + size * added(kind, day) * np.linspace(0, 1, rest.shape[1])
    assert speeds(model, spoilt, 500).mean() < speeds(model, rest, 500).mean() + 5


def test_muscle_that_drowns_the_brain_is_withheld_however_slowly_it_came(day):
    _, model, rest = day
    found = signals(model, rest + 40 * added("rim", day) * np.linspace(0, 1, rest.shape[1]))
    assert (found[-50:] == Signal.MUSCLE).all()


def test_muscle_that_the_decoder_does_not_hear_is_passed_over(day):
    recording, _, rest = day
    stream = Stream("test", recording.channels, recording.rate)
    model = calibrate(blocks_of(recording)[:12], stream, Method.SMR).model  # it hears only Cz
    spoilt = (rest + 25 * added("neck", day))[:, :3000].astype("f4")
    assert model.guard.check(spoilt[:, -1000:])[1] is Signal.MUSCLE
    assert (signals(model, spoilt) == Signal.GOOD).mean() > 0.8


def test_one_electrode_calibrates(day):
    assert calibrated(with_channels(day[0], ["O1"]), cycles=8).validation.usable


def test_a_real_persons_drifting_tone_is_not_withheld_and_effort_is_not_cancelled(data):
    (flight,) = checks.flight(data / "motor-moved" / "S016.edf", first=Cue.ATTENTION)
    assert flight["withheld"] < 0.25
    assert flight["attention speed"] > flight["rest speed"] + 25


def test_a_theta_rise_is_learned_and_blinks_cannot_stand_in_for_it(data):
    child = read_recording(data / "children-null" / "v108.edf")
    result = calibrated(child, midline_theta(child) * under(child, Cue.ATTENTION))
    assert result.validation.usable
    theta = max(result.model.decoder.describe(), key=lambda band: band.share)
    assert (theta.low, theta.high, child.channels[theta.pattern.argmax()]) == (4, 8, "Fz")
    rest = child.eeg[:, :4000]
    for kind, size in (("fast blinks", 80), ("movement", 30)):
        spoilt = rest + size * artefact(kind, child, 4000, np.random.default_rng(0))
        assert speeds(result.model, spoilt, 128).mean() < speeds(result.model, rest, 128).mean() + 5


@pytest.mark.parametrize("cue", Cue)
def test_faint_muscle_under_one_cue_fails_a_real_childs_calibration(data, cue):
    child = read_recording(data / "children-null" / "v116.edf")
    muscle = 4 * artefact("rim", child, child.eeg.shape[1], np.random.default_rng(0))
    validation = calibrated(child, muscle * under(child, cue)).validation
    assert (validation.usable, validation.cause) == (False, Cause.ARTEFACTS)


def test_probes_move_the_threshold_towards_their_middle_but_never_past_a_level(day):
    _, model, rest = day
    window, reader = rest[:, :1000].astype("f4"), Reader(model)
    reader.recentre(1.0)
    assert model.read(window).score - reader.read(window).score == pytest.approx(0.35)
    (reader := Reader(model)).recentre(1e3)
    moved = model.read(window).score - reader.read(window).score
    assert moved == pytest.approx(model.levels.separation / 2)
