"""Rejecting a stretch: the measures follow, nothing is lost, and it travels with the session."""

import csv
import json
import re
import shutil
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from bci.errors import InputError
from bci.formats.recording import Event, Recording
from game.clinic.children.players import add_player, require_player
from game.clinic.conflicts.fields import field_conflicts
from game.clinic.measures.control import brief_verdict, control_of
from game.clinic.measures.progress import player_progress
from game.clinic.measures.summary import summarise
from game.clinic.merge import merge
from game.clinic.recordings.changes import read_changes
from game.clinic.recordings.decisions import secret_decisions
from game.clinic.recordings.edits import SessionNotes, annotate, reject, take_back
from game.clinic.recordings.rejections import rejected_stretches, rejections_of
from game.clinic.recordings.sessions import get_session, list_sessions
from game.clinic.review.flight import _kept_probes
from game.clinic.review.timeline import read_traces
from game.clinic.storage.audit import read_log
from game.clinic.storage.saves import Saves
from game.clinic.trial import endings, studies
from game.clinic.trial.blinding import shown_session
from game.intake.saved import intakes
from tests.game.clinic.reviewed import fly
from tests.game.clinic.stations import both_ways, spoil
from tests.support import saved_flight, write_edf

# The baseline ends at 10 s, and the runs at 70 s and 130 s. The probes are at 34-46 and 94-106 s.
ACTS = (
    (20, lambda mission: mission.mark("Sneezed")),
    (80, lambda mission: mission.move_threshold("12-15", 9.0)),
)


