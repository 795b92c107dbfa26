"""Reviewing a session in the console, with the mouse and with the keys."""

import shutil
from contextlib import closing
from pathlib import Path

import numpy as np
import pygame
import pytest

from bci.formats.recording import Event, Recording
from bci.language import _
from bci.sources.simulator import Simulator
from game.clinic.children.players import add_player, list_players
from game.clinic.recordings.rejections import rejected_stretches
from game.clinic.recordings.sessions import list_sessions
from game.clinic.storage.saves import Saves
from game.clinic.trial import studies
from game.scenes.console.child.session import SessionsScene
from game.scenes.console.contents import open_console
from tests.game.clinic.reviewed import PROTOCOL, fly
from tests.game.clinic.stations import spoil
from tests.support import saved_flight, write_edf

BRIEF = PROTOCOL.model_copy(update={"runs": 1, "run_seconds": 20})


def review(user, player, row=0):
    open_console(user.app.stage)
    console = user.app.scene.console
    console.show(SessionsScene(console, player))
    user.app.step(0.02)
    user.click_row(row)
    user.click(_("Review"))
    if reading := user.app.scene.reading:
        reading.result()
    user.app.step(0.02)
    return user.app.scene


def drag(user, start, end):
    plot, canvas = user.app.scene.plot, user.app.display.canvas
    first, last = (canvas.to_pixels((plot.x_of(time), 300)) for time in (start, end))
    user.post(pygame.MOUSEBUTTONDOWN, pos=first, button=1, clicks=1)
    user.post(pygame.MOUSEMOTION, pos=last, buttons=(1, 0, 0))
    user.post(pygame.MOUSEBUTTONUP, pos=last, button=1)


def test_a_lead_that_came_off_is_found_rejected_and_taken_back(sit_down, tmp_path):
    eeg = Simulator("typical", 1).read(15000)[9:10]
    eeg[:, 7000:8000] = 0
    events = Event(0, 10, "baseline"), Event(10, 20, "flight")
    file = write_edf(tmp_path / "off.edf", Recording(eeg, ("Cz",), 500, events))
    acts = [(15, lambda mission: mission.mark("Pulled it"))]
    fly(tmp_path / "saves", source=f"replay:{file}", training=BRIEF, acts=acts)
    user = sit_down()
    saves = user.station.saves
    view = review(user, list_players(saves)[0]).view
    assert {"Baseline", "12–15 Hz: above", "4–7 Hz: below", "Cz"} <= set(user.read())
    user.click("Reject…")
    assert user.app.scene.message.startswith("Select a stretch first")

    user.click("Marks and notes")
    assert {"0:15", "Pulled it"} <= set(user.read())
    user.click("Go there")
    assert any(text.startswith("0:15.0 · Run 1 · Loose electrode") for text in user.read())
    drag(user, 17, 13.5)
    user.click("Reject…")
    user.submit("")
    assert user.app.scene.message.startswith("Give a reason")
    user.submit("Lead off")
    user.await_job()
    assert rejected_stretches(list_sessions(saves)[0]) == [pytest.approx((13.5, 17), abs=0.03)]

    user.press(pygame.K_HOME, pygame.K_RIGHT, pygame.K_RIGHT)
    user.post(pygame.KEYDOWN, key=pygame.K_RIGHT, mod=pygame.KMOD_SHIFT)
    user.press(pygame.K_RETURN)
    user.submit("Sneezed")
    user.await_job()
    assert rejected_stretches(list_sessions(saves)[0])[0] == (1, 1.5)
    user.click("Take back…")
    user.submit("It was fine")
    user.await_job()
    assert len(rejected_stretches(list_sessions(saves)[0])) == 1

    before = user.frame()
    user.post(pygame.MOUSEMOTION, pos=(320, 200), buttons=(0, 0, 0))
    user.post(pygame.MOUSEWHEEL, y=-3)
    user.press(pygame.K_EQUALS)
    user.click("Fewer µV")
    assert (view.start, view.span, view.scale) == (5.5, 5, 50)
    assert (user.frame() != before).mean() > 0.05
    user.press(pygame.K_ESCAPE)
    assert user.app.scene.table.selected.results["runs"][0]["seconds"] < 16


