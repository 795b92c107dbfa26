"""The real game on temporary saves, as the groups run it."""

import json
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from bci.attention.timings import Timings
from bci.errors import InputError
from game.app import App
from game.session.options import Options
from game.station import Station
from game.training.mission import Mission

FULL_HD = (1920, 1080)
SHORTEST = {"cycles": 4, "attention_seconds": 4, "rest_seconds": 4, "practice_seconds": 4}


def write_protocol(folder: Path, **timings: float) -> Path:
    """What is left out is as in the usual protocol."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "protocol.toml"
    timings = {"cycles": Timings().cycles, **timings}  # an empty file would be refused
    lines = [f"{key} = {json.dumps(value)}\n" for key, value in timings.items()]
    path.write_text("".join(lines), encoding="utf-8")
    return path


@contextmanager
def open_session(folder: Path, options: Options) -> Iterator[tuple[App, Mission]]:
    """A new player at the helmet check: drawn if `options.realtime`, and otherwise headless."""
    with closing(Station(folder / "saves", options)) as station:
        player = station.register("Bench", None)
        app = App(station, player=player, headless=not options.realtime, size=FULL_HD)
        assert isinstance(station.mission, Mission)
        yield app, station.mission


def require_health(app: App) -> None:
    """Half a session's figures would mislead."""
    if (visit := app.stage.visit) and visit.trouble:
        raise InputError(f"The benchmark's session stopped. {visit.trouble}")
