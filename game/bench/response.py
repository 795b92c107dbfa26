"""From a change in the simulated pilot's attention to half of the change in speed."""

from pathlib import Path

import numpy as np

from bci.arrays import Floats
from bci.attention.calibration import Method
from game.bench.groups import Figures
from game.bench.sessions import SHORTEST, open_session, write_protocol
from game.flight.flight import Flight
from game.session.options import Options

_STEP = 0.01
_HELD = 5.0  # seconds before and after a change, for the speed to have a level
_SETTLED = 2.0  # the last seconds of each spell, whose median is its level
_SMALLEST_CHANGE = 10.0  # points of speed


def half_times(truth: Floats, speed: Floats) -> list[tuple[bool, float | None]]:
    """Gives for each lasting change whether attention rose, and the speed's delay if it followed.

    Both series have a value every `_STEP` seconds.
    """
    held, settled = round(_HELD / _STEP), round(_SETTLED / _STEP)
    edges = np.array([0, *(np.flatnonzero(np.diff(truth > 0.5)) + 1), len(truth)])
    found: list[tuple[bool, float | None]] = []
    for last, at, following in zip(edges, edges[1:], edges[2:], strict=False):
        if min(at - last, following - at) < held:
            continue
        rose = bool(truth[at] > 0.5)
        course = speed[at - settled : at + held] * (1 if rose else -1)
        before, after = np.median(course[:settled]), np.median(course[-settled:])
        delay = _STEP * float(np.argmax(course[settled:] >= (before + after) / 2))
        found.append((rose, delay if after - before >= _SMALLEST_CHANGE else None))
    return found


def _fly(folder: Path, method: Method, seed: int, quick: bool) -> tuple[Floats, Floats, Floats]:
    """Flies a session, and gives the truth, the fed speed and the rocket's."""
    # No probes: under the autopilot the speed follows nothing, by design.
    timings = (SHORTEST | {"flight_seconds": 90} if quick else {}) | {"probes": False}
    protocol = write_protocol(folder, **timings)
    trace = folder / "trace.csv"
    options = Options(
        "sim:strong", decoder=method, protocol=protocol, seed=seed, trace=trace, realtime=False
    )
    with open_session(folder, options) as (app, mission):
        app.run()
    rows = np.genfromtxt(trace, None, delimiter=",", names=True, encoding="utf-8")
    rows = rows[rows["phase"] == "flight"]
    times = np.arange(rows["time"][0], rows["time"][-1], _STEP)
    fed = rows["speed"][np.searchsorted(rows["time"], times, side="right") - 1]
    rocket, eased = Flight(mission.level, seed), []
    for speed in fed.tolist():
        eased.append(rocket.speed)
        rocket.update(_STEP, speed)
    return np.interp(times, rows["time"], rows["truth"]), fed, np.array(eased)


def _summary(changes: list[tuple[bool, float | None]]) -> Figures:
    def median(*directions: bool) -> float | None:
        # A change that the speed never followed counts as the longest delay, not as no delay.
        delays = [_HELD if d is None else d for rose, d in changes if rose in directions]
        return float(np.median(delays)) if delays else None

    return {
        "median": median(True, False),
        "rising": median(True),
        "falling": median(False),
        "changes": len(changes),
        "unfollowed": sum(delay is None for _, delay in changes),
    }


def measure(folder: Path, quick: bool) -> Figures:
    seeds = range(1, 2 if quick else 6)
    figures: Figures = {"flights": len(seeds)}
    for method in (Method.DEFAULT, Method.CLASSIC):
        flights = [_fly(folder / f"{method}-{seed}", method, seed, quick) for seed in seeds]
        fed = [change for truth, speed, _ in flights for change in half_times(truth, speed)]
        eased = [change for truth, _, speed in flights for change in half_times(truth, speed)]
        figures[method.value] = {"fed_seconds": _summary(fed), "rocket_seconds": _summary(eased)}
    return figures
