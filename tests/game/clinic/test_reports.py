"""Progress and reports, from copies of sessions that the real game saved."""

import json
import os
import re
import shutil
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from game.cli.commands import run
from game.clinic.children.players import add_player
from game.clinic.measures.progress import player_progress
from game.clinic.measures.summary import summarise
from game.clinic.recordings.sessions import add_session, list_sessions
from game.clinic.reports import write_player_report, write_study_report
from game.clinic.scores.assessments import add_assessment
from game.clinic.storage.audit import new_id
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import CONTROLLED_ARMS, create_study, enrol, members, unblind
from tests.support import write_protocol

NAME = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def flown(tmp_path_factory):
    """Decoder -> (session, its folder)."""
    folder = tmp_path_factory.mktemp("flown")
    common = ["--source", "sim:strong", "--seed", "1", "--headless", "--saves", str(folder)]
    common += ["--protocol", str(write_protocol(folder, practice_seconds=8))]
    for decoder in ("default", "classic"):
        assert run(["session", "--player", decoder, "--decoder", decoder, *common]) == 0
    with closing(Saves(folder)) as saves:
        return {s.setup["decoder"]: (s, saves.session_folder(s.id)) for s in list_sessions(saves)}


@pytest.fixture
def copy(saves, flown):
    def copy(player, decoder="default", **changes):
        session, folder = flown[decoder]
        fresh = {"id": new_id(), "player_id": player.id, "source": "lsl", "number": 0}
        session = replace(session, **fresh | changes)
        add_session(saves, session)
        target = saves.session_folder(session.id)
        shutil.copytree(folder, target, ignore=shutil.ignore_patterns("summary.json"))
        return session, target

    return copy


def page(write, saves, subject):
    write(saves, subject, out := saves.folder.parent / "report.html")
    return out.read_text(encoding="utf-8")


def trends(saves, player):
    return {t.key: [v for _, v in t.points] for t in player_progress(saves, player).trends}


@pytest.mark.heavy
def test_marked_sessions_are_shown_but_stay_out_of_trends(saves, copy):
    player = add_player(saves, "Ana")
    good, _ = copy(player, answers={"motivation": 4, "mood": "agitated"})
    failed = good.results | {"calibration": good.results["calibration"] | {"usable": False}}
    for day, changes in enumerate(
        [
            {"source": "sim:weak"},
            {"source": "replay"},
            {"status": "interrupted", "results": good.results | {"counts": False}},
            {"results": failed},
        ]
    ):
        copy(player, started=good.started + timedelta(day + 1), **changes)
    add_assessment(saves, player.id, date(2020, 1, 1), "BPA divided", 55)
    reasons = [session.excluded for session in player_progress(saves, player).sessions]
    assert reasons == ["", "simulated", "replayed", "interrupted", "failed_calibration"]
    html = page(write_player_report, saves, player)
    assert html.count("Speed over time") == 5
    assert html.count("It is left out of trends.") == 4
    values = trends(saves, player)
    assert {len(points) for points in values.values()} == {1}
    assert values["stars"] == [good.results["stars"]]
    assert (values["motivation"], values["mood"]) == ([4], [0])
    assert values["assessment:BPA divided"] == [55]
    assert values["theta_beta_cued"][0] < 0


