"""`neurorocket`, with no command."""

from typing import Annotated

import typer

from bci.errors import InputError
from game.cli.options import Json, SavesFolder, SourceSpec
from game.cli.output import print_json
from game.computer.crash import watching_for_native_crashes
from game.content.paths import default_saves
from game.version import VERSION


def play(
    context: typer.Context,
    source: SourceSpec = "headset",
    saves: SavesFolder = None,
    json: Json = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Fly a rocket with your attention. With no command, opens the game.

    Neurorocket is a training and research tool, not a medical device.
    """
    if command := context.invoked_subcommand:
        if saves or json or source != "headset":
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
        open_game(saves or default_saves(), Options(source))
    if json:
        print_json({})
