"""The decoder of Oliveira Junior (2020): covariance, tangent space, RBF SVM."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bci.arrays import Bools, Floats
from bci.attention.decoder import Decoder, TrainedBand
from bci.attention.examples import Examples
from bci.attention.fitting import Fitting, Trainer, balanced, select
from bci.attention.model import Model
from bci.attention.velocity import DistanceVelocity
from bci.language import _
from bci.signal.bank import completion
from bci.signal.filters import EEG_BAND, band_covariance
from bci.signal.riemann import mean_whitener, tangent_matrix, tangent_vector


@dataclass(frozen=True)
class Classic(Decoder):
    """The published decoder, as the arrays that pyRiemann and scikit-learn leave after a fit."""

    rate: float
    whitener: Floats  # (rank, channels)
    support: Floats  # (vectors, features)
    weights: Floats  # (vectors,)
    intercept: float
    gamma: float

    @classmethod
    def fit(cls, windows: Iterable[Floats], attention: Bools, rate: float) -> "Classic":
        from sklearn.svm import SVC

        covariances = np.array([band_covariance(window, rate) for window in windows])
        whitener = mean_whitener(covariances)
        patterns = tangent_vector(whitener @ covariances @ whitener.T)
        gamma = float(1 / (patterns.shape[1] * patterns.var()))  # scikit-learn's "scale"
        svm = SVC(kernel="rbf", gamma=gamma).fit(patterns, attention)
        weights, intercept = svm.dual_coef_[0], float(svm.intercept_[0])
        return cls(rate, whitener, svm.support_vectors_, weights, intercept, gamma)

    def pattern(self, window: Floats) -> Floats:
        covariance = band_covariance(window, self.rate)
        if not (alive := covariance.diagonal() > 0).all() and alive.any():
            inverse = np.linalg.pinv(self.whitener)
            spread, unexplained = completion(inverse @ inverse.T, alive)
            covariance = spread @ covariance @ spread.T + unexplained
        return tangent_vector(self.whitener @ covariance @ self.whitener.T)

    def score(self, pattern: Floats) -> float:
        distances = self._norms - 2 * (self.support @ pattern) + pattern @ pattern
        return float(self.weights @ np.exp(-self.gamma * distances) + self.intercept)

    def describe(self) -> list[TrainedBand]:
        """Describes the SVM's linear part, from its support vectors of rest to attention's."""
        weights, axes = np.linalg.eigh(tangent_matrix(self.weights @ self.support))
        inverse = np.linalg.pinv(self.whitener)
        return [TrainedBand.of(EEG_BAND, axes.T @ self.whitener, weights, inverse @ inverse.T, 1.0)]

    @cached_property
    def _norms(self) -> Floats:
        return np.asarray((self.support**2).sum(axis=1))


class ClassicFitting(Fitting):
    """Fits as published: no artefact guard, and velocity curves from the validation cycles."""

    guarded = False
    learns_from_test = False

    def title(self) -> str:
        return _("Classic")

    def summary(self) -> str:
        return _("The published method of Oliveira Junior (2020).")

    def feature(self) -> str:
        return _("Covariance at 1–30 Hz, in the tangent space, classified by an RBF SVM.")

    def fit(self, trainer: Trainer, train: Examples, validation: Examples) -> Model:
        classic = Classic.fit(trainer.cleaned(train), train.attention, trainer.stream.rate)
        patterns = np.array([classic.pattern(window) for window in trainer.cleaned(validation)])
        scores = np.array([classic.score(pattern) for pattern in patterns])
        velocity = DistanceVelocity.fit(patterns, scores, validation.attention)
        return Model(trainer.guard, classic, velocity)

    def with_practice(self, cued: Examples, practice: Examples, model: Model) -> Examples:
        rng = np.random.default_rng(0)  # fixed, so that a replay makes the same model
        open_loop, closed_loop = select(cued, practice, model, rng)
        attention, rest = balanced(rng, open_loop + closed_loop, cued[~cued.attention])
        return attention + rest
