"""Listens to a session and saves it as it happens."""

import io
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from bci.arrays import Samples
from bci.attention import trace
from bci.attention.calibration import Calibration
from bci.attention.model import Decision
from bci.attention.session import Observer
from bci.attention.storage import save_model
from bci.task import Listener
from game.clinic.changes import CHANGES_FILE, HEADER, change_row
from game.clinic.sessions import DECISIONS_FILE, EEG_FILE, EEG_TYPE, EVENTS_FILE, SPEEDS_FILE
from game.clinic.writer import SessionWriter


class EegRecorder(Listener):
    """The samples and events of any game."""

    def __init__(self, writer: SessionWriter) -> None:
        self._writer = writer
        self._header = HEADER  # of the changes, which most sessions have none of
        writer.append(EVENTS_FILE, b"sample,name\n")

    def on_samples(self, chunk: Samples) -> None:
        self._writer.append(EEG_FILE, chunk.T.astype(EEG_TYPE, copy=False).tobytes())

    def on_event(self, sample: int, name: str) -> None:
        self._writer.append(EVENTS_FILE, f"{sample},{name}\n".encode())

    def on_change(self, sample: int, name: str, text: str) -> None:
        self._writer.append(CHANGES_FILE, self._header + change_row(sample, name, text))
        self._header = b""


class Recorder(Observer):
    """A flight's decisions and models."""

    def __init__(self, writer: SessionWriter) -> None:
        self._writer = writer
        self._models = 0
        self.fits: dict[str, dict[str, Any]] = {}  # the latest of each kind
        writer.append(DECISIONS_FILE, b"time,phase,score,curve,signal\n")

    def on_decisions(self, decisions: list[Decision]) -> None:
        rows = (
            f"{d.time:.4f},{d.phase},{d.reading.score:.8g},{d.reading.curve:.3f},"
            f"{d.reading.signal}\n"
            for d in decisions
        )
        self._writer.append(SPEEDS_FILE, np.array([d.speed for d in decisions], EEG_TYPE).tobytes())
        self._writer.append(DECISIONS_FILE, lambda: "".join(rows).encode())

    def on_model(self, name: str, calibration: Calibration, kept: bool) -> None:
        def encode() -> bytes:
            save_model(calibration.model, buffer := io.BytesIO())
            return buffer.getvalue()

        self._models += 1
        file = f"model-{self._models}-{name}.npz"
        self._writer.append(file, encode)
        self.fits[name] = asdict(calibration.validation)
        self.fits[name] |= {"model": file, "kept": kept, "returning": calibration.returning}


class TraceWriter(Observer):
    """`--trace`. The simulator's truth joins the decisions here, and nowhere earlier."""

    def __init__(
        self,
        writer: SessionWriter,
        path: Path,
        truth: Callable[[float], float] | None,
        blinded: bool,
    ) -> None:
        self._writer, self._path, self._truth = writer, path.absolute(), truth
        self._blinded = blinded
        writer.append(self._path, trace.header(simulated=truth is not None).encode())

    def on_decisions(self, decisions: list[Decision]) -> None:
        self._writer.append(
            self._path, lambda: trace.lines(decisions, self._truth, self._blinded).encode()
        )
