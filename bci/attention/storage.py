"""Models on disk: arrays and JSON in one `.npz`, never a pickle."""

import dataclasses
import json
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any, get_args, get_type_hints
from zipfile import ZipFile

import numpy as np

from bci.attention import methods  # noqa: F401 - it imports every decoder, for `_kinds` to find
from bci.attention.model import Model
from bci.errors import InputError
from bci.language import _
from bci.limits import MOST_MODEL_BYTES, check_size


def save_model(model: Model, file: IO[bytes]) -> None:
    arrays: dict[str, Any] = {}

    def describe(value: Any, path: str) -> Any:
        if isinstance(value, np.ndarray):
            arrays[path] = value
            return {"array": path}
        if dataclasses.is_dataclass(value):
            names = [field.name for field in dataclasses.fields(value)]
            parts = {name: describe(getattr(value, name), f"{path}.{name}") for name in names}
            return {"type": type(value).__name__, **parts}
        return value

    arrays["json"] = np.array(json.dumps(describe(model, "model")))
    np.savez(file, **arrays)


def _kinds(allowed: Iterable[type]) -> dict[str, type]:
    """Lists by name the types that may be built: those that a field names, and their heirs."""
    kinds: dict[str, type] = {}
    for kind in allowed:
        kinds |= _kinds(kind.__subclasses__()) | {kind.__name__: kind}
    return kinds


def load_model(file: IO[bytes]) -> Model:
    with np.load(file, allow_pickle=False) as arrays:

        def build(value: Any, hint: Any) -> Any:
            if not isinstance(value, dict):
                return value
            if "array" in value:
                return arrays[value["array"]]
            kind = _kinds(get_args(hint) or [hint])[value.pop("type")]
            hints = get_type_hints(kind)
            return kind(**{name: build(part, hints[name]) for name, part in value.items()})

        model = build(json.loads(str(arrays["json"])), Model)
    if not isinstance(model, Model):
        raise TypeError("The file holds no model.")
    return model


def read_model(path: Path) -> Model:
    try:
        check_size(path, MOST_MODEL_BYTES)
        with ZipFile(path) as archive:
            check_size(path, MOST_MODEL_BYTES, sum(entry.file_size for entry in archive.infolist()))
        with path.open("rb") as file:
            return load_model(file)
    except InputError:
        raise
    except Exception as error:  # a damaged archive raises a dozen kinds, in zipfile and in NumPy
        message = _("The model {path} is missing or damaged. Export the session again.")
        raise InputError(message.format(path=path)) from error
