"""Words, dates and numbers, as screens show them and as people type them."""

import math
import unicodedata
from datetime import date

from bci.language import _

__all__ = ["_", "clock", "long_date", "plain", "read_number"]


def long_date(day: date) -> str:
    """Writes a date with the month in words, so that no country misreads it."""
    months = _(
        "January February March April May June July August September October November December"
    ).split()
    return _("{day} {month} {year}").format(day=day.day, month=months[day.month - 1], year=day.year)


def clock(seconds: float) -> str:
    minutes, rest = divmod(max(round(seconds), 0), 60)
    return f"{minutes}:{rest:02}"


def plain(name: str) -> str:
    """Gives text in lower case without accents, so that "conceicao" finds Conceição."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def read_number(typed: str) -> float | None:
    """Reads a number with a decimal point or a decimal comma. Gives None if it is no number."""
    try:
        number = float(typed.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None
