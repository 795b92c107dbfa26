"""A headset as a source. Its first seconds settle its channels, its unit and its true rate."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bci.arrays import Floats, Samples
from bci.errors import InputError
from bci.language import _
from bci.limits import check_limits
from bci.signal.channels import site
from bci.signal.units import microvolt_scale
from bci.sources.base import Stream
from bci.sources.feed import Connection, Description, Feed, Origin, Reconnecting
from bci.sources.layout import labelled_eeg, not_eeg, passed_over, without_figures
from bci.sources.rate import SAME_RATE, guess_rate, measure_timing
from bci.sources.timing import LossFinder

# By `montage_key`: the name that a channel came with -> the site where its electrode is.
Montages = Mapping[str, Mapping[str, str]]

_PROBE_SECONDS = 3.0
_LEAST_PROBE_SECONDS = 1.0  # of samples, however far apart their stamps are
_TOLD_LOSS = 0.1  # a share of the first seconds; smaller losses are counted as they go
_MOST_NAMED = 12
_PULL_SECONDS = 4.0  # so that a burst is taken whole
_UNDECLARED_RATE = 2048.0  # the most that is expected of a stream that declares none


class Live:
    """A feed's EEG channels, in microvolts, with NaN for the samples that were lost."""

    live = True

    def __init__(self, feed: Feed, montages: Montages | None = None) -> None:
        self._feed = feed
        self._montages = montages or {}
        self._probe: list[tuple[Floats, Floats]] = []
        self._stream: Stream | None = None
        self._error: InputError | None = None
        self._names: dict[int, str] = {}
        self._finder: LossFinder | None = None
        self._ready: Samples = np.empty((0, 0), np.float32)
        self._units: list[str] = []
        self._scale: Floats = np.ones((0, 1))
        self._unscaled: Floats | None = None  # kept for as long as the unit is in doubt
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
        assert self._finder
        assert self._stream
        if most > self._ready.shape[1]:
            raw, stamps = self._feed.pull(max(most, round(_PULL_SECONDS * self._stream.rate)))
            if stamps.size:
                self.heard += stamps.size
                chunk = self._finder.push(self._microvolts(raw[list(self._names)]), stamps)
                self._ready = np.hstack([self._ready, chunk])
                self._watch_stamps(self._finder, self._stream.rate)
        chunk, self._ready = self._ready[:, :most], self._ready[:, most:]
        return chunk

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
        return f"{self.description.name}/{len(self.description.labels)}" if self.description else ""

    @property
    def unplaced(self) -> list[str]:
        """The channels whose labels name no site, by the names that they came with."""
        return [name for name in self._names.values() if not site(name)]

    @property
    def labelled(self) -> list[str]:
        return [name for name in self._names.values() if site(name)]

    def place(self, montages: Montages) -> None:
        self._montages = montages
        if self._stream:
            self._stream = replace(self._stream, channels=self._channels())

    def _channels(self) -> tuple[str, ...]:
        montage, names = self._montages.get(self.montage_key, {}), self._names.values()
        placed = {old: new for old, new in montage.items() if new not in names and not site(old)}
        return tuple(placed.get(name, name) for name in names)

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
        described = without_figures(description, raw)
        if unknown := passed_over(described, names := labelled_eeg(described)):
            note = _("Left out, as their labels name no electrode: {names}.")
            self._notes["labels"] = note.format(names=", ".join(unknown[:_MOST_NAMED]))
        if others := set() if description.all_eeg else not_eeg(raw, names):
            note = _("Left out as counters, clocks or other sensors: {names}.")
            self._notes["others"] = note.format(names=", ".join(names[i] for i in sorted(others)))
        self._names = {index: name for index, name in names.items() if index not in others}
        if not self._names:
            message = _("The stream {name} has no EEG. Name another with lsl:NAME.")
            raise InputError(message.format(name=description.name))
        if not (declared := description.rate or guess_rate(stamps)):
            message = _("The stream {name} declares no rate, nor do its stamps tell. Set one.")
            raise InputError(message.format(name=description.name))
        check_limits(description.name, len(description.labels), declared)
        timing = measure_timing(stamps, declared)
        if not description.rate:
            note = _("The stream declares no rate. It delivers {rate:g} Hz, which is used.")
            self._notes["rate"] = note.format(rate=timing.rate)
        elif timing.rate != declared:
            note = _("The stream declares {declared:g} Hz but delivers {rate:g} Hz, which is used.")
            self._notes["rate"] = note.format(declared=declared, rate=timing.rate)
        elif timing.stamped and timing.delivered < (1 - _TOLD_LOSS) * declared:
            note = _("The stream declares {declared:g} Hz, but at first delivered {rate:.0f} Hz.")
            self._notes["rate"] = note.format(declared=declared, rate=timing.delivered)
        self._stream = Stream(description.name, self._channels(), timing.rate)
        self._units = [description.units[index] for index in self._names]
        eeg = raw[list(self._names)]
        self._find_scale(eeg)
        self._finder = LossFinder(timing, stamps)
        self._ready = self._finder.push(self._microvolts(eeg), stamps)
        self._watch_stamps(self._finder, timing.rate)

    def _watch_stamps(self, finder: LossFinder, rate: float) -> None:
        if finder.scattered and "stamps" not in self._notes:
            self._notes["stamps"] = _(
                "The stream's time stamps jump to and fro, so they are ignored, and lost samples "
                "cannot be seen. Update or restart the headset's program."
            )
            self._publish_notes()
        if "pace" not in self._notes and abs((pace := finder.pace) / rate - 1) > SAME_RATE:
            self._notes["pace"] = _(
                "The stream is read at {rate:g} Hz but has lately delivered {pace:.0f} Hz. Its "
                "clock is out, or the radio link loses single samples."
            ).format(rate=rate, pace=pace)
            self._publish_notes()

    def _find_scale(self, eeg: Floats) -> None:
        self._scale, self._unscaled = np.ones((len(eeg), 1)), None
        for unit in set(self._units):
            rows = [row for row, its in enumerate(self._units) if its == unit]
            scale = microvolt_scale(eeg[rows], unit)
            self._scale[rows], self._notes[f"unit {unit}"] = scale.factor, scale.note or ""
            if not scale.known:  # perhaps it is not on the head yet
                self._unscaled = eeg[:, :0]
        self._publish_notes()

    def _publish_notes(self) -> None:
        assert self._stream
        assert self.description
        notes = dict.fromkeys(filter(None, [*self.description.notes, *self._notes.values()]))
        self._stream = replace(self._stream, warnings=tuple(notes))

    def _microvolts(self, eeg: Floats) -> Samples:
        if self._unscaled is not None and self._stream:
            self._unscaled = np.hstack([self._unscaled, eeg])
            if self._unscaled.shape[1] >= self._stream.rate:
                self._find_scale(self._unscaled)
        with np.errstate(over="ignore"):
            chunk = (eeg * self._scale).astype(np.float32)
        chunk[np.isinf(chunk)] = np.nan
        return chunk
