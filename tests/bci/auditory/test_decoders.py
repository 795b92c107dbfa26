from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.signal import lfilter

from bci.auditory.autoregressive import ar_coefficients, rejected
from bci.auditory.decoders import Decoder, fit, learn_guard, require, spoilt
from bci.auditory.fitting import train
from bci.auditory.scoring import score, wilson
from bci.auditory.session import SampleClock
from bci.auditory.stimuli import Side, draw_cues, draw_stimulus
from bci.auditory.timings import Timings
from bci.auditory.trial import Trial, boundary
from bci.errors import InputError
from bci.evaluation.auditory import simulated_trial
from bci.evaluation.auditory_published import reference_accuracy
from bci.sources.simulator.head import CHANNELS
from bci.sources.simulator.hearing import Hearing

RATE = 128.0
NO, YES = Side


def _listener(profile, seed=0, noise=25):
    rng = np.random.default_rng(seed)
    hearing = Hearing(profile, CHANNELS, seed, seed)
    return partial(simulated_trial, hearing, RATE, rng, lambda n: rng.normal(0, noise, (19, n)))


def _steady(rng, attended, rows=slice(None), epochs=3, size=1.0):
    """White noise, and nothing but a larger steady state for the attended stream."""
    stimulus = draw_stimulus(RATE, epochs, rng)
    eeg = rng.normal(0, 3, (19, stimulus.samples))
    times = np.arange(stimulus.samples) / RATE
    for side in Side:
        wave = np.sin(2 * np.pi * stimulus.hertz[side] * times + rng.uniform(0, 6))
        eeg[rows] += size * (1.0 if side is attended else 0.1) * wave
    return Trial(eeg.astype(np.float32), stimulus)


def _train(listen, count=16, protocol=None, quick=False):
    cues = draw_cues(count, np.random.default_rng(1))
    trials = [listen(side, 3) for side in cues]
    data = CHANNELS, listen(None, 3), trials, cues
    return train(Decoder.DEFAULT, protocol or Timings(), *data, quick=quick)


def test_the_simulated_effect_keeps_its_size():
    assert 0.75 <= reference_accuracy("typical", person=2, tests=60) <= 0.93


@pytest.mark.parametrize(("profile", "gain"), [("typical", 1.2), ("none", 1.0)])
def test_the_simulated_steady_state_has_the_published_size(profile, gain):
    stimulus = replace(draw_stimulus(RATE, 10, np.random.default_rng(0)), onsets=np.empty((0, 2)))
    wave = np.exp(-2j * np.pi * stimulus.hertz[YES] * np.arange(stimulus.samples) / RATE)
    for person in range(5):
        heeded, ignored = (
            2 * np.abs(Hearing(profile, CHANNELS, person, 0).respond(stimulus, s) @ wave).max()
            for s in (YES, NO)
        )
        assert 0.13 < ignored / stimulus.samples < 1.3  # 0.2-1, give or take the trial's wobble
        assert heeded / ignored == pytest.approx(gain, abs=0.04)


def test_attention_changes_nothing_in_the_null_listener():
    stimulus = draw_stimulus(RATE, 3, np.random.default_rng(0))
    left, right = (Hearing("none", CHANNELS, 1, 1).respond(stimulus, side) for side in Side)
    assert left.any()
    assert np.array_equal(left, right)


@pytest.mark.parametrize(
    ("decoder", "electrodes"),
    [
        (Decoder.MODULAR, ["F8", "F4", "Fp2"]),
        (Decoder.SVM, CHANNELS),
        (Decoder.DEFAULT, ["Fz", "Cz"]),
    ],
)
def test_each_decoder_finds_a_large_steady_state_effect(decoder, electrodes):
    rng = np.random.default_rng(0)
    listen = partial(_steady, rng, rows=[CHANNELS.index(e) for e in electrodes], size=2)
    cues = draw_cues(60, rng)
    model = fit(decoder, CHANNELS, listen(None, epochs=9), [listen(side) for side in cues], cues)
    assert np.mean([(model.score(listen(s)) > 0) == s for s in draw_cues(40, rng)]) >= 0.9


def test_the_modular_index_follows_its_formula():
    rng = np.random.default_rng(0)
    baseline, trial = _steady(rng, None), _steady(rng, YES, [2])
    places = {"F7": (0.51, 144), "Fp1": (0.51, 108), "F3": (0.33, 129)}
    places |= {"F8": (0.51, 36), "Fp2": (0.51, 72), "F4": (0.33, 51)}

    def coherence(one, name, cycles):
        eeg = one.eeg[CHANNELS.index(name)] - one.eeg[CHANNELS.index("Cz")]
        y = np.fft.fft(eeg.reshape(3, -1))[:, cycles]
        return abs(y.sum()) ** 2 / (3 * (abs(y) ** 2).sum())

    def index(cycles):
        return sum(
            (coherence(trial, name, cycles) - coherence(baseline, name, cycles))
            * size
            * np.cos(np.radians(angle))
            for name, (size, angle) in places.items()
        )

    model = fit(Decoder.MODULAR, CHANNELS, baseline, [], [])
    assert model.score(trial) == pytest.approx(abs(index(67)) - abs(index(53)), abs=0.002)


