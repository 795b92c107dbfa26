"""The trace: a CSV with a row for each decision."""

from collections.abc import Callable
from pathlib import Path

from bci.errors import InputError
from bci.feedback import Phase
from bci.flight.decisions import Decision
from bci.language import _

_COLUMNS = "time,phase,score,speed,withheld"


def check_writable(path: Path) -> None:
    """Find out now, rather than after the session, that the trace cannot be written."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.open("a", encoding="utf-8").close()
    except OSError as error:
        raise InputError(
            _("Cannot write the trace {path}: {cause}. Choose another --trace.").format(
                path=path, cause=error.strerror
            )
        ) from error


def header(simulated: bool = False) -> str:
    return _COLUMNS + (",truth\n" if simulated else "\n")


def lines(
    decisions: list[Decision], truth: Callable[[float], float] | None = None, blinded: bool = False
) -> str:
    """In a blinded study, score and speed are left empty once feedback has begun."""
    rows = []
    for d in decisions:
        hidden = blinded and d.phase is not Phase.CALIBRATION
        values = "," if hidden else f"{d.reading.score:.8g},{d.speed:.3f}"
        end = f",{truth(d.time):.4f}\n" if truth else "\n"
        rows.append(f"{d.time:.4f},{d.phase},{values},{d.withheld:d}{end}")
    return "".join(rows)
