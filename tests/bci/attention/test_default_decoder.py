from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from bci.attention.calibration import Method, calibrate
from bci.attention.velocity import AxisVelocity
from bci.errors import InputError
from bci.feedback import Cause, Signal
from bci.flight.modes import Standard, Throttle
from bci.flight.steps import Block
from bci.formats import read_recording
from bci.signal.channels import position
from bci.signal.windows import windows_in
from bci.sources.base import Stream
from tests.support import simulated_recording


def blocks_of(recording):
    rate, blocks = recording.rate, []
    for index, e in enumerate(recording.events):
        start, end = round(e.onset * rate), round((e.onset + e.duration) * rate)
        blocks.append(Block(e.name, index // 2 + 1, start, recording.eeg[:, start:end]))
    return blocks


def fit(recording, blocks=None, method=Method.DEFAULT):
    stream = Stream("test", recording.channels, recording.rate)
    return calibrate(blocks or blocks_of(recording), stream, method)


def fly(model, eeg, rate=500):
    """Mean speed, and the signal states."""
    readings = [model.read(window) for _, window in windows_in(eeg.astype("f4"), 0, rate)]
    throttle = Throttle(Standard())
    return np.mean([throttle.apply(r) for r in readings]), [r.signal for r in readings]


def artefact(kind, recording, samples):
    rng, rate = np.random.default_rng(samples), recording.rate
    places = np.array([position(name) for name in recording.channels])

    def at(x, y, microvolts, band=None):
        if band:
            sos = signal.butter(2, band, "band", fs=rate, output="sos")
            wave = signal.sosfilt(sos, rng.normal(size=samples))
            wave /= wave.std()
        else:  # three blinks a second
            wave = np.sin(3 * np.pi * np.arange(samples) / rate) ** 2
        return microvolts * np.outer(np.exp(-2 * ((places - (x, y)) ** 2).sum(axis=1)), wave)

    return {
        "clench": at(-0.9, 0, 30, (15, 150)) + at(0.9, 0, 30, (15, 150)),
        "faint clench": at(-0.9, 0, 4, (15, 150)) + at(0.9, 0, 4, (15, 150)),
        "frown": at(0, 0.9, 20, (15, 150)),
        "fast blinks": at(0, 1, 200),
        "closed eyes": at(0, -0.8, 45, (9, 11)),
        "movement": at(0.3, 0, 200, (1, 6)),
    }[kind]


KINDS = {
    "clench": Signal.MUSCLE,
    "faint clench": Signal.GOOD,
    "frown": Signal.MUSCLE,
    "fast blinks": Signal.EYES,
    "closed eyes": Signal.EYES,
    "movement": Signal.MOVEMENT,
}


@pytest.fixture(scope="module")
def recording():
    return simulated_recording(cycles=8, block=5, flight=0)


@pytest.fixture(scope="module")
def model(recording):
    return fit(recording).model


@pytest.fixture(scope="module")
def unseen():
    """Attention and rest of the same simulated day, later than any calibration."""
    blocks = blocks_of(simulated_recording(cycles=12, block=5, flight=0))[16:]
    return [np.hstack([b.eeg[:, 500:] for b in blocks[first::2]]) for first in (0, 1)]


@pytest.mark.parametrize("kind", KINDS)
def test_an_artefact_is_named_and_earns_no_speed(recording, model, unseen, kind):
    rest = unseen[1]
    speed, signals = fly(model, rest + artefact(kind, recording, rest.shape[1]))
    assert speed < fly(model, rest)[0] + 5
    assert max(set(signals), key=signals.count) is KINDS[kind]


@pytest.mark.parametrize("kind", KINDS)
def test_nor_does_it_if_it_came_with_every_attention_block(kind):
    recording = simulated_recording("none", cycles=8, block=5, flight=0)
    blocks = blocks_of(recording)
    rest = np.hstack([block.eeg for block in blocks[1::2]])
    for index in range(0, len(blocks), 2):
        eeg = blocks[index].eeg + artefact(kind, recording, 2500 + index)[:, :2500]
        blocks[index] = replace(blocks[index], eeg=eeg.astype("f4"))
    result = fit(recording, blocks)
    assert not result.validation.usable
    assert kind == "faint clench" or result.validation.cause is Cause.ARTEFACTS
    spoilt = rest + artefact(kind, recording, rest.shape[1])
    assert fly(result.model, spoilt)[0] < fly(result.model, rest)[0] + 5


def test_real_clenches_and_blinks_earn_no_speed_from_a_real_child(data):
    child = read_recording(data / "children-planted" / "v116.edf")
    file = data / "formats" / "OpenBCI_GUI-v6-blinks-jawClench-alpha.txt"
    real = np.loadtxt(file, delimiter=",", skiprows=5, usecols=range(1, 9), max_rows=4500).T
    real = signal.resample_poly(signal.detrend(real[:, 1000:]), 128, 250, axis=1)
    sites = np.array(
        [position(name) for name in ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")]
    )
    nearest = [np.linalg.norm(sites - position(name), axis=1).argmin() for name in child.channels]
    blocks = blocks_of(child)
    model = fit(child, blocks[:14]).model
    rest = np.hstack([block.eeg for block in blocks[15::2]])[:, : real.shape[1]]
    assert fly(model, rest + real[nearest], 128)[0] < fly(model, rest, 128)[0] + 5


def test_offset_and_drift_change_no_decision(model, unseen):
    eeg = unseen[0][:, :1000]
    drifting = (eeg + 30_000 + 5 * np.arange(1000) / 500).astype("f4")
    assert model.read(drifting).score == pytest.approx(model.read(eeg).score, abs=0.01)


@pytest.mark.parametrize("value", [0, 187_500, np.nan])
def test_a_dying_electrode_pauses_feedback_and_then_is_done_without(model, unseen, value):
    attention, rest = (eeg.copy() for eeg in unseen)
    attention[4, 1500:] = rest[4] = value
    _, signals = fly(model, attention)
    assert Signal.CONTACT in signals
    assert signals[-1] is Signal.GOOD
    assert fly(model, attention[:, 1500:])[0] > fly(model, rest)[0] + 30


def test_missing_samples_withhold_only_their_windows(model, unseen):
    eeg = unseen[0][:, :4000].copy()
    eeg[:, 2000:2012] = np.nan
    assert fly(model, eeg)[1].count(Signal.CONTACT) == 20


@pytest.mark.parametrize(("channels", "rate"), [(2, 125), (64, 250), (4, 2048)])
@pytest.mark.heavy
def test_channel_counts_and_rates(channels, rate):
    recording = simulated_recording(cycles=6, block=5, flight=0)
    rng = np.random.default_rng(0)
    eeg = recording.eeg[[17, 4, 18, 9][:channels]] if channels <= 4 else recording.eeg
    eeg = signal.resample_poly(signal.detrend(eeg), rate, 500, axis=1)
    if channels > 4:
        eeg = rng.normal(size=(64, 19)) / 4 @ eeg + rng.normal(size=(64, eeg.shape[1]))
    names = tuple(f"Ch{i}" for i in range(channels))
    result = fit(replace(recording, eeg=eeg.astype("f4"), channels=names, rate=rate))
    assert result.validation.accuracy > 0.8


def test_theta_beta_rewards_its_ratio_at_cz(recording):
    result = fit(recording, method=Method.THETA_BETA)
    assert result.validation.usable
    assert set(result.model.decoder.filters.nonzero()[1]) == {recording.channels.index("Cz")}
    unlabelled = replace(recording, channels=tuple(f"Ch{i}" for i in range(19)))
    with pytest.raises(InputError, match="Cz"):
        fit(unlabelled, method=Method.SMR)


@given(st.integers(0, 10**6), st.floats(-1, 8), st.floats(0.1, 3))
def test_more_attention_is_never_slower_and_the_top_is_reached(seed, effect, skew):
    attention = np.arange(200) < 100
    noise = np.random.default_rng(seed).normal(size=200)
    scores = np.sign(noise) * np.abs(noise) ** skew + effect * (attention - 0.5)
    velocity = AxisVelocity.fit(scores, attention)
    speeds = [velocity.speed(None, s) for s in np.sort([*scores, *np.linspace(-9, 9, 400)])]
    assert (np.diff(speeds) >= 0).all()
    assert max(velocity.speed(None, score) for score in scores) == 100
