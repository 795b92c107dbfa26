"""From nested results to the cells of one row."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

_NEVER = re.compile(r"(.*_)?(model|path|file|name|notes?)")


def flattened(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested keys are joined by underscores. Lists, and keys that may hold a name, are left out."""
    for key, value in values.items():
        name = re.sub(r"\W", "_", prefix + key, flags=re.ASCII)
        if isinstance(value, Mapping):
            yield from flattened(value, f"{name}_")
        elif not (isinstance(value, list) or _NEVER.fullmatch(name)):
            yield name, value
