"""Imports a roster from CSV or .xlsx, as spreadsheets really save them."""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from bci.errors import InputError
from bci.language import _
from game.clinic.children import players
from game.clinic.children.players import Player
from game.clinic.history.fields import numbered
from game.clinic.roster.dates import DateOrder, proven_order, read_day, readings
from game.clinic.roster.headers import NAMES, Header, at_row, find_header, is_footer
from game.clinic.roster.sheets import Sheet, read_sheets
from game.clinic.storage.saves import Saves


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
    """Adds all the rows or none. A registered player gains a missing birth date or code, no more.

    Rows with one name and different codes are different children.
    """
    sheets = read_sheets(path)
    rows, notes = _roster(sheets, path)
    encoding = sheets[0].encoding
    date_order = date_order or proven_order(row.born for row in rows)
    added: dict[str, Player] = {}
    existing: dict[str, Player] = {}
    codes, repeated = {row.code.casefold() for row in rows}, []
    namesakes = Counter[str]()
    with saves.transaction():
        for row in rows:
            with at_row(row.source, row.number):
                born = read_day(row.born, date_order)
                if known := _registered(saves, row, codes):
                    repeated += [known.name] * (known.id in added or known.id in existing)
                    group = added if known.id in added else existing
                    group[known.id] = _with_code(saves, _confirm(saves, known, born), row.code)
                    continue
                name = _free_name(saves, players.tidy_name(row.name), namesakes)
                player = _with_code(saves, players.add_player(saves, name, born), row.code)
                added[player.id] = player
                if name != players.tidy_name(row.name):
                    message = _("Two children are called {name}, so {code} was added as {new}.")
                    notes.append(message.format(name=row.name, code=player.code, new=name))
    if repeated:
        message = _("Listed more than once, and taken as one child: {names}.")
        notes.append(message.format(names=", ".join(dict.fromkeys(repeated))))
    if not encoding.startswith("utf") and (odd := [r.name for r in rows if not r.name.isascii()]):
        message = _("The file is not UTF-8 and was read as {encoding}. Check the accents: {names}.")
        notes.append(message.format(encoding=encoding, names=", ".join(odd[:5])))
    if not any(row.born for row in rows):
        notes.append(_("No birth dates were found. To import them, head their column Birth date."))
    return RosterImport(list(added.values()), list(existing.values()), notes)


def _registered(saves: Saves, row: _Row, codes: set[str]) -> Player | None:
    """Finds the row's child, or None if they are new. `codes` are all those in the file."""
    named = players.find_player(saves, row.name)
    if row.code and (coded := players.find_by_code(saves, row.code)):
        if players.plain_name(coded.name) == players.plain_name(row.name):
            return coded
        message = _("{name} has the code {code} already. Give each child their own.")
        raise InputError(message.format(name=coded.name, code=row.code))
    if not (named and named.code and row.code):
        return named
    if named.code.casefold() in codes:
        return None  # a namesake: the one who is registered has a row of their own
    message = _(
        "{name} is listed already, with the code {code}. Correct the code, or add a surname if "
        "this is another child."
    )
    raise InputError(message.format(name=named.name, code=named.code))


def _free_name(saves: Saves, name: str, tried: Counter[str]) -> str:
    """Numbers a namesake. `tried` counts the numbers that are known to be taken, for each name."""
    while players.find_player(saves, free := numbered(name, tried[name] + 1)):
        tried[name] += 1
    return free


def _confirm(saves: Saves, player: Player, born: date | None) -> Player:
    if born is None or born == player.birth_date:
        return player
    if player.birth_date is None:
        return players.update_player(saves, replace(player, birth_date=born))
    message = _(
        "{name} is listed already, born on {day}. Correct the date, or add a surname if this is "
        "another child."
    )
    raise InputError(message.format(name=player.name, day=player.birth_date))


def _with_code(saves: Saves, player: Player, code: str) -> Player:
    return (
        players.update_player(saves, replace(player, code=code))
        if code and not player.code
        else player
    )


def _roster(sheets: list[Sheet], path: Path) -> tuple[list[_Row], list[str]]:
    """Gives the players of every sheet that is a roster, and a note of which sheets those were."""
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
    notes = [*dict.fromkeys(n for h in headers.values() for n in h.unread("born", "code"))]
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
