"""`quiz`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from bci.auditory.decoders import Decoder
from game.cli import options as o
from game.cli.options import Channels, Rate, Unit, reading_of
from game.cli.output import show_record
from game.cli.playing import play_game
from game.games import game_of
from game.session.options import Options


def quiz(
    player: o.PlayerName,
    source: o.SourceSpec,
    questions: Annotated[int | None, Option(min=1, max=1000, help="Usually 10.")] = None,
    free: Annotated[bool, Option("--free", help="Free answers: a carer asks.")] = False,
    decoder: Annotated[
        Decoder | None, Option(help="Usually default; modular for the published protocol.")
    ] = None,
    protocol: Annotated[
        Path | None, Option(metavar="NAME_OR_FILE", help="default, demo, published or a TOML file.")
    ] = None,
    seed: o.Seed = None,
    headless: o.Headless = False,
    trace: o.TraceFile = None,
    screenshots: o.Screenshots = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    rate: Rate = None,
    unit: Unit = None,
    channels: Channels = None,
) -> None:
    """Answer yes or no by listening to one of two sounds. Creates the player if new."""
    reading = reading_of(source, rate, unit, channels)
    options = Options(
        source, protocol=protocol, seed=seed, trace=trace, realtime=not headless, reading=reading
    )
    own: dict[str, Any] = {"free": free, "decoder": decoder, "questions": questions}
    show_record(
        play_game(game_of("quiz"), player, options, screenshots, saves, **own).as_json(), json
    )
