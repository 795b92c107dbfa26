"""A game that assesses is no session of training."""

from contextlib import closing

from game.clinic.children.players import add_player
from game.clinic.measures.progress import player_progress
from game.clinic.recordings.sessions import COMPLETE, add_session, list_sessions, renumber
from game.clinic.storage.saves import Saves
from game.games import game_of
from game.journey.progress import journey_of
from game.session.booking import book
from game.session.options import Options


def test_an_assessment_has_no_number_and_earns_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(game_of("rover"), "assesses", True)
    with closing(Saves(tmp_path)) as saves:
        child = add_player(saves, "Ana", None)
        for game in ("rover", "quiz", "rover", "quiz"):
            record = book(saves, child, Options("sim"), None, game, {}).record
            done = {"status": COMPLETE, "results": {"stars": 5}, "rate": 250, "channels": ["Cz"]}
            add_session(saves, type(record)(**vars(record) | done))
        assert [one.number for one in list_sessions(saves)] == [0, 1, 0, 2]
        renumber(saves, child.id)
        sessions = list_sessions(saves)
        assert [one.number for one in sessions] == [0, 1, 0, 2]
        assert journey_of(sessions) == journey_of(sessions[1::2]) != journey_of([])
        progress = player_progress(saves, child)
        assert (len(progress.sessions), len(progress.training)) == (4, 2)
