"""Runs the checks on a folder of real EEG, and prints a line for each figure."""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from tools.decoding.checks import CHECKS

_LEFT_OUT = slice(2, None, 3)  # of each set's sorted files: these people chose nothing


def _figures(rows: list[dict[str, float]]) -> str:
    """Means and medians; a yes or no is counted, and a rise also gives its largest."""
    parts = []
    for key in dict.fromkeys(key for row in rows for key in row):
        values = np.array([row[key] for row in rows if key in row])
        if values.dtype == bool:
            parts.append(f"{key} {values.sum()}/{len(values)}")
        elif key.endswith("rise"):
            parts.append(f"{key} {values.mean():+.1f} (most {values.max():+.1f})")
        else:
            parts.append(f"{key} {values.mean():.3f} (median {np.median(values):.3f})")
    return "; ".join(parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds motor-moved, sums and the other sets")
    parser.add_argument("--only", nargs="+", choices=CHECKS, default=list(CHECKS))
    parser.add_argument("--design", action="store_true", help="never open the people left out")
    parser.add_argument("--left-out", action="store_true", help="open only those people")
    options = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for name in options.only:
            check, sets = CHECKS[name]
            for data in sets:
                files = sorted((options.folder / data).glob("*.edf"))
                if not files:
                    parser.error(f"There is no EDF file in {options.folder / data}.")
                left_out = files[_LEFT_OUT]
                files = [file for file in files if not (options.design and file in left_out)]
                files = left_out if options.left_out else files
                results = dict(zip(files, pool.map(check, files), strict=True))
                groups = {"design": files} if options.design else {"all": files, "out": left_out}
                groups = {"out": left_out} if options.left_out else groups
                for group, members in groups.items():
                    if rows := [row for file in members for row in results[file]]:
                        print(f"{name}, {data}, {group}: {_figures(rows)}", flush=True)


if __name__ == "__main__":
    main()
