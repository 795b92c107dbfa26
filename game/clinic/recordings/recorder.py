"""Listens to a session and saves it as it happens."""

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from bci.arrays import Samples
from bci.attention.calibration import Calibration
from bci.attention.storage import save_model
from bci.flight import decisions as trace
from bci.flight.decisions import Decision
from bci.flight.flying import Observer
from bci.task import Listener
from game.clinic.recordings.changes import HEADER, change_row
from game.clinic.recordings.files import (
    CHANGES_FILE,
    DECISIONS_FILE,
    EEG_FILE,
    EEG_TYPE,
    EVENTS_FILE,
    SPEEDS_FILE,
)
from game.clinic.recordings.writer import SessionWriter

_EVENTS, _DECISIONS = b"sample,name\n", b"time,phase,score,curve,signal\n"


class Recorder(Listener, Observer):
    """Saves a session of any game: its samples, events, decisions, tables and models."""

    def __init__(self, writer: SessionWriter) -> None:
        self.writer = writer
        self.fits: dict[str, dict[str, Any]] = {}  # each kind of calibration's latest test
        self._begun: set[str] = set()
        self._models = 0

    def table(
        self, name: str, columns: Sequence[str], copy: Path | None = None
    ) -> Callable[[Iterable[Iterable[object]]], None]:
        """Starts a CSV file in the session's folder, and gives the function that adds rows to it.

        `copy` gets the same rows. Cells are not quoted, so they hold no comma and no typed text.
        """
        files: list[str | Path] = [name, *([copy.absolute()] if copy else [])]

        def add(rows: Iterable[Iterable[object]]) -> None:
            lines = "".join(",".join(map(str, row)) + "\n" for row in rows).encode()
            for file in files:
                self.writer.append(file, lines)

        add([columns])
        return add

    def model(self, name: str, model: Any) -> None:
        """Saves any frozen dataclass of arrays and numbers. It is encoded off the frame loop."""

        def encode() -> bytes:
            save_model(model, buffer := io.BytesIO())
            return buffer.getvalue()

        self.writer.append(name, encode)

    def on_samples(self, chunk: Samples) -> None:
        self.writer.append(EEG_FILE, chunk.T.astype(EEG_TYPE, copy=False).tobytes())

    def on_event(self, sample: int, name: str) -> None:
        self._append(EVENTS_FILE, _EVENTS, f"{sample},{name}\n".encode())

    def on_change(self, sample: int, name: str, text: str) -> None:
        self._append(CHANGES_FILE, HEADER, change_row(sample, name, text))

    def on_decisions(self, decisions: list[Decision]) -> None:
        rows = (
            f"{d.time:.4f},{d.phase},{d.reading.score:.8g},{d.reading.curve:.3f},"
            f"{d.reading.signal}\n"
            for d in decisions
        )
        self.writer.append(SPEEDS_FILE, np.array([d.speed for d in decisions], EEG_TYPE).tobytes())
        self._append(DECISIONS_FILE, _DECISIONS, lambda: "".join(rows).encode())

    def on_model(self, name: str, calibration: Calibration, kept: bool) -> None:
        self._models += 1
        self.model(file := f"model-{self._models}-{name}.npz", calibration.model)
        self.fits[name] = asdict(calibration.validation)
        self.fits[name] |= {"model": file, "kept": kept, "returning": calibration.returning}

    def on_learned(self, model: Any) -> None:
        self._models += 1
        self.model(file := f"model-{self._models}-learned.npz", model)
        self.fits["learned"] = {"model": file}

    def _append(self, name: str, header: bytes, rows: bytes | Callable[[], bytes]) -> None:
        """Appends rows. A file starts with its first row, since no game has them all."""
        if name not in self._begun:
            self._begun.add(name)
            self.writer.append(name, header)
        self.writer.append(name, rows)


class TraceWriter(Observer):
    """Writes `--trace`. The simulator's truth joins the decisions here, and nowhere earlier."""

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
