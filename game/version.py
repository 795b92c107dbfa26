"""The release's version, which `pyproject.toml` sets."""

from importlib.metadata import version

VERSION = version("neurorocket")
