from collections import Counter
from contextlib import closing

import numpy as np
import pytest

from bci.errors import InputError
from bci.flight.modes import Mode
from game.clinic.children.players import add_player, erase_player
from game.clinic.recordings.sessions import list_sessions
from game.clinic.station.pin import check_pin, set_pin
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Saves
from game.clinic.trial import studies
from game.clinic.trial.blinding import read_decisions, visible_mode, yoked_from
from game.clinic.trial.studies import Arm
from tests.support import read_trace, write_protocol


def allocate(folder, seed, count=12):
    arms = [Arm("A", Mode.REWARD, 2), Arm("B", Mode.YOKED)]
    with closing(Saves(folder)) as saves, saves.transaction():
        study = studies.create_study(saves, "Trial", arms, seed=seed)
        for number in range(count):
            studies.enrol(saves, study, add_player(saves, f"Child {number}"))
        return "".join(arm.name for arm in studies.members(saves, study).values())


def test_each_block_holds_the_ratio_and_the_seed_fixes_the_order(tmp_path):
    order = allocate(tmp_path / "a", seed=1)
    assert Counter(order[:6]) == Counter(order[6:]) == {"A": 4, "B": 2}
    assert order == allocate(tmp_path / "b", seed=1) != allocate(tmp_path / "c", seed=2)


def test_a_place_is_dealt_once(tmp_path):
    with closing(Saves(tmp_path)) as saves:
        study = studies.create_study(saves, "Trial", studies.THESIS_ARMS)
        studies.enrol(saves, study, first := add_player(saves, "First"))
        with pytest.raises(InputError, match="already"):
            studies.enrol(saves, study, first)
        erase_player(saves, first)
        studies.enrol(saves, study, add_player(saves, "Second"))
        assert [row[0] for row in saves.query("SELECT position FROM enrolments")] == [1]


@pytest.mark.parametrize(("seed", "flown"), [(1, Mode.STANDARD), (1, Mode.YOKED), (2, Mode.SHAM)])
def test_nothing_names_the_arm_until_the_passphrase_does(
    cli, tmp_path, typing, request, seed, flown
):
    if flown is not Mode.STANDARD:  # which is what the simulator flies, in either arm
        request.getfixturevalue("arms_flown")
    typing("correct horse")
    cli.json("study", "create", "T", "--arm=A=sham", "--arm=B=yoked", "--blinded", "--seed", seed)
    cli.json("players", "add", "Ana")
    assert cli.json("study", "enrol", "T", "Ana")["members"] == [{"player": "Ana", "arm": None}]
    fly = ("session", "--player=Ana", "--source=sim:strong", "--headless", "--seed=1")
    assert "--mode" in cli.refuses(*fly, "--mode", "sham")
    seen = [cli.json(*fly, "--protocol", write_protocol(tmp_path), "--trace", tmp_path / "t.csv")]
    assert seen[0]["mean_speed"] is seen[0].pop("yoked_from") is None
    seen += [cli.json("sessions"), cli.json("audit"), cli.json("players", "show", "Ana")]
    seen += [(p.name, p.read_bytes()) for p in (cli.saves / "sessions").glob("*/*")]
    trace = read_trace(tmp_path / "t.csv", "flight")
    assert np.isnan([trace["score"], trace["speed"]]).all()
    with closing(Saves(cli.saves)) as saves:
        (session,) = list_sessions(saves)
        assert not any(mode in str([*seen, session]) for mode in ("sham", "yoked"))
        assert visible_mode(saves, session) is None
        assert np.isnan(read_decisions(saves, session).speed[-100:]).all()
        typing("wrong horse")
        assert "passphrase" in cli.refuses("study", "unblind", "T")
        typing("correct horse")
        dealt = studies.secret_mode(saves, studies.require_study(saves, "T"), session.player_id)
        arm = cli.json("study", "unblind", "T")["members"][0]["arm"]
        assert arm == {Mode.SHAM: "A", Mode.YOKED: "B"}[dealt]
        assert visible_mode(saves, session) == flown
        assert yoked_from(saves, session) == ("generated" if flown is Mode.YOKED else None)
        assert np.isfinite(read_decisions(saves, session).speed).all()
    actions = [entry["action"] for entry in cli.json("audit")["entries"]]
    assert actions[-2:] == ["unblinding refused", "unblind"]
    assert b"correct horse" not in (cli.saves / DATABASE).read_bytes()


@pytest.mark.heavy
def test_yoked_flies_an_earlier_flight_and_records_the_true_scores(cli, tmp_path):
    origins = []

    def fly(player, mode, seed, saves):
        options = ("--protocol", write_protocol(tmp_path, flight_seconds=40), "--saves", saves)
        args = ("--player", player, "--mode", mode, "--seed", seed, "--trace", tmp_path / "t.csv")
        result = cli.json("session", "--source=sim:strong", "--headless", *args, *options)
        origins.append(result["yoked_from"])
        return read_trace(tmp_path / "t.csv", "flight")

    donor = fly("Donor", "standard", 1, tmp_path / "a")
    yoked = fly("Ana", "yoked", 2, tmp_path / "a")
    own, made_up = fly("Ana", "standard", 2, tmp_path / "b"), fly("Ana", "yoked", 2, tmp_path / "c")
    assert origins == [None, "flights", None, "generated"]
    assert "speeds were generated" in cli.err
    fed = yoked["speed"][yoked["withheld"] == 0]
    assert np.abs(fed[:, None] - donor["speed"]).min(axis=1).max() < 0.002
    for trace in (yoked, made_up):
        assert np.array_equal(trace["score"], own["score"])
        assert np.array_equal(trace["withheld"], own["withheld"])
        assert trace["speed"].std() > 10
        assert not np.allclose(trace["speed"], own["speed"], atol=20)


def test_the_pin_is_salted_and_can_be_reset(cli):
    with closing(Saves(cli.saves)) as saves:
        set_pin(saves, "4711")
        first = saves.setting("pin")
        set_pin(saves, "4711")
        assert saves.setting("pin") != first
        assert (check_pin(saves, "4711"), check_pin(saves, "4712")) == (True, False)
        cli.json("pin", "reset")
        assert not check_pin(saves, "4711")
