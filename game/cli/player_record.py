"""A player, as the `players` commands print one."""

from typing import Any

from game.cli.output import show_record
from game.clinic.children.players import Player
from game.clinic.scores.assessments import list_assessments
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import study_of


def player_row(player: Player) -> dict[str, Any]:
    born = player.birth_date.isoformat() if player.birth_date else None
    return {"name": player.name, "birth_date": born}


def show_player(saves: Saves, player: Player, json: bool) -> None:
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
    show_record(record | settings | {"assessments": scores}, json)
