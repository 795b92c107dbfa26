"""`neurorocket`, with no command."""

from contextlib import closing

import typer

from bci.errors import InputError
from game.cli.options import Json, SavesFolder, SourceSpec
from game.cli.output import print_json
from game.paths import default_saves


def play(
    context: typer.Context,
    source: SourceSpec = "headset",
    saves: SavesFolder = None,
    json: Json = False,
) -> None:
    """Fly a rocket with your attention. With no command, opens the game.

    Neurorocket is a training and research tool, not a medical device.
    """
    if command := context.invoked_subcommand:
        if saves or json or source != "headset":
            raise InputError(f"Put the options after the command: neurorocket {command} ...")
        return
    from game.app import App, has_display
    from game.opening import open_station
    from game.station import Options

    if not has_display():
        raise InputError("There is no display. Run it on a desktop, or try: neurorocket demo")
    if station := open_station(saves or default_saves(), Options(source)):
        with closing(station):
            App(station).run()
    if json:
        print_json({})
