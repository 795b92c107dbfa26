"""What a home station has to tell the clinic, and the file that tells it."""

import io
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from pydantic import AwareDatetime, Field

from bci.errors import InputError
from bci.language import _
from game.clinic.children.players import list_players
from game.clinic.home import envelope
from game.clinic.home.plan import Id, Travelling, home_of
from game.clinic.recordings.files import SUMMARY_FILE, session_files
from game.clinic.storage.audit import LONGEST_REASON, new_id
from game.clinic.storage.copying import Progress, counted, writing_to
from game.clinic.storage.saves import Saves

_SESSIONS = "SELECT * FROM sessions WHERE player_id = ? ORDER BY started"
_RATINGS = "SELECT ratings.* FROM ratings JOIN goals ON goals.id = goal_id WHERE player_id = ?"


class Unwell(Travelling):
    """Something that a parent reported, whether or not the child then flew."""

    id: Id
    time: AwareDatetime
    text: str = Field(min_length=1, max_length=LONGEST_REASON)


class Rating(Travelling):
    """A row of the ratings of goals."""

    id: Id
    goal_id: Id
    day: date
    rating: int = Field(ge=0, le=10)
    entered: AwareDatetime


class Outbox(Travelling):
    """One child's key for the clinic, the parent's reports, and what has been put in a file."""

    public: str
    sealed: str  # in hexadecimal
    unwell: tuple[Unwell, ...] = ()
    sent: dict[str, int] = Field(default_factory=dict)  # a session's revision, or 0, by any id


class Return(Travelling):
    """One child's part of the file that goes back. Each session's files are a part of their own."""

    id: Id
    made: AwareDatetime
    player_id: Id
    plan_id: Id
    sessions: tuple[dict[str, Any], ...]  # the new ones' rows
    every_session: tuple[Id, ...]  # so that the clinic can tell if a file went astray
    # These are small, so every file has them all, and a lost file loses none.
    ratings: tuple[Rating, ...]
    unwell: tuple[Unwell, ...]

    @property
    def answers(self) -> list[str]:
        """The ids of the parent's ratings and reports."""
        return [one.id for one in self.ratings] + [one.id for one in self.unwell]

    @property
    def marks(self) -> dict[str, int]:
        """What `Outbox.sent` holds of it, once it is in a file."""
        return dict.fromkeys(self.answers, 0) | {
            row["id"]: row["revision"] for row in self.sessions
        }


def read_outbox(saves: Saves, player_id: str) -> Outbox | None:
    """Gives a child's outbox; None if they have no plan here."""
    text = saves.setting(f"home outbox:{player_id}")
    return Outbox.model_validate_json(text) if text else None


def write_outbox(saves: Saves, player_id: str, box: Outbox) -> None:
    """Saves a child's outbox. Erasing the child removes it."""
    saves.set_setting(f"home outbox:{player_id}", box.model_dump_json())


def report_unwell(saves: Saves, player_id: str, text: str) -> None:
    """Keeps a parent's report for the clinic, which sees it before anything else."""
    text = " ".join(text.encode(errors="replace").decode().split())[:LONGEST_REASON]
    if not text:
        raise InputError(_("Say in a few words what was wrong."))
    with saves.transaction():
        if box := read_outbox(saves, player_id):
            new = Unwell(id=new_id(), time=datetime.now().astimezone(), text=text)
            write_outbox(saves, player_id, box.model_copy(update={"unwell": (*box.unwell, new)}))


def _returns(saves: Saves, again: bool) -> Iterator[tuple[Outbox, Return]]:
    for player in list_players(saves):
        home, box = home_of(saves, player.id), read_outbox(saves, player.id)
        if not (home and box):
            continue
        rows = [dict(row) for row in saves.query(_SESSIONS, player.id)]
        arrived = {one.id for one in home.plan.earlier}
        sent = {key: mark for key, mark in box.sent.items() if key in arrived or not again}
        yield (
            box,
            Return(
                id=new_id(),
                made=datetime.now().astimezone(),
                player_id=player.id,
                plan_id=home.plan.id,
                sessions=tuple(row for row in rows if sent.get(row["id"]) != row["revision"]),
                every_session=tuple(row["id"] for row in rows),
                ratings=tuple(Rating(**row) for row in saves.query(_RATINGS, player.id)),
                unwell=box.unwell,
            ),
        )


def unsent(saves: Saves, player_id: str = "") -> tuple[int, bool]:
    """Counts the flights that are in no file yet, and says whether any report or rating is not.

    They are one child's, or by default every child's.
    """
    flights, more = 0, False
    for box, one in _returns(saves, again=False):
        if player_id in ("", one.player_id):
            flights += len(one.sessions)
            more |= any(key not in box.sent for key in one.answers)
    return flights, more


def write_return(
    saves: Saves, file: Path, again: bool = False, progress: Progress | None = None
) -> int:
    """Writes what is new, and gives the number of flights in it.

    With `again`, it holds all that no later plan shows to have arrived. A file that is written over
    counts as lost, so its replacement is written that way too.
    """
    if not (returns := list(_returns(saves, again or file.exists()))):
        raise InputError(_("No plan has been opened on this station, so there is nothing to send."))
    keys = {one.id: envelope.Key(box.public, bytes.fromhex(box.sealed)) for box, one in returns}
    flights = [(keys[one.id], row["id"]) for __, one in returns for row in one.sessions]
    with writing_to(file, saves), envelope.writing(file, "sessions") as writer:
        for __, one in returns:
            writer.add(keys[one.id], envelope.ABOUT, io.BytesIO(one.model_dump_json().encode()))
        for key, session_id in counted(flights, progress):
            writer.add(key, session_id, _zipped(saves.session_folder(session_id)))
    with saves.transaction():
        for __, one in returns:
            if box := read_outbox(saves, one.player_id):
                sent = box.sent | one.marks
                write_outbox(saves, one.player_id, box.model_copy(update={"sent": sent}))
    return len(flights)


def _zipped(folder: Path) -> io.BytesIO:
    with ZipFile(
        data := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
    ) as archive:
        for path in session_files(folder):
            if path.name != SUMMARY_FILE:
                with suppress(FileNotFoundError):
                    archive.write(path, path.name)
    data.seek(0)
    return data
