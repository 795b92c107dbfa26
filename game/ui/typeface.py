"""Sets a line of text in as many fonts as its letters need, on one baseline."""

import io
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path

import pygame
from pygame import Surface
from pygame.font import Font

from game.ui.font_files import bold_file, finder, main_file
from game.ui.letters import JOINERS, letter_start, next_letter, reading_order
from game.ui.theme import Colour

_LATIN = "Latn"
_NO_SCRIPT = ("Zyyy", "Zinh", "Zzzz")  # signs and marks that several scripts share
_OVERHANG = 0.3  # of the size: how far other scripts may reach above and below a Latin line
_PICTURE_HEIGHT = 1.15  # of the size: an emoji's


@cache
def _is_plain(character: str) -> bool:
    """Says whether Noto Sans draws it correctly with no word on its script or direction."""
    devanagari = "\u0900" <= character <= "\u097f"
    return not devanagari and character not in JOINERS and finder().in_main(character)


def _all_plain(text: str) -> bool:
    return text.isascii() or all(map(_is_plain, text))


def _styles(text: str) -> Iterator[tuple[Path, str]]:
    """Gives each character's font file and ISO 15924 script. An accent has those of its letter."""
    # Imported late, as the menu must open fast.
    from fontTools.unicodedata import script  # type: ignore[import-untyped]

    start, current = 0, _LATIN
    while start < len(text):
        end, first = next_letter(text, start), text[start]
        if _is_plain(first) or first in JOINERS:
            file, current = main_file(), _LATIN
        else:
            file = finder().find(first)
            current = current if script(first) in _NO_SCRIPT else script(first)
        yield from [(file, current)] * (end - start)
        start = end


@dataclass(frozen=True)
class _Pen:
    """A font set up for one script and direction. `zoom` scales a font of fixed pictures."""

    font: Font
    script: str = _LATIN
    leftwards: bool = False
    zoom: float = 1.0

    def width(self, text: str) -> int:
        return round(self.font.size(text)[0] * self.zoom)

    def draw(self, text: str, colour: Colour) -> tuple[Surface, int]:
        """Gives the image, and how far down it the baseline is."""
        image = self.font.render(text, True, colour)
        # SDL adds rows for marks that stick out, and does not say at which end.
        lowest = min((box[2] for box in self.font.metrics(text) if box), default=0)
        added = image.height - self.font.size(" ")[1]
        baseline = self.font.get_ascent() + max(added - max(self.font.get_descent() - lowest, 0), 0)
        if self.zoom != 1:
            size = self.width(text), round(image.height * self.zoom)
            image = pygame.transform.smoothscale(image, size)
        return image, round(baseline * self.zoom)


@dataclass(frozen=True)
class _Run:
    """A stretch of a line in one font, script and direction."""

    text: str
    start: int
    left: int
    width: int
    pen: _Pen

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    def x_of(self, index: int) -> int:
        before = self.text[: index - self.start]
        if before and index < self.end and self.pen.script == "Arab":
            before += "\u200d"  # so that its last letter keeps the joined form
        along = min(self.pen.width(before), self.width)
        return self.left + (self.width - along if self.pen.leftwards else along)

    def index_at(self, x: float) -> int:
        sign = -1 if self.pen.leftwards else 1
        places = sorted({letter_start(self.text, n) for n in range(len(self.text) + 1)})
        after = bisect_left(places, sign * x, key=lambda n: sign * self.x_of(self.start + n))
        near = (self.start + n for n in places[max(after - 1, 0) : after + 1])
        return min(near, key=lambda index: abs(self.x_of(index) - x))


