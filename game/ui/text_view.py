"""The part of a text box's text that shows: how it scrolls, and where each letter of it is."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from pygame import FRect

from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.fonts import fitting
from game.ui.letters import letter_start, next_letter, previous_letter, printable, reads_leftwards
from game.ui.theme import Point
from game.ui.typeface import Line, Typeface

_SELECTION = theme.mix(theme.INK, theme.TEAL, 0.45)
_NARROWEST = 3  # logical units: no letter is narrower
# What is kept on one line. Chinese and Japanese have no spaces, and break after any letter.
_UNBROKEN = r"\n|(?:[\u3001-\u9fff][、。]?|[^\s\u3001-\u9fff]{1,30})[^\S\n]?|\s"


@dataclass(frozen=True)
class _Row:
    """One row as it is drawn, `text[start:end]`. `left` and `y` are in logical units."""

    start: int
    end: int
    shown: str
    line: Line
    left: float
    y: float


class TextView:
    """One line, which scrolls sideways. It is laid out as it was last drawn."""

    def __init__(self) -> None:
        self._face: Typeface | None = None
        self._scale = 1.0
        self._box = FRect()
        self._first = 0  # the first character that shows
        self._laid: tuple[object, ...] = ()
        self._rows: list[_Row] = []

    def draw(
        self,
        canvas: Canvas,
        box: FRect,
        size: float,
        text: str,
        caret: int,
        selection: tuple[int, int] | None,
    ) -> None:
        """Draws the text. With no `selection`, not even an empty one, there is no caret."""
        self._face, self._scale, self._box = canvas.typeface(size), canvas.scale, box
        rows, height = self._lay_out(text, caret), size + 5
        for row in rows:
            start, end = (min(index, row.end) - row.start for index in selection or (0, 0))
            for left, right in row.line.spans(start, end):
                x, width = row.left + left / self._scale, (right - left) / self._scale
                canvas.panel(FRect(x, row.y - height / 2, width, height), _SELECTION, radius=2)
            canvas.text(row.shown, (row.left, row.y), size)
        if selection and (holding := [row for row in rows if self._holds(row, text, caret)]):
            x, y = self._x_of(holding[0], caret), holding[0].y
            canvas.panel(FRect(x, y - height / 2, 2.5, height), theme.GOLD, radius=1)

    def index_at(self, at: Point, text: str, caret: int) -> int:
        """Gives the place in the text nearest a point. Past an edge it is beyond what shows."""
        if not (rows := self._lay_out(text, caret)):
            return len(text)
        row = rows[0]
        index = self._index_in(row, at[0])
        if past := max(self._box.left - at[0], at[0] - self._box.right, 0):
            index += (1 + int(past / 10)) * (-1 if index == row.start else 1)
        return letter_start(text, min(max(index, 0), len(text)))

    def line_at(self, text: str, caret: int) -> tuple[int, int]:
        """Says where Home and End go."""
        return 0, len(text)

    def _holds(self, row: _Row, text: str, caret: int) -> bool:
        return True

    def _lay_out(self, text: str, caret: int) -> list[_Row]:
        if self._face and self._laid != (now := (text, caret, self._face, *self._box)):
            self._laid, self._rows = now, self._follow(self._face, text, caret)
        return self._rows

    def _follow(self, face: Typeface, text: str, caret: int) -> list[_Row]:
        """Gives the rows that show, scrolled no further than it takes to show the caret."""
        room = (self._box.w - 2) * self._scale

        def earliest(end: int) -> int:
            """Gives the first character that can show together with all up to `end`."""
            low = max(end - int(self._box.w / _NARROWEST), 0)
            ending = "…" if end < len(text) else ""
            first = low + bisect_left(
                range(low, end),
                True,
                key=lambda start: face.size(printable(text[start:end]) + ending)[0] <= room,
            )
            return first if letter_start(text, first) == first else next_letter(text, first)

        first = max(min(self._first, caret, earliest(len(text))), earliest(caret))
        self._first = first = letter_start(text, first)
        rest = printable(text[first:])
        if fitting(face, rest, room) == len(rest):
            return [self._row(face, first, len(text), rest, self._box.centery)]
        count = max(fitting(face, rest, room, "…"), caret - first)
        return [self._row(face, first, first + count, rest[:count] + "…", self._box.centery)]

    def _row(self, face: Typeface, start: int, end: int, shown: str, y: float) -> _Row:
        line, left = face.line(shown), self._box.left
        if reads_leftwards(shown):
            left = self._box.right - 2 - line.width / self._scale
        return _Row(start, end, shown, line, left, y)

    def _x_of(self, row: _Row, index: int) -> float:
        return row.left + row.line.x_of(index - row.start) / self._scale

    def _index_in(self, row: _Row, x: float) -> int:
        along = (x - row.left) * self._scale
        # The last letter of a mixed line need not be the outermost, yet a click beyond means it.
        if along < 0 if reads_leftwards(row.shown) else along > row.line.width:
            return row.end
        return min(row.start + row.line.index_at(along), row.end)


class WrappedView(TextView):
    """A view of many lines, which scroll up and down."""

    _LINE = 25
    _TOP = 20  # to the middle of the first line

    def __init__(self) -> None:
        super().__init__()
        self._top = 0  # the first line that shows
        self._wrapped: tuple[object, ...] = ()
        self._starts = [0]
        self._aim = (-1, 0.0)  # where Up or Down left the caret, and the x that it aimed for

    def index_at(self, at: Point, text: str, caret: int) -> int:
        if not self._face:
            return len(text)
        self._lay_out(text, caret)
        line = max(self._top + round((at[1] - self._box.top - self._TOP) / self._LINE), 0)
        if line >= len(self._starts):
            return len(text)
        return self._index_on(self._face, text, line, at[0])

    def line_at(self, text: str, caret: int) -> tuple[int, int]:
        line = self._line_of(text, caret)
        return self._starts[line], self._last_place(text, line)

    def index_below(self, text: str, caret: int, lines: int) -> int | None:
        """Where Down, or for negative `lines` Up, takes the caret. None past the text's ends."""
        line = self._line_of(text, caret)
        if not self._face or not 0 <= line + lines < len(self._starts):
            return None
        here = self._x_of(self._line(self._face, text, line), caret)
        x = self._aim[1] if self._aim[0] == caret else here
        self._aim = (self._index_on(self._face, text, line + lines, x), x)
        return self._aim[0]

    def scroll(self, lines: int, text: str, caret: int) -> None:
        """Shows later lines, or earlier ones, until the caret next moves."""
        if self._face:
            self._lay_out(text, caret)
            self._rows = self._show(self._face, text, self._top + lines)

    @property
    def _capacity(self) -> int:
        return int((self._box.h - 14) // self._LINE)

    def _holds(self, row: _Row, text: str, caret: int) -> bool:
        return row.start == self._starts[self._line_of(text, caret)]

    def _follow(self, face: Typeface, text: str, caret: int) -> list[_Row]:
        line = self._line_of(text, caret)
        return self._show(face, text, max(min(self._top, line), line - self._capacity + 1))

    def _show(self, face: Typeface, text: str, top: int) -> list[_Row]:
        self._top = max(min(top, len(self._starts) - self._capacity), 0)
        lines = range(len(self._starts))[self._top : self._top + self._capacity]
        return [self._line(face, text, line) for line in lines]

    def _line(self, face: Typeface, text: str, line: int) -> _Row:
        start, end = [*self._starts, len(text)][line : line + 2]
        y = self._box.top + self._TOP + (line - self._top) * self._LINE
        return self._row(face, start, end, printable(text[start:end]), y)

    def _last_place(self, text: str, line: int) -> int:
        """Gives the furthest that the caret can go and still be on this line."""
        last = line == len(self._starts) - 1
        return len(text) if last else previous_letter(text, self._starts[line + 1])

    def _index_on(self, face: Typeface, text: str, line: int, x: float) -> int:
        return min(self._index_in(self._line(face, text, line), x), self._last_place(text, line))

    def _line_of(self, text: str, index: int) -> int:
        if self._wrapped != (now := (text, self._face, self._box.w)):
            self._wrapped, self._starts = now, self._line_starts(text)
        return bisect_right(self._starts, index) - 1

    def _line_starts(self, text: str) -> list[int]:
        starts, width = [0], 0
        for word in re.finditer(_UNBROKEN, text):
            extent = self._face.size(printable(word[0]))[0] if self._face else 0
            if word[0] == "\n":
                starts.append(word.end())
                width = 0
            elif width and width + extent > self._box.w * self._scale:
                starts.append(word.start())
                width = extent
            else:
                width += extent
        return starts
