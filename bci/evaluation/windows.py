"""The window study (Andrade): error and transfer rate against a window's length and overlap."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

import numpy as np

from bci.arrays import Floats, Ints
from bci.errors import InputError
from bci.evaluation.metrics import itr
from bci.evaluation.steady_state import Trials, choose, mean_recall
from bci.formats.recording import Recording
from bci.language import _
from bci.signal.filters import detrend
from bci.steady_state import detectors
from bci.steady_state.methods import Method
from bci.steady_state.requirements import USABLE_BAND

LEAST_SQUARES = "least-squares"
METHODS = (*(method.value for method in Method), LEAST_SQUARES)
WINDOWS = tuple(float(seconds) for seconds in range(1, 13))
OVERLAPS = (0.0, 0.5, 0.75)
TOLERABLE_ERROR = 0.1
_SPLITS, _TEST_SHARE = 15, 0.3
_RIDGE = 10.0  # there are often more features than windows, where plain least squares is unstable

_Window = tuple[int, int, int]  # its first sample, its length, its trial


@dataclass(frozen=True)
class Point:
    """One method's error and transfer rate, at one window's length and overlap."""

    method: str
    frequencies: tuple[float, ...]  # a pair, or all
    window: float
    overlap: float  # a share of the window
    error: float
    itr: float  # at one choice a window's length: overlapping windows repeat their information
    itr_limit: float  # with no errors
    recordings: int = 1
    worst_error: float = 0.0  # among the recordings


def study(
    recording: Recording,
    name: str,
    methods: Sequence[str],
    windows: Sequence[float],
    overlaps: Sequence[float],
) -> list[Point]:
    """Measures each method at each window and overlap, leaving out windows that cannot serve."""
    data = Trials(recording, name)
    grids = {(w, o): list(_slide(data, w, o)) for w in windows for o in overlaps}
    every = sorted({window for grid in grids.values() for window in grid})
    labels = np.array([data.hertz.index(trial.hertz) for trial in data.trials])
    everyone = tuple(range(len(data.hertz)))
    groups = dict.fromkeys([*combinations(everyone, 2), everyone])
    points = []
    for method in methods:
        if method == LEAST_SQUARES:
            rows = _powers(recording, data, every)
        else:
            rows = data.scores(Method(method), (window[:2] for window in every))
        values = dict(zip(every, rows, strict=True))
        for (seconds, overlap), grid in grids.items():
            for group in groups:
                hertz = tuple(data.hertz[k] for k in group)
                own = [window for window in grid if labels[window[2]] in group]
                trials = np.array([window[2] for window in own], int)
                if len(set(labels[trials])) < len(group) or min(np.diff(hertz)) * seconds < 0.999:
                    continue
                table = np.array([values[window][list(group)] for window in own])
                error = _error(method, table, np.searchsorted(group, labels[trials]), trials)
                if error is not None:
                    bits, most = (itr(right, len(group), 60 / seconds) for right in (1 - error, 1))
                    points.append(
                        Point(method, hertz, seconds, overlap, error, bits, most, 1, error)
                    )
    if not points:
        message = _(
            "No window fits the trials of {name} and separates its frequencies. Try other windows; "
            "least squares also needs two trials of each frequency."
        )
        raise InputError(message.format(name=name))
    return points


def pooled(points: Sequence[Point]) -> list[Point]:
    """Gives the mean over recordings."""
    alike: dict[tuple[str, tuple[float, ...], float, float], list[Point]] = {}
    for p in points:
        alike.setdefault((p.method, p.frequencies, p.window, p.overlap), []).append(p)
    return [
        Point(
            *key,
            fmean(p.error for p in group),
            fmean(p.itr for p in group),
            group[0].itr_limit,
            len(group),
            max(p.error for p in group),
        )
        for key, group in alike.items()
    ]


def recommend(points: Sequence[Point], method: str) -> Point | None:
    """Picks the highest transfer rate at a tolerable error; failing that, the lowest error.

    The rate alone favours the shortest window, however often it is wrong.
    """
    own = [p for p in points if p.method == method]
    if not own:
        return None
    # The game's windows overlap as much as they can, and it must choose among all the lights.
    top = max((len(p.frequencies), p.overlap) for p in own)
    own = [p for p in own if (len(p.frequencies), p.overlap) == top]
    good = [p for p in own if p.error <= TOLERABLE_ERROR]
    return max(good, key=lambda p: p.itr) if good else min(own, key=lambda p: p.error)


def _slide(data: Trials, seconds: float, overlap: float) -> Iterator[_Window]:
    for index, trial in enumerate(data.trials):
        start = 0.0
        while data.holds(trial, start, seconds) and (trial.seconds or not start):
            yield data.sample(trial.onset + start), data.sample(seconds), index
            start += seconds * (1 - overlap)


def _powers(recording: Recording, data: Trials, windows: Sequence[_Window]) -> Iterator[Floats]:
    """Yields the log power at each frequency and its double, as (frequencies, features)."""
    # A common average of posterior electrodes alone would take the response away with it.
    whole_head = len(recording.channels) >= 2 * len(data.eeg)
    doubles = [2 * one if 2 * one < USABLE_BAND * data.rate else one for one in data.hertz]
    for start, length, __ in windows:
        eeg = detrend(data.eeg[:, start : start + length])
        if whole_head:
            eeg -= detrend(recording.eeg[:, start : start + length]).mean(axis=0)
        spectra = detectors.epoch_spectra(eeg, data.rate, [*data.hertz, *doubles], length)
        yield np.hstack(np.split(np.log(np.abs(spectra[..., 0]) ** 2 + 1e-12), 2))


def _error(method: str, table: Floats, truth: Ints, trials: Ints) -> float | None:
    if method != LEAST_SQUARES:
        return 1 - mean_recall(truth, np.array([choose(scores) for scores in table]))
    by_class = [np.unique(trials[truth == label]) for label in np.unique(truth)]
    if min(map(len, by_class)) < 2:
        return None
    features, rng, recalls = table.reshape(len(table), -1), np.random.default_rng(0), []
    for __ in range(_SPLITS):
        # Whole trials are held out: windows of one trial overlap, and share its slow drifts.
        held = [rng.permutation(own)[: max(round(_TEST_SHARE * len(own)), 1)] for own in by_class]
        test = np.isin(trials, np.concatenate(held))
        scaled = (features - features[~test].mean(axis=0)) / (features[~test].std(axis=0) + 1e-9)
        train, wanted = scaled[~test], np.eye(len(by_class))[truth[~test]]
        normal = train.T @ train + _RIDGE * np.eye(train.shape[1])
        weights = np.linalg.solve(normal, train.T @ wanted)
        chosen = (scaled[test] @ weights + wanted.mean(axis=0)).argmax(axis=1)
        recalls.append(mean_recall(truth[test], chosen))
    return 1 - fmean(recalls)
