"""Three stations with wrong clocks edit, erase, close and merge at random.

Every value that is typed is a mark of its own, so the test can follow it without the game's help.
Set NEUROROCKET_SEEDS to try more seeds than the usual few.
"""

import os
import random
import re
import uuid
from collections import defaultdict
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import count, permutations
from types import SimpleNamespace

import pytest

from bci.errors import InputError
from game.clinic.children import players
from game.clinic.children.joining import join_players
from game.clinic.conflicts import list_conflicts, settle
from game.clinic.merge import MergeResult, merge
from game.clinic.recordings import edits as session_edits
from game.clinic.recordings.sessions import list_sessions
from game.clinic.scores.assessments import add_assessment, list_assessments, remove_assessment
from game.clinic.storage import audit
from game.clinic.storage.copies import keep_todays_copy
from game.clinic.storage.saves import Saves
from game.clinic.trial import studies
from game.clinic.trial.blinding import secret_session_mode
from game.clinic.trial.endings import close_study, withdraw
from game.clinic.trial.enrolments import enrolments_of, everyone_randomised
from game.clinic.trial.scores import left_out, scores_in_study
from tests.support import saved_flight

SEEDS = range(int(os.environ.get("NEUROROCKET_SEEDS", 12)))
STEPS = 200
DAY = date(2020, 1, 6)
WALK_INS = ("Walkin Xa", "Comer Yb", "Visitor Zc")  # who may be registered at any station


def marks(text):
    return set(re.findall(r"mk\d+x", str(text)))


class Trial:
    """The stations, and a ledger of what was typed at them."""

    def __init__(self, stations, rng):
        self.stations, self.rng, self.numbers = stations, rng, count(1)
        self.typed = {}  # mark -> the id of the child, session or score that it was typed on
        self.replaced = set()  # marks that a therapist saw, and typed over or ruled out
        self.kept = set()  # marks that a therapist chose, perhaps while another replaced them
        self.names = defaultdict(set)  # name -> the records that ever had it
        self.owners = defaultdict(set)  # session -> the records that it was ever given to
        self.modes = {}  # session -> the mode that it was flown in
        self.scores = {}  # score -> its child
        self.erased = set()

    def mark(self, record):
        self.typed[mark := f"mk{next(self.numbers)}x"] = record
        return mark

    def pick(self, items):
        if not (items := list(items)):
            raise InputError("There is none yet.")
        return self.rng.choice(items)

    def child(self, saves):
        return self.pick(players.list_players(saves))

    def register(self, saves):
        walk_in = self.rng.random() < 0.4
        name = self.rng.choice(WALK_INS) if walk_in else self.mark(None)
        child = players.add_player(saves, name, DAY)
        self.names[name].add(child.id)
        self.typed |= dict.fromkeys(marks(name), child.id)

    def edit(self, saves):
        child, field = self.child(saves), self.rng.choice(["name", "notes", "nickname", "level"])
        value = "" if field != "name" and self.rng.random() < 0.3 else self.mark(child.id)
        if field == "level":
            seen = child.settings.level
            child = replace(child, settings=child.settings.model_copy(update={field: value or "1"}))
        else:
            seen, child = getattr(child, field), replace(child, **{field: value})
        players.update_player(saves, child)
        self.replaced |= marks(seen)
        if field == "name":
            self.names[value].add(child.id)

    def fly(self, saves):
        child = self.child(saves)
        started = datetime.fromisoformat(audit.now())
        session = saved_flight(saves, child, studies.study_of(saves, child.id), started=started)
        self.owners[session.id].add(child.id)
        self.modes[session.id] = secret_session_mode(saves, session)

    def annotate(self, saves):
        session = self.pick(list_sessions(saves))
        field = self.rng.choice(["text", "adverse_event"])
        value = "" if self.rng.random() < 0.25 else self.mark(session.id)
        notes = session_edits.SessionNotes(**session.notes | {field: value})
        session_edits.annotate(saves, session, notes, "A correction")
        self.replaced |= marks(session.notes.get(field))

    def exclude(self, saves):
        session = self.pick(list_sessions(saves))
        session_edits.exclude(saves, session, "Noise", not session.excluded)

    def move(self, saves):
        session, child = self.pick(list_sessions(saves)), self.child(saves)
        session_edits.move(saves, session, child, f"It was {child.name} who flew")
        self.owners[session.id].add(child.id)

    def score(self, saves):
        child, timepoint = self.child(saves), self.rng.choice(["baseline", "end", ""])
        score = add_assessment(saves, child.id, DAY, "Scale", next(self.numbers), timepoint)
        self.scores[score.score] = child.id

    def unscore(self, saves):
        remove_assessment(saves, score := self.pick(list_assessments(saves, self.child(saves).id)))
        self.scores.pop(score.score, None)

    def begin_study(self, saves):
        studies.create_study(saves, self.rng.choice(["One", "Two"]), studies.THESIS_ARMS)

    def enrol(self, saves):
        studies.enrol(saves, self.pick(studies.list_studies(saves)), self.child(saves))

    def withdraw(self, saves):
        child = self.child(saves)
        withdraw(saves, self.pick(studies.list_studies(saves)), child, f"{child.name} moved away")

    def close(self, saves):
        close_study(saves, self.pick(studies.list_studies(saves)))

    def erase(self, saves):
        players.erase_player(saves, child := self.child(saves))
        self.erased.add(child.id)

    def join(self, saves):
        kept, other = self.child(saves), self.child(saves)
        join_players(saves, kept, other, "One child")
        self.replaced |= marks((other.name, other.nickname, other.settings.level))
        self.kept |= marks((kept, other.notes))

    def settle(self, saves):
        conflict = self.pick(list_conflicts(saves))
        texts = [choice.text for choice in conflict.choices]
        number = self.rng.randrange(len(texts))
        settle(saves, conflict.id, number + 1, "Checked")
        self.replaced |= marks(texts) - marks(texts[number])
        self.kept |= marks(texts[number])
        for text in texts if conflict.detail == "score" else ():
            if text != texts[number]:
                self.scores.pop(float(text), None)

    def merge(self, saves):
        merge_twice(saves, self.rng.choice([s for s in self.stations if s is not saves]))

    def copy(self, saves):
        keep_todays_copy(saves.folder)

    def step(self, saves):
        weights = {"register": 5, "edit": 14, "fly": 6, "annotate": 12, "exclude": 2, "move": 3}
        weights |= {"score": 7, "unscore": 1, "begin_study": 2, "enrol": 7, "withdraw": 1}
        weights |= {"close": 1, "erase": 1.5, "join": 0.7, "settle": 4, "merge": 16, "copy": 2}
        [action] = self.rng.choices([*weights], [*weights.values()])
        if action == "merge":  # which must never be refused
            return self.merge(saves)
        with suppress(InputError):
            return getattr(self, action)(saves)

    def gone(self):
        """The ids that were erased, and every other id of those children."""
        sql = "SELECT player_id, detail FROM audit WHERE action = 'link player'"
        pairs, gone = [{*row} for row in self.stations[0].query(sql)], set(self.erased)
        for _ in pairs:
            gone = gone.union(*(pair for pair in pairs if pair & gone))
        return gone


