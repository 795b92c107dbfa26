"""Fit time, and the live decision beside the classic maths as its libraries would run it."""

from collections.abc import Callable
from pathlib import Path
from time import perf_counter

import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from scipy.signal import detrend
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from bci.arrays import Floats, Samples
from bci.attention.calibration import Method, calibrate
from bci.attention.examples import Examples
from bci.attention.model import Reader
from bci.attention.timings import Timings, plan
from bci.feedback import Signal
from bci.flight.steps import Block
from bci.signal.filters import EEG_BAND
from bci.sources.simulator import Simulator
from game.bench.groups import Figures
from game.bench.sessions import SHORTEST, milliseconds, write_protocol
from game.content.toml_file import load_timings


class _Stock:
    """Shares no maths with the product, so that equal scores mean something."""

    def __init__(self, train: Examples, rate: float) -> None:
        self._rate = rate
        self._pipeline = make_pipeline(Covariances(), TangentSpace(), SVC())
        self._pipeline.fit(np.array([self._filter(raw) for raw in train.windows]), train.attention)

    def score(self, raw: Samples) -> float:
        return float(self._pipeline.decision_function(self._filter(raw)[None])[0])

    def _filter(self, raw: Samples) -> Floats:
        length = raw.shape[1]
        spectrum = np.fft.rfft(detrend(raw.astype(np.float64)))
        hertz = np.fft.rfftfreq(length, 1 / self._rate)
        spectrum[:, (hertz < EEG_BAND[0]) | (hertz > EEG_BAND[1])] = 0
        return np.fft.irfft(spectrum, length)


def _record(simulator: Simulator, protocol: Timings) -> list[Block]:
    blocks, start = [], 0
    for step in plan(protocol, simulator.stream()).calibration:
        simulator.pilot.follow(step.name)
        blocks.append(Block(step.name, step.cycle, start, simulator.read(step.samples)))
        start += step.samples
    return blocks


def _race(readers: dict[str, Callable[[Samples], object]], windows: list[Samples]) -> Figures:
    """Times the readers on every window, taking turns to go first."""
    names = list(readers)
    seconds: dict[str, list[float]] = {name: [] for name in names}
    for index, window in enumerate(windows):
        first = index % len(names)
        for name in names[first:] + names[:first]:
            raw = window.copy()
            started = perf_counter()
            readers[name](raw)
            seconds[name].append(perf_counter() - started)
    return {f"{name}_ms": milliseconds(taken, 50, 99) for name, taken in seconds.items()}


def measure(folder: Path, quick: bool) -> Figures:
    protocol = load_timings(write_protocol(folder, **SHORTEST) if quick else "default")
    simulator = Simulator("typical", seed=1)
    stream, blocks = simulator.stream(), _record(simulator, protocol)
    models, fits = {}, {}
    for method in (Method.CLASSIC, Method.DEFAULT):
        started = perf_counter()
        models[method.value] = calibrate(blocks, stream, method).model
        fits[method.value] = perf_counter() - started

    classic, examples = models[Method.CLASSIC], Examples.cut(blocks, stream.rate)
    early = examples.cycles <= protocol.cycles // 2
    good = np.array([classic.read(raw).signal is Signal.GOOD for raw in examples.windows])
    stock, windows = _Stock(examples[early & good], stream.rate), examples[~early].windows
    difference = max(abs(classic.read(raw).score - stock.score(raw)) for raw in windows)
    readers = {name: Reader(model).read for name, model in models.items()}
    times = _race({"stock": stock.score, **readers}, windows)
    return {
        "eeg": {"channels": len(stream.channels), "rate": stream.rate, "cycles": protocol.cycles},
        "fit_seconds": fits,
        **times,
        "share_of_stock": {
            name: times[f"{name}_ms"]["p50"] / times["stock_ms"]["p50"] for name in models
        },
        "largest_score_difference": difference,
    }
