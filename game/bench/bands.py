"""Band training: from a step in theta and beta to half the change in speed."""

from pathlib import Path
from time import perf_counter

import numpy as np
from scipy import signal

from bci.arrays import Floats
from bci.bands.session import BandSession
from bci.feedback import Phase
from bci.flight.decisions import Decision
from bci.flight.flying import Observer
from bci.flight.modes import Standard
from bci.formats.recording import Recording
from bci.headset import Headset
from bci.signal.windows import DECISIONS_PER_SECOND
from bci.sources.replay import Replay
from bci.sources.simulator import Simulator
from game.bench.groups import Figures
from game.clinic.station.protocols import USUAL, presets

_BASELINE_SECONDS, _SPELL_SECONDS = 64, 4
_SETTLED = 2 * DECISIONS_PER_SECOND  # the end of a spell, which gives its level


class _Speeds(Observer):
    def __init__(self) -> None:
        self.speeds: list[float] = []

    def on_decisions(self, decisions: list[Decision]) -> None:
        self.speeds += [d.speed for d in decisions if d.phase is Phase.FLIGHT]


def _stepping(seconds: int) -> Recording:
    """Simulates rest at Cz. After the baseline, every other spell halves theta and doubles beta."""
    simulator = Simulator("none", 1)
    stream = simulator.stream()
    count = round((_BASELINE_SECONDS + seconds) * stream.rate)
    eeg = signal.detrend(simulator.read(count)[stream.channels.index("Cz")])
    theta, beta = (
        signal.sosfiltfilt(signal.butter(4, band, "band", fs=stream.rate, output="sos"), eeg)
        for band in ((4, 7), (15, 18))
    )
    times = np.arange(count) / stream.rate - _BASELINE_SECONDS
    eeg += ((times >= 0) & (times // _SPELL_SECONDS % 2 == 1)) * (beta - theta / 2)
    return Recording(eeg[None].astype(np.float32), ("Cz",), stream.rate)


def _half_time(before: float, speeds: Floats) -> float:
    """Gives the seconds until a spell's mean speeds are halfway from the level before."""
    way = np.r_[0, (speeds - before) / (speeds[-_SETTLED:].mean() - before)]
    times = np.arange(len(way)) / DECISIONS_PER_SECOND
    return float(np.interp(0.5, np.maximum.accumulate(way), times))


def measure(folder: Path, quick: bool) -> Figures:
    steps = 40 if quick else 200  # each way
    others = {name: _step(steps // 2, name) for name in ("none", "medium", "heavy")}
    means = {name: one["half_change_seconds"]["mean"] for name, one in others.items()}
    return _step(steps, presets()[USUAL].smoothing) | {"half_change_by_smoothing": means}


def _step(steps: int, smoothing: str) -> Figures:
    seconds = 2 * _SPELL_SECONDS * steps
    timings = {"baseline_seconds": _BASELINE_SECONDS, "runs": 1, "run_seconds": seconds}
    source, heard = Replay(_stepping(seconds), "bench"), _Speeds()
    training = presets()[USUAL].model_copy(
        update=timings | {"smoothing": smoothing, "probes": False}
    )
    session = BandSession(Headset(source), source.stream(), training, Standard(), (), [heard])
    started = perf_counter()
    while not session.done:
        session.proceed()
        session.update(1 / DECISIONS_PER_SECOND)
    each = (perf_counter() - started) / (_BASELINE_SECONDS + seconds) / DECISIONS_PER_SECOND
    slow, fast = np.reshape(heard.speeds, (steps, 2, -1)).mean(axis=0)
    low, high = (float(spell[-_SETTLED:].mean()) for spell in (slow, fast))
    rise, fall = _half_time(low, fast), _half_time(high, slow)
    return {
        "steps": 2 * steps,
        "speeds": {"before": low, "after": high},
        "half_change_seconds": {"mean": (rise + fall) / 2, "rises": rise, "falls": fall},
        "decision_ms": 1000 * each,
    }
