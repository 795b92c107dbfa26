"""Checks of band training, on one electrode of real people's EEG."""

import zlib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal
from scipy.stats import spearmanr
from sklearn.metrics import roc_auc_score

from bci.arrays import Floats
from bci.bands.protocol import BandProtocol
from bci.bands.session import BandSession
from bci.errors import InputError
from bci.feedback import Phase
from bci.flight.decisions import Decision
from bci.flight.flying import Observer
from bci.flight.modes import Standard
from bci.formats import read_recording
from bci.formats.recording import Recording
from bci.headset import Headset
from bci.sources.replay import Replay
from game.clinic.station.protocols import presets
from tools.decoding.additions import artefact
from tools.decoding.flights import with_channels

Rows = list[dict[str, float]]

_BASELINE, _RUNS, _SHORTEST = 30, 3, 90  # seconds, but for the runs
_ARTEFACTS = {
    "jaw": (2, 6, 25),
    "blinks": (30, 120),
    "fast blinks": (30, 120),
    "closed eyes": (15,),
}
_ARTEFACTS |= {"movement": (40,), "loose electrode": (30,)}


@dataclass
class Flown(Observer):
    session: BandSession | None = None
    decisions: list[Decision] = field(default_factory=list)  # of the runs

    def on_decisions(self, decisions: list[Decision]) -> None:
        self.decisions += [d for d in decisions if d.phase is Phase.FLIGHT]


def train(recording: Recording, training: BandProtocol, **checks: Any) -> Flown:
    """Through the game's own session."""
    source, flown = Replay(replace(recording, eeg=recording.eeg.astype("f4")), "check"), Flown()
    headset = Headset(source)
    flown.session = session = BandSession(
        headset, source.stream(), training, Standard(), (), [flown], **checks
    )
    while not session.done:
        session.proceed()
        session.update(5.0)
    return flown


def band_passed(recording: Recording, band: tuple[float, float]) -> Floats:
    """Added to the recording, it doubles this band's amplitude."""
    sos = signal.butter(4, band, "band", fs=recording.rate, output="sos")
    return signal.sosfiltfilt(sos, recording.eeg)


def _at_cz(file: Path, preset: str, **changes: object) -> tuple[Recording, BandProtocol] | None:
    """Cz alone, and a preset whose runs fill the recording. None if that is too short."""
    recording = with_channels(read_recording(file), ["Cz"])
    seconds = (recording.seconds - _BASELINE) // _RUNS
    timings = {"baseline_seconds": _BASELINE, "runs": _RUNS, "run_seconds": seconds}
    training = presets()[preset].model_copy(update=timings | changes)
    return (recording, training) if recording.seconds >= _SHORTEST else None


def as_it_is(file: Path) -> Rows:
    """Each preset, with nothing added."""
    rows: Rows = []
    for found in filter(None, (_at_cz(file, preset) for preset in presets())):
        try:
            flown = train(*found)
        except InputError:
            rows.append({"complete": False})
            continue
        clean = [d.reading.score > 0 for d in flown.decisions if not d.withheld]
        figures = {"reward rate": np.mean(clean), "withheld": 1 - len(clean) / len(flown.decisions)}
        rows.append({"complete": bool(flown.session and flown.session.complete), **figures})
    return rows


def smr_spells(file: Path) -> Rows:
    """SMR doubled for every other 10 s of the runs."""
    if not (found := _at_cz(file, "smr")):
        return []
    recording, training = found
    times = np.arange(recording.eeg.shape[1]) / recording.rate
    added = ((times >= _BASELINE) & (times % 20 >= 10)) * band_passed(recording, (12, 15))
    flown = train(replace(recording, eeg=recording.eeg + added), training).decisions
    return [
        {
            "AUC": roc_auc_score(
                [(d.time - 0.01) % 20 >= 10 for d in flown], [d.speed for d in flown]
            )
        }
    ]


def _complex_fir(eeg: Floats, rate: float) -> Floats:
    """Gives the 12-15 Hz envelope by the plain complex FIR of Smetanin et al. 2020, for 0.1 s."""
    hertz = np.fft.fftfreq(round(8 * rate), 1 / rate)
    ideal = 2 * ((hertz >= 12) & (hertz <= 15)) * np.exp(-2j * np.pi * hertz * 0.1)
    return np.abs(signal.lfilter(np.fft.ifft(ideal)[: round(rate)], 1, eeg - eeg.mean()))


def envelope(file: Path, **changes: object) -> Rows:
    """Rank correlation with the true SMR envelope 0.1 s earlier, and the reward's switches."""
    if not (found := _at_cz(file, "smr", **changes)):
        return []
    recording, training = found
    eeg, rate, row = recording.eeg[0].astype(float), recording.rate, {}
    hertz = np.fft.fftfreq(len(eeg), 1 / rate)
    true = np.abs(np.fft.ifft(2 * np.fft.fft(eeg) * ((hertz >= 12) & (hertz <= 15))))
    for name, inhibit in (("alone", ()), ("with inhibits", training.inhibit)):
        flown = train(recording, training.model_copy(update={"inhibit": inhibit})).decisions
        latest = np.array([round(d.time * rate) - 1 for d in flown])
        scores, earlier = (
            np.array([d.reading.score for d in flown]),
            true[latest - round(rate / 10)],
        )
        row[name] = spearmanr(scores, earlier)[0]
    row["complex FIR"] = spearmanr(_complex_fir(eeg, rate)[latest], earlier)[0]
    row["switches a second"] = 10 * np.mean(np.diff(scores > 0))
    return [row | {"reward rate": np.mean([d.reading.score > 0 for d in flown if not d.withheld])}]


def artefacts(file: Path) -> Rows:
    """Added to the runs of each preset: throughout, for 2 s in every 6, or as a slow ramp."""
    rng, rows = np.random.default_rng(zlib.crc32(file.name.encode())), []
    for recording, training in filter(None, (_at_cz(file, preset) for preset in presets())):
        times = np.arange(recording.eeg.shape[1]) / recording.rate - _BASELINE
        courses = times > 0, (times > 0) & (times % 6 < 2), 1.5 * times.clip(0) / times[-1]
        usual = np.mean([d.speed for d in train(recording, training).decisions])
        for kind, sizes in _ARTEFACTS.items():
            added = rng.choice(sizes) * artefact(kind, recording, len(times), rng)
            spoilt = replace(recording, eeg=recording.eeg + added * courses[rng.integers(3)])
            rise = np.mean([d.speed for d in train(spoilt, training).decisions]) - usual
            rows.append({"rise": rise, "over 5": rise >= 5, f"{kind} rise": rise})
    return rows
