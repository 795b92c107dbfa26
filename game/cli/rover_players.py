"""`players screening` and `players rover`."""

from datetime import datetime
from typing import Annotated, Any, get_args

from typer import Argument, Option

from bci.errors import InputError
from game.cli import options as o
from game.cli.output import say, show_record
from game.cli.steady_state import Frequencies, Window, read_numbers
from game.clinic.children.players import Player, require_player
from game.clinic.children.settings import Preset
from game.rover import setup

_Name = Annotated[str, Argument(metavar="NAME")]
Leds = Annotated[bool | None, Option("--leds/--screen", help="Where the lights are.")]
ScreenInches = Annotated[
    float | None, Option(metavar="N", help="The screen's diagonal. It limits the lights' size.")
]
DistanceCm = Annotated[
    float | None, Option(metavar="N", help="The nearest that the eyes come to the screen.")
]


def screening(
    name: _Name,
    day: Annotated[
        datetime | None,
        Option("--date", "--day", formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="Its day."),
    ] = None,
    withdraw: Annotated[bool, Option("--withdraw", help="Switch the rover off again.")] = False,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Record a photosensitivity screening that found no risk. The rover needs one."""
    if (day is None) != withdraw:
        raise InputError("Give the screening's day as --date YYYY-MM-DD, or else --withdraw.")
    with o.open_saves(saves) as folder:
        player = require_player(folder, name)
        _show(setup.record_screening(folder, player, day.date() if day else None), json)


def settings(
    name: _Name,
    preset: Annotated[str | None, Option(help=" or ".join(get_args(Preset)))] = None,
    frequencies: Frequencies = None,
    from_scan: Annotated[bool, Option("--from-scan", help="Use the last scan's best.")] = False,
    window: Window = None,
    leds: Leds = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    screen_inches: ScreenInches = None,
    distance_cm: DistanceCm = None,
) -> None:
    """Show or change a player's rover settings. A preset resets the frequencies and window.

    The screen's size and the distance are kept for every player at this station.
    """
    with o.open_saves(saves) as folder:
        player = require_player(folder, name)
        hertz = (
            setup.scanned_frequencies(folder, player)
            if from_scan
            else three_frequencies(frequencies)
        )
        changes: dict[str, Any] = {"frequencies": None, "window": None} if preset else {}
        changes |= given(preset=preset, frequencies=hertz, window=window, leds=leds)
        seen = given(screen_inches=screen_inches, distance_cm=distance_cm)
        with folder.transaction():
            player = setup.change_rover(folder, player, **changes)
            viewing = setup.change_viewing(folder, **seen)
    if caution := setup.caution(player.settings.rover.frequencies or ()):
        say(f"Warning: {caution}")
    _show(player, json, **dict(viewing))


def three_frequencies(text: str | None) -> tuple[float, ...] | None:
    hertz = None if text is None else read_numbers(text, "--frequencies")
    if hertz and len(hertz) != 3:
        raise InputError("The rover has three lights. Give --frequencies as forward,left,right.")
    return hertz


def given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _show(player: Player, json: bool, **more: float) -> None:
    own, day = player.settings.rover, player.settings.photosensitivity_screening
    protocol = setup.protocol_of(own)
    record = {"name": player.name, "photosensitivity_screening": day and day.isoformat()}
    lights = {"frequencies": list(protocol.frequencies), "window": protocol.window}
    show_record({**record, "preset": own.preset, **lights, "leds": own.leds, **more}, json)
