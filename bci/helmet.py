"""The helmet check: each electrode's live signal and state, before anything is recorded."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bci.arrays import Samples
from bci.errors import InputError
from bci.feedback import Contact, Electrode, Helmet, Phase
from bci.headset import Headset
from bci.language import _
from bci.scope import Plotter
from bci.signal.channels import position
from bci.signal.head import Fault, HeadCheck
from bci.signal.quality import contact_problem, contacts, is_usable, mains_hertz
from bci.signal.windows import WINDOW_SECONDS, WindowBuffer, window_length
from bci.sources.base import Stream

_GRACE_SECONDS = 5.0  # of bad contact before it is a problem: a headset takes time to settle
_MIN_RATE = 100.0  # below it, muscle cannot be told from beta
_MOST_SPARE = 4
_SEEN_AS = dict.fromkeys(Fault, Contact.NOISY) | {Fault.SILENCE: Contact.FLAT}


def rate_problem(rate: float) -> str:
    if rate >= _MIN_RATE:
        return ""
    return _("The EEG is sampled at {rate:g} Hz. Record at {least:g} Hz or more.").format(
        rate=rate, least=_MIN_RATE
    )


def _unused_seconds(stream: Stream | None) -> float:
    """Gives the time before a recording's baseline, in which a lead may have been off."""
    events = stream.events if stream else ()
    return next((event.onset for event in events if event.name == Phase.BASELINE), 0.0)


def _require_places(stream: Stream) -> None:
    if not any(map(position, stream.channels)):
        raise InputError(
            _(
                "This session must know where the sensors are, and the headset does not say. "
                "Choose Place sensors in the game's helmet check: it is needed only once."
            )
        )


class HelmetCheck:
    """Says, before anything is recorded, whatever about the headset would stop the session."""

    _failing: float  # seconds for which too few electrodes have worked

    def __init__(self, headset: Headset, require: Callable[[Stream], None] | None = None) -> None:
        """Checks `headset`. `require` raises InputError if the game cannot use a stream."""
        self._headset, self._require = headset, require
        self.head_check: Callable[[Stream], HeadCheck | None] = lambda stream: None
        self._start()

    def update(self, dt: float, needs_places: bool = False) -> Helmet:
        """Advances by a frame. With `needs_places`, the electrodes' sites must be known."""
        headset = self._headset
        if headset.device is not self._device:
            self._start()
        try:
            headset.tick(dt)
            if headset.stream:
                self._listen(headset.stream)
            elif self._device and (found := self._device.description):
                self._helmet = Helmet(found.name, device=found.device)
            else:  # it keeps trying, so this is no problem yet
                self._helmet = Helmet(warnings=tuple(filter(None, [headset.connection.trouble])))
            headset.require_signal()
            if needs_places and self._helmet.placeable and headset.stream:
                _require_places(headset.stream)
            if headset.stream and (problem := self._refusal(headset.stream)):
                raise InputError(f"{problem} {self._spare_advice()}".strip())
        except InputError as error:
            warnings = tuple(one for one in self._helmet.warnings if one not in str(error))
            helmet = replace(self._helmet, ready=False, no_head=False)
            return replace(helmet, problem=str(error), warnings=warnings)
        self._failing = self._failing + dt if self._helmet.problem else 0.0
        if headset.lost:
            return replace(self._helmet, ready=False, problem="")
        grace = _GRACE_SECONDS + _unused_seconds(headset.stream)
        return self._helmet if self._failing > grace else replace(self._helmet, problem="")

    def in_session(self) -> Helmet:
        """Gives the check's last word, with the warnings that have arisen since."""
        warnings = self._headset.stream.warnings if self._headset.stream else ()
        helmet, alert = self._helmet, self._headset.alert
        if (warnings, alert) == (helmet.warnings, helmet.alert):
            return helmet
        return replace(helmet, warnings=warnings, alert=alert)

    def _start(self) -> None:
        self._device = self._headset.device
        self._buffer: WindowBuffer | None = None
        self._head: tuple[tuple[str, ...], HeadCheck | None] = ((), None)
        self._plotter = Plotter()
        self._failing = 0.0
        self._helmet = Helmet()

    def _listen(self, stream: Stream) -> None:
        if problem := rate_problem(stream.rate):
            raise InputError(problem)
        if stream.samples is not None and stream.samples < window_length(stream.rate):
            raise InputError(
                _(
                    "{name} is under {seconds:g} s long: too little calibration data. Choose a "
                    "longer recording."
                ).format(name=stream.name, seconds=WINDOW_SECONDS)
            )
        if self._buffer is None or len(stream.channels) != len(self._helmet.electrodes):
            self._buffer, self._plotter = WindowBuffer(len(stream.channels), stream.rate), Plotter()
            blank = (Electrode(name, None, position(name), np.zeros(2)) for name in stream.channels)
            self._helmet = replace(
                self._helmet,
                stream=stream.name,
                electrodes=tuple(blank),
                ready=False,
                device=found.device if self._device and (found := self._device.description) else "",
                placeable=bool(self._device and (self._device.unplaced or self._device.spare)),
            )
        chunk = self._headset.read()
        if self._head[0] != stream.channels:  # at first, and whenever they are placed
            self._head = stream.channels, self._renewed(stream)
        if head := self._head[1]:
            head.push(chunk)
        if windows := self._buffer.push(chunk):
            self._helmet = self._judge(stream, windows[-1][1])
        self._helmet = replace(self.in_session(), alert="")
        if chunk.size and stream.samples and self._buffer.samples % stream.samples == 0:
            self._headset.rewind()  # a recording loops for as long as the check lasts

    def _renewed(self, stream: Stream) -> HeadCheck | None:
        """Gives the check for these channels. One of the same rows keeps what it has heard."""
        try:
            old, new = self._head[1], self.head_check(stream)
        except InputError:  # the headset lacks a site, which `_refusal` says
            return None
        if old and new and old.rows == new.rows:
            old.names = new.names
            return old
        return new

    def _spare_advice(self) -> str:
        if not (self._device and (spare := self._device.spare)):
            return ""
        advice = _("If an electrode is plugged into {names}, choose Place sensors.")
        return advice.format(names=", ".join(spare[:_MOST_SPARE]))

    def _refusal(self, stream: Stream) -> str:
        """Says why the game cannot be played on this stream, or ""."""
        try:
            if self._require:
                self._require(stream)
        except InputError as error:
            return str(error)
        return ""

    def _judge(self, stream: Stream, window: Samples) -> Helmet:
        states = contacts(window, stream.rate)
        electrodes = self._plotter.electrodes(stream.channels, states, window, stream.rate)
        humming = [state is Contact.MAINS for state in states]
        mains = mains_hertz(window[humming], stream.rate) if any(humming) else None
        working = tuple(one.name for one in electrodes if one.contact and is_usable(one.contact))
        problem = contact_problem(stream.channels, states)
        if not problem and len(working) < len(states):
            problem = self._refusal(replace(stream, channels=working))
        helmet = replace(self._helmet, electrodes=electrodes, mains=mains, no_head=False)
        if problem or not (head := self._head[1]) or head.found or head.could_be_alpha:
            return replace(helmet, ready=not problem, problem=problem)
        faults = head.faults() if head.hopeless else {}
        electrodes = tuple(
            replace(one, contact=_SEEN_AS[faults[one.name]]) if one.name in faults else one
            for one in electrodes
        )
        problem = head.problem() if faults else ""
        return replace(
            helmet, electrodes=electrodes, ready=False, problem=problem, no_head=bool(faults)
        )
