"""What a flight adds to an export: its decisions, and its nested results as cells."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from game.clinic.interfaces.kinds import kind_of
from game.clinic.measures.summary import summarise
from game.clinic.measures.theta_beta import across_scalp
from game.clinic.recordings.sessions import SavedSession
from game.clinic.review.flight import rejected_decisions
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import read_decisions

_NEVER = re.compile(r"(.*_)?(model|path|file|name|notes?)")
DECISION_COLUMNS = ("time", "phase", "signal", "withheld", "score", "curve", "speed", "rejected")


def flattened(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yields cells, joining nested keys by underscores. Skips lists, and keys that hold names."""
    for key, value in values.items():
        name = re.sub(r"\W", "_", prefix + key, flags=re.ASCII)
        if isinstance(value, Mapping):
            yield from flattened(value, f"{name}_")
        elif not (isinstance(value, list) or _NEVER.fullmatch(name)):
            yield name, value


def flight_cells(saves: Saves, session: SavedSession) -> dict[str, Any]:
    """Gives its kind's cells, its theta/beta, and where its model and yoked speeds came from."""
    summary, row = summarise(saves, session), kind_of(session.setup).export_cells(session)
    ratios = summary.theta_beta
    for part in ("rest", "attention", "flight"):
        ratio = across_scalp(getattr(ratios, part, []))
        row[f"theta_beta_{part}"] = ratio and round(ratio, 4)
    if "earlier_model" in session.results:
        row["earlier_model"] = session.results["earlier_model"]
        row["yoked_from"] = summary.yoked_from
    return row


def decision_rows(saves: Saves, session: SavedSession) -> list[tuple[Any, ...]]:
    """Gives a row for each decision, in the order of DECISION_COLUMNS."""
    d = read_decisions(saves, session, leaving=True)
    # Speeds are saved as float32, whose last digits would only be noise in a table.
    values = [d.score.tolist(), d.curve.tolist(), d.speed.round(4).tolist()]
    values.append(rejected_decisions(session, d).tolist())
    columns = (column.tolist() for column in (d.time, d.phase, d.signal, d.withheld))
    return list(zip(*columns, *values, strict=True))
