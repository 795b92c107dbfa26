"""Plays one session of any game, for the commands that do."""

from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, cast

from bci.errors import InputError
from game.cli import options as o
from game.cli.options import Channels, Rate, Unit, reading_of
from game.cli.output import say, show_record, warn_if_synced
from game.clinic.backups.backup import backup_reminder
from game.clinic.children.players import demo_pilot, find_or_add_player
from game.clinic.merge.matches import near_match_warning
from game.clinic.storage.copying import spare_the_saves
from game.content.paths import default_saves
from game.games.base import Command, Game
from game.session.activity import Result
from game.session.options import Options
from game.station import A, Planner, Station


def play_one(
    planner: Planner[A],
    name: str,
    options: Options,
    screenshots: Path | None,
    saves: Path | None,
    demo: bool = False,
) -> A:
    """Plays a session and gives it back. Creates the player if new, and warns on stderr."""
    from game.app import App, has_display

    if options.realtime and not has_display():
        raise InputError("There is no display. Run it on a desktop, or add --headless.")
    with closing(Station(saves or default_saves(), options)) as station:
        if not demo and (warning := near_match_warning(station.saves, name)):
            say(f"Warning: {warning}")
        try:
            App(
                station,
                player=(demo_pilot if demo else find_or_add_player)(station.saves, name),
                start=partial(station.start, planner=planner),
                headless=not options.realtime,
                screenshots=screenshots,
            ).run()
        finally:  # they may be the reason for a refusal
            for warning in station.last_mission.helmet.warnings if station.last_mission else ():
                say(f"Warning: {warning}")
        if reminder := backup_reminder(station.saves):
            say(f"Warning: {reminder}")
    played = cast("A", station.last_mission)
    if played.error:
        raise InputError(played.error)
    for caution in played.result().cautions:
        say(f"Warning: {caution}")
    if played.simulated:
        say("Simulated session: no brain was measured.")
    return played


def play_game(
    game: Game,
    name: str,
    options: Options,
    screenshots: Path | None,
    saves: Path | None,
    demo: bool = False,
    **own: Any,
) -> Result:
    """Checks the options, and then plays. `own` are those that only this game has."""
    for out in filter(None, (options.trace, screenshots)):
        spare_the_saves(out, saves or default_saves())
    warn_if_synced(options.trace, screenshots)
    game.check(options, **own)
    return play_one(partial(game.plan, **own), name, options, screenshots, saves, demo).result()


def plain_command(game: Game) -> Command:
    """Gives the command of a game that has no options of its own."""

    def command(
        player: o.PlayerName,
        source: o.SourceSpec,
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
    ) -> None:
        reading = reading_of(source, rate, unit, channels)
        options = Options(source, None, None, None, protocol, seed, trace, not headless, reading)
        show_record(play_game(game, player, options, screenshots, saves).as_json(), json)

    command.__doc__ = f"Play one session of {game.title()}. Creates the player if new."
    return command
