"""What a table's columns are, and the tests by which layouts are recognised."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from bci.arrays import Floats
from bci.formats.tables.cells import is_number, number
from bci.formats.tables.sheet import Sheet

UNICORN_COUNTER, UNICORN_RATE = 15, 250.0


@dataclass(frozen=True)
class Layout:
    """The meaning of each column, by its index."""

    labels: list[str]
    eeg: dict[int, str]
    units: dict[int, str] = field(default_factory=dict)
    rate: float | None = None  # as declared
    stamp: int | None = None
    counter: int | None = None
    markers: tuple[int, ...] = ()
    ragged: bool = False  # rows may be longer than the header
    notes: tuple[str, ...] = ()
    known: bool = False  # its maker fixes which columns are EEG
    usual_rates: tuple[float, ...] = ()  # of its make, the commonest first
    dated_events: int | None = None  # the first of OpenViBE's three columns of events
    counts_uv: dict[int, float] = field(default_factory=dict)  # microvolts a count
    muse_lsl: bool = False  # it may be stamped in that program's own way


def by_maker(layout: Layout, *usual_rates: float, unit: str = "uV") -> Layout:
    """Gives the layout of a known make, whose unit and rates need not be in the file."""
    units = layout.units | dict.fromkeys(layout.eeg, unit)
    return replace(layout, units=units, known=True, usual_rates=usual_rates)


def numbered(columns: Iterable[int]) -> dict[int, str]:
    """Names for columns that have none: Ch1, Ch2 and so on."""
    return {column: f"Ch{n}" for n, column in enumerate(columns, 1)}


def filled_width(sheet: Sheet) -> int:
    """Gives the number of columns, less empty ones at the end."""
    return max(max(i for i, c in enumerate(cells) if c.strip()) for cells in sheet.sample) + 1


def first_values(sheet: Sheet, index: int) -> Floats:
    """Gives the numbers in the first rows of a column."""
    cells = [row[index] for row in sheet.sample if 0 <= index < len(row)]
    try:
        return np.array([number(cell, sheet.mark) for cell in cells if is_number(cell)])
    except ValueError:
        return np.empty(0)


def is_unix_time(sheet: Sheet, index: int) -> bool:
    """Says whether a column counts seconds, or parts of them, since 1970."""
    values = first_values(sheet, index)
    return bool(values.size and np.median(values) > 1e9)


def rises(sheet: Sheet, index: int) -> bool:
    """Says whether a column only climbs, as a clock does."""
    values = first_values(sheet, index)
    return bool(len(values) >= 50 and (np.diff(values) >= 0).all() and len(set(values)) > 20)


def varies(sheet: Sheet, index: int) -> bool:
    """Says whether a column changes with most samples, as EEG does and a slow sensor does not."""
    steps = np.diff(first_values(sheet, index))
    return bool(steps.size and np.mean(steps != 0) > 0.5)
