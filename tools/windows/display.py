"""An X display that nobody sees, so that programs under Wine can open real windows."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager

from tools.windows.host import SetupError

# With neither TCP nor a socket file, only programs in the same `unshare --net` can reach it.
# Without -noreset it would refuse them for a moment each time that its last window closed.
_XVFB = "Xvfb -displayfd 1 -screen 0 1920x1080x24 -nolisten tcp -nolisten unix -noreset"


@contextmanager
def virtual_display() -> Iterator[str]:
    """Runs Xvfb for as long as the block lasts, and yields the value for DISPLAY."""
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen(_XVFB.split(), stdout=pipe, stderr=nowhere, text=True) as server:
        try:
            assert server.stdout is not None
            if not (number := server.stdout.readline().strip()):  # written once it is ready
                raise SetupError(f"The display did not start. To see why, run: {_XVFB}")
            yield f":{number}"
        finally:
            server.terminate()
