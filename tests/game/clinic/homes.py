"""Plans for home, and what can be found in a home's folder."""

import io
import zipfile
from dataclasses import replace
from datetime import date, timedelta
from itertools import count

from game.clinic.backups import cipher
from game.clinic.children.players import get_player, update_player
from game.clinic.home import envelope, issuing
from game.clinic.home.plan import Terms
from game.clinic.station.protocols import presets

PASSPHRASE = "green kite 42"

_KEYS, _UNSEALED = {}, {}


def reuse_keys(monkeypatch):
    """Each key is really sealed and unsealed once, which takes seconds; later tests share it."""
    turns, unseal = count(), cipher.unseal

    def new_keys(passphrase):
        if (key := (passphrase, next(turns))) not in _KEYS:
            _KEYS[key] = cipher.new_keys(passphrase)
        return _KEYS[key]

    def remembered(source, passphrase, origin):
        if (key := (source.read(), passphrase)) not in _UNSEALED:
            _UNSEALED[key] = unseal(io.BytesIO(key[0]), passphrase, origin).read()
        return io.BytesIO(_UNSEALED[key])

    monkeypatch.setattr(issuing, "new_keys", new_keys)
    monkeypatch.setattr(cipher, "unseal", remembered)


def train(saves, player, protocol="smr", **changes):
    """Puts a child on a short band training."""
    short = {"baseline_seconds": 12.0, "runs": 1, "run_seconds": 20.0} | changes
    return set_up(saves, player, training=presets()[protocol].model_copy(update=short))


def set_up(saves, player, **settings):
    player = get_player(saves, player.id)
    settings |= {"band_training": True} if "training" in settings else {}
    return update_player(
        saves, replace(player, settings=player.settings.model_copy(update=settings))
    )


def issue(saves, player, file, sessions=3, daily=4, days=28, passphrase=PASSPHRASE):
    terms = Terms(sessions=sessions, daily=daily, until=date.today() + timedelta(days=days))
    issuing.issue(saves, player, terms, file, passphrase)
    return file


def plain_plan(file):
    opened = envelope.Envelope(file, "plan")
    [(public, secret)] = opened.unlock(PASSPHRASE).items()
    return opened.read(public, secret, envelope.ABOUT).read().decode()


def found_in(folder, words):
    """Lists the words that any file holds, in its name or its bytes, zipped or not."""
    held = []
    for path in folder.rglob("*"):
        held.append(path.name.encode())
        if path.is_file():
            held.append(path.read_bytes())
            if zipfile.is_zipfile(path):
                with zipfile.ZipFile(path) as archive:
                    held += map(archive.read, archive.namelist())
    return [word for word in words if any(word.encode() in data for data in held)]
