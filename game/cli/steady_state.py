"""`evaluate steady-state` and `evaluate windows`."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from statistics import mean
from typing import Annotated, Any

from typer import Argument, Option

from bci.errors import InputError
from bci.evaluation import windows as window_study
from bci.evaluation.steady_state import evaluate_trials, run_continuous, usual_window
from bci.formats import read_recording
from bci.formats.recording import ReadOptions, Recording
from bci.steady_state.methods import Method
from bci.steady_state.timings import Timings
from game.cli.options import Channels, Json, Rate, Unit
from game.cli.output import print_json, say, show_rows

_SHORTEST, _LONGEST = 0.5, 60.0

Files = Annotated[list[Path], Argument(metavar="FILE...")]
MethodName = Annotated[Method | None, Option("--method", "--decoder", help="How gaze is decoded.")]
Window = Annotated[float | None, Option("--window", metavar="S", help="Its length, in seconds.")]
Frequencies = Annotated[str | None, Option("--frequencies", metavar="13,17,21", help="In Hz.")]


def read_numbers(text: str, option: str) -> tuple[float, ...]:
    try:
        numbers = tuple(float(part) for part in text.replace(",", " ").split())
    except ValueError:
        numbers = ()
    if not (numbers and all(map(math.isfinite, numbers))):
        raise InputError(f"{option} {text!r} is not a list of numbers. Put commas between them.")
    return numbers


def steady_state(
    files: Files,
    method: MethodName = None,
    window: Window = None,
    continuous: Annotated[
        bool, Option("--continuous", help="Run the game's command path, blind to events.")
    ] = False,
    frequencies: Frequencies = None,
    rate: Rate = None,
    unit: Unit = None,
    channels: Channels = None,
    json: Json = False,
) -> None:
    """Name the frequency of each trial. Events named by a number are trials at that many Hz."""
    game, method = Timings(), method or Method.DEFAULT
    if frequencies is not None and not continuous:
        raise InputError("Trials bring their own frequencies. Add --continuous, or leave them out.")
    hertz = game.frequencies if frequencies is None else read_numbers(frequencies, "--frequencies")
    if window is not None:
        _require_window(window)
    rows: list[dict[str, Any]] = []
    for name, recording in _read(files, ReadOptions.parse(rate, unit, channels)):
        if continuous:
            found = run_continuous(recording, hertz, method, window or game.window)
            commands = [{"time": time, "frequency": one} for time, one in found]
            row = {"seconds": recording.seconds, "per_minute": 60 * len(found) / recording.seconds}
            rows.append({"file": name, **row, "commands": commands if json else len(commands)})
        else:
            seconds = window or usual_window(recording)
            score = evaluate_trials(recording, name, method, seconds)
            rows.append({"file": name, **asdict(score), "window": seconds})
    show_rows("recordings", rows, json)
    if not continuous:
        scores = [row["accuracy"] for row in rows]
        say(f"Mean accuracy {mean(scores):.3f}, from {min(scores):.3f} to {max(scores):.3f}.")


def windows(
    files: Files,
    methods: Annotated[
        str, Option("--methods", "--method", metavar="A,B", help="Those to compare.")
    ] = ",".join(window_study.METHODS),
    lengths: Annotated[
        str | None, Option("--windows", metavar="1,2,4", help="Seconds. By default 1 to 12.")
    ] = None,
    overlaps: Annotated[
        str | None, Option(metavar="0,0.5", help="Shares of a window. By default 0, 0.5, 0.75.")
    ] = None,
    out: Annotated[
        Path | None, Option("--out", "--plots", metavar="FILE.html", help="Write the plots here.")
    ] = None,
    rate: Rate = None,
    unit: Unit = None,
    channels: Channels = None,
    json: Json = False,
) -> None:
    """Error and ITR against a window's length and overlap, and the window to use."""
    from game.clinic.reports.page import check_destination
    from game.clinic.reports.rover import write_window_study

    names = list(dict.fromkeys(methods.replace(",", " ").split()))
    if not names or set(names) - set(window_study.METHODS):
        raise InputError(
            f"--methods {methods!r} is unknown. Use {', '.join(window_study.METHODS)}."
        )
    seconds = sorted(set(read_numbers(lengths, "--windows") if lengths else window_study.WINDOWS))
    shares = sorted(
        set(read_numbers(overlaps, "--overlaps") if overlaps else window_study.OVERLAPS)
    )
    for one in seconds:
        _require_window(one)
    if not 0 <= shares[0] <= shares[-1] <= 0.95:
        raise InputError("An overlap is a share of the window. Use --overlaps from 0 to 0.95.")
    if out:
        check_destination(out)
    each = [
        (name, window_study.study(recording, name, names, seconds, shares))
        for name, recording in _read(files, ReadOptions.parse(rate, unit, channels))
    ]
    points = window_study.pooled([point for __, own in each for point in own])
    best = [point for name in names if (point := window_study.recommend(points, name))]
    if out:
        write_window_study(points, best, len(each), out)
    if json:
        print_json(
            {
                "recommended_window": best[0].window,
                "recommended": [asdict(point) for point in best],
                "points": [asdict(point) for point in points],
                "recordings": [{"file": n, "points": [asdict(p) for p in own]} for n, own in each],
                "plots": str(out) if out else None,
            }
        )
    else:
        rows = [asdict(point) | {"frequencies": list(point.frequencies)} for point in best]
        show_rows("recommendations", rows, False)
    adopt = f"neurorocket players rover NAME --window {best[0].window:g}"
    say(f"Recommended for {best[0].method}: {best[0].window:g} s. To adopt it: {adopt}")
    say(f"Plots: {out}" if out else "For the plots, add --out FILE.html.")


def _require_window(seconds: float) -> None:
    if not _SHORTEST <= seconds <= _LONGEST:
        raise InputError(f"A window cannot last {seconds:g} s. Use {_SHORTEST:g} to {_LONGEST:g}.")


def _read(files: list[Path], options: ReadOptions) -> Iterator[tuple[str, Recording]]:
    for file in files:
        recording = read_recording(file, options)
        for warning in recording.warnings:
            say(f"Warning: {file}: {warning}")
        yield str(file), recording
