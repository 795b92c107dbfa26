"""The shape of a text table: its delimiter, decimal mark, title lines and header."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, islice
from pathlib import Path

from bci.errors import InputError
from bci.formats.tables.cells import decimal_mark, is_blank, is_clock, is_number, tidy
from bci.formats.tables.stated import is_rate
from bci.language import _
from bci.limits import MOST_CHANNELS
from bci.signal.channels import site
from bci.signal.units import MICROVOLTS_PER_UNIT

_DELIMITERS = "\t;,| "
_LOOKED_AT = 300  # lines
_FEWEST_RUNS = 10
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_SPREADSHEET_ERROR = re.compile(r"#(N/[AD]|[A-ZÚ/0]+[!?]|#+)")
Row = tuple[int, list[str]]  # with its line number


@dataclass(frozen=True)
class Sheet:
    text: str
    delimiter: str
    mark: str  # in decimals
    preamble: str  # all that stands above the first row of values
    header: list[str]  # empty if there is none
    units: list[str]  # from a second header row
    first_line: int
    sample: list[list[str]]  # the first rows of values
    copies: int = 1  # of each row that `rows` passes over: the times that it was written

    def rows(self) -> Iterator[Row]:
        """Yields the rows from the first one of values, with their line numbers."""
        last, copy = None, 0
        for line, cells in _rows(self.text, self.delimiter):
            if line >= self.first_line and not _is_comment(cells):
                if self.copies > 1:
                    last, copy = list(cells), (copy + 1) % self.copies if cells == last else 0
                if not copy:
                    yield line, cells

    def without_copies(self) -> "Sheet | None":
        """Gives the sheet with each row once, if nearly every one was written several times."""
        runs = [(cells, len(list(same))) for cells, same in groupby(self.sample)]
        copies, times = Counter(length for __, length in runs).most_common(1)[0]
        if copies == 1 or times < max(_FEWEST_RUNS, 0.8 * len(runs)):
            return None
        return replace(self, sample=[cells for cells, __ in runs], copies=copies)


def holds_values(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    values = sum(is_number(cell) or is_clock(cell) for cell in filled)
    if not filled:  # a row of NaN
        return any(cell.strip().lower() == "nan" for cell in cells)
    return 2 * values >= len(filled) and not _is_comment(cells)


def _is_comment(cells: list[str]) -> bool:
    first = cells[0].strip()
    return first.startswith(("%", "#", "//")) and not _SPREADSHEET_ERROR.fullmatch(first)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Yields the rows that are not empty, line by line, lest a stray quote swallow the rest."""
    for line, match in enumerate(_LINE.finditer(text), 1):
        row = match[0].rstrip("\n")
        row = row.strip() if delimiter == " " else row
        if '"' in row:
            cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=True))
        else:
            cells = row.split() if delimiter == " " else row.split(delimiter)
        if any(map(str.strip, cells)):
            yield line, cells


def _fit(text: str, delimiter: str) -> float:
    """Gives the share of cells that are values, in the rows that this delimiter splits."""
    rows = [cells for __, cells in islice(_rows(text, delimiter), _LOOKED_AT)][-30:]
    shares = []
    for cells in rows:
        filled = [cell for cell in cells[:100] if not is_blank(cell)]
        values = sum(is_number(cell) or (is_clock(cell) and len(cell) < 33) for cell in filled)
        shares.append(values / len(filled) if filled and len(cells) > 1 else 0.0)
    return sum(shares) / max(len(shares), 1)


def read_sheet(text: str, path: Path) -> Sheet:
    fits = {delimiter: _fit(text, delimiter) for delimiter in _DELIMITERS}
    # A tab or a semicolon is never part of a number, but a comma or a space may be.
    delimiter = next(d for d in _DELIMITERS if fits[d] >= 0.6 * max(fits.values()))
    head = list(islice(_rows(text, delimiter), _LOOKED_AT))
    valued = [i for i, (__, cells) in enumerate(head) if holds_values(cells)]
    if not valued:
        message = _(
            "{path} is text with no rows of numbers, so it is not a recording that can be read. "
            "Choose the file that holds the samples."
        )
        raise InputError(message.format(path=path))
    filled = {i: sum(bool(cell.strip()) for cell in head[i][1]) for i in valued}
    usual = sorted(filled.values())[len(filled) // 2]
    # Not a title such as "Rate,250", which is narrow or has a header below it.
    first = next(i for i in valued if 2 * filled[i] > usual)
    while first + 2 in filled and not all(map(_is_value, head[first][1][:1])):
        if first + 1 in filled:
            break
        first += 2
    numbering = [tidy(cell) for cell in head[first][1] if cell.strip()]
    if (
        len(numbering) > 2
        and first + 1 in filled
        and any(numbering == [str(i + n) for i in range(len(numbering))] for n in (0, 1))
    ):
        first += 1  # the header that pandas gives to columns with no names
    sample = [head[i][1] for i in valued if i >= first]
    if usual > MOST_CHANNELS:
        message = _(
            "{path} has {count} columns, and the limit is {most}. If each row is a channel, "
            "transpose the table, so that each row is a sample."
        )
        raise InputError(message.format(path=path, count=usual, most=MOST_CHANNELS))
    above = [[tidy(cell) for cell in cells] for __, cells in head[:first]]
    titles = [cells for cells in above if not (holds_values(cells) or all(map(is_blank, cells)))]
    units = titles.pop() if titles and _is_units(titles[-1]) else []
    wide = [cells for cells in titles if 2 * sum(map(bool, cells)) > usual]
    if len(wide) > 1 and _has_sites(wide[-2]) and not _has_sites(wide[-1]):
        units = wide.pop()  # or whatever else describes the columns
    header = wide[-1] if wide and "=" not in "".join(wide[-1]) else []
    if header and _is_comment(header):  # NumPy writes its header as a comment
        header = [header[0].lstrip("%#/ "), *header[1:]]
        header = header[1:] if delimiter == " " and not header[0] else header
        header = header if len(header) == len(sample[0]) else []
    mark = decimal_mark((cell for cells in sample for cell in cells[:100]), delimiter)
    preamble = "\n".join(delimiter.join(cells) for __, cells in head[:first])
    return Sheet(text, delimiter, mark, preamble, header, units, head[first][0], sample)


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_clock(cell) or is_blank(cell)


def _has_sites(cells: list[str]) -> bool:
    return sum(any(map(site, re.split("[ _.]", cell))) for cell in cells) > 1


def _is_units(cells: list[str]) -> bool:
    """Says whether a row gives each column's unit, or its rate."""
    given = (is_rate(cell) or cell.strip("()[]").lower() in MICROVOLTS_PER_UNIT for cell in cells)
    return 2 * sum(given) >= len(cells)
