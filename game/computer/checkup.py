"""Tests this computer, and writes a file to send when asking for help. It holds no name or path."""

import platform
import shutil
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from statistics import median

from bci.errors import InputError
from bci.language import _
from bci.sources.boards import folder_problem, has_bluetooth
from bci.sources.self_test import try_brainflow, try_lsl
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import try_writing, write_whole
from game.computer.crash import log_file
from game.version import VERSION

WATCH_SECONDS = 2.0  # of frames, to time the display
_LIBRARIES = ("numpy", "scipy", "scikit-learn", "pyriemann", "mne", "pygame-ce", "pylsl")
_EXTRAS = ("brainflow", "pymodbus")
_LEAST_FREE_GB = 1.0  # about 30 sessions of 19 channels
_LEAST_REFRESH, _MOST_DROPPED = 50.0, 0.05
_LOG_CHARACTERS = 20_000


@dataclass(frozen=True)
class Finding:
    name: str  # lsl, brainflow, sound, display, disk or saves
    ok: bool
    detail: str = ""  # what was measured
    remedy: str = ""  # on a failure. It may name a folder, so it is not written to the file

    @property
    def title(self) -> str:
        titles = {"sound": _("Sound"), "display": _("Display"), "disk": _("Disk")}
        return {"lsl": "LSL", "brainflow": "BrainFlow", "saves": _("Saves"), **titles}[self.name]


def _tried(name: str, test: Callable[[], str]) -> Finding:
    try:
        return Finding(name, True, test())
    except InputError as error:
        return Finding(name, False, remedy=str(error))


def check_headsets_and_saves(folder: Path) -> list[Finding]:
    """Takes a second or two, and up to half a minute if something is blocked."""
    network, chosen = [False], [""]

    def saves() -> str:
        if not (folder / DATABASE).exists():
            return _("None yet.")
        with closing(Saves(folder)) as opened:
            opened.check()
            network[0] = bool(opened.setting("search_network", False))
            chosen[0] = str(opened.setting("headset", ""))
        return _("The database is sound.")

    def lsl() -> str:
        return _("A test stream was received (liblsl {version}).").format(
            version=try_lsl(network[0])
        )

    database = _tried("saves", saves)
    return [_tried("lsl", lsl), _brainflow(chosen[0]), _disk(folder), database]


def _brainflow(chosen: str) -> Finding:
    """Tries BrainFlow, its Bluetooth, and the station's headset if that is one of its boards."""
    kind, __, board = chosen.partition(":")
    detail = ""
    try:
        try_brainflow()
        detail = _("Its synthetic board was read.")
        if problem := folder_problem():
            raise InputError(problem)
        if kind == "brainflow":
            try_brainflow(board)
            return Finding("brainflow", True, _("The chosen headset was read."))
    except InputError as error:
        return Finding("brainflow", False, detail, str(error))
    if has_bluetooth():
        return Finding("brainflow", True, f"{detail} {_('Bluetooth is on.')}")
    lacking = _("Bluetooth is off or missing, which a Muse, a Ganglion or a BrainBit would need.")
    return Finding("brainflow", True, f"{detail} {lacking}")


def _disk(folder: Path) -> Finding:
    place = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    try:
        free = shutil.disk_usage(place).free / 1e9
        try_writing(place)
    except OSError as error:
        message = _("Nothing can be saved in {folder} ({cause}). Make it writable.")
        return Finding("disk", False, remedy=message.format(folder=folder, cause=error.strerror))
    detail = _("{free:.1f} GB free.").format(free=free)
    remedy = _("Make room on the saves' disk. A session takes up to 35 MB.")
    return Finding("disk", free >= _LEAST_FREE_GB, detail, remedy * (free < _LEAST_FREE_GB))


def judge_sound(audible: bool) -> Finding:
    if audible:
        return Finding("sound", True, _("A sound card is open. Set its volume by ear."))
    remedy = _("No sound card was found. Plug in speakers or headphones, and start the game again.")
    return Finding("sound", False, remedy=remedy)


def judge_display(refresh: float, intervals: Sequence[float]) -> Finding:
    """Judges the display by the `intervals`, in seconds, between frames that awaited a refresh."""
    if not intervals:
        return Finding("display", False, remedy=_("There is no display. Run it on a desktop."))
    # Over the whole time, so that frames that are each a little late count too.
    dropped = max(1 - len(intervals) / (sum(intervals) * refresh), 0)
    detail = _("{refresh:.0f} Hz. {rate:.0f} frames a second, with {dropped:.0%} dropped.")
    detail = detail.format(refresh=refresh, rate=1 / median(intervals), dropped=dropped)
    if refresh < _LEAST_REFRESH:
        remedy = _("Set the display to 60 Hz or more, in the system's display settings.")
    elif dropped > _MOST_DROPPED:
        remedy = _(
            "Close other programs, plug a laptop in, and turn off its battery saver. The rover's "
            "lights need every frame."
        )
    else:
        remedy = ""
    return Finding("display", not remedy, detail, remedy)


def versions() -> dict[str, str | None]:
    """Gives each library's version, or None if it is not installed."""
    found: dict[str, str | None] = {"neurorocket": VERSION, "python": platform.python_version()}
    found["system"] = f"{platform.system()} {platform.release()} {platform.machine()}"
    for name in (*_LIBRARIES, *_EXTRAS):
        found[name] = None
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found


def write_help_file(path: Path, findings: Sequence[Finding]) -> None:
    """Writes the findings, the versions and the end of the log to one file."""
    lines = [f"Neurorocket check, {datetime.now():%Y-%m-%d %H:%M}", ""]
    lines += [f"{one.name}: {'ok' if one.ok else 'FAILED'}  {one.detail}" for one in findings]
    lines += ["", *(f"{name}: {number or 'not installed'}" for name, number in versions().items())]
    with suppress(OSError):
        lines += ["", log_file().read_text(encoding="utf-8", errors="replace")[-_LOG_CHARACTERS:]]
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, "\n".join(lines) + "\n")
    except OSError as error:
        message = _("Cannot write the report {file}: {cause}. Choose another place.")
        raise InputError(message.format(file=path, cause=error.strerror)) from error
