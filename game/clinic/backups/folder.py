"""A backup in a folder: encrypted, and each time it takes only what is new.

Files are encrypted for a key whose secret half only the passphrase opens. The saves remember the
public half, so later backups and erasures need no passphrase. They also remember the mark in the
name of the folder's database. Saves that hold that mark hold all that the folder does, and only
they may write there.
"""

import io
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from bci.errors import InputError
from bci.language import _
from game.clinic.backups.cipher import encrypt, new_key
from game.clinic.children.links import ERASED
from game.clinic.recordings.files import (
    EEG_FILE,
    SUMMARY_FILE,
    Damage,
    session_files,
    session_sizes,
)
from game.clinic.station.pin import require_long
from game.clinic.storage.audit import new_id
from game.clinic.storage.copying import BACKUP_KEYS, Progress, counted, writing_to
from game.clinic.storage.database import DATABASE, connect, snapshot
from game.clinic.storage.saves import Saves, Unwritable
from game.clinic.storage.whole_file import clear_leftovers, make_folder, replacing, write_whole

_SETTING = "backup_folders"
_DATABASE = re.compile(r"database-([0-9a-f]{12})(-spare)?\.zip\.age")
_SESSION = re.compile(r"([0-9a-f]{12})\.(\d+)(\.damaged)?\.zip\.age")
_README = "README.txt"
_ABOUT = f"""This is an encrypted backup of Neurorocket. Do not change anything in it.

To restore it, choose "Restore a backup" under Data in the console, and then this folder.
Without the game, each file opens with the passphrase and the age program (age-encryption.org):

    age --decrypt --identity {BACKUP_KEYS[0]} --output FILE.zip FILE.zip.age
"""


@dataclass(frozen=True)
class _Known:
    """What the saves remember of one backup folder."""

    public_key: str
    sealed_key: str  # as hex, to mend the folder's own from
    marks: list[str]  # of the database there, and of the one about to replace it
    path: str = ""
    home: str = ""  # the saves that wrote it. A copy of them must not erase anything there unasked
    erasures: int = 0  # how many the folder has honoured


@dataclass(frozen=True)
class Stored:
    """One session's file in a backup folder. Its name gives the size of what it holds."""

    path: Path
    size: int
    damaged: bool


@dataclass(frozen=True)
class FolderBackup:
    """What one backup to a folder did."""

    sessions: int  # in the saves
    written: int  # of those: the new ones, and any that had grown
    bytes: int  # written
    notes: list[str]  # what the user should know or check


def backup_folder_of(path: Path) -> Path | None:
    """Gives the backup folder that `path` is, or is a file of; else None."""
    own = path.name in (*BACKUP_KEYS, _README) or _DATABASE.fullmatch(path.name)
    return folder if databases_in(folder := path.parent if own else path) else None


def databases_in(folder: Path) -> list[Path]:
    """Lists a backup folder's copies of the database, the last written first."""
    with suppress(OSError, ValueError):
        found = [path for path in folder.iterdir() if _DATABASE.fullmatch(path.name)]
        return sorted(found, key=lambda path: path.stat().st_mtime_ns, reverse=True)
    return []


def sessions_in(folder: Path) -> dict[str, list[Stored]]:
    """Lists a backup folder's sessions by id. Where a killed backup left two, the best leads."""
    found = defaultdict(list)
    for path in (folder / "sessions").iterdir() if (folder / "sessions").is_dir() else ():
        if parts := _SESSION.fullmatch(path.name):
            found[parts[1]].append(Stored(path, int(parts[2]), bool(parts[3])))
    return {key: sorted(own, key=lambda s: (s.damaged, -s.size)) for key, own in found.items()}


def mark_damaged(stored: Stored) -> None:
    """Makes the next backup write this session again."""
    if not stored.damaged:
        name = stored.path.name.replace(".zip", ".damaged.zip")
        with suppress(OSError):  # a read-only disk
            stored.path.rename(stored.path.with_name(name))


