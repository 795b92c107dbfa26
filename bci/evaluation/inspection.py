"""What the game makes of a recording or of a few seconds of a stream."""

import time
from dataclasses import dataclass

import numpy as np

from bci.errors import InputError
from bci.feedback import Contact
from bci.formats.recording import Recording
from bci.headset import Headset
from bci.helmet import rate_problem
from bci.signal.filters import EEG_BAND
from bci.signal.quality import band_rms, is_usable, mains_hertz, usual_contacts
from bci.signal.windows import window_length

_POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Inspection:
    channels: list[str]
    rate: float
    samples: int
    amplitude_uv: float | None  # median over good channels of 1-30 Hz RMS
    bad_channels: list[str]
    warnings: list[str]


def listen(headset: Headset, seconds: float) -> Recording:
    """Records from a source. This waits, so it is for commands and never for the game."""
    chunks, heard = [], 0
    while not (stream := headset.stream) or heard < max(round(seconds * stream.rate), 1):
        if headset.live:
            time.sleep(_POLL_SECONDS)
        headset.tick(_POLL_SECONDS)
        if stream:
            chunks.append(headset.read(max(round(seconds * stream.rate), 1) - heard))
            heard += chunks[-1].shape[1]
        headset.require_signal()
    stream = headset.stream or stream  # with the warnings that listening has added
    return Recording(np.hstack(chunks), stream.channels, stream.rate, warnings=stream.warnings)


def inspect(recording: Recording) -> Inspection:
    eeg, rate, names = recording.eeg, recording.rate, recording.channels
    if recording.seconds < 0.5:
        raise InputError("Under half a second of EEG is too little to judge. Give it more.")
    length = min(window_length(rate), eeg.shape[1])
    windows = [eeg[:, end - length : end] for end in range(length, eeg.shape[1] + 1, length)]
    whole = [window for window in windows if np.isfinite(window).all()]
    windows = whole or windows
    states = usual_contacts(windows, rate)
    good = [is_usable(state) for state in states]
    rms = np.median([band_rms(window, rate, EEG_BAND)[0] for window in windows], axis=0)
    warnings = [*recording.warnings, *filter(None, [rate_problem(rate)])]
    for fault in Contact:
        faulty = [name for name, state in zip(names, states, strict=True) if state is fault]
        if faulty and fault is not Contact.GOOD:
            hum = f" at {mains_hertz(windows[0], rate)} Hz" if fault is Contact.MAINS else ""
            warnings.append(f"{fault.capitalize()}{hum}: {', '.join(faulty)}. Check their contact.")
    return Inspection(
        list(names),
        rate,
        eeg.shape[1],
        float(np.median(rms[good])) if any(good) else None,
        [name for name, usable in zip(names, good, strict=True) if not usable],
        warnings,
    )
