"""Which part of a session is on screen, where the cursor is, and what is selected."""

from collections.abc import Sequence
from dataclasses import dataclass

_SPANS = (2, 5, 10, 20, 30, 60, 120, 300)  # seconds across the screen
_SCALES = (10, 20, 50, 100, 200, 500, 1000, 5000)  # microvolts from one channel to the next
_COUNTS = (1, 2, 4, 8, 16, 32, 64)  # channels on screen


def _stepped(options: Sequence[int], now: int, steps: int) -> int:
    return options[min(max(options.index(now) + steps, 0), len(options) - 1)]


@dataclass
class View:
    """A window on a session. The cursor and its anchor select time as they would select text."""

    seconds: float  # of the whole session
    channels: int
    row: int = 0  # the channel of the spectrogram
    start: float = 0.0
    span: int = 10
    scale: int = 100
    first_row: int = 0
    count: int = 8
    smooth: bool = False
    cursor: float = 0.0
    anchor: float = 0.0

    def __post_init__(self) -> None:
        self.count = min(self.count, self.channels)
        self.scroll_rows(self.row - self.count // 2)

    @property
    def end(self) -> float:
        return self.start + self.span

    @property
    def rows(self) -> slice:
        return slice(self.first_row, self.first_row + self.count)

    @property
    def selection(self) -> tuple[float, float] | None:
        """The selected stretch's start and end, if there is one."""
        start, end = sorted((self.anchor, self.cursor))
        return (start, end) if end > start else None

    def scroll(self, seconds: float) -> None:
        self.start = max(min(self.start + seconds, self.seconds - self.span), 0.0)

    def centre(self, time: float) -> None:
        self.scroll(time - self.start - self.span / 2)

    def point(self, time: float, extend: bool = False) -> None:
        """Moves the cursor, and scrolls to keep it in sight. `extend` selects up to it."""
        self.cursor = min(max(round(time, 2), 0.0), self.seconds)
        self.anchor = self.anchor if extend else self.cursor
        self.scroll(min(self.cursor - self.start, 0) + max(self.cursor - self.end, 0))

    def zoom(self, steps: int, about: float | None = None) -> None:
        """Shows more time, or less. The time `about` keeps its place; else the cursor does."""
        if about is None:
            seen = self.start <= self.cursor <= self.end
            about = self.cursor if seen else self.start + self.span / 2
        share, self.span = (about - self.start) / self.span, _stepped(_SPANS, self.span, steps)
        self.scroll(about - share * self.span - self.start)

    def rescale(self, steps: int) -> None:
        self.scale = _stepped(_SCALES, self.scale, steps)

    def show_more(self, steps: int) -> None:
        """Shows more channels at once, or fewer."""
        counts = [count for count in _COUNTS if count < self.channels] + [self.channels]
        self.count = _stepped(counts, self.count, steps)
        self.choose_row(self.row)

    def scroll_rows(self, rows: int) -> None:
        self.first_row = min(max(self.first_row + rows, 0), self.channels - self.count)

    def choose_row(self, row: int) -> None:
        """Gives the spectrogram another channel, and scrolls to keep that one in sight."""
        self.row = min(max(row, 0), self.channels - 1)
        below = self.row - (self.first_row + self.count - 1)
        self.scroll_rows(min(self.row - self.first_row, 0) + max(below, 0))
