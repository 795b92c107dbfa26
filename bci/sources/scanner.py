"""The EEG streams that are there now, for the headset picker."""

import threading
from dataclasses import dataclass, field
from functools import partial

from bci.devices import recognise
from bci.errors import InputError
from bci.sources.base import tend
from bci.sources.feed import Origin
from bci.sources.lsl_info import Triggers, carries_eeg, origin_of
from bci.sources.lsl_scope import apply_scope, scope_config


@dataclass(frozen=True, order=True)
class Sighting:
    """One stream. Two headsets of a make may differ only in their origin."""

    name: str
    device: str  # "" if it is not recognised
    channels: int  # EEG or not
    rate: float  # 0 if it declares none
    origin: Origin = field(default_factory=Origin)


class Scanner:
    """Lists the LSL streams that are there now. It takes no samples, and nothing here waits."""

    def __init__(self, search_network: bool = False) -> None:
        self.found: list[Sighting] = []
        self.problem = ""
        self._closed = threading.Event()
        tend("lsl-scan", partial(self._scan, search_network), self._closed)

    def close(self) -> None:
        self._closed.set()

    def _scan(self, search_network: bool) -> None:
        try:
            apply_scope(scope_config(search_network))
        except InputError as error:
            self.problem = str(error)
            return
        import pylsl

        resolver, triggers = pylsl.ContinuousResolver(forget_after=3.0), Triggers()
        while not self._closed.wait(0.2):
            found = []
            for info in filter(carries_eeg, resolver.results()):
                if info in triggers:
                    continue
                name, count = info.name(), info.channel_count()
                device = recognise(name, info.type(), count)
                title = device.title if device else ""
                found.append(Sighting(name, title, count, info.nominal_srate(), origin_of(info)))
            self.found = sorted(found)
