"""`export`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from bci.errors import InputError
from bci.language import _
from game.cli.options import Json, SavesFolder, open_saves
from game.cli.output import say, show_record, warn_if_synced
from game.clinic.recordings.files import Damage
from game.clinic.trial.studies import require_study


def export(
    bids: Annotated[Path | None, Option("--bids", metavar="DIR", help="Write BIDS-EEG.")] = None,
    csv: Annotated[Path | None, Option("--csv", metavar="FILE", help="Write tidy CSV.")] = None,
    study: Annotated[str | None, Option("--study", metavar="NAME", help="Only this study.")] = None,
    saves: SavesFolder = None,
    json: Json = False,
) -> None:
    """Export the sessions without names or dates."""
    from game.clinic.export import export_bids, export_csv

    if not (bids or csv):
        raise InputError(_("Say where to export to, with --bids DIR or --csv FILE."))
    warn_if_synced(bids, csv)
    report: dict[str, Any] = {}
    damage = Damage()
    with open_saves(saves) as folder:
        chosen = None if study is None else require_study(folder, study)
        if bids:
            count = export_bids(folder, bids, chosen, damage=damage)
            report |= {"bids": str(bids), "sessions": count}
        if csv:
            report["files"] = [str(path) for path in export_csv(folder, csv, chosen, damage=damage)]
        for note in damage.notes(folder):
            say(f"Warning: {note}")
    show_record(report | {"damaged": damage.paths}, json)
