"""Merges the file that comes back from a home.

It takes sessions, ratings and a parent's reports, and nothing else: no file from a home can change
a child's record, a study or another child.
"""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any
from zipfile import ZipFile

from bci.errors import InputError
from bci.feedback import Signal
from bci.language import _, short_date
from game.clinic.children.players import Player, get_player
from game.clinic.history.owners import Owners
from game.clinic.home import following
from game.clinic.home.envelope import ABOUT, Envelope, damaged
from game.clinic.home.outbox import Return
from game.clinic.home.plan import is_home
from game.clinic.measures.summary import summarise
from game.clinic.merge import MergeResult, copy_sessions
from game.clinic.merge.files import Copier, SessionFile
from game.clinic.merge.sessions import Sessions
from game.clinic.merge.snapshot import open_copy
from game.clinic.recordings.files import BROKEN, is_session_file
from game.clinic.recordings.sessions import HOME, list_sessions, renumber
from game.clinic.scores.goals import RATING_REMOVED
from game.clinic.station.protocols import own_protocols
from game.clinic.storage.copying import Progress, part_of
from game.clinic.storage.database import connect
from game.clinic.storage.rows import insert, read_row
from game.clinic.storage.saves import Saves
from game.clinic.trial.enrolments import enrolments_of

_ADD_RATING = """
INSERT OR IGNORE INTO ratings SELECT ?1, id, ?3, ?4, ?5 FROM goals WHERE id = ?2 AND player_id = ?6
    AND ?1 NOT IN (SELECT detail FROM audit WHERE action = ?7)
"""
_TRAINED = ("site", "reward", "inhibit")


def needs_passphrase(saves: Saves, file: Path) -> bool:
    """Says whether none of the file's plans was issued at this station. It checks the file too."""
    return not any(following.kept_key(saves, key.public) for key in _envelope(saves, file).keys)


def _envelope(saves: Saves, file: Path) -> Envelope:
    if is_home(saves):
        raise InputError(_("This is a home station. Take the file to the clinic."))
    return Envelope(file, "sessions")


def receive(
    saves: Saves, file: Path, passphrase: str | None = None, progress: Progress | None = None
) -> MergeResult:
    """Merges a file from home. It is safe to repeat, and files may come in any order.

    With None for the passphrase, it uses the keys that this station kept when it issued the plans.
    """
    envelope = _envelope(saves, file)
    secrets = {key.public: following.kept_key(saves, key.public) for key in envelope.keys}
    if passphrase is not None or not any(secrets.values()):
        secrets |= envelope.unlock(passphrase)
    with ExitStack() as stack:
        parts, refusals = [], []
        for public, secret in secrets.items():
            try:
                parts += [_Part(saves, envelope, public, secret, stack)] if secret else []
            except _NotOurs as refusal:
                refusals.append(refusal)
        if not parts:
            raise refusals[0]
        shares = [
            part_of(progress, i / len(parts), (i + 1) / len(parts)) for i in range(len(parts))
        ]
        sessions = sum(part.merge(share) for part, share in zip(parts, shares, strict=True))
    notes = [note for part in parts for note in part.notes]
    if len(parts) < len(secrets):
        notes.append(sibling_note())
    return MergeResult(0, sessions, notes)


def sibling_note() -> str:
    """Gives the note that some of a file was not opened."""
    return _(
        "The file also holds a brother's or sister's sessions. If they are your patient, merge it "
        "again with their passphrase."
    )


class _NotOurs(InputError):
    """The child is not on this station's list."""


