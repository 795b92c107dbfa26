"""`check`."""

from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Option

from bci.errors import InputError
from game.cli.options import Json, SavesFolder
from game.cli.output import print_json, show_record, show_rows
from game.clinic.storage.copying import spare_the_saves
from game.computer import checkup
from game.computer.crash import log_file
from game.content.paths import default_saves

_WARM_FRAMES = 15  # in which the window opens, and its art is made


def check(
    out: Annotated[
        Path | None, Option(metavar="FILE.txt", help="Where to write the file to send for help.")
    ] = None,
    saves: SavesFolder = None,
    json: Json = False,
) -> None:
    """Test this computer: LSL, BrainFlow, the disk, the saves, sound and the display."""
    out, folder = out or log_file().with_name("check.txt"), saves or default_saves()
    if out.suffix.lower() != ".txt":  # a slip must not replace a recording or the saves
        raise InputError(f"That is a text file. End {out} with .txt.")
    spare_the_saves(out, folder)
    findings = [*checkup.check_headsets_and_saves(folder), _sound(folder), _display()]
    checkup.write_help_file(out, findings)
    summary = {
        "ok": all(one.ok for one in findings),
        "versions": checkup.versions(),
        "file": str(out),
    }
    if json:
        print_json({"checks": list(map(asdict, findings)), **summary})
    else:
        rows = [
            {"check": f.title, "ok": f.ok, "found": f"{f.detail} {f.remedy}".strip()}
            for f in findings
        ]
        show_rows("checks", rows, json)
        show_record(summary, json)


def _sound(folder: Path) -> checkup.Finding:
    from game.ui.sound import Sound

    with closing(Sound()) as sound:
        sound.open(folder)
        return checkup.judge_sound(sound.audible)


def _display() -> checkup.Finding:
    import pygame

    from game.ui.display import Display, has_display
    from game.ui.pacing import Pacer, refresh_rate
    from game.ui.sky import Sky

    if not has_display():
        return checkup.judge_display(0.0, [])
    with closing(Display(headless=False)) as display:
        sky, pacer, intervals = Sky(), Pacer(), list[float]()
        while sum(intervals[_WARM_FRAMES:]) < checkup.WATCH_SECONDS:
            pygame.event.pump()
            display.canvas.images.begin_frame(hurried=False)
            sky.draw(display.canvas)
            display.canvas.art("logo", (640, 360), 230)
            display.window.flip()
            pacer.wait()
            intervals.append(pacer.mark())
        return checkup.judge_display(refresh_rate(), intervals[_WARM_FRAMES:])
