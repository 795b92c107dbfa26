"""Cancelling a long job, and the warnings of a synced folder, in the console."""

import threading

import pygame
import pytest

from game.clinic.storage.cancelling import checkpoint
from game.scenes.console.job import JobScene


@pytest.fixture
def user(sit_down):
    user = sit_down(folder="OneDrive/saves")
    user.unlock()
    return user


def words(user):
    return " ".join(user.read())


def start(user, **options):
    """Starts a job that waits for its disk, and gives what releases it, and what it has done."""
    disk, done = threading.Event(), []

    def work(saves, progress):
        disk.wait(20)
        checkpoint()

    user.app.stage.push(JobScene(user.app.scene.console, "Saving…", work, done.append, **options))
    user.app.step(0)
    return disk, done


def test_a_job_is_cancelled_by_its_button_and_not_by_a_stray_enter(user):
    disk, done = start(user)
    user.press(pygame.K_RETURN)
    assert "Saving…" in user.read()
    user.click("Cancel")
    assert "Cancelling…" in user.read()
    disk.set()
    user.await_job()
    assert (user.screen, done) == ("Children", [])
    assert "Cancelled. Nothing was changed." in user.read()


def test_a_disk_that_never_answers_does_not_keep_the_console(user):
    disk, __ = start(user)
    user.press(pygame.K_ESCAPE)
    user.reach("Dialog")
    disk.set()
    assert "connect it again" in words(user)


def test_a_job_that_must_finish_cannot_be_cancelled(user):
    disk, done = start(user, can_cancel=False)
    user.press(pygame.K_ESCAPE)
    disk.set()
    user.await_job()
    assert done == [None]


def test_names_reach_a_synced_folder_only_after_a_warning(user, tmp_path):
    assert "OneDrive copies the saves folder" in words(user)
    (out := tmp_path / "Dropbox").mkdir()
    user.click("Data")
    user.click("Back up")
    user.go_to(out)
    user.click("Save here")
    assert user.screen == "Passphrase"  # encrypted, so no warning
    user.click("Cancel")
    user.click("Encrypt the backup")
    user.click("Back up")
    user.click("Save here")
    assert "Dropbox copies" in words(user)
    user.press(pygame.K_RETURN)
    assert (user.screen, list(out.iterdir())) == ("Save", [])
    user.click("Save here")
    user.click("Save anyway")
    user.await_job()
    assert [path.suffix for path in out.iterdir()] == [".zip"]
