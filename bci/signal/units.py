"""From the numbers that a headset or a file gives to microvolts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bci.errors import InputError
from bci.language import _

MICROVOLTS_PER_UNIT = {
    **dict.fromkeys(["uv", "µv", "μv", "microvolt", "microvolts"], 1.0),
    **dict.fromkeys(["mv", "millivolt", "millivolts"], 1e3),
    **dict.fromkeys(["v", "volt", "volts"], 1e6),
    **dict.fromkeys(["nv", "nanovolt", "nanovolts"], 1e-3),
}
_LEAST, _MOST = 0.2, 5000.0  # µV: from a quiet amplifier to loose electrodes full of mains
_MOST_IN_VOLTS = 1e-3  # anything larger could be millivolts
_PIECE = 64  # samples: so short that an offset has no time to drift
_FEWEST, _PIECES = 16, 200
_FINEST, _COARSEST = 1e-9, 1e9  # microvolts a count
_COUNTED = 2**14  # samples


def given_scale(unit: str) -> float:
    """Reads a unit that a user gave, by name or as microvolts a count. Raises InputError."""
    text = unit.strip().lower()
    try:
        scale = MICROVOLTS_PER_UNIT.get(text) or float(text.replace(",", "."))
    except ValueError:
        scale = 0.0
    if not _FINEST <= scale <= _COARSEST:
        message = _(
            "There is no unit {unit!r}. Give uV, mV, V or nV, or the microvolts in one count, "
            "such as 0.2197."
        )
        raise InputError(message.format(unit=unit))
    return scale


def whole_numbers(samples: NDArray[Any]) -> bool:
    """Says whether samples move and are all whole numbers, as a converter's counts are."""
    piece = samples[:, :_COUNTED]
    known = piece[np.isfinite(piece)]
    return len(np.unique(known)) > _FEWEST and not (known % 1).any()


def counts_advice() -> str:
    """Gives the warning for values that were taken for microvolts, and look like counts."""
    return _(
        "The values are whole numbers, so they may be counts and not microvolts. Give the "
        "microvolts in one count (a NeuroSky's is 0.2197) with --unit, or under Headset, Unit."
    )


@dataclass(frozen=True)
class Scale:
    factor: float  # multiply by this for microvolts
    note: str | None = None  # for the user
    known: bool = True  # if not, `factor` is only the declared unit's, or 1


def microvolt_scale(samples: NDArray[Any], declared: str | None = None) -> Scale:
    """Finds the scale to microvolts of (channels, samples) as sent. Half a second is enough.

    The declared unit stands unless it makes EEG impossible. Only volts and microvolts, a million
    apart, are told by size: millivolts look like a dead amplifier, and nanovolts like mains.
    With nothing to measure (flat, railed, NaN, too few), the result is unknown and has no note.
    """
    stated = MICROVOLTS_PER_UNIT.get((declared or "").strip().lower())
    factor = stated or 1.0
    size = _usual_size(samples)
    if size is None:
        return Scale(factor, known=False)
    if _LEAST <= size * factor <= _MOST:
        return Scale(factor)
    if size * 1e6 >= _LEAST and size < _MOST_IN_VOLTS:
        return Scale(1e6, _("The values are too small for anything but volts, and are read so."))
    if factor == 1e6 and size * factor > 100 * _MOST and size <= _MOST:
        return Scale(1.0, _("The values are too large for volts, and are read as microvolts."))
    if stated and stated != 1 and 1 <= size <= _MOST / 25:
        note = _("The values do not fit the declared unit, {unit}, and are read as microvolts.")
        return Scale(1.0, note.format(unit=declared))
    note = _("The signal is about {size} µV, which is not the size of EEG. Check its unit.")
    return Scale(factor, note.format(size=f"{size * factor:.3g}"), known=False)


def _usual_size(samples: NDArray[Any]) -> float | None:
    """Gives the median, over channels that move, of the median deviation within short pieces."""
    length = min(_PIECE, samples.shape[1])
    if length < _FEWEST:
        return None
    count = min(_PIECES, samples.shape[1] // length)
    starts = np.linspace(0, samples.shape[1] - length, count).astype(np.intp)
    sizes = []
    for channel in samples:
        pieces = channel[starts[:, None] + np.arange(length)].astype(np.float64)
        pieces = pieces[(np.abs(pieces) < 1e30).all(axis=1)]  # NaN fails too
        deviations = np.median(np.abs(pieces - np.median(pieces, axis=1)[:, None]), axis=1)
        if (moving := deviations[deviations > 0]).size:
            sizes.append(np.median(moving))
    return float(np.median(sizes)) if sizes else None
