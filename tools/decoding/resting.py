"""The intake's figures, on noise that is shaped to children's spectra and on real EEG.

python -m tools.decoding.resting FOLDER [--design | --left-out]
"""

import argparse
import csv
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bci.arrays import Floats
from bci.formats import read_recording
from bci.resting.change import Change, Part
from bci.resting.findings import Comparison, Findings
from bci.resting.measures import log_theta_beta
from bci.resting.spectra import HERTZ, Rest, between

RATE = 250.0
ROW_HERTZ = np.arange(2, 40.1, 0.5)


@dataclass(frozen=True)
class Child:
    """One child's spectra at Cz, on `HERTZ`."""

    number: int
    opened: Floats
    closed: Floats


def children(data: Path) -> Iterator[Child]:
    with (data / "child-spectra.csv").open(encoding="utf-8") as file:
        rows = {
            (int(row[0]), row[2]): np.interp(HERTZ, ROW_HERTZ, np.array(row[4:], float))
            for row in list(csv.reader(file))[1:]
            if row[3] == "Cz"
        }
    for number in sorted({number for number, __ in rows}):
        yield Child(number, rows[number, "open"], rows[number, "closed"])


def shaped(power: Floats, rng: np.random.Generator, seconds: float = 60) -> Floats:
    """Makes (1, samples) of Gaussian noise with this spectrum, in µV²/Hz on `HERTZ`."""
    count = round(seconds * RATE)
    hertz = np.fft.rfftfreq(count, 1 / RATE)
    density = np.interp(hertz, HERTZ, power) * np.minimum(40 / hertz.clip(1), 1) ** 2
    white = np.fft.rfft(rng.standard_normal(count))
    return np.fft.irfft(white * np.sqrt(density * RATE / 2), count)[None]


def intake(
    opened: Floats, closed: Floats, rate: float = RATE, sites: Sequence[str] = ("Cz",)
) -> Findings:
    rests = Rest(sites, rate), Rest(sites, rate)
    for rest, eeg in zip(rests, (opened, closed), strict=True):
        rest.push(eeg.astype(np.float32))
    return Findings(*rests)


def simulated(
    opened: Floats, closed: Floats, rng: np.random.Generator, seconds: float = 60
) -> Findings:
    return intake(shaped(opened, rng, seconds), shaped(closed, rng, seconds))


def own_peak(power: Floats) -> float | None:
    """Gives a row's own peak: its highest bin at 7-13 Hz over its 1/f line, if twice as high."""
    fitted = between(2, 40) & ~between(6, 14)
    line = np.polyval(np.polyfit(np.log(HERTZ[fitted]), np.log(power[fitted]), 1), np.log(HERTZ))
    above = np.where(between(7, 13), np.log(power) - line, 0)
    return float(HERTZ[above.argmax()]) if above.max() > np.log(2) else None


def without_peak(power: Floats) -> Floats:
    """Bridges 6.5-13.5 Hz with a straight line. Any shoulders of the peak stay."""
    kept = ~between(6.5, 13.5)
    return np.exp(np.interp(np.log(HERTZ), np.log(HERTZ[kept]), np.log(power[kept])))


def _bump(hertz: float, width: float) -> Floats:
    return np.exp(-0.5 * ((HERTZ - hertz) / width) ** 2)


def _moved(power: Floats, peak: float, by: float) -> Floats:
    near = np.clip(1.6 - np.abs(HERTZ - peak - by) / 3, 0, 1)
    return np.exp(np.interp(HERTZ - by * near, HERTZ, np.log(power)))


# Each takes a spectrum, its alpha peak, and a size with a sign.
PLANTED: dict[str, tuple[Part | None, Callable[[Floats, float, float], Floats]]] = {
    "nothing": (None, lambda power, __, size: power),
    "slope, by 0.4": (Part.SLOPE, lambda power, __, size: power * (HERTZ / 10) ** (0.4 * size)),
    "peak, by 1.5 Hz": (Part.PEAK, lambda power, peak, size: _moved(power, peak, 1.5 * size)),
    "theta, 2 times": (Part.RHYTHM, lambda power, __, size: power * 2 ** (size * _bump(6, 1.5))),
    "beta, 2 times": (Part.RHYTHM, lambda power, __, size: power * 2 ** (size * _bump(17, 3))),
    "muscle": (
        Part.MUSCLE,
        lambda power, __, size: (
            power + 3 * abs(size) * power[-11:].mean() / (1 + (30 / HERTZ) ** 2)
        ),
    ),
}


def single_figures(group: Sequence[Child], repeats: int) -> dict[str, list[bool]]:
    """Says of each simulated intake, a minute of each state, whether it met each target."""
    rng, found = np.random.default_rng(0), {"peak": [], "false peak": [], "interval": []}
    for child in [*group] * repeats:
        whole = simulated(child.opened, child.closed, rng)
        if hertz := own_peak(child.closed):
            found["peak"].append(bool(whole.peak and abs(whole.peak.hertz - hertz) <= 0.75))
        ratio = whole.theta_beta
        found["interval"].append(
            bool(ratio and ratio.low <= log_theta_beta(child.opened) <= ratio.high)
        )
        bare = simulated(without_peak(child.opened), without_peak(child.closed), rng)
        found["false peak"].append(bare.peak is not None)
    return found


def planted(group: Sequence[Child], name: str, size: float = 1.0) -> list[bool]:
    """Says, for two intakes of each child, whether the clearest part named is the one planted."""
    rng, (part, plant), right = np.random.default_rng(1), PLANTED[name], []
    for index, child in enumerate(child for child in group if own_peak(child.closed)):
        how = own_peak(child.closed), size * (-1) ** index
        before = simulated(child.opened, child.closed, rng, 120)
        after = simulated(plant(child.opened, *how), plant(child.closed, *how), rng, 120)
        change = Comparison(before, after).change
        right.append(bool(change) and next(iter(change.named), None) is part)
    return right


def halves(file: Path) -> Change | None:
    """Compares the halves of a real recording. Each half stands for both states."""
    whole = read_recording(file)
    parts = np.array_split(whole.eeg, 2, axis=1)
    return Comparison(*(intake(part, part, whole.rate, whole.channels) for part in parts)).change


def main() -> None:
    parser = argparse.ArgumentParser("python -m tools.decoding.resting", description=__doc__)
    parser.add_argument("data", type=Path, metavar="FOLDER")
    parser.add_argument("--design", dest="kept", action="store_const", const=(1,), default=(0, 1))
    parser.add_argument("--left-out", dest="kept", action="store_const", const=(0,))
    given = parser.parse_args()
    group = [child for child in children(given.data) if child.number % 2 in given.kept]
    files = sorted((given.data / "children-null").glob("*.edf"))
    changes = [halves(file) for number, file in enumerate(files) if number % 2 in given.kept]
    found = single_figures(group, 5)
    found["halves, theta/beta"] = [change.total.clear for change in changes if change]
    found["halves, anything"] = [bool(c.total.clear or c.named) for c in changes if c]
    for name in PLANTED:
        found[name] = planted(group, name)
        found[f"{name}, halved"] = planted(group, name, 0.5)
    for name, results in found.items():
        print(f"{name}: {sum(results)} of {len(results)} ({np.mean(results):.1%})")


if __name__ == "__main__":
    main()
