"""When the evidence is enough. Each look is a chance to be fooled, so the bar counts them all."""

from functools import lru_cache

import numpy as np

from bci.arrays import Floats

FIRST_LOOK = 2  # epochs: the fewest that the steady-state power needs
_SHAPE = -0.2  # Wang and Tsiatis (1987): the bar starts high, and falls as the evidence gathers
_SPACING = 10  # epochs, after each of which the looks are one epoch further apart
_WALKS = 40_000  # puts the standard error of a 5% level at 0.1%


@lru_cache(maxsize=8)
def boundary(epochs: int, alpha: float) -> Floats:
    """The |z| needed after 0, 1, ... `epochs` epochs. Noise reaches it in `alpha` of trials.

    It is a two-sided group-sequential boundary, scaled by simulating Gaussian random walks.
    The shape is (epochs + 1,), with infinity where no look is taken.
    """
    looks = np.arange(1, epochs + 1)
    # Later looks are spaced out: each adds little, and all of them raise the bar.
    taken = (looks >= FIRST_LOOK) & (looks % (1 + looks // _SPACING) == 0) | (looks == epochs)
    shape = np.where(taken, (looks / epochs) ** _SHAPE, np.inf)
    walks = np.random.default_rng(0).standard_normal((_WALKS, epochs)).cumsum(axis=1)
    highest = (np.abs(walks) / np.sqrt(looks) / shape).max(axis=1)
    return np.asarray(np.r_[np.inf, np.quantile(highest, 1 - alpha) * shape])
