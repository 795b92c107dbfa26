"""`merge`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from game.cli.options import Json, SavesFolder, open_saves
from game.cli.output import player_row, show_record, show_rows
from game.clinic import merge as merging


def merge(
    other: Annotated[Path, Argument(metavar="DIR", help="The other station's saves folder.")],
    saves: SavesFolder = None,
    json: Json = False,
    preview: Annotated[
        bool, Option("--preview", help="Only list the children who may be on both.")
    ] = False,
) -> None:
    """Bring another station's saves in. Safe to repeat. It joins only certain matches."""
    with open_saves(saves) as folder:
        if not preview:
            show_record(asdict(merging.merge(folder, other)), json)
            return
        rows = [
            {"here": player_row(m.ours), "there": player_row(m.theirs), "joined": m.certain}
            for m in merging.preview(folder, other)
        ]
    show_rows("matches", rows, json)
