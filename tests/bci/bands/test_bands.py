"""Band training's signal path, through its own session."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import roc_auc_score

from bci.bands.meter import Meter, derivations
from bci.bands.protocol import BandProtocol
from bci.bands.thresholds import Thresholds, Velocity
from bci.errors import InputError
from bci.feedback import Signal
from bci.formats.recording import Event, Recording
from bci.sources.base import Stream
from tools.decoding.additions import artefact
from tools.decoding.bands import band_passed, train

RATE = 250
SMR = BandProtocol(
    reward=[[12, 15]], inhibit=[[4, 7], [22, 30]], baseline_seconds=20, runs=2, run_seconds=20
)
TIMES = np.arange(60 * RATE) / RATE
FLYING = TIMES >= 20


def background(seed=0):
    """A minute at Cz: 1/f noise of about 15 µV, on an offset, under mains hum."""
    spectrum = np.fft.rfft(np.random.default_rng(seed).normal(size=len(TIMES)))
    spectrum /= np.sqrt(np.maximum(np.fft.rfftfreq(len(TIMES), 1 / RATE), 1))
    eeg = 70 * np.fft.irfft(spectrum) + 20_000 + 30 * np.sin(2 * np.pi * 50 * TIMES)
    return Recording(eeg[None], ("Cz",), RATE)


def plus(recording, addition):
    return replace(recording, eeg=recording.eeg + addition)


def speeds(flown):
    return np.array([decision.speed for decision in flown.decisions])


@pytest.mark.parametrize("rate", [128, 250, 1000])
@pytest.mark.parametrize(
    ("key", "hertz"), [("12-15", 13), ("12-15", 14), ("4-7", 6), ("22-30", 25)]
)
def test_a_sine_of_10_microvolts_peak_reads_10(rate, key, hertz):
    times = np.arange(10 * rate) / rate
    eeg = 10 * np.sin(2 * np.pi * hertz * times) + np.random.default_rng(0).normal(
        0, 0.3, len(times)
    )
    short = SMR.model_copy(update={"baseline_seconds": 5, "runs": 1, "run_seconds": 5})
    [run] = train(Recording(eeg[None] + 5000, ("Cz",), rate), short).session.runs
    assert run.figures()["amplitudes_uv"][key] == pytest.approx(10, rel=0.05)


@pytest.mark.parametrize("target", [0.3, 0.6, 0.85])
def test_the_baseline_sets_the_reward_rate_that_was_asked_for(target):
    session = train(background(), SMR.model_copy(update={"reward_rate": target})).session
    assert session.baseline.tally.reward_rate == pytest.approx(target, abs=0.02)
    assert np.mean([run.tally.reward_rate for run in session.runs]) == pytest.approx(
        target, abs=0.15
    )


def test_thresholds_hold_within_a_run_and_move_between_runs_only_if_asked():
    stronger = plus(background(), 2 * FLYING * band_passed(background(), (12, 15)))
    rates = {}
    for rule in ("each-run", "baseline"):
        session = train(stronger, SMR.model_copy(update={"thresholds": rule})).session
        rates[rule] = [run.tally.reward_rate for run in session.runs]
    assert rates["each-run"][0] == rates["baseline"][0] > 0.72
    assert rates["each-run"][1] < rates["baseline"][1] - 0.1
    manual = SMR.model_copy(update={"thresholds": "manual", "thresholds_uv": (1, 50, 40)})
    figures = train(background(), manual).session.runs[1].figures()
    assert figures["thresholds_uv"] == {"12-15": 1, "4-7": 50, "22-30": 40}


def test_speed_follows_spells_of_the_rewarded_rhythm():
    spells = FLYING & (TIMES % 10 >= 5)
    recording = plus(background(), spells * 1.5 * band_passed(background(), (12, 15)))
    flown = train(recording, SMR.model_copy(update={"thresholds": "baseline"}))
    truth = [(decision.time - 0.01) % 10 >= 5 for decision in flown.decisions]
    assert roc_auc_score(truth, speeds(flown)) > 0.75


@pytest.mark.parametrize("inhibit", [SMR.inhibit, ()])
@pytest.mark.parametrize(
    ("kind", "size"), [("jaw", 5), ("jaw", 40), ("fast blinks", 200), ("closed eyes", 30)]
)
def test_an_artefact_earns_nothing_even_with_no_band_to_inhibit_it(inhibit, kind, size):
    training = SMR.model_copy(update={"inhibit": inhibit, "thresholds": "baseline"})
    added = artefact(kind, background(), len(TIMES), np.random.default_rng(1))
    spoilt = plus(background(), size * added * (TIMES - 20).clip(0) / 40)
    assert speeds(train(spoilt, training)).mean() < speeds(train(background(), training)).mean() + 5


def test_a_burst_of_theta_slows_the_rocket_and_is_not_called_movement():
    bursts = FLYING & (TIMES % 5 < 2)
    theta = 80 * np.sin(2 * np.pi * 5.5 * TIMES) * np.sin(np.pi * (TIMES % 5) / 2) * bursts
    flown = train(plus(background(), theta), SMR.model_copy(update={"thresholds": "baseline"}))
    during = [decision for decision in flown.decisions if 0.7 < decision.time % 5 < 1.8]
    assert np.mean([decision.withheld for decision in during]) < 0.1
    assert max(decision.reading.score for decision in during) < 0


def test_a_flat_electrode_meets_every_inhibit_threshold_and_earns_nothing():
    recording = background()
    recording.eeg[:, 30 * RATE :] = 7.0
    flown = train(recording, SMR.model_copy(update={"reward": ()}))
    assert {decision.reading.signal for decision in flown.decisions[102:]} == {Signal.CONTACT}
    assert speeds(flown)[-1] < 1


def test_a_spoilt_baseline_is_refused_after_10_s_with_its_cause():
    clench = 40 * artefact("jaw", background(), len(TIMES), np.random.default_rng(1))
    short = replace(background(), eeg=plus(background(), clench).eeg[:, : 11 * RATE])
    short = replace(short, eeg=np.hstack([short.eeg, background().eeg]))
    with pytest.raises(InputError, match=r"too spoilt.*muscle tension"):
        train(short, SMR.model_copy(update={"baseline_seconds": 60}))


def test_a_recordings_own_baseline_and_flights_drive_the_training():
    events = Event(5, 15, "baseline"), Event(25, 10, "flight"), Event(40, 12, "flight")
    session = train(replace(background(), events=events), SMR).session
    runs = [(run.start, run.figures()["seconds"]) for run in session.runs]
    assert (session.complete, runs) == (True, [(25, 10), (40, 12)])


def test_sites_are_found_however_they_are_spelt():
    channels = ("C3", "Cz", "C4", "T7")
    found = derivations(["cz", "C3-C4", "T3"], channels)
    assert found.tolist() == [[0, 1, 0, 0], [1, 0, -1, 0], [0, 0, 0, 1]]
    assert derivations(["C3-C4"], ["Cz", "C3-C4"]).tolist() == [[0, 1]]
    assert derivations(["Cz"], ["Ch1"]).tolist() == [[1]]
    with pytest.raises(InputError, match="at Pz, and the headset has C3, Cz, C4, T7"):
        derivations(["Cz-Pz"], channels)
    with pytest.raises(InputError, match="Place sensors"):
        derivations(["Cz"], ["Ch1", "Ch2"])


def test_bands_move_with_the_alpha_peak_once_and_the_muscle_band_stays():
    moved = SMR.around_alpha(8.5)
    assert (moved.reward, moved.inhibit) == (((10.5, 13.5),), ((2.5, 5.5), (22, 30)))
    assert moved.around_alpha(8.5) == moved
    assert moved.around_alpha(10) == SMR


@given(st.lists(st.integers(0, 1000), max_size=12))
def test_measurements_are_the_same_however_the_samples_are_chunked(cuts):
    eeg, stream = background().eeg[:, :1000].astype("f4"), Stream("", ("Cz",), RATE)
    eeg[:, 400:420], meter = np.nan, Meter(SMR, stream)
    parts = [one for part in np.split(eeg, sorted(cuts), axis=1) for one in meter.push(part)]
    whole = Meter(SMR, stream).push(eeg)
    assert [(one.end, one.signal) for one in parts] == [(one.end, one.signal) for one in whole]
    assert np.allclose([one.trained for one in parts], [one.trained for one in whole])


@given(st.lists(st.floats(0.1, 50), min_size=3, max_size=3))
def test_the_score_is_above_0_just_while_every_threshold_is_met_and_speed_rises_with_it(values):
    thresholds, amplitudes = (
        Thresholds(SMR.bands, np.array([4, 9, 3.0]), np.full(3, 0.5)),
        np.array(values),
    )
    met = values[0] + 1e-3 > 4 and values[1] + 1e-3 < 9 and values[2] + 1e-3 < 3
    score, better = (thresholds.score(amplitudes * change) for change in (1, [1.1, 0.9, 0.9]))
    assert (score > 0) == met
    assert 0 <= Velocity().speed(score) <= Velocity().speed(better) <= 100
