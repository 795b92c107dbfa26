"""A walk through the screens that works in any language."""

import pygame

from bci.language import _
from game.clinic.children.players import list_players
from game.clinic.children.settings import Mode
from game.clinic.trial.studies import Arm, create_study, enrol


def tour(user):
    """Stops at each screen, with a name for it."""

    def visit(*labels):
        for label in labels:
            user.click(_(label))
            yield label

    def peek(*labels):
        for label in labels:
            yield from visit(label)
            user.press(pygame.K_ESCAPE)

    saves = user.station.saves
    user.station.register("Zoé", None)
    user.app.step(0.02)
    yield "Menu"
    yield from peek("Settings", "Keys")
    yield from visit("Play with the headset")
    yield from peek("New astronaut")
    yield from visit("Start")
    yield from peek("Hangar", "Badges")
    user.click(_("Launch!"))
    user.wait(lambda: user.mission.helmet.ready)
    yield from peek("Pause")
    last = None
    while user.app.stage.visit:
        if (now := (user.screen, user.app.scene.portrait, *user.app.scene.speech)) != last:
            last = now
            yield user.screen
        if user.screen == "Questions":
            user.click(_("Skip"))
        else:
            user.app.scene.go_on()
            user.app.step(0.25)
    del user.app.stage.scenes[1:]
    arms = [Arm("A", Mode.STANDARD, 1), Arm("B", Mode.YOKED, 1)]
    enrol(saves, create_study(saves, "E1", arms, passphrase="purple heron"), list_players(saves)[0])
    user.app.step(0.02)
    yield from visit("Therapist")
    user.submit()
    user.submit()
    yield "Children"
    user.click_row()
    yield "Progress"
    yield from peek("Make the report", "Start a session")
    yield from visit("Plan", "Set up")
    yield from peek("Erase…", "Join…")
    yield from visit("Assess", "Lookout", "Questionnaires", "New questionnaire…")
    yield from peek("Type in…")
    yield from visit("Back", "Goals", "Scores")
    yield from visit("Set up", "Training", "Protocol", "Timings", "Preferences", "Sessions")
    yield from peek("Review")
    yield from visit("Review")
    yield from peek("Marks and notes")
    user.press(pygame.K_ESCAPE)
    yield from visit("Open it")
    yield from peek("Exclude…", "Move…")
    user.press(pygame.K_ESCAPE)
    yield from visit("Progress", "Children")
    yield from peek("Add a child")
    yield from visit("Data")
    yield from peek("Back up", "Back up to a folder", "Check a backup")
    user.click(_("Conflicts: {count}").format(count=0))
    yield "Conflicts"
    yield from visit("Audit log", "Station")
    yield from peek("Check this computer")
    yield from visit("Therapists", "Studies", "New study")
    yield from peek("Treatment and strata…")
    user.press(pygame.K_ESCAPE)
    user.click_row()
    yield "Study"
    yield from peek("Enrol a child", "Unblind…", "Close…")
    user.click_row()
    yield "Member"
    yield from peek("Withdraw…", "Unblind this child…")
