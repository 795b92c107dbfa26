"""The signal that a child trains, read from the EEG just before each picture."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bci.arrays import Bools, Floats, Samples
from bci.attention.model import Model
from bci.attention.storage import read_model
from bci.bands.meter import MUSCLE, SLOW, derivations
from bci.bands.protocol import BandProtocol
from bci.errors import InputError
from bci.feedback import Signal
from bci.signal.filters import detrend
from bci.signal.quality import FLAT_UV, contacts, is_usable
from bci.signal.windows import window_length
from bci.sources.base import Stream
from game.clinic.children.players import Player
from game.clinic.interfaces.kinds import Selection
from game.clinic.measures.summary import FLIGHT
from game.clinic.recordings.earlier import sessions_before
from game.clinic.recordings.sessions import SavedSession, list_sessions
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import study_of
from game.training.decoder.trained import flown_model

_BAND_SECONDS = 1.5  # so the last picture, and most presses, lie before it
_SAME_RATE = 0.05
_ARTEFACT_RISES = (6.0, 3.0)  # in slow and in muscle power, over the attempt's median
_WILD_UV = 300.0  # from peak to peak
_WORKING_SHARE = 0.75  # of a decoder's electrodes

Windows = Sequence[Samples | None]  # the 2 s before each picture; None where there is no EEG


def _power(eeg: Floats, rate: float, band: tuple[float, float]) -> Floats:
    """Gives each row's mean power in a band, under a Hann taper."""
    hertz = np.fft.rfftfreq(length := 4 * eeg.shape[-1], 1 / rate)
    power = np.abs(np.fft.rfft(eeg * np.hanning(eeg.shape[-1]), length)) ** 2
    return np.asarray(power[..., (hertz >= band[0]) & (hertz <= band[1])].mean(axis=-1) + 1e-12)


def _calm(eeg: Floats, rate: float) -> Bools:
    """Marks the windows of (windows, rows, samples) that have no movement, blink or muscle."""
    calm = np.median(np.ptp(eeg, axis=-1), axis=-1) < _WILD_UV
    for band, most in zip((SLOW, MUSCLE), _ARTEFACT_RISES, strict=True):
        power = _power(eeg, rate, band)
        calm &= np.median(power / np.median(power, axis=0), axis=-1) < most
    return np.asarray(calm)


def _working(window: Samples, rate: float) -> float:
    """Gives the share of electrodes that were whole and in contact throughout."""
    whole = np.logical_and.reduce(
        [np.ptp(p, axis=1) > FLAT_UV for p in np.array_split(window, 8, 1)]
    )
    return float(np.mean(whole & [is_usable(state) for state in contacts(window, rate)]))


@dataclass(frozen=True)
class BandSignal:
    """A band protocol's signal: the log power of its reward bands, less that of its inhibits."""

    protocol: BandProtocol

    def describe(self) -> dict[str, object]:
        """Gives what is saved of it. A protocol's typed name is left out."""
        p = self.protocol
        return {"kind": "bands", "sites": list(p.site), "reward": p.reward, "inhibit": p.inhibit}

    def read(self, windows: Windows, stream: Stream) -> Floats | None:
        """Gives a value for each window, NaN if it is spoilt; or None if the headset cannot."""
        rate, values = stream.rate, np.full(len(windows), np.nan)
        try:
            self.protocol.require_rate(rate)
            weights = derivations(self.protocol.site, stream.channels)
        except InputError:
            return None
        rows, last = np.flatnonzero(weights.any(axis=0)), round(_BAND_SECONDS * rate)
        whole = {
            index: weights[:, rows] @ detrend(window[rows, -last:])
            for index, window in enumerate(windows)
            if window is not None and _working(window[rows], rate) == 1
        }
        if whole:
            eeg = np.array(list(whole.values()))
            signal = np.zeros(len(eeg))
            for sign, bands in ((1, self.protocol.reward), (-1, self.protocol.inhibit)):
                for band in bands:
                    signal += sign * np.log(_power(eeg, rate, band).mean(axis=-1)) / len(bands)
            values[list(whole)] = np.where(_calm(eeg, rate), signal, np.nan)
        return values


@dataclass(frozen=True)
class DecoderSignal:
    """A decoder's score, from the model that an earlier flight ended on."""

    model: Model
    flight: SavedSession

    def describe(self) -> dict[str, object]:
        """Gives what is saved of it."""
        return {"kind": "decoder", "session": self.flight.id}

    def read(self, windows: Windows, stream: Stream) -> Floats | None:
        """Gives a value for each window, NaN if it is spoilt; or None if the headset cannot."""
        rate, values = stream.rate, np.full(len(windows), np.nan)
        same_rate = abs(rate / self.flight.rate - 1) < _SAME_RATE
        if not (same_rate and {*self.flight.channels} <= {*stream.channels}):
            return None
        rows = [stream.channels.index(name) for name in self.flight.channels]
        picks, length, whole = self.model.guard.picks, window_length(self.flight.rate), {}
        for index, window in enumerate(windows):
            if window is None or _working(window[rows][picks], rate) < _WORKING_SHARE:
                continue
            # A measured rate differs a little from that day's, and the model has that day's length.
            eeg = window[rows][:, np.linspace(0, window.shape[1] - 1, length).round().astype(int)]
            # The model's own sense of artefacts is of another day, so today's windows judge those.
            if (reading := self.model.read(eeg)).signal is not Signal.CONTACT:
                values[index], whole[index] = reading.score, detrend(eeg[picks])
        if whole:
            calm = _calm(np.array(list(whole.values())), self.flight.rate)
            values[np.array(list(whole))[~calm]] = np.nan
        return values


def trained_signal(
    saves: Saves, player: Player, today: SavedSession
) -> BandSignal | DecoderSignal | None:
    """Finds the child's band protocol, or else their latest model that passed its test."""
    study = study_of(saves, player.id)
    selection = study.treatment if study and study.treatment else Selection.of(player.settings)
    if selection.kind:  # a kind of training that Lookout does not know
        return None
    if selection.training:
        return BandSignal(selection.training)
    # No seed is negative, so no simulated flight is taken for today's own, run again.
    as_flight = replace(today, game=FLIGHT, seed=-1)
    for flight in reversed(sessions_before(as_flight, list_sessions(saves, player.id))):
        if (flight.results.get("calibration") or {}).get("usable"):
            name = flight.results.get("learned", {}).get("model") or flown_model(flight)
            try:
                return DecoderSignal(
                    read_model(saves.session_folder(flight.id) / str(name)), flight
                )
            except InputError:  # it is damaged, and an older one may not be
                continue
    return None
