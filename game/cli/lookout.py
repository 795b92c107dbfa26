"""`lookout`."""

from typing import Annotated

from typer import Option

from game.cli import options as o
from game.cli.output import say, show_record
from game.cli.playing import play_game
from game.games import game_of
from game.session.options import Options

_SOURCE_HELP = f"none, to play with no headset; or {o.SOURCES}"
_TIMEPOINT_HELP = "In a study: baseline, end or a follow-up's name."


def lookout(
    player: o.PlayerName,
    source: Annotated[str, Option("--source", metavar="SRC", help=_SOURCE_HELP)] = "none",
    timepoint: Annotated[str, Option(metavar="NAME", help=_TIMEPOINT_HELP)] = "",
    protocol: o.TimingsFile = None,
    seed: o.Seed = None,
    headless: o.Headless = False,
    screenshots: o.Screenshots = None,
    rate: o.Rate = None,
    unit: o.Unit = None,
    channels: o.Channels = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Assess attention with a go/no-go game of five minutes. Creates the player if new."""
    from game.lookout.words import caveat

    reading = o.reading_of(source, rate, unit, channels)
    options = Options(source, protocol=protocol, seed=seed, realtime=not headless, reading=reading)
    played = play_game(game_of("lookout"), player, options, screenshots, saves, timepoint=timepoint)
    if played.simulated and headless:
        say("A simulated player pressed: these are no child's scores.")
    say(caveat())
    show_record(played.as_json(), json)
