"""Plays one session of any game, for the commands that do."""

from contextlib import closing
from functools import partial
from pathlib import Path
from typing import cast

from bci.errors import InputError
from game.cli.output import say
from game.clinic.backup import backup_reminder
from game.clinic.players import demo_pilot, find_or_add_player
from game.paths import default_saves
from game.station import A, Options, Planner, Station


def play_one(
    planner: Planner[A],
    name: str,
    options: Options,
    screenshots: Path | None,
    saves: Path | None,
    demo: bool = False,
) -> A:
    """The session once it is over. Creates the player if new, and passes warnings on to stderr."""
    from game.app import App, has_display

    if options.realtime and not has_display():
        raise InputError("There is no display. Run it on a desktop, or add --headless.")
    with closing(Station(saves or default_saves(), options)) as station:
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
    if played.notice:
        say(f"Warning: {played.notice}")
    if played.simulated:
        say("Simulated session: no brain was measured.")
    return played
