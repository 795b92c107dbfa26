"""An LSL marker stream, so that LabRecorder can save the protocol's events beside the EEG."""

import socket
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from bci.sources.lsl_scope import apply_scope, scope_config


class MarkerStream:
    """An LSL marker outlet. A thread opens it and pushes, since opening outlasts a frame."""

    def __init__(self, name: str, search_network: bool) -> None:
        config = scope_config(search_network)
        self._thread = ThreadPoolExecutor(1, "lsl-markers")
        self._outlet: Future[Any] | None = self._thread.submit(_open, name, config)

    def wait_until_open(self) -> None:
        """Waits for the outlet. Raises InputError if the LSL library will not load."""
        if self._outlet:
            self._outlet.result()

    def push(self, marker: str) -> None:
        if outlet := self._outlet:
            self._thread.submit(lambda: outlet.result().push_sample([marker]))

    def close(self) -> None:
        self._thread.shutdown()
        self._outlet = None


def _open(name: str, config: str | None) -> Any:
    apply_scope(config)
    import pylsl

    # A recorder finds a stream again by its source id, and must not find another station's.
    source = f"{name} on {socket.gethostname()}"
    info = pylsl.StreamInfo(name, "Markers", 1, pylsl.IRREGULAR_RATE, pylsl.cf_string, source)
    return pylsl.StreamOutlet(info)
