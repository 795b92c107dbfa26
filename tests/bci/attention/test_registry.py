"""Every decoder describes itself, and a new one needs nothing but its own two classes."""

import io
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest

from bci.attention.calibration import Method, calibrate
from bci.attention.decoder import Decoder, TrainedBand
from bci.attention.fitting import Fitting
from bci.attention.model import Model
from bci.attention.storage import load_model, read_model, save_model
from bci.attention.velocity import AxisVelocity
from bci.errors import InputError
from bci.signal.quality import band_rms
from bci.sources.base import Stream
from tests.support import simulated_recording
from tools.decoding.flights import blocks_of


@dataclass(frozen=True)
class AlphaFall(Decoder):
    rate: float
    usual: float

    def pattern(self, window):
        return np.log(band_rms(window, self.rate, (8, 13))[0, -2:])  # O1 and O2

    def score(self, pattern):
        return self.usual - pattern.mean()

    def describe(self):
        return [TrainedBand(8, 13, 1.0, -np.ones(19))]


class AlphaFitting(Fitting):
    def title(self):
        return "Alpha"

    def summary(self):
        return "Rewards less alpha."

    def fit(self, trainer, train, validation):
        raw = AlphaFall(trainer.stream.rate, 0.0)
        scores = np.array([raw.read(window).score for window in trainer.cleaned(train)])
        velocity = AxisVelocity.fit(scores - scores.mean(), train.attention)
        return Model(trainer.guard, AlphaFall(raw.rate, -float(scores.mean())), velocity)


@pytest.fixture(scope="module")
def recording():
    return simulated_recording(cycles=6, block=5, flight=0)


def fit(recording, method):
    return calibrate(blocks_of(recording), Stream("a", recording.channels, recording.rate), method)


def test_a_new_decoder_calibrates_and_is_saved(recording):
    result = fit(recording, SimpleNamespace(training=AlphaFitting()))
    assert result.validation.usable
    assert result.validation.accuracy > 0.9
    save_model(result.model, file := io.BytesIO())
    file.seek(0)
    window = recording.eeg[:, -1000:]
    assert load_model(file).read(window) == result.model.read(window)


def test_the_default_finds_the_simulated_rhythms_where_they_are(recording):
    bands = {(b.low, b.high): b for b in fit(recording, Method.DEFAULT).model.decoder.describe()}
    assert sum(band.share for band in bands.values()) == pytest.approx(1)
    assert bands[8, 13].rising == 0
    assert recording.channels[bands[8, 13].pattern.argmin()] in ("P3", "Pz", "P4", "O1", "O2")
    assert bands[4, 8].rising < 0.5 < bands[16, 24].rising


def test_the_others_describe_what_they_are_known_to_reward(recording):
    theta, beta = fit(recording, Method.THETA_BETA).model.decoder.describe()
    cz = recording.channels.index("Cz")
    assert (theta.pattern[cz], beta.pattern[cz]) == pytest.approx((-1, 1))
    (whole,) = fit(recording, Method.CLASSIC).model.decoder.describe()
    assert (whole.low, whole.high) == (1, 30)
    assert whole.pattern[recording.channels.index("O1")] < 0


def test_a_damaged_model_is_refused_with_a_message_or_is_whole(recording, tmp_path):
    model, window = fit(recording, Method.SMR).model, recording.eeg[:, -1000:]
    save_model(model, file := io.BytesIO())
    rng, path, refused = np.random.default_rng(0), tmp_path / "model.npz", 0
    for place in [*rng.integers(len(file.getvalue()), size=60), *range(-1, -1500, -7)]:
        damaged = bytearray(file.getvalue())
        damaged[place] ^= 1 << rng.integers(8)
        path.write_bytes(damaged)
        try:
            assert read_model(path).read(window) == model.read(window)
        except InputError:
            refused += 1
    assert refused > 60
