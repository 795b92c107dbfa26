"""Memory and run time of a usual flight and of one ten times as long, on the virtual clock."""

from functools import partial
from pathlib import Path
from time import perf_counter

from bci.feedback import Phase
from game.bench.groups import Figures, in_own_process
from game.bench.sessions import SHORTEST, PeakMemory, open_session, write_protocol
from game.content.toml_file import load_timings
from game.session.options import Options

_LONGER = 10
_DT = 0.05


def _fly(folder: Path, seconds: float, quick: bool) -> Figures:
    protocol = write_protocol(folder, **(SHORTEST if quick else {}), flight_seconds=seconds)
    options = Options("sim:typical", protocol=protocol, seed=1, realtime=False)
    with PeakMemory() as session, open_session(folder, options) as (app, mission):
        while mission.feedback.phase is not Phase.FLIGHT:
            app.step(_DT)
        # On its own too: the fit's peak would hide a leak.
        with PeakMemory() as flight:
            started = perf_counter()
            app.run()
            taken = perf_counter() - started
    return {
        "flight_seconds": seconds,
        "peak_mb": max(session.megabytes, flight.megabytes),
        "flight_peak_mb": flight.megabytes,
        "run_seconds": taken,
    }


def measure(folder: Path, quick: bool) -> Figures:
    seconds = 10 if quick else load_timings("default").flight_seconds
    usual = in_own_process(partial(_fly, folder / "usual", seconds, quick))
    long = in_own_process(partial(_fly, folder / "long", _LONGER * seconds, quick))
    return {"usual": usual, "long": long, "ratio": {key: long[key] / usual[key] for key in usual}}
