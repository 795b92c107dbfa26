"""`session` and `demo`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from game.cli import options as o
from game.cli.options import Channels, Rate, Unit, reading_of
from game.cli.output import say, show_record
from game.cli.playing import play_game
from game.clinic.children.players import find_player, require_player
from game.clinic.measures.summary import FLIGHT
from game.computer.browser import show_file
from game.film.offer import stand_in
from game.games import game_of
from game.session.options import Options
from game.station import DEMO_PLAYER, DEMO_SOURCE, DEMO_TIMINGS


def session(
    player: o.PlayerName,
    source: o.SourceSpec,
    mode: o.RewardMode = None,
    decoder: o.Decoder = None,
    level: o.LevelName = None,
    protocol: o.TimingsFile = None,
    seed: o.Seed = None,
    headless: o.Headless = False,
    trace: o.TraceFile = None,
    screenshots: o.Screenshots = None,
    rate: Rate = None,
    unit: Unit = None,
    channels: Channels = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    training: o.TrainingName = None,
    any_signal: Annotated[
        bool, Option("--any-signal", help="Fly even if it is not EEG. The session is marked.")
    ] = False,
    film: Annotated[
        bool, Option("--film", help="Band training that dims whatever is on the screen.")
    ] = False,
) -> None:
    """Fly one session. Creates the player if new."""
    options = Options(source, mode, decoder, level, protocol, seed, trace, realtime=not headless)
    reading = reading_of(source, rate, unit, channels)
    options = replace(
        options, reading=reading, any_signal=any_signal, **o.selection_of(decoder, training, saves)
    )
    options = _on_film(options, player, saves) if film else options
    if options.training and protocol:
        say("Warning: a protocol of band training has its own timings, so --protocol is not used.")
    show_record(play_game(game_of(FLIGHT), player, options, screenshots, saves).as_json(), json)


def _on_film(options: Options, name: str, saves: Path | None) -> Options:
    """Asks for a film, and for band training too if the child would have flown on a decoder."""
    options = replace(options, film=True)
    if options.decoder or options.training:
        return options
    with o.open_saves(saves) as folder:
        offer = stand_in(folder, find_player(folder, name))
    if offer:
        say(f"Warning: a film needs band training. {offer.note}")
    return replace(options, **offer.changes) if offer else options


def demo(
    player: o.PlayerName = DEMO_PLAYER,
    source: o.SourceSpec = DEMO_SOURCE,
    mode: o.RewardMode = None,
    decoder: o.Decoder = None,
    level: o.LevelName = None,
    protocol: o.TimingsFile = DEMO_TIMINGS,
    seed: o.Seed = None,
    headless: o.Headless = False,
    trace: o.TraceFile = None,
    screenshots: o.Screenshots = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    training: o.TrainingName = None,
) -> None:
    """A short simulated session, then its report. Hold Space to make the pilot attend."""
    from game.app import has_display
    from game.clinic.reports import write_player_report
    from game.clinic.reports.page import DEMO_REPORT

    options = Options(source, mode, decoder, level, protocol, seed, trace, realtime=not headless)
    options = replace(options, **o.selection_of(decoder, training, saves))
    if options.training and protocol == DEMO_TIMINGS:
        options = replace(options, training=options.training.for_demo())
    if not headless and not has_display():
        say("There is no display, so the demo runs headless.")
        options = replace(options, realtime=False)
    pilot = player == DEMO_PLAYER
    result = play_game(game_of(FLIGHT), player, options, screenshots, saves, pilot).as_json()
    if result["session_id"]:
        with o.open_saves(saves) as folder:
            report = folder.session_folder(result["session_id"]).absolute() / DEMO_REPORT
            write_player_report(folder, require_player(folder, player), report)
        result["report"] = str(report)
        if options.realtime and sys.stdout.isatty():
            show_file(report)
    show_record(result, json)
