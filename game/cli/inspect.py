"""`inspect`."""

from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bci.errors import InputError
from bci.evaluation import inspection
from bci.formats import read_recording
from bci.formats.picking import choose
from bci.formats.recording import ReadOptions, Recording
from bci.headset import Headset
from bci.sources import open_source
from game.cli.options import SOURCES, Channels, Json, Rate, SavesFolder, Unit, open_saves
from game.cli.output import show_record
from game.session.headsets import LIVE_KINDS, Headsets

_STREAM_SECONDS = 5.0


def inspect(
    target: Annotated[str, Argument(metavar="SRC_OR_FILE", help=f"A file, or {SOURCES}")],
    seconds: Annotated[
        float | None, Option(min=0.5, max=86400, help="Default: 5 s of a stream, all of a file.")
    ] = None,
    rate: Rate = None,
    unit: Unit = None,
    channels: Channels = None,
    saves: SavesFolder = None,
    json: Json = False,
) -> None:
    """Show what the game makes of a stream or a file."""
    kind, options = target.partition(":")[0], ReadOptions.parse(rate, unit, channels)
    if kind in ("sim", *LIVE_KINDS):
        recording = _listen(target, seconds or _STREAM_SECONDS, options, saves)
    else:
        recording = read_recording(Path(target.removeprefix("replay:")), options)
    if seconds:
        recording = replace(recording, eeg=recording.eeg[:, : round(seconds * recording.rate)])
    simulated = kind == "sim" or target == "brainflow:synthetic"
    show_record(asdict(inspection.inspect(recording)) | {"simulated": simulated}, json)


def _listen(source: str, seconds: float, options: ReadOptions, saves: Path | None) -> Recording:
    if source.startswith(LIVE_KINDS):  # with the station's montages and network setting
        with open_saves(saves) as folder:
            opened = Headsets(folder).open(source, reading=options)
        with closing(Headset(opened)) as headset:
            return inspection.listen(headset, seconds)
    if options.unit:
        raise InputError("The simulator is in microvolts. Give --unit for a file or a headset.")
    with closing(Headset(open_source(source))) as headset:
        heard = inspection.listen(headset, seconds)
    names = choose(source, heard.channels, dict(enumerate(heard.channels)), options.channels)
    rate = options.rate or heard.rate
    return replace(heard, eeg=heard.eeg[list(names)], channels=tuple(names.values()), rate=rate)
