"""`merge`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from game.cli.options import Json, SavesFolder, open_saves, read_secret
from game.cli.output import player_row, show_record, show_rows
from game.clinic import merge as merging
from game.clinic.home import receiving
from game.clinic.storage.database import DATABASE


def merge(
    other: Annotated[
        Path, Argument(metavar="DIR_OR_FILE", help="Another station's saves, or a file from home.")
    ],
    saves: SavesFolder = None,
    json: Json = False,
    preview: Annotated[
        bool, Option("--preview", help="Only list the children who may be on both.")
    ] = False,
) -> None:
    """Bring in another station's saves, or a file from home. Safe to repeat.

    It joins only certain matches.
    """
    with open_saves(saves) as folder:
        if other.is_file() and other.name != DATABASE and not preview:
            receiving.needs_passphrase(folder, other)  # a bad file is refused before the prompt
            show_record(asdict(receiving.receive(folder, other, read_secret("Passphrase"))), json)
            return
        if not preview:
            show_record(asdict(merging.merge(folder, other)), json)
            return
        rows = [
            {"here": player_row(m.ours), "there": player_row(m.theirs), "joined": m.certain}
            for m in merging.preview(folder, other)
        ]
    show_rows("matches", rows, json)
