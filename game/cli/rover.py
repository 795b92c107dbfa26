"""`rover`."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from bci.errors import InputError
from bci.steady_state.feedback import Job
from bci.steady_state.output.lsl import STREAM
from game.cli import options as o
from game.cli.options import Channels, Rate, Unit, reading_of
from game.cli.output import say, show_record
from game.cli.playing import play_game
from game.cli.rover_players import DistanceCm, Leds, ScreenInches, given, three_frequencies
from game.cli.steady_state import Frequencies, MethodName, Window
from game.clinic.children.players import find_player
from game.games import game_of
from game.rover import setup
from game.session.options import Options


def rover(
    player: o.PlayerName,
    source: o.SourceSpec,
    task: Annotated[
        Job | None, Option(help="Left out: drive with --level, test with --headless, else asked.")
    ] = None,
    level: o.LevelName = None,
    protocol: Annotated[
        Path | None,
        Option("--protocol", "--preset", metavar="FILE", help="published, quick, demo or a file."),
    ] = None,
    method: MethodName = None,
    frequencies: Frequencies = None,
    window: Window = None,
    leds: Leds = None,
    lsl_commands: Annotated[bool, Option("--lsl-commands", help="Send LSL markers.")] = False,
    lsl_name: Annotated[str, Option(metavar="NAME", help="Of that stream.")] = STREAM,
    modbus: Annotated[
        str | None, Option(metavar="PORT", help="Send Modbus RTU. Never to carry a person.")
    ] = None,
    register_map: Annotated[Path | None, Option(metavar="FILE", help="For --modbus.")] = None,
    seed: o.Seed = None,
    headless: o.Headless = False,
    trace: o.TraceFile = None,
    screenshots: o.Screenshots = None,
    rate: Rate = None,
    unit: Unit = None,
    channels: Channels = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    screen_inches: ScreenInches = None,
    distance_cm: DistanceCm = None,
) -> None:
    """Steer a rover by looking at flickering lights. Creates the player if new."""
    from game.rover.planning import RoverOptions, for_stream, settle
    from game.session.booking import check_source

    reading = reading_of(source, rate, unit, channels)
    if register_map and modbus is None:
        raise InputError("--register-map describes a Modbus device. Add --modbus PORT.")
    if not lsl_name.strip():
        raise InputError("An LSL stream needs a name. Give --lsl-name one.")
    options = Options(source, None, None, level, protocol, seed, trace, not headless, reading)
    lights = None if leds is None else "leds" if leds else "screen"
    changes = given(
        method=method, frequencies=three_frequencies(frequencies), window=window, lights=lights
    )
    job = task or (Job.DRIVE if level else Job.TEST if headless else None)
    stream_name = lsl_name if lsl_commands else None
    seen = given(screen_inches=screen_inches, distance_cm=distance_cm)
    wanted = RoverOptions(job, not headless, changes, stream_name, modbus, register_map, seen)
    # Refusals come before a window opens or a player is created.
    with o.open_saves(saves) as folder:
        settled = settle(player, find_player(folder, player), options, wanted)
        setup.changed(setup.viewing_of(folder), **seen)
    check_source(options, partial(for_stream, settled, job=job))
    if caution := setup.caution(settled.frequencies):
        say(f"Warning: {caution}")
    if wanted.sends:
        say("Warning: command output is not certified for carrying a person.")
    result = play_game(game_of("rover"), player, options, screenshots, saves, rover=wanted)
    show_record(result.as_json(), json)
