"""The console's PIN, and the slow salted hash that it shares with a study's passphrase."""

import hashlib
import secrets
import unicodedata

from bci.errors import InputError
from bci.language import _
from game.clinic.storage.audit import log
from game.clinic.storage.saves import Saves

_SHORTEST_PASSPHRASE = 8
_COST = 2**15  # of scrypt: 32 MB, and about a tenth of a second


def stretch(secret: str, salt: bytes, cost: int = _COST) -> bytes:
    text = unicodedata.normalize("NFKC", secret).encode(errors="replace")
    return hashlib.scrypt(text, salt=salt, n=cost, r=8, p=1, maxmem=2**27, dklen=32)


def hash_secret(secret: str, salt: bytes | None = None) -> str:
    salt = salt or secrets.token_bytes(16)
    return f"scrypt${_COST}${salt.hex()}${stretch(secret, salt).hex()}"


def matches(secret: str, hashed: str) -> bool:
    cost, salt, expected = hashed.split("$")[1:]
    return secrets.compare_digest(stretch(secret, bytes.fromhex(salt), int(cost)).hex(), expected)


def require_digits(pin: str) -> None:
    if not (pin.isascii() and pin.isdigit() and 4 <= len(pin) <= 12):
        raise InputError(_("A PIN is 4 to 12 digits. Type another."))


def require_long(passphrase: str) -> None:
    if len(passphrase) < _SHORTEST_PASSPHRASE:
        message = _("The passphrase is too short. Use at least {least} characters.")
        raise InputError(message.format(least=_SHORTEST_PASSPHRASE))


def has_pin(saves: Saves) -> bool:
    return saves.setting("pin") is not None


def check_pin(saves: Saves, pin: str) -> bool:
    return has_pin(saves) and matches(pin, saves.setting("pin"))


def set_pin(saves: Saves, pin: str | None) -> None:
    """Sets the station's PIN. None removes it, so that the console asks for a new one."""
    if pin is not None:
        require_digits(pin)
    with saves.transaction():
        saves.set_setting("pin", pin and hash_secret(pin))
        log(saves, "set PIN" if pin else "reset PIN")
