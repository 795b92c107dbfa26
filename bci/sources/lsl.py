"""A headset on Lab Streaming Layer."""

import socket
import threading
import time
from collections.abc import Iterable
from typing import Any

import numpy as np

from bci.arrays import Floats
from bci.errors import InputError
from bci.language import _
from bci.limits import check_limits
from bci.sources.base import tend
from bci.sources.feed import Connection, Description, Origin
from bci.sources.lsl_info import (
    ANSWER_SECONDS,
    Triggers,
    ask,
    carries_eeg,
    may_carry_eeg,
    origin_of,
)
from bci.sources.lsl_scope import apply_scope, scope_config

_OVERLAP_SECONDS = 0.5
__all__ = ["Lsl", "carries_eeg"]

_RETRY_SECONDS = 0.5
_GATHER_SECONDS = 0.65  # on one computer, only one stream answers before liblsl asks again
_QUIET_SECONDS = 2.0  # without samples, after which another sender may be meant


class Twins:
    """What has been seen of the other streams that have the name of the one in use.

    One that sent at the same time is another child's for good. A newcomer is this headset only if
    it has the same source id and host, and no twin has shown that those are shared.
    """

    def __init__(self) -> None:
        self._beside: dict[Origin, float] = {}  # when each was first seen beside ours
        self._after: set[Origin] = set()
        self._twins: set[Origin] = set()

    def __contains__(self, other: Origin) -> bool:
        return other in self._beside or other in self._after

    @property
    def any(self) -> bool:
        return bool(self._twins)

    def see(self, other: Origin, beside_ours: bool, time: float) -> None:
        """Notes another sender; `beside_ours` if our own was still there."""
        if beside_ours:
            self._beside[other] = time
        else:
            self._after.add(other)

    def came_after(self, other: Origin) -> bool:
        """Says whether it appeared only once our own sender had gone."""
        return other in self._after

    def hear_ours(self, time: float) -> None:
        """Notes the time at which our own sender's latest samples came."""
        self._twins |= {o for o, seen in self._beside.items() if time > seen + _OVERLAP_SECONDS}

    def possible(self, ours: Origin, others: Iterable[Origin]) -> list[Origin]:
        """Lists the senders that could be our headset, the likeliest first."""
        foreign = {twin.headset for twin in self._twins} - {ours.headset}
        left = (o for o in others if o not in self._twins and o.headset not in foreign)
        return sorted(left, key=lambda o: (o.headset != ours.headset, o.host != ours.host, o))

    def certain(self, ours: Origin, others: Iterable[Origin]) -> Origin | None:
        """Gives the sender that can only be our headset, if there is one."""
        same = [other for other in others if other.headset == ours.headset]
        shared = any(other.headset == ours.headset for other in self._beside if other != ours)
        return same[0] if len(same) == 1 and not shared else None


