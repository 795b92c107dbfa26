"""`home`: a plan goes home, and its sessions come back."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

from pydantic import ValidationError
from typer import Argument, Option, Typer

from bci.errors import InputError
from game.cli import options as o
from game.cli.output import say, show_record, show_rows
from game.clinic.children.players import Player, list_players, require_player
from game.clinic.home import issuing, loading, outbox
from game.clinic.home.plan import Home, Terms, home_of
from game.content.toml_file import explain

app = Typer(help="Train at home.", no_args_is_help=True)
_File = Annotated[Path, Argument(metavar="FILE")]


@app.command()
def issue(
    player: Annotated[str, Argument(metavar="PLAYER")],
    file: _File,
    sessions: Annotated[int, Option(metavar="N", help="How many may be flown.")],
    until: Annotated[
        datetime, Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The last day.")
    ],
    daily: Annotated[int, Option(metavar="N", help="The most in one day.")] = 1,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """At the clinic: write one child's plan, encrypted with a passphrase."""
    try:
        terms = Terms(sessions=sessions, daily=daily, until=until.date())
    except ValidationError as error:
        raise InputError(explain(error, Terms)) from error
    with o.open_saves(saves) as folder:
        child = require_player(folder, player)
        issuing.issue(folder, child, terms, file, o.read_secret("Passphrase", twice=True))
    say("Give the family the passphrase apart from the file.")
    show_record({"file": str(file), "player": child.name} | terms.model_dump(mode="json"), json)


@app.command()
def load(file: _File, saves: o.SavesFolder = None, json: o.Json = False) -> None:
    """At home: open a plan, in place of that child's earlier one."""
    with o.open_saves(saves) as folder:
        loading.look_at(folder, file)
        player = loading.load(folder, file, o.read_secret("Passphrase"))
        home = home_of(folder, player.id)
    assert home
    show_record(_row(player, home), json)


@app.command()
def show(saves: o.SavesFolder = None, json: o.Json = False) -> None:
    """At home: list the plans, and what is left of each."""
    with o.open_saves(saves) as folder:
        homes = [(player, home_of(folder, player.id)) for player in list_players(folder)]
    show_rows("plans", [_row(player, home) for player, home in homes if home], json)


@app.command("return")
def send_back(
    file: _File,
    again: Annotated[
        bool, Option("--again", help="Add what was sent before, if a file was lost.")
    ] = False,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """At home: write what is new, for the clinic's `merge`. The plan's passphrase opens it."""
    with o.open_saves(saves) as folder:
        count = outbox.write_return(folder, file, again)
    show_record({"file": str(file), "sessions": count}, json)


def _row(player: Player, home: Home) -> dict[str, Any]:
    return {"player": player.name, **home.plan.terms.model_dump(mode="json"), "left": home.left}
