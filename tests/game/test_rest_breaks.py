from contextlib import closing
from itertools import pairwise

import numpy as np
import pytest

from bci.attention.methods import Method
from bci.attention.session import Session, Setup
from bci.attention.timings import Timings, plan
from bci.feedback import Choice, Phase
from bci.fitter import Fitter
from bci.flight.modes import reward_rule
from bci.headset import Headset
from bci.sources.simulator import Simulator
from game.clinic.children.players import add_player
from game.clinic.children.settings import Mode
from game.clinic.export import export_bids
from game.clinic.recordings.recorder import EegRecorder, Recorder
from game.clinic.recordings.sessions import SavedSession, read_eeg
from game.clinic.recordings.writer import SessionWriter
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import read_decisions
from game.content.toml_file import load_timings
from tests.game.clinic.test_export import STEP, Wearer, fly
from tests.support import SHORT


@pytest.mark.parametrize(
    ("protocol", "parts"),
    [
        (load_timings("default"), [300]),
        (load_timings("thesis"), [300]),
        (load_timings("young"), [90, 90, 90]),
        (Timings(flight_seconds=320), [160, 160]),
    ],
)
def test_a_flight_is_cut_into_equal_parts(protocol, parts):
    stream = Simulator("strong", 1).stream()
    steps = plan(protocol, stream).flight
    assert [step.samples / stream.rate for step in steps] == parts
    assert [step.after_break for step in steps] == [index > 0 for index in range(len(parts))]


def test_a_live_flight_with_a_break_replays_to_the_same_decisions(tmp_path):
    wearer = Wearer()
    wearer.obeys, stream = True, wearer.stream()
    setup = Setup(Timings(**SHORT, unbroken_seconds=5), Method.DEFAULT, reward_rule(Mode.SHAM))
    with closing(Saves(tmp_path / "saves")) as saves:
        child = add_player(saves, "Ana").id
        record = SavedSession(child, "flight", "lsl", 3, stream.rate, list(stream.channels), {})
        with closing(SessionWriter(saves.folder, record)) as writer:
            listeners, rested = ([EegRecorder(writer), wearer], [Recorder(writer)]), 0
            session = Session(Headset(wearer), stream, setup, Fitter(background=False), *listeners)
            while session.feedback.phase is not Phase.DONE:
                wearer.due = round(STEP * stream.rate)
                session.update(STEP)
                feedback = session.feedback
                session.choose(Choice.GO_ON)
                if feedback.waiting and feedback.progress and rested < 11:
                    rested += 1
                    assert feedback.seconds_left == 5
                else:
                    session.proceed()
        events, first = read_eeg(saves, record).events, read_decisions(saves, record)
        export_bids(saves, tmp_path / "bids")
    assert any((a.name, b.name) == ("flight", "wait") for a, b in pairwise(events))
    (header,) = (tmp_path / "bids").rglob("*.vhdr")
    again = fly(tmp_path / "again", "Replay", source=f"replay:{header}", mode="sham")
    with closing(Saves(tmp_path / "again")) as other:
        second = read_decisions(other, again)
    assert np.diff(second.time[second.phase == "flight"]).max() > 2
    for column in ("time", "phase", "signal", "score", "speed"):
        np.testing.assert_array_equal(getattr(first, column), getattr(second, column))
