"""XDF, as LabRecorder writes it: one EEG stream, and the marker streams beside it."""

import io
import logging
import re
from pathlib import Path
from typing import Any

import numpy as np

from bci.arrays import Floats
from bci.devices import Device, recognise
from bci.formats.contents import Contents, Mark, cut_short, marks_in, microvolts_in, usual_unit
from bci.formats.gaps import muse_lsl_losses, timing
from bci.formats.picking import UNICORN_SITES, choose, in_volts, left_out, no_eeg
from bci.formats.recording import ReadOptions
from bci.language import _
from bci.limits import check_limits
from bci.signal.channels import TRIGGER, only_triggers
from bci.signal.units import whole_numbers

_STREAM_HEADER = 2
_UNICORN_CHANNELS = 17


def read_xdf(path: Path, options: ReadOptions) -> Contents:
    import pyxdf

    data = path.read_bytes()
    end = _whole_chunks(data, path)
    logger = logging.getLogger("pyxdf")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        streams = pyxdf.load_xdf(io.BytesIO(data[:end]), dejitter_timestamps=False)[0]
    finally:
        logger.setLevel(level)
    stream, notes = _eeg_stream(streams, path)
    if end < len(data) or "footer" not in stream:
        notes.append(cut_short())
    series, stamps = stream["time_series"], stream["time_stamps"]
    labels, units, kinds = _described(stream)
    found = in_volts(labels, units)
    typed = [kind.lower() in ("", "eeg", "exg", "signal") for kind in kinds]
    found = {i: name for i, name in found.items() if typed[i]} or found
    if not any(labels) and len(labels) == _UNICORN_CHANNELS and _info(stream, "type") == "Data":
        found = dict(enumerate(UNICORN_SITES))
    names = choose(path, labels, found, options.channels)
    if not options.channels:
        notes += left_out(
            [label * ok for label, ok in zip(labels, typed, strict=True)], units, names
        )
    eeg = np.empty((len(names), len(series)), np.float32)
    make = _make(stream)
    count_uv = make.count_uv if make and whole_numbers(series[:, list(names)].T) else 0.0
    for row, i in zip(eeg, names, strict=True):
        row[:] = series[:, i] * (count_uv or microvolts_in(units[i]))
    marks = [
        mark
        for i, label in enumerate(labels)
        if TRIGGER.search(label) and i not in names
        for mark in marks_in(series[:, i])
    ]
    rate = float(_info(stream, "nominal_srate")) or (make.rate if make else 0.0)
    ordered = np.maximum.accumulate(stamps)
    for other in filter(_is_markers, streams):
        events, said = _markers(other, ordered, rate)
        marks += events
        notes += said
    counters = [i for i, label in enumerate(labels) if "counter" in label.lower()]
    missing, stamped = timing(stamps, series[:, counters[0]].astype(float) if counters else None)
    if _info(stream, "name") == "Muse" and (counted := muse_lsl_losses(stamps)) is not None:
        missing, stamped = counted, None
    unit, channels = usual_unit(units[i] for i in names), tuple(names.values())
    return Contents(
        eeg, channels, rate or None, unit, marks, notes, missing, stamped, count_uv=count_uv
    )


def _markers(stream: Any, clock: Floats, rate: float) -> tuple[list[Mark], list[str]]:
    """Gives a marker stream's events on the EEG's `clock`, and a warning if any are not on it."""
    stamps, name = np.asarray(stream["time_stamps"]), _info(stream, "name")
    series = stream["time_series"]
    if (
        float(_info(stream, "nominal_srate") or 0)
        and isinstance(series, np.ndarray)
        and series.size
    ):
        starts = [int(mark.start) for mark in marks_in(series[:, 0])]  # a line, sampled all along
        stamps, series = stamps[starts], series[starts]
    inside = (stamps >= clock[0] - 1) & (stamps <= clock[-1])
    slack = 0.5 / rate if rate else 0.0
    marks = [
        Mark(int(np.searchsorted(clock, stamp - slack)), 0, text)
        for stamp, values, kept in zip(stamps, series, inside, strict=True)
        if kept and (text := values[0] if isinstance(values[0], str) else f"{values[0]:g}")
    ]
    if inside.all():
        return marks, []
    if inside.any():
        message = _("Markers of {name} that lie before or after the EEG are left out: {count}.")
    else:
        message = _(
            "The markers of {name} are left out, all {count}: they lie outside the EEG, probably "
            "on another clock. Stamp them with LSL's own clock, or give them in an events.tsv."
        )
    return marks, [message.format(name=name, count=int((~inside).sum()))]


def _whole_chunks(data: bytes, path: Path) -> int:
    """Finds where the last whole chunk ends, as pyxdf fails on some cuts. Checks the limits too."""
    end = len(b"XDF:")
    while end < len(data):
        if (width := data[end]) not in (1, 4, 8):
            return len(data)  # damage, which pyxdf can skip
        start = end + 1 + width
        stop = start + int.from_bytes(data[end + 1 : start], "little")
        if stop > len(data):
            break
        if stop > start and data[start] == _STREAM_HEADER:
            count = re.search(rb"<channel_count>(\d+)", data[start:stop])
            check_limits(path, int(count[1]) if count else 0, 1)
        end = stop
    return end


def _info(stream: Any, key: str) -> str:
    return _text(stream["info"], key)


def _text(element: Any, key: str) -> str:
    return str(((element or {}).get(key) or [""])[0] or "").strip()


def _make(stream: Any) -> Device | None:
    return recognise(_info(stream, "name"), _info(stream, "type"), stream["time_series"].shape[1])


def _is_markers(stream: Any) -> bool:
    typed = _info(stream, "channel_format") == "string" or "marker" in _info(stream, "type").lower()
    return typed or (len(stream["time_stamps"]) > 0 and only_triggers(_described(stream)[0]))


def _eeg_stream(streams: list[Any], path: Path) -> tuple[Any, list[str]]:
    numeric = [s for s in streams if not _is_markers(s) and len(s["time_stamps"])]
    typed = [s for s in numeric if _info(s, "type").lower() in ("eeg", "exg")]
    choices = typed or [s for s in numeric if _info(s, "type").lower() in ("", "data", "signal")]
    choices = choices or [s for s in numeric if _make(s)]
    if not choices:
        raise no_eeg(path)
    stream = max(choices, key=lambda s: s["time_series"].size)
    note = _("Several streams could be the EEG. The largest, {name}, is read.")
    return stream, [note.format(name=_info(stream, "name"))] if len(choices) > 1 else []


def _described(stream: Any) -> list[list[str]]:
    """Gives the labels, the units and the types."""
    count = stream["time_series"].shape[1]
    try:
        desc = stream["info"]["desc"][0]
        channels = list((desc.get("channels") or [desc])[0]["channel"])
    except (TypeError, LookupError, AttributeError):
        channels = []
    channels = channels if len(channels) == count else [None] * count
    labels = [_text(channel, "label") or _text(channel, "name") for channel in channels]
    return [labels, *([_text(channel, key) for channel in channels] for key in ("unit", "type"))]
