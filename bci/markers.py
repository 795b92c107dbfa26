"""LSL outlets for other programs: the protocol's events, and the speed."""

import socket
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from bci.signal.windows import DECISIONS_PER_SECOND
from bci.sources.lsl_scope import apply_scope, scope_config


class _Outlet:
    """An LSL outlet of one channel. A thread opens it and pushes, as opening outlasts a frame."""

    _type = _format = _label = ""

    def __init__(self, name: str, search_network: bool) -> None:
        config = scope_config(search_network)
        self._thread = ThreadPoolExecutor(1, f"lsl-{self._type.lower()}")
        self._outlet: Future[Any] | None = self._thread.submit(self._open, name, config)

    def wait_until_open(self) -> None:
        """Waits for the outlet. Raises InputError if the LSL library will not load."""
        if self._outlet:
            self._outlet.result()

    def close(self) -> None:
        self._thread.shutdown()
        self._outlet = None

    def _push(self, value: object) -> None:
        if outlet := self._outlet:
            self._thread.submit(lambda: outlet.result().push_sample([value]))

    def _open(self, name: str, config: str | None) -> Any:
        apply_scope(config)
        import pylsl

        # A recorder finds a stream again by its source id, and must not find another station's.
        source = f"{name} on {socket.gethostname()}"
        info = pylsl.StreamInfo(name, self._type, 1, pylsl.IRREGULAR_RATE, self._format, source)
        if self._label:
            info.set_channel_labels([self._label])
        return pylsl.StreamOutlet(info)


class MarkerStream(_Outlet):
    """The protocol's events, so that LabRecorder can save them beside the EEG."""

    _type, _format = "Markers", "string"

    def push(self, marker: str) -> None:
        self._push(marker)


class SpeedStream(_Outlet):
    """The speed that the rocket is fed, from 0 to 100, so that another program can be feedback."""

    _type, _format, _label = "Feedback", "float32", "speed"
    _sent, _age = 0.0, 0.0

    def update(self, dt: float, speed: float) -> None:
        """Sends a new speed at once, and repeats one that stands, so that silence means an end."""
        self._age += dt
        if speed != self._sent or self._age >= 2 / DECISIONS_PER_SECOND:
            self._sent, self._age = speed, 0.0
            self._push(speed)

    def rest(self) -> None:
        """Sends 0 unless that was the last, so that no program is left at a flight's last speed."""
        if self._sent:
            self.update(0.0, 0.0)
