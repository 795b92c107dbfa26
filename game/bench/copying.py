"""What a second backup and a second merge cost beside the first, after one new session."""

import os
import shutil
import threading
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from time import perf_counter, sleep

from game.bench.clinic import fill, fly
from game.bench.groups import Figures
from game.clinic.backups.backup import backup, backup_to_folder
from game.clinic.merge import merge
from game.clinic.recordings.sessions import add_session, list_sessions
from game.clinic.storage.audit import new_id
from game.clinic.storage.saves import Saves

_CHILDREN, _SESSIONS = 25, 40
_PASSPHRASE = "a benchmark's passphrase"


def _bytes_in(folder: Path) -> dict[Path, tuple[int, int]]:
    files = (Path(root, name) for root, __, names in os.walk(folder) for name in names)
    return {path: (path.stat().st_mtime_ns, path.stat().st_size) for path in files}


def _cost(job: Callable[[], object], target: Path) -> tuple[float, float]:
    """Gives the job's seconds, and the megabytes of the files in `target` that it changed."""
    before, started = _bytes_in(target), perf_counter()
    job()
    seconds, after = perf_counter() - started, _bytes_in(target)
    return seconds, sum(now[1] for path, now in after.items() if before.get(path) != now) / 1e6


def _longest_wait(job: Callable[[], object]) -> float:
    """Gives the longest that a frame loop would stand still, in ms, with the job in a thread."""
    (thread := threading.Thread(target=job)).start()
    longest, last = 0.0, perf_counter()
    while thread.is_alive():
        sleep(0.001)
        longest, last = max(longest, perf_counter() - last), perf_counter()
    return 1000 * longest


def _add_one(saves: Saves) -> None:
    last = list_sessions(saves)[-1]
    add_session(saves, new := replace(last, id=new_id(), number=0))
    shutil.copytree(saves.session_folder(last.id), saves.session_folder(new.id))


def measure(folder: Path, quick: bool) -> Figures:
    children, sessions = (2, 3) if quick else (_CHILDREN, _SESSIONS)
    fly(folder, quick=True)  # small sessions, against which the fixed costs weigh most
    fill(folder, children, sessions)
    figures: Figures = {"sessions": children * sessions}
    backups, other = folder / "backups", folder / "other"

    def back_up() -> None:
        with closing(Saves(folder / "saves")) as saves:
            backup_to_folder(saves, backups, passphrase=_PASSPHRASE)

    def bring_in() -> None:
        with closing(Saves(other)) as saves:
            merge(saves, folder / "saves")

    for name, job, target in (("backup", back_up, backups), ("merge", bring_in, other)):
        first = _cost(job, target)
        with closing(Saves(folder / "saves")) as saves:
            _add_one(saves)
        second = _cost(job, target)
        for unit, one, two in zip(("seconds", "mb"), first, second, strict=True):
            figures |= {f"{name}_first_{unit}": one, f"{name}_second_{unit}": two}
            figures[f"{name}_second_over_first_{unit}"] = two / one
        shutil.rmtree(target)

    def one_file() -> None:
        with closing(Saves(folder / "saves")) as saves:
            backup(saves, folder / "backup.age", passphrase=_PASSPHRASE)

    figures["longest_wait_folder_ms"] = _longest_wait(back_up)
    shutil.rmtree(backups)
    return figures | {"longest_wait_one_file_ms": _longest_wait(one_file)}
