"""The quiz's fit and decisions, on 19 simulated channels at 500 Hz."""

from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np

from bci.auditory.decoders import Decoder, spoilt
from bci.auditory.fitting import train, training_epochs
from bci.auditory.stimuli import draw_cues, epochs_in
from bci.auditory.timings import Timings
from bci.evaluation.auditory import simulated_trial
from bci.sources.simulator import Simulator
from bci.sources.simulator.hearing import Hearing
from game.bench.groups import Figures
from game.bench.sessions import milliseconds


def measure(folder: Path, quick: bool) -> Figures:
    protocol, rng = Timings(), np.random.default_rng(0)
    simulator = Simulator("typical", seed=0)
    stream = simulator.stream()
    hearing = Hearing("typical", stream.channels, 0, 0)
    listen = partial(simulated_trial, hearing, stream.rate, rng, simulator.read)
    baseline = listen(None, epochs_in(protocol.baseline_seconds))
    cues = draw_cues(8 if quick else protocol.training_trials, rng)
    cued = [listen(side, training_epochs(Decoder.DEFAULT, protocol)) for side in cues]
    longest = listen(cues[0], epochs_in(protocol.limit_seconds))
    figures: Figures = {}
    for decoder in Decoder:
        trials = [trial.first(training_epochs(decoder, protocol)) for trial in cued]
        began = perf_counter()
        judge = train(decoder, protocol, stream.channels, baseline, trials, cues).judge
        fit_seconds, seconds = perf_counter() - began, []
        # The slowest decision there can be: at the time limit, with the artefact check.
        trial = longest if decoder is Decoder.DEFAULT else longest.first(judge.limit)
        for __ in range(3 if quick else 30):
            began = perf_counter()
            judge.model.score(trial)
            spoilt(trial, judge.guard)
            seconds.append(perf_counter() - began)
        figures[str(decoder)] = {
            "fit_seconds": fit_seconds,
            "decision_ms": milliseconds(seconds, 50, 99),
        }
    return figures
