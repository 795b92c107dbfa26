"""`players import`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from bci.language import _
from game.cli.options import DateOrder, Json, SavesFolder, open_saves
from game.cli.output import say, show_rows
from game.cli.player_record import player_row
from game.clinic.players import list_players
from game.clinic.roster_file import import_roster


def import_(
    file: Annotated[Path, Argument(help="A CSV or .xlsx with the columns Name and Birth date.")],
    date_order: DateOrder = None,
    saves: SavesFolder = None,
    json: Json = False,
) -> None:
    """Add the players in a CSV file or an Excel workbook, and list the roster."""
    with open_saves(saves) as folder:
        done = import_roster(folder, file, date_order.value if date_order else None)
        rows = [player_row(player) for player in list_players(folder)]
    message = _("Added: {added}. Registered already: {existing}.")
    for line in (message.format(added=len(done.added), existing=len(done.existing)), *done.notes):
        say(line)
    show_rows("players", rows, json)
