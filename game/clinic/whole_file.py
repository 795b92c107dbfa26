"""Writing a file whole or not at all, and making the folders of the saves."""

import os
import tempfile
from pathlib import Path


def write_whole(path: Path, text: str | bytes, durable: bool = False) -> None:
    """Readable by its owner only. A reader meets the old file or the new one, never a part.

    A `durable` file is on the disk when this returns, and so outlasts a power cut.
    """
    handle, name = tempfile.mkstemp(".part", ".", path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(text.encode() if isinstance(text, str) else text)
            if durable:
                file.flush()
                os.fsync(handle)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


def make_folder(path: Path) -> None:
    """For its owner only, but on Windows, where that would shut out the clinic's other accounts."""
    path.mkdir(0o777 if os.name == "nt" else 0o700, parents=True, exist_ok=True)
