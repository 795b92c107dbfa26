"""What every source of EEG offers, and the threads that tend the live ones."""

import atexit
import threading
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from bci.arrays import Samples
from bci.formats.recording import Event

_EXIT_SECONDS = 15.0  # a Muse's search and its release
_running: weakref.WeakKeyDictionary[threading.Thread, threading.Event] = weakref.WeakKeyDictionary()


@dataclass(frozen=True)
class Stream:
    name: str
    channels: tuple[str, ...]
    rate: float
    events: tuple[Event, ...] = ()  # of a recording
    samples: int | None = None  # of a recording; other streams have no end
    warnings: tuple[str, ...] = ()
    earlier_model: Path | None = None  # that an exported session started from
    in_counts: bool = False  # taken for microvolts, though it looks like a converter's counts


class Source(Protocol):
    """A source of EEG in microvolts. No method waits."""

    live: bool  # samples come in their own time, rather than on request

    def stream(self) -> Stream | None:
        """The stream, or None while it is sought. Raises InputError if it cannot be used."""

    def read(self, most: int) -> Samples:
        """Gives the next samples, once `stream` is known. A sample that was lost is NaN."""

    def rewind(self) -> None:
        """Goes back to the first sample, where there is one."""

    def close(self) -> None: ...


def tend(name: str, job: Callable[[], None], closed: threading.Event) -> None:
    """Run `job`, which ends once `closed` is set. The program's exit sets it, and waits."""
    thread = threading.Thread(target=job, name=name, daemon=True)
    _running[thread] = closed
    thread.start()


@atexit.register
def _finish() -> None:
    running = dict(_running)
    for closed in running.values():
        closed.set()
    for thread in running:
        thread.join(_EXIT_SECONDS)
