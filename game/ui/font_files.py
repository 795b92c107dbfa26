"""Finds a font file that has a character: the one that we ship, or else one of the system's."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path

import pygame
from pygame.font import Font

from game.content.paths import ASSETS

# The systems' own choices for emoji and for whole families of scripts.
_USUAL = re.compile(
    r"emoji|seguiemj|^(segoeui|seguisym|nirmala|leelawui|ebrima|msyh|msjh|malgun"
    r"|simsun|yugothr|pingfang|hiragino sans gb|applesdgothicneo|geezapro"
    r"|thonburi|kohinoor|arial unicode|notosanscjk-regular|dejavusans)$"
)
_STYLED = re.compile(r"bold|italic|oblique|light|thin|black|condensed|mono|serif")
_PLACEHOLDERS = re.compile(r"lastresort|blank")  # they claim every character
_NO_CHARACTER = "\U0010ffff"
_BLOCK = 128  # characters: Unicode keeps a script's together


def main_file() -> Path:
    """Finds Noto Sans, which has the Latin, Greek, Cyrillic and Devanagari letters."""
    return ASSETS / "fonts" / "NotoSans-Regular.ttf"


def bold_file(regular: Path) -> Path | None:
    """Gives the bold font that goes with a regular one, if it lies beside it."""
    bold = regular.with_stem(regular.stem.removesuffix("-Regular") + "-Bold")
    return bold if bold.is_file() else None


def system_folders() -> list[Path]:
    """Lists where this system keeps fonts. pygame's own list needs `fc-list` on Linux."""
    if sys.platform == "win32":
        folders = [r"%WINDIR%\Fonts", r"%LOCALAPPDATA%\Microsoft\Windows\Fonts"]
    elif sys.platform == "darwin":
        folders = ["/System/Library/Fonts", "/Library/Fonts", "$HOME/Library/Fonts"]
    else:
        shared = os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share"
        own = os.environ.get("XDG_DATA_HOME") or "$HOME/.local/share"
        folders = [*(f"{data}/fonts" for data in (*shared.split(":"), own)), "$HOME/.fonts"]
    return [Path(os.path.expandvars(folder)) for folder in folders]


def _has(font: Font, character: str) -> bool:
    """Says whether a font has a character, by comparing it with one that it surely lacks."""
    if (box := font.metrics(character)) != font.metrics(_NO_CHARACTER):
        return all(box)  # None for a letter that cannot be read
    one, missing = (font.render(text, True, "white") for text in (character, _NO_CHARACTER))
    return pygame.image.tobytes(one, "RGBA") != pygame.image.tobytes(missing, "RGBA")


class FontFinder:
    """Remembers its answers, and opens no file before a character needs it."""

    def __init__(self) -> None:
        self._answers: dict[str, Path] = {}
        self._open: dict[Path, Font] = {}
        self._hopeless: set[int] = set()  # blocks for which every font was tried in vain

    def in_main(self, character: str) -> bool:
        """Says whether Noto Sans has it."""
        return self._try(main_file(), character)

    def find(self, character: str) -> Path:
        """Finds a font with this character; failing that Noto Sans, which draws an empty box."""
        if character not in self._answers:
            having = (path for path in self._candidates(character) if self._try(path, character))
            self._answers[character] = next(having, main_file())
        return self._answers[character]

    def _candidates(self, character: str) -> Iterator[Path]:
        yield main_file()
        script = unicodedata.name(character, "?").split()[0].lower()
        yield from (path for name, path in self._installed if name.startswith(f"notosans{script}"))
        yield from (path for name, path in self._installed if _USUAL.search(name))
        yield from list(self._open)
        if (block := ord(character) // _BLOCK) not in self._hopeless:
            yield from (path for __, path in self._installed)
            self._hopeless.add(block)

    @cached_property
    def _installed(self) -> list[tuple[str, Path]]:
        """The system's fonts with their names in lower case, the plainest first."""
        paths = (
            Path(folder, name)
            for root in system_folders()
            for folder, __, names in os.walk(root)
            for name in names
            if name.lower().endswith((".ttf", ".ttc", ".otf"))
        )
        named = ((path.stem.lower(), path) for path in paths)
        return sorted(
            (font for font in named if not _PLACEHOLDERS.search(font[0])),
            key=lambda font: (bool(_STYLED.search(font[0])), "emoj" not in font[0], font),
        )

    def _try(self, path: Path, character: str) -> bool:
        try:
            font = self._open.get(path) or Font(path, 32)
            found = _has(font, character)
        except (OSError, ValueError, pygame.error):  # a damaged font, or one that SDL cannot read
            return False
        # Keeping the system's other fonts open too would use up the file handles.
        if found or path == main_file():
            self._open[path] = font
        return found


@cache
def finder() -> FontFinder:
    """Gives the one that all windows share, so that resizing starts no new search."""
    pygame.register_quit(finder.cache_clear)  # its open fonts die with pygame
    return FontFinder()
