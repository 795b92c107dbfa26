"""Commands as an LSL marker stream."""

import time
from functools import partial

from bci.markers import MarkerStream
from bci.steady_state.feedback import Move

STREAM = "Neurorocket commands"
_REPEAT_SECONDS = 0.5  # so that a listener can join late, and can tell silence from a long command
_DELIVERY_SECONDS = 0.2  # an outlet that closes at once takes its last sample with it


class LslLink:
    def __init__(self, name: str, search_network: bool) -> None:
        self.opener = partial(LslLink, name, search_network)
        self._markers = MarkerStream(name, search_network)
        self._markers.wait_until_open()
        self._move, self._sent = Move.STOP, 0.0

    def send(self, move: Move, lights: bool) -> None:
        self._move, self._sent = move, time.monotonic()
        self._markers.push(move.value)

    def beat(self) -> None:
        if time.monotonic() - self._sent >= _REPEAT_SECONDS:
            self.send(self._move, False)

    def close(self) -> None:
        time.sleep(_DELIVERY_SECONDS)
        self._markers.close()
