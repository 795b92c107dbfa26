"""`python run.py installer` and `python run.py test-windows`."""

import argparse
import sys
from pathlib import Path

from tools.windows import conda, host, installer, wine


def main(args: list[str]) -> int:
    """Runs one of the two commands, and returns its exit code."""
    parser = argparse.ArgumentParser(prog="python run.py")
    commands = parser.add_subparsers(dest="command", required=True)
    build = commands.add_parser("installer", description="Builds the Windows installer in dist/.")
    build.add_argument(
        "--python-zip",
        type=Path,
        metavar="FILE",
        help="python.org's embeddable zip for amd64, in place of conda-forge's Python",
    )
    test = commands.add_parser("test-windows", description="Tests the installer under Wine.")
    test.add_argument(
        "--keep", type=Path, metavar="DIR", help="work in this new folder, and leave it there"
    )
    extent = test.add_mutually_exclusive_group()
    extent.add_argument(
        "--quick", action="store_true", help="stop before the upgrade and the uninstall"
    )
    extent.add_argument(
        "--upgrade-from",
        type=Path,
        metavar="SETUP.exe",
        help="test an upgrade from this released installer, in place of the usual test",
    )
    options = parser.parse_args(args)
    try:
        if options.command == "installer":
            print(installer.build(options.python_zip))
            return 0
        released = options.upgrade_from and options.upgrade_from.resolve()
        if released and (released == installer.SETUP or not released.is_file()):
            raise host.SetupError(f"{released} is no earlier installer. Give a released one.")
        conda.require()
        host.require(wine.PROGRAMS)
        setup = installer.SETUP if installer.is_current() else installer.build()
        if released:
            return wine.run_isolated("tools.windows.upgrade", setup, options.keep, released)
        flags = ["--quick"] if options.quick else []
        return wine.run_isolated("tools.windows.rehearsal", setup, options.keep, *flags)
    except (host.SetupError, OSError) as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
