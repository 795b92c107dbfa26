"""Typefaces at any size, and the fitting of text into a width. Text is never parsed."""

from game.ui.font_files import bold_file, main_file
from game.ui.letters import letter_start, next_letter, printable
from game.ui.typeface import Typeface

_LONGEST = 400  # characters: more than any line can show


class Fonts:
    def __init__(self) -> None:
        regular = main_file()
        bold = bold_file(regular) or regular
        self._files = {False: regular.read_bytes(), True: bold.read_bytes()}
        self._open: dict[tuple[int, bool], Typeface] = {}

    def get(self, pixels: float, bold: bool) -> Typeface:
        key = (max(round(pixels), 4), bold)
        if key not in self._open:
            self._open[key] = Typeface(self._files[bold], *key)
        return self._open[key]


def fitting(font: Typeface, text: str, width: float, ending: str = "") -> int:
    """Counts how many of the first characters fit. A letter is never parted from its accents."""
    low, high = 0, min(len(text), _LONGEST)
    while low < high:
        middle = (low + high + 1) // 2
        if font.size(text[:middle] + ending)[0] <= width:
            low = middle
        else:
            high = middle - 1
    return letter_start(text, low)


def shorten(font: Typeface, text: str, width: float) -> str:
    text = printable(text[:_LONGEST])
    if font.size(text)[0] <= width:
        return text
    return text[: fitting(font, text, width, "…")].rstrip() + "…"


def wrap(font: Typeface, text: str, width: float, most: int) -> list[str]:
    """Wraps text to at most `most` lines. A word too long for one, such as a path, is broken."""
    lines: list[str] = []
    rest = printable(text).strip()
    while len(lines) < most - 1:
        count = fitting(font, rest, width) or next_letter(rest, 0)
        if count == len(rest):
            break
        space = rest.rfind(" ", 0, count + 1)
        cut = space if space > 0 else count
        lines.append(rest[:cut])
        rest = rest[cut:].lstrip()
    return [*lines, shorten(font, rest, width)]
