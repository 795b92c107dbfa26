"""The options that say what a file does not."""

from typing import Annotated

from typer import Option

from bci.errors import InputError
from bci.formats.options import AS_WRITTEN, ReadOptions

Rate = Annotated[float | None, Option("--rate", metavar="HZ", help="The true sampling rate.")]
Unit = Annotated[
    str | None, Option("--unit", metavar="UNIT", help="Of a file's values: uV, mV, V or nV.")
]
Channels = Annotated[
    str | None,
    Option(
        "--channels",
        metavar="Fp1,Fp2,...",
        help="The channels to use; or, if they have no labels, their names in order.",
    ),
]


def reading_of(
    source: str, rate: float | None, unit: str | None, channels: str | None
) -> ReadOptions:
    """The three options, which only a replayed file can take."""
    reading = ReadOptions.parse(rate, unit, channels)
    if reading != AS_WRITTEN and not source.startswith("replay:"):
        raise InputError("--rate, --unit and --channels describe a file. Use --source replay:FILE.")
    return reading
