"""The synthesiser's instruments. Each takes a MIDI note, and the seconds that it rings."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from game.ui.sound.mixer import RATE

Wave = NDArray[np.float64]
Note = tuple[float, Wave, float]
Instrument = Callable[[int, float], Wave]
_MARGIN = 0.9  # the encoder overshoots a little


def tone(note: int, seconds: float) -> tuple[Wave, Wave]:
    time = np.arange(round(seconds * RATE)) / RATE
    return time, 2 * np.pi * 440 * 2 ** ((note - 69) / 12) * time


def bell(note: int, ring: float) -> Wave:
    time, phase = tone(note, 5 * ring)
    wave = np.sin(phase + 0.7 * np.exp(-3 * time / ring) * np.sin(2 * phase))
    ends = np.minimum(time / 0.008, 1) * np.minimum((time[-1] - time) / ring, 1)
    return np.asarray(wave * np.exp(-time / ring) * ends)


def pad(note: int, seconds: float) -> Wave:
    time, phase = tone(note, seconds)
    wave = np.sin(phase) + 0.4 * np.sin(1.002 * phase) + 0.2 * np.sin(2 * phase)
    return np.asarray(wave * np.sin(np.pi * time / seconds) ** 2)


def _struck(*partials: tuple[float, float, float], attack: float = 0.006) -> Instrument:
    """Each partial is its multiple of the pitch, its strength, and how much faster it dies."""

    def play(note: int, ring: float) -> Wave:
        time, phase = tone(note, 5 * ring)
        wave = sum(
            strength * np.sin(multiple * phase) * np.exp(-decay * time / ring)
            for multiple, strength, decay in partials
        )
        return np.asarray(wave * np.minimum(time / attack, 1) * np.minimum(time[::-1] / ring, 1))

    return play


def _blown(*harmonics: float, vibrato: float) -> Instrument:
    def play(note: int, ring: float) -> Wave:
        time, phase = tone(note, 2 * ring)
        phase = phase + vibrato * np.minimum(time / 0.5, 1) * np.sin(2 * np.pi * 5 * time)
        wave = sum(strength * np.sin(n * phase) for n, strength in enumerate(harmonics, 1))
        swell = np.minimum(time / min(0.07, ring / 4), 1) * np.minimum(time[::-1] / ring, 1) ** 2
        return np.asarray(0.6 * wave * swell)

    return play


harp = _struck((1, 0.8, 1), (2, 0.35, 1.6), (3, 0.15, 2.5), (4, 0.06, 4))
lute = _struck(*((n, 0.55 / n, 0.6 + 0.5 * n) for n in range(1, 8)))
marimba = _struck((1, 1, 1), (4, 0.3, 5), (9.2, 0.04, 12))
music_box = _struck((1, 0.9, 1), (3, 0.14, 2), (5.4, 0.08, 6))
steel_drum = _struck((1, 0.7, 1), (2, 0.45, 0.9), (2.008, 0.15, 1.3), (3, 0.15, 2), attack=0.018)
glass = _struck((1, 0.6, 1), (1.004, 0.35, 1), (4, 0.06, 2), attack=0.07)
flute = _blown(1, 0.16, 0.06, vibrato=0.6)
horn = _blown(0.8, 0.55, 0.3, 0.14, 0.05, vibrato=0.15)
chip = _blown(1, 0, 0.28, 0, 0.12, 0, 0.04, vibrato=0)


def glide(first: int, last: int, seconds: float) -> Wave:
    """A tone that slides from one note to another, swelling and fading."""
    notes = np.linspace(first, last, round(seconds * RATE))
    phase = 2 * np.pi * np.cumsum(440 * 2 ** ((notes - 69) / 12)) / RATE
    return np.asarray((np.sin(phase) + 0.25 * np.sin(2 * phase)) * np.hanning(notes.size))


def rush(first: float, last: float, seconds: float) -> Wave:
    """Rushing air, whose pitch slides between two frequencies."""
    count = round(seconds * RATE)
    spectrum = np.fft.rfft(np.random.default_rng(1).normal(size=count))
    width = 0.6 * min(first, last)
    noise = np.fft.irfft(
        spectrum * np.exp(-((np.fft.rfftfreq(count, 1 / RATE) / width) ** 2)), count
    )
    wave = noise * np.sin(2 * np.pi * np.cumsum(np.geomspace(first, last, count)) / RATE)
    return np.asarray(wave / np.abs(wave).max() * np.hanning(count))


def mix(notes: Iterable[Note], seconds: float, peak: float) -> Wave:
    """Each note is its start, its wave and its pan. What outlasts the end rings into the start."""
    total = np.zeros((round(seconds * RATE), 2))
    for start, wave, pan in notes:
        at = (round(start * RATE) + np.arange(wave.size)) % len(total)
        total[at] += np.outer(wave, [1 - pan, 1 + pan])
    return np.asarray(total * peak * _MARGIN / np.abs(total).max())
