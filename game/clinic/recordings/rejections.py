"""The stretches of a session that a therapist has rejected, and what is left without them.

Each is saved under a key of its own in the session's notes. So it has its own history in a merge,
and two stations that reject different stretches keep both. `edits.reject` makes one.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from bci.arrays import Bools, Floats
from bci.formats.recording import Event
from game.clinic.recordings.changes import session_clock
from game.clinic.recordings.sessions import SavedSession

KEY_PREFIX = "rejected_"
BAD_EVENT = "BAD_rejected"  # MNE leaves out whatever lies under an annotation that begins so

Stretch = tuple[float, float]  # its start and its end, in seconds from the first sample


class Rejection(BaseModel):
    """One rejected stretch. Its reason is typed text, so it is never exported."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    key: str  # in the session's notes
    start: float = Field(ge=0)
    end: float = Field(gt=0)
    reason: str = ""

    @property
    def when(self) -> str:
        """Its start and end on the session's clock."""
        return f"{session_clock(self.start, True)}–{session_clock(self.end, True)}"


def rejections_of(session: SavedSession) -> list[Rejection]:
    """Lists a session's rejections in order of time. They may overlap."""
    saved = ((key, value) for key, value in session.notes.items() if key.startswith(KEY_PREFIX))
    found = (Rejection(key=key, **value) for key, value in saved)
    return sorted(found, key=lambda one: (one.start, one.end, one.key))


def rejected_stretches(session: SavedSession) -> list[Stretch]:
    """Lists the time that is rejected, with any rejections that overlap joined into one."""
    joined: list[Stretch] = []
    for one in rejections_of(session):
        if joined and one.start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], one.end)
        else:
            joined.append((one.start, one.end))
    return joined


def rejected_seconds(session: SavedSession) -> float:
    """Adds up the time that is rejected."""
    return round(float(sum(end - start for start, end in rejected_stretches(session))), 3)


def is_rejected(times: Floats, stretches: Iterable[Stretch], memory: float) -> Bools:
    """Says which decisions read a rejected stretch. Each reads the `memory` seconds before it."""
    found = np.zeros(len(times), bool)
    for start, end in stretches:
        found |= (times > start) & (times < end + memory)
    return found


def kept_events(events: Sequence[Event], session: SavedSession) -> tuple[Event, ...]:
    """Cuts the rejected stretches out of a session's events, so that no epoch is taken there."""
    for start, end in rejected_stretches(session):
        events = [piece for event in events for piece in _cut(event, start, end)]
    return tuple(events)


def _cut(event: Event, start: float, end: float) -> list[Event]:
    last = event.onset + event.duration
    # An event of no length holds no sample, and may say that a calibration was discarded.
    if not event.duration or last <= start or event.onset >= end or event.name == "discard":
        return [event]
    pieces = (event.onset, start), (end, last)
    return [replace(event, onset=a, duration=b - a) for a, b in pieces if b > a]
