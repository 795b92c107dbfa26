"""Which of a stream's channels are EEG: by their labels and types, and failing those by content."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from bci.arrays import Floats
from bci.signal.channels import is_sensor, pick_eeg, site
from bci.signal.filters import detrend
from bci.signal.units import microvolt_scale
from bci.sources.feed import Description

_STEADY_SHARE = 0.8  # of a counter's steps, which wraps and skips now and then
_HELD_SHARE = 0.6  # of a slow sensor's samples, which repeat the one before
_MOTION_UV = 1.5  # RMS: g and degrees a second, taken for microvolts, are far below any EEG
_MOTION_SHARE = 0.15  # of the EEG's size
_RAIL_UV = 500.0
_OCCASIONAL_SHARE = 0.05  # of the changes that the liveliest channel makes


def labelled_eeg(description: Description) -> dict[int, str]:
    """Gives index -> name for each channel that the sender does not rule out."""
    names = pick_eeg(description.labels)
    return {i: name for i, name in names.items() if description.kinds[i].upper() in ("", "EEG")}


def passed_over(description: Description, eeg: Container[int]) -> list[str]:
    """Gives the labels of the channels that are left out only because they name no electrode."""
    channels = enumerate(zip(description.labels, description.kinds, strict=True))
    return [
        label
        for index, (label, kind) in channels
        if index not in eeg and label and kind.upper() in ("", "EEG") and not is_sensor(label)
    ]


def without_figures(description: Description, samples: Floats) -> Description:
    """Rules out the channels that carry occasional figures, whatever their labels say.

    NeuroSky's bridges send band powers once a second, and hold them or send NaN in between.
    """
    changes = (np.abs(np.diff(samples)) > 0).sum(axis=1)
    rare = changes < _OCCASIONAL_SHARE * changes.max()
    missing = np.isnan(samples).mean(axis=1) > 0.5
    # An unlabelled channel that hardly changes may be a flat or a railed electrode.
    named = np.array([description.labels.count(label) == 1 for label in description.labels])
    figures = rare & (missing | (named & (changes > 0)))
    labels = [
        "status" if figure and not site(label) else label
        for label, figure in zip(description.labels, figures, strict=True)
    ]
    return replace(description, labels=tuple(labels))


def _counts(values: Floats) -> bool:
    """Knows a counter, which climbs by equal steps and wraps, or a clock, which only climbs."""
    steps = np.diff(values[np.isfinite(values)])
    if steps.size < 16 or (steps > 0).sum() < 3:
        return False
    usual = np.median(steps)
    steady = usual > 0 and np.isclose(steps, usual, rtol=0.01, atol=0).mean() > _STEADY_SHARE
    return bool(steady or (steps >= 0).all())


def not_eeg(samples: Floats, names: dict[int, str]) -> set[int]:
    """Gives the counters, clocks and motion sensors among those of `names` that name no site."""
    doubtful = {index for index, name in names.items() if not site(name)}
    found = {index for index in doubtful if _counts(samples[index])}
    rest = [index for index in names if index not in found]
    if not (doubtful and rest):
        return found
    values = samples[rest] * microvolt_scale(samples[rest]).factor
    sizes = detrend(values).std(axis=1)
    # A railed electrode stands still too, but far from zero; it is a fault to be named.
    railed = np.abs(np.nan_to_num(values)).max(axis=1) >= _RAIL_UV
    held = (np.diff(values) == 0).mean(axis=1) > _HELD_SHARE
    still = ~(np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1))
    small = sizes < min(_MOTION_UV, _MOTION_SHARE * np.percentile(sizes, 75))
    motion = ~still & (small | (held & ~railed)) & (~held).any()
    found |= {rest[row] for row in np.flatnonzero(motion)} & doubtful
    # A constant is a flat electrode among the EEG, and a battery or a flag after a counter.
    for row in np.flatnonzero(still & ~railed):
        if rest[row] in doubtful and rest[row] - 1 in found and rest[row] > 1:
            later = [index for index in rest if index > rest[row] and index not in found]
            if all(still[rest.index(index)] for index in later):
                found.add(rest[row])
    return found
