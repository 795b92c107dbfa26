"""The one error that users see, and the advice for a missing optional library."""

import sys


class InputError(Exception):
    """Bad input. The message names the cause and the remedy, and is shown as it is."""


def install_command(packages: str) -> str:
    """Gives the pip command for the running Python; a bare `pip` would miss the game's `.venv`."""
    python = sys.executable.replace("pythonw.exe", "python.exe")
    return f'"{python}" -m pip install {packages}'
