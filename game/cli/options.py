"""Options that several commands share."""

import sys
from contextlib import closing
from datetime import datetime
from enum import StrEnum
from getpass import getpass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from bci.attention.calibration import Method
from bci.errors import InputError
from bci.flight.modes import Mode
from bci.formats.recording import AS_WRITTEN, ReadOptions
from game.clinic.children.settings import PlayerSettings
from game.clinic.interfaces.kinds import Selection, kinds, selecting
from game.clinic.station.protocols import load_band_protocol, presets
from game.clinic.storage.saves import Saves
from game.content.paths import default_saves

Rate = Annotated[float | None, Option("--rate", metavar="HZ", help="The true sampling rate.")]
Unit = Annotated[
    str | None,
    Option("--unit", metavar="UNIT", help="uV, mV, V or nV; or a number, the µV in one count."),
]
Channels = Annotated[
    str | None,
    Option(
        "--channels",
        metavar="Fp1,Fp2,...",
        help="The channels to use, and LABEL=SITE to place one; or, if their labels name no "
        "sites, the sites in order.",
    ),
]
SOURCES = (
    "sim, sim:PROFILE (strong, typical, weak, none), replay:FILE, lsl, lsl:NAME, lsl:NAME@ID, "
    "brainflow:BOARD, brainflow:BOARD@PORT, or headset (the one chosen in the game)."
)


class _Order(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


Name = Annotated[str, Argument(metavar="NAME")]
Day = Annotated[datetime | None, Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD")]
DateOrder = Annotated[
    _Order | None, Option("--date-order", help="Whether the day or the month comes first.")
]
Reason = Annotated[str, Option("--reason", metavar="TEXT", help="For the audit log.")]
Json = Annotated[bool, Option("--json", help="Print one JSON document.")]
SavesFolder = Annotated[Path | None, Option("--saves", metavar="DIR", help="The saves folder.")]
PlayerName = Annotated[str, Option("--player", metavar="NAME", help="The player.")]
SourceSpec = Annotated[str, Option("--source", metavar="SRC", help=SOURCES)]
RewardMode = Annotated[Mode | None, Option("--mode", help="How speed is rewarded.")]
Decoder = Annotated[Method | None, Option("--decoder", help="How attention is decoded.")]
TrainingName = Annotated[
    str | None,
    Option(
        "--training",
        metavar="NAME_OR_FILE",
        help="A protocol of band training: theta-beta, smr, one named in the console, or a TOML "
        "file. Or another kind of training's key.",
    ),
]
LevelName = Annotated[
    str | None, Option("--level", help="1 to 6, a TOML file, or choose: they take turns.")
]
TimingsFile = Annotated[
    Path | None,
    Option("--timings", "--protocol", metavar="FILE", help="A TOML file, or a shipped name."),
]
Seed = Annotated[int | None, Option("--seed", min=0, max=2**63 - 1, help="Reproduces a run.")]
Headless = Annotated[bool, Option("--headless", help="No window; go on at every prompt.")]
TraceFile = Annotated[
    Path | None, Option("--trace", metavar="FILE", help="Write each decision to this CSV.")
]
Screenshots = Annotated[
    Path | None, Option("--screenshots", metavar="DIR", help="Save a picture of each screen.")
]


def open_saves(folder: Path | None) -> closing[Saves]:
    return closing(Saves(folder or default_saves()))


def selection_of(
    decoder: Method | None, training: str | None, saves: Path | None
) -> dict[str, Any]:
    """Gives the changes to a `Selection` that `--decoder` or `--training` asks for."""
    if decoder and training:
        raise InputError("Band training uses no decoder. Give --training or --decoder, not both.")
    if not training:
        return selecting(decoder)
    if any(kind.selected(Selection.of(PlayerSettings(training_kind=training))) for kind in kinds()):
        return selecting(kind=training)
    if training in presets() or Path(training).is_file():  # the saves need not be opened, or made
        return selecting(training=load_band_protocol(training))
    with open_saves(saves) as folder:
        return selecting(training=load_band_protocol(training, folder))


def read_secret(prompt: str, twice: bool = False) -> str:
    """Reads a secret from a prompt or a pipe. The shell's history would keep an argument."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    secret = getpass(f"{prompt}: ", sys.stderr)
    if twice and secret != getpass("Again: ", sys.stderr):
        raise InputError("The two differ. Try again.")
    return secret


def reading_of(
    source: str, rate: float | None, unit: str | None, channels: str | None
) -> ReadOptions:
    """Gives the three options, which a file or a headset can take, and the simulator cannot."""
    reading = ReadOptions.parse(rate, unit, channels)
    if reading != AS_WRITTEN and source.partition(":")[0] == "sim":
        raise InputError(
            "--rate, --unit and --channels describe a file or a headset, and not the simulator. "
            "Use --source replay:FILE, or leave them out."
        )
    return reading
