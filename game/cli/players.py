"""`players`."""

from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Any

from pydantic import ValidationError
from typer import Argument, Option, Typer

from bci.errors import InputError
from game.cli import options as o
from game.cli import rover_players
from game.cli.output import show_record, show_rows
from game.cli.roster import import_
from game.clinic.assessments import add_assessment, list_assessments, remove_assessment
from game.clinic.players import (
    Player,
    add_player,
    erase_player,
    list_players,
    require_player,
    update_player,
)
from game.clinic.saves import Saves
from game.clinic.settings import PlayerSettings
from game.clinic.studies import study_of
from game.toml_file import explain, load_level, load_protocol
from game.trainings import load_training

app = Typer(help="The roster.")
app.command()(rover_players.screening)
app.command("rover")(rover_players.settings)
app.command("import")(import_)

Name = Annotated[str, Argument(metavar="NAME")]
Day = Annotated[datetime | None, Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD")]


def _row(player: Player) -> dict[str, Any]:
    born = player.birth_date.isoformat() if player.birth_date else None
    return {"name": player.name, "birth_date": born}


def _show(saves: Saves, player: Player, json: bool) -> None:
    study = study_of(saves, player.id)
    settings = player.settings.model_dump(mode="json") | (
        {"mode": None, "adaptive": False} if study else {}
    )
    scores = [
        {"id": a.id, "day": a.day.isoformat(), "scale": a.scale, "score": a.score}
        for a in list_assessments(saves, player.id)
    ]
    record = _row(player) | {"id": player.id, "archived": player.archived, "notes": player.notes}
    record |= {"study": study.name if study else None, **settings, "assessments": scores}
    show_record(record, json)


@app.command("list")
def list_(
    archived: Annotated[bool, Option("--archived", help="List those archived instead.")] = False,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """List the players."""
    with o.open_saves(saves) as folder:
        rows = [_row(player) for player in list_players(folder) if player.archived == archived]
    show_rows("players", rows, json)


@app.command()
def add(
    name: Name, birth_date: Day = None, saves: o.SavesFolder = None, json: o.Json = False
) -> None:
    """Register a player."""
    with o.open_saves(saves) as folder:
        _show(folder, add_player(folder, name, birth_date.date() if birth_date else None), json)


@app.command()
def show(name: Name, saves: o.SavesFolder = None, json: o.Json = False) -> None:
    """Show a player's settings, notes and assessment scores."""
    with o.open_saves(saves) as folder:
        _show(folder, require_player(folder, name), json)


@app.command()
def edit(
    name: Name,
    rename: Annotated[str | None, Option(metavar="NAME")] = None,
    birth_date: Day = None,
    notes: str | None = None,
    archived: Annotated[bool | None, Option("--archive/--unarchive")] = None,
    mode: o.RewardMode = None,
    level: o.LevelName = None,
    decoder: o.Decoder = None,
    protocol: o.ProtocolFile = None,
    language: Annotated[str | None, Option(help="en or pt-BR.")] = None,
    volume: Annotated[int | None, Option(help="0-100.")] = None,
    minigames: Annotated[str | None, Option(help='Those allowed: quiz,rover or "".')] = None,
    adaptive: Annotated[
        bool | None,
        Option("--adaptive/--no-adaptive", help="Fit the level to recent flights. Not in a study."),
    ] = None,
    avatar: Annotated[str | None, Option(help="The child's picture, such as fox or owl.")] = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    training: o.TrainingName = None,
) -> None:
    """Change a player's details or settings."""
    if level:
        load_level(level)
        level = str(Path(level).absolute()) if Path(level).is_file() else level
    settings: dict[str, object] = {
        "mode": mode,
        "level": level,
        "decoder": decoder,
        "protocol": load_protocol(protocol) if protocol else None,
        "language": language,
        "volume": volume,
        "adaptive": adaptive,
        "avatar": avatar,
        "minigames": None if minigames is None else minigames.replace(",", " ").split(),
    }
    born = birth_date.date() if birth_date else None
    details = {"name": rename, "birth_date": born, "notes": notes, "archived": archived}
    with o.open_saves(saves) as folder, folder.transaction():
        player = require_player(folder, name)
        if mode and (study := study_of(folder, player.id)):
            raise InputError(f"The study {study.name} sets this player's mode. Leave out --mode.")
        if adaptive and (study := study_of(folder, player.id)):
            raise InputError(f"In the study {study.name} no level adapts. Leave out --adaptive.")
        if training or decoder:
            settings["band_training"] = bool(training)
            settings["training"] = load_training(training, folder) if training else None
        try:
            changed = PlayerSettings(**dict(player.settings) | _given(settings))
        except ValidationError as error:
            raise InputError(explain(error, PlayerSettings)) from error
        player = update_player(folder, replace(player, settings=changed, **_given(details)))
        _show(folder, player, json)


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


@app.command()
def assess(
    name: Name,
    scale: Annotated[str, Option(help='Such as "BPA concentrated", or any name.')],
    score: Annotated[float, Option()],
    day: Day = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Record an assessment score, dated today unless --day says otherwise."""
    with o.open_saves(saves) as folder:
        player = require_player(folder, name)
        add_assessment(folder, player.id, day.date() if day else date.today(), scale, score)
        _show(folder, player, json)


@app.command()
def unassess(
    name: Name,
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
        _show(folder, player, json)


@app.command()
def erase(
    name: Name,
    yes: Annotated[bool, Option("--yes", help="Confirm that it cannot be undone.")] = False,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Erase a player and all their sessions, for good."""
    with o.open_saves(saves) as folder:
        player = require_player(folder, name)
        if not yes:
            raise InputError(f"Erasing {player.name} cannot be undone. Add --yes to confirm.")
        erase_player(folder, player)
    show_record({"erased": player.name}, json)
