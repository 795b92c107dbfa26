"""The game and its command line. docs/api.md says which of its names are public."""

import bci  # noqa: F401 - importing it keeps the released paths working
