import os
from contextlib import closing
from datetime import date

import pytest

from bci.errors import InputError
from game.clinic.children.players import add_player, list_players
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Saves
from tests.support import write_protocol


def test_names_are_unique_whatever_their_case_or_spacing(tmp_path):
    with closing(Saves(tmp_path)) as saves:
        player = add_player(saves, " Conceição  Dias ", date(2017, 3, 1))
        for name, born in [("CONCEIÇÃO DIAS", None), (" ", None), ("Rui", date(2999, 1, 1))]:
            with pytest.raises(InputError):
                add_player(saves, name, born)
        assert list_players(saves) == [player]
        assert player.name == "Conceição Dias"


def test_newer_saves_are_refused_untouched(cli):
    with closing(Saves(cli.saves)) as saves:
        saves.query("PRAGMA user_version = 999")
    before = (cli.saves / DATABASE).read_bytes()
    assert "newer Neurorocket" in cli.refuses("sessions")
    assert (cli.saves / DATABASE).read_bytes() == before


def test_a_damaged_database_is_named(cli):
    cli.saves.mkdir()
    (cli.saves / DATABASE).write_bytes(b"not a database" * 100)
    assert "damaged" in cli.refuses("sessions")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no mode bits")
def test_saves_are_for_their_owner_only(cli, tmp_path):
    cli.json("demo", "--headless", "--protocol", write_protocol(tmp_path))
    assert {path.stat().st_mode & 0o077 for path in [cli.saves, *cli.saves.rglob("*")]} == {0}
