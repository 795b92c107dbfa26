"""What OpenViBE's CSV File Writer puts round the channels, in its two versions."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci.arrays import Floats
from bci.errors import InputError
from bci.formats.contents import Mark
from bci.formats.tables.cells import marker, number
from bci.formats.tables.columns import Layout, first_values
from bci.formats.tables.sheet import Sheet
from bci.language import _

_EVENTS = ["event id", "event date", "event duration"]


def own_columns(sheet: Sheet, path: Path) -> set[int]:
    """Gives the columns that OpenViBE adds to a signal; none if the table is not its own."""
    header = [label.lower() for label in sheet.header]
    if header[1:2] == ["end time"] and header[0].startswith("time:"):
        message = _(
            "{path} holds OpenViBE's spectra or features, and no signal. Connect the CSV File "
            "Writer to the signal itself, and record again."
        )
        raise InputError(message.format(path=path))
    own = set()
    if header[1:2] == ["epoch"] and re.match(r"time\b", header[0]):
        own.add(1)
    for i, label in enumerate(header):
        if header[i : i + 3] == _EVENTS:
            own |= {i, i + 1, i + 2}
        elif label == "sampling rate":  # version 1
            own.add(i)
    return own


def with_own_columns(layout: Layout, sheet: Sheet, own: set[int]) -> Layout:
    """Adds the rate and the events that those columns give."""
    for i in own:
        label = sheet.header[i].lower()
        if label == _EVENTS[0]:
            if layout.stamp is None:
                layout = replace(layout, markers=(*layout.markers, i))
            else:
                layout = replace(layout, dated_events=i)
        elif label == "sampling rate" and (rates := first_values(sheet, i)).size and rates[0] > 0:
            layout = replace(layout, rate=float(rates[0]))
    return layout


def dated_marks(
    cells: list[tuple[int, list[str]]], mark: str, stamps: Floats, rate: float
) -> list[Mark]:
    """Reads marks from rows' three event cells, in which colons part several events."""
    marks = []
    for row, columns in cells:
        names, dates, durations = (cell.split(":") for cell in columns)
        for n, name in enumerate(names):
            date = duration = math.nan
            with suppress(ValueError, IndexError):
                date, duration = number(dates[n], mark), number(durations[n], mark)
            # An event may be written on the first row of its block, and so before its time.
            start = max(row + np.nan_to_num((date - stamps[row]) * rate, posinf=0, neginf=0), 0)
            if text := marker(name, mark):
                marks.append(Mark(start, duration * rate if 0 < duration < math.inf else 0, text))
    return marks
