import io
from dataclasses import replace

import numpy as np
import pytest
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from bci.attention.calibration import Method, calibrate
from bci.attention.classic import Classic
from bci.attention.fitting import likely_attention
from bci.attention.storage import load_model, save_model
from bci.evaluation.attention import evaluate_attention
from bci.flight.steps import Block
from bci.signal.filters import band_pass
from bci.sources.base import Stream
from tests.support import simulated_recording


def test_live_scores_equal_pyriemann_and_scikit_learn():
    labels = np.arange(80) % 2 == 0
    windows = np.random.default_rng(0).normal(size=(80, 6, 256))
    windows[labels, 0] *= 1.3
    stock = make_pipeline(Covariances("scm"), TangentSpace(), SVC())
    stock.fit(band_pass(windows[:60], 128), labels[:60])
    ours = Classic.fit(windows[:60], labels[:60], 128)
    scores = [ours.score(ours.pattern(window)) for window in windows[60:]]
    assert scores == pytest.approx(stock.decision_function(band_pass(windows[60:], 128)), abs=1e-6)


def test_selection_drops_rest_planted_in_practice_without_collapsing():
    rng = np.random.default_rng(0)
    open_loop, closed_loop = rng.normal(0, 0.3, (2, 100, 50))
    rest = rng.normal(0.5, 0.3, (100, 50))
    closed_loop[:30] = rng.normal(0.5, 0.3, (30, 50))
    kept = likely_attention(open_loop, closed_loop, rest)
    assert not kept[100:130].any()
    assert np.delete(kept, range(100, 130)).mean() > 0.9


def test_selection_survives_distances_that_underflow():
    open_loop, closed_loop, rest = np.random.default_rng(0).normal(0, 500, (3, 20, 10))
    assert likely_attention(open_loop, closed_loop, rest + 5000).sum() >= 20


@pytest.fixture(scope="module")
def recording():
    return simulated_recording(cycles=6, block=5, flight=0)


@pytest.mark.parametrize("method", Method)
def test_later_labels_never_reach_the_scores(recording, method):
    honest = evaluate_attention(recording, "a", method)[1]
    swap = {"attention": "rest", "rest": "attention"}
    late = [replace(e, name=swap[e.name]) for e in recording.events[6:]]
    swapped = replace(recording, events=(*recording.events[:6], *late))
    other = evaluate_attention(swapped, "a", method)[1]
    assert [d.reading.score for d in other] == [d.reading.score for d in honest]


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("fault", ["average reference", "bridge", "railed"])
def test_singular_covariances_calibrate(recording, method, fault):
    eeg = recording.eeg.copy()
    if fault == "average reference":
        eeg -= eeg.mean(axis=0)
    else:
        eeg[3] = eeg[4] if fault == "bridge" else 187_500
    validation, _ = evaluate_attention(replace(recording, eeg=eeg), "a", method)
    assert validation.accuracy > (0.8 if method in ("classic", "default") else 0.5)


@pytest.mark.parametrize("method", Method)
def test_a_saved_model_decides_the_same(recording, method):
    blocks = [
        Block(e.name, i // 2 + 1, 2500 * i, recording.eeg[:, 2500 * i : 2500 * (i + 1)])
        for i, e in enumerate(recording.events)
    ]
    model = calibrate(blocks, Stream("a", recording.channels, recording.rate), method).model
    save_model(model, file := io.BytesIO())
    file.seek(0)
    assert load_model(file).read(recording.eeg[:, -1000:]) == model.read(recording.eeg[:, -1000:])
