"""Levels and protocols: TOML files, checked against their models."""

import re
import tomllib
from pathlib import Path
from typing import Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from bci.attention.timings import Timings
from bci.errors import InputError
from bci.formats.text import read_text
from bci.language import _
from bci.limits import MOST_KEY_PARTS, MOST_SETTINGS_BYTES
from game.content.level import Level
from game.content.paths import LEVELS

Settings = TypeVar("Settings", bound=BaseModel)

# The time that `tomllib` takes grows with the square of a dotted key's length.
_KEY_PART = r"""[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
_ENDLESS_KEY = re.compile(rf"(?:\.[ \t]*+(?:{_KEY_PART})[ \t]*+){{{MOST_KEY_PARTS}}}")


def load_toml(path: Path, model: type[Settings]) -> Settings:
    try:
        if _ENDLESS_KEY.search(text := read_text(path, MOST_SETTINGS_BYTES)):
            message = _("{path} has a key of over {most} parts. Write each line as key = value.")
            raise InputError(message.format(path=path, most=MOST_KEY_PARTS))
        values = tomllib.loads(text)
        if not values:
            raise InputError(
                _("{path} is empty. Write each line as key = value.").format(path=path)
            )
        return model.model_validate(_tidied(values, model))
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error, model)}") from error
    except (ValueError, RecursionError) as error:  # also a vast number, or endless brackets
        message = _(
            "{path} is not valid TOML: {reason}. Write each line as key = value, with text in "
            'straight "quotes" and a point in decimals.'
        )
        raise InputError(message.format(path=path, reason=error)) from error


def _table(model: type[BaseModel], key: object) -> type[BaseModel] | None:
    """Gives the model of the table under `key`, if a table belongs there."""
    field = model.model_fields.get(str(key))
    kind = field.annotation if field else None
    return kind if isinstance(kind, type) and issubclass(kind, BaseModel) else None


def _tidied(values: dict[str, object], model: type[BaseModel]) -> dict[str, object]:
    return {key: _meant(value, key, model) for key, value in values.items()}


def _meant(value: object, key: str, model: type[BaseModel]) -> object:
    """Reads a choice in capitals, or a number in quotes, as what was plainly meant."""
    if isinstance(value, dict) and (table := _table(model, key)):
        return _tidied(value, table)
    if not (isinstance(value, str) and key in model.model_fields):
        return value
    kind, text = model.model_fields[key].annotation, value.strip().casefold()
    if kind in (int, float) and re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,2})?", text):  # not "1.000"
        return float(text) if "." in text else int(text)
    return text if text in get_args(kind) else value


def _allowed(model: type[BaseModel], key: str) -> str:
    """Gives what a number or a choice may be, or nothing for any other setting."""
    if (field := model.model_fields.get(key)) is None:
        return ""
    if get_origin(field.annotation) is Literal:
        return _("use {choices}").format(choices=", ".join(map(str, get_args(field.annotation))))
    low, high = (
        next((getattr(limit, end) for limit in field.metadata if hasattr(limit, end)), None)
        for end in ("ge", "le")
    )
    if low is None or high is None:
        return ""
    whole = field.annotation is int
    advice = _("use a whole number from {low} to {high}") if whole else _("use {low} to {high}")
    return advice.format(low=f"{low:g}", high=f"{high:g}")


def explain(error: ValidationError, model: type[BaseModel]) -> str:
    """Names each wrong key, with what is allowed."""
    problems = []
    for problem in error.errors():
        path, owner = [str(part) for part in problem["loc"]], model
        for part in path[:-1]:
            owner = _table(owner, part) or owner
        last, advice = path[-1] if path else "", ""
        if problem["type"] == "value_error":
            problems.append(str(problem["ctx"]["error"]).rstrip("."))  # a model's own rule
            continue
        if problem["type"] == "extra_forbidden":
            message, advice = (
                _("{key} is not a setting; use {advice}"),
                ", ".join(owner.model_fields),
            )
            if owner is not model and last in model.model_fields:
                message = _("{key} is under the wrong heading; move it above the first [heading]")
        elif problem["type"] == "missing":
            message = _("{key} is missing; add it")
        elif table := _table(owner, last):
            message = _("{key} is a heading; write [{key}], and under it {advice}")
            advice = ", ".join(table.model_fields)
        else:
            message = _("{key} is {value}; {advice}")
            advice = _allowed(owner, last) or problem["msg"].replace("Input", "it")
        problems.append(
            message.format(key=".".join(path), value=repr(problem["input"]), advice=advice)
        )
    return ". ".join(problems) + "."


def shipped_files(folder: Path) -> dict[str, Path]:
    """Gives a folder's TOML files, by the names that the command line takes."""
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def shipped_or_file(name: str | Path, folder: Path, missing: str) -> Path:
    """Gives the file that a user means: one of `folder`'s by its name, or else a path of their own.

    `missing` is the message if there is neither. It may hold `{name}` and `{shipped}`.
    """
    shipped = shipped_files(folder)
    if not (path := shipped.get(str(name), Path(name))).exists():
        raise InputError(missing.format(name=name, shipped=", ".join(shipped)))
    return path


def timings_file(name: str | Path, folder: Path) -> Path:
    """Finds a file of timings for any game, among those in `folder`/protocols."""
    missing = _("There is no protocol {name}. Use {shipped} or a TOML file.")
    return shipped_or_file(name, folder / "protocols", missing)


def is_shipped_level(name: str) -> bool:
    return name in shipped_files(LEVELS)


def shipped_levels() -> dict[str, Level]:
    return {name: load_toml(path, Level) for name, path in shipped_files(LEVELS).items()}


def load_level(name: str | Path) -> Level:
    missing = _("There is no level {name}. Use {shipped} or a TOML file.")
    return load_toml(shipped_or_file(name, LEVELS, missing), Level)


def load_timings(name: str | Path) -> Timings:
    return load_toml(timings_file(name, LEVELS), Timings)