@dataclass(frozen=True)
class Line:
    """A laid-out line of one run or more, with its characters' places in pixels from its left."""

    runs: tuple[_Run, ...]  # from left to right

    @property
    def width(self) -> int:
        return self.runs[-1].left + self.runs[-1].width

    def x_of(self, index: int) -> int:
        """Says where a caret stands: after the character before `index`."""
        before = max(index - 1, 0)
        holding = (run for run in self.runs if run.start <= before < run.end)
        return next(holding, self.runs[0]).x_of(index)

    def index_at(self, x: float) -> int:
        """Gives the place between two letters that is nearest to `x`."""
        return next((r for r in self.runs if x < r.left + r.width), self.runs[-1]).index_at(x)

    def spans(self, start: int, end: int) -> list[tuple[int, int]]:
        """The left and right of `text[start:end]`, which is in pieces where directions mix."""
        spans: list[tuple[int, int]] = []
        for run in self.runs:
            if (first := max(start, run.start)) < (last := min(end, run.end)):
                left, right = sorted((run.x_of(first), run.x_of(last)))
                spans.append((spans.pop()[0] if spans and spans[-1][1] == left else left, right))
        return spans


class Typeface:
    """Noto Sans at one size and weight, with other fonts for the letters that it lacks.

    It takes printable text only.
    """

    def __init__(self, noto_sans: bytes, pixels: int, bold: bool) -> None:
        self._pixels, self._bold = pixels, bold
        self._main = Font(io.BytesIO(noto_sans), pixels)
        self._pens = {(main_file(), _LATIN, False): _Pen(self._main)}
        self.line = lru_cache(maxsize=4096)(self._lay_out)

    def size(self, text: str) -> tuple[int, int]:
        """Gives the width of the text, and the height of a line."""
        if _all_plain(text):
            return self._main.size(text)
        return self.line(text).width, self._main.get_height()

    def render(self, text: str, colour: Colour) -> Surface:
        """Gives an image as wide as `size` says, with the line in the middle of its height."""
        if _all_plain(text):
            with suppress(pygame.error):  # SDL refuses text with no width
                return self._main.render(text, True, colour)
        line, margin = self.line(text), round(self._pixels * _OVERHANG)
        image = Surface((line.width, self._main.size(" ")[1] + 2 * margin), pygame.SRCALPHA)
        for run in line.runs:
            with suppress(pygame.error):  # as above, or a system font has a damaged letter
                part, baseline = run.pen.draw(run.text, colour)
                image.blit(part, (run.left, margin + self._main.get_ascent() - baseline))
        return image

    def _lay_out(self, text: str) -> Line:
        if _all_plain(text):
            return Line((_Run(text, 0, 0, self._main.size(text)[0], _Pen(self._main)),))
        styles, order = list(_styles(text)), reading_order(text)
        # Along a run, the index rises or falls by one from each place to the next.
        labels = {
            index: (self._pen(*styles[index], leftwards), index + (place if leftwards else -place))
            for place, (index, leftwards) in enumerate(order)
        }
        runs, left = [], 0
        for (pen, __), members in groupby(labels, labels.__getitem__):
            indices = sorted(members)
            part = text[indices[0] : indices[-1] + 1]
            runs.append(_Run(part, indices[0], left, pen.width(part), pen))
            left += runs[-1].width
        return Line(tuple(runs))

    def _pen(self, file: Path, script: str, leftwards: bool) -> _Pen:
        key = (file, script, leftwards)
        if key not in self._pens:
            try:
                font, zoom = self._open(file)
                font.set_script(script)
                font.set_direction(pygame.DIRECTION_RTL if leftwards else pygame.DIRECTION_LTR)
                self._pens[key] = _Pen(font, script, leftwards, zoom)
            except (OSError, pygame.error):  # the font has been uninstalled since it was found
                self._pens[key] = _Pen(self._main)
        return self._pens[key]

    def _open(self, file: Path) -> tuple[Font, float]:
        bold = bold_file(file) if self._bold else None
        font = Font(bold or file, 100)
        height, font.point_size = font.get_height(), 200
        if font.get_height() == height:  # colour emoji may be pictures of one size
            return font, self._pixels * _PICTURE_HEIGHT / height
        font.point_size, font.bold = self._pixels, self._bold and not bold
        return font, 1.0
