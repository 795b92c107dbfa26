"""Marked values, put wherever a study hides a fact, appear in no output until it is unblinded."""

import json
import re

import numpy as np
import pygame
import pytest

from game.clinic.children.players import add_player
from game.clinic.recordings.sessions import list_sessions
from game.clinic.trial import studies
from tests.support import write_protocol

PASSPHRASE = "purple heron"
# Where each is put. "later" stands for a result that some later release adds.
MARKS = {"stars": 73519, "score": 73529, "mean_speed": 73539, "later": 73549}
BAND, SCORE, SPEED = 73559.0, 73569.0, 73.579
BRIEF = "reward = [[12, 15]]\nbaseline_seconds = 10\nruns = 2\nrun_seconds = 5\n"


def found(text):
    return {*re.findall(r"(?<![\w.])(?:735[1-6]9|73\.579)(?![0-9a-f])", text)}


def mark(saves, session):
    results = session.results | MARKS
    for run in results.get("runs", []):
        run |= {key: {"12-15": BAND} for key in ("amplitudes_uv", "thresholds_uv")}
    sql = "UPDATE sessions SET results = ?, source = 'lsl', checksums = '{}' WHERE id = ?"
    saves.query(sql, json.dumps(results), session.id)
    folder = saves.session_folder(session.id)
    table = (folder / "decisions.csv").read_text(encoding="utf-8")
    marked = re.sub(r",(flight|practice),[^,]*,[^,]*,", rf",\1,{SCORE},{SPEED},", table)
    (folder / "decisions.csv").write_text(marked, encoding="utf-8", newline="")
    flown = [",calibration," not in line for line in table.splitlines()[1:]]
    np.where(flown, SPEED, 0).astype("<f4").tofile(folder / "speeds.f32")


def commands(cli, out):
    """Everything that is printed or written."""
    texts, session = [], cli.json("sessions")["sessions"][0]["session_id"]
    for command in (
        ("sessions",),
        ("sessions", "show", session),
        ("players", "show", "Ana"),
        ("players", "due"),
        ("study", "show", "Trial"),
        ("audit",),
        ("conflicts",),
        ("report", "--player=Ana", "--out", out / "player.html"),
        ("report", "--player=Ana", "--handout", "--out", out / "handout.html"),
        ("report", "--study=Trial", "--out", out / "study.html"),
        ("export", "--csv", out / "t.csv", "--bids", out / "bids"),
    ):
        cli.json(*command)
        texts += [cli.out, cli.err]
    files = (path for path in out.rglob("*.*") if path.suffix not in (".eeg", ".npz"))
    return " ".join([*texts, *(path.read_text(encoding="utf-8") for path in files)])


def screens(user):
    """Everything on the child's screens, and on each of their pages in the console."""
    texts = []

    def visit(*labels, back=False):
        for label in labels:
            user.click(label)
            texts.extend(user.read())
            if back:
                user.press(pygame.K_ESCAPE)

    visit("Play with the headset", "Start")
    visit("Hangar", "Badges", back=True)
    del user.app.stage.scenes[1:]
    user.unlock()
    texts.extend(user.read())
    user.click_row()
    for _ in user.turn_every_page():
        texts.extend(user.read())
    visit("Start a session", back=True)
    visit("Progress")
    for _ in range(30):  # each of the charts of progress
        user.app.scene.form.focus = user.app.scene.table
        user.press(pygame.K_DOWN)
        texts.extend(user.read())
    visit("Sessions")
    visit("Open it", "Review", "What was trained", back=True)
    visit("Studies")
    user.click_row()
    texts.extend(user.read())
    visit("Audit log", "Lock")
    return " ".join(texts)


@pytest.mark.parametrize("kind", ["decoder", "bands"])
def test_no_output_holds_a_hidden_fact(sit_down, cli, saves, tmp_path, kind):
    ana = add_player(saves, "Ana")
    study = studies.create_study(saves, "Trial", studies.CONTROLLED_ARMS, PASSPHRASE)
    studies.enrol(saves, study, ana)
    (bands := tmp_path / "bands.toml").write_text(BRIEF, encoding="utf-8")
    how = {
        "bands": ("--training", bands),
        "decoder": ("--protocol", write_protocol(tmp_path, cycles=8)),
    }
    flown = cli.json(
        "session", "--player=Ana", "--source=sim:strong", "--seed=1", "--headless", *how[kind]
    )
    assert [flown[key] for key in ("stars", "score", "mean_speed", "yoked_from")] == [None] * 4
    mark(saves, list_sessions(saves)[0])
    user = sit_down()
    assert found(commands(cli, tmp_path / "blinded")) == found(screens(user)) == set()

    studies.unblind(saves, study, PASSPHRASE)  # which proves that the search can find them
    everything = [*MARKS.values(), SCORE, SPEED] + [BAND] * (kind == "bands")
    assert found(commands(cli, tmp_path / "open")) == {f"{value:g}" for value in everything}
    assert "73519" in found(screens(user))
