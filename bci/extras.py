"""Advice on installing an optional library."""

import sys


def install_command(packages: str) -> str:
    """For the Python that is running: a bare `pip` would install outside the game's `.venv`."""
    python = sys.executable.replace("pythonw.exe", "python.exe")
    return f'"{python}" -m pip install {packages}'