def test_the_ar_fit_recovers_a_known_process():
    signal = lfilter([1], [1, -0.9, 0.5], np.random.default_rng(0).normal(size=20_000))
    assert ar_coefficients(signal, 3) == pytest.approx([0.9, -0.5, 0], abs=0.02)


def test_the_published_artefact_rule():
    epochs = np.zeros((4, 1, 100))
    epochs[0, 0, :5] = epochs[1, 0, :6] = epochs[2, 0, :20:2] = epochs[3, 0, :22:2] = -3.1
    assert rejected(epochs, np.ones(1)).tolist() == [False, True, False, True]


def test_the_bar_allows_for_every_look():
    walks = np.random.default_rng(5).normal(size=(20_000, 30)).cumsum(axis=1)
    z = np.abs(walks) / np.sqrt(np.arange(1, 31))
    assert (z >= boundary(30, 0.05)[1:]).any(axis=1).mean() == pytest.approx(0.05, abs=0.006)


def test_a_person_who_passed_but_is_not_attending_seldom_gets_an_answer():
    listen = _listener("strong")
    trained = _train(listen, 24, Timings(limit_seconds=10))
    assert trained.aptitude.usable

    def answer(side):
        trial = listen(side, trained.judge.limit)
        looks = (trained.judge.look(trial.first(n)) for n in range(1, trial.epochs + 1))
        return next(filter(None, looks)).side

    assert np.mean([answer(None) is not None for _ in range(150)]) <= 0.08
    assert np.mean([answer(side) is side for side in list(Side) * 10]) >= 0.8


def test_the_quick_rule_answers_sooner_and_owns_up_to_its_false_answers():
    listen = _listener("typical")
    careful = _train(listen, 32, Timings(limit_seconds=10))
    quick = _train(_listener("typical"), 32, Timings(limit_seconds=10), quick=True)

    def ask(trained, sides):
        ends = []
        for side in sides:
            trial = listen(side, trained.judge.limit)
            looks = ((trained.judge.look(trial.first(n)), n) for n in range(1, trial.epochs + 1))
            ends.append(next((v.side, n) for v, n in looks if v))
        return zip(*ends, strict=True)

    assert (careful.false_answers, quick.false_answers) == (0.05, 0.4)
    sides = list(Side) * 20
    (said, took), (_, waited) = ask(quick, sides), ask(careful, sides)
    assert sum(took) < 0.8 * sum(waited)
    assert np.mean([s is side for s, side in zip(said, sides, strict=True) if s is not None]) >= 0.9
    idle, _ = ask(quick, [None] * 100)
    assert 0.25 < np.mean([side is not None for side in idle]) < 0.5


@pytest.mark.heavy
def test_the_aptitude_check_does_not_pass_noise():
    checks = [_train(_listener("none", seed)).aptitude for seed in range(12)]
    assert not any(check.usable for check in checks)
    assert 0.25 < np.mean([check.p_value for check in checks]) < 0.75


def test_dead_and_lossy_electrodes_do_no_harm():
    listen = _listener("strong")

    def faulty(side, epochs):
        trial = listen(side, epochs)
        trial.eeg[0], trial.eeg[1], trial.eeg[2], trial.eeg[:, 50:55] = 0, np.nan, 9e4, np.nan
        return trial

    assert _train(faulty, 24).aptitude.usable


@pytest.mark.parametrize("decoder", Decoder)
def test_artefacts_and_dropouts_spoil_a_trial(decoder):
    listen = _listener("typical")
    guard, trial = learn_guard(decoder, CHANNELS, listen(None, 6)), listen(YES, 3)
    assert spoilt(trial, guard) == ""
    assert spoilt(replace(trial, eeg=trial.eeg * 5), guard) == "artefact"
    trial.eeg[:, 100:200] = np.nan
    assert spoilt(trial, guard) == "dropout"


def test_what_is_missing_is_named():
    muse = ("TP9", "AF7", "AF8", "TP10")
    require(Decoder.DEFAULT, muse, 256)
    with pytest.raises(InputError, match="F7, Fp1, F3, F8, Fp2, F4, Cz"):
        require(Decoder.MODULAR, muse, 256)
    with pytest.raises(InputError, match=r"64 samples.*100 Hz"):
        require(Decoder.DEFAULT, muse, 64)


def test_the_clock_sees_through_bursts_of_samples():
    clock = SampleClock(250)
    for frame in range(1, 400):
        taken = 250 * frame / 60
        clock.tick(1 / 60, int(taken // 31 * 31))
        assert frame < 120 or abs(clock.now - taken) <= 1.5


def test_scores():
    assert wilson(0.8, 10) == pytest.approx((0.490, 0.943), abs=0.001)
    best = score([(YES, YES)] * 5 + [(NO, NO)] * 4 + [(NO, YES)], 51)
    assert (best.accuracy, best.itr) == pytest.approx((0.9, 6.25), abs=0.005)  # Nicacio's best
    assert best.bias is None
    always_yes = score([(YES, YES)] * 30 + [(NO, YES)] * 10 + [(NO, None)], 100)
    assert (always_yes.accuracy, always_yes.itr, always_yes.bias) == (0.5, 0, "yes")
    assert score([(YES, None)], 10).accuracy is None
