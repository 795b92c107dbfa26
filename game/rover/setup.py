"""A child's photosensitivity screening, and the protocol that their settings come to."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from bci.errors import InputError
from bci.language import _
from bci.steady_state.requirements import require_no_harmonics, require_separable
from bci.steady_state.timings import Timings
from game.clinic.children.players import Player, get_player, update_player
from game.clinic.children.settings import RoverSettings
from game.clinic.recordings.sessions import list_sessions
from game.clinic.storage.audit import change_setting, log
from game.clinic.storage.saves import Saves
from game.content.toml_file import explain, load_toml, timings_file
from game.rover.flicker import Viewing
from game.rover.world import MAPS

GAME = "rover"
_Model = TypeVar("_Model", bound=BaseModel)


def record_screening(saves: Saves, player: Player, day: date | None) -> Player:
    """Saves the day on which a screening found no risk. None withdraws it."""
    if day and not (player.birth_date or date(2000, 1, 1)) <= day <= date.today():
        raise InputError(_("{day} cannot be the day of a screening. Check it.").format(day=day))
    with saves.transaction():
        action = "record screening" if day else "withdraw screening"
        log(saves, action, day.isoformat() if day else "", player_id=player.id)
        return _change(saves, player, photosensitivity_screening=day)


def require_screening(name: str, player: Player | None) -> None:
    if not (player and player.settings.photosensitivity_screening):
        message = _(
            "Flicker can cause seizures, and {name} has no photosensitivity screening. A therapist "
            "records one in the console, under Rover, or with: neurorocket players screening"
        )
        raise InputError(message.format(name=name))


def changed(model: _Model, **changes: Any) -> _Model:
    try:
        return model.model_validate(dict(model) | changes)
    except ValidationError as error:
        raise InputError(explain(error, type(model))) from error


def change_rover(saves: Saves, player: Player, **changes: Any) -> Player:
    with saves.transaction():
        settings = changed(get_player(saves, player.id).settings.rover, **changes)
        require_usable(protocol_of(settings))
        return _change(saves, player, rover=settings)


def viewing_of(saves: Saves) -> Viewing:
    """Gives this station's screen and viewing distance, or the defaults."""
    kept = {key: value for key in Viewing.model_fields if (value := saves.setting(key))}
    return changed(Viewing(), **kept)


def change_viewing(saves: Saves, **changes: Any) -> Viewing:
    """Keeps them for the station, and logs each that has changed."""
    before = viewing_of(saves)
    after = changed(before, **changes)
    for key, value in after:
        if value != getattr(before, key):
            change_setting(saves, key, value)
    return after


def load_timings(name: str | Path) -> Timings:
    return load_toml(timings_file(name, MAPS), Timings)


def protocol_of(settings: RoverSettings) -> Timings:
    own = {"frequencies": settings.frequencies, "window": settings.window}
    given = {key: value for key, value in own.items() if value}
    lights = "leds" if settings.leds else "screen"
    return changed(load_timings(settings.preset), lights=lights, **given)


def require_usable(protocol: Timings) -> None:
    require_separable(protocol.frequencies, protocol.window)
    require_no_harmonics(protocol.frequencies, protocol.window)


def caution(hertz: tuple[float, ...]) -> str:
    if any(15 <= one <= 25 for one in hertz):
        return _("Flicker at 15 to 25 Hz is the most likely to cause a seizure. Prefer others.")
    return ""


def scanned_frequencies(saves: Saves, player: Player) -> tuple[float, ...]:
    """Gives the three frequencies of the latest scan of this child's own brain that found three."""
    for session in reversed(list_sessions(saves, player.id)):
        own = not session.simulated and session.source != "replay"
        if session.game == GAME and own and session.results.get("best_frequencies"):
            return tuple(session.results["best_frequencies"])
    message = _("No scan with a headset has found three lights for {name}. Run the light scan.")
    raise InputError(message.format(name=player.name))


def _change(saves: Saves, player: Player, **settings: Any) -> Player:
    player = get_player(saves, player.id)
    return update_player(saves, replace(player, settings=changed(player.settings, **settings)))
