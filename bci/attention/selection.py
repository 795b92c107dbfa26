"""Probability-based pattern selection (Oliveira Junior 2020, 3.2.2)."""

import numpy as np

from bci.arrays import Bools, Floats
from bci.attention.examples import Examples
from bci.attention.model import Model


def balanced(rng: np.random.Generator, *groups: Examples) -> list[Examples]:
    """A random sample of each group, as large as the smallest."""
    size = min(map(len, groups))
    return [group[np.sort(rng.choice(len(group), size, replace=False))] for group in groups]


def select(
    cued: Examples, practice: Examples, model: Model, rng: np.random.Generator
) -> tuple[Examples, Examples]:
    """Of equal thirds of cued attention, practice and rest: the first two's that look attentive."""
    thirds = balanced(rng, cued[cued.attention], practice, cued[~cued.attention])
    pattern, clean = model.decoder.pattern, model.guard.clean
    kept = likely_attention(*(np.array([pattern(clean(w)) for w in t.windows]) for t in thirds))
    return thirds[0][kept[: len(thirds[0])]], thirds[1][kept[len(thirds[0]) :]]


def likely_attention(open_loop: Floats, closed_loop: Floats, rest: Floats) -> Bools:
    """Which attention patterns, open-loop then closed-loop, look too unlike rest to be rest.

    Each argument is (patterns, features). `p_ij` is normalised over all pairs: normalised for
    each `j` alone, one rest-like practice pattern drives the threshold to zero.
    """
    from scipy.spatial.distance import cdist
    from scipy.special import logsumexp

    attention = np.vstack([open_loop, closed_loop])
    nearness = -cdist(np.vstack([attention, rest]), attention)
    np.fill_diagonal(nearness, -np.inf)
    log_p = logsumexp(nearness[len(attention) :], axis=0) - logsumexp(nearness)
    log_a, log_b = log_p[: len(open_loop)].max(), log_p[len(open_loop) :].max()
    return np.asarray(log_p <= log_a + np.log1p(-abs(np.exp(log_a) - np.exp(log_b))))
