"""How a decoder is fitted. `methods.py` is the registry of the ways."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Bools, Floats
from bci.attention.examples import Examples
from bci.attention.guard import Guard
from bci.attention.model import Model
from bci.sources.base import Stream


@dataclass(frozen=True)
class Trainer:
    """The headset and the working electrodes that a decoder is being fitted for."""

    guard: Guard
    stream: Stream

    def cleaned(self, examples: Examples) -> Iterator[Floats]:
        """Gives the windows as a decoder gets them: the working electrodes, detrended."""
        return map(self.guard.clean, examples.windows)


class Fitting(ABC):
    """How one choice of `--decoder` is fitted, and what a session should do around it."""

    needs_places = False  # it must know where the electrodes are
    guarded = True  # muscle, movement and eyes withhold its feedback
    learns_from_test = True  # once tested, it is fitted again on every cycle
    learns = False  # `with_probes` improves its model in flight
    retired = False  # it is offered only to a child who has it already
    returns = False  # `carry_over` can start a later day from its model

    @abstractmethod
    def title(self) -> str:
        """Gives its name in the console, translated."""

    @abstractmethod
    def summary(self) -> str:
        """Tells a therapist what it rewards, in one translated sentence."""

    @abstractmethod
    def fit(self, trainer: Trainer, train: Examples, validation: Examples) -> Model:
        """Fits a model on `train`. `validation` may shape its velocity, but never its scores."""

    def feature(self) -> str:
        """Says what it feeds back, translated, for the methods of a study's report."""
        return self.summary()

    def require(self, channels: Sequence[str]) -> None:
        """Raises InputError if it cannot be fitted on these working electrodes."""

    def follows_artefacts(self, model: Model, test: Examples) -> bool:
        """Says whether eyes or muscle could account for what the model finds in `test`."""
        return False

    def with_practice(self, cued: Examples, practice: Examples, model: Model) -> Examples | None:
        """Gives the examples to refit on after closed-loop practice; None for no refit."""
        return None

    def with_probes(self, model: Model, cued: Examples, probes: Examples) -> Model:
        """Gives the calibration's model, with what the flight's probes have added to its cues."""
        return model

    def carry_over(
        self, trainer: Trainer, earlier: Model, today: Examples
    ) -> tuple[Model, Model] | None:
        """Moves an earlier model to today's EEG: first as it is tested, then as it flies.

        None if it cannot be moved.
        """
        return None


def balanced(rng: np.random.Generator, *groups: Examples) -> list[Examples]:
    """Gives a random sample of each group, as large as the smallest."""
    size = min(map(len, groups))
    return [group[np.sort(rng.choice(len(group), size, replace=False))] for group in groups]


def select(
    cued: Examples, practice: Examples, model: Model, rng: np.random.Generator
) -> tuple[Examples, Examples]:
    """Draws equal samples of the three groups, and keeps the cued and practice ones that attend."""
    thirds = balanced(rng, cued[cued.attention], practice, cued[~cued.attention])
    pattern, clean = model.decoder.pattern, model.guard.clean
    kept = likely_attention(*(np.array([pattern(clean(w)) for w in t.windows]) for t in thirds))
    return thirds[0][kept[: len(thirds[0])]], thirds[1][kept[len(thirds[0]) :]]


def likely_attention(open_loop: Floats, closed_loop: Floats, rest: Floats) -> Bools:
    """Says which attention patterns, open-loop then closed-loop, are too unlike rest to be rest.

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