@pytest.fixture(scope="module")
def flown(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flown")
    session = fly(folder, acts=ACTS)
    with closing(Saves(folder)) as saves:
        read_traces(saves, shown_session(saves, session.id))
    return folder


@pytest.fixture
def session(flown, cli):
    shutil.copytree(flown, cli.saves)
    with closing(Saves(cli.saves)) as saves:
        return list_sessions(saves)[0]


def results(saves, session):
    return shown_session(saves, session.id).results


def test_the_bands_that_are_drawn_are_those_that_were_judged(session, saves):
    traces = read_traces(saves, shown_session(saves, session.id))
    d = secret_decisions(saves, session)
    met = (traces[0].values > traces[0].thresholds) & (traces[1].values < traces[1].thresholds)
    judged = (d.phase != "probe") & ~d.withheld
    assert 0.2 < met[judged].mean() < 0.8
    assert (met == (d.score > 0))[judged].mean() > 0.998  # thresholds are saved to three places
    moved = next(one.time for one in read_changes(saves, session) if "threshold" in one.name)
    assert set(traces[0].thresholds[judged & (d.time > moved + 0.01)]) == {9.0}


def test_a_run_without_its_end_is_the_run_that_was_ended_there(session, saves, tmp_path):
    short = fly(tmp_path / "short", acts=[(25, lambda m: m.end_run()), (26, lambda m: m.close())])
    ended = short.results["runs"][0]
    reject(saves, session, 10 + ended["seconds"], 70, "Asleep")
    assert results(saves, session)["runs"][0] == ended != session.results["runs"][0]


def test_measures_follow_a_rejection_and_return_when_it_is_taken_back(session, saves):
    eeg = (path := saves.session_folder(session.id) / "eeg.f32").read_bytes()
    before = summarise(saves, session)
    reject(saves, session, 2, 5, "Sneezed")
    reject(saves, session, 85, 95, "Chewing")
    after = summarise(saves, get_session(saves, session.id))
    old, new = before.results, after.results
    assert new["baseline"]["seconds"] == pytest.approx(10 - 3.8, abs=0.11)
    assert new["baseline"]["amplitudes_uv"] != old["baseline"]["amplitudes_uv"]
    assert new["runs"][0] == old["runs"][0]
    assert new["runs"][1]["reward_rate"] != old["runs"][1]["reward_rate"]
    assert after.flight.seconds == pytest.approx(before.flight.seconds - 9, abs=0.11)
    assert after.theta_beta.flight != before.theta_beta.flight
    assert (len(old["probes"]), new["probes"]) == (2, old["probes"][:1])
    progress = player_progress(saves, require_player(saves, "Ana"))
    control = control_of(progress.sessions)
    assert (control.course.pairs, new["control"]["pairs"]) == (1, 1)
    assert "Probes rejected: 1." in control.figures
    saves.query("UPDATE sessions SET source = 'lsl'")
    assert brief_verdict(saves, session.player_id, None) == "Too early; rejected: 1"
    saves.query("UPDATE sessions SET source = ?", session.source)
    assert (get_session(saves, session.id).results, path.read_bytes()) == (session.results, eeg)

    for one in rejections_of(get_session(saves, session.id)):
        take_back(saves, session, one, "It was fine")
    assert summarise(saves, get_session(saves, session.id)) == before
    logged = [(e.action, e.detail, e.reason) for e in read_log(saves) if "reject" in e.action]
    assert logged[1] == ("reject stretch", f"{session.id}: 1:25.0–1:35.0", "Chewing")
    assert [entry[0] for entry in logged[2:]] == ["take back rejection"] * 2


def test_a_probe_that_was_never_scored_does_not_shift_the_others(session, saves):
    table = saves.session_folder(session.id) / "decisions.csv"
    spoilt = re.sub(r"(?m)^([34]\d\.\d+,probe,.*),good$", r"\1,muscle", table.read_text("utf-8"))
    table.write_text(spoilt, encoding="utf-8", newline="")
    saves.query("UPDATE sessions SET checksums = '{}'")
    for stretch, kept in (((35, 36), [[1.0]]), ((100, 101), [])):
        notes = {"rejected_1": {"start": stretch[0], "end": stretch[1]}}
        assert _kept_probes(saves, replace(session, notes=notes), [[1.0]]) == kept


def test_exports_and_the_report_follow_and_the_reason_stays_in(session, saves, cli, tmp_path):
    reject(saves, session, 30, 40, "Bruno came in")
    cli.json("export", "--csv", tmp_path / "out/t.csv", "--bids", tmp_path / "out/bids")
    [row] = csv.DictReader((tmp_path / "out/t.csv").read_text("utf-8-sig").splitlines())
    run = results(saves, session)["runs"][0]
    assert float(row["run1_uv_12_15"]) == run["amplitudes_uv"]["12-15"]
    assert run["amplitudes_uv"] != session.results["runs"][0]["amplitudes_uv"]
    assert (row["rejected_seconds"], row["rejected_probes"]) == ("10.0", "1")
    events = next(tmp_path.glob("out/bids/**/*_events.tsv")).read_text("utf-8")
    assert "30.0\t10.0\tBAD_rejected\t15000" in events
    assert not [p for p in tmp_path.glob("out/**/*.*") if b"Bruno" in p.read_bytes()]


def test_the_reports_chart_and_its_changes_are_on_the_sessions_clock(session, saves):
    from game.clinic.reports.flight import flight_detail

    reject(saves, session, 110, 120, "Chewing")
    session = shown_session(saves, session.id)
    detail = flight_detail(saves, session, summarise(saves, session))
    ticks = dict(re.findall(r'<text x="([\d.]+)"[^>]*>(\d:\d\d)<', detail.speed))
    places = {label: float(x) for x, label in ticks.items()}
    per_second = (places["1:00"] - places["0:00"]) / 60
    lines = [line.split() for line in re.findall(r'points="([^"]+)"', detail.speed)]
    starts = [(float(line[0].split(",")[0]) - places["0:00"]) / per_second for line in lines]
    assert starts == pytest.approx([10, 46, 106, 121], abs=0.6)
    assert [time for time, __ in detail.changes] == ["0:20", "1:20"]
    assert detail.rejections == [("1:50.0–2:00.0", "Chewing")]


def test_a_damaged_file_gives_no_figure_and_never_the_one_as_flown(session, saves):
    folder = saves.session_folder(session.id)
    (folder / "bands.cache.npz").write_bytes(b"torn")
    sound = (folder / "eeg.f32").read_bytes()
    spoil(folder / "eeg.f32")
    reject(saves, session, 20, 25, "Sneezed")
    first, second = results(saves, session)["runs"]
    assert (first["amplitudes_uv"], second) == ({}, session.results["runs"][1])
    (folder / "eeg.f32").write_bytes(sound)
    assert results(saves, session)["runs"][0]["amplitudes_uv"].keys() == {"12-15", "4-7"}


def test_an_intake_is_analysed_without_the_stretch(cli, saves, tmp_path):
    from bci.sources.simulator import Simulator

    simulator, rate = Simulator("typical", 1), 500
    eeg = simulator.read(80 * rate)[9:10]
    eeg[:, 10 * rate : 20 * rate] += 25 * np.sin(np.arange(10 * rate) * 2 * np.pi * 6 / rate)
    events = Event(0, 50, "eyes-open"), Event(50, 30, "eyes-closed")
    file = write_edf(tmp_path / "rest.edf", Recording(eeg, ("Cz",), rate, events))
    flown = cli.json("intake", "--player=Ana", f"--source=replay:{file}", "--headless")
    reject(saves, list_sessions(saves)[0], 10, 20, "Rocking")
    [intake] = intakes(saves, require_player(saves, "Ana").id)
    ratio = intake.session.results["theta_beta"]["ratio"]
    assert ratio < flown["theta_beta"]["ratio"] / 2
    assert np.exp(intake.findings.theta_beta.value) == pytest.approx(ratio, abs=1e-3)


def test_two_stations_keep_each_others_rejections_and_notes(a, b, cli, tmp_path):
    session = saved_flight(a, add_player(a, "Ana"), rate=1.0)
    merge(b, a.folder)
    reject(a, session, 1, 2, "Here")
    reject(b, session, 5, 8, "There")
    annotate(b, session, SessionNotes(text="Tired"))  # it adds, so it needs no reason
    both_ways(a, b)
    for saves in (a, b):
        merged = get_session(saves, session.id)
        assert (rejected_stretches(merged), merged.notes["text"]) == ([(1, 2), (5, 8)], "Tired")
        assert not list(field_conflicts(saves))
    take_back(a, session, rejections_of(merged)[1], "It was fine")
    both_ways(b, a)
    cli.json("backup", tmp_path / "all.zip", "--saves", b.folder)
    cli.json("restore", tmp_path / "all.zip")
    with closing(Saves(cli.saves)) as restored:
        for saves in (a, b, restored):
            assert rejected_stretches(get_session(saves, session.id)) == [(1, 2)]
    b.query("UPDATE sessions SET notes = ?", json.dumps({"rejected_1": {"start": "soon"}}))
    with pytest.raises(InputError, match="damaged"):
        merge(a, b.folder)


def test_what_is_refused_changes_nothing(a):
    study = studies.create_study(a, "Trial", studies.CONTROLLED_ARMS, "purple heron")
    studies.enrol(a, study, ana := add_player(a, "Ana"))
    session = saved_flight(a, ana, study, rate=1.0)
    for start, end, reason, message in (
        (1, 2, " ", "Give a reason"),
        (2, 2, "Why", "holds no EEG"),
        (200, 300, "Why", "holds no EEG"),
        (float("nan"), 3, "Why", "holds no EEG"),
    ):
        with pytest.raises(InputError, match=message):
            reject(a, session, start, end, reason)
    reject(a, session, -5, 2, "Sneezed")
    [one] = rejections_of(get_session(a, session.id))
    endings.close_study(a, study)
    with pytest.raises(InputError, match="frozen"):
        reject(a, session, 5, 6, "Later")
    with pytest.raises(InputError, match="frozen"):
        take_back(a, session, one, "Later")
    assert rejected_stretches(get_session(a, session.id)) == [(0, 2)]
