"""Imports scores from a sheet: a row for each score, or a column for each scale."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from bci.errors import InputError
from bci.language import _
from game.clinic.children.players import (
    Player,
    by_plain_name,
    find_by_code,
    list_players,
    plain_name,
)
from game.clinic.history.fields import unnumbered
from game.clinic.roster.dates import BLANKS, DateOrder, plain, proven_order, read_day, readings
from game.clinic.roster.headers import NAMES, Header, at_row, find_header, is_footer
from game.clinic.roster.sheets import read_sheets
from game.clinic.scores.assessments import (
    Assessment,
    add_assessment,
    checked,
    known_scale,
    list_assessments,
)
from game.clinic.storage.saves import Saves


@dataclass(frozen=True)
class ScoresImport:
    added: int
    existing: int  # in the file, and saved already
    notes: list[str]  # what the user should check


def import_scores(saves: Saves, path: Path, date_order: DateOrder | None = None) -> ScoresImport:
    """Imports all of a sheet's scores or none. It adds no child, and no score twice."""
    sheets = read_sheets(path)
    headers = {s.title: h for s in sheets if (h := find_header(s, (*NAMES, "code")))}
    layouts = {title: (h, _scales(saves, h)) for title, h in headers.items() if "day" in h.columns}
    if not (layouts := {title: layout for title, layout in layouts.items() if layout[1]}):
        message = _(
            "{path} lacks a column. Head them Name or Code, Date, Scale and Score; or give each "
            "known scale a column of its own."
        )
        raise InputError(message.format(path=path))
    days = (h.cell(row, "day") for h, __ in layouts.values() for _n, row in h.rows())
    order, players = date_order or proven_order(days), by_plain_name(list_players(saves))
    outcomes, notes, empty = [], [], []
    with saves.transaction():
        for title, (header, scales) in layouts.items():
            for number, row in header.rows():
                with at_row(f"{path.name} ({title})" if len(sheets) > 1 else path.name, number):
                    scores = _scores(saves, players, header, scales, row, order)
                    added = [_add(saves, score) for score in scores]
                outcomes += added
                empty += [str(number)] * (not added and not is_footer(row))
            named = ["scale"] * ("" in scales.values())
            notes += header.unread("code", "day", "timepoint", "rater", *named, *scales)
    if not outcomes:
        raise InputError(_("{path} has no scores below its header. Add some.").format(path=path))
    if empty:
        notes.append(_("Rows with no score: {numbers}.").format(numbers=", ".join(empty[:20])))
    if others := [
        sheet.title for sheet in sheets if sheet.title not in layouts and any(sheet.tables)
    ]:
        notes.append(_("Sheets left out: {names}.").format(names=", ".join(others)))
    return ScoresImport(sum(outcomes), outcomes.count(False), notes)


def _scales(saves: Saves, header: Header) -> dict[int, str]:
    """Gives the columns that hold scores, each with its scale; "" where the row names the scale."""
    if header.columns.keys() >= {"scale", "score"}:
        return {header.columns["score"]: ""}
    named = ((index, known_scale(saves, cell)) for index, cell in enumerate(header.cells))
    return {index: scale for index, scale in named if scale}


def _scores(
    saves: Saves,
    players: Mapping[str, list[Player]],
    header: Header,
    scales: dict[int, str],
    row: list[str],
    order: DateOrder | None,
) -> Iterator[Assessment]:
    if is_footer(row) and not readings(header.cell(row, "day")):
        return
    name = header.name(row)
    for column, scale in scales.items():
        if (text := header.cell(row, column)).casefold() in BLANKS:
            continue
        player = _child(saves, players, name, header.cell(row, "code"))
        if not (day := read_day(header.cell(row, "day"), order)):
            raise InputError(_("A score has no date. Fill it in."))
        if not (scale := scale or header.cell(row, "scale")):
            raise InputError(_("A score has no scale. Fill it in."))
        about = header.cell(row, "timepoint"), header.cell(row, "rater")
        yield checked(saves, Assessment("", player.id, day, scale, _number(text), *about))


def _child(saves: Saves, players: Mapping[str, list[Player]], name: str, code: str) -> Player:
    """Finds the row's child, and refuses to choose between two."""
    coded, namesakes = (
        find_by_code(saves, code) if code else None,
        players.get(plain_name(name), []),
    )
    if coded and namesakes and coded not in namesakes:
        message = _("The code {code} is {other}'s, and not {name}'s. Correct one of them.")
        raise InputError(message.format(code=code, other=coded.name, name=name))
    if coded:
        return coded
    exact = [p for p in namesakes if p.name.casefold().split() == name.casefold().split()]
    named = exact or [p for p in namesakes if plain(p.name).split() == plain(name).split()]
    if len(named) != 1:
        message = _("{name} is nobody on the roster. Correct the name or code, or add the child.")
        raise InputError(message.format(name=repr(name or code)))
    if code and named[0].code:
        message = _("{name} has the code {own}, and nobody has {code}. Correct one of them.")
        raise InputError(message.format(name=named[0].name, own=named[0].code, code=code))
    twins = [p for p in namesakes if unnumbered(p.name).casefold() == named[0].name.casefold()]
    if len(twins) > 1 and all(twin.code for twin in twins):
        message = _("More than one child is called {name}. Give the code: {codes}.")
        raise InputError(message.format(name=name, codes=", ".join(twin.code for twin in twins)))
    return named[0]


def _number(text: str) -> float:
    """Reads a score. No scale's total has thousands, so a comma or point is a decimal mark."""
    number = plain(text).replace("\N{MINUS SIGN}", "-").replace(",", ".")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", number):
        message = _("{text} is not a score. Write the number alone.")
        raise InputError(message.format(text=repr(text)))
    return float(number)


def _add(saves: Saves, new: Assessment) -> bool:
    """Adds a score, and says whether it was new."""
    for old in list_assessments(saves, new.player_id):
        origin = replace(old, id="", entered=None, questionnaire="", better=new.better)
        if replace(origin, score=new.score) == new:
            if old.score == new.score:
                return False
            message = _("That day's score is {score:g} already. Correct the sheet, or remove it.")
            raise InputError(message.format(score=old.score))
    add_assessment(saves, new.player_id, new.day, new.scale, new.score, new.timepoint, new.rater)
    return True
