"""Results go to stdout, as JSON or for reading; everything else goes to stderr."""

import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from game.clinic.children.players import Player
from game.clinic.scores.assessments import list_assessments
from game.clinic.storage.saves import Saves
from game.clinic.storage.synced import names_warning
from game.clinic.trial.studies import study_of


def say(message: str) -> None:
    print(message, file=sys.stderr)


def warn_if_synced(*places: Path | None) -> None:
    """Warns of each place that is synced, before names go there. It asks nothing of a script."""
    for place in filter(None, places):
        if warning := names_warning(place):
            say(f"Warning: {warning}")


def print_json(document: Mapping[str, Any]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.3g}" if abs(value) < 1 else f"{value:.1f}"
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_cell(part)}" for key, part in value.items() if part is not None)
    if isinstance(value, list):
        between = "\n" if value and isinstance(value[0], Mapping) else ", "
        return between.join(map(_cell, value)) or "-"
    return "-" if value is None else str(value)


def _print_table(header: list[str] | None, rows: Iterable[Iterable[Any]]) -> None:
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    columns = [Column(name.replace("_", " "), overflow="fold") for name in header or ["", ""]]
    table = Table(*columns, box=None, show_header=header is not None, pad_edge=False)
    for row in rows:
        table.add_row(*(Text(_cell(value)) for value in row))  # Text: a name is never markup
    Console(width=None if sys.stdout.isatty() else 200).print(table)


def show_record(record: Mapping[str, Any], as_json: bool) -> None:
    if as_json:
        print_json(record)
    else:
        _print_table(None, ((key.replace("_", " "), value) for key, value in record.items()))


def show_rows(name: str, rows: list[dict[str, Any]], as_json: bool) -> None:
    if as_json:
        print_json({name: rows})
    elif rows:
        _print_table(list(rows[0]), (row.values() for row in rows))
    else:
        print(f"No {name} yet.")


def player_row(player: Player) -> dict[str, Any]:
    born = player.birth_date.isoformat() if player.birth_date else None
    return {"name": player.name, "birth_date": born}


def show_player(
    saves: Saves, player: Player, json: bool, more: Mapping[str, Any] | None = None
) -> None:
    """Shows a child's record, followed by `more`."""
    from game.clinic.measures.control import control_of  # the menu must open fast
    from game.clinic.measures.progress import player_progress
    from game.clinic.scores.questionnaires import list_questionnaires

    study = study_of(saves, player.id)
    settings = player.settings.model_dump(mode="json") | (
        {"mode": None, "adaptive": False} if study else {}
    )
    scores = [
        {"id": a.id, "day": a.day.isoformat(), "scale": a.scale, "score": a.score}
        | {"timepoint": a.timepoint or None, "rater": a.rater or None}
        for a in list_assessments(saves, player.id)
    ]
    details = {key: getattr(player, key) for key in ("id", "archived", "notes", "nickname", "code")}
    record = player_row(player) | details | {"study": study.name if study else None}
    control = control_of(player_progress(saves, player).sessions, study)
    record |= settings | {"assessments": scores, "control": control and control.as_json()}
    record["questionnaires"] = [
        {"id": one.id, "day": one.day.isoformat(), "scale": one.scale.name}
        | {"timepoint": one.timepoint or None, "rater": one.rater or None}
        | {"items": list(one.answers), "missing": one.missing}
        | {"subscales": {name: result.score for name, result in one.results.items()}}
        for one in list_questionnaires(saves, player.id)
    ]
    show_record(record | dict(more or {}), json)
