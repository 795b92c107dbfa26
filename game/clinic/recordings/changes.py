"""What the therapist did from the live view, and when."""

import csv
import io
from dataclasses import dataclass

from bci.flight.steps import (
    ADD_RUN,
    END_RUN,
    MARK,
    NOTE,
    REPEAT_BASELINE,
    hold_change,
    threshold_change,
)
from bci.formats.recording import Event
from bci.language import _, decimal
from game.clinic.recordings.files import CHANGES_FILE
from game.clinic.recordings.sessions import SavedSession, read_rows
from game.clinic.storage.saves import Saves

HEADER = b"sample,name,text\n"


@dataclass(frozen=True)
class Change:
    time: float  # seconds from the first sample
    name: str
    text: str  # of a note. It may name anyone, so it is never exported

    @property
    def event(self) -> Event:
        return Event(self.time, 0.0, self.name)

    @property
    def words(self) -> str:
        """The change in translated words; "" if the game made it, as when a run begins."""
        if moved := threshold_change(self.name):
            key, level = moved
            if key == "score":
                return _("The score's threshold was moved to {level}.").format(level=decimal(level))
            message = _("The threshold of {band} Hz was moved to {level} µV.")
            return message.format(band=key.replace("-", "–"), level=decimal(level))
        if (hold := hold_change(self.name)) and not hold[1]:
            message = _("The threshold of {band} Hz was handed back.")
            return message.format(band=hold[0].replace("-", "–"))
        return {
            REPEAT_BASELINE: _("The baseline was repeated."),
            MARK: _("Marked."),
            NOTE: self.text,
            ADD_RUN: _("A run was added."),
            END_RUN: _("The run was ended early."),
        }.get(self.name, "")


def session_clock(seconds: float, tenths: bool = False) -> str:
    """Writes a time on the session's one clock, which counts the EEG from its first sample."""
    minutes, rest = divmod(round(10 * seconds), 600)
    whole = f"{minutes}:{rest // 10:02}"
    return whole + decimal(rest % 10 / 10, ".1f")[1:] if tenths else whole


def change_row(sample: int, name: str, text: str) -> bytes:
    """Encodes a change as one line, whatever was typed."""
    csv.writer(line := io.StringIO(), lineterminator="\n").writerow(
        [sample, name, " ".join(text.split())]
    )
    return line.getvalue().encode(errors="replace")


def read_changes(saves: Saves, session: SavedSession) -> list[Change]:
    """Reads a session's changes, in the order in which they were made."""
    rows = read_rows(saves, session, CHANGES_FILE)
    return [Change(int(row["sample"]) / session.rate, row["name"], row["text"]) for row in rows]
