"""Opening a report or a folder in the system's own program for it."""

import os
import sys
import webbrowser
from contextlib import suppress
from pathlib import Path


def show_file(path: Path) -> None:
    """Opens a file in the system's own program, and may not return until that is closed."""
    if sys.platform == "win32":  # it refuses a file's URL in which an accent is percent-encoded
        with suppress(OSError):  # no program for it; the caller has said where the file is
            os.startfile(path.resolve())
    else:
        webbrowser.open(path.resolve().as_uri())
