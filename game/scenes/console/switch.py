"""A switch for a setting of the whole station."""

from pygame import FRect

from game.clinic.storage.audit import log
from game.scenes.console.screen import Screen
from game.ui.compact import SmallToggle


def add_switch(screen: Screen, rect: FRect, label: str, key: str) -> None:
    saves = screen.saves

    def change(on: bool) -> None:
        toggle.on = not on  # until it is saved
        with saves.transaction():
            saves.set_setting(key, on)
            log(saves, "change setting", f"{key}: {on}")
        toggle.on = on

    toggle = screen.form.add(SmallToggle(rect, label, bool(saves.setting(key, False)), change))
