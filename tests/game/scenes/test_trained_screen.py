import pygame

from tests.support import write_protocol


def test_the_console_shows_what_a_session_trained(sit_down, cli, tmp_path):
    session = ["session", "--player", "Ana", "--source", "sim:strong", "--headless", "--seed", 1]
    cli.json(*session, "--protocol", write_protocol(tmp_path), "--decoder", "theta-beta")
    user = sit_down()
    user.unlock()
    user.click_row()
    user.click("Sessions")
    user.click("What was trained")
    texts = user.read()
    theta, beta = texts.index("Theta"), texts.index("Beta")
    assert texts[theta + 2] == "Less is rewarded"
    assert texts[beta + 2] == "More is rewarded"
    assert texts[theta + 3].startswith("Cz")
    assert any("SIMULATED" in text for text in texts)
    user.press(pygame.K_ESCAPE)
    for path in cli.saves.rglob("model-*.npz"):
        path.unlink()
    user.click("What was trained")
    assert any("missing or damaged" in text for text in user.read())