def shown(saves):
    """All that a therapist can see. A child's id differs between stations, so it is left out."""
    seen = {}
    for child in players.list_players(saves):
        seen[child.name] = (
            replace(child, id=""),
            sorted((s.id, repr(replace(s, player_id="", notes={})), sorted(s.notes.items()))
                   for s in list_sessions(saves, child.id)),
            [replace(score, player_id="") for score in list_assessments(saves, child.id)],
            [
                (replace(one, player_id=""), [score.id for score in scores_in_study(saves, one)])
                for one in enrolments_of(saves, child.id)
            ],
        )  # fmt: skip
    for study in studies.list_studies(saves):
        late = sorted(score.id for score in left_out(saves, study.id))
        seen[study.name] = study, len(everyone_randomised(saves, study.id)), late
    conflicts = [(c.about, c.what, [one.text for one in c.choices]) for c in list_conflicts(saves)]
    return seen, sorted(conflicts)


def on_disk(saves):
    return {path: path.read_bytes() for path in saves.folder.rglob("*") if path.is_file()}


def merge_twice(ours, theirs):
    """The second time changes not a byte."""
    merge(ours, theirs.folder)
    before = on_disk(ours)
    assert merge(ours, theirs.folder) == MergeResult(0, 0, [])
    assert on_disk(ours) == before


@pytest.fixture(params=SEEDS)
def trial(request, tmp_path, monkeypatch):
    """Once the stations have worked apart, and then each has merged the others twice."""
    rng, clock = random.Random(request.param), [datetime(2024, 1, 1)]

    class Clock(datetime):
        @classmethod
        def now(cls):
            return clock[0]

    ids = SimpleNamespace(uuid4=lambda: uuid.UUID(int=rng.getrandbits(128)))
    monkeypatch.setattr(audit, "uuid", ids)
    monkeypatch.setattr(audit, "datetime", Clock)
    with ExitStack() as stack:
        stations = [stack.enter_context(closing(Saves(tmp_path / name))) for name in "abc"]
        for saves in stations:
            saves.query("PRAGMA synchronous = OFF")
        trial = Trial(stations, rng)
        for _ in range(STEPS):
            clock[0] = datetime(2024, 1, 1) + timedelta(days=rng.uniform(-5000, 5000))
            trial.step(rng.choice(stations))
        for _ in range(2):
            for ours, theirs in rng.sample([*permutations(stations, 2)], 6):
                merge_twice(ours, theirs)
        yield trial


def test_the_stations_end_alike_and_lose_nothing_but_what_was_erased(trial):
    a, b, c = trial.stations
    for ours, theirs in permutations(trial.stations, 2):
        assert merge(ours, theirs.folder) == MergeResult(0, 0, [])
    assert shown(a) == shown(b) == shown(c)

    gone, visible = trial.gone(), marks(shown(a))
    sessions = {session.id: session for session in list_sessions(a)}
    for key, owners in trial.owners.items():
        assert key in sessions or owners & gone
        assert key not in sessions or owners - gone
        assert all(s.session_folder(key).exists() == (key in sessions) for s in (a, b, c))
    assert all(secret_session_mode(a, s) == trial.modes[key] for key, s in sessions.items())

    # One station may erase a session, with its notes, while another moves it to the right child.
    struck = gone | {key for key, owners in trial.owners.items() if owners & gone}
    staying = {mark for mark, record in trial.typed.items() if record and record not in struck}
    assert staying - trial.replaced <= visible
    events = marks([conflict for conflict in shown(a)[1] if conflict[1] == "Adverse event"])
    for session in sessions.values():  # in plain sight, and not only among the conflicts
        own = {mark for mark in events if trial.typed[mark] == session.id}
        assert own <= marks(session.notes.get("adverse_event"))
        assert session.id in struck or not marks(session.notes) & trial.replaced - trial.kept

    everyone = players.list_players(a)
    saved = {score.score for child in everyone for score in list_assessments(a, child.id)}
    assert {score for score, child in trial.scores.items() if child not in gone} <= saved

    erased = [name.encode() for name, records in trial.names.items() if records <= gone]
    for saves in trial.stations:
        for path, data in on_disk(saves).items():
            assert not [name for name in erased if name in data], path
