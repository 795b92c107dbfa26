"""Named therapists, each with a PIN of their own, so that the audit log can say who did what."""

import secrets

from bci.errors import InputError
from bci.language import _
from game.clinic.children.players import tidy_name
from game.clinic.station.pin import check_pin, has_pin, hash_secret, require_digits, set_pin
from game.clinic.storage.audit import log
from game.clinic.storage.saves import Saves

_KEY, _SHARED_OFF = "therapists", "shared_pin_off"


def list_therapists(saves: Saves) -> list[str]:
    return sorted(saves.setting(_KEY, {}), key=str.casefold)


def who_has(saves: Saves, pin: str) -> str | None:
    """Names the therapist with this PIN; "" for the station's shared one, and None if wrong."""
    if hashes := saves.setting(_KEY, {}):
        hashed = _hashed(pin, hashes)
        for name, theirs in hashes.items():
            if secrets.compare_digest(hashed, theirs):
                return str(name)
    return "" if check_pin(saves, pin) else None


def set_therapist(saves: Saves, name: str, pin: str) -> None:
    """Adds a therapist, or changes their PIN."""
    require_digits(pin)
    with saves.transaction():
        name, hashes = _spelled(saves, name), saves.setting(_KEY, {})
        if who_has(saves, pin) not in (None, name):
            raise InputError(_("That PIN cannot be used. Choose another."))
        saves.set_setting(_KEY, hashes | {name: _hashed(pin, hashes)})
        log(saves, "set PIN" if name in hashes else "add therapist", name)
        if not has_pin(saves):  # or anyone could choose a shared one, and walk in
            turn_shared_pin_off(saves)


def remove_therapist(saves: Saves, name: str) -> None:
    """Removes a therapist. Their entries in the audit log keep their name."""
    with saves.transaction():
        name, hashes = _spelled(saves, name), saves.setting(_KEY, {})
        if hashes.pop(name, None) is None:
            message = _("There is no therapist {name}. See: neurorocket therapists list")
            raise InputError(message.format(name=name))
        if not (hashes or has_shared_pin(saves)):
            raise InputError(_("Nobody could open the console then. Set a shared PIN first."))
        saves.set_setting(_KEY, hashes)
        log(saves, "remove therapist", name)


def has_shared_pin(saves: Saves) -> bool:
    return has_pin(saves) and saves.setting("pin") != saves.setting(_SHARED_OFF)


def set_shared_pin(saves: Saves, pin: str) -> None:
    """Sets the station's own PIN, which names nobody."""
    if who_has(saves, pin):
        raise InputError(_("That PIN cannot be used. Choose another."))
    set_pin(saves, pin)


def turn_shared_pin_off(saves: Saves) -> None:
    """Makes the shared PIN one that nobody can type, so that every way in names a therapist."""
    if not list_therapists(saves):
        raise InputError(_("Nobody could open the console then. Add a therapist first."))
    with saves.transaction():
        saves.set_setting("pin", hashed := hash_secret(secrets.token_urlsafe()))
        saves.set_setting(_SHARED_OFF, hashed)
        log(saves, "turn shared PIN off")


def _spelled(saves: Saves, name: str) -> str:
    name = tidy_name(name)
    return next((n for n in list_therapists(saves) if n.casefold() == name.casefold()), name)


def _hashed(pin: str, hashes: dict[str, str]) -> str:
    """Hashes a PIN with the therapists' shared salt, so that one slow hash finds any of them."""
    salt = next((bytes.fromhex(hashed.split("$")[2]) for hashed in hashes.values()), None)
    return hash_secret(pin, salt)
