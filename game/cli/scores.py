"""`players assess`, `unassess` and `import-scores`."""

from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bci.errors import InputError
from game.cli import options as o
from game.cli.output import say, show_player, show_record
from game.clinic.children.players import require_player
from game.clinic.roster.scores import import_scores
from game.clinic.scores.assessments import add_assessment, list_assessments, remove_assessment
from game.clinic.trial.scores import too_late


def assess(
    name: o.Name,
    scale: Annotated[str, Option(help='Such as "BPA concentrated", or any name.')],
    score: Annotated[float, Option()],
    day: o.Day = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    timepoint: Annotated[str, Option(metavar="NAME", help="baseline, end or a follow-up.")] = "",
    rater: Annotated[str, Option(help="parent, teacher, clinician or child.")] = "",
) -> None:
    """Record an assessment score, dated today unless --day says otherwise."""
    with o.open_saves(saves) as folder:
        player, when = require_player(folder, name), day.date() if day else date.today()
        added = add_assessment(folder, player.id, when, scale, score, timepoint, rater)
        if warning := too_late(folder, added):
            say(f"Warning: {warning}")
        show_player(folder, player, json)


def unassess(
    name: o.Name,
    assessment: Annotated[str, Argument(metavar="ID")],
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Remove an assessment score."""
    with o.open_saves(saves) as folder:
        player = require_player(folder, name)
        found = [a for a in list_assessments(folder, player.id) if a.id == assessment]
        if not found:
            raise InputError(f"There is no score {assessment}. See: neurorocket players show")
        remove_assessment(folder, found[0])
        show_player(folder, player, json)


def import_(
    file: Annotated[Path, Argument(help="A CSV or .xlsx: Name or Code, Date, Scale and Score.")],
    date_order: o.DateOrder = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Add the scores in a CSV file or an Excel workbook."""
    with o.open_saves(saves) as folder:
        done = import_scores(folder, file, date_order.value if date_order else None)
    show_record(asdict(done), json)
