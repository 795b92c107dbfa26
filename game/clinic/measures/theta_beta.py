"""Theta over beta power at each electrode, by phase and by minute of flight.

It reads the raw EEG by fixed rules and uses no model, so recalibrating does not move its scale.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from pydantic import BaseModel, ConfigDict

from bci.arrays import Bools, Floats, Samples
from bci.feedback import Contact, Cue, Phase
from bci.formats.recording import Event
from bci.signal.bridge import Bridge
from bci.signal.filters import bins, detrend, spectrum
from bci.signal.quality import FLAT_UV, is_usable, usual_contacts
from bci.signal.windows import window_length

_DISCARD = "discard"  # the session's event; importing it would load every decoder
_THETA, _BETA = (4.0, 7.0), (13.0, 30.0)
# Blinks and movement show below theta, and muscle above beta. Neither is judged by what it spoils.
_SLOW, _MUSCLE = (1.0, 3.0), (32.0, 45.0)
_SPOILT = 4.0  # times the electrode's median power in calibration
_LEAST_EPOCHS = 3
_CONTACT_EPOCHS = 20

Ratios = list[float | None]  # one for each channel; None where too little of it was clean


class ThetaBeta(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    contacts: list[Contact] = []  # in calibration
    rest: Ratios = []
    attention: Ratios = []
    practice: Ratios = []
    flight: Ratios = []
    minutes: list[Ratios] = []

    def change(self, ratios: Ratios) -> Ratios:
        """Gives the percent change from rest."""
        pairs = zip(ratios, self.rest, strict=False)
        return [100 * (ratio / rest - 1) if ratio and rest else None for ratio, rest in pairs]


def across_scalp(values: Ratios) -> float | None:
    """Gives the median, which one poor electrode does not move."""
    known = [value for value in values if value is not None]
    return float(np.median(known)) if known else None


def _epochs(events: Sequence[Event], rate: float) -> Iterator[tuple[str, float, int]]:
    """Yields (event, seconds into such events, first sample). No epoch overlaps or spans events."""
    length = window_length(rate)
    first = max((index for index, e in enumerate(events) if e.name == _DISCARD), default=0)
    played: dict[str, float] = defaultdict(float)
    for event in events[first:]:
        name = Cue.REST if event.name == Phase.BASELINE else event.name
        if name in (*Cue, Phase.PRACTICE, Phase.FLIGHT):
            start = round(event.onset * rate)
            for offset in range(0, round(event.duration * rate) - length + 1, length):
                yield name, played[name] + (offset + length / 2) / rate, start + offset
            played[name] += event.duration


def _powers(epoch: Samples, taper: Floats, rate: float) -> Floats:
    """Gives theta, beta, slow and muscle power by channel; zeros where a sample is missing."""
    parts = spectrum(detrend(epoch) * taper)
    bands = (parts[:, bins(band, len(taper), rate)] for band in (_THETA, _BETA, _SLOW, _MUSCLE))
    powers = np.array([(band.real**2 + band.imag**2).sum(axis=1) for band in bands])
    return np.asarray(powers * np.isfinite(epoch).all(axis=1))


def measure_theta_beta(
    events: Sequence[Event], rate: float, read: Callable[[int, int], Samples]
) -> ThetaBeta:
    """Measures theta/beta. `read(start, count)` gives an epoch at a time, to spare memory."""
    epochs, length = list(_epochs(events, rate)), window_length(rate)
    cued = [start for name, _, start in epochs if name in tuple(Cue)]
    if not cued:
        return ThetaBeta()
    cued = cued[:: max(len(cued) // _CONTACT_EPOCHS, 1)]
    contacts = usual_contacts((read(start, length) for start in cued), rate)
    names = np.array([name for name, _, _ in epochs])
    minutes = np.array([seconds // 60 for _, seconds, _ in epochs], int)
    taper = np.hanning(length)
    bridge = Bridge(len(contacts), rate)
    bridged = (bridge.push(read(start, length)) for _, _, start in epochs)
    powers = np.array([_powers(epoch, taper, rate) for epoch in bridged])
    usual = np.median(powers[np.isin(names, tuple(Cue)), 2:], axis=0)
    clean = (powers[:, 2:] <= _SPOILT * usual + FLAT_UV**2).all(axis=1)
    clean &= (powers[:, :2] > 0).all(axis=1) & (powers[:, :2].sum(axis=1) > FLAT_UV**2)
    clean &= np.array([is_usable(contact) for contact in contacts])

    def ratios(chosen: Bools) -> Ratios:
        theta, beta = (powers[chosen, :2] * clean[chosen, None]).sum(axis=0)
        enough = clean[chosen].sum(axis=0) >= _LEAST_EPOCHS
        return [float(f"{theta[i] / beta[i]:.5g}") if ok else None for i, ok in enumerate(enough)]

    flown = names == Phase.FLIGHT
    return ThetaBeta(
        contacts=contacts,
        minutes=[ratios(flown & (minutes == m)) for m in range(minutes[flown].max(initial=-1) + 1)],
        **{str(name): ratios(names == name) for name in (*Cue, Phase.PRACTICE, Phase.FLIGHT)},
    )
