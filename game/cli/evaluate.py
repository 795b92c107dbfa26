"""`evaluate attention`."""

from dataclasses import asdict
from pathlib import Path
from statistics import mean
from typing import Annotated

import typer

from bci.attention.calibration import Method
from bci.errors import InputError
from bci.evaluation.attention import evaluate_attention
from bci.flight import decisions as traces
from bci.formats import read_recording
from bci.formats.recording import ReadOptions
from game.cli import steady_state
from game.cli.evaluate_auditory import auditory
from game.cli.options import Channels, Decoder, Json, Rate, Unit
from game.cli.output import say, show_rows
from game.session.booking import check_trace

app = typer.Typer(help="Score decoders on recordings.")
app.command("steady-state")(steady_state.steady_state)
app.command()(steady_state.windows)
app.command()(auditory)


@app.command()
def attention(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    decoder: Decoder = None,
    trace: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write one <stem>.csv for each file.")
    ] = None,
    rate: Rate = None,
    unit: Unit = None,
    channels: Channels = None,
    json: Json = False,
) -> None:
    """Fit on the first half of the attention/rest cycles, and score the second."""
    if trace and len({file.stem for file in files}) < len(set(files)):
        raise InputError("Two files share a name, and so would their traces. Run them apart.")
    rows = []
    for file in files:
        recording = read_recording(file, ReadOptions.parse(rate, unit, channels))
        if trace:
            check_trace(trace / f"{file.stem}.csv")
        for warning in recording.warnings:
            say(f"Warning: {file}: {warning}")
        validation, decisions = evaluate_attention(recording, str(file), decoder or Method.DEFAULT)
        if trace:
            text = traces.header() + traces.lines(decisions)
            (trace / f"{file.stem}.csv").write_text(text, encoding="utf-8")
        rows.append({"file": str(file), **asdict(validation)})
    show_rows("recordings", rows, json)
    usable = sum(row["usable"] for row in rows)
    say(f"Mean accuracy {mean(row['accuracy'] for row in rows):.3f}; {usable}/{len(rows)} usable.")
