"""A headset's sample counter: the losses that it claims, less its own slips."""

from itertools import pairwise

import numpy as np

from bci.arrays import Bools, Floats, Ints

_USUAL_TURNS = (128, 256, 65536)
LONGEST_SLIP = 16  # samples: a counter that is back on track within these has lost none
_REPEATED = 4  # counts: one that falls back so little has stuttered, and has not gone round
_FEWEST_TURNS = 3
_SMALLEST_PACKET = 4  # samples: a Ganglion has two, and numbers them in ways that vary


def counter_step(counter: Floats) -> int | None:
    """Gives a sample counter's step (a Cyton with a Daisy counts in twos); None if it is none."""
    if len(counter) < 3 or not (np.abs(counter) < 2**53).all() or (counter % 1).any():
        return None
    return next((step for step in (1, 2) if np.mean(np.diff(counter) == step) > 0.7), None)


def counted_losses(counter: Floats) -> tuple[Floats | None, float]:
    """Gives the samples lost before each one, and how many make a whole turn of the counter.

    A loss is infinite where the counter starts again, and a turn is if it never goes round.
    There are no losses (None) if this is no counter.
    """
    known = np.flatnonzero(np.isfinite(counter))
    if not (step := counter_step(counter[known])):
        return _by_packets(counter)
    counts = np.full(len(counter), np.nan)
    counts[known] = counter[known] / step
    for i in np.flatnonzero(np.isnan(counts)):  # an empty cell claims nothing
        counts[i] = counts[i - 1] + 1 if i else counts[known[0]] - known[0]
    jumps = np.diff(counts, prepend=counts[0] - 1) - 1
    # A corrupt number follows from neither neighbour, and says nothing of the counter's range.
    regular = np.r_[False, jumps[1:] == 0, False]
    sound = counts[(regular[:-1] | regular[1:]) & np.isfinite(counter)]
    turn = float(np.ptp(sound)) + 1 if sound.size else 1.0
    jumps[by_design(counts)] = 0
    cancel_slips(jumps, turn)
    jumps[(jumps < 0) & (jumps >= -_REPEATED - 1)] = 0
    back = jumps < 0
    if back.sum() > 1 or (back.any() and turn * step in _USUAL_TURNS):
        return jumps.round() % turn, turn
    byte = not back.any() and counter[known].max() < 256  # it may go round unseen, in a gap
    return np.where(back, np.inf, jumps.round()), 256 / step if byte else np.inf


def by_design(counts: Floats) -> Bools:
    """Finds the skips that a counter makes at the same number on every turn, which are no loss."""
    steps, found = np.diff(counts, prepend=np.nan), np.zeros(len(counts), bool)
    before = np.r_[np.nan, counts[:-1]]
    skipping, times = np.unique(before[steps > 1], return_counts=True)
    for number in skipping[times >= _FEWEST_TURNS]:
        after = steps[before == number]
        if (least := after.min()) > 1 and np.mean(after == least) > 0.8:
            found |= (before == number) & (steps == least)
    return found


def _by_packets(counter: Floats) -> tuple[Floats | None, float]:
    """Does as `counted_losses` where all of a packet's samples bear its number, as a Muse's do."""
    starts = np.flatnonzero(np.diff(counter, prepend=np.nan) != 0)
    if counter_step(counter[starts]) != 1:
        return None, np.inf
    sizes = np.diff(starts)
    size = float(np.median(sizes))
    packets, turn = counted_losses(counter[starts])
    if packets is None or size < _SMALLEST_PACKET or np.mean(sizes == size) < 0.9:
        return None, np.inf
    lost = np.zeros(len(counter))
    lost[starts] = packets * size
    return lost, turn * size


def cancel_slips(jumps: Floats, turn: float) -> None:
    """Cancels, in place, a jump away and back: a stale or garbled number is no whole turn lost."""
    odd = np.flatnonzero(jumps % turn)
    for run in np.split(odd, np.flatnonzero(np.diff(odd) > 1) + 1):  # garbled, one after another
        _merge(jumps, run, turn)
    for pair in pairwise(np.flatnonzero(jumps % turn)):  # astray for a few samples
        if pair[1] - pair[0] <= LONGEST_SLIP:
            _merge(jumps, np.array(pair), turn)


def _merge(jumps: Floats, places: Ints, turn: float) -> None:
    if (jumps[places] % turn).sum() >= turn:
        total = jumps[places].sum()
        jumps[places] = 0
        jumps[places[-1]] = total
