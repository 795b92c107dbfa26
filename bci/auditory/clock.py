"""Which sample a headset is taking now, although its samples arrive late and in bursts."""

from collections import deque

_MEMORY_SECONDS = 3.0  # our choice: many bursts, but too short for two clocks to drift apart


class SampleClock:
    """Goes by the promptest recent delivery. The delay that is left is constant, and learned."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._time = 0.0
        self._leads: deque[tuple[float, float]] = deque()

    def tick(self, dt: float, received: int) -> None:
        """Once a frame, with the count of all samples so far."""
        self._time += dt
        self._leads.append((self._time, received - self._time * self._rate))
        while self._leads[0][0] < self._time - _MEMORY_SECONDS:
            self._leads.popleft()

    @property
    def now(self) -> int:
        """The number of the sample that is being taken at this moment."""
        return round(self._time * self._rate + max((lead for __, lead in self._leads), default=0))
