"""A headset as a source. Its first seconds settle its channels, its unit and its true rate."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bci.arrays import Floats, Samples
from bci.errors import InputError
from bci.formats.gaps import MUSE_PACKET
from bci.formats.recording import AS_WRITTEN, ReadOptions
from bci.language import _
from bci.limits import check_limits
from bci.signal.channels import site
from bci.sources.base import Stream
from bci.sources.feed import Connection, Description, Feed, Origin, Reconnecting, Switchable
from bci.sources.losses import FittedClock, Mender, is_muse, menders
from bci.sources.rate import SAME_RATE, Timing, guess_rate, measure_timing
from bci.sources.timing import LossFinder
from bci.sources.wiring import Wiring

# By `montage_key`: the name that a channel came with -> the site where its electrode is.
Montages = Mapping[str, Mapping[str, str]]

_PROBE_SECONDS = 3.0
_LEAST_PROBE_SECONDS = 1.0  # of samples, however far apart their stamps are
_TOLD_LOSS = 0.1  # a share of the first seconds; smaller losses are counted as they go
_PULL_SECONDS = 4.0  # so that a burst is taken whole
_UNDECLARED_RATE = 2048.0  # the most that is expected of a stream that declares none


class Live:
    """A feed's EEG channels, in microvolts, with NaN for the samples that were lost."""

    live = True

    def __init__(
        self,
        feed: Feed,
        montages: Montages | None = None,
        reading: ReadOptions = AS_WRITTEN,
        units: Mapping[str, str] | None = None,
    ) -> None:
        """Reads `feed`. `reading` outranks the station's `montages`, and its `units` by name."""
        self._feed, self._reading = feed, reading
        self._montages, self._units = montages or {}, units or {}
        self._probe: list[tuple[Floats, Floats]] = []
        self._stream: Stream | None = None
        self._error: InputError | None = None
        self._wiring: Wiring | None = None
        self._menders: list[Mender] = []
        self._finder: LossFinder | None = None
        self._ready: Floats = np.empty((0, 0))  # every channel, as sent
        self._notes: dict[str, str] = {}
        self._link = feed if isinstance(feed, Reconnecting) else None
        self.kind, self.patience = feed.kind, feed.patience
        self.description: Description | None = None
        self.heard = 0  # samples

    def stream(self) -> Stream | None:
        if self._error:
            raise self._error
        self.description = description = self._feed.description()
        if description and not self._stream:
            self._listen(description)
        return self._stream

    def read(self, most: int) -> Samples:
        assert self._stream
        assert self._wiring
        if most > self._ready.shape[1]:
            raw, stamps = self._feed.pull(max(most, round(_PULL_SECONDS * self._stream.rate)))
            if stamps.size:
                self.heard += stamps.size
                self._wiring.hear(raw, self._stream.rate)
                self._take(*self._mended(raw, stamps))
        chunk, self._ready = self._ready[:, :most], self._ready[:, most:]
        return self._wiring.microvolts(chunk)

    def rewind(self) -> None:
        """Does nothing, since a headset has no beginning to return to."""

    def close(self) -> None:
        self._feed.close()

    @property
    def connection(self) -> Connection:
        return self._link.connection if self._link else Connection()

    def accept(self, offer: Origin) -> None:
        """Goes on with the sender that `connection` offers."""
        if self._link:
            self._link.accept(offer)

    @property
    def montage_key(self) -> str:
        """The key of its saved montage. It has the count, as one program can send many caps."""
        about = self.description
        return f"{about.name}/{len(about.labels) - about.added}" if about else ""

    @property
    def unplaced(self) -> list[str]:
        """The channels whose labels name no site, by the names that they came with."""
        return [name for name in self._own_names if not site(name)]

    @property
    def labelled(self) -> list[str]:
        return [name for name in self._own_names if site(name)]

    @property
    def spare(self) -> list[str]:
        """The channels that are read only once they are placed, such as a Muse's AUX."""
        return list(self._wiring.spare.values()) if self._wiring else []

    def place(self, montages: Montages) -> None:
        """Gives the channels their sites. Placing a spare one adds it to the stream."""
        self._montages = montages
        if wiring := self._wiring:
            wiring.place({} if self._reading.channels else montages.get(self.montage_key, {}))
            if self.description and isinstance(self._feed, Switchable):
                self._feed.use([self.description.labels[row] for row in wiring.names])
            self._publish()

    def set_units(self, units: Mapping[str, str]) -> None:
        """Reads the stream from now on in the unit that is given for its name, if one is."""
        self._units = units
        if self._wiring and self.description:
            self._wiring.set_unit(self._reading.unit or units.get(self.description.name))
            self._publish()

    @property
    def _own_names(self) -> list[str]:
        return self._wiring.own_names if self._wiring else []

    def _listen(self, description: Description) -> None:
        wanted = round(_PROBE_SECONDS * (description.rate or _UNDECLARED_RATE))
        raw, stamps = self._feed.pull(max(wanted - self.heard, 1))
        if not stamps.size:
            return
        self._probe.append((raw, stamps))
        self.heard += stamps.size
        long = stamps[-1] - self._probe[0][1][0] >= _PROBE_SECONDS
        if self.heard >= wanted or (long and self.heard >= _LEAST_PROBE_SECONDS * description.rate):
            raw, stamps = (np.hstack(parts) for parts in zip(*self._probe, strict=True))
            self._probe = []
            try:
                self._settle(description, raw, stamps)
            except InputError as error:
                self._error = error
                raise

    def _settle(self, description: Description, raw: Floats, stamps: Floats) -> None:
        unit = self._reading.unit or self._units.get(description.name)
        self._wiring = Wiring(description, raw, replace(self._reading, unit=unit))
        if not (declared := self._reading.rate or description.rate or guess_rate(stamps)):
            message = _("The stream {name} declares no rate, nor do its stamps tell. Set one.")
            raise InputError(message.format(name=description.name))
        check_limits(description.name, len(description.labels), declared)
        self._menders = menders(description, raw, stamps)
        raw, stamps = self._mended(raw, stamps)
        timing = measure_timing(stamps, declared)
        if timing.rate != declared and (self._reading.rate or is_muse(description)):
            timing = Timing(declared, timing.delivered, stamped=is_muse(description))
        if not self._reading.rate:
            self._notes["rate"] = _rate_note(description.rate, timing)
        self._stream = Stream(description.name, (), timing.rate)
        self._finder = LossFinder(timing, stamps, MUSE_PACKET * is_muse(description))
        self._ready = raw[:, :0]
        self.place(self._montages)
        self._take(raw, stamps)

    def _mended(self, raw: Floats, stamps: Floats) -> tuple[Floats, Floats]:
        for mender in self._menders:
            if stamps.size:
                raw, stamps = mender.push(raw, stamps)
        return raw, stamps

    def _take(self, raw: Floats, stamps: Floats) -> None:
        assert self._stream
        assert self._finder
        finder, rate = self._finder, self._stream.rate
        self._ready = np.hstack([self._ready, finder.push(raw, stamps)])
        if finder.scattered:
            self._notes["stamps"] = _(
                "The stream's time stamps jump to and fro, so they are ignored, and lost samples "
                "cannot be seen. Update or restart the headset's program."
            )
        if any(isinstance(mender, FittedClock) and mender.ran_away for mender in self._menders):
            self._notes["stamps"] = _(
                "muse-lsl's clock has run away, so lost samples cannot be seen. Start it again."
            )
        if "pace" not in self._notes and abs((pace := finder.pace) / rate - 1) > SAME_RATE:
            self._notes["pace"] = _(
                "The stream is read at {rate:g} Hz but has lately delivered {pace:.0f} Hz. Its "
                "clock is out, or the radio link loses single samples."
            ).format(rate=rate, pace=pace)
        self._publish()

    def _publish(self) -> None:
        stream, wiring = self._stream, self._wiring
        if not (stream and wiring and self.description):
            return
        notes = [*self.description.notes, *wiring.notes, *self._notes.values()]
        now = tuple(wiring.names.values()), tuple(dict.fromkeys(filter(None, notes)))
        if now != (stream.channels, stream.warnings):
            self._stream = replace(
                stream, channels=now[0], warnings=now[1], in_counts=wiring.in_counts
            )


def _rate_note(declared: float, timing: Timing) -> str:
    """Words how the measured rate differs from the declared one, or gives ""."""
    if not declared:
        note = _("The stream declares no rate. It delivers {rate:g} Hz, which is used.")
        return note.format(rate=timing.rate)
    if timing.rate != declared:
        note = _("The stream declares {declared:g} Hz but delivers {rate:g} Hz, which is used.")
        return note.format(declared=declared, rate=timing.rate)
    if timing.stamped and timing.delivered < (1 - _TOLD_LOSS) * declared:
        note = _("The stream declares {declared:g} Hz, but at first delivered {rate:.0f} Hz.")
        return note.format(declared=declared, rate=timing.delivered)
    return ""
