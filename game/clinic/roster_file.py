"""Imports a roster from CSV or .xlsx, as spreadsheets really save them."""

from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from bci.errors import InputError
from bci.language import _
from game.clinic.players import Player, add_player, find_player, update_player
from game.clinic.roster_dates import AmbiguousDate as AmbiguousDate
from game.clinic.roster_dates import DateOrder, proven_order, read_day, readings
from game.clinic.roster_headers import NAMES, Header, at_row, find_header, is_footer
from game.clinic.roster_sheets import Sheet, read_sheets
from game.clinic.saves import Saves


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
    code: str


def import_roster(saves: Saves, path: Path, date_order: DateOrder | None = None) -> RosterImport:
    """All or nothing. A registered player gains a missing birth date or code, and no more."""
    sheets = read_sheets(path)
    rows, notes = _roster(sheets, path)
    encoding = sheets[0].encoding
    date_order = date_order or proven_order(row.born for row in rows)
    added: dict[str, Player] = {}
    existing: dict[str, Player] = {}
    with saves.transaction():
        for row in rows:
            with at_row(row.source, row.number):
                born = read_day(row.born, date_order)
                if known := find_player(saves, row.name):
                    group = added if known.id in added else existing
                    group[known.id] = _with_code(saves, _confirm(saves, known, born), row.code)
                else:
                    player = _with_code(saves, add_player(saves, row.name, born), row.code)
                    added[player.id] = player
    if not encoding.startswith("utf") and (odd := [r.name for r in rows if not r.name.isascii()]):
        message = _("The file is not UTF-8 and was read as {encoding}. Check the accents: {names}.")
        notes.append(message.format(encoding=encoding, names=", ".join(odd[:5])))
    if not any(row.born for row in rows):
        notes.append(_("No birth dates were found. To import them, head their column Birth date."))
    return RosterImport(list(added.values()), list(existing.values()), notes)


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


def _with_code(saves: Saves, player: Player, code: str) -> Player:
    return update_player(saves, replace(player, code=code)) if code and not player.code else player


def _roster(sheets: list[Sheet], path: Path) -> tuple[list[_Row], list[str]]:
    """The players of every sheet that is a roster, and a note of which sheets those were."""
    headers = {sheet.title: header for sheet in sheets if (header := find_header(sheet, NAMES))}
    if not headers:
        message = _("{path} has no column of names. Head the columns Name and Birth date.")
        raise InputError(message.format(path=path))
    # Beside a sheet of names with birth dates, one of names alone may list the staff.
    headers = {title: h for title, h in headers.items() if "born" in h.columns} or headers
    rows = []
    for title, header in headers.items():
        source = f"{path.name} ({title})" if len(sheets) > 1 else path.name
        for number, cells in header.rows():
            with at_row(source, number):
                rows += _row(source, number, cells, header)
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


def _row(source: str, number: int, cells: list[str], header: Header) -> list[_Row]:
    born = header.cell(cells, "born")
    if is_footer(cells) and not readings(born):
        return []
    name = header.name(cells)
    if not (name or born):
        return []  # numbered, and not filled in
    return [_Row(source, number, name, born, header.cell(cells, "code"))]
