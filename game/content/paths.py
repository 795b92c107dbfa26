"""Where the shipped data and the default saves are, in a checkout and in an installed copy."""

from pathlib import Path

from platformdirs import user_data_path

_PACKAGE = Path(__file__).resolve().parents[1]
_CHECKOUT = (_PACKAGE.parent / "run.py").is_file() and (_PACKAGE.parent / "levels").is_dir()
_DATA = _PACKAGE.parent if _CHECKOUT else _PACKAGE / "_data"

LEVELS = _DATA / "levels"
ASSETS = _DATA / "assets"


def default_saves() -> Path:
    return _DATA / "saves" if _CHECKOUT else user_data_path("Neurorocket", appauthor=False)
