"""Work per frame in the flight of each shipped level, paced in real time."""

from contextlib import closing
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Frame:
    """One frame of a flight. Times are in seconds."""

    wall: float  # of its work
    processor: float  # likewise, in the drawing thread
    flip: float  # processor time, with any stretching that the processor does
    warp: bool
    drawn: tuple[int, int]
    stretched_by: str | None


def fly(
    folder: Path, level: str, seconds: float, size: tuple[int, int], adapts: bool = True
) -> list[Frame]:
    """Flies a level in a window of this size, which is drawn smaller if need be and it `adapts`."""
    protocol = write_protocol(folder, **_CALIBRATION, flight_seconds=seconds)
    # The sham mode is the one that spends longest in warp.
    options = Options(
        "sim:strong", protocol=protocol, level=level, mode=Mode.SHAM, seed=1, realtime=True
    )
    frames = []
    with closing(Station(folder / "saves", options)) as station:
        app = App(station, player=station.register("Bench", None), size=size)
        app.resolution.adapts = adapts
        mission, window = station.mission, app.display.window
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
                wall, worked = perf_counter() - started, thread_time()
                window.flip()
                times, drawn = (
                    (wall, worked - used, thread_time() - worked),
                    app.display.canvas.size,
                )
                by = "renderer" if window.accelerated else "software"
                stretched = by if drawn != window.pixels else None
                frames.append(Frame(*times, mission.flight.warp, drawn, stretched))
                require_health(app)
    return frames


def _figures(frames: list[Frame]) -> Figures:
    return {
        "work_ms": milliseconds([frame.wall for frame in frames], 50, 99),
        "processor_ms": milliseconds([frame.processor for frame in frames], 50, 99),
        "warp_share": sum(frame.warp for frame in frames) / len(frames),
    }


def measure(folder: Path, quick: bool) -> Figures:
    names = [path.stem for path in sorted(LEVELS.glob("*.toml"))]
    seconds = 8 if quick else 30
    levels = {n: _figures(fly(folder / n, n, seconds, FULL_HD, adapts=False)) for n in names}
    return {
        "size": "{}x{}".format(*FULL_HD),
        "busiest_p99_ms": max(level["work_ms"]["p99"] for level in levels.values()),
        "levels": levels,
    }
