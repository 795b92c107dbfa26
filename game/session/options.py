"""The options of one session."""

from dataclasses import dataclass
from pathlib import Path

from bci.attention.calibration import Method
from bci.bands.protocol import BandProtocol
from bci.flight.modes import Mode
from bci.formats.recording import AS_WRITTEN, ReadOptions
from game.clinic.children.plan import Step
from game.clinic.recordings.edits import SessionNotes


@dataclass(frozen=True)
class Options:
    """What a command line may say about a session. None leaves it to the player's settings."""

    source: str = "lsl"
    mode: Mode | None = None
    decoder: Method | None = None
    level: str | None = None
    protocol: Path | None = None
    seed: int | None = None
    trace: Path | None = None
    realtime: bool = True  # off: nobody is watching, so time is virtual where the source allows
    reading: ReadOptions = AS_WRITTEN  # of a replayed file or a headset
    training: BandProtocol | None = None  # in place of a decoder
    kind: str = ""  # the key of any other kind of training, in place of both
    any_signal: bool = False  # fly even if it is not EEG, and mark the session
    film: bool = False  # band training dims another program's film, in place of the rocket
    notes: SessionNotes | None = None  # what the therapist asked first, such as sleep
    # For a session's later protocols: those still to fly, and its first flight's id and number.
    steps: tuple[Step, ...] = ()
    first_part: tuple[str, int] | None = None
