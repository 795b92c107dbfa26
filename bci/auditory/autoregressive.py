"""The `svm` decoder: principal components, autoregressive (AR) coefficients and a linear SVM.

Pedrosa (2014, section 2.4), with his artefact rule. He band-passes around the modulation rates but
gives no edges, so both bands here are our choices, as is the way that the AR model is fitted.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats, Ints
from bci.auditory.stimuli import Side, Stimulus
from bci.auditory.trial import Trial
from bci.signal.artefacts import rejected
from bci.signal.filters import band_pass, detrend

ELECTRODES = ("F3", "P3", "O1", "T8", "P4", "O2", "Fz")  # his section 3.2
_BAND = (26.0, 45.0)  # hertz, for the artefact rule. It leaves out 50 and 60 Hz: the mains notch
_COMPONENTS, _ORDER = 3, 6  # the best of his grid
_EPOCH_SAMPLES = 213  # 125 Hz, so that an AR lag is the same time on every headset
# Two pure waves fit an AR model exactly, whatever their sizes. A floor of white noise makes the
# coefficients follow the sizes. Chosen on the simulator, from 0, 0.01 and 0.1.
_NOISE_FLOOR = 0.1


def ar_coefficients(signal: Floats, order: int, floor: float = 0.0) -> Floats:
    """Fits a, (order,), in y(k) = a1 y(k - 1) + ... + ap y(k - p) + noise, by least squares.

    The fit is as if white noise with `floor` times the signal's power had been added.
    """
    rows = np.lib.stride_tricks.sliding_window_view(signal, order + 1)[:, ::-1]
    ridge = np.sqrt(floor) * np.linalg.norm(rows[:, 0]) * np.eye(order, order + 1, 1)
    rows = np.vstack([rows, ridge])
    return np.asarray(np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0])


def _at_the_rates(epochs: Floats, stimulus: Stimulus) -> Floats:
    """Keeps only the two rates of (epochs, channels, samples), as one signal at 125 Hz."""
    cycles = np.rint(np.array(stimulus.hertz) * stimulus.epoch / stimulus.rate).astype(int)
    kept = np.zeros((epochs.shape[1], _EPOCH_SAMPLES // 2 + 1), complex)
    kept[:, cycles] = np.fft.rfft(epochs.mean(axis=0))[:, cycles]
    return np.fft.irfft(kept, _EPOCH_SAMPLES)


def _epochs(trial: Trial, rows: Ints) -> Floats:
    eeg = band_pass(detrend(trial.eeg[rows]), trial.stimulus.rate, _BAND)
    return eeg.reshape(len(rows), trial.epochs, -1).swapaxes(0, 1)


@dataclass(frozen=True)
class Reference:
    """The recording in which neither sound was attended. It is subtracted from every trial."""

    rows: Ints  # of ELECTRODES in the stream
    deviation: Floats  # (electrodes,): the SD of a clean epoch, in µV
    epochs: Floats  # (epochs, electrodes, samples): the clean ones
    narrow: bool = False  # only the two rates reach the features. Older models took all of _BAND

    @classmethod
    def learn(cls, channels: Sequence[str], baseline: Trial) -> "Reference":
        """Learns the reference from the baseline, whose rows are `channels`."""
        rows = np.array([channels.index(name) for name in ELECTRODES])
        epochs = _epochs(baseline, rows)
        deviation = np.median(epochs.std(axis=-1), axis=0)  # the median epoch is a clean one
        clean = epochs[~rejected(epochs, deviation)]
        return cls(rows, deviation, clean if len(clean) else epochs, narrow=True)

    def spoils(self, trial: Trial) -> bool:
        """Says whether the artefact rule leaves no epoch."""
        return bool(rejected(_epochs(trial, self.rows), self.deviation).all())

    def components(self, trial: Trial) -> Floats:
        """Gives the clean epochs' principal components, less this: (components, samples)."""
        epochs = _epochs(trial, self.rows)
        if not (bad := rejected(epochs, self.deviation)).all():
            epochs = epochs[~bad]
        epochs = epochs - self.epochs[np.arange(len(epochs)) % len(self.epochs)]
        eeg = _at_the_rates(epochs, trial.stimulus) if self.narrow else np.hstack(list(epochs))
        return np.asarray(np.linalg.svd(eeg, full_matrices=False)[2])

    def coefficients(self, components: Floats, order: int) -> Floats:
        """Fits an AR model to each of (components, samples), and gives (components, order)."""
        floor = _NOISE_FLOOR * self.narrow
        return np.array([ar_coefficients(component, order, floor) for component in components])

    def features(self, trial: Trial) -> Floats:
        """Gives the 18 AR(6) coefficients of the first three components."""
        return self.coefficients(self.components(trial)[:_COMPONENTS], _ORDER).ravel()


@dataclass(frozen=True)
class Autoregressive:
    """A fitted `svm` decoder: a hyperplane among the features."""

    reference: Reference
    weights: Floats
    offset: float

    def score(self, trial: Trial) -> float:
        """Gives the SVM's decision value. Above 0 is the right ear."""
        return float(self.reference.features(trial) @ self.weights + self.offset)


def fit_hyperplane(features: Floats, sides: Sequence[Side]) -> tuple[Floats, float]:
    """Gives the weights and offset of a linear SVM (C = 1) on standardised (trials, features)."""
    from sklearn.svm import SVC

    mean, scale = features.mean(axis=0), features.std(axis=0) + 1e-12
    svm = SVC(kernel="linear").fit((features - mean) / scale, np.array(sides))
    weights = svm.coef_[0] / scale
    return weights, float(svm.intercept_[0] - mean @ weights)


def fit_autoregressive(
    reference: Reference, trials: Sequence[Trial], sides: Sequence[Side]
) -> Autoregressive:
    """Fits the classifier on cued trials, and the side that was attended in each."""
    features = np.array([reference.features(trial) for trial in trials])
    return Autoregressive(reference, *fit_hyperplane(features, sides))
