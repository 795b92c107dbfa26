"""Which of a stream's channels are EEG: by their labels and types, and failing those by content."""

import numpy as np

from bci.arrays import Floats
from bci.signal.channels import pick_eeg, site
from bci.signal.filters import detrend
from bci.signal.units import microvolt_scale
from bci.sources.feed import Description

_STEADY_SHARE = 0.8  # of a counter's steps, which wraps and skips now and then
_HELD_SHARE = 0.6  # of a slow sensor's samples, which repeat the one before
_MOTION_UV = 1.5  # RMS: g and degrees a second, taken for microvolts, are far below any EEG
_MOTION_SHARE = 0.15  # of the EEG's size
_RAIL_UV = 500.0
_SPARSE_SHARE = 0.2  # of the fullest channel's samples


def labelled_eeg(description: Description) -> dict[int, str]:
    """Index -> name, for each channel that the sender does not rule out."""
    names = pick_eeg(description.labels)
    return {i: name for i, name in names.items() if description.kinds[i].upper() in ("", "EEG")}


def _counts(values: Floats) -> bool:
    """A counter climbs by equal steps and wraps; a clock only climbs."""
    steps = np.diff(values[np.isfinite(values)])
    if steps.size < 16 or (steps > 0).sum() < 3:
        return False
    usual = np.median(steps)
    steady = usual > 0 and np.isclose(steps, usual, rtol=0.01, atol=0).mean() > _STEADY_SHARE
    return bool(steady or (steps >= 0).all())


def not_eeg(samples: Floats, names: dict[int, str]) -> set[int]:
    """The counters, clocks, motion sensors and occasional figures among those that name no site."""
    doubtful = {index for index, name in names.items() if not site(name)}
    # NeuroSky's bridges send a figure a second in channels that are otherwise NaN.
    filled = {index: np.isfinite(samples[index]).sum() for index in names}
    least = _SPARSE_SHARE * max(filled.values(), default=0)
    found = {index for index in doubtful if filled[index] < least or _counts(samples[index])}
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
