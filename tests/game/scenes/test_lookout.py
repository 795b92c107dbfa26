"""Lookout through its real screens, on a clock that the test turns; and what its saves go into."""

import csv
import json
import shutil
import subprocess
import sysconfig
from contextlib import closing
from functools import partial

import pygame
import pytest

from game.clinic.backups.reading import verify
from game.clinic.recordings.sessions import list_sessions, read_rows
from game.clinic.storage.saves import Saves
from game.clinic.trial.enrolments import enrolments_of
from game.clinic.trial.scores import scores_in_study
from game.games import game_of
from game.lookout.course import State
from game.lookout.timings import Part
from game.ui.flashes import FlashMeter

SHORT = """interval_seconds = 1
watch_trials = 5
watch_go_share = 0.4
hold_trials = 5
practice_trials = 2
"""
FRAME = 1 / 30


class Child:
    """Plays at the real window. `script` gives each trial's presses, in seconds from its onset."""

    def __init__(self, user, protocol, name="Ana", **own):
        self.user, self.now, station = user, 0.0, user.station
        player = next((p for p in station.players() if p.name == name), None)
        plan = partial(game_of("lookout").plan, clock=lambda: self.now, **own)
        options = type(station.options)("none", protocol=protocol)
        self.lookout = station.start(player or station.register(name, None), plan, options)
        user.app.stage.enter(self.lookout)
        self.course = self.lookout.course

    def frame(self, seconds=FRAME):
        self.now += seconds
        self.user.app.step(seconds)

    def post(self, *kinds, **fields):
        for kind in kinds:
            pygame.event.post(pygame.Event(kind, fields))

    def press(self):
        self.post(pygame.KEYDOWN, pygame.KEYUP, key=pygame.K_SPACE, mod=0)

    def play(self, script=None, until=None, seconds=FRAME, each=lambda: None):
        course, sent = self.course, set()
        while not (until() if until else self.user.screen == "LookoutEnd"):
            course.go_on()
            if course.state is State.TRIAL:
                trial = course.trial
                own = script(trial) if script else [0.41] * trial.go
                for at in own:
                    due = self.now + seconds > trial.onset + at  # so it comes during this frame
                    if due and (trial.onset, at) not in sent:
                        sent.add((trial.onset, at))
                        self.press()
            self.frame(seconds)
            each()
        return self.lookout.result().as_json()


@pytest.fixture
def short(tmp_path):
    (file := tmp_path / "short.toml").write_text(SHORT, encoding="utf-8")
    return file


@pytest.fixture
def unseen(sit_down, monkeypatch):
    """A user whose frames are flipped but not drawn, which is quicker."""
    user = sit_down()
    monkeypatch.setattr(user.app, "draw", lambda canvas: None)
    return user


def test_a_scripted_players_scores_are_those_worked_out_by_hand(unseen, short):
    # Six stars: three hits, one after a void press, one with only a void press, and one missed.
    stars = iter([[0.31], [0.41, 0.61], [], [0.11], [0.11, 0.71], [0.51]])
    rocks, plan = iter([[0.11], [0.41], [], []]), {}

    def script(trial):
        if trial.part is Part.PRACTICE:
            return [0.41] * trial.go
        if trial.onset not in plan:
            plan[trial.onset] = next(stars if trial.go else rocks)
        return plan[trial.onset]

    result = Child(unseen, short).play(script, seconds=0.02)
    assert (result["status"], result["simulated"], result["void"]) == ("complete", False, None)
    assert (result["omissions"], result["commissions"], result["early_presses"]) == (2, 1, 3)
    assert result["mean_rt"] == pytest.approx((0.31 + 0.41 + 0.71 + 0.51) / 4)
    assert result["sd_rt"] == pytest.approx((0.0875 / 3) ** 0.5, abs=1e-6)
    assert result["d_prime"] == pytest.approx(0.3661 + 0.5244, abs=1e-3)  # z(4.5/7) - z(1.5/5)
    saves = unseen.station.saves
    rows = read_rows(saves, list_sessions(saves)[0], "lookout_trials.csv")[2:]
    assert all(abs(float(row["shown_seconds"]) - 0.25) <= 0.011 for row in rows)
    assert float(rows[4]["time"]) - float(rows[0]["time"]) == pytest.approx(4)


