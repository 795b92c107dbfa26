"""Recordings inside a zip or a gzip file, which are unpacked to a private temporary folder."""

import atexit
import errno
import gzip
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory, mkdtemp
from zipfile import ZipFile, ZipInfo

from bci.errors import InputError
from bci.formats.contents import cut_short
from bci.formats.recording import Recording
from bci.language import _
from bci.limits import MOST_ARCHIVE_FILES, MOST_SIDECAR_BYTES, MOST_UNPACKED_BYTES, read_limited

Reader = Callable[[Path], Recording]

_PIECE = 2**16  # bytes
_SHORTEST = 1.0  # seconds: beside a recording, a table this short is a list of something else
_FOLDER_FORMATS = (".mff", ".ds", ".mefd")
# What describes a recording, or goes with it, without being one.
_COMPANIONS = (".json", ".info", ".vmrk", ".npz", ".md", ".xml", ".ini", ".db", ".pdf", ".zip")
_BIDS_TABLES = ("_events.tsv", "_channels.tsv", "_electrodes.tsv", "_scans.tsv", "_decisions.tsv")


def read_gzip(path: Path, read: Reader) -> Recording:
    """Reads a gzipped recording. One that is cut short is read as far as it goes."""
    name = path.stem if path.suffix.lower() == ".gz" else path.name
    with _unpacking(path, path.parent) as folder:
        notes = []
        with gzip.open(path) as source, (folder / name).open("wb") as target:
            try:
                # The size that a gzip file declares cannot be trusted, so it is counted.
                while piece := source.read1(_PIECE):
                    _check_unpacked(path, target.tell() + len(piece))
                    target.write(piece)
            except EOFError:
                notes.append(cut_short())
        if (info := path.with_name(name).with_suffix(".info")).is_file():  # an .easy's electrodes
            (folder / info.name).write_bytes(read_limited(info, MOST_SIDECAR_BYTES))
        recording = read(folder / name)
    return replace(recording, warnings=tuple(dict.fromkeys([*notes, *recording.warnings])))


def read_zip(path: Path, read: Reader, member: Path | None = None) -> Recording:
    """Reads a zip's one recording, or else the `member` that the user has named."""
    with _unpacking(path, path) as folder:
        _extract(path, folder)
        if member is None:
            recording = _only_recording(path, folder, read)
        elif ".." not in member.parts and (folder / member).exists():
            recording = read(folder / member)
        else:
            message = _("There is no {name} in {path}. Check the name.")
            raise InputError(message.format(name=member.as_posix(), path=path))
        if recording.earlier_model:  # which is opened only once a replay has begun
            kept = mkdtemp()
            atexit.register(shutil.rmtree, kept, ignore_errors=True)
            model = Path(shutil.move(recording.earlier_model, kept))
            recording = replace(recording, earlier_model=model)
    return recording


@contextmanager
def _unpacking(archive: Path, shown: Path) -> Iterator[Path]:
    """Gives a temporary folder, which messages call `shown`."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name).resolve()
        try:
            yield folder
        except InputError as error:
            raise InputError(str(error).replace(str(folder), str(shown))) from error
        except OSError as error:
            if error.errno in (None, errno.EINVAL):  # the signs of damage
                raise
            message = _("Cannot unpack {path}: {reason}. Unpack it yourself, or free some space.")
            raise InputError(message.format(path=archive, reason=error.strerror)) from error


def _check_unpacked(path: Path, size: int, files: int = 1) -> None:
    if size > MOST_UNPACKED_BYTES or files > MOST_ARCHIVE_FILES:
        message = _(
            "{path} unpacks to over the limit of {most} GB or {files} files. Unpack it yourself, "
            "and choose the recording."
        )
        most = MOST_UNPACKED_BYTES // 10**9
        raise InputError(message.format(path=path, most=most, files=MOST_ARCHIVE_FILES))


def _extract(path: Path, folder: Path) -> None:
    with ZipFile(path) as archive:
        entries = archive.infolist()
        _check_unpacked(path, sum(entry.file_size for entry in entries), len(entries))
        for entry in entries:
            entry.filename = entry.filename.replace("\\", "/")  # as old PowerShell writes them
            try:
                if _is_content(entry):
                    archive.extract(entry, folder)  # which keeps every name inside the folder
            except RuntimeError as error:
                message = _(
                    "{path} has a password, or is packed in a way that cannot be read here. "
                    "Unpack it yourself, and choose the recording."
                )
                raise InputError(message.format(path=path)) from error


def _is_content(entry: ZipInfo) -> bool:
    """Says whether an entry is a real file, and not a folder or what macOS adds beside each."""
    path = PurePosixPath(entry.filename)
    return not (entry.is_dir() or "__MACOSX" in path.parts or path.name.startswith("."))


def _candidates(folder: Path) -> list[list[Path]]:
    """Lists the files that may be recordings, in sets that share a name, the largest set first.

    `a.vhdr` and `a.eeg` are one recording, and so are `a.edf` and Emotiv's `a.md.edf`.
    """
    files = set()
    for path in folder.rglob("*"):
        outer = [
            p for p in path.parents if p.suffix.lower() in _FOLDER_FORMATS and folder in p.parents
        ]
        if outer or (path.is_file() and not path.name.lower().endswith(_COMPANIONS + _BIDS_TABLES)):
            files.add(outer[-1] if outer else path)
    sets: dict[Path, list[Path]] = {}
    for file in sorted(files, key=lambda file: (len(file.stem), -file.stat().st_size, file)):
        stem = file.with_suffix("")
        sets.setdefault(stem.with_suffix("") if stem.with_suffix("") in sets else stem, []).append(
            file
        )
    return sorted(sets.values(), key=lambda files: -max(file.stat().st_size for file in files))


def _only_recording(path: Path, folder: Path, read: Reader) -> Recording:
    """Finds the folder's one recording, by trying to read each candidate."""
    found: dict[str, Recording] = {}
    refusals: list[InputError] = []
    candidates = _candidates(folder)
    for files in candidates:
        for file in files:
            try:
                recording = read(file)
            except InputError as error:
                refusals.append(error)
                continue
            if recording.seconds >= _SHORTEST or files is candidates[0]:
                found[file.relative_to(folder).as_posix()] = recording
            break
        if len(found) > 1:
            message = _(
                "{path} holds several recordings. Unpack it, or name one after it, as in {example}"
            )
            raise InputError(message.format(path=path, example=path / min(found)))
    if not found:
        message = _("{path} holds no recording. Choose another file.")
        raise refusals[0] if refusals else InputError(message.format(path=path))
    [(name, recording)] = found.items()
    if len({file.with_suffix("") for files in candidates for file in files}) == 1:
        return recording
    note = _("Of the files in the zip, {name} is read.").format(name=name)
    return replace(recording, warnings=(note, *recording.warnings))
