"""Synthetic artefacts and effects, to add to real EEG. All are (channels, samples) in µV."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from bci.arrays import Floats
from bci.formats.recording import Recording
from bci.signal.channels import position

MUSCLES = ("jaw", "frown", "neck", "rim")
# Butterworth bands and orders. Real muscle varies, so each draw takes one of them.
_MUSCLE_SPECTRA = (((20, 60), 4), ((15, 150), 2), ((15, 45), 4), ((20, 45), 2))


def _around(channels: Sequence[str], x: float, y: float, sharpness: float = 2.0) -> Floats:
    places = np.array([position(name) for name in channels])
    gains = np.exp(-sharpness * ((places - (x, y)) ** 2).sum(axis=1))
    return gains / gains.max()


def _blinks(samples: int, rate: float, every: float, rng: np.random.Generator) -> Floats:
    blink = np.hanning(round(rng.uniform(0.2, 0.4) * rate))
    onsets = np.cumsum(every * rate * rng.uniform(0.8, 1.2, samples // round(0.2 * rate)))
    train = np.zeros(samples)
    train[onsets[onsets < samples].astype(int)] = 1.0
    return np.convolve(train, blink)[:samples]


def artefact(kind: str, like: Recording, samples: int, rng: np.random.Generator) -> Floats:
    """With 1 µV at the nearest electrode: at its peak for a blink, and RMS otherwise."""
    names, rate = like.channels, like.rate
    if kind in ("blinks", "fast blinks"):
        every = rng.uniform(0.9, 2.5) if kind == "blinks" else rng.uniform(0.33, 0.7)
        forehead = _around(names, 0, 1, rng.uniform(1.5, 4))
        return np.outer(forehead, _blinks(samples, rate, every, rng))
    rim = np.maximum(_around(names, -0.8, 0.3), _around(names, 0.8, 0.3))
    sources = {
        "jaw": [_around(names, side, 0) for side in (-0.9, 0.9)],
        "frown": [_around(names, 0, 0.9)],
        "neck": [_around(names, side, -0.9, 5) for side in (-0.4, 0.4)],
        "rim": list(np.diag(rim)),  # a muscle of its own under each electrode
        "loose electrode": [np.eye(len(names))[rng.integers(len(names))]],
        "closed eyes": [_around(names, 0, -0.8)],
        "movement": [_around(names, *rng.uniform(-0.6, 0.6, 2))],
    }[kind]
    slow = {"closed eyes": ((9, 11), 2), "movement": ((1, 6), 2), "loose electrode": ((0.5, 4), 1)}
    (low, high), order = slow.get(kind, _MUSCLE_SPECTRA[rng.integers(len(_MUSCLE_SPECTRA))])
    sos = signal.butter(order, (low, min(high, 0.49 * rate)), "band", fs=rate, output="sos")
    waves = signal.sosfilt(sos, rng.normal(size=(len(sources), samples)))
    return np.transpose(sources) @ (waves / waves.std())


def lost_packets(recording: Recording, share: float, rng: np.random.Generator) -> Floats:
    """(samples,): NaN in this share of the packets of 50 ms, and 0 elsewhere."""
    samples, packet = recording.eeg.shape[1], round(0.05 * recording.rate)
    lost = rng.random(samples // packet + 1) < share
    return np.where(lost, np.nan, 0.0).repeat(packet)[:samples]


def under(recording: Recording, cue: str) -> Floats:
    """(samples,): 1 in this cue's blocks, and 0 elsewhere."""
    mask = np.zeros(recording.eeg.shape[1])
    for event in recording.events:
        start, end = (
            round(t * recording.rate) for t in (event.onset, event.onset + event.duration)
        )
        mask[start:end] = event.name == cue
    return mask


def midline_theta(recording: Recording) -> Floats:
    """What raises the 4-8 Hz amplitude at Fz 1.7 times, and its neighbours' by less."""
    sos = signal.butter(4, (4, 8), "band", fs=recording.rate, output="sos")
    theta = signal.sosfiltfilt(sos, recording.eeg[recording.channels.index("Fz")])
    return 0.7 * np.outer(_around(recording.channels, 0, 0.4, 5), theta)
