"""Tidy CSV: a file for each kind of thing, and a row for each one."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from game.clinic.export import tables as t
from game.clinic.export.flight import DECISION_COLUMNS
from game.clinic.export.questionnaires import questionnaire_tables
from game.clinic.interfaces.games import game_of
from game.clinic.recordings.files import Damage
from game.clinic.storage.audit import log
from game.clinic.storage.copying import Progress, counted, writing_to
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import make_folder, replacing
from game.clinic.trial.studies import Study


def export_csv(
    saves: Saves,
    file: Path,
    study: Study | None = None,
    progress: Progress | None = None,
    damage: Damage | None = None,
) -> list[Path]:
    """Writes `file`, with a row for each session, and the other tables beside it. Lists them all.

    What a damaged file held is left out. It is named in its session's row, and added to `damage`.
    """
    people, damage = t.participants(saves, study), damage or Damage()
    sessions = [(who, session) for who in people for session in who.sessions]
    own: dict[str, Sequence[str]] = {}
    for _who, session in sessions:
        damage.look_over(saves, session.id)
        with damage.skipping():
            own[session.id] = game_of(session.game).decision_columns(saves, session)
    shared = list(dict.fromkeys(chain(DECISION_COLUMNS, *own.values())))
    tables = {
        "": (
            t.SESSION_COLUMNS,
            [t.session_row(saves, *one, damage) for one in counted(sessions, None)],
        ),
        "_participants": (t.PARTICIPANT_COLUMNS, [t.participant_row(who) for who in people]),
        "_assessments": (
            t.ASSESSMENT_COLUMNS,
            [row for who in people for row in t.assessment_rows(saves, who)],
        ),
        **{f"_{name}": table for name, table in questionnaire_tables(saves, people).items()},
    }

    def decisions() -> Iterator[tuple[Any, ...]]:  # millions of rows, so never all in memory
        for who, session in counted(sessions, progress):
            columns = own.get(session.id, ())
            places = [columns.index(name) if name in columns else None for name in shared]
            with damage.skipping():
                for row in game_of(session.game).decision_rows(saves, session):
                    cells = (None if place is None else row[place] for place in places)
                    yield who.label, f"ses-{session.id}", *cells

    def beside(suffix: str) -> Path:
        return file.parent / f"{file.stem}{suffix}{file.suffix}"

    with writing_to(file, saves):
        make_folder(file.parent)
        # First, since only this one can be cancelled: the set is then all new, or all as it was.
        _write(beside("_decisions"), ("participant_id", "session_id", *shared), decisions())
        for suffix, (first, rows) in tables.items():
            columns = t.columns_of(rows, first)
            _write(beside(suffix), columns, ([row.get(key) for key in columns] for row in rows))
    log(saves, "export", f"CSV, sessions: {len(sessions)}", study_id=study.id if study else None)
    return [beside(suffix) for suffix in (*tables, "_decisions")]


def _write(path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    with replacing(path) as file:
        text = io.TextIOWrapper(file, "utf-8", newline="")
        try:
            writer = csv.writer(text)
            writer.writerow(header)
            writer.writerows([t.cell(value, "") for value in row] for row in rows)
        finally:
            text.detach()
