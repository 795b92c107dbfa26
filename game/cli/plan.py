"""`players plan` and `players due`."""

import re
from dataclasses import replace
from typing import Annotated, Any

from pydantic import ValidationError
from typer import Option

from bci.errors import InputError
from bci.language import using
from game.cli import options as o
from game.cli.output import say, show_record, show_rows
from game.clinic.children.plan import Plan, Step
from game.clinic.children.players import Player, list_players, require_player, update_player
from game.clinic.home.following import AtHome
from game.clinic.measures.caseload import Standing, standing_of, standings
from game.clinic.station.protocols import load_band_protocol
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import study_of
from game.content.toml_file import explain

_STEP = re.compile(r"(?:(\d+):)?(.+?)(?:\*(\d+))?")


def plan(
    name: o.Name,
    sessions: Annotated[int | None, Option(help="In all; 40 at first.")] = None,
    per_week: Annotated[int | None, Option(help="2 at first.")] = None,
    assess_every: Annotated[int | None, Option(help="Sessions; 0 for before and after.")] = None,
    start: o.Day = None,
    fly: Annotated[
        list[str] | None,
        Option(
            metavar="[FROM:]TRAINING[*RUNS]",
            help="A protocol, or `own`. Repeat it; those from one session are flown in turn.",
        ),
    ] = None,
    drop: Annotated[bool, Option("--drop", help="Leave the child with no plan.")] = False,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Make or change a child's plan, and show where they stand in it."""
    with o.open_saves(saves) as folder, folder.transaction():
        player = require_player(folder, name)
        given = {"sessions": sessions, "per_week": per_week, "assess_every": assess_every}
        changes: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
        changes |= {"start": start.date()} if start else {}
        try:
            changes |= {"steps": [_step(folder, text) for text in fly]} if fly else {}
            new = Plan(**dict(player.settings.plan or ()) | changes)
        except ValidationError as error:
            raise InputError(explain(error, Plan)) from error
        if problem := new.problem():
            raise InputError(problem)
        if changes or drop:
            settings = player.settings.model_copy(update={"plan": None if drop else new})
            player = update_player(folder, replace(player, settings=settings))
        if fly and (study := study_of(folder, player.id)) and study.treatment:
            say(f"Warning: the study {study.name} fixes the treatment, so --fly applies after it.")
        kept = player.settings.plan
        shown = kept and kept.model_dump(mode="json") | {"steps": [*map(_shown, kept.steps)]}
        show_record(_row(player, standing_of(folder, player)) | {"plan": shown}, json)


def due(saves: o.SavesFolder = None, json: o.Json = False) -> None:
    """List the caseload: each child's sessions, last visit, and what is due."""
    with o.open_saves(saves) as folder:
        players = list_players(folder, archived=False)
        found = standings(folder, players)
    show_rows("players", [_row(player, found[player.id]) for player in players], json)


def _step(saves: Saves, text: str) -> Step:
    if not (match := _STEP.fullmatch(text.strip())):
        raise InputError("--fly is empty. Give a training, as in --fly smr or --fly 21:smr*2.")
    protocol = None if match[2] == "own" else load_band_protocol(match[2], saves)
    if protocol and match[3]:
        protocol = protocol.with_runs(int(match[3]))
    return Step(first=int(match[1] or 1), protocol=protocol)


def _shown(step: Step) -> dict[str, Any]:
    own = step.protocol
    return {"first": step.first, "training": own.title if own else "own", "runs": own and own.runs}


def _row(player: Player, standing: Standing) -> dict[str, Any]:
    with using("en"):
        return {
            "name": player.name,
            "flown": standing.flown,
            "planned": standing.plan and standing.plan.sessions,
            "simulated": standing.simulated,
            "last_visit": standing.last_visit and standing.last_visit.isoformat(),
            "due": standing.due(),
            "home": standing.home and _home(standing.home),
        }


def _home(home: AtHome) -> dict[str, Any]:
    days = {"until": home.until.isoformat(), "heard": home.heard and home.heard.isoformat()}
    return {"flown": home.flown, "sessions": home.sessions, "clean_percent": home.clean} | days
