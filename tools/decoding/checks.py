"""Each check takes one person's recording, and gives a row of figures for each trial of it."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline

from bci.attention.calibration import calibrate, recentre
from bci.attention.examples import Examples
from bci.attention.methods import Method
from bci.attention.validation import EARLY_LEVEL
from bci.evaluation.attention import evaluate_attention
from bci.evaluation.metrics import balanced_accuracy
from bci.feedback import Cue
from bci.formats import read_recording
from bci.formats.recording import Event, Recording
from bci.signal.filters import band_pass, detrend
from bci.sources.base import Stream
from tools.decoding import bands, control
from tools.decoding.additions import MUSCLES, artefact, lost_packets, midline_theta, under
from tools.decoding.flights import blocks_of, fly, speeds, with_channels

Rows = list[dict[str, float]]

_CYTON = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
_RUN = 30  # blocks in one of a motor recording's runs
_FAINT_TO_STRONG = dict.fromkeys(MUSCLES, (1, 2.5, 6, 15))
_FAINT_TO_STRONG |= {"blinks": (25, 70, 180), "fast blinks": (25, 70, 180)}
_IN_FLIGHT = dict.fromkeys(MUSCLES, (4, 20))
_IN_FLIGHT |= {"fast blinks": (40, 150), "closed eyes": (10, 30), "movement": (20, 60)}
_IN_FLIGHT |= {"loose electrode": (15, 60)}


def _random(file: Path) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(file.name.encode()))


def _stream(recording: Recording) -> Stream:
    return Stream("check", recording.channels, recording.rate)


def _scored(recording: Recording, method: Method = Method.DEFAULT) -> dict[str, float]:
    result = evaluate_attention(recording, "check", method)[0]
    return {"accuracy": result.accuracy, "usable": result.usable, "withheld": result.withheld}


def _plus(recording: Recording, addition: np.ndarray) -> Recording:
    return replace(recording, eeg=(recording.eeg + addition).astype(np.float32))


def _tangent_space(recording: Recording) -> float:
    """The accuracy of pyRiemann's filter-bank tangent space with logistic regression."""
    examples = Examples.cut(blocks_of(recording), recording.rate)
    windows = np.array([detrend(window) for window in examples.windows])
    early, features = examples.cycles <= examples.cycles.max() // 2, []
    for band in ((4, 8), (8, 13), (13, 20), (20, 30)):
        filtered = band_pass(windows, recording.rate, band)
        space = make_pipeline(Covariances("oas"), TangentSpace()).fit(filtered[early])
        features.append(space.transform(filtered))
    vectors = np.hstack(features)
    model = LogisticRegression(max_iter=1000).fit(vectors[early], examples.attention[early])
    return balanced_accuracy(examples.attention[~early], model.predict(vectors[~early]))


def accuracy(file: Path, method: Method = Method.DEFAULT) -> Rows:
    """As `neurorocket evaluate attention`."""
    return [_scored(read_recording(file), method)]


def tangent_space(file: Path) -> Rows:
    """The plain method that the default is held against."""
    return [{"accuracy": _tangent_space(read_recording(file))}]


def few_channels(file: Path, names: Sequence[str]) -> Rows:
    """The same on some of the electrodes, beside the tangent space on those."""
    recording = with_channels(read_recording(file), names)
    return [_scored(recording) | {"tangent space": _tangent_space(recording)}]


def flight(file: Path, first: Cue | None = None, loss: float = 0.0) -> Rows:
    """One run calibrates and the others fly. With `first`, all that cue's blocks fly first."""
    recording = read_recording(file)
    recording = _plus(recording, lost_packets(recording, loss, _random(file)))
    blocks = blocks_of(recording)
    flown = sorted(blocks[_RUN:], key=lambda block: block.name != first)
    by_block = fly(recording, blocks[:_RUN], flown)
    rest, attention = (
        [inside for block, inside in zip(flown, by_block, strict=True) if block.name == cue]
        for cue in (Cue.REST, Cue.ATTENTION)
    )
    rest, attention = (
        [d for inside in cue[-10 if first else 0 :] for d in inside] for cue in (rest, attention)
    )
    labels = [False] * len(rest) + [True] * len(attention)
    row = {
        "AUC": roc_auc_score(labels, [d.speed for d in rest + attention]),
        "attention speed": np.mean([d.speed for d in attention]),
        "rest speed": np.mean([d.speed for d in rest]),
        "withheld": np.mean([d.withheld for d in rest + attention]),
    }
    return [row]


