"""What a reader finds in a file, and the steps from there to a `Recording` that all share."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bci.arrays import Floats, Samples
from bci.errors import InputError
from bci.formats.gaps import open_gaps
from bci.formats.picking import not_taken
from bci.formats.recording import Event, ReadOptions, Recording
from bci.language import _
from bci.limits import check_limits
from bci.signal.channels import site
from bci.signal.units import (
    MICROVOLTS_PER_UNIT,
    counts_advice,
    given_scale,
    microvolt_scale,
    whole_numbers,
)

_RATE_TOLERANCE = 0.02
_ANALOGUE_CHANGES, _ANALOGUE_SHARE = 100, 0.15  # of its samples
_FEWEST_JUDGED, _JUDGED_SAMPLES = 64, 2**15


@dataclass(frozen=True)
class Mark:
    """An event, counted in the file's own samples."""

    start: float
    length: float
    name: str


@dataclass
class Contents:
    eeg: Samples  # in microvolts, if `unit` is true
    channels: tuple[str, ...]
    rate: float | None  # as declared
    unit: str | None  # as declared
    marks: list[Mark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    missing: Floats | None = None  # samples lost before each one; infinite if nobody knows
    stamped_rate: float | None = None
    exact: bool = False  # our own export, whose values are never judged
    known_layout: bool = False  # its maker fixes which channels are EEG
    count_uv: float = 0.0  # microvolts a count, by which `eeg` has been multiplied


def cut_short() -> str:
    return _("The recording was cut short. It is read as far as it goes.")


def microvolts_in(unit: str | None) -> float:
    return MICROVOLTS_PER_UNIT.get((unit or "").strip().lower(), 1.0)


def usual_unit(units: Iterable[str]) -> str | None:
    known = Counter(u.strip() for u in units if u.strip().lower() in MICROVOLTS_PER_UNIT)
    return known.most_common(1)[0][0] if known else None


def marks_in(codes: NDArray[Any]) -> list[Mark]:
    """Makes a mark of each run of a value in a trigger channel or column; 0 is no event."""
    if codes.dtype.kind == "f":
        codes = np.nan_to_num(codes, posinf=0, neginf=0)
    edges = [0, *(np.flatnonzero(codes[1:] != codes[:-1]) + 1).tolist(), len(codes)]
    changes = len(edges) - 2
    # A line that never changes marks nothing, and one that is never still is an analogue input.
    if not changes or changes > max(_ANALOGUE_CHANGES, _ANALOGUE_SHARE * len(codes)):
        return []
    return [
        Mark(
            start,
            stop - start if stop - start > 1 else 0,
            code if isinstance(code, str) else f"{code:.10g}",
        )
        for start, stop in pairwise(edges)
        if (code := codes[start])
    ]


def finish(contents: Contents, path: Path, options: ReadOptions) -> Recording:
    eeg, channels, notes = contents.eeg, contents.channels, list(contents.notes)
    if not eeg.size:
        raise InputError(_("{path} holds no samples. Choose another recording.").format(path=path))
    rate = options.rate or contents.rate or contents.stamped_rate
    if rate is None:
        message = _("{path} does not give its sampling rate. Give it in Hz with --rate.")
        raise InputError(message.format(path=path))
    check_limits(path, len(eeg), rate, eeg.shape[1])
    own = contents.stamped_rate or contents.rate
    if own and abs(own / rate - 1) > _RATE_TOLERANCE:
        message = _("It is read at {rate} Hz, but its own timing gives {own} Hz. Check --rate.")
        notes.append(message.format(rate=f"{rate:g}", own=f"{own:.4g}"))
    doubtful = not (contents.known_layout or options.channels)
    if doubtful and (others := _other_sensors(eeg, channels)):
        notes.append(not_taken([channels[i] for i in sorted(others)]))
        kept = [i for i in range(len(channels)) if i not in others]
        eeg, channels = eeg[kept], tuple(channels[i] for i in kept)
    stated = contents.exact or contents.count_uv or contents.unit or options.unit
    in_counts = not stated and whole_numbers(eeg)
    if not contents.exact:
        notes += _rescale(eeg, contents, in_counts, path, options)
        for row in eeg:
            row[np.isinf(row)] = np.nan
    edges = np.array([(m.start, m.start + m.length) for m in contents.marks], float).reshape(-1, 2)
    if contents.missing is not None and contents.missing.any():
        eeg, added, said = open_gaps(eeg, contents.missing, rate, path)
        notes += said
        # An end is the sample after the last, so it does not cross a gap that follows.
        last = np.column_stack([edges[:, 0], np.maximum(edges[:, 1] - 1, edges[:, 0])])
        edges += added[np.clip(last, 0, len(added) - 1).astype(np.intp)]
    events = [
        Event(start / rate, (stop - start) / rate, mark.name)
        for mark, (start, stop) in zip(contents.marks, edges.tolist(), strict=True)
    ]
    events.sort(key=lambda event: event.onset)
    warnings = tuple(dict.fromkeys(notes))
    return Recording(eeg, channels, rate, tuple(events), warnings, in_counts=in_counts)


def _other_sensors(eeg: Samples, channels: tuple[str, ...]) -> set[int]:
    """Finds the channels that name no site and behave as a counter, a flag or motion does."""
    if all(map(site, channels)):
        return set()
    from bci.sources.layout import not_eeg  # late, as the replay source imports this package

    piece = eeg[:, :_JUDGED_SAMPLES].astype(np.float64)
    piece = piece[:, np.isfinite(piece).all(axis=0)]
    if piece.shape[1] < _FEWEST_JUDGED:
        return set()
    others = not_eeg(piece, dict(enumerate(channels)))
    return others if len(others) < len(channels) else set()


def _rescale(
    eeg: Samples, contents: Contents, in_counts: bool, path: Path, options: ReadOptions
) -> list[str]:
    """Scales the EEG to microvolts in place, and gives what the user should know."""
    unit = contents.unit
    declared = contents.count_uv or microvolts_in(unit)
    if options.unit:
        eeg *= given_scale(options.unit) / declared
    if options.unit or contents.count_uv:
        return []
    scale = microvolt_scale(eeg if declared == 1 else eeg / declared, unit)
    if scale.note and not scale.known and not unit:
        message = _(
            "{path} gives no unit, and its values are not the size of EEG in microvolts or in "
            "volts. Give --unit as uV, mV, V or nV, or as the microvolts in one count."
        )
        raise InputError(message.format(path=path))
    eeg *= scale.factor / declared
    if scale.note:
        return [scale.note + " " + _("Give --unit to set the unit yourself.")]
    if in_counts:
        return [counts_advice()]
    return [] if unit else [_("The file gives no unit. It is read as microvolts; see --unit.")]
