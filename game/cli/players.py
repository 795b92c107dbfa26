"""`players`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import ValidationError
from typer import Argument, Option, Typer

from bci.errors import InputError
from bci.language import _
from game.cli import options as o
from game.cli.options import DateOrder, Day, Json, Name, SavesFolder, open_saves
from game.cli.output import player_row, say, show_player, show_record, show_rows
from game.cli.plan import due, plan
from game.cli.scores import assess, unassess
from game.cli.scores import import_ as import_scores
from game.clinic.children.joining import join_players
from game.clinic.children.players import (
    add_player,
    erase_player,
    list_players,
    require_player,
    update_player,
)
from game.clinic.children.settings import PlayerSettings
from game.clinic.interfaces.kinds import with_selection
from game.clinic.roster.names import import_roster
from game.clinic.trial.endings import CONTROL_MODES
from game.clinic.trial.studies import study_of
from game.content.toml_file import explain, load_level, load_timings
from game.games import games
from game.games import minigames as all_minigames
from game.journey.logbook import CHOOSE

app = Typer(help="The roster.")


def import_(
    file: Annotated[Path, Argument(help="A CSV or .xlsx with the columns Name and Birth date.")],
    date_order: DateOrder = None,
    saves: SavesFolder = None,
    json: Json = False,
) -> None:
    """Add the players in a CSV file or an Excel workbook, and list the roster."""
    with open_saves(saves) as folder:
        done = import_roster(folder, file, date_order.value if date_order else None)
        rows = [player_row(player) for player in list_players(folder)]
    message = _("Added: {added}. Registered already: {existing}.")
    for line in (message.format(added=len(done.added), existing=len(done.existing)), *done.notes):
        say(line)
    show_rows("players", rows, json)


for _game in games():
    for _name, _command in _game.player_commands().items():
        app.command(_name)(_command)
app.command("import")(import_)
app.command()(plan)
app.command()(due)
app.command()(assess)
app.command()(unassess)
app.command("import-scores")(import_scores)


@app.command("list")
def list_(
    archived: Annotated[bool, Option("--archived", help="List those archived instead.")] = False,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """List the players."""
    with o.open_saves(saves) as folder:
        rows = [
            player_row(player) for player in list_players(folder) if player.archived == archived
        ]
    show_rows("players", rows, json)


@app.command()
def add(
    name: Name, birth_date: Day = None, saves: o.SavesFolder = None, json: o.Json = False
) -> None:
    """Register a player."""
    with o.open_saves(saves) as folder:
        show_player(
            folder, add_player(folder, name, birth_date.date() if birth_date else None), json
        )


@app.command()
def show(name: Name, saves: o.SavesFolder = None, json: o.Json = False) -> None:
    """Show a player's settings, notes and assessment scores."""
    with o.open_saves(saves) as folder:
        show_player(folder, require_player(folder, name), json)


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
    protocol: o.TimingsFile = None,
    language: Annotated[str | None, Option(help="en or pt-BR.")] = None,
    volume: Annotated[int | None, Option(help="0-100.")] = None,
    minigames: Annotated[
        str | None, Option(help='Those allowed, with commas; "" for none.')
    ] = None,
    adaptive: Annotated[
        bool | None,
        Option("--adaptive/--no-adaptive", help="Fit the level to recent flights. Not in a study."),
    ] = None,
    avatar: Annotated[str | None, Option(help="The child's picture, such as fox or owl.")] = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    training: o.TrainingName = None,
    nickname: Annotated[str | None, Option(help="What the children's screens call them.")] = None,
    code: Annotated[str | None, Option(help="The clinic's own participant code.")] = None,
    summary: Annotated[str | None, Option(help="The therapist's, for the report.")] = None,
    film: Annotated[
        bool | None, Option("--film/--no-film", help="Let the child choose to train with a film.")
    ] = None,
) -> None:
    """Change a player's details or settings."""
    fixed = level and level == "1"
    level = "1" if level == CHOOSE else level
    if level:
        load_level(level)
        level = str(Path(level).absolute()) if Path(level).is_file() else level
    settings: dict[str, object] = {
        "mode": mode,
        "level": level,
        "fixed_level": fixed,
        "decoder": decoder,
        "protocol": load_timings(protocol) if protocol else None,
        "language": language,
        "volume": volume,
        "adaptive": adaptive,
        "avatar": avatar,
        "summary": summary,
        "film": film,
        "minigames": None if minigames is None else _minigames(minigames),
    }
    born = birth_date.date() if birth_date else None
    details = {"name": rename, "birth_date": born, "notes": notes, "archived": archived}
    details |= {"nickname": nickname, "code": code}
    selection = o.selection_of(None if training else decoder, training, saves)
    with o.open_saves(saves) as folder, folder.transaction():
        player = require_player(folder, name)
        if mode and (study := study_of(folder, player.id)):
            raise InputError(f"The study {study.name} sets this player's mode. Leave out --mode.")
        if adaptive and (study := study_of(folder, player.id)):
            raise InputError(f"In the study {study.name} no level adapts. Leave out --adaptive.")
        try:
            changed = PlayerSettings(**dict(player.settings) | _given(settings))
        except ValidationError as error:
            raise InputError(explain(error, PlayerSettings)) from error
        changed = with_selection(changed, selection)
        player = update_player(folder, replace(player, settings=changed, **_given(details)))
        if mode in CONTROL_MODES:
            say(f"Warning: in {mode} mode the rocket does not fly as {player.name} earns.")
        study = study_of(folder, player.id)
        if study and study.treatment and (level or decoder or protocol or training):
            say(f"Warning: the study {study.name} fixes the treatment, so this applies after it.")
        show_player(folder, player, json)


def _minigames(text: str) -> list[str]:
    keys, known = text.replace(",", " ").split(), [game.key for game in all_minigames()]
    if wrong := [key for key in keys if key not in known]:
        raise InputError(f"--minigames has {wrong[0]!r}; use {', '.join(known)}.")
    return keys


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


@app.command()
def join(
    name: Name,
    other: Annotated[str, Argument(help="The same child's other record, which goes.")],
    reason: o.Reason,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Join two records that are one child's."""
    with o.open_saves(saves) as folder:
        both = require_player(folder, name), require_player(folder, other)
        show_player(folder, join_players(folder, *both, reason), json)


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
        for note in erase_player(folder, player):
            say(f"Warning: {note}")
    show_record({"erased": player.name}, json)
