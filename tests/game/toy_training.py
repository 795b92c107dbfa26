"""A whole kind of training in one file: the rocket flies while the first electrode is quiet."""

import numpy as np

from bci.feedback import Phase, Signal
from bci.flight.decisions import Reading
from bci.flight.flying import Loop
from bci.flight.steps import run_steps
from bci.signal.windows import WindowBuffer
from game.clinic.interfaces.kinds import Kind
from game.clinic.measures.figures import Trend, points_of


class HushLoop(Loop):
    def __init__(self, stream, seconds):
        self._samples = round(seconds * stream.rate / 2)
        self._buffer = WindowBuffer(len(stream.channels), stream.rate)
        self.sizes = []

    def plan(self):
        return run_steps(self._samples) + run_steps(self._samples)

    def read(self, chunk, event):
        for end, window in self._buffer.push(chunk):
            if event == Phase.FLIGHT:
                self.sizes.append(size := float(np.nanstd(window[0])))
                yield end, Reading(30 - size, float(np.clip(100 - 2 * size, 0, 100)), Signal.GOOD)


class HushKind(Kind):
    key = "hush"
    _loop = None

    @classmethod
    def name(cls):
        return "Hush"

    @classmethod
    def summary(cls):
        return "Rewards a quiet signal."

    def loop(self, stream):
        self._loop = HushLoop(stream, self.timings.flight_seconds)
        return self._loop

    def figures(self):
        sizes = self._loop.sizes if self._loop else []
        return {"loudness": round(float(np.mean(sizes)), 3) if sizes else None}

    @classmethod
    def trends(cls, flights):
        points = points_of(flights, lambda flight: flight.results.get("loudness"))
        yield Trend("loudness", "Loudness", "µV", "Of the first electrode.", points, True)

    def export_cells(self, session):
        return {"hush_electrode": session.channels[0]}
