"""Writing a file whole or not at all."""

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
