"""How well classes were told apart, and how fast."""

import math

import numpy as np

from bci.arrays import Bools, Floats, Ints


def balanced_accuracy(truth: Bools, predicted: Bools) -> float:
    """Gives the mean of sensitivity and specificity. Chance is 0.5, whatever the classes' sizes."""
    return float((predicted[truth].mean() + 1 - predicted[~truth].mean()) / 2)


def kappa(truth: Bools, predicted: Bools) -> float:
    """Gives Cohen's kappa."""
    chance = truth.mean() * predicted.mean() + (1 - truth.mean()) * (1 - predicted.mean())
    return float(((truth == predicted).mean() - chance) / (1 - chance))


def block_p_value(scores: Floats, attention: Bools, cycles: Ints) -> float:
    """Gives the p of a one-sided t test that attention blocks score higher than rest blocks.

    Windows overlap and EEG drifts, so a block is one observation however many windows it has.
    Scores are ranked first, so that one wild window cannot carry its block.
    """
    from scipy.stats import rankdata, t

    ranks = rankdata(scores)
    high, low = (
        np.array([ranks[side & (cycles == cycle)].mean() for cycle in np.unique(cycles[side])])
        for side in (attention, ~attention)
    )
    if min(len(high), len(low)) < 2:
        return 1.0
    freedom = len(high) + len(low) - 2
    variance = (len(high) * high.var() + len(low) * low.var()) / freedom
    error = np.sqrt(variance * (1 / len(high) + 1 / len(low)))
    return float(t.sf((high.mean() - low.mean()) / max(error, 1e-9), freedom))


def itr(accuracy: float, choices: int, per_minute: float) -> float:
    """Gives Wolpaw's information transfer rate in bits a minute; 0 at or below chance."""
    if choices < 2 or accuracy <= 1 / choices:
        return 0.0
    bits = math.log2(choices) + accuracy * math.log2(accuracy)
    if accuracy < 1:
        bits += (1 - accuracy) * math.log2((1 - accuracy) / (choices - 1))
    return float(per_minute * bits)
