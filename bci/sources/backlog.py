"""The samples that pile up while the game's loop is stalled."""

from dataclasses import dataclass

_ARRIVAL_SECONDS = 0.3  # for a backlog that is still on its way when the game wakes


@dataclass
class Backlog:
    """It is over once nothing waits to be read, and all of it has come or has had time to."""

    owed: float  # samples
    interval: float  # seconds between the headset's deliveries
    _drained: bool = False
    _since: float | None = None  # seconds since the first frame after the stall

    def hear(self, asked: int, got: int) -> None:
        self.owed -= got
        self._drained = got < asked

    def over_after(self, dt: float) -> bool:
        self._since = 0.0 if self._since is None else self._since + dt
        return self._drained and (self.owed <= 0 or self._since > _ARRIVAL_SECONDS + self.interval)
