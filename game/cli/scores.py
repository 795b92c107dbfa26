"""`players assess`, `unassess` and `import-scores`."""

from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from bci.errors import InputError
from game.cli import options as o
from game.cli.output import say, show_player, show_record
from game.clinic.children.players import require_player
from game.clinic.roster.scores import import_scores
from game.clinic.scores import questionnaires
from game.clinic.scores.assessments import add_assessment, list_assessments
from game.clinic.scores.scales import require_scale
from game.clinic.storage.saves import Saves
from game.clinic.trial.scores import too_late


def assess(
    name: o.Name,
    scale: Annotated[str, Option(help='Such as "BPA concentrated", or any name.')],
    score: Annotated[float | None, Option(help="A total, in place of --items.")] = None,
    day: o.Day = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    timepoint: Annotated[str, Option(metavar="NAME", help="baseline, end or a follow-up.")] = "",
    rater: Annotated[str, Option(help="parent, teacher, clinician or child.")] = "",
    items: Annotated[
        str | None, Option(metavar="2,3,0,...", help="Every item's answer; - if it is missing.")
    ] = None,
) -> None:
    """Record a score or a questionnaire's answers, dated today unless --day says otherwise."""
    if (score is None) == (items is None):
        raise InputError("Give either --score with a total, or --items with every item's answer.")
    with o.open_saves(saves) as folder:
        player, when = require_player(folder, name), day.date() if day else date.today()
        if score is not None:
            added = add_assessment(folder, player.id, when, scale, score, timepoint, rater)
            if warning := too_late(folder, added):
                say(f"Warning: {warning}")
            show_player(folder, player, json)
            return
        defined = require_scale(folder, scale)
        answers = questionnaires.read_answers(items or "", defined.items, defined.choices)
        one = questionnaires.add_questionnaire(
            folder, player.id, when, defined, answers, timepoint, rater
        )
        show_player(folder, player, json, _scored(folder, one))


def _scored(saves: Saves, one: questionnaires.Questionnaire) -> dict[str, Any]:
    """Gives a new questionnaire's figures, and warns of what is missing from it."""
    unscored = {name: result.why_not for name, result in one.results.items() if result.why_not}
    if one.missing:
        say(f"Warning: items missing: {len(one.missing)} ({', '.join(map(str, one.missing))}).")
    reasons = (f"{name}: {why}" for name, why in unscored.items())
    for warning in (*reasons, *questionnaires.warnings_about(saves, one)):
        say(f"Warning: {warning}")
    scores = {name: result.score for name, result in one.results.items()}
    return {"subscales": scores, "missing": one.missing, "unscored": unscored}


def unassess(
    name: o.Name,
    assessment: Annotated[str, Argument(metavar="ID")],
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Remove a score, or a questionnaire. A questionnaire and its scores go together."""
    with o.open_saves(saves) as folder:
        player = require_player(folder, name)
        found = [a for a in list_assessments(folder, player.id) if a.id == assessment]
        if found:
            questionnaires.remove_score(folder, found[0])
        elif assessment in (q.id for q in questionnaires.list_questionnaires(folder, player.id)):
            questionnaires.remove_questionnaire(folder, player.id, assessment)
        else:
            raise InputError(f"There is no score {assessment}. See: neurorocket players show")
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
