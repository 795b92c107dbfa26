"""Encryption in the age format (age-encryption.org), through pyrage, with the window still moving.

pyrage keeps Python's interpreter lock for the whole of a call with a passphrase, which takes
seconds. So those calls run in a process of their own. With a key it can stream, and lets go.
"""

import io
import shutil
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from bci.errors import InputError
from bci.language import _
from game.clinic.storage.cancelling import checkpoint

_REFUSED = 3
_LOOK_SECONDS = 0.05  # between looks at whether the job has been cancelled
# age times the computer for 2 ms, and refuses a file that would take it over 16 s. On a busy
# computer that timing is often far out, which must not pass for a wrong passphrase.
_TIMINGS = 20
_DAMAGED_WORK = rb"scrypt \S+ [3-9]\d"  # no computer chooses a work factor of 30
# Not `multiprocessing`, which would run the caller's script again. No secret is an argument.
_CHILD = f"""
import re, sys, time, pyrage
secret = bytes.fromhex(sys.stdin.buffer.readline().decode()).decode()
work, data = getattr(pyrage.passphrase, sys.argv[1]), sys.stdin.buffer.read()
for _ in range({_TIMINGS}):
    try:
        sys.stdout.buffer.write(work(data, secret))
        sys.exit()
    except pyrage.DecryptError as error:
        if "Excessive work" not in str(error) or re.search({_DAMAGED_WORK!r}, data[:200]):
            sys.exit({_REFUSED})
    time.sleep(0.05)
sys.exit(1)
"""


class Unopened(InputError):
    """The passphrase is wrong or the file is damaged. The format cannot tell which."""

    def __init__(self, path: Path) -> None:
        message = _("That passphrase does not open {path}, or the file is damaged. Type it again.")
        super().__init__(message.format(path=path))


def seal(source: IO[bytes], target: IO[bytes], passphrase: str) -> None:
    """Encrypts with a passphrase."""
    _run("encrypt", source, target, passphrase)


def unseal(source: IO[bytes], passphrase: str | None, origin: Path) -> IO[bytes]:
    """Decrypts with a passphrase, into memory. `origin` is named if that fails."""
    if not passphrase:
        raise InputError(_("{path} is encrypted. Give its passphrase.").format(path=origin))
    if not _run("decrypt", source, plain := io.BytesIO(), passphrase):
        raise Unopened(origin)
    plain.seek(0)
    return plain


def _run(way: str, source: IO[bytes], target: IO[bytes], passphrase: str) -> bool:
    """Returns False if the passphrase does not open it."""
    with (
        subprocess.Popen(
            [sys.executable, "-P", "-c", _CHILD, way],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as child,
        ThreadPoolExecutor(1, "cipher") as pool,
    ):
        exchange = pool.submit(_exchange, child, source, target, passphrase)
        try:
            while not wait([exchange], _LOOK_SECONDS).done:
                checkpoint()
        except BaseException:
            child.kill()
            raise
        exchange.result()
    if child.returncode not in (0, _REFUSED):
        raise InputError(_("The encryption stopped. Close other programs, and try again."))
    return not child.returncode


def _exchange(
    child: "subprocess.Popen[bytes]", source: IO[bytes], target: IO[bytes], passphrase: str
) -> None:
    assert child.stdin
    assert child.stdout
    with suppress(BrokenPipeError), child.stdin:  # it reads everything before it writes
        child.stdin.write(passphrase.encode(errors="replace").hex().encode() + b"\n")
        shutil.copyfileobj(source, child.stdin)
    shutil.copyfileobj(child.stdout, target)


def new_key(passphrase: str) -> tuple[str, bytes]:
    """Makes a key pair. Gives its public half, and its secret half sealed with the passphrase."""
    public, __, sealed = new_keys(passphrase)
    return public, sealed


def new_keys(passphrase: str) -> tuple[str, str, bytes]:
    """Makes a key pair. Gives its public half, its secret half, and that half sealed."""
    from pyrage.x25519 import Identity

    secret, sealed = Identity.generate(), io.BytesIO()
    seal(io.BytesIO(f"{secret}\n".encode()), sealed, passphrase)
    return str(secret.to_public()), str(secret), sealed.getvalue()


class _Relay:
    """Passes pyrage's calls on through Python, so that the frames get their turn between them.

    It also keeps what the disk said, which pyrage would reword or drop.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.error: OSError | None = None

    def read(self, size: int = -1) -> Any:
        return self._call(self._file.read, size)

    def write(self, data: bytes) -> Any:
        return self._call(self._file.write, data)

    def flush(self) -> None:
        self._call(self._file.flush)

    def _call(self, method: Callable[..., Any], *values: object) -> Any:
        try:
            return method(*values)
        except OSError as error:
            self.error = error
            raise


def encrypt(source: IO[bytes], target: IO[bytes], public_key: str) -> None:
    """Encrypts for the holder of a key. Raises OSError if `target` refuses it."""
    import pyrage

    writer = _Relay(target)
    try:
        pyrage.encrypt_io(_Relay(source), writer, [pyrage.x25519.Recipient.from_str(public_key)])
    finally:
        if writer.error:
            raise writer.error


def decrypt(file: Path, secret_key: str) -> IO[bytes]:
    """Decrypts a file into memory. Raises OSError or ValueError if it is damaged."""
    with file.open("rb") as source:
        return decrypt_stream(source, secret_key)


def decrypt_stream(source: IO[bytes], secret_key: str) -> IO[bytes]:
    """Decrypts into memory. Raises OSError or ValueError if the source is damaged."""
    import pyrage

    plain = io.BytesIO()
    try:
        key = pyrage.x25519.Identity.from_str(secret_key)
        pyrage.decrypt_io(_Relay(source), _Relay(plain), [key])
    except (pyrage.DecryptError, pyrage.IdentityError) as error:
        raise ValueError(error) from error
    plain.seek(0)
    return plain
