"""`conflicts`."""

from typing import Annotated, Any

from typer import Argument, Context, Option, Typer

from game.cli.options import Json, Reason, SavesFolder, open_saves
from game.cli.output import show_rows
from game.clinic import conflicts
from game.clinic.conflicts.conflict import Conflict
from game.clinic.storage.saves import Saves

app = Typer()


def _row(conflict: Conflict) -> dict[str, Any]:
    values = [
        {"number": number, "value": choice.text, "in_use": number == 1, "who": choice.who or None}
        | {"time": choice.time and choice.time.isoformat(timespec="minutes")}
        for number, choice in enumerate(conflict.choices, 1)
    ]
    return {"id": conflict.id, "about": conflict.about, "what": conflict.what, "values": values}


def _show(saves: Saves, json: bool) -> None:
    show_rows("conflicts", [_row(one) for one in conflicts.list_conflicts(saves)], json)


@app.callback(invoke_without_command=True)
def list_(context: Context, saves: SavesFolder = None, json: Json = False) -> None:
    """List what the stations entered differently, for a therapist to settle."""
    if not context.invoked_subcommand:
        with open_saves(saves) as folder:
            _show(folder, json)


@app.command()
def settle(
    conflict: Annotated[str, Argument(metavar="ID")],
    keep: Annotated[int, Option(metavar="NUMBER", help="The value that is right.")],
    reason: Reason,
    saves: SavesFolder = None,
    json: Json = False,
) -> None:
    """Keep one value. The other stations follow at their next merge."""
    with open_saves(saves) as folder:
        conflicts.settle(folder, conflict, keep, reason)
        _show(folder, json)
