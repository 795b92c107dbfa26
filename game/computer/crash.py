"""Started from a shortcut, the game has no console. A failure must still be seen, and logged.

The log says where in the code it happened, and never an error's message or a folder: either may
hold a child's name, or the account's. This module imports little, since an import may be the fault.
"""

import faulthandler
import os
import re
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from importlib import import_module
from pathlib import Path

from bci.language import _, system_language, using

_MOST_LOG_BYTES = 200_000
_has_console = True


def log_file() -> Path:
    from platformdirs import user_log_path

    return user_log_path("Neurorocket", appauthor=False) / "neurorocket.log"


def stand_in_for_console() -> None:
    """Supplies the standard streams that `pythonw` lacks, since some libraries need them."""
    global _has_console
    _has_console = sys.stderr is not None
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open(mode, encoding="utf-8"))  # noqa: SIM115


def tell(message: str) -> None:
    """Shows a message in a box of its own, if there is no console to have shown it."""
    if _has_console:
        return
    with suppress(Exception):
        if sys.platform == "win32":  # this needs nothing that could have failed to load
            import ctypes

            ctypes.windll.user32.MessageBoxW(
                None, message, "Neurorocket", 0x10010
            )  # error, in front
        else:
            import pygame

            pygame.display.message_box("Neurorocket", message, "error")


def log_error(error: BaseException) -> None:
    """Logs an error, with every error that led to it."""
    lines: list[str] = []
    seen: list[BaseException] = []
    cause: BaseException | None = error
    while cause and cause not in seen:
        seen.append(cause)
        frames = traceback.walk_tb(cause.__traceback__)
        lines += [f"{type(cause).__name__} {_harmless_detail(cause)}".strip()]
        lines += [f"  {f.f_globals.get('__name__')}:{n} {f.f_code.co_name}" for f, n in frames]
        cause = cause.__cause__ or cause.__context__
    _append("\n".join(lines))


def _harmless_detail(error: BaseException) -> str:
    keys = ("errno", "winerror", "sqlite_errorname", *["name"] * isinstance(error, ImportError))
    return " ".join(f"{key}={value}" for key in keys if (value := getattr(error, key, None)))


def _append(text: str) -> None:
    release = "?"
    with suppress(Exception):
        release = import_module("game.version").VERSION
    with suppress(Exception):  # whatever is wrong, the message must still be shown
        (file := log_file()).parent.mkdir(parents=True, exist_ok=True)
        if file.exists() and file.stat().st_size > _MOST_LOG_BYTES:
            file.replace(file.with_suffix(".old"))
        about = f"Neurorocket {release}, Python {sys.version.split()[0]}, {sys.platform}"
        with file.open("a", encoding="utf-8") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} {about}\n{text}\n\n")


def _apology(what: str) -> str:
    where = ""
    with suppress(Exception):
        where = str(log_file())
    remedy = _(
        "What was recorded until then is saved. Start the game again; if it keeps happening, "
        "install it again. To ask for help, send this file, which holds no names: {path}"
    )
    return f"{what} {remedy.format(path=where)}"


@contextmanager
def reported() -> Iterator[None]:
    """Logs any error that nothing expected, in any thread. One in this thread ends the program."""
    usual = threading.excepthook

    def in_thread(args: threading.ExceptHookArgs) -> None:
        if args.exc_value:
            log_error(args.exc_value)
        usual(args)

    threading.excepthook = in_thread
    try:
        yield
    except Exception as error:
        log_error(error)
        traceback.print_exc()
        with using(system_language()):
            what = _("Neurorocket had to close ({cause}).").format(cause=type(error).__name__)
            print(message := _apology(what), file=sys.stderr)
        tell(message)
        sys.exit(1)
    finally:
        threading.excepthook = usual


@contextmanager
def watching_for_native_crashes() -> Iterator[None]:
    """Records a crash by a driver or a library, so that it can be told at the next start."""
    file = log_file().with_name(f"running-{os.getpid()}.txt")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        _collect(file.parent)
        stream = file.open("w", encoding="utf-8")
    except OSError:
        yield
        return
    ours = not faulthandler.is_enabled()
    try:
        if ours:
            faulthandler.enable(stream, all_threads=False)
        yield
    finally:
        if ours:
            faulthandler.disable()
        stream.close()
        file.unlink(missing_ok=True)


def _collect(folder: Path) -> None:
    for left in folder.glob("running-*.txt"):
        import psutil

        if psutil.pid_exists(int(re.sub(r"\D", "", left.stem) or 0)):
            continue  # another copy of the game
        text = left.read_text(encoding="utf-8", errors="replace")
        left.unlink()
        if text:
            _append(re.sub(r'File ".*[\\/]', 'File "', text))
            with using(system_language()):
                tell(_apology(_("Neurorocket closed without warning last time.")))
