"""EEG in, decisions out. docs/api.md says which of its names are public."""

from bci import moved  # noqa: F401 - importing it keeps the released paths working
