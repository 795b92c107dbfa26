"""A parent at a home station, in any language."""

import pygame

from bci.language import _
from tests.game.clinic.homes import PASSPHRASE


def open_plan(user, file, passphrase=PASSPHRASE):
    user.post(pygame.DROPFILE, file=str(file))
    user.submit(passphrase)
    user.await_job()


def check_in(user, nickname, *answers):
    """From the home screen, to whatever follows the day's questions."""
    user.click(nickname)
    for label in ("Launch!", *(answers or ["No, all is well"]), "Next"):
        user.click(_(label))


def save_in(user, folder, suffix):
    """In the file chooser. Gives the file, and closes the news of it."""
    before = set(folder.glob(f"*{suffix}"))
    user.fill(_("Folder"), str(folder))
    user.fill(_("Name"), f"file-{len(before)}")
    user.click(_("Save here"))
    user.await_job()
    user.click(_("Close"))
    [file] = set(folder.glob(f"*{suffix}")) - before
    return file


def labels(user):
    return {widget.label for widget in user.app.scene.form.widgets if widget.visible}


def home_tour(user, plan, nickname):
    """Stops at each of a home's screens, with a name for it. The child must have goals."""
    user.post(pygame.DROPFILE, file=str(plan))
    user.write(PASSPHRASE)
    yield "passphrase"
    user.press(pygame.K_RETURN)
    user.await_job()
    yield "home"
    for label in "Send to the clinic", "Remove":
        user.click(_(label))
        yield label
        user.press(pygame.K_ESCAPE)
    user.click(nickname)
    for label in "Launch!", "9", "Taken", "Yes":
        user.click(_(label))
    yield "check-in"
    for label in "Next", "Headache":
        user.click(_(label))
    yield "unwell"
    user.click(_("Save"))
    yield "reported"
    user.click(_("Well enough to fly"))
    user.click("7")
    yield "goals"
    user.click(_("Next"))
    for step in range(5):
        user.app.step(1)
        yield f"guide-{step + 1}"
        user.click(_("Next"))
    user.wait(lambda: user.mission.helmet.ready)
    yield "helmet"
    while user.screen != "Home":
        user.app.step(0.25)
        user.app.scene.go_on() if user.app.stage.visit else user.press(pygame.K_ESCAPE)
    yield "flown"
    user.click(nickname)
    user.click(_("Launch!"))
    yield "no-flight"
