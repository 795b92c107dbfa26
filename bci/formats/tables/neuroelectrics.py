"""Neuroelectrics' .easy: nanovolts, perhaps acceleration, a marker, and Unix milliseconds."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci.formats.tables.columns import (
    Layout,
    by_maker,
    filled_width,
    first_values,
    numbered,
    varies,
)
from bci.formats.tables.sheet import Sheet
from bci.formats.text import read_text
from bci.language import _
from bci.limits import MOST_SIDECAR_BYTES
from bci.signal.channels import pick_eeg

_RATE = 500.0
_CAPS = (8, 20, 32)  # channels
_AXES = 3
_LEAST_STEP = 200  # between samples: usual in nanovolts, and far too much for microvolts


def easy_layout(sheet: Sheet, path: Path) -> Layout | None:
    """Gives an .easy table's layout, or None. An .info file beside it names the electrodes."""
    width = filled_width(sheet)
    stamps = first_values(sheet, width - 1)
    if width < 3 or not stamps.size or not 1e11 < np.median(stamps) < 1e14:
        return None
    room = width - 2
    if path.suffix.lower() != ".easy" and not _looks_easy(sheet, room):
        return None
    info = path.with_suffix(".info")
    about = read_text(info, MOST_SIDECAR_BYTES) if info.is_file() else ""
    names = [name.strip() for name in re.findall(r"(?m)^\s*Channel \d+:(.*)", about)]
    layout = Layout([""] * width, {}, stamp=width - 1, markers=(width - 2,))
    # There may be one more input beside the accelerometer.
    if names and room - len(names) in (0, 1, _AXES, _AXES + 1):
        labels = names + [""] * (width - len(names))
        layout = replace(layout, labels=labels, eeg=pick_eeg(names))
    else:
        layout = replace(layout, eeg=numbered(range(_channel_count(sheet, room))))
        if about:
            message = _("{file} does not list this recording's channels, so they have no names.")
            layout = replace(layout, notes=(message.format(file=info.name),))
    if rate := re.search(r"EEG sampling rate:\s*([1-9]\d*)", about):
        layout = replace(layout, rate=float(rate[1]))
    unit = re.search(r"EEG units:\s*([nuµm]V)", about)
    return by_maker(layout, _RATE, unit=unit[1] if unit else "nV")


def _looks_easy(sheet: Sheet, room: int) -> bool:
    """Knows a renamed .easy by whole numbers that move as nanovolts do, then a still marker."""
    columns = [first_values(sheet, i) for i in range(room)]
    if varies(sheet, room) or any(len(values) < 2 or (values % 1).any() for values in columns):
        return False
    steps = [np.median(np.abs(np.diff(values))) for values in columns]
    return (room in _CAPS or room - _AXES in _CAPS) and bool(np.median(steps) > _LEAST_STEP)


def _channel_count(sheet: Sheet, room: int) -> int:
    for cap in _CAPS:
        if room - cap in (0, _AXES, _AXES + 1):
            return cap
    # Only part of a cap was saved. The accelerometer shows by its slower rate.
    slow = room > _AXES and not any(varies(sheet, i) for i in range(room - _AXES, room))
    return room - _AXES * slow
