from dataclasses import replace

import numpy as np
import pytest

from bci.auditory.autoregressive import Reference
from bci.auditory.decoders import Decoder, fit
from bci.auditory.stimuli import Side, draw_cues, draw_stimulus
from bci.auditory.trial import Trial
from bci.evaluation.auditory import simulated_trial
from bci.evaluation.auditory_published import montages, search_grid
from bci.sources.simulator.head import CHANNELS
from bci.sources.simulator.hearing import Hearing

RATE = 128.0


def _trials(profile, count):
    """A baseline, then trials of pure sounds over white noise, and their sides."""
    rng, hearing = np.random.default_rng(0), Hearing(profile, CHANNELS, 0, 0)

    def listen(side, epochs):
        return simulated_trial(
            hearing, RATE, rng, lambda n: rng.normal(0, 8, (19, n)), side, epochs, beeps=False
        )

    sides = draw_cues(count, rng)
    return listen(None, 20), [listen(side, 3) for side in sides], sides


@pytest.mark.parametrize("decoder", [Decoder.MODULAR, Decoder.SVM])
@pytest.mark.parametrize(("profile", "low", "high"), [("strong", 0.65, 1), ("none", 0.4, 0.6)])
def test_the_published_decoders_find_the_lateral_effect_and_nothing_else(
    decoder, profile, low, high
):
    baseline, trials, sides = _trials(profile, 182)
    model = fit(decoder, CHANNELS, baseline, trials[:32], sides[:32])
    said = np.array([model.score(trial) > 0 for trial in trials[32:]])
    assert low <= np.mean(said == sides[32:]) <= high


@pytest.mark.parametrize(("side", "far"), [(Side.LEFT, "F8"), (Side.RIGHT, "F7")])
def test_the_lateral_effect_is_contralateral_and_needs_pure_sounds(side, far):
    def gained(beeps):
        stimulus = draw_stimulus(RATE, 6, np.random.default_rng(0), beeps)
        wave = np.exp(-2j * np.pi * stimulus.hertz[side] * np.arange(stimulus.samples) / RATE)
        heeded, idle = (
            Hearing("typical", CHANNELS, 0, 0).respond(stimulus, s) for s in (side, None)
        )
        return 2 * np.abs((heeded - idle) @ wave) / stimulus.samples

    assert CHANNELS[gained(beeps=False).argmax()] == far
    assert gained(beeps=True).max() < 0.2 < 1 < gained(beeps=False).max()


def test_a_fainter_response_is_smaller_and_a_habituating_one_fades():
    stimulus = draw_stimulus(RATE, 12, np.random.default_rng(0))

    def late_effect(**response):
        heeded, idle = (
            Hearing("typical", CHANNELS, 0, 0, **response).respond(stimulus, side)
            for side in (Side.LEFT, None)
        )
        return (heeded - idle)[:, stimulus.samples // 2 :].std()

    assert late_effect(effect_uv=3) / late_effect() == pytest.approx(0.5, abs=0.01)
    assert late_effect(habituation=0.75) / late_effect() == pytest.approx(0.25, abs=0.02)


def test_each_montage_uses_its_own_electrodes_and_reference():
    baseline, (trial, _), _ = _trials("typical", 2)
    models = {(names, ref): model for names, ref, model in montages(CHANNELS, baseline)}
    assert len(models) == 6
    for name in ("F3", "Cz", "O1", "C3"):
        eeg = trial.eeg.copy()
        eeg[CHANNELS.index(name)] *= 2
        for (names, ref), model in models.items():
            moved = model.score(Trial(eeg, trial.stimulus)) != model.score(trial)
            assert moved == (name in f"{names} {ref}")
    without_occiput = replace(baseline, eeg=baseline.eeg[:-2])
    assert {ref for _, ref, _ in montages(CHANNELS[:-2], without_occiput)} == {"Cz"}


def test_the_grid_is_chosen_blind_to_the_questions_and_holds_the_shipped_cell():
    baseline, trials, sides = _trials("typical", 40)
    reference, training = Reference.learn(CHANNELS, baseline), (trials[:16], sides[:16])
    grid = search_grid(reference, *training, trials[16:])
    assert len(grid.answers) == 40
    assert search_grid(reference, *training, _trials("none", 2)[1]).chosen == grid.chosen
    shipped = fit(Decoder.SVM, CHANNELS, baseline, *training)
    assert grid.answers[3, 6] == [shipped.score(trial) > 0 for trial in trials[16:]]