def test_every_way_to_press_counts_once_and_a_pause_shows_the_trial_again(unseen, short):
    child = Child(unseen, short)
    course, middle = child.course, {"pos": (300, 200), "button": 1}
    child.play(until=lambda: course.part is Part.WATCH and course.trial)
    ways = [
        partial(child.post, pygame.KEYDOWN, key=pygame.K_RETURN, mod=0),
        partial(child.post, pygame.KEYDOWN, key=pygame.K_RETURN, mod=0),  # it is still held
        partial(child.post, pygame.MOUSEBUTTONDOWN, **middle),
        partial(child.post, pygame.FINGERDOWN, pygame.MOUSEBUTTONDOWN, **middle),
    ]
    for number, way in enumerate(ways, 1):
        child.play(lambda t: [], lambda n=number: course.trial.number == n)
        child.play(lambda t: [], lambda: child.now > course.trial.onset + 0.3)
        way()
        child.frame()
        assert (course.trial.response_time is not None) == (number != 2)
    child.post(pygame.WINDOWFOCUSLOST)
    child.frame()
    assert unseen.screen == "Pause"
    child.frame(60)
    unseen.click("Keep going")
    result = child.play()
    assert (result["trials"], result["pauses"], result["void"]) == (10, 1, None)
    assert [trial.number for trial in course.scored] == [1, 2, 3, 4, 5] * 2


def test_practice_is_repeated_and_late_frames_or_leaving_give_no_scores(unseen, short):
    child = Child(unseen, short)
    result = child.play(lambda trial: [0.41], seconds=0.06)
    assert (result["practice_rounds"], result["understood"]) == (3, False)
    assert (result["void"], result["omissions"], result["d_prime"]) == ("late_frames", None, None)
    assert "ran late in 10 of 10" in child.lookout.result().cautions[0]
    child = Child(unseen, short)
    child.play(until=lambda: child.course.part is Part.HOLD)
    unseen.press(pygame.K_ESCAPE)
    unseen.click("End the session")
    result = child.lookout.result()
    assert (result.status, result.figures["mean_rt"]) == ("interrupted", None)
    assert not any(map(game_of("lookout").outcomes, list_sessions(unseen.station.saves)))


def test_the_fastest_form_keeps_inside_the_flash_limits(sit_down, short):
    user, meter = sit_down(), FlashMeter(20)
    child, seen = Child(user, short), set()

    def look():
        meter.add(surface := user.app.display.canvas.surface)
        seen.add(tuple(surface.get_at((320, 170))))

    child.play(until=lambda: len(child.course.scored) == 4, seconds=0.05, each=look)
    assert len(seen) >= 3  # the empty window, and both pictures
    assert meter.safe


def test_the_console_starts_it_with_no_helmet_check(sit_down):
    unseen = sit_down(realtime=True)
    unseen.station.register("Ana", None)
    unseen.unlock()
    unseen.click_row(clicks=2)
    for label in ("Assess", "Lookout", "Baseline", "Start Lookout"):
        unseen.click(label)
    assert unseen.screen == "LookoutBriefing"
    unseen.station.end_mission()
    [saved] = list_sessions(unseen.station.saves)
    assert (saved.source, saved.number, saved.setup["timepoint"]) == ("none", 0, "baseline")


def test_its_scores_are_a_studys_outcomes_and_follow_the_session(
    unseen, short, cli, typing, tmp_path
):
    def outcomes():
        report = cli.json("report", "--study", "Pilot", "--out", tmp_path / "study.html")
        rows = [row for row in report["outcomes"] if "omissions" in row["scale"] and row["n"]]
        return [(row["baseline"], row["end"]) for row in rows]

    Child(unseen, short, timepoint="pre").play(lambda trial: [])
    typing("a long passphrase")
    cli.json("study", "create", "Pilot", "--preset", "controlled")
    cli.json("study", "enrol", "Pilot", "Ana")
    end = Child(unseen, short, timepoint="end").play()["session_id"]
    assert outcomes() == [(100, 0)]
    cli.json("export", "--csv", tmp_path / "out.csv", "--study", "Pilot")
    scores = [r for r in table(tmp_path / "out_assessments.csv") if "omissions" in r["scale"]]
    assert [(r["timepoint"], r["score"]) for r in scores] == [("baseline", "100.0"), ("end", "0.0")]
    cli.json("report", "--player", "Ana", "--out", page := tmp_path / "ana.html")
    assert all(words in page.read_text("utf-8") for words in ("Better", "There are no norms"))
    cli.json("sessions", "exclude", end, "--reason", "ill")
    assert outcomes() == []
    cli.json("sessions", "include", end, "--reason", "well")
    cli.json("study", "close", "Pilot")
    Child(unseen, short, timepoint="end").play(lambda trial: [])
    assert outcomes() == [(100, 0)]
    assert "frozen" in cli.refuses("sessions", "exclude", end, "--reason", "ill")
    play = "--source", "none", "--headless", "--protocol", short, "--timepoint", "later"
    assert cli.json("lookout", "--player", "Ana", *play)["simulated"]  # and so is no follow-up
    assert cli.json("report", "--study", "Pilot", "--out", page)["follow_ups"] == []


