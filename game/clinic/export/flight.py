"""What a flight adds to an export."""

import json
from itertools import product
from typing import Any

from game.clinic.band_results import blinded_runs, mean_amplitude, parts_of, training_of
from game.clinic.decisions import is_blinded, read_decisions, yoked_from
from game.clinic.export.cells import flattened
from game.clinic.saves import Saves
from game.clinic.sessions import SavedSession
from game.clinic.summary import summarise
from game.clinic.theta_beta import across_scalp

DECISION_COLUMNS = ("time", "phase", "signal", "withheld", "score", "curve", "speed")


def flight_cells(saves: Saves, session: SavedSession) -> dict[str, Any]:
    """Its bands' microvolts, its theta/beta, and where its model and its yoked speeds came from."""
    row = _band_cells(session, is_blinded(saves, session))
    ratios = summarise(saves, session).theta_beta
    for part in ("rest", "attention", "flight"):
        ratio = across_scalp(getattr(ratios, part, []))
        row[f"theta_beta_{part}"] = ratio and round(ratio, 4)
    if "earlier_model" in session.results:
        row["earlier_model"] = session.results["earlier_model"]
        row["yoked_from"] = yoked_from(saves, session)
    return row


def _band_cells(session: SavedSession, blinded: bool) -> dict[str, Any]:
    """A band training's site and bands, and each band's microvolts in the baseline and each run."""
    if not (training := training_of(session)):
        return {}
    row: dict[str, Any] = {"training_site": " ".join(training.site)}
    for name, reward in (("reward", True), ("inhibit", False)):
        row[f"training_{name}_hz"] = " ".join(b.key for b in training.bands if b.reward is reward)
    runs = session.results.get("runs", [])
    parts = parts_of(session.results | {"runs": blinded_runs(runs) if blinded else runs})
    for kind, band in product(("baseline", "runs", "transfer"), training.bands):
        mean = mean_amplitude([part for part in parts if part.kind == kind], band)
        row |= flattened({f"{kind}_uv_{band.key}": mean and round(mean, 3)})
    for run in parts[1:]:
        cells = {
            key: getattr(run, key) for key in ("transfer", "seconds", "reward_rate", "withheld")
        }
        row |= flattened(
            cells | {"uv": run.amplitudes, "threshold": run.thresholds}, f"run{run.number}_"
        )
    return row


def decision_rows(saves: Saves, session: SavedSession) -> list[tuple[Any, ...]]:
    """In the order of DECISION_COLUMNS."""
    d, shown = read_decisions(saves, session), not is_blinded(saves, session)
    # Speeds are saved as float32, whose last digits would only be noise in a table.
    values = [d.score.tolist(), d.curve.tolist(), d.speed.round(4).tolist()]
    values = values if shown else [[None] * len(d.time)] * len(values)
    columns = (column.tolist() for column in (d.time, d.phase, d.signal, d.withheld))
    return list(zip(*columns, *values, strict=True))


def training_file(session: SavedSession) -> dict[str, bytes]:
    """A band training as TOML, to replay it with. Its name is left out: it could be a child's."""
    if not (training := training_of(session)):
        return {}
    values = training.model_dump(exclude={"name"})
    lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in values.items())
    return {"_training.toml": lines.encode()}
