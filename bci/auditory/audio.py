"""A stimulus as stereo sound. Every carrier is synthesised here."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from bci.arrays import Floats
from bci.auditory.stimuli import Side, Stimulus

Carrier = Literal["music", "nature", "tones"]

RATE = 44_100  # hertz
CAP = 0.4  # of full scale, at the highest volume
_RANGE_DB = 30.0  # from 0% to 100%
_DEPTH = 1.0  # of the modulation: Nicacio (2019, equation 3.1)
# The other sizes here are our choices of sound design. No decoder depends on them.
_FADE_SECONDS = 0.25
_LOOP_SECONDS = 8
_STREAM_RMS, _STREAM_PEAK = 0.2, 0.55  # an event takes the rest of the carrier's range
_EVENT_SECONDS = 0.07
_EVENT_HERTZ = (784.0, 1568.0)
_FAR_EAR_GAIN, _FAR_EAR_SECONDS = 0.25, 0.00065
_MELODY = (0, 4, 7, 9, 7, 4, 2, 4, 0, 2, 4, 7, 12, 9, 7, 2)  # semitones above middle C


@dataclass(frozen=True)
class Mix:
    """The player's choice of sound."""

    carrier: Carrier = "music"
    volume: int = 30  # percent, in equal steps of decibels
    spatial: bool = False  # each stream seems to come from one side, rather than inside one ear

    @property
    def gain(self) -> float:
        """The largest sample, as a share of full scale."""
        return float(CAP * 10 ** (_RANGE_DB * (min(max(self.volume, 0), 100) / 100 - 1) / 20))


def _melody(times: Floats, side: Side) -> Floats:
    """Synthesises a struck string for the left, and the same tune on a reed for the right."""
    length = _LOOP_SECONDS / len(_MELODY)
    since = times % length
    hertz = 261.63 * 2 ** (np.array(_MELODY)[(times // length).astype(int)] / 12)
    phase = 2 * np.pi * hertz * since
    edges = np.minimum(np.minimum(since / 0.012, (length - since) / 0.03), 1)
    if side is Side.LEFT:
        partials = (np.sin(n * phase) * np.exp(-since * (1 + n / 2)) / n**1.3 for n in range(1, 6))
        return np.asarray(edges * sum(partials))
    phase += 0.8 * np.sin(2 * np.pi * 5 * since) * since / length  # vibrato
    reed = sum(size * np.sin(n * phase) for n, size in enumerate((1, 0.5, 0.8, 0.3, 0.45), 1))
    return np.asarray(edges * reed)


def _nature(times: Floats, side: Side) -> Floats:
    """Crickets on the left, wind on the right."""
    rng = np.random.default_rng(int(side))
    if side is Side.LEFT:  # several, out of step, so that there is always sound to modulate
        chirps = ((3900, 2.0), (4200, 2.375), (4500, 2.875), (4800, 3.25))
        calls = (
            np.sin(2 * np.pi * pitch * times) * np.sin(np.pi * (pace * times + rng.random())) ** 4
            for pitch, pace in chirps
        )
        return np.asarray(sum(calls))
    hertz = np.fft.rfftfreq(len(times), 1 / RATE)
    shape = np.exp(-(np.log((hertz + 1) / 600) ** 2) / 0.7)
    noise = np.fft.irfft(shape * np.exp(2j * np.pi * rng.random(len(hertz))), len(times))
    return np.asarray(noise * (1 + 0.3 * np.sin(2 * np.pi * times / 4)))


@lru_cache(maxsize=6)
def _loop(carrier: Carrier, side: Side) -> Floats:
    """Synthesises a seamless loop, equally strong for every carrier and side."""
    times = np.arange(_LOOP_SECONDS * RATE) / RATE
    if carrier == "tones":
        wave = np.sin(2 * np.pi * (500, 4000)[side] * times)
    else:
        wave = (_melody if carrier == "music" else _nature)(times, side)
    rounded = _STREAM_PEAK * np.tanh(wave / wave.std() * _STREAM_RMS / _STREAM_PEAK)
    return np.asarray(rounded)


def _stream(stimulus: Stimulus, carrier: Carrier, side: Side) -> Floats:
    times = np.arange(round(stimulus.seconds * RATE)) / RATE
    wave = np.resize(_loop(carrier, side), len(times))
    brief = times[: round(_EVENT_SECONDS * RATE)]
    event = np.sin(2 * np.pi * _EVENT_HERTZ[side] * brief)
    event *= (1 - _STREAM_PEAK) * np.minimum(np.minimum(brief, brief[::-1]) / 0.005, 1)
    for start in np.rint(stimulus.onsets[:, side] * RATE).astype(int):
        wave[start : start + len(event)] += event
    wave *= (1 + _DEPTH * np.sin(2 * np.pi * stimulus.hertz[side] * times)) / (1 + _DEPTH)
    fade = np.sin(np.linspace(0, np.pi / 2, round(_FADE_SECONDS * RATE))) ** 2
    wave[: len(fade)] *= fade
    wave[-len(fade) :] *= fade[::-1]
    return wave


def render(stimulus: Stimulus, mix: Mix, only: Side | None = None) -> NDArray[np.int16]:
    """Renders both streams, or `only` one, as (samples, ears) at `RATE`, within `mix.gain`.

    A stream is `carrier * (1 + m sin(2 pi f t)) / (1 + m)`, with any beeps added to the carrier.
    """
    ears = np.zeros((round(stimulus.seconds * RATE), 2))
    for side in Side if only is None else [only]:
        stream = _stream(stimulus, mix.carrier, side)
        ears[:, side] += stream
        if mix.spatial:  # the far ear hears it later and softer
            delay = round(_FAR_EAR_SECONDS * RATE)
            ears[delay:, 1 - side] += _FAR_EAR_GAIN * stream[:-delay]
    ears *= 32767 * mix.gain / (1 + _FAR_EAR_GAIN * mix.spatial)
    return np.rint(ears).astype(np.int16)
