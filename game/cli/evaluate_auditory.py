"""`evaluate auditory`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from statistics import fmean
from typing import Annotated, Any

from typer import Argument, Option

from bci.auditory.scoring import score
from bci.errors import InputError
from bci.evaluation.auditory import (
    Comparison,
    Run,
    Subject,
    event_related_auc,
    has_targets,
    measure,
)
from bci.formats import read_recording
from bci.formats.recording import ReadOptions, Recording
from bci.sources.simulator.hearing import EFFECT_UV
from bci.sources.simulator.pilot import PROFILES
from game.cli.options import Channels, Json, Rate, Unit
from game.cli.output import print_json, say, show_rows

_SHOWN = ("asked", "answered", "accuracy", "accuracy_low", "accuracy_high", "itr", "bias")
_Rows = list[dict[str, Any]]


def auditory(
    files: Annotated[list[Path] | None, Argument(metavar="[FILE...]")] = None,
    profile: Annotated[str, Option(help="The simulated listener.")] = "typical",
    questions: Annotated[int, Option(min=2, max=10_000, help="For each background.")] = 40,
    seed: Annotated[int, Option(min=0, max=2**62, help="Draws the listeners.")] = 0,
    rate: Rate = None,
    unit: Unit = None,
    channels: Channels = None,
    json: Json = False,
    response_uv: Annotated[
        float, Option(min=0, max=50, help="The simulated P3 to an attended beep, in microvolts.")
    ] = EFFECT_UV,
    habituation: Annotated[
        float, Option(min=0, max=1, help="The share of it that fades in each spell of listening.")
    ] = 0.0,
) -> None:
    """Compare the yes/no decoders on simulated responses over these recordings, or the simulator.

    Given runs with target and standard events, score the event-related stage on them instead.
    """
    if profile not in PROFILES:
        raise InputError(f"There is no profile {profile!r}. Use one of {', '.join(PROFILES)}.")
    if math.isnan(response_uv + habituation):
        raise InputError("--response-uv and --habituation must be numbers. Try 3 and 0.5.")
    options = ReadOptions.parse(rate, unit, channels)
    distinct = {file.resolve(): file for file in files or []}  # a run must not train on itself
    runs = [(str(file), read_recording(file, options)) for file in distinct.values()]
    for name, recording in runs:
        for warning in recording.warnings:
            say(f"Warning: {name}: {warning}")
    if any(has_targets(recording) for __, recording in runs):
        _score_events(runs, json)
        return
    backgrounds: list[tuple[str, Recording | None]] = [*runs] or [("simulator", None)]
    found = []
    response = {"effect_uv": response_uv, "habituation": habituation}
    for index, (name, background) in enumerate(backgrounds):
        result = measure(Subject(background, name, profile, seed + index, **response), questions)
        for note in result.notes:
            say(f"Warning: {name}: {note}")
        found.append(result)
    tables = _tables(found)
    if json:
        each = [
            {"file": name, "decoder": str(decoder), **_figures([run])}
            for (name, __), result in zip(backgrounds, found, strict=True)
            for decoder, run in result.runs.items()
        ]
        print_json({**tables, "recordings": each, "simulated": True, "itr_time_base": "listening"})
    else:
        _show(tables)
    say("The responses are simulated. ITR is in bits a minute of listening; chance is 0.5.")


def _figures(runs: Sequence[Run]) -> dict[str, Any]:
    answers = [answer for run in runs for answer in run[0]]
    return asdict(score(answers, sum(run[1] for run in runs)))


def _pooled(listeners: Sequence[Mapping[Any, Run]]) -> list[tuple[Any, dict[str, Any]]]:
    keys = dict.fromkeys(key for runs in listeners for key in runs)
    return [(key, _figures([runs[key] for runs in listeners if key in runs])) for key in keys]


def _tables(found: Sequence[Comparison]) -> dict[str, _Rows]:
    nested = [{"svm-nested": one.grid[one.chosen]} for one in found if one.chosen]
    return {
        "decoders": [
            {"decoder": str(key), **figures}
            for key, figures in _pooled([*(one.runs for one in found), *nested])
        ],
        "unattended": [
            {"decoder": key, "asked": figures["asked"], "answered": figures["answered"]}
            for key, figures in _pooled([one.unattended for one in found])
        ],
        "electrode_sets": [
            {"electrodes": electrodes, "reference": reference, **figures}
            for (electrodes, reference), figures in _pooled([one.montages for one in found])
        ],
        "grid": [
            {
                "components": cell[0],
                "order": cell[1],
                "accuracy": figures["accuracy"],
                "chosen": sum(one.chosen == cell for one in found),
            }
            for cell, figures in _pooled([one.grid for one in found])
        ],
    }


def _show(tables: dict[str, _Rows]) -> None:
    def only(name: str, *keys: str) -> _Rows:
        return [{key: row[key] for key in keys} for row in tables[name]]

    orders: dict[int, dict[str, Any]] = {}
    for cell in tables["grid"]:
        row = orders.setdefault(cell["order"], {"order": cell["order"]})
        row[f"{cell['components']} PC"] = cell["accuracy"]
    show_rows("decoders", only("decoders", "decoder", *_SHOWN), False)
    for title, rows in {
        "Attending to neither sound, after a passed listening check:": tables["unattended"],
        "modular, by electrodes and reference:": only(
            "electrode_sets", "electrodes", "reference", "accuracy", "accuracy_low", "accuracy_high"
        ),
        "svm, by AR order and principal components. The best cell is optimistic; svm-nested, "
        "above, is not:": list(orders.values()),
    }.items():
        if rows:
            say(title)
            show_rows("rows", rows, False)


def _score_events(runs: list[tuple[str, Recording]], json: bool) -> None:
    aucs = event_related_auc(runs)
    rows = [{"file": name, "auc": auc} for (name, __), auc in zip(runs, aucs, strict=True)]
    if json:
        print_json({"auc": fmean(aucs), "recordings": rows, "simulated": False})
    else:
        show_rows("recordings", rows, False)
    say(f"Mean AUC {fmean(aucs):.3f}, target against standard, leaving one run out.")
