"""A stand-in for a headset's program: a second process that pushes simulated EEG over LSL."""

import multiprocessing
import time
import uuid
from concurrent.futures import Future, ProcessPoolExecutor
from functools import cache
from typing import Any

import numpy as np

from bci.sources.lsl_scope import apply_scope, scope_config
from bci.sources.simulator import Simulator

CHUNK = 10  # samples in one push


@cache
def _open(name: str) -> tuple[Simulator, Any]:
    apply_scope(scope_config(search_network=False))
    import pylsl

    simulator = Simulator("strong", seed=1)
    stream = simulator.stream()
    info = pylsl.StreamInfo(name, "EEG", len(stream.channels), stream.rate, "float32", name)
    info.set_channel_labels(list(stream.channels))
    return simulator, pylsl.StreamOutlet(info)


def _push(name: str, task: str | None, samples: int) -> None:
    simulator, outlet = _open(name)
    if task is not None:
        simulator.pilot.follow(task)
    if samples:
        outlet.push_chunk(np.ascontiguousarray(simulator.read(samples).T))


def _stream(name: str, samples: int) -> list[float]:
    simulator, outlet = _open(name)
    simulator.pilot.follow("flight")
    interval, began = CHUNK / simulator.stream().rate, time.perf_counter()
    pushed = []
    for index in range(-(-samples // CHUNK)):
        chunk = np.ascontiguousarray(simulator.read(CHUNK).T)
        time.sleep(max(began + index * interval - time.perf_counter(), 0))
        pushed.append(time.perf_counter())  # one clock for all of a computer's processes
        outlet.push_chunk(chunk)
    return pushed


class Sender:
    def __init__(self) -> None:
        self.name = f"neurorocket-bench-{uuid.uuid4().hex}"
        self._pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        self._task = ""
        self.push("", 0)

    def push(self, task: str, samples: int) -> None:
        """Pushes samples at once, with the pilot doing `task`."""
        news, self._task = task if task != self._task else None, task
        self._pool.submit(_push, self.name, news, samples).result()

    def stream(self, samples: int) -> Future[list[float]]:
        """Pushes samples in real time. The result is when each chunk was pushed."""
        return self._pool.submit(_stream, self.name, samples)

    def close(self) -> None:
        self._pool.shutdown()
