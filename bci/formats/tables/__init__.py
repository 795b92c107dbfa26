"""Recordings as text, a row for each sample."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from bci.arrays import Floats
from bci.errors import InputError
from bci.formats.contents import Contents, Mark, cut_short, marks_in, microvolts_in, usual_unit
from bci.formats.gaps import muse_lsl_losses, standard_rate, timing, usual_rate
from bci.formats.recording import ReadOptions
from bci.formats.tables.cells import DAY, clock, is_clock, marker, number, tidy
from bci.formats.tables.columns import Layout
from bci.formats.tables.layouts import find_layout
from bci.formats.tables.openvibe import dated_marks
from bci.formats.tables.sheet import Row, Sheet, holds_values, read_sheet
from bci.formats.tables.stated import likely_rate
from bci.formats.text import read_text
from bci.language import _

_CHUNK = 4096  # rows at a time: as strings, they take twenty times the room
_TOTAL = re.compile(r"\s*(total|sum|soma|mean|average|média)\b", re.IGNORECASE)
_SLOWEST = 20.0  # Hz: stamps that give less are not in seconds, or not of raw EEG


def read_table(path: Path, options: ReadOptions) -> Contents:
    sheet, layout = _laid_out(read_sheet(read_text(path), path), path, options)
    notes, marks = list(layout.notes), list[Mark]()
    if sheet.copies > 1:
        note = _("Each row is written {count} times, and is read once.")
        notes.append(note.format(count=sheet.copies))
    rows = _samples(sheet, layout, path, notes, marks)
    factors = np.array([[_microvolts(layout, i)] for i in layout.eeg])
    chunks, stamps, counts = [np.empty((len(factors), 0), np.float32)], [], []
    codes: dict[int, list[str]] = {i: [] for i in layout.markers}
    dated: list[Row] = []
    while chunk := list(islice(rows, _CHUNK)):
        if (at := layout.dated_events) is not None:
            numbered = enumerate(chunk, (len(chunks) - 1) * _CHUNK)
            dated += [(n, row[at : at + 3]) for n, (__, row) in numbered if row[at].strip()]
        values = np.array([_numbers(chunk, i, sheet.mark, path) for i in layout.eeg])
        chunks.append((values * factors).astype(np.float32))
        if layout.stamp is not None:
            stamps.append(_times(chunk, layout.stamp, sheet.mark))
        if layout.counter is not None:
            counts.append(_numbers(chunk, layout.counter, sheet.mark))
        for i, column in codes.items():
            names = {cell: marker(cell, sheet.mark) for cell in {row[i] for __, row in chunk}}
            column += [names[row[i]] for __, row in chunk]
    eeg = np.hstack(chunks)
    for column in codes.values():
        marks += marks_in(np.array(column, object))
    if blank := int((~np.isfinite(eeg)).any(axis=0).sum()):
        notes.append(
            _("Rows with values missing: {count}. They are left blank.").format(count=blank)
        )
    seconds = _seconds(np.concatenate(stamps), layout) if stamps else None
    missing, stamped = timing(seconds, np.concatenate(counts) if counts else None)
    if stamped and stamped < 5 * _SLOWEST and "raw_tp9" in map(str.lower, layout.labels):
        message = _(
            "{path} was saved at {rate} Hz, too slowly for EEG. In Mind Monitor's settings, "
            "set Recording Interval to Constant, and record again."
        )
        raise InputError(message.format(path=path, rate=f"{stamped:.2g}"))
    if stamped and stamped < _SLOWEST:
        stamped = _in_milliseconds(stamped)
    if layout.muse_lsl and (counted := muse_lsl_losses(seconds)) is not None:
        missing, stamped = counted, layout.usual_rates[0]
    rate = layout.rate
    if not (rate or stamped or layout.usual_rates or options.rate):
        rate = likely_rate(sheet.preamble)
        note = _("Its header mentions {rate} Hz, which is taken for the rate. Check --rate.")
        notes += [note.format(rate=f"{rate:g}")] if rate else []
    if layout.usual_rates and not rate:
        rate = usual_rate(stamped, eeg.shape[1] / (stamped or np.inf), layout.usual_rates)
        if not (stamped or options.rate):
            message = _("The time stamps give no rate, so its make's usual {rate} Hz is taken.")
            notes.append(message.format(rate=f"{rate:g}"))
    if dated and seconds is not None:
        marks += dated_marks(dated, sheet.mark, seconds, rate or stamped or 0)
    unit = usual_unit(layout.units.get(i, "") for i in layout.eeg)
    channels = tuple(layout.eeg.values())
    found = Contents(eeg, channels, rate, unit, marks, notes, missing, stamped)
    count_uv = next((layout.counts_uv[i] for i in layout.eeg if i in layout.counts_uv), 0.0)
    return replace(found, known_layout=layout.known, count_uv=count_uv)


def _laid_out(sheet: Sheet, path: Path, options: ReadOptions) -> tuple[Sheet, Layout]:
    """Finds the layout. Rows are copies only if their clock or counter is repeated too."""
    if once := sheet.without_copies():
        layout = find_layout(once, path, options.channels)
        if layout.stamp is not None or layout.counter is not None:
            return once, layout
    return sheet, find_layout(sheet, path, options.channels)


def _microvolts(layout: Layout, column: int) -> float:
    return layout.counts_uv.get(column) or microvolts_in(layout.units.get(column))


def _in_milliseconds(stamped: float) -> float | None:
    """Gives the rate of stamps that are too slow for seconds, if milliseconds give a standard one.

    Steps of exactly one may as well number the rows.
    """
    return standard_rate(1000 * stamped) if abs(stamped - 1) > 0.01 else None


def _samples(
    sheet: Sheet, layout: Layout, path: Path, notes: list[str], marks: list[Mark]
) -> Iterator[Row]:
    """Yields the full rows that are samples. The others go to `notes` and `marks`."""
    width, columns = len(layout.labels), list(layout.eeg)
    first, needed = columns[0], max(columns) + 1
    shortest = max(min(map(len, sheet.sample[:-1] or sheet.sample)), needed)
    last_line = sheet.text.count("\n") + 1  # has a row only if that row has no line end
    count, waiting = 0, list[Row]()  # odd rows: damage if samples follow, or else the file's end
    for line, cells in sheet.rows():
        length = len(cells)
        cells += [""] * (width - length)
        if line == last_line and length < shortest:
            notes.append(cut_short())
            break
        if _TOTAL.match(cells[0]):
            waiting.append((line, cells))
            continue
        if length < needed or not cells[first].strip()[-1:].isdigit():
            if [tidy(cell) for cell in cells[: len(sheet.header)]] == sheet.header != []:
                notes.append(_("The header comes again: this may be two recordings, joined."))
                continue
            if not any(cells[i].strip() for i in columns):
                names = [name for i in layout.markers if (name := marker(cells[i], sheet.mark))]
                marks += [Mark(count, 0, name) for name in names]
                if names or (layout.stamp is not None and length >= needed):
                    continue
            if length < needed or not holds_values(cells):
                waiting.append((line, cells))
                continue
        if length > width and not layout.ragged and any(map(str.strip, cells[width:])):
            message = _(
                "{path}, line {line}: there are more values than columns. If decimals have "
                "commas, save the table with semicolons between the columns."
            )
            raise InputError(message.format(path=path, line=line))
        for odd in waiting:
            if holds_values(odd[1]) or all(cell.strip() for cell in odd[1][:needed]):
                yield odd
                count += 1
            else:
                notes.append(_("Lines of text among the samples are left out."))
        waiting.clear()
        yield line, cells
        count += 1
    if waiting:
        footer = _("The text from line {line} on is not samples, and is left out.")
        line, cells = waiting[0]
        cut = holds_values(cells) and not _TOTAL.match(cells[0])
        notes.append(cut_short() if cut else footer.format(line=line))


def _numbers(chunk: list[Row], column: int, mark: str, path: Path | None = None) -> Floats:
    """Reads a column. With a `path`, a cell that is no number is refused; without, it is NaN."""
    cells = [row[column] for __, row in chunk]
    try:
        if mark == ".":
            return np.array(cells, float)
        if "." not in "".join(cells):
            return np.array([cell.replace(",", ".") for cell in cells], float)
    except ValueError:
        pass
    values = np.full(len(cells), np.nan)
    for i, cell in enumerate(cells):
        try:
            values[i] = number(cell, mark)
        except ValueError:
            if path:
                message = _("{path}, line {line}: {cell!r} is not a number. Correct or empty it.")
                said = message.format(path=path, line=chunk[i][0], cell=cell.strip()[:40])
                raise InputError(said) from None
    return values


def _times(chunk: list[Row], column: int, mark: str) -> Floats:
    if any(is_clock(row[column]) for __, row in chunk[:10]):
        return np.array([clock(row[column]) for __, row in chunk])
    return _numbers(chunk, column, mark)


def _seconds(stamps: Floats, layout: Layout) -> Floats:
    known = stamps[np.isfinite(stamps)]
    size = np.median(known) if known.size else 0
    for least, unit in ((1e17, 1e-9), (1e14, 1e-6), (1e11, 1e-3)):  # Unix time
        if size > least:
            return stamps * unit
    if layout.stamp is not None and layout.units.get(layout.stamp, "").lower() == "ms":
        return stamps / 1000
    midnights = np.abs(np.diff(stamps, prepend=stamps[0]) + DAY) < 60
    return np.asarray(stamps + DAY * np.cumsum(midnights))
