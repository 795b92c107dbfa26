import pygame

from game.clinic.station.pin import check_pin
from game.scenes.console.welcome import WelcomeScene
from game.version import VERSION


def test_a_first_start_leads_through_language_pin_headset_and_a_check(sit_down, tmp_path):
    user = sit_down()
    assert f"v{VERSION}" in user.read()
    assert user.station.first_start
    user.app.stage.push(WelcomeScene(user.app.stage))
    user.tab_to("Language")
    assert "Boas-vindas ao Neurorocket" in user.read()
    user.tab_to("Idioma")
    user.press(pygame.K_RETURN)
    user.submit()
    user.submit()
    assert check_pin(user.station.saves, "2468")
    user.press(pygame.K_RETURN)
    assert user.screen == "Picker"
    user.click("Back")
    user.click("Check this computer")
    user.wait(lambda: user.app.scene.rest)
    user.app.scene.rest.result(60)
    user.app.step(0)
    assert {"LSL", "BrainFlow", "Sound", "Display", "Disk", "Saves"} <= set(user.read())
    user.click("Save a file to send for help")
    user.go_to(tmp_path)
    user.click("Save here")
    assert "lsl: ok" in next(tmp_path.glob("*.txt")).read_text(encoding="utf-8")
    for label in ("Close", "Back", "Go to the game"):
        user.click(label)
    assert (user.screen, user.station.first_start) == ("Menu", False)


def test_it_can_be_skipped_for_good(sit_down):
    user = sit_down()
    user.app.stage.push(WelcomeScene(user.app.stage))
    user.press(pygame.K_ESCAPE)
    assert (user.screen, user.station.first_start) == ("Menu", False)
