"""A full clinic: how long the roster, a child's progress and a child's report take to open."""

import os
import shutil
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from time import perf_counter

from game.bench.groups import Figures, in_own_process
from game.clinic.children.plan import Plan
from game.clinic.children.players import (
    Player,
    add_player,
    list_players,
    require_player,
    update_player,
)
from game.clinic.children.settings import PlayerSettings
from game.clinic.recordings.files import Checksum, checksums_of
from game.clinic.recordings.sessions import SavedSession, add_session, list_sessions, save_checksums
from game.clinic.storage.audit import new_id
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import make_folder

_CHILDREN, _SESSIONS = 500, 20
_NAME = "Child 001"


def fly(folder: Path, quick: bool) -> None:
    from game.bench.sessions import SHORTEST, open_session, require_health, write_protocol
    from game.session.options import Options

    brief = SHORTEST | {"cycles": 8, "flight_seconds": 10}  # the calibration must pass, to count
    protocol = write_protocol(folder, **brief) if quick else None
    options = Options("sim:strong", protocol=protocol, seed=1, realtime=False)
    with open_session(folder, options) as (app, _):
        app.run()
        require_health(app)


def _copy(
    saves: Saves, source: Path, session: SavedSession, checksums: dict[str, Checksum]
) -> None:
    add_session(saves, session)
    save_checksums(saves, session.id, checksums)
    make_folder(folder := saves.session_folder(session.id))
    for file in source.iterdir():
        os.link(file, folder / file.name)


def fill(folder: Path, children: int, sessions: int) -> None:
    """Fills saves with copies of one flown session, marked as live so that trends take them in."""
    from game.clinic.measures.summary import summarise

    with closing(Saves(folder / "saves")) as saves, saves.transaction():
        (flown,) = list_sessions(saves)
        summarise(saves, flown)
        checksums = checksums_of(saves, flown.id)
        source = original = saves.session_folder(flown.id)
        for child in range(children):
            if child % 25 == 0:  # NTFS allows a file 1,023 links
                source = shutil.copytree(original, folder / f"links-{child}")
            player = add_player(saves, f"Child {child + 1:03}")
            plan = Plan(start=(flown.started - timedelta(days=3 * sessions)).date())
            update_player(saves, replace(player, settings=PlayerSettings(plan=plan)))
            for day in range(sessions):
                started = flown.started - timedelta(days=3 * (sessions - day))
                copy = replace(flown, id=new_id(), player_id=player.id, source="lsl")
                _copy(saves, source, replace(copy, number=day + 1, started=started), checksums)


def _roster(saves: Saves, player: Player) -> None:
    list_players(saves, archived=False)


def _caseload(saves: Saves) -> float:
    """Times the console's list of children, from the click until its first frame is drawn."""
    from game.app import App
    from game.scenes.console.children import ChildrenScene
    from game.scenes.console.console import Console
    from game.session.options import Options
    from game.station import Station

    with (
        closing(Station(saves.folder, Options())) as station,
        closing(App(station, headless=True)) as app,
    ):
        started = perf_counter()
        app.stage.push(ChildrenScene(Console(app.stage, (), ())))
        app.draw(app.display.canvas)
        return perf_counter() - started


def _progress(saves: Saves, player: Player) -> None:
    from game.clinic.measures.course import course_of
    from game.clinic.measures.progress import player_progress

    course_of(saves, player, player_progress(saves, player))


def _report(saves: Saves, player: Player) -> None:
    from game.clinic.reports import write_player_report

    write_player_report(saves, player, saves.folder.parent / "report.html")


def _time(folder: Path, job: str) -> float:
    """Times a job, with opening the saves and importing whatever only this job needs."""
    started = perf_counter()
    with closing(Saves(folder / "saves")) as saves:
        if job == "caseload":
            return _caseload(saves)
        jobs = {"roster": _roster, "progress": _progress, "report": _report}
        jobs[job](saves, require_player(saves, _NAME))
    return perf_counter() - started


def _forget(folder: Path) -> None:
    from game.clinic.recordings.files import SUMMARY_FILE

    with closing(Saves(folder / "saves")) as saves:
        for session in list_sessions(saves, require_player(saves, _NAME).id):
            (saves.session_folder(session.id) / SUMMARY_FILE).unlink(missing_ok=True)


def measure(folder: Path, quick: bool) -> Figures:
    children, sessions = (5, 4) if quick else (_CHILDREN, _SESSIONS)
    fly(folder, quick)
    fill(folder, children, sessions)
    figures: Figures = {"children": children, "sessions_each": sessions}
    for job in ("roster", "caseload", "progress", "report"):
        figures[f"{job}_seconds"] = in_own_process(partial(_time, folder, job))
    for job in ("progress", "report"):
        _forget(folder)
        figures[f"{job}_uncached_seconds"] = in_own_process(partial(_time, folder, job))
    return figures | {"report_mb": (folder / "report.html").stat().st_size / 1e6}
