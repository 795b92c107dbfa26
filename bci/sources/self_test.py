"""Whether this computer can receive EEG at all. Each test raises InputError, with the remedy."""

import time
import uuid
from contextlib import closing

from bci.errors import InputError
from bci.language import _
from bci.sources.brainflow import BrainFlow
from bci.sources.lsl_scope import apply_scope, scope_config

_PATIENCE = 5.0  # seconds


def try_lsl(search_network: bool) -> str:
    """Sends itself a sample, as a headset's program would. Returns liblsl's version."""
    apply_scope(scope_config(search_network))
    import pylsl

    name, sample = f"Neurorocket check {uuid.uuid4().hex}", None
    try:
        outlet = pylsl.StreamOutlet(pylsl.StreamInfo(name, "Check", 1, 0, "float32", name))
        for found in pylsl.resolve_byprop("name", name, timeout=_PATIENCE):
            inlet = pylsl.StreamInlet(found)
            inlet.open_stream(_PATIENCE)
            outlet.push_sample([1.0])
            sample = inlet.pull_sample(_PATIENCE)[0]
            inlet.close_stream()
    except (RuntimeError, OSError):
        sample = None
    if not sample:
        message = _(
            "A test stream on this computer could not be received. Allow the game, which is listed "
            "as Python, through the firewall and the antivirus, and turn off any VPN."
        )
        raise InputError(message)
    return "{}.{}".format(*divmod(pylsl.library_version(), 100))


def try_brainflow(detail: str = "synthetic") -> None:
    """Reads from a board. The synthetic one loads the libraries that every real board needs."""
    with closing(BrainFlow(detail)) as board:
        deadline = time.monotonic() + (_PATIENCE if detail == "synthetic" else board.patience)
        while time.monotonic() < deadline and not board.connection.trouble:
            if board.description() and board.pull(1)[1].size:
                return
            time.sleep(0.05)
    if detail == "synthetic":
        raise InputError(_("BrainFlow did not load. Install it again."))
    silent = _("The chosen headset sent nothing. Check that it is on and charged.")
    raise InputError(board.connection.trouble or silent)
