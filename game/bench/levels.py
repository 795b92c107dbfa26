"""Work per frame in the flight of each shipped level, paced in real time."""

from contextlib import closing
from pathlib import Path
from time import perf_counter, thread_time

from bci.feedback import Phase
from bci.flight.modes import Mode
from game.app import App
from game.bench.groups import Figures
from game.bench.sessions import FULL_HD, milliseconds, require_health, write_protocol
from game.content.paths import LEVELS
from game.session.options import Options
from game.station import Station
from game.training.mission import Mission

_CALIBRATION = {"cycles": 6, "attention_seconds": 6, "rest_seconds": 6, "practice_seconds": 4}


def _fly(folder: Path, level: str, seconds: float) -> Figures:
    protocol = write_protocol(folder, **_CALIBRATION, flight_seconds=seconds)
    # The sham mode is the one that spends longest in warp.
    options = Options(
        "sim:strong", protocol=protocol, level=level, mode=Mode.SHAM, seed=1, realtime=True
    )
    wall, processor, warped = [], [], 0
    with closing(Station(folder / "saves", options)) as station:
        app = App(station, player=station.register("Bench", None), size=FULL_HD)
        mission = station.mission
        assert isinstance(mission, Mission)
        with closing(app.display):
            while mission.feedback.phase is not Phase.FLIGHT or mission.feedback.waiting:
                app.wait_for_frame()
                app.scene.go_on()
                app.work(0.25)  # hurries through what comes before
                require_health(app)
            app.wait_for_frame()
            while mission.feedback.phase is Phase.FLIGHT:
                dt = app.wait_for_frame()
                started, used = perf_counter(), thread_time()
                app.work(dt)
                wall.append(perf_counter() - started)
                processor.append(thread_time() - used)
                warped += mission.flight.warp
                app.display.window.flip()
                require_health(app)
    return {
        "work_ms": milliseconds(wall, 50, 99),
        "processor_ms": milliseconds(processor, 50, 99),
        "warp_share": warped / len(wall),
    }


def measure(folder: Path, quick: bool) -> Figures:
    names = [path.stem for path in sorted(LEVELS.glob("*.toml"))]
    levels = {name: _fly(folder / name, name, 8 if quick else 30) for name in names}
    return {
        "size": "{}x{}".format(*FULL_HD),
        "busiest_p99_ms": max(level["work_ms"]["p99"] for level in levels.values()),
        "levels": levels,
    }
