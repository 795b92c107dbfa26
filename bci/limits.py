"""The most that a file or a stream may hold: well above real use, and refused at once."""

from pathlib import Path

from bci.errors import InputError
from bci.language import _

MOST_CHANNELS = 1024
MOST_RATE = 50_000.0  # Hz
MOST_FILE_BYTES = 4 * 10**9
MOST_TEXT_BYTES = 10**9  # a table is decoded whole
MOST_VALUES = 10**9  # channels × samples: 4 GB once read
MOST_UNPACKED_BYTES = 10**9  # of a zipped recording, which goes to the temporary folder
MOST_ARCHIVE_FILES = 10_000
MOST_SIDECAR_BYTES = 20 * 10**6  # headers, markers and events beside a recording
MOST_SETTINGS_BYTES = 10**6  # a TOML file
MOST_ROSTER_BYTES = 10 * 10**6
MOST_WORKBOOK_BYTES = 50 * 10**6  # unpacked
MOST_ROSTER_ROWS = 20_000
MOST_ROSTER_COLUMNS = 1024  # that hold anything
MOST_KEY_PARTS = 64  # of a dotted key in a TOML file
MOST_MODEL_BYTES = 200 * 10**6  # packed or not
MOST_VOICE_BYTES = 10 * 10**6  # one spoken line
MOST_DATABASE_BYTES = 10**9  # of another station, or in a backup
MOST_SESSION_BYTES = 200 * 10**6  # each of a saved session's files, but for its EEG


def check_limits(name: object, channels: int, rate: float, samples: int = 0) -> None:
    """Raises InputError if the file or stream called `name` is beyond the limits."""
    if channels > MOST_CHANNELS:
        message = _("{name} has {count} channels, and the limit is {most}. Record fewer.")
        raise InputError(message.format(name=name, count=channels, most=MOST_CHANNELS))
    if not 0 < rate <= MOST_RATE:
        message = _("{name} has a rate of {rate} Hz. Use one above 0 and up to {most} Hz.")
        raise InputError(message.format(name=name, rate=f"{rate:g}", most=int(MOST_RATE)))
    if channels * samples > MOST_VALUES:
        message = _("{name} holds over {most} million values. Split the recording.")
        raise InputError(message.format(name=name, most=MOST_VALUES // 10**6))


def check_size(path: Path, most: int, size: int | None = None) -> None:
    """Refuses a file of over `most` bytes. Give `size` for one that is not on the disk as such."""
    if (path.stat().st_size if size is None else size) > most:
        limit = f"{most // 10**9} GB" if most >= 10**9 else f"{most // 10**6} MB"
        message = _(
            "{path} is over the limit of {limit} for its kind of file. Check that it is the "
            "right file, or make it smaller."
        )
        raise InputError(message.format(path=path, limit=limit))


def read_limited(path: Path, most: int) -> bytes:
    """Reads a whole file of at most `most` bytes, even from a pipe, which tells no size."""
    check_size(path, most)
    with path.open("rb") as file:
        data = file.read() if path.is_file() else file.read(most + 1)
    check_size(path, most, len(data))
    return data
