"""The threads that tend headsets. Closing one takes seconds, for which no frame may wait."""

import atexit
import threading
import weakref
from collections.abc import Callable

_EXIT_SECONDS = 15.0  # a Muse's search and its release
_running: weakref.WeakKeyDictionary[threading.Thread, threading.Event] = weakref.WeakKeyDictionary()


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
