"""The text of a cell, as a number, a time or a marker."""

import math
import re
from collections.abc import Iterable
from datetime import datetime

_BLANK = frozenset(["", "nan", "-nan", "na", "n/a", "#n/a", "#n/d", "null", "none", "-", "?"])
_NUMBER = re.compile(r"[-+]?(\d+([.,' ]\d{3})*([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([.' ]\d{3})+(,\d*)?"),
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,]\d{3})+")
_CLOCK = re.compile(r"(?<![\d:])(?:(\d\d?):)?(\d\d?):(\d\d(?:[.,]\d+)?)")
_LONGEST = 64  # characters in a number
DAY = 86400


def tidy(cell: str) -> str:
    """Strips what spreadsheets and word processors put around a value."""
    return cell.replace("\u2212", "-").replace("\u202f", " ").strip(" \t'\"=\u200b\ufeff")


def is_blank(cell: str) -> bool:
    return tidy(cell).lower() in _BLANK


def is_number(cell: str) -> bool:
    return len(cell) < _LONGEST and bool(_NUMBER.fullmatch(tidy(cell)))


def is_clock(cell: str) -> bool:
    return len(cell) < _LONGEST and bool(_CLOCK.search(cell)) and tidy(cell)[0].isdigit()


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """Finds the decimal mark from the cells that can be read only one way, which 1,234 cannot."""
    numbers = [tidy(cell) for cell in cells if is_number(cell)]
    if any(cell.count(",") > 1 for cell in numbers):  # as in 1,234,567
        return "."
    clear = [cell for cell in numbers if not _EITHER.fullmatch(cell)]
    for voters in (clear, numbers if delimiter != "," else []):
        if votes := [marks[-1] for cell in voters if (marks := re.findall("[.,]", cell))]:
            return max(".,", key=votes.count)
    return "."


def number(cell: str, mark: str) -> float:
    """Reads a number, or NaN from a blank. Raises ValueError for anything else."""
    if is_blank(cell):
        return math.nan
    cell = tidy(cell)
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^-\d{mark}]", "", cell)
    return float(cell.replace(mark, "."))


def clock(cell: str) -> float:
    """Reads seconds since midnight, or NaN. The date is ignored, as its forms are too many."""
    try:
        time = datetime.fromisoformat(cell.strip())
        return time.hour * 3600 + time.minute * 60 + time.second + time.microsecond / 1e6
    except ValueError:
        if not (match := _CLOCK.search(cell)):
            return math.nan
        return int(match[1] or 0) * 3600 + int(match[2]) * 60 + float(match[3].replace(",", "."))


def marker(cell: str, mark: str) -> str:
    """Reads a marker's name, or "" for no event. 1.0 and 1 are the same marker."""
    try:
        value = number(cell, mark)
    except ValueError:
        return cell.strip()
    return f"{value:.10g}" if value and math.isfinite(value) else ""
