"""Checks of the test for EEG, of probes and of the verdict, on real people's EEG."""

import zlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci.arrays import Floats
from bci.errors import InputError
from bci.evaluation.metrics import balanced_accuracy
from bci.feedback import Cue, Phase
from bci.flight.control import Differences, Verdict, judge, sign_flip_p
from bci.flight.probes import MOON, TARGET
from bci.formats import read_recording
from bci.formats.recording import Event, Recording
from bci.signal.head import HeadCheck
from game.clinic.station.protocols import presets
from tools.decoding.additions import artefact, under
from tools.decoding.bands import Rows, band_passed, train
from tools.decoding.flights import blocks_of, fly_probed, with_channels

_RUN, _CUE_SECONDS, _BASELINE = 30, 4.5, 25
_ARTEFACTS = {"jaw": (2, 8), "frown": (2, 8), "blinks": (30, 120), "closed eyes": (6, 15)}
_SESSIONS, _PAIRS = 40, 12  # a course, and the pairs of a preset's four runs


def _random(file: Path) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(file.name.encode()))


def is_eeg(file: Path) -> Rows:
    """Each electrode by itself: when the helmet check finds a head, and how often it is lost."""
    recording, rows = read_recording(file), []
    for name in ("Cz", "C3", "Fp1", "O1", "T7"):
        eeg, rate = with_channels(recording, [name]).eeg, round(recording.rate)
        check = HeadCheck([name], rate)
        check.push(eeg)
        found = np.array([check.found_at(second * rate) for second in range(eeg.shape[1] // rate)])
        rows.append(
            {f"{name} in 25 s": found[:26].any(), "lost": 1 - found[found.argmax() :].mean()}
        )
    return rows


def learning(file: Path) -> Rows:
    """15 cycles calibrate, and every fourth of the rest is a probe. Scores those between."""
    recording = read_recording(file)
    blocks = blocks_of(recording)
    between = [index // 2 % 4 != 0 for index in range(len(blocks) - _RUN)]
    flown = [
        block if plain else replace(block, name=f"probe/{block.name}")
        for block, plain in zip(blocks[_RUN:], between, strict=True)
    ]
    session, by_block = fly_probed(recording, blocks[:_RUN], flown)
    scored = zip(flown, by_block, strict=True)
    rows = [(block.name == Cue.ATTENTION, d.reading.score > 0) for block, ds in scored for d in ds]
    row = {"accuracy": balanced_accuracy(*np.transpose(rows)), "pairs": len(session.differences)}
    return [row | {"control": sign_flip_p(session.differences) <= 0.05}]


def _probes(start: float, end: float, rng: np.random.Generator) -> list[Event]:
    """Fills these seconds with pairs in random order."""
    onsets = np.arange(start + rng.uniform(1, 2), end - 2 * _CUE_SECONDS, 2 * _CUE_SECONDS + 0.5)
    cues = (enumerate(rng.permutation([TARGET, MOON])) for __ in onsets)
    pairs = zip(onsets, cues, strict=True)
    return [Event(at + i * _CUE_SECONDS, _CUE_SECONDS, str(c)) for at, two in pairs for i, c in two]


def _spoilers(recording: Recording, rng: np.random.Generator) -> dict[str, Floats | float]:
    samples = recording.eeg.shape[1]
    added = {
        k: rng.choice(uv) * artefact(k, recording, samples, rng) for k, uv in _ARTEFACTS.items()
    }
    return {"bare": 0.0, **added}


def on_bands(
    recording: Recording, added: Floats | float, cue: str, rng: np.random.Generator, preset: str
) -> Differences:
    """Flies one session, with `added` under one cue of its probes."""
    flight = Event(_BASELINE, recording.seconds - _BASELINE, Phase.FLIGHT)
    events = (
        Event(0, _BASELINE, Phase.BASELINE),
        flight,
        *_probes(_BASELINE, recording.seconds, rng),
    )
    recording = replace(recording, events=events)
    spoilt = replace(recording, eeg=recording.eeg + added * under(recording, cue))
    try:
        session = train(spoilt, presets()[preset]).session
    except InputError:
        return []
    return session.differences if session else []


def false_claims_on_bands(file: Path) -> Rows:
    """Random probes on both presets: bare, and with each artefact under each cue."""
    recording, rng, rows = with_channels(read_recording(file), ["Cz"]), _random(file), []
    for preset in presets():
        for kind, added in _spoilers(recording, rng).items():
            for cue in (TARGET, MOON):
                claim = sign_flip_p(on_bands(recording, added, cue, rng, preset)) <= 0.05
                rows.append({"claim": claim, kind: claim})
    return rows


def false_claims_on_a_decoder(file: Path) -> Rows:
    """The same after 40 s of calibration, which has the artefact under the same cue."""
    recording, rng, rows = read_recording(file), _random(file), []
    cued = [Event(5.0 * i, 5.0, (Cue.ATTENTION, Cue.REST)[i % 2]) for i in range(8)]
    for kind, added in _spoilers(recording, rng).items():
        probes, cue = _probes(40, recording.seconds, rng), rng.choice(list(Cue))
        plain = [replace(event, name=event.name.removeprefix("probe/")) for event in probes]
        marked = replace(recording, events=(*cued, *plain))
        blocks = blocks_of(
            replace(marked, eeg=(marked.eeg + added * under(marked, cue)).astype("f4"))
        )
        flown = [replace(block, name=f"probe/{block.name}") for block in blocks[8:]]
        claim = sign_flip_p(fly_probed(recording, blocks[:8], flown)[0].differences) <= 0.05
        rows.append({"claim": claim, kind: claim})
    return rows


def _sessions_to_verdict(sessions: Sequence[Differences]) -> int:
    looks = (judge(sessions[:n]).verdict is Verdict.CONTROLS for n in range(1, len(sessions) + 1))
    return next((n for n, found in enumerate(looks, 1) if found), _SESSIONS + 1)


def courses(file: Path) -> Rows:
    """Simulated courses of SMR training, looked at after each session.

    A child has minutes of EEG and not hours, so it is flown again and again, with probes at new
    times and in new orders. The 40 sessions with nothing added draw their pairs from those flights.
    """
    recording, rng, rows = with_channels(read_recording(file), ["Cz"]), _random(file), []
    cases = {kind: (added, MOON) for kind, added in _spoilers(recording, rng).items()}
    cases["SMR"] = 0.3 * band_passed(recording, (12, 15)), TARGET
    for kind, (added, cue) in cases.items():
        flights = (
            on_bands(recording, added, cue, rng, "smr") for __ in range(4 if kind == "bare" else 12)
        )
        pool = [pair for flight in flights for pair in flight]
        if kind == "bare" and pool:
            shape = 10, _SESSIONS, _PAIRS
            drawn = rng.choice(pool, shape) * rng.choice([-1, 1], (*shape, 1))
            rows += [{"false": _sessions_to_verdict(one.tolist()) <= _SESSIONS} for one in drawn]
        elif kind != "bare":
            needed = _sessions_to_verdict(
                [pool[i : i + _PAIRS] for i in range(0, len(pool), _PAIRS)]
            )
            rows.append({"sessions": needed} if kind == "SMR" else {kind: needed <= _SESSIONS})
    return rows
