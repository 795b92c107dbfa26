"""`players import`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bci.language import _
from game.cli.options import Json, SavesFolder, open_saves
from game.cli.output import say, show_rows
from game.clinic.players import list_players
from game.clinic.roster_file import import_roster


class _Order(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


def import_(
    file: Annotated[Path, Argument(help="A CSV or .xlsx with the columns Name and Birth date.")],
    date_order: Annotated[
        _Order | None, Option("--date-order", help="Whether the day or the month comes first.")
    ] = None,
    saves: SavesFolder = None,
    json: Json = False,
) -> None:
    """Add the players in a CSV file or an Excel workbook, and list the roster."""
    with open_saves(saves) as folder:
        done = import_roster(folder, file, date_order.value if date_order else None)
        rows = [
            {"name": p.name, "birth_date": p.birth_date.isoformat() if p.birth_date else None}
            for p in list_players(folder)
        ]
    message = _("Added: {added}. Registered already: {existing}.")
    for line in (message.format(added=len(done.added), existing=len(done.existing)), *done.notes):
        say(line)
    show_rows("players", rows, json)