def usual_folder(saves: Saves) -> Path | None:
    """Gives the folder that these saves were last backed up to, if any."""
    return next((Path(known.path) for known in _own(saves)), None)


def update_folder(
    saves: Saves, folder: Path, progress: Progress | None = None, passphrase: str | None = None
) -> FolderBackup:
    """Writes the database, and each session that is new. Only a new folder takes a passphrase.

    A sound session there is never replaced by a damaged or a shorter one.
    """
    with writing_to(folder, saves):
        known = _known_at(saves, folder) if databases_in(folder) else _begin(folder, passphrase)
        _remember(saves, known, first=True)
        ids, size = _write_records(saves, folder, known)
        stored, damage, written = sessions_in(folder), Damage(), 0
        for key in counted(ids, progress):
            if added := _write_session(saves, folder, known, key, stored.get(key, []), damage):
                written, size = written + 1, size + added
    return FolderBackup(len(ids), written, size, damage_notes(saves, damage))


def damage_notes(saves: Saves, damage: Damage) -> list[str]:
    """Names the files that a backup found to be damaged in the saves."""
    message = _("Damaged here: {files}. Restore an earlier backup to mend them, and keep it.")
    return damage.notes(saves, message)


def erase_in_backups(saves: Saves) -> list[str]:
    """Takes erased children out of every backup folder within reach. Notes name the others."""
    notes = []
    for known in _own(saves):
        try:
            if known.erasures < _erasures(saves):
                _write_records(saves, Path(known.path), _known_at(saves, Path(known.path)))
        except (InputError, OSError):
            notes.append(_unerased(known))
    return notes


def erasure_reminder(saves: Saves) -> str:
    """Gives a reminder if the usual folder has missed an erasure, and otherwise ""."""
    return "".join(_unerased(one) for one in _own(saves)[:1] if one.erasures < _erasures(saves))


def inherit_folders(saves: Saves, restored: Saves) -> None:
    """Lets the saves write to the folders of a backup that they have taken in."""
    for theirs in _all_known(restored):
        ours = next((k for k in _all_known(saves) if k.public_key == theirs.public_key), None)
        if not ours:
            _remember(saves, theirs)
        elif {*theirs.marks} - {*ours.marks}:
            _remember(saves, replace(ours, marks=sorted({*ours.marks, *theirs.marks})))


def _unerased(known: _Known) -> str:
    message = _("The backup in {path} may hold an erased child. Connect its disk, and back up.")
    return message.format(path=known.path)


def _erasures(saves: Saves) -> int:
    return int(saves.query("SELECT count(*) FROM audit WHERE action = ?", ERASED)[0][0])


def _all_known(saves: Saves) -> list[_Known]:
    """Lists them with the latest first."""
    return [_Known(**values) for values in saves.setting(_SETTING, [])]


def _own(saves: Saves) -> list[_Known]:
    return [known for known in _all_known(saves) if known.home == str(saves.folder.resolve())]


def _with(saves: Saves, known: _Known, first: bool = False) -> list[dict[str, object]]:
    """Gives the setting with this folder brought up to date."""
    found = {one.public_key: one for one in ([known] * first + _all_known(saves))}
    return [asdict(one) for one in (found | {known.public_key: known}).values()]


def _remember(saves: Saves, known: _Known, first: bool = False) -> None:
    with suppress(Unwritable):  # a full disk is the best of reasons for a backup
        saves.set_setting(_SETTING, _with(saves, known, first))


def _marks_in(folder: Path) -> list[str]:
    return sorted({path.name.split("-")[1][:12] for path in databases_in(folder)})


def _known_at(saves: Saves, folder: Path) -> _Known:
    marks = {*_marks_in(folder)}
    for known in _all_known(saves):
        if marks and marks <= {*known.marks}:
            return known
    message = _(
        "The backup in {path} holds what these saves lack: it is another station's, or newer than "
        "they are. Restore it first, or choose a new folder."
    )
    raise InputError(message.format(path=folder))


