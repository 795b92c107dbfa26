"""Imports a roster from CSV or .xlsx, as spreadsheets really save them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import islice
from pathlib import Path

from bci.errors import InputError
from bci.language import _
from game.clinic.players import Player, add_player, find_player, update_player
from game.clinic.roster_dates import DateOrder, plain, readings
from game.clinic.roster_sheets import Sheet, Table, read_sheets
from game.clinic.saves import Saves

_WHO = (
    "(player|child|patient|student|pupil|participant|jogadora?|crianca|paciente|alun[oa]"
    "|estudante|participante)"
)
# Whole headers, so that "Mother's name" and "Place of birth" are passed over.
_HEADERS = {
    "name": rf"({_WHO} (s )?)?(full ?)?names?|nomes?( completo)?( d[oa]( a)? {_WHO}( a)?)?"
    rf"|name of (the )?{_WHO}|{_WHO} ?name",
    "who": rf"{_WHO}( a)?",
    "first": "(first|given|fore) ?names?|primeiro nome|prenome|nome proprio",
    "last": "(last|family|sur) ?name|sobrenome|ultimo nome",
    "born": rf"({_WHO} (s )?)?(birth( ?(date|day))?|date ?of ?birth|born( on)?|d ?o ?b|d ?n"
    r"|((data|dt|d) ?(de |do )?)?nasc(imento|to)?|nascid[oa]( a)? em|aniversario)"
    r"( (dd|mm|yy|aa|yyyy|aaaa))*",
}
_NO_DATE = ("", "-", "–", "—", "?", "n/a", "#n/a", "#n/d", "n/d", "na", "null", "none", "unknown")
_FOOTER = re.compile(r"total\b[^a-z]*((de )?\w+\W*\d+)?|# .*")
_TITLE_ROWS = 50


class AmbiguousDate(InputError):
    """The file does not say whether the day or the month comes first."""


@dataclass(frozen=True)
class RosterImport:
    added: list[Player]
    existing: list[Player]  # in the file, and registered already
    notes: list[str] = field(default_factory=list)  # what the user should check


@dataclass(frozen=True)
class _Row:
    source: str  # the file's name, and the sheet's if it has several
    number: int  # as a spreadsheet shows it
    name: str
    born: str


@dataclass(frozen=True)
class _Header:
    table: Table
    number: int  # of its row
    columns: dict[str, int]

    @property
    def width(self) -> int:
        return len(self.table[self.number])


def import_roster(saves: Saves, path: Path, date_order: DateOrder | None = None) -> RosterImport:
    """All or nothing. A registered player gains a missing birth date, and changes no further."""
    sheets = read_sheets(path)
    rows, notes = _roster(sheets, path)
    encoding = sheets[0].encoding
    date_order = date_order or _proven_order(rows)
    added: dict[str, Player] = {}
    existing: dict[str, Player] = {}
    with saves.transaction():
        for row in rows:
            with _at(row.source, row.number):
                born = _birth_date(row.born, date_order)
                if known := find_player(saves, row.name):
                    group = added if known.id in added else existing
                    group[known.id] = _confirm(saves, known, born)
                else:
                    player = add_player(saves, row.name, born)
                    added[player.id] = player
    if not encoding.startswith("utf") and (odd := [r.name for r in rows if not r.name.isascii()]):
        message = _("The file is not UTF-8 and was read as {encoding}. Check the accents: {names}.")
        notes.append(message.format(encoding=encoding, names=", ".join(odd[:5])))
    if not any(row.born for row in rows):
        notes.append(_("No birth dates were found. To import them, head their column Birth date."))
    return RosterImport(list(added.values()), list(existing.values()), notes)


@contextmanager
def _at(source: str, number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message = _("{path}, row {row}: {problem} Nothing was imported.")
        raise type(error)(message.format(path=source, row=number, problem=error)) from error


def _confirm(saves: Saves, player: Player, born: date | None) -> Player:
    if born is None or born == player.birth_date:
        return player
    if player.birth_date is None:
        return update_player(saves, replace(player, birth_date=born))
    message = _(
        "{name} is listed already, born on {day}. Correct the date, or add a surname if this is "
        "another child."
    )
    raise InputError(message.format(name=player.name, day=player.birth_date))


def _proven_order(rows: list[_Row]) -> DateOrder | None:
    """A day above 12 settles the order of the whole column, unless another contradicts it."""
    proofs = {order for row in rows if len(days := readings(row.born)) == 1 for order in days}
    return proofs.pop() if len(proofs) == 1 else None


def _birth_date(text: str, order: DateOrder | None) -> date | None:
    if text.casefold() in _NO_DATE:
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


def _columns(cells: list[str]) -> dict[str, int]:
    """Header -> column; empty unless the row heads a column of names."""
    words = [" ".join(re.findall("[a-z]+", plain(cell))) for cell in cells]
    found = {
        key: index
        for index, word in reversed(list(enumerate(words)))
        for key, pattern in _HEADERS.items()
        if re.fullmatch(pattern, word)
    }
    return found if found.keys() & {"name", "who", "first"} else {}


def _header(sheet: Sheet) -> _Header | None:
    """The separator and the header are the pair that names the most columns."""
    found = [
        _Header(table, number, columns)
        for table in sheet.tables
        for number, cells in islice(table.items(), _TITLE_ROWS)
        if (columns := _columns(cells))
    ]
    return max(found, key=lambda h: (len(h.columns), "name" in h.columns, h.width), default=None)


def _roster(sheets: list[Sheet], path: Path) -> tuple[list[_Row], list[str]]:
    """The players of every sheet that is a roster, and a note of which sheets those were."""
    headers = {sheet.title: header for sheet in sheets if (header := _header(sheet))}
    if not headers:
        message = _("{path} has no column of names. Head the columns Name and Birth date.")
        raise InputError(message.format(path=path))
    # Beside a sheet of names with birth dates, one of names alone may list the staff.
    headers = {title: h for title, h in headers.items() if "born" in h.columns} or headers
    rows = []
    for title, header in headers.items():
        source = f"{path.name} ({title})" if len(sheets) > 1 else path.name
        for number, cells in header.table.items():
            # A long sheet may repeat its header.
            if number > header.number and cells != header.table[header.number]:
                with _at(source, number):
                    rows += _row(source, number, cells, header.columns, header.width)
    if not rows:
        message = _("{path} lists no players. Add a row for each below the header.")
        raise InputError(message.format(path=path))
    notes = []
    if len(headers) > 1:
        notes.append(_("Sheets read: {names}.").format(names=", ".join(headers)))
    if others := [s.title for s in sheets if s.title not in headers and any(s.tables)]:
        message = _("Sheets left out, as they lack a column of names or of birth dates: {names}.")
        notes.append(message.format(names=", ".join(others)))
    return rows, notes


def _row(
    source: str, number: int, cells: list[str], columns: dict[str, int], width: int
) -> list[_Row]:
    cell = {key: cells[index] for key, index in columns.items() if index < len(cells)}
    key = next(key for key in ("name", "first", "who") if key in columns)
    name, last, born = (cell.get(part, "") for part in (key, "last", "born"))
    if _FOOTER.fullmatch(plain(next(filter(None, cells)))) and not readings(born):
        return []
    if any(cells[width:]) or name.count("\n") > 1 or re.search(r"\n.*[\d,;\t]", name):
        raise InputError(_("The cells do not line up with the header. Check commas and quotes."))
    if not (name or last or born):
        return []  # numbered, and not filled in
    if not f" {name}".endswith(f" {last}"):
        name = f"{name} {last}"
    return [_Row(source, number, name, born)]
