"""How BrainFlow finds one headset, and why it fails to: addresses, Bluetooth and pairing."""

import platform
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from bci.devices import Board, pinning_fields
from bci.language import _

_FIELDS = {  # of BrainFlow's parameters, by the look of what was given
    "serial_port": r"COM\d+|/dev/.+",
    "mac_address": r"([0-9a-f]{2}[:-]){5}[0-9a-f]{2}|(?=.*[a-f])[0-9a-f]{12}"
    r"|[0-9a-f]{8}-[0-9a-f-]{27}",  # macOS has identifiers in place of addresses
    "ip_address": r"\d+(\.\d+){3}(:\d+)?",
    "serial_number": r".+",
}
_SIMPLEBLE = {"win32": "simpleble-c.dll", "darwin": "libsimpleble-c.dylib"}
# It runs in a process of its own, since a broken Bluetooth driver can end the one that asks it.
_ASK_ADAPTER = (
    "import ctypes, sys; ble = ctypes.CDLL(sys.argv[1]);"
    "ble.simpleble_adapter_is_bluetooth_enabled.restype = ctypes.c_bool;"
    "print(ble.simpleble_adapter_get_count() > 0 and ble.simpleble_adapter_is_bluetooth_enabled())"
)
_ASK_SECONDS = 10.0


def address_fields(address: str) -> dict[str, str | int]:
    """Reads an address as a serial port, a Bluetooth or IP address, or else a name."""
    for field, pattern in _FIELDS.items():
        if re.fullmatch(pattern, address, re.IGNORECASE):
            if field == "ip_address" and ":" in address:
                host, __, port = address.partition(":")
                return {field: host, "ip_port": int(port)}
            return {field: _spelt(field, address)}
    return {}


def _spelt(field: str, address: str) -> str:
    """Spells an address as the system does, since BrainFlow compares addresses as text."""
    if field == "mac_address" and len(digits := re.sub("[:-]", "", address)) == 12:
        address = ":".join(re.findall("..", digits))
        return address.lower() if sys.platform == "win32" else address.upper()
    if muse := re.fullmatch(r"muse(s?-[0-9a-f]{4})", address, re.IGNORECASE):
        return f"Muse{muse[1].upper()}"
    return address.upper() if field == "serial_port" and "/" not in address else address


def is_pinned(board: str, address: str) -> bool:
    """Says whether BrainFlow will open only the headset with this address, and never another."""
    return bool(address_fields(address).keys() & set(pinning_fields(board)))


def address_kind(board: Board) -> str:
    """Names what BrainFlow finds this board by."""
    if "serial_port" in board.reads:
        return _("Serial port")
    return _("Bluetooth address or name") if "mac_address" in board.reads else _("Serial number")


def address_problem(board: Board, address: str) -> str:
    """Says why BrainFlow would ignore this address, and take any headset. Gives "" if not."""
    if not address or is_pinned(board.id, address):
        return ""
    if "serial_port" in board.reads:
        message = _("{board} needs its serial port, such as COM3, and {address} is not one.")
    elif "mac_address" in board.reads:
        message = _(
            "{board} would ignore {address}, and take the first headset that it finds. Give its "
            "Bluetooth address or its name."
        )
    else:
        message = _(
            "{board} would ignore {address}, and take the first headset that it finds. Give its "
            "serial number."
        )
    return message.format(board=board.title, address=address)


def failure(title: str, board: Board | None, cause: str) -> str:
    """Words why a board did not open, from BrainFlow's name for the error."""
    link = board.link if board else ""
    if link and (folder := folder_problem()):
        remedy = folder
    elif link == "paired":
        remedy = _(
            "Switch it on, and pair it first, through the Bluetooth dongle that came with it."
        )
    elif link and cause == "UNABLE_TO_OPEN_PORT_ERROR":
        remedy = no_bluetooth()
    elif link and cause == "GENERAL_ERROR":
        remedy = _("Its Bluetooth library failed. Turn Bluetooth off and on, or install again.")
    elif link:
        remedy = _(
            "Switch it on, close other programs and apps that use it, and check that Bluetooth "
            "is on and that its address is right."
        )
    else:
        remedy = _("Switch it on, close other programs that use it, and check its port or address.")
    return _("{board} did not open ({cause}).").format(board=title, cause=cause) + f" {remedy}"


def no_bluetooth() -> str:
    return _("This computer's Bluetooth is off or missing. Turn it on, or plug in an adapter.")


def _libraries() -> Path | None:
    spec = find_spec("brainflow")
    return Path(spec.origin).with_name("lib") if spec and spec.origin else None


def folder_problem() -> str:
    """Says why BrainFlow cannot find its Bluetooth libraries, or gives "".

    On Windows it finds them by a path in the ANSI code page, which cannot spell every name.
    """
    folder = _libraries() if platform.system() == "Windows" else None
    unspelt = [part for part in (folder or Path()).parts if part != _in_code_page(part)]
    message = _(
        "Bluetooth headsets cannot be opened from under a folder named {name}. Install "
        "Neurorocket again in one with plain letters, such as C:\\Neurorocket."
    )
    return message.format(name=unspelt[0]) if unspelt else ""


def _in_code_page(text: str) -> str:
    return text.encode("mbcs", "replace").decode("mbcs")


def has_bluetooth() -> bool:
    """Asks BrainFlow's own Bluetooth library for an adapter that is on. This waits."""
    if not (folder := _libraries()):
        return False
    library = folder / _SIMPLEBLE.get(sys.platform, "libsimpleble-c.so")
    try:
        answer = subprocess.run(
            [sys.executable, "-I", "-c", _ASK_ADAPTER, library],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_ASK_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return answer.stdout.strip().endswith(b"True")