def test_progress_reads_no_eeg_and_the_cache_mends_itself(saves, copy):
    player = add_player(saves, "Ana")
    session, folder = copy(player)
    assert player_progress(saves, player).unanalysed == 1
    assert "theta_beta_rest" not in trends(saves, player)
    whole, cache = summarise(saves, session), folder / "summary.json"
    assert summarise(saves, session, eeg=False) == whole
    assert "speed" not in cache.read_text(encoding="utf-8")
    assert os.name == "nt" or cache.stat().st_mode & 0o077 == 0
    outdated = json.loads(cache.read_bytes()) | {"version": 0, "flight": {}}
    for damage in (b"", b"\xff{", b"[]", cache.read_bytes()[:99], json.dumps(outdated).encode()):
        cache.write_bytes(damage)
        assert summarise(saves, session) == whole
    files = {path: path.read_bytes() for path in folder.glob("*.f32")}
    for path, data in files.items():
        path.write_bytes(data[: len(data) // 2])
    early = summarise(saves, session)
    assert early.flight != whole.flight
    assert early.theta_beta != whole.theta_beta
    for path, data in files.items():
        path.write_bytes(data)
    assert summarise(saves, session) == whole


def test_the_command_writes_a_page_that_stands_alone_and_keeps_text_as_text(cli, saves, copy):
    player = add_player(saves, NAME)
    channels = [NAME, *copy(player)[0].channels[1:]]
    copy(player, "classic", channels=channels, answers={"strategy": NAME})
    add_assessment(saves, player.id, date(2020, 1, 1), NAME, 1)
    out = cli.saves.parent / "new" / "r.html"
    assert cli.json("report", "--player", NAME, "--out", out) == {"player": NAME, "file": str(out)}
    assert "100%" in cli.err
    html = out.read_text(encoding="utf-8")
    assert "<script" not in html
    assert "<h1>&lt;script&gt;alert(1)" in html
    assert all(url.startswith(("#", "data:")) for url in re.findall(r'(?:href|src)="(.*?)"', html))
    assert "Decoder's score" in html
    assert "Distance from the state's mean pattern" in html


def test_bad_requests_are_refused(cli, saves, tmp_path):
    add_player(saves, "Ana")
    (out := tmp_path / "folder.html").mkdir()
    assert "--player or --study" in cli.refuses("report", "--out", out)
    assert "no player Bia" in cli.refuses("report", "--player", "Bia", "--out", out)
    assert "no study X" in cli.refuses("report", "--study", "X", "--out", out)
    assert "Cannot write" in cli.refuses("report", "--player", "Ana", "--out", out)
    database = cli.saves / "neurorocket.sqlite3"
    assert ".html" in cli.refuses("report", "--player", "Ana", "--out", database)


def test_missing_and_damaged_files_and_other_games_still_make_a_report(saves, copy):
    player = add_player(saves, "Ana")
    assert "has not played yet" in page(write_player_report, saves, player)
    shutil.rmtree(copy(player, status="interrupted", results={})[1])
    for path in copy(player)[1].iterdir():
        path.write_bytes(b"\xff\x00,\n" * 99)
    copy(player, game="quiz", setup={}, results={"accuracy": 0.8, "itr": 3.5})
    html = page(write_player_report, saves, player)
    assert "No calibration was completed." in html
    assert "Its model cannot be read." in html
    assert trends(saves, player)["quiz_accuracy"] == [80]


def test_while_blinded_nothing_can_follow_the_arm(saves, copy):
    study = create_study(saves, "Trial", CONTROLLED_ARMS, "passphrase", seed=1)
    enrol(saves, study, player := add_player(saves, "Ana"))
    session, folder = copy(player, study_id=study.id)

    def seen():
        pages = page(write_player_report, saves, player), page(write_study_report, saves, study)
        return *pages, player_progress(saves, player)

    before = seen()
    assert "Some results are hidden" in before[0]
    assert "data:image/png" in before[0]
    # The other arm, with other speeds, scores and brain waves from practice on.
    place = next(p for p in range(1, 4) if moved_arm(saves, study, player, p))
    saves.query("UPDATE enrolments SET position = ?", place)
    results = json.dumps(session.results | {"mean_speed": 1.5, "score": 7, "stars": 99})
    saves.query("UPDATE sessions SET results = ?", results)
    (100 - np.fromfile(folder / "speeds.f32", "<f4")).tofile(folder / "speeds.f32")
    rows = (folder / "decisions.csv").read_bytes()
    (folder / "decisions.csv").write_bytes(re.sub(rb"(practice|flight),[^,]+", rb"\1,-1", rows))
    eeg = np.fromfile(folder / "eeg.f32", "<f4").reshape(-1, len(session.channels))
    eeg[48 * 500 :] += 20 * np.sin(np.arange(len(eeg) - 48 * 500) / 14)[:, None]
    eeg.tofile(folder / "eeg.f32")
    (folder / "summary.json").unlink()
    assert seen() == before
    unblind(saves, study, "passphrase")
    values = trends(saves, player)
    assert (values["mean_speed"], values["attention"]) == ([1.5], [0])
    assert values["theta_beta_flight"] > values["theta_beta_rest"]


def moved_arm(saves, study, player, place):
    arms = []
    for position in (0, place):
        saves.query("UPDATE enrolments SET position = ?", position)
        arms.append(members(saves, replace(study, masked=False))[player.id])
    return arms[0] != arms[1]


def test_a_study_compares_children_not_sessions(saves, copy, flown):
    study = create_study(saves, NAME, CONTROLLED_ARMS, seed=1)
    assert "nothing to show" in page(write_study_report, saves, study)
    stars = {"Active": [[10, 10, 10], [20]], "Control": [[30], [50]]}
    answers = {"guess_child": "real", "guess_therapist": "unsure", "strategy": NAME}
    for index in range(4):
        enrol(saves, study, player := add_player(saves, f"Secret {index}"))
        for count in stars[members(saves, study)[player.id].name].pop():
            results = flown["default"][0].results | {"stars": count}
            copy(player, study_id=study.id, results=results, answers=answers)
        copy(player, study_id=study.id, source="sim", answers={"guess_child": "unsure"})
    html = page(write_study_report, saves, study)
    assert "<script" not in html
    assert "Secret" not in html
    text = " ".join(re.sub("<.*?>", " ", html).replace("\N{MINUS SIGN}", "-").split())
    assert "Stars 15.0 -48.5 to 78.5 n = 2 40.0 -87.1 to 167 n = 2 25.0 " in text
    assert "Child Active 2 0 0 1.00 Child Control 0 2 0 -1.00 Therapist Active 0 0 2 0.00" in text
    assert len(re.findall(r"<b>\d[a-e]</b>", html)) == 23
