"""Frame work in flight, here and in another checkout: `python -m tools.compare_frames OTHER`.

A machine's speed drifts, so the two take turns. Each turn is a fresh process that flies one level
with its own checkout's `game.bench.levels`, and both get the same number of turns on each level.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from game.bench.groups import Figures

_HERE = Path(__file__).parents[1]
_CLOCKS = {"wall": "work_ms", "processor": "processor_ms"}
_RANKS = ("p50", "p99")
# `_fly` is the one way to a single level that released checkouts have too.
_TURN = """
import json, pathlib, sys
from game.bench.levels import _fly
print(json.dumps(_fly(pathlib.Path(sys.argv[1]), sys.argv[2], float(sys.argv[3]))))
"""


@dataclass(frozen=True)
class Turn:
    side: str  # "here" or "other"
    level: str


def levels_of(checkout: Path) -> list[str]:
    return sorted(path.stem for path in (checkout / "levels").glob("*.toml"))


def turns(here: Sequence[str], other: Sequence[str]) -> list[Turn]:
    """Every level of both sides, with each side's spread evenly through the round."""
    placed = [
        ((index + 0.5) / len(levels), Turn(side, level))
        for side, levels in (("here", here), ("other", other))
        for index, level in enumerate(levels)
    ]
    return [turn for _, turn in sorted(placed, key=lambda pair: pair[0])]


def fly(checkout: Path, level: str, seconds: float) -> Figures:
    # As in the benchmark: with no configuration and fresh saves, LSL stays on this computer.
    environment = {name: value for name, value in os.environ.items() if name != "LSLAPICFG"}
    environment.update(PYTHONPATH=str(checkout), SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy")
    with TemporaryDirectory(prefix="neurorocket-bench-", ignore_cleanup_errors=True) as folder:
        command = [sys.executable, "-c", _TURN, folder, level, str(seconds)]
        done = subprocess.run(
            command, cwd=checkout, env=environment, capture_output=True, text=True, check=False
        )
    if done.returncode:
        raise SystemExit(f"Level {level} of {checkout} failed:\n{done.stderr}")
    figures: Figures = json.loads(done.stdout.splitlines()[-1])
    return figures


def summary(flights: dict[Turn, list[Figures]]) -> Iterator[str]:
    """Each side's worst level, a level's figure being the median of its rounds."""
    for clock, key in _CLOCKS.items():
        for rank in _RANKS:
            (here, ours), (other, theirs) = (
                max(
                    (median(run[key][rank] for run in runs), turn.level)
                    for turn, runs in flights.items()
                    if turn.side == side
                )
                for side in ("here", "other")
            )
            ratio = f"{here / other:.2f}" if other else "unknown"  # Windows's clock is coarse
            yield (
                f"Worst {clock} {rank}: here {here:.2f} ms (level {ours}), "
                f"other {other:.2f} ms (level {theirs}), ratio {ratio}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, metavar="OTHER_CHECKOUT")
    parser.add_argument("--seconds", type=float, default=20, help="of each flight (default 20)")
    parser.add_argument("--rounds", type=int, default=1, help="flights of each level (default 1)")
    asked = parser.parse_args()
    checkouts = {"here": _HERE, "other": asked.other.resolve()}
    if not (checkouts["other"] / "game" / "bench" / "levels.py").is_file():
        parser.error(f"{asked.other} is no checkout with the `levels` benchmark.")
    if not (asked.seconds > 0 and asked.rounds > 0):
        parser.error("--seconds and --rounds must be above 0.")
    order = turns(*map(levels_of, checkouts.values()))
    flights: dict[Turn, list[Figures]] = {turn: [] for turn in order}
    for _ in range(asked.rounds):
        for turn in order:
            figures = fly(checkouts[turn.side], turn.level, asked.seconds)
            flights[turn].append(figures)
            times = (
                f"{clock} p50 {figures[key]['p50']:.2f}, p99 {figures[key]['p99']:.2f} ms"
                for clock, key in _CLOCKS.items()
            )
            print(f"{turn.side:5} level {turn.level}: {'; '.join(times)}", flush=True)
        order.reverse()  # so that neither side always goes first
    print("\n".join(summary(flights)))


if __name__ == "__main__":
    main()
