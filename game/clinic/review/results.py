"""A session's results with its rejections applied. Every screen, report and export has these.

The figures as they were flown stay in the database. Working out the others can take a pass over
the EEG, so they are cached in the session's folder.
"""

import json
from contextlib import suppress
from dataclasses import replace

from bci.errors import InputError
from bci.limits import MOST_SESSION_BYTES, read_limited
from game.clinic.history.edits import digest
from game.clinic.interfaces.games import game_of
from game.clinic.recordings.files import SUMMARY_FILE, Damage, session_sizes
from game.clinic.recordings.rejections import rejected_stretches
from game.clinic.recordings.sessions import SavedSession
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import write_whole

# A name with two dots is no session's file, so merges and backups leave it behind.
_CACHE_FILE = "results.cache.json"
_VERSION = 1  # raise it whenever a rejection comes to change the results in another way


def cache_key(saves: Saves, session: SavedSession, *more: object) -> str:
    """Gives a digest of a session as it was flown. Its files only grow, so sizes stand for them."""
    sizes = session_sizes(saves.session_folder(session.id))
    sizes.pop(SUMMARY_FILE, None)
    return digest(sizes, session.results, *more)


def with_rejections(saves: Saves, session: SavedSession) -> SavedSession:
    """Gives a session whose results leave out its rejected stretches. Nothing is blinded yet."""
    if not (stretches := rejected_stretches(session)):
        return session
    path = saves.session_folder(session.id) / _CACHE_FILE
    key = cache_key(saves, session, stretches, _VERSION)
    with suppress(OSError, ValueError, KeyError, TypeError, InputError):
        return replace(
            session, results=dict(json.loads(read_limited(path, MOST_SESSION_BYTES))[key])
        )
    results = game_of(session.game).without_rejected(saves, session, damage := Damage())
    if not damage.paths:  # a file that is restored has the size that it had while damaged
        with suppress(OSError):  # a full or read-only disk costs only time
            write_whole(path, json.dumps({key: results}))
    return replace(session, results=results)