def test_an_attempt_after_a_blinded_study_closed_can_be_admitted(unseen, short, cli, typing):
    Child(unseen, short, timepoint="baseline").play()
    typing("a long passphrase")
    cli.json("study", "create", "Pilot", "--preset", "controlled", "--blinded")
    cli.json("study", "enrol", "Pilot", "Ana")
    cli.json("study", "close", "Pilot")
    Child(unseen, short, timepoint="end").play()
    saves = unseen.station.saves
    [place] = enrolments_of(saves, list_sessions(saves)[0].player_id)
    assert {score.timepoint for score in scores_in_study(saves, place)} == {"baseline"}
    cli.json("study", "admit", "Pilot", "--reason", "played a day late")
    assert {score.timepoint for score in scores_in_study(saves, place)} == {"baseline", "end"}


@pytest.mark.heavy
def test_the_signal_is_that_of_the_childs_latest_decoder(cli, tmp_path):
    (file := tmp_path / "brief.toml").write_text("interval_seconds = 1", encoding="utf-8")
    play = "--player", "Ana", "--source", "sim:strong", "--headless", "--seed", 1
    flight = cli.json("session", *play, "--protocol", "demo")
    link = cli.json("lookout", *play, "--protocol", file)["link"]
    assert link["signal"] == {"kind": "decoder", "session": flight["session_id"]}
    assert link["trials"] > 80
    assert link["low"] < link["effect"] < link["high"]


def table(path, delimiter=","):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def test_a_session_with_no_eeg_is_listed_backed_up_and_merged(cli, short, tmp_path):
    play = "lookout", "--player", "Ana", "--source", "none", "--headless", "--protocol", short
    result = cli.json(*play)
    assert result["simulated"]
    assert result["status"] == "complete"
    assert "no child's" in cli.err
    [row] = cli.json("sessions")["sessions"]
    assert (row["eeg_seconds"], row["number"]) == (0, None)
    cli.json("backup", backup := tmp_path / "backup.zip")
    assert verify(backup).notes == []
    for command, origin in (("restore", backup), ("merge", cli.saves)):
        assert cli.json(command, origin, "--saves", tmp_path / command)["notes"] == []
        with closing(Saves(tmp_path / command)) as saves:
            assert list_sessions(saves)[0].results["d_prime"] == result["d_prime"]
    short.write_text("interval_seconds = 0.2", encoding="utf-8")
    assert "use 1 to 5" in cli.refuses(*play)


@pytest.mark.slow
def test_its_trials_export_as_valid_bids_with_and_without_eeg(cli, short, tmp_path, monkeypatch):
    for source in ("none", "sim"):
        play = "--source", source, "--headless", "--protocol", short, "--seed", 1
        cli.json("lookout", "--player", "Ana", *play)
    cli.json("export", "--bids", bids := tmp_path / "bids")
    for kind in ("beh", "eeg"):
        [events] = bids.glob(f"sub-*/ses-*/{kind}/*_events.tsv")
        rows = table(events, "\t")
        hits = [row for row in rows if row["outcome"] == "hit"]
        presses = [float(row["onset"]) for row in rows if row["trial_type"] == "press"]
        assert len([row for row in rows if row["part"] in ("watch", "hold")]) == 10
        assert hits
        for hit in hits:
            due = float(hit["onset"]) + float(hit["response_time"])
            assert min(abs(due - press) for press in presses) < 0.01
    monkeypatch.setenv("DENO_NO_UPDATE_CHECK", "1")
    validator = shutil.which("bids-validator-deno", path=sysconfig.get_path("scripts"))
    done = subprocess.run([validator, "--json", str(bids)], capture_output=True, check=False)
    issues = json.loads(done.stdout)["issues"]["issues"]
    assert [issue for issue in issues if issue["severity"] == "error"] == []
    [eeg] = bids.glob("sub-*/ses-*/eeg/*.vhdr")
    short.write_text(SHORT.replace("trials = 5", "trials = 4") + "practice_rounds = 1", "utf-8")
    play = "--source", f"replay:{eeg}", "--headless", "--protocol", short
    result = cli.json("lookout", "--player", "Ana", *play)  # no presses are made up for real EEG
    assert (result["void"], result["omissions"]) == ("no_window", None)