class Lsl:
    """A headset on LSL. A thread finds, opens and closes it, since each takes a second or so.

    The thread also finds it again. liblsl's own recovery goes by the source id alone, which some
    senders lack and others share among all their headsets.
    """

    kind = "lsl"
    patience = 6.0

    def __init__(
        self, name: str = "", search_network: bool = False, origin: Origin | None = None
    ) -> None:
        """Seeks NAME, NAME@SOURCE_ID or NAME@HOST. `origin` is the sender chosen before."""
        self._name, self._origin = name, origin
        self._config = scope_config(search_network)
        self._inlet: Any = None
        self._broken: Any = None  # the inlet whose sender has gone
        self._description: Description | None = None
        self._error: InputError | None = None
        self._heard = 0.0  # on LSL's clock: the last samples, or before them the first sighting
        self._twins, self._triggers = Twins(), Triggers()
        self._silent: dict[Origin, float] = {}  # when each last failed to answer
        self._accepted: Origin | None = None
        self._chosen = origin is not None or "@" in name
        self._doubt = ""
        self.connection = Connection()
        self._closed = threading.Event()
        tend("lsl-search", self._tend, self._closed)

    def description(self) -> Description | None:
        if self._error:
            raise self._error
        return self._description

    def pull(self, most: int) -> tuple[Floats, Floats]:
        from pylsl import local_clock
        from pylsl.util import LostError

        assert self._description
        if (inlet := self._inlet) is not None and inlet is not self._broken:
            chunk = np.empty((most, inlet.channel_count), np.dtype(inlet.value_type))
            try:
                __, stamps = inlet.pull_chunk(0.0, most, dest_obj=chunk)
            except LostError:
                self._broken = inlet
            else:
                self._heard = local_clock() if len(stamps) else self._heard
                return chunk[: len(stamps)].T.astype(np.float64), np.asarray(stamps, np.float64)
        return np.empty((len(self._description.labels), 0)), np.empty(0)

    def accept(self, offer: Origin) -> None:
        self._accepted = offer

    def close(self) -> None:
        self._closed.set()

    def _tend(self) -> None:
        try:
            apply_scope(self._config)
            import pylsl

            resolver = pylsl.ContinuousResolver()
            self._closed.wait(_GATHER_SECONDS)
            while not self._closed.wait(0.2 if self._description else 0.05):
                look = self._keep if self._description else self._find
                look(resolver.results(), pylsl.local_clock())
        except InputError as error:
            self._error = error
        finally:
            self._inlet = self._broken = None

    def _named(self, results: list[Any]) -> list[Any]:
        """Gives the streams that answer to the name asked for, EEG or not."""
        return [
            info
            for info in results
            if self._name in ("", name := info.name())
            or self._name in (f"{name}@{part}" for part in origin_of(info).headset)
        ]

    def _eeg(self, named: list[Any]) -> dict[Origin, Any]:
        found = [info for info in named if carries_eeg(info) and info not in self._triggers]
        if self._name and not found:
            found = [info for info in named if may_carry_eeg(info) and info not in self._triggers]
        return {origin_of(info): info for info in found}

    def _find(self, results: list[Any], now: float) -> None:
        """Opens the stream that was asked for. Where that could be either of two, ask."""
        found = self._eeg(named := self._named(results))
        if not (found or (self._name and named)):
            self._heard, self.connection = 0.0, Connection()
            return
        self._heard = self._heard or now
        waited = now - self._heard
        if not found and waited > _QUIET_SECONDS:  # a device's streams need not be found together
            message = _("The stream {name} is not EEG. Name another with lsl:NAME.")
            raise InputError(message.format(name=self._name))
        # A stream with no rate is seldom EEG, so any other comes first.
        order = sorted((not info.nominal_srate(), info.name()) for info in found.values())
        for name in dict.fromkeys(name for __, name in order):
            alive = [o for o, info in found.items() if info.name() == name and self._ask(info)]
            meant = self._meant(alive)
            if len(meant) > 1:  # for good: if one dropped out now, it might be the right one
                raise InputError(_twins_problem(name, meant))
            if meant and self._open(found[meant[0]]):
                if any(info.name() != name for info in found.values()):
                    self._doubt = _other_streams_warning()
                return
            if alive and not meant and waited > _QUIET_SECONDS:
                self.connection = self._offer(name, alive[0])

    def _meant(self, alive: list[Origin]) -> list[Origin]:
        if not (chosen := self._accepted or self._origin):
            return alive
        return [chosen] if chosen in alive else [o for o in alive if o.headset == chosen.headset]

    def _keep(self, results: list[Any], now: float) -> None:
        """Note the twins of the stream in use, and find it again if it has gone."""
        assert self._origin
        others = self._eeg(self._named(results))
        ours = others.pop(self._origin, None)
        for origin, info in others.items():
            if origin not in self._twins and self._ask(info):
                earlier = origin.host == socket.gethostname() and info.created_at() < self._heard
                self._twins.see(origin, earlier or bool(ours and self._ask(ours)), now)
        self._twins.hear_ours(self._heard)
        if self._twins.any and not self._chosen:
            self._doubt = _other_streams_warning()
        broken = self._inlet is self._broken
        flowing = not broken and now - self._heard < _QUIET_SECONDS
        if flowing or (broken and ours and self._open(ours)):
            self.connection = Connection(warning=self._doubt)
        else:
            self.connection = self._replace({o: others[o] for o in others if o in self._twins})

    def _replace(self, others: dict[Origin, Any]) -> Connection:
        """Replaces our quiet sender with another, only if it is certainly the same headset."""
        assert self._origin
        possible = self._twins.possible(self._origin, others)
        alive = {o: found for o in possible if (found := self._ask(others[o]))}
        same = [o for o in alive if alive[o] == self._description]
        heir = self._accepted or self._twins.certain(self._origin, alive)
        if heir in same and self._open(others[heir]):
            return Connection(warning=self._doubt)
        self._closed.wait(_RETRY_SECONDS)
        if same:
            return self._offer(self._name, same[0])
        back = any(self._twins.came_after(other) for other in alive)
        changed = _(
            "{name} came back with other channels or another rate. Set it as it was, or choose it "
            "again for a new session."
        )
        return Connection(changed.format(name=self._name) if back else "", None, self._doubt)

    def _offer(self, name: str, other: Origin) -> Connection:
        trouble = _(
            "The headset is not sending. Another {name} is ({sender}), but it may be another "
            "child's. Switch the right one on, or choose this one under Headset."
        ).format(name=name, sender=other)
        return Connection(trouble, other, self._doubt, self._origin or Origin())

    def _ask(self, found: Any) -> Description | None:
        """Reads a stream's description, unless it has lately failed to answer."""
        origin = origin_of(found)
        if self._closed.is_set() or time.monotonic() < self._silent.get(origin, 0.0):
            return None
        if description := ask(found):
            return description
        self._silent[origin] = time.monotonic() + _RETRY_SECONDS
        return None

    def _open(self, found: Any) -> bool:
        import pylsl
        from pylsl.util import LostError, TimeoutError

        check_limits(found.name(), found.channel_count(), found.nominal_srate() or 1.0)
        if not (description := self._ask(found)):
            return False
        # In seconds, or in hundreds of samples if no rate is declared.
        inlet = pylsl.StreamInlet(found, 60 if found.nominal_srate() else 600, recover=False)
        try:
            inlet.open_stream(ANSWER_SECONDS)
        except (LostError, TimeoutError):
            return False
        self._name, self._origin, self._accepted = description.name, origin_of(found), None
        self._heard, self.connection = pylsl.local_clock(), Connection()
        self._inlet, self._description = inlet, description
        return True


def _twins_problem(name: str, twins: list[Origin]) -> str:
    message = _(
        "Several headsets send as {name}: {senders}. Choose this child's under Headset, or add "
        "its source id or computer, as in lsl:NAME@ID."
    )
    return message.format(name=name, senders="; ".join(str(twin) for twin in sorted(twins)))


def _other_streams_warning() -> str:
    return _(
        "Other headsets are sending too. Ask for a blink and watch the traces, to be sure that "
        "this one is the child's."
    )
