"""Recordings on disk, read into one `Recording` type."""

import errno
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from bci.errors import InputError
from bci.formats.advice import refusal
from bci.formats.archives import read_gzip, read_zip
from bci.formats.bids import with_sidecars
from bci.formats.brainvision import read_brainvision
from bci.formats.contents import Contents, finish
from bci.formats.edf import is_edf, read_edf, read_headless_bdf
from bci.formats.foreign import Foreign, identify
from bci.formats.mne_formats import mne_format
from bci.formats.mne_raw import read_fif
from bci.formats.recording import AS_WRITTEN, ReadOptions, Recording
from bci.formats.tables import read_table
from bci.formats.xdf import read_xdf
from bci.language import _
from bci.limits import MOST_FILE_BYTES, MOST_TEXT_BYTES

_Reader = Callable[[Path, ReadOptions], Contents]
_TABLE, _BRAINVISION = "CSV", "BrainVision"
_MAGIC: dict[bytes, tuple[str, _Reader]] = {
    b"\xffBIOSEMI": ("BDF", read_edf),
    b"BIOSEMI": ("BDF", read_headless_bdf),
    b"XDF:": ("XDF", read_xdf),
    b"\0\0\0\x64\0\0\0\x1f": ("FIF", read_fif),
}


def read_recording(path: Path, options: ReadOptions = AS_WRITTEN) -> Recording:
    """Reads a file of any known format, perhaps zipped; `a.zip/b.edf` names one inside a zip.

    Raises InputError, with advice that fits the file.
    """
    with _explained(path, "zip"):
        archive = next((p for p in (path, *path.parents) if p.is_file()), None)
        if archive and identify(archive) is Foreign.ZIP:
            _check_size(archive, MOST_FILE_BYTES)
            member = None if archive == path else path.relative_to(archive)
            return read_zip(archive, partial(_read_file, options=options), member)
    return _read_file(path, options)


def _read_file(path: Path, options: ReadOptions) -> Recording:
    with _explained(path, "gzip"):
        if _head(path).startswith(b"\x1f\x8b") and not path.name.endswith(".fif.gz"):
            _check_size(path, MOST_FILE_BYTES)
            recording = read_gzip(path, partial(_read_plain, options=options))
            path = path.with_suffix("")
        else:
            recording = _read_plain(path, options)
    with _explained(path, "BIDS"):
        return with_sidecars(recording, path)


def _read_plain(path: Path, options: ReadOptions) -> Recording:
    if path.suffix.lower() == ".info" and path.with_suffix(".easy").is_file():
        path = path.with_suffix(".easy")
    with _explained(path, _TABLE):
        kind, reader = _recognise(path)
    with _explained(path, kind):
        _check_size(path, MOST_TEXT_BYTES if kind == _TABLE else MOST_FILE_BYTES)
        with np.errstate(all="ignore"):  # a value that overflows becomes a lost sample
            return finish(reader(path, options), path, options)


def _check_size(path: Path, most: int) -> None:
    files = path.rglob("*") if path.is_dir() else [path]
    if sum(file.stat().st_size for file in files) > most:
        message = _("{path} is over the limit of {most} GB. Split the recording.")
        raise InputError(message.format(path=path, most=most // 10**9))


@contextmanager
def _explained(path: Path, kind: str) -> Iterator[None]:
    """Turns whatever goes wrong with a file of this kind into advice."""
    try:
        yield
    except InputError:
        raise
    except MemoryError as error:
        message = _("{path} does not fit in this computer's memory. Split the recording.")
        raise InputError(message.format(path=path)) from error
    except Exception as error:  # a parser fed a damaged file may raise anything
        raise _failure(path, kind, error) from error


def _failure(path: Path, kind: str, error: Exception) -> InputError:
    missing = getattr(error, "filename", None)
    if isinstance(error, FileNotFoundError) and path.exists():
        message = _(
            "{path} needs {file} beside it. Keep the files of a recording together, under the "
            "names that they were saved with."
        )
        file = Path(missing).name if missing else _("its file of samples")
        return InputError(message.format(path=path, file=file))
    # With no file named, an invalid argument is a seek to where a damaged header points.
    if isinstance(error, OSError) and (missing or error.errno not in (None, errno.EINVAL)):
        message = _("Cannot read {path}: {reason}. Check the path.")
        return InputError(message.format(path=missing or path, reason=error.strerror))
    if path.suffix.lower() == ".mat" and kind != _TABLE:
        return refusal(path, None, b"MATLAB")
    if kind in ("zip", "gzip"):
        message = _("{path} is a damaged or incomplete archive. Copy or download it again.")
    elif kind == _BRAINVISION:
        message = _("{path} is damaged or is not a BrainVision file. Export it again.")
    else:
        message = _("{path} is damaged or is not in the {kind} format. Export it again.")
    return InputError(message.format(path=path, kind=kind))


def _head(path: Path) -> bytes:
    if path.is_dir():
        return b""
    with path.open("rb") as file:
        return file.read(256)


def _recognise(path: Path) -> tuple[str, _Reader]:
    """Gives the format's name and its reader. By content first, since a name may lie."""
    head, suffix = _head(path), path.suffix.lower()
    if path.is_dir():
        if other := mne_format(path, head, text=False):
            return other.name, other.read
        raise InputError(_("{path} is a folder. Choose a recording in it.").format(path=path))
    for magic, found in _MAGIC.items():
        if head.startswith(magic):
            return found
    if is_edf(head):
        return "EDF", read_edf
    if b"Data Exchange Header" in head and suffix not in (".vhdr", ".ahdr"):
        message = _("{path} is a BrainVision header. Rename it to end in .vhdr.")
        raise InputError(message.format(path=path))
    beside_header = suffix in (".eeg", ".dat") and path.with_suffix(".vhdr").exists()
    if suffix in (".vhdr", ".ahdr", ".vmrk") or beside_header:
        return _BRAINVISION, read_brainvision
    if path.name.endswith(".fif.gz"):
        return "FIF", read_fif
    if foreign := identify(path):
        raise refusal(path, foreign, head)
    text = _is_text(head)
    if other := mne_format(path, head, text):
        return other.name, other.read
    if text:
        return _TABLE, read_table
    if suffix == ".eeg":
        return _BRAINVISION, read_brainvision  # whose header is then found to be missing
    raise refusal(path, None, head)


def _is_text(head: bytes) -> bool:
    if head.startswith((b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")):
        return True
    if b"\0" in head[:2]:  # UTF-16 with no mark, if what lies between the zeros is text
        head = head[head[0] == 0 :: 2]
    return all(byte >= 9 for byte in head)
