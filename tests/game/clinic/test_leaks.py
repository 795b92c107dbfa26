"""What someone with a copy of the saves, and no code, can learn of a blinded study."""

from collections import Counter
from contextlib import closing

import numpy as np
import pytest
from scipy import stats

from bci.flight.modes import Mode
from game.clinic.children.players import add_player
from game.clinic.storage.saves import Saves
from game.clinic.trial.allocation import Allocation, Place, _unseal, arm_at, deal
from game.clinic.trial.studies import (
    CONTROLLED_ARMS,
    Arm,
    create_study,
    enrol,
    members,
    require_study,
    secret_mode,
    unblind,
)
from tests.support import simulated_recording, write_edf


@pytest.mark.heavy
def test_replaying_one_file_as_each_child_gives_the_same_pictures(cli, saves, tmp_path):
    study = create_study(saves, "T", [Arm(mode, mode) for mode in Mode], "purple heron", seed=1)
    names = {}
    for number in range(8):
        enrol(saves, study, child := add_player(saves, f"Child {number}"))
        names[secret_mode(saves, study, child.id)] = child.name
    cli.json("backup", tmp_path / "backup.zip")
    file = write_edf(tmp_path / "one.edf", simulated_recording(cycles=4, block=4, flight=8))

    def pictures(name, copy):
        cli.json("restore", tmp_path / "backup.zip", "--saves", copy)
        cli.json("players", "edit", name, "--nickname=Same", "--saves", copy)
        replay = "--source", f"replay:{file}", "--seed=1", "--screenshots", copy / "shots"
        cli.json("session", "--player", name, "--headless", *replay, "--saves", copy)
        assert "flies the standard mode" in cli.err
        [speeds] = copy.glob("sessions/*/speeds.f32")
        return {path.name: path.read_bytes() for path in (speeds, *(copy / "shots").iterdir())}

    seen = [pictures(names[mode], tmp_path / mode) for mode in Mode]
    assert any("flight" in name for name in seen[0])
    assert all(other == seen[0] for other in seen[1:])


@pytest.mark.parametrize("seed", [None, 7])
def test_dummies_in_a_copy_foretell_nothing_unless_there_is_a_seed(cli, saves, tmp_path, seed):
    study = create_study(saves, "T", CONTROLLED_ARMS, "purple heron", seed)
    enrol(saves, study, add_player(saves, "First"))
    cli.json("backup", tmp_path / "backup.zip")
    cli.json("restore", tmp_path / "backup.zip", "--saves", tmp_path / "copy")

    def next_arms(station):
        with station.transaction():
            for number in range(150):
                enrol(station, study, add_player(station, f"Next {number}"))
        shown = unblind(station, require_study(station, "T"), "purple heron")
        return np.array([arm.name for arm in members(station, shown).values()])

    with closing(Saves(tmp_path / "copy")) as copy:
        foretold, real = next_arms(copy), next_arms(saves)
    assert foretold[0] == real[0]
    assert (foretold == real).mean() == (1 if seed else pytest.approx(0.5, abs=0.3))
    assert cli.json("study", "show", "T")["seed"] == seed


def test_blocks_are_whole_and_each_size_is_as_likely():
    key, ratios, blocks = bytes(32), [2, 1], []
    for queue in range(600):
        lots = []
        while not (lots and _unseal(key, lots[-1])[1]):
            lots.append(deal(Allocation.SEEDED, key, ratios, str(queue), lots))
        blocks.append([arm_at(key, ratios, Place("", 0, lot)) for lot in lots])
    assert all(block.count(0) == 2 * block.count(1) for block in blocks)
    sizes = Counter(map(len, blocks))
    assert sizes.keys() == {3, 6, 9}
    assert stats.chisquare(list(sizes.values())).pvalue > 0.01
    for turn in (0, -1):
        assert np.mean([block[turn] for block in blocks]) == pytest.approx(1 / 3, abs=0.06)
