"""Cuts a cued recording up, and flies the pieces through the game's own session."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bci.arrays import Floats, Samples
from bci.attention.methods import Method
from bci.attention.model import Model, Reader
from bci.attention.session import Session, Setup
from bci.attention.timings import Timings
from bci.feedback import Cue, Phase
from bci.fitter import Fitter
from bci.flight.decisions import Decision
from bci.flight.flying import Observer
from bci.flight.modes import Standard, Throttle
from bci.flight.probes import CUES
from bci.flight.steps import Block
from bci.formats.recording import Event, Recording
from bci.headset import Headset
from bci.signal.windows import window_length, windows_in
from bci.sources.replay import Replay


def blocks_of(recording: Recording) -> list[Block]:
    """Its cued blocks, two to a cycle."""
    blocks = []
    for index, e in enumerate(e for e in recording.events if e.name in tuple(Cue)):
        start, end = (round(time * recording.rate) for time in (e.onset, e.onset + e.duration))
        blocks.append(Block(e.name, index // 2 + 1, start, recording.eeg[:, start:end]))
    return blocks


def with_channels(recording: Recording, names: Sequence[str]) -> Recording:
    rows = [recording.channels.index(name) for name in names]
    return replace(recording, eeg=recording.eeg[rows], channels=tuple(names))


@dataclass
class _Log(Observer):
    decisions: list[Decision] = field(default_factory=list)

    def on_decisions(self, decisions: list[Decision]) -> None:
        self.decisions += [d for d in decisions if d.phase is Phase.FLIGHT]


def fly(
    like: Recording, calibration: Sequence[Block], flight: Sequence[Block]
) -> list[list[Decision]]:
    """For each block of the flight, the decisions whose windows lie inside it."""
    return fly_probed(like, calibration, flight)[1]


def fly_probed(
    like: Recording, calibration: Sequence[Block], flight: Sequence[Block]
) -> tuple[Session, list[list[Decision]]]:
    """Gives the session too. A block of the flight that is named as a probe's cue is one."""
    blocks, rate = [*calibration, *flight], like.rate
    edges = np.cumsum([0, *(block.eeg.shape[1] for block in blocks)]) / rate
    events = [
        Event(edges[i], edges[i + 1] - edges[i], block.name)
        for i, block in enumerate(blocks)
        if i < len(calibration) or block.name in CUES
    ]
    edges = edges[len(calibration) :]
    events.append(Event(edges[0], edges[-1] - edges[0], Phase.FLIGHT))
    eeg = np.hstack([block.eeg for block in blocks])
    source, log = Replay(Recording(eeg, like.channels, rate, tuple(events)), "check"), _Log()
    setup = Setup(Timings(), Method.DEFAULT)
    session = Session(Headset(source), source.stream(), setup, Fitter(False), observers=[log])
    while not session.done:
        session.choose(session.choices[-1])  # go on, if the calibration has failed
        session.proceed()
        session.update(1.0)
    window = window_length(rate) / rate
    spans = zip(edges + window - 1e-6, edges[1:] + 1e-6, strict=False)
    return session, [[d for d in log.decisions if a <= d.time <= b] for a, b in spans]


def speeds(model: Model, eeg: Samples | Floats, rate: float) -> Floats:
    """As a flight on this EEG would have them."""
    reader, throttle = Reader(model), Throttle(Standard())
    windows = windows_in(eeg.astype(np.float32), 0, rate)
    return np.array([throttle.apply(reader.read(window)) for _, window in windows])