def test_two_arms_on_the_same_eeg_give_the_same_screens_while_blinded(sit_down, tmp_path):
    with closing(Saves(tmp_path / "saves")) as saves:
        study = studies.create_study(saves, "Trial", studies.CONTROLLED_ARMS, "purple heron")
        arms = {}
        while len(arms) < 2:
            studies.enrol(saves, study, one := add_player(saves, f"C{len(list_players(saves))}"))
            arms.setdefault(studies.secret_mode(saves, study, one.id), one)
        # Only a headset flies an arm, so each is flown in its mode and then put in the study.
        for mode, player in arms.items():
            flown = fly(tmp_path / mode, training=BRIEF, mode=mode)
            setup = flown.setup | {"mode": None}
            row = {"channels": flown.channels, "rate": flown.rate, "results": flown.results}
            session = saved_flight(saves, player, study, setup=setup, **row)
            source = tmp_path / mode / "sessions" / flown.id
            shutil.copytree(source, saves.session_folder(session.id), dirs_exist_ok=True)
        saves.query("UPDATE sessions SET started = ?", flown.started.isoformat())
        folders = [saves.session_folder(one.id) for one in list_sessions(saves)]
    assert len({(folder / "speeds.f32").read_bytes() for folder in folders}) == 2
    eeg = np.fromfile(folders[0] / "eeg.f32", "<f4")
    eeg.tofile(folders[1] / "eeg.f32")
    user = sit_down()

    def screens(player):
        review(user, player).title = ""
        seen = []
        for key in (pygame.K_RIGHT, pygame.K_PAGEDOWN, pygame.K_MINUS, pygame.K_END):
            user.press(key)
            seen.append((user.read(), user.frame().tobytes()))
        return seen

    first, second = arms.values()
    seen = screens(first)
    assert screens(second) == seen
    assert any("Hidden while the study is blinded" in text for text in seen[-1][0])
    eeg[10 * 500 * 19 :] *= 3  # nor does any picture owe anything to the EEG under feedback
    for folder in folders:
        eeg.tofile(folder / "eeg.f32")
    assert screens(second) == seen
    studies.unblind(user.station.saves, study, "purple heron")
    assert "12–15 Hz: above" in screens(first)[0][0]


@pytest.mark.parametrize("version", [1, 2])
def test_every_session_of_an_earlier_format_opens(sit_down, tmp_path, version):
    shutil.copytree(
        Path(__file__).parents[1] / f"clinic/saves/version-{version}", tmp_path / "saves"
    )
    user, opened = sit_down(), 0
    for player in list_players(user.station.saves):
        for row in range(len(list_sessions(user.station.saves, player.id))):
            timeline = review(user, player, row).timeline
            assert (timeline.damaged, timeline.has_eeg) == ([], True)
            assert timeline.phases
            opened += _("Whole session") in user.read()
    assert opened == len(list_sessions(user.station.saves)) > 0


def test_a_session_opens_with_whatever_it_has(sit_down, tmp_path):
    session = fly(tmp_path / "saves", training=BRIEF)
    user = sit_down()
    [ana], folder = list_players(user.station.saves), user.station.saves.session_folder(session.id)
    spoil(folder / "eeg.f32")
    assert "eeg.f32. Restore a backup" in review(user, ana).message
    assert {"Baseline", "No EEG to show"} <= set(user.read())
    for name in ("events.csv", "decisions.csv", "changes.csv"):
        spoil(folder / name)
    assert len(review(user, ana).timeline.damaged) == 4
    bare = saved_flight(user.station.saves, ana, game="later")
    shutil.rmtree(user.station.saves.session_folder(bare.id))
    assert not review(user, ana).message
    user.press(pygame.K_DOWN, pygame.K_END, pygame.K_MINUS)
    user.click("More channels")
    assert "No EEG to show" in user.read()
