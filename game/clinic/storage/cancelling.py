"""Stopping a long job from another thread, at places where stopping loses nothing."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_asked: ContextVar[threading.Event | None] = ContextVar("cancelling", default=None)


class Cancelled(BaseException):
    """The user stopped the job. Like Ctrl+C, it passes every handler of ordinary errors."""


@contextmanager
def cancelled_by(asked: threading.Event | None) -> Iterator[None]:
    """Lets this thread's work be stopped by an event; or with None, makes it run to its end."""
    token = _asked.set(asked)
    try:
        yield
    finally:
        _asked.reset(token)


def checkpoint() -> None:
    """Raises Cancelled if this thread's job is to stop. Call it only where that is safe."""
    if (asked := _asked.get()) and asked.is_set():
        raise Cancelled
