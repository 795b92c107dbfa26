"""How far Lab Streaming Layer looks for streams."""

import os
import sys
from functools import cache
from pathlib import Path

from bci.errors import InputError
from bci.language import _

_THIS_COMPUTER = """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {127.0.0.1}
[log]
level = -3
"""


def scope_config(search_network: bool) -> str | None:
    """Gives the liblsl configuration to impose, or None to leave liblsl to its own."""
    if own := os.environ.get("LSLAPICFG"):
        # liblsl would pass over a missing file and search the whole network.
        if not Path(own).is_file():
            raise InputError(
                _("LSLAPICFG names {own}, which is not a file. Correct or unset it.").format(
                    own=own
                )
            )
        return None
    return None if search_network else _THIS_COMPUTER


@cache
def apply_scope(config: str | None) -> None:
    """Configures liblsl. It reads this once, so the first call of a process decides."""
    try:
        import pylsl
    except (RuntimeError, OSError) as error:
        if sys.platform == "win32":
            message = _(
                "The LSL library did not load. It needs Microsoft's Visual C++ runtime: run "
                "Neurorocket's installer again, or install vc_redist.x64.exe from Microsoft."
            )
        else:
            message = _(
                "The LSL library did not load. Reinstall pylsl, or set PYLSL_LIB to liblsl's path."
            )
        raise InputError(message) from error
    if config is not None:
        pylsl.set_config_content(config)
