"""Dates as people and spreadsheets spell them."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from typing import Literal

from bci.errors import InputError
from bci.language import _

DateOrder = Literal["dmy", "mdy"]

BLANKS = ("", "-", "–", "—", "?", "n/a", "#n/a", "#n/d", "n/d", "na", "null", "none", "unknown")
_ENGLISH = "january february march april may june july august september october november december"
_PORTUGUESE = (
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro"
)
_MONTHS = {
    name[:length]: number
    for names in (_ENGLISH, _PORTUGUESE)
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, None)
}
_FILLER = re.compile(
    r"de|of|the|st|nd|rd|th|o|feira|(mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|sab|dom).*"
)
_TIME = re.compile(r"[t ,]+\d{1,2}:\d\d.*$")
_SERIAL_ZERO = date(1899, 12, 30)  # spreadsheets count days from here


class AmbiguousDate(InputError):
    """The file does not say whether the day or the month comes first."""


def plain(text: str) -> str:
    """Gives text in lower case without accents, so that "conceicao" finds Conceição."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def readings(text: str) -> dict[DateOrder, date]:
    """Gives what the text means under each order in which it is a date; the same if it is plain."""
    text = _TIME.sub("", plain(text))
    if serial := re.fullmatch(r"(\d{5})([.,]\d+)?", text):
        day = _SERIAL_ZERO + timedelta(int(serial[1]))
        return {"dmy": day, "mdy": day}
    parts = [part for part in re.findall(r"\d+|[^\W\d_]+", text) if not _FILLER.fullmatch(part)]
    if len(parts) == 1 and len(digits := parts[0]) == 8:
        year_first = digits[:2] in ("19", "20") and digits[4:6] <= "12"
        a, b = (4, 6) if year_first else (2, 4)
        parts = [digits[:a], digits[a:b], digits[b:]]
    if len(parts) != 3:
        return {}
    if named := [part for part in parts if part in _MONTHS]:
        parts.remove(named[0])
        number, year = reversed(parts) if len(parts[0]) == 4 else parts
        dmy = mdy = year, str(_MONTHS[named[0]]), number
    elif len(parts[0]) == 4:
        dmy = mdy = parts[0], parts[1], parts[2]
    else:
        dmy, mdy = (parts[2], parts[1], parts[0]), (parts[2], parts[0], parts[1])
    found: dict[DateOrder, date | None] = {"dmy": _date(*dmy), "mdy": _date(*mdy)}
    return {order: day for order, day in found.items() if day}


def proven_order(texts: Iterable[str]) -> DateOrder | None:
    """Finds a column's order from a day above 12, unless another cell contradicts it."""
    proofs = {order for text in texts if len(days := readings(text)) == 1 for order in days}
    return proofs.pop() if len(proofs) == 1 else None


def read_day(text: str, order: DateOrder | None) -> date | None:
    """Reads a date, or None from a blank. Raises InputError if it is no date, or could be two."""
    if text.casefold() in BLANKS:
        return None
    days = readings(text)
    if order in days:
        return days[order]
    if not days or order:
        message = _("{text} cannot be read as a date. Write it as year-month-day.")
        raise InputError(message.format(text=repr(text)))
    if len(set(days.values())) > 1:
        message = _(
            "{text} may have the day or the month first. Say which, with --date-order dmy or "
            "--date-order mdy."
        )
        raise AmbiguousDate(message.format(text=repr(text)))
    return next(iter(days.values()))


def _date(year: str, month: str, day: str) -> date | None:
    with suppress(ValueError, OverflowError):
        if len(year) == 4:
            return date(int(year), int(month), int(day))
        if len(year) == 2:
            century = 2000 if 2000 + int(year) <= date.today().year else 1900
            return date(century + int(year), int(month), int(day))
    return None