class _Part:
    """One child's part of the file. Making it checks everything, and `merge` then writes."""

    def __init__(
        self, saves: Saves, envelope: Envelope, public: str, secret: str, stack: ExitStack
    ) -> None:
        self._saves, self._read = saves, partial(envelope.read, public, secret)
        self.notes: list[str] = []
        try:
            self._about = Return.model_validate_json(self._read(ABOUT).read())
        except BROKEN as error:
            raise damaged(envelope.file) from error
        self._player = self._child(envelope.file)
        try:
            self._other = stack.enter_context(open_copy(self._as_saves(), envelope.file))
        except _NotOurs:
            raise
        except (InputError, sqlite3.Error, LookupError, TypeError, ValueError) as error:
            raise damaged(envelope.file) from error

    def _child(self, file: Path) -> Player:
        owners = Owners(self._saves)
        if owners.links.erased(self._about.player_id):
            message = _("{path} is of a child who has been erased. Nothing was merged: delete it.")
        elif key := owners.record(self._about.player_id):
            return get_player(self._saves, key)
        else:
            message = _(
                "{path} is of a child who is not here, and may be another clinic's. If another of "
                "your stations issued the plan, merge that station first."
            )
        raise _NotOurs(message.format(path=file))

    def _as_saves(self) -> bytes:
        """Puts the sessions in a database of their own, under this station's child and studies."""
        saves, player_id = self._saves, self._player.id
        places = saves.query("SELECT * FROM enrolments WHERE player_id = ?", player_id)
        studies = {None, *(place["study_id"] for place in places)}
        if any(row["study_id"] not in studies for row in self._about.sessions):
            message = _(
                "{name} flew in a study that they are not in on this station. Merge the station "
                "that issued the plan first."
            )
            raise _NotOurs(message.format(name=self._player.name))
        with closing(Saves._in_memory(connect(":memory:"), saves.folder)) as other:
            insert(other, "players", read_row(saves, "players", player_id))
            for place in places:
                insert(other, "studies", read_row(saves, "studies", place["study_id"]))
                insert(other, "enrolments", dict(place))
            for row in self._about.sessions:
                own = {"player_id": player_id, "flown_as": "{}", "excluded": 0, "edited": None}
                insert(other, "sessions", row | own | {"setup": self._setup(row["setup"])})
            return other.as_bytes()

    def _setup(self, text: str) -> str:
        """Gives a protocol back the name that stayed at the clinic."""
        setup: dict[str, Any] = {HOME: self._about.plan_id} | json.loads(text)
        settings, flown = self._player.settings, setup.get("training")
        steps = settings.plan.steps if settings.plan else ()
        known = (*(step.protocol for step in steps), settings.training, *own_protocols(self._saves))
        for named in (one.model_dump(mode="json") for one in known if one):
            if flown and not flown["name"] and all(flown[key] == named[key] for key in _TRAINED):
                flown["name"] = named["name"]
        return json.dumps(setup)

    def _files(self, session_id: str) -> Iterator[SessionFile]:
        archive = ZipFile(self._read(session_id))
        for entry in archive.infolist():
            if is_session_file(entry.filename):
                yield SessionFile(entry.filename, entry.file_size, partial(archive.open, entry))

    def merge(self, progress: Progress) -> int:
        """Gives the number of flights that are new here, or have grown."""
        saves, about, player = self._saves, self._about, self._player
        with saves.transaction():
            sessions = Sessions(saves, self._other)
            sessions.merge(Owners(saves))
            renumber(saves, player.id)
            for rating in about.ratings:
                row = rating.model_dump(mode="json").values()
                saves.query(_ADD_RATING, *row, player.id, RATING_REMOVED)
            for one in about.unwell:
                if following.log_once(
                    saves, one.id, one.time, following.UNWELL, player.id, {}, one.text
                ):
                    message = _("{name} was unwell on {day}: {text}")
                    day = short_date(one.time.date())
                    self.notes.append(
                        message.format(name=player.name, day=day, text=f"“{one.text}”.")
                    )
        copier = Copier(saves, self._files, restoring=False)
        count = copy_sessions(sessions, copier, progress)
        detail = {"sessions": len(about.sessions), "clean": self._clean()}
        following.log_once(saves, about.id, about.made, following.RETURNED, player.id, detail)
        self.notes += [*copier.notes, *self._warnings()]
        return count

    def _clean(self) -> int | None:
        """Gives the percent of its flights' time with a clean signal, if a headset flew any."""
        ids = {row["id"] for row in self._about.sessions}
        own = (one for one in list_sessions(self._saves, self._player.id) if one.id in ids)
        flights = [summarise(self._saves, one, eeg=False).flight for one in own if one.worn]
        flown = [flight for flight in flights if flight.seconds]
        shares = [flight.signal.get(Signal.GOOD, 0.0) for flight in flown]
        return round(fmean(shares, [flight.seconds for flight in flown])) if flown else None

    def _warnings(self) -> Iterator[str]:
        saves, name = self._saves, self._player.name
        known = "SELECT 1 FROM sessions WHERE id = ?1 UNION SELECT 1 FROM history WHERE record = ?1"
        if missing := sum(not saves.query(known, key) for key in self._about.every_session):
            yield _(
                "Flights of {name} that have not arrived: {count}. Merge the earlier file, or ask "
                "the family to send everything again."
            ).format(name=name, count=missing)
        ended = {one.study_id for one in enrolments_of(saves, self._player.id) if one.ended}
        latest = max(self._about.sessions, key=lambda row: str(row["started"]), default=None)
        if latest and latest["study_id"] in ended:
            yield _(
                "{name} has left the study, but flies its arm at home until a new plan is opened."
            ).format(name=name)