def _begin(folder: Path, passphrase: str | None) -> _Known:
    """Starts a backup folder, even over what a first backup left when it was killed."""
    left = folder.iterdir() if folder.exists() else ()
    if any(path.name[0] != "." and path.name not in (*BACKUP_KEYS, _README) for path in left):
        message = _("{path} holds other files. Choose a new or empty folder.")
        raise InputError(message.format(path=folder))
    require_long(passphrase or "")
    public_key, sealed_key = new_key(passphrase or "")
    make_folder(folder)
    return _Known(public_key, sealed_key.hex(), [])


def _write_records(saves: Saves, folder: Path, known: _Known) -> tuple[list[str], int]:
    """Replaces the database, and deletes erased sessions. Gives the others' ids, and its size."""
    mark, old = new_id(), databases_in(folder)
    path, home = str(folder.resolve()), str(saves.folder.resolve())
    known = replace(known, marks=[*_marks_in(folder), mark], path=path, home=home)
    _remember(saves, known)
    clear_leftovers(folder)
    clear_leftovers(folder / "sessions")
    sealed_key = bytes.fromhex(known.sealed_key)
    for name, data in {**dict.fromkeys(BACKUP_KEYS, sealed_key), _README: _ABOUT.encode()}.items():
        if not ((folder / name).exists() and (folder / name).read_bytes() == data):
            write_whole(folder / name, data, durable=True)
    with closing(connect(saves.folder / DATABASE)) as lock:
        # No erasure may come between reading the database and writing it there.
        lock.execute("BEGIN")
        ids = [row[0] for row in lock.execute("SELECT id FROM sessions ORDER BY rowid")]
        known = replace(known, erasures=_erasures(saves))
        with closing(snapshot(saves.folder / DATABASE)) as copy:
            row = _SETTING, json.dumps(_with(saves, known))
            copy.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", row)
            copy.commit()
            packed = _packed({DATABASE: copy.serialize()}, [])
        # Twice, since nothing else there can be restored without it.
        names = (f"database-{mark}{end}.zip.age" for end in ("", "-spare"))
        size = sum(_store(folder / name, packed, known) for name in names)
    stored = sessions_in(folder)
    for file in (*old, *(one.path for key in stored.keys() - {*ids} for one in stored[key])):
        file.unlink()
    _remember(saves, known)
    return ids, size


def _write_session(
    saves: Saves, folder: Path, known: _Known, key: str, old: list[Stored], damage: Damage
) -> int:
    """Returns how many bytes it wrote. The files only grow, so their size says what is new."""
    sizes = session_sizes(saves.session_folder(key))
    size = sum(sizes.values()) - sizes.get(SUMMARY_FILE, 0)
    if not old or old[0].size != size or old[0].damaged:
        damage.look_over(saves, key, eeg=True)
    damaged = bool(damage.names(key))
    if old and (damaged or size < old[0].size or (size == old[0].size and not old[0].damaged)):
        size, old = 0, old[1:]
    if size:
        make_folder(folder / "sessions")
        file = folder / "sessions" / f"{key}.{size}{'.damaged' * damaged}.zip.age"
        size = _store(file, _packed({}, session_files(saves.session_folder(key))), known)
        old = [one for one in old if one.path != file]
    for one in old:
        one.path.unlink()
    return size


def _packed(texts: Mapping[str, bytes], files: Iterable[Path]) -> io.BytesIO:
    packed = io.BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
        for path in files:
            with suppress(OSError):  # erased meanwhile; or unreadable, and so named as damaged
                # EEG hardly shrinks, and trying would take most of the time.
                archive.write(path, path.name, ZIP_STORED if path.name == EEG_FILE else None)
    return packed


def _store(file: Path, packed: io.BytesIO, known: _Known) -> int:
    packed.seek(0)
    with replacing(file) as target:
        encrypt(packed, target, known.public_key)
        return target.tell()
