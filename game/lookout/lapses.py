"""Tests whether the trained signal before a picture goes with lapses.

A lapse is an omission, a commission or a slow hit. The one statistic is the signal before lapses
less that before other trials, in its own standard deviations. Signals and lapses both come in
runs, so trials cannot be shuffled: the signal is shifted round each part instead, by every amount.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

import numpy as np

from bci.arrays import Floats
from game.lookout.course import Trial
from game.lookout.scores import response_times
from game.lookout.timings import Part

LEAST_TRIALS, LEAST_LAPSES = 40, 8  # with clean EEG
_LEAST_IN_A_PART = 8
_CLAIM = 0.025  # one-sided, so a claim is made when the whole 95% interval is under zero
_MOST_SD = 2.5  # so that one odd window cannot make the result


@dataclass(frozen=True)
class Link:
    """What one attempt says of the signal and lapses."""

    verdict: str  # lower, no_sign or too_few
    trials: int  # with clean EEG before them
    lapses: int  # among those
    effect: float | None = None  # below 0 if the signal was lower before lapses
    low: float | None = None
    high: float | None = None
    p_value: float | None = None  # one-sided


def lapses_of(trials: Sequence[Trial]) -> list[bool]:
    """Marks one part's lapses. A slow hit is over one SD slower than that part's mean."""
    times = response_times(trials)
    slow = fmean(times) + stdev(times) if len(times) > 2 else np.inf
    return [not t.right or (not t.late and (t.response_time or 0) > slow) for t in trials]


def find_link(trials: Sequence[Trial], signal: Floats) -> Link:
    """Tests an attempt. `signal` has a value for each trial, and NaN where the EEG was spoilt."""
    sums, weights, clean, lapses = np.zeros(1), np.zeros(1), 0, 0
    for part in (Part.WATCH, Part.HOLD):
        own = [trial for trial in trials if trial.part is part]
        values = signal[[trial.part is part for trial in trials]]
        if (sound := np.isfinite(values)).sum() < _LEAST_IN_A_PART:
            continue
        lapsed = np.array(lapses_of(own), float)
        clean, lapses = clean + int(sound.sum()), lapses + int(lapsed[sound].sum())
        # One picture is erred on more than the other, which is no news of the child's state.
        go = np.array([trial.go for trial in own])
        for kind in (go, ~go):
            lapsed[kind] -= lapsed[kind].mean()
        # Row k holds the lapses moved on by k trials. Row 0 is what happened.
        shifted = np.array([np.roll(lapsed, shift) for shift in range(len(own))])
        sums = np.add.outer(sums, shifted @ _standardised(own, values)).ravel()
        weights = np.add.outer(weights, shifted**2 @ sound).ravel()
    if clean < LEAST_TRIALS or min(lapses, clean - lapses) < LEAST_LAPSES or not weights[0]:
        return Link("too_few", clean, lapses)
    effects = sums / np.sqrt(np.maximum(weights, 1e-9) * weights[0])
    p_value = float(np.mean(effects <= effects[0] + 1e-12))
    low, high = effects[0] - np.quantile(effects, [1 - _CLAIM, _CLAIM])
    verdict = "lower" if p_value <= _CLAIM else "no_sign"
    figures = (round(float(value), 4) for value in (effects[0], low, high, p_value))
    return Link(verdict, clean, lapses, *figures)


def _standardised(trials: Sequence[Trial], values: Floats) -> Floats:
    """Gives the signal in SD, and 0 where spoilt, without what time and the last press explain.

    Tiredness moves both signal and lapses along a part, and a press leaves its own mark in the EEG.
    """
    sound, pressed = np.isfinite(values), [t.response_time is not None for t in trials]
    design = np.column_stack([np.ones(len(trials)), np.arange(len(trials)), [0, *pressed[:-1]]])
    rest = np.zeros(len(trials))
    rest[sound] = values[sound] - design[sound] @ np.linalg.lstsq(design[sound], values[sound])[0]
    return np.asarray((rest / max(rest[sound].std(), 1e-9)).clip(-_MOST_SD, _MOST_SD))
