"""The event-related stage: how much more the response to one event looks attended than ignored.

It is linear discriminant analysis (LDA) of event-related potentials, as in the auditory BCI of Hill
and Schölkopf (2012), with two economies that a few minutes of training call for: the noise
covariance is stationary (block-Toeplitz), and the response is smooth and has few sources.

The constants are our own. None is published, or was fitted to real auditory attention.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bci.arrays import Bools, Floats, Samples
from bci.signal.filters import detrend

_BAND = (0.5, 12.0)  # hertz: under the Nyquist frequency of the lags
_LAGS = np.arange(0.0, 0.69, 0.04)  # seconds after a beep: N1 to the end of P3
SPAN_SECONDS = float(_LAGS[-1])
_EMPTY = 1e-5  # of the median variance
_MOST_COMPONENTS = 32  # bounds the time of a fit on a dense cap
_RIDGE = 1e-4  # keeps the covariance invertible
_SMOOTH_SECONDS = 0.05  # about the width of one wave of the response
_FIRST_POWER = 0.005  # of the noise's
_OPEN = 0.1  # the share of the prior that stays open to other sources
_ROUNDS = 3  # of re-estimating the prior
_WILD = 1.5  # times the median size of an epoch; a larger one counts for less


@lru_cache(maxsize=4)
def _filter(rate: float) -> Floats:
    from scipy.signal import butter

    high = butter(1, _BAND[0], "highpass", fs=rate, output="sos")
    return np.vstack([high, butter(4, _BAND[1], fs=rate, output="sos")])


def cut_epochs(eeg: Samples, rate: float, onsets: Floats) -> Floats:
    """Cuts the causally filtered EEG after each onset, as (..., channels, lags) in µV.

    `eeg` is (channels, samples). `onsets` are in seconds, of any shape, with epochs inside `eeg`.
    """
    from scipy.signal import sosfilt

    smooth = sosfilt(_filter(rate), detrend(eeg))
    index = np.minimum(np.rint((onsets[..., None] + _LAGS) * rate), eeg.shape[1] - 1)
    return np.asarray(np.moveaxis(smooth[:, index.astype(np.intp)], 0, -2))


def whitener(covariance: Floats) -> Floats:
    """Gives the matrix, (components, channels), that whitens signals of this covariance.

    What flat and bridged electrodes leave empty is dropped.
    """
    values, vectors = np.linalg.eigh(covariance)
    kept = (values >= _EMPTY * np.median(values)) & (values >= _EMPTY**2 * values[-1])
    return np.asarray((vectors[:, kept] / np.sqrt(np.maximum(values[kept], 1e-20))).T)


def _sizes(white: Floats) -> Floats:
    return np.asarray((white**2).mean(axis=(-1, -2)))


def _trust(sizes: Floats, usual: float) -> Floats:
    """Weighs each epoch by its size, so that one that a jolt made large counts for little."""
    return np.asarray(np.minimum(_WILD * usual / (sizes + 1e-20), 1.0))


@dataclass(frozen=True)
class EventModel:
    """A fitted discriminant between attended and ignored beeps."""

    space: Floats  # (components, channels): whitens the electrodes
    weights: Floats  # (components, lags), scaled to give noise a unit variance
    usual: float  # the median size of a whitened epoch
    pattern: Floats  # how strongly each electrode shows the effect. Weights would show noise

    def score(self, epochs: Floats) -> Floats:
        """Scores each of (..., channels, lags), in SDs of noise. Higher is attended."""
        white = self.space @ epochs
        trust = _trust(_sizes(white), self.usual)
        return np.asarray((white * self.weights).sum(axis=(-1, -2)) * trust)


def _stationary_covariance(noise: Floats) -> Floats:
    """Estimates a block-Toeplitz covariance, in which only the lag between samples matters."""
    count, rows, lags = noise.shape
    flat = noise.reshape(count, -1)
    plain = (flat.T @ flat / count).reshape(rows, lags, rows, lags)
    # Dividing by all lags, and not by those summed, tapers it and keeps it positive.
    blocks = np.array([np.trace(plain, k, 1, 3) for k in range(1 - lags, lags)]) / lags
    apart = np.arange(lags) - np.arange(lags)[:, None] + lags - 1
    toeplitz = blocks[apart].transpose(2, 0, 3, 1).reshape(rows * lags, -1)
    return np.asarray(toeplitz + _RIDGE * np.eye(rows * lags))


def _denoised(difference: Floats, error: Floats) -> Floats:
    """Shrinks the response by empirical Bayes, to be smooth and from the sources that show."""
    rows, lags = difference.shape
    smooth = np.exp(-0.5 * (np.subtract.outer(_LAGS, _LAGS) / _SMOOTH_SECONDS) ** 2)
    prior = _FIRST_POWER * np.kron(np.eye(rows), smooth)
    for __ in range(_ROUNDS):
        effect = (prior @ np.linalg.solve(prior + error, difference.ravel())).reshape(rows, lags)
        power = (effect**2).mean() + 1e-20
        space = _OPEN * np.eye(rows) + (1 - _OPEN) * effect @ effect.T / (power * lags)
        time = _OPEN * smooth + (1 - _OPEN) * effect.T @ effect / (power * rows)
        prior = power * np.kron(space, time)
    return np.asarray(effect)


def fit_events(epochs: Floats, attended: Bools) -> EventModel:
    """Fits a model on (events, channels, lags) in µV, and whether each event was attended."""
    noise = epochs - epochs.mean(axis=0)
    sizes = _sizes(noise)
    for __ in range(2):
        calm = noise * np.sqrt(_trust(sizes, float(np.median(sizes))))[:, None, None]
        rows = np.hstack(list(calm))
        space = whitener(rows @ rows.T / rows.shape[1])[-_MOST_COMPONENTS:]
        sizes = _sizes(space @ noise)
    usual = float(np.median(sizes)) + 1e-20
    trust, white = _trust(sizes, usual), space @ epochs
    covariance = _stationary_covariance(space @ calm)
    heeded, ignored = (np.average(white[s], 0, trust[s]) for s in (attended, ~attended))
    effect = _denoised(heeded - ignored, covariance * (1 / attended.sum() + 1 / (~attended).sum()))
    weights = np.asarray(np.linalg.solve(covariance, effect.ravel()).reshape(effect.shape))
    weights /= np.sqrt((weights * effect).sum()) + 1e-20
    return EventModel(space, weights, usual, np.linalg.norm(np.linalg.pinv(space) @ effect, axis=1))
