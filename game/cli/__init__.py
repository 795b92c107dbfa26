"""The command line: one short module a command."""

import os
import sys

from game.computer.crash import reported, stand_in_for_console


def main() -> None:
    # Before NumPy loads. Our matrices are small: more threads only fight the frames for a core.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # stdout is for results
    stand_in_for_console()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a console that cannot show a child's name

    with reported():
        from game.cli.commands import run

        sys.exit(run(sys.argv[1:]))
