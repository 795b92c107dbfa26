"""Decides how small the picture must be drawn for frames to come on time."""

from collections import deque

_FRAME_SECONDS = 1 / 60
# Each step's rows, the work that makes a frame late, and the share of late frames that takes it.
# The first costs little sharpness, so it is taken once frames leave the flip too little time.
_STEPS = ((1080, _FRAME_SECONDS / 2, 0.2), (720, _FRAME_SECONDS, 0.5))
_WATCHED = 45  # frames


class Resolution:
    """Lowers `most_rows` while frames run late. It never rises again, so it cannot flutter."""

    def __init__(self) -> None:
        self.most_rows: int | None = None  # None until frames have run late
        self.adapts = True  # a benchmark can turn it off, to compare
        self._work: deque[float] = deque(maxlen=_WATCHED)

    def hear(self, seconds: float, rows: int) -> None:
        """Takes the work of one ordinary frame, which was drawn on this many rows."""
        self._work.append(seconds)
        lower = [step for step in _STEPS if step[0] < min(rows, self.most_rows or rows)]
        if self.adapts and lower and len(self._work) == _WATCHED:
            fewer, late, share = lower[0]
            if sum(work > late for work in self._work) > share * _WATCHED:
                self.most_rows = fewer
                self._work.clear()
