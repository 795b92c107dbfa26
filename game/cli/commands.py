"""The table of commands, and the one place where an error becomes a message."""

from itertools import pairwise
from pathlib import Path
from pkgutil import resolve_name
from typing import Annotated, Any

import typer

from bci.errors import InputError
from game.cli.options import Json, SavesFolder, SourceSpec
from game.cli.output import print_json, say
from game.clinic.storage.synced import saves_warning
from game.computer.crash import tell, watching_for_native_crashes
from game.content.paths import default_saves
from game.games import games
from game.version import VERSION

# In game.cli: a function, or a Typer of subcommands. Each game adds its own.
_COMMANDS = {
    "inspect": "inspect:inspect",
    "evaluate": "evaluate:app",
    "sessions": "sessions:app",
    "players": "players:app",
    "scales": "scales:app",
    "goals": "goals:app",
    "study": "study:app",
    "settings": "station:settings",
    "voices": "station:voices",
    "pin": "station:pin",
    "therapists": "therapists:app",
    "audit": "station:audit",
    "report": "report:report",
    "export": "export:export",
    "home": "home:app",
    "merge": "merge:merge",
    "conflicts": "conflicts:app",
    "backup": "backup:backup",
    "restore": "backup:restore",
    "check": "check:check",
    "bench": "bench:bench",
}
_WITHOUT_SAVES = ("inspect", "evaluate", "bench")


def play(
    context: typer.Context,
    source: SourceSpec = "headset",
    saves: SavesFolder = None,
    plan: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Open a plan for home, in the game.")
    ] = None,
    json: Json = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Fly a rocket with your attention. With no command, opens the game.

    Neurorocket is a training and research tool, not a medical device.
    """
    if command := context.invoked_subcommand:
        if saves or plan or json or source != "headset":
            raise InputError(f"Put the options after the command: neurorocket {command} ...")
        return
    if version:
        print_json({"version": VERSION}) if json else print(f"Neurorocket {VERSION}")
        return
    with watching_for_native_crashes():
        from game.app import has_display
        from game.cli.opening import open_game
        from game.session.options import Options

        if not has_display():
            raise InputError("There is no display. Run it on a desktop, or try: neurorocket demo")
        open_game(saves or default_saves(), Options(source), plan)
    if json:
        print_json({})


def _needed(args: list[str]) -> list[str]:
    """Lists the commands that may run, so that the menu opens fast. Help and typos need all."""
    names = [*(name for game in games() for name in game.command_names), *_COMMANDS]
    if args and args[0] in names:
        return args[:1]
    opens_the_game = not args or (args[0].startswith("-") and "--help" not in args)
    return [name for name in names if name in args or not opens_the_game]


def _command(name: str) -> Any:
    for game in games():
        if name in game.command_names:
            from game.cli.playing import plain_command

            return game.command(name) or plain_command(game)
    return resolve_name(f"game.cli.{_COMMANDS[name]}")


def _warn_of_synced_saves(args: list[str]) -> None:
    """Warns once, before any command that uses saves, if their folder is synced."""
    if {"--help", "--version"} & {*args} or (args and args[0] in _WITHOUT_SAVES):
        return
    words = [word for arg in args for word in arg.split("=", arg.startswith("--saves="))]
    named = [folder for option, folder in pairwise(words) if option == "--saves"]
    if warning := saves_warning(Path(named[-1]) if named else default_saves()):
        say(f"Warning: {warning}")


def run(args: list[str]) -> int:
    """Run one command, and return its exit code."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(invoke_without_command=True)(play)
    for name in _needed(args):
        command = _command(name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    _warn_of_synced_saves(args)
    try:
        app(args, prog_name="neurorocket")
    except InputError as error:
        say(f"Error: {error}")
        tell(str(error))
        return 2
    except SystemExit as done:
        return int(done.code or 0)
    return 0
