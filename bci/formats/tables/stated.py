"""What the lines above a table say of its rate, its unit and its columns, in any language.

Symbols carry most of this, since Hz, SPS, /s and µV are the same everywhere. Words are needed
only to tell a rate in hertz from a filter's.
"""

import re

from bci.formats.tables.cells import tidy
from bci.signal.channels import site
from bci.signal.units import MICROVOLTS_PER_UNIT

_NUMBER = r"(\d+(?:\.\d+|,\d\d?(?!\d))?)"
_NAMED_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bsampling(?=:)|\b(?:fs|srate|sfreq|rate)\b"
    r"|amostragem|muestreo|campionamento|chantillonnage|abtast\w+|bemonstering\w*|pr[oó]bkowania"
    r"|дискретизации|采样频?率|サンプリング\w*|\btime(?=:\d+hz))"
    rf"(?: ?[(\[]hz[)\]])?[\s:=\uff1a,;\"]*(?:eeg_)?{_NUMBER}[ \t]*(k?)",
    re.IGNORECASE,
)
# Something per second, with no scale: "Samples/sek.", but not "30 mm/s".
_PER_SECOND = r"sps|(?:s|sa|[^\W\d]{3,})\.? ?/ ?s(?:e[ckg]\w*)?\b"
_IN_SAMPLES = re.compile(rf"{_NUMBER}[\s,;]*(k?)(?:{_PER_SECOND})", re.IGNORECASE)
_IN_HERTZ = re.compile(rf"{_NUMBER}[\s,;]*(k?)(?:hz|гц)\b", re.IGNORECASE)
_RATE_CELL = re.compile(rf"{_NUMBER} ?(k?)(?:hz|sps)", re.IGNORECASE)
_NOT_A_RATE = re.compile(r"filt|pass|notch|cut|band|[lh]p?f|byte|bit|frame", re.IGNORECASE)
_SLOWEST = 100.0  # Hz: a bare figure below it is a filter's, or the mains
_VOLTS = "|".join(MICROVOLTS_PER_UNIT)
_PER_COUNT = re.compile(
    rf"(\d+(?:[.,]\d+)?(?:e-?\d+)?)[\s,;]*({_VOLTS}) ?(?:/|per ) ?(?:count|bit|lsb|digit|adu)",
    re.IGNORECASE,
)
_UNIT_LINE = re.compile(rf"[^\d\n:=,;\t]+[:=,;\t][\s,;\"(\[]*({_VOLTS})\W*", re.IGNORECASE)
_LIST_LINE = re.compile(r"[^\d\n:=,;\t]+[:=](.+)")


def is_rate(cell: str) -> bool:
    """Says whether a cell gives its column's rate, as `250.00Hz` and `256 SPS` do."""
    return bool(_RATE_CELL.fullmatch(cell.strip("()[] ")))


def _hertz(match: re.Match[str]) -> float:
    return float(match[1].replace(",", ".")) * (1000 if match[2] else 1)


def stated_rate(preamble: str) -> float | None:
    """Gives the rate of the rows, if the text plainly states it.

    A line of its own comes before a row with each column's rate. There the fastest counts, since
    a slow sensor is repeated to fill the rows.
    """
    if named := _NAMED_RATE.search(preamble):
        return _hertz(named) or None
    lines = [line for line in preamble.splitlines() if not _NOT_A_RATE.search(line)]
    found = [rates for line in lines if (rates := list(map(_hertz, _IN_SAMPLES.finditer(line))))]
    for line in lines:
        cells = [cell for cell in re.split(r"[\t,;|]", line) if cell.strip()]
        if cells and all(map(is_rate, cells)):
            found.append([_hertz(match) for match in _RATE_CELL.finditer(line)])
    found.sort(key=len)
    return (max(found[0]) or None) if found else None


def likely_rate(preamble: str) -> float | None:
    """Gives the only figure in hertz that could be a rate, whatever word stands before it."""
    lines = (line for line in preamble.splitlines() if not _NOT_A_RATE.search(line))
    rates = {_hertz(match) for line in lines for match in _IN_HERTZ.finditer(line)}
    rates = {rate for rate in rates if rate >= _SLOWEST}
    return rates.pop() if len(rates) == 1 else None


def stated_count(preamble: str) -> float:
    """Gives the microvolts in a count, from text such as `0.0771 uV/bit`; or 0."""
    if not (match := _PER_COUNT.search(preamble)):
        return 0.0
    return float(match[1].replace(",", ".")) * MICROVOLTS_PER_UNIT[match[2].lower()]


def stated_unit(preamble: str) -> str:
    """Gives the unit on a line of its own, as in `Einheit: mV`; or ""."""
    lines = (_UNIT_LINE.fullmatch(line) for line in preamble.splitlines())
    # A bare V could be anybody's initial, and volts are told by their size anyway.
    return next((match[1] for match in lines if match and len(match[1]) > 1), "")


def stated_columns(preamble: str, width: int) -> list[str]:
    """Gives the names on a line such as `# Spalten: Zeit, Fz, Cz`, if there is one a column."""
    for line in reversed(preamble.splitlines()):
        if not (listed := _LIST_LINE.fullmatch(line)):
            continue
        for separator in (r"\s*[\t,;|]\s*", r"\s+"):
            names = [tidy(name) for name in re.split(separator, listed[1].strip(" \t[]"))]
            # Without an electrode among them, they may be the words of any title.
            if len(names) == width and all(names) and any(map(site, names)):
                return [] if is_rate(names[0]) else names  # OpenViBE's begins `Time:128Hz`
    return []