def return_visit(file: Path) -> Rows:
    """The first run's model, checked on the last run's first 8 cycles: 64 s, as in a session."""
    recording = read_recording(file)
    blocks, stream = blocks_of(recording), _stream(recording)
    earlier = calibrate(blocks[:_RUN], stream, Method.DEFAULT)
    if not earlier.validation.usable:
        return []
    today = [replace(b, cycle=i // 2 + 1) for i, b in enumerate(blocks[-_RUN:][:16])]
    check = recentre(today, stream, earlier.model, EARLY_LEVEL)
    return [{"passes": bool(check and check.validation.usable)}]


def invented_labels(file: Path) -> Rows:
    """Six more ways to cut one unchanging recording into 8 to 12 cycles."""
    recording, rows = read_recording(file), []
    seconds = recording.eeg.shape[1] / recording.rate
    for cycles in (8, 9, 12):
        for cues in (("attention", "rest"), ("rest", "attention")):
            length = max(seconds / (2 * cycles + (cues[0] == "rest")), 3.0)
            count = min(2 * cycles, int(seconds / length + 1e-6) // 2 * 2)
            events = tuple(Event(i * length, length, cues[i % 2]) for i in range(count))
            rows.append({"passes": _scored(replace(recording, events=events))["usable"]})
    return rows


def artefact_with_cue(file: Path) -> Rows:
    """Each kind and size, under one cue drawn at random."""
    recording, rng, rows = read_recording(file), _random(file), []
    for kind, sizes in _FAINT_TO_STRONG.items():
        for size in sizes:
            added = size * artefact(kind, recording, recording.eeg.shape[1], rng)
            spoilt = _plus(recording, added * under(recording, rng.choice(list(Cue))))
            passes = calibrate(blocks_of(spoilt), _stream(spoilt), Method.DEFAULT).validation.usable
            rows.append({"passes": passes, f"{kind} {size}": passes})
    return rows


def artefact_in_flight(file: Path) -> Rows:
    """Added to a minute of later rest: throughout, every other 4 s, or as a slow ramp."""
    recording, rng, rows = read_recording(file), _random(file), []
    blocks, rate = blocks_of(recording), recording.rate
    half = len(blocks) // 4 * 2
    model = calibrate(blocks[:half], _stream(recording), Method.DEFAULT).model
    rest = np.hstack([b.eeg for b in blocks[half:] if b.name == Cue.REST])[:, : round(60 * rate)]
    times, usual = np.arange(rest.shape[1]) / rate, speeds(model, rest, rate).mean()
    courses = 1.0, times % 8 > 4, 1.5 * times / times[-1]
    for kind, sizes in _IN_FLIGHT.items():
        for size in sizes:
            added = size * artefact(kind, recording, len(times), rng) * courses[rng.integers(3)]
            rise = speeds(model, rest + added, rate).mean() - usual
            rows.append({"rise": rise, "over 5": rise >= 5, f"{kind} rise": rise})
    return rows


def theta_rise(file: Path) -> Rows:
    """Frontal midline theta, planted in the attention blocks."""
    recording = read_recording(file)
    return [_scored(_plus(recording, midline_theta(recording) * under(recording, Cue.ATTENTION)))]


_REAL = ("motor-moved", "motor-imagined", "sums")
_EVERY = (*_REAL, "children-planted", "children-null")
CHECKS: dict[str, tuple[Callable[[Path], Rows], Sequence[str]]] = {
    **{method.value: (partial(accuracy, method=method), _EVERY) for method in Method},
    "8-channels": (partial(few_channels, names=_CYTON), ["motor-moved"]),
    "1-channel": (partial(few_channels, names=["C3"]), ["motor-moved"]),
    "flight": (flight, ["motor-moved"]),
    "attention-first": (partial(flight, first=Cue.ATTENTION), ["motor-moved"]),
    "rest-first": (partial(flight, first=Cue.REST), ["motor-moved"]),
    "lossy-radio": (partial(flight, loss=0.02), ["motor-moved"]),
    "return-visit": (return_visit, ["motor-moved"]),
    "theta": (theta_rise, ["children-null"]),
    "invented-labels": (invented_labels, ["children-null"]),
    "artefact-in-flight": (artefact_in_flight, ["motor-moved", "children-planted"]),
    "artefact-with-cue": (artefact_with_cue, ["children-null"]),
    "is-eeg": (control.is_eeg, [*_REAL, "children-null"]),
    "learning": (control.learning, _REAL[:2]),
    "false-control": (control.false_claims_on_a_decoder, ["children-null"]),
    "false-control-bands": (control.false_claims_on_bands, ["children-null"]),
    "courses": (control.courses, ["children-null"]),
    "tangent-space": (tangent_space, _REAL),
    "bands": (bands.as_it_is, ["motor-moved", "children-null"]),
    "bands-smr": (bands.smr_spells, ["children-null"]),
    "bands-envelope": (bands.envelope, ["children-null"]),
    "bands-artefacts": (bands.artefacts, ["children-null"]),
}
