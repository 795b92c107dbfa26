"""The real game on temporary saves, and the instruments that the groups measure it with."""

import json
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import psutil

from bci.attention.timings import Timings
from bci.errors import InputError
from game.app import App
from game.bench.groups import Figures
from game.session.options import Options
from game.station import Station
from game.training.mission import Mission

_SAMPLING_SECONDS = 0.02
FULL_HD = (1920, 1080)
SHORTEST = {"cycles": 4, "attention_seconds": 4, "rest_seconds": 4, "practice_seconds": 4}


def write_protocol(folder: Path, **timings: float) -> Path:
    """Writes a file of timings. What is left out is as in the usual ones."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "protocol.toml"
    timings = {"cycles": Timings().cycles, **timings}  # an empty file would be refused
    lines = [f"{key} = {json.dumps(value)}\n" for key, value in timings.items()]
    path.write_text("".join(lines), encoding="utf-8")
    return path


@contextmanager
def open_session(folder: Path, options: Options) -> Iterator[tuple[App, Mission]]:
    """Opens a new player's helmet check: drawn if `options.realtime`, and otherwise headless."""
    with closing(Station(folder / "saves", options)) as station:
        player = station.register("Bench", None)
        app = App(station, player=player, headless=not options.realtime, size=FULL_HD)
        assert isinstance(station.mission, Mission)
        yield app, station.mission


def require_health(app: App) -> None:
    """Raises InputError if the session has stopped, as half a session's figures would mislead."""
    if (visit := app.stage.visit) and visit.trouble:
        raise InputError(f"The benchmark's session stopped. {visit.trouble}")


def milliseconds(seconds: Sequence[float], *percentiles: int) -> Figures:
    if not seconds:
        return {"count": 0}
    values = 1000 * np.array(seconds)
    spread = {f"p{rank}": float(np.percentile(values, rank)) for rank in percentiles}
    return {**spread, "max": float(values.max()), "count": len(values)}


class PeakMemory:
    """Samples this process's resident memory, since no system's own peak is portable."""

    def __init__(self) -> None:
        self.megabytes = 0.0
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> "PeakMemory":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def _watch(self) -> None:
        process = psutil.Process()
        while True:
            self.megabytes = max(self.megabytes, process.memory_info().rss / 1e6)
            if self._done.wait(_SAMPLING_SECONDS):
                return
