"""Whether each electrode is reading EEG at all."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from bci.arrays import Bools, Floats, Samples
from bci.feedback import Contact
from bci.language import _
from bci.signal.filters import EEG_BAND, bins, detrend, spectrum

MIN_CHANNELS = 2  # working, unless the headset has only one
FLAT_UV = 0.05  # RMS; an amplifier's own noise is above this
_NOISY_UV = 150.0  # RMS; above a forehead electrode in a run of blinks
MAINS_UV = 50.0  # RMS
_RAIL_UV = 500.0  # the narrowest range of an amplifier in use
_CLIPPED_SHARE = 0.25
_BRIDGED_UV = 1.0  # RMS of the difference between two electrodes...
_BRIDGED_SHARE = 0.05  # ...and as a share of their own
_MAINS_BANDS = ((49.0, 51.0), (59.0, 61.0))


def band_rms(window: Samples, rate: float, *bands: tuple[float, float]) -> Floats:
    """Gives the RMS in microvolts, as (bands, channels)."""
    power = np.abs(spectrum(detrend(window))) ** 2
    return np.sqrt([power[:, bins(band, window.shape[1], rate)].sum(axis=1) for band in bands])


def mains_hertz(window: Samples, rate: float) -> int:
    """Says whether the hum in this window is at 50 or at 60 Hz."""
    at_50, at_60 = band_rms(window, rate, *_MAINS_BANDS).max(axis=1)
    return 50 if at_50 >= at_60 else 60


def _bridged(waves: Floats) -> Bools:
    """Finds bridged electrodes by electrical distance: the variance of each pair's difference."""
    products = waves @ waves.T
    power = np.diag(products)
    distance = power[:, None] + power - 2 * products
    np.fill_diagonal(distance, np.inf)
    return np.asarray(distance.min(axis=1) < np.minimum(_BRIDGED_UV**2, _BRIDGED_SHARE**2 * power))


def contacts(window: Samples, rate: float) -> list[Contact]:
    """Gives the state of each electrode over a window of about 2 s."""
    whole = spectrum(detrend(window))
    bands = [whole[:, bins(band, window.shape[1], rate)] for band in (EEG_BAND, *_MAINS_BANDS)]
    eeg, mains_50, mains_60 = (np.linalg.norm(band, axis=1) for band in bands)
    top, bottom = np.fmax.reduce(window, axis=1), np.fmin.reduce(window, axis=1)
    clipped = ((window == top[:, None]) | (window == bottom[:, None])).mean(axis=1)
    faults = {
        Contact.RAILED: (clipped > _CLIPPED_SHARE) & (np.maximum(top, -bottom) >= _RAIL_UV),
        Contact.FLAT: eeg < FLAT_UV,
        Contact.NOISY: eeg > _NOISY_UV,
        Contact.MAINS: np.maximum(mains_50, mains_60) > MAINS_UV,
        Contact.BRIDGED: _bridged(np.hstack([bands[0].real, bands[0].imag])),
    }
    return [
        next((fault for fault, found in faults.items() if found[channel]), Contact.GOOD)
        for channel in range(len(window))
    ]


def usual_contacts(windows: Iterable[Samples], rate: float) -> list[Contact]:
    """Gives each electrode's commonest state, so that one blink or knock condemns nothing."""
    states = zip(*(contacts(window, rate) for window in windows), strict=True)
    return [Counter(channel).most_common(1)[0][0] for channel in states]


def is_usable(contact: Contact) -> bool:
    """Mains lies outside every band that is decoded, and a bridged pair still reads EEG."""
    return contact in (Contact.GOOD, Contact.MAINS, Contact.BRIDGED)


def contact_problem(names: Sequence[str], states: Sequence[Contact]) -> str:
    """Says why these electrodes cannot calibrate, or "" if they can."""
    if sum(map(is_usable, states)) >= min(MIN_CHANNELS, len(states)):
        return ""
    words = {
        Contact.FLAT: _("flat"),
        Contact.RAILED: _("railed"),
        Contact.NOISY: _("noisy"),
        Contact.MAINS: _("mains hum"),
    }
    faults = "; ".join(
        f"{words[fault]}: {', '.join(n for n, s in zip(names, states, strict=True) if s is fault)}"
        for fault in Contact
        if fault in states and not is_usable(fault)
    )
    if len(states) == 1:
        return _(
            "The only electrode is not reading EEG ({faults}). Check the reference and ground, "
            "seat it on the scalp, and try again."
        ).format(faults=faults)
    return _(
        "Calibration needs {least} working electrodes ({faults}). Check the reference"
        " and ground, seat the electrodes on the scalp, and try again."
    ).format(least=MIN_CHANNELS, faults=faults)
