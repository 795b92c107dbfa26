"""What is played, and when: an amplitude-modulated stream in each ear. Left is no; right is yes.

The modulation evokes an auditory steady-state response (ASSR) at its own rate. Beeps, if there
are any, evoke event-related potentials.
"""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from bci.arrays import Floats

EPOCH_SECONDS = 1024 / 601.5  # Nicacio (2019, section 3.8)
LEAST_RATE = 100.0  # Hz: the faster stream, and its neighbouring bins, must be under Nyquist
_WANTED_HERTZ = (32.0, 38.0)  # Pedrosa (2014, section 3.2); `prime_rate` gives 31.13 and 39.35
_LEAD_SECONDS = 0.4  # after the fade-in
# Between beeps. Our choice; jittered, so that no rhythm of the brain keeps step with them.
_GAP_SECONDS = (0.25, 0.35)


class Side(IntEnum):
    """An ear, its stream, and the answer that attending to it gives."""

    LEFT = 0
    RIGHT = 1

    @property
    def answer(self) -> str:
        """The answer that this side stands for, `yes` or `no`, as it is saved."""
        return "yes" if self else "no"


def prime_rate(hertz: float, length: int, rate: float) -> float:
    """Gives the nearest frequency with a prime number of cycles in an epoch of `length` samples.

    Whole cycles keep the response in one bin of the epoch's DFT (Pedrosa 2014, section 2.2).
    """
    cycles = hertz * length / rate
    candidates = range(2, 2 * math.ceil(cycles) + 2)
    primes = (n for n in candidates if all(n % d for d in range(2, math.isqrt(n) + 1)))
    return min(primes, key=lambda prime: abs(prime - cycles)) * rate / length


@dataclass(frozen=True)
class Stimulus:
    """The sounds of one trial. It says nothing of which side is attended."""

    rate: float  # of the EEG, in hertz
    epoch: int  # samples
    epochs: int
    hertz: tuple[float, float]  # of the modulation, by side
    onsets: Floats  # of the beeps, (pairs, side), in seconds from the start
    pure: bool = False  # played as published: no beeps, so the stream itself is what is attended

    @property
    def samples(self) -> int:
        """Its length in samples of EEG."""
        return self.epochs * self.epoch

    @property
    def seconds(self) -> float:
        """Its length in seconds."""
        return self.samples / self.rate


def epochs_in(seconds: float) -> int:
    """Gives the nearest whole number of epochs."""
    return round(seconds / EPOCH_SECONDS)


def draw_stimulus(
    rate: float, epochs: int, rng: np.random.Generator, beeps: bool = True
) -> Stimulus:
    """Draws a trial's sounds, for EEG at `rate` Hz. Without `beeps` they are the published ones.

    Beeps come in pairs, one an ear, and a coin decides which leads. The coin makes the pairs'
    differences uncorrelated whatever the EEG's own rhythms are.
    """
    epoch = round(EPOCH_SECONDS * rate)
    seconds = epochs * epoch / rate
    gaps = rng.uniform(*_GAP_SECONDS, 2 * math.ceil(seconds / _GAP_SECONDS[0] / 2))
    pairs = (_LEAD_SECONDS + np.cumsum(gaps) - gaps[0]).reshape(-1, 2)
    onsets = rng.permuted(pairs[pairs[:, 1] < seconds - _LEAD_SECONDS], axis=1)
    left, right = (prime_rate(hertz, epoch, rate) for hertz in _WANTED_HERTZ)
    return Stimulus(rate, epoch, epochs, (left, right), onsets if beeps else onsets[:0], not beeps)


def draw_cues(count: int, rng: np.random.Generator) -> list[Side]:
    """Draws the sides to attend to in shuffled pairs, so that no drift can stand in for them."""
    return [Side(side) for __ in range(math.ceil(count / 2)) for side in rng.permutation(2)][:count]
