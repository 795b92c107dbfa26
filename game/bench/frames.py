"""Work per frame, from the menu to the results, in real time and with the fit in its process."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import perf_counter, thread_time

from game.app import App
from game.bench.groups import Figures
from game.bench.sessions import (
    FULL_HD,
    SHORTEST,
    PeakMemory,
    milliseconds,
    require_health,
    write_protocol,
)
from game.scenes.calibration import FittingScene
from game.scenes.menu import MenuScene
from game.scenes.notice import launch
from game.session.options import Options
from game.station import DEMO_SOURCE, DEMO_TIMINGS, Station

_READING_SECONDS = 1.5  # at each prompt


@dataclass(frozen=True)
class _Frame:
    screen: type
    seconds: float
    processor: float  # the drawing thread's seconds


def _play(app: App, start: Callable[[], None], clock: Callable[[], float]) -> list[_Frame]:
    frames: list[_Frame] = []
    waited = 0.0
    while True:
        dt = app.wait_for_frame()
        waited += dt
        started, used, before = clock(), thread_time(), app.scene
        # What a click sets off is part of its frame.
        if waited > _READING_SECONDS and not app.loading:
            waited = 0.0
            (start if isinstance(before, MenuScene) else before.go_on)()
        app.work(dt)
        frames.append(_Frame(type(app.scene), clock() - started, thread_time() - used))
        app.display.window.flip()
        require_health(app)
        if app.scene is not before:
            waited = 0.0
            if app.stage.visit is None:
                return frames


def measure(folder: Path, quick: bool, clock: Callable[[], float] = perf_counter) -> Figures:
    protocol = write_protocol(folder, **SHORTEST, flight_seconds=6) if quick else DEMO_TIMINGS
    options = Options(DEMO_SOURCE, protocol=protocol, seed=1)
    with closing(Station(folder / "saves", options)) as station, PeakMemory() as memory:
        mission = partial(station.start_mission, station.register("Bench", None))
        app = App(station, size=FULL_HD)
        with closing(app.display):
            frames = _play(app, partial(launch, app.stage, mission), clock)

    def spread(*screens: type) -> Figures:
        return milliseconds([frame.seconds for frame in frames if frame.screen in screens], 50, 99)

    screens = dict.fromkeys(frame.screen for frame in frames)
    return {
        "size": "{}x{}".format(*FULL_HD),
        "work_ms": spread(*screens),
        "processor_ms": milliseconds([frame.processor for frame in frames], 50, 99),
        "during_a_fit_ms": spread(FittingScene),
        "peak_mb": memory.megabytes,
        "screens_ms": {
            screen.__name__.removesuffix("Scene").lower(): spread(screen) for screen in screens
        },
    }
