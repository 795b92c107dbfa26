"""A band training as the texts of a form, and back."""

import re
from collections.abc import Mapping

from pydantic import ValidationError

from bci.bands.protocol import BandProtocol
from bci.errors import InputError
from bci.language import _, decimal
from bci.signal.channels import channel_name
from game.ui.text import read_number

# A comma before digits is a decimal mark, unless they begin the next band.
_NUMBER = r"\d{1,4}(?:[.,]\d{1,3})?"
_BAND = re.compile(
    rf"[\s;,]*({_NUMBER})\s*[-–]\s*({_NUMBER})(?![\d.]|\s*[-–])\s*(?:hz)?[\s;,]*", re.I
)
_NUMBERS = {"reward_rate": 100, "baseline_seconds": 1, "runs": 1, "run_seconds": 1}  # shown times


def labels() -> dict[str, str]:
    return {
        "name": _("Name"),
        "site": _("Site"),
        "reward": _("Reward (Hz)"),
        "inhibit": _("Inhibit (Hz)"),
        "transfer_runs": _("Transfer runs"),
        "reward_rate": _("Reward rate (%)"),
        "baseline_seconds": _("Baseline (s)"),
        "runs": _("Runs"),
        "run_seconds": _("Each run (s)"),
    }


def as_text(training: BandProtocol) -> dict[str, str]:
    texts = {"name": training.title, "site": ", ".join(training.site)}
    for key, bands in (("reward", training.reward), ("inhibit", training.inhibit)):
        texts[key] = "; ".join(f"{decimal(low)}-{decimal(high)}" for low, high in bands)
    texts["transfer_runs"] = ", ".join(map(str, training.transfer_runs))
    return texts | {key: decimal(getattr(training, key) * times) for key, times in _NUMBERS.items()}


def from_text(texts: Mapping[str, str], base: BandProtocol) -> BandProtocol:
    """`base` gives what the form does not show. Raises InputError, naming the field."""
    if not texts["name"].strip():
        raise InputError(_("Give the protocol a name."))
    sites = re.split(r"[\s;,]+", re.sub(r"\s*[-–]\s*", "-", texts["site"]).strip(" ;,"))
    values: dict[str, object] = {
        "name": texts["name"],
        "site": [channel_name(site) for site in sites],
        "thresholds": texts["thresholds"],
        "transfer_runs": re.findall(r"[^\s;,]+", texts["transfer_runs"]),
        "alpha_hertz": base.alpha_hertz,
    }
    values |= {key: _bands(key, texts[key]) for key in ("reward", "inhibit")}
    for key, times in _NUMBERS.items():
        number = read_number(texts[key].strip("% "))
        values[key] = number and round(number / times, 6)
    try:
        return BandProtocol.model_validate(values)
    except ValidationError as error:
        problem = error.errors()[0]
        words = _wrong(str(problem["loc"][0])) if problem["loc"] else str(problem["ctx"]["error"])
        raise InputError(words) from error


def _bands(key: str, text: str) -> list[list[float]]:
    if _BAND.sub("", text).strip():
        message = _("{setting}: write each band as in 12-15, with a semicolon between two.")
        raise InputError(message.format(setting=labels()[key]))
    return [[float(edge.replace(",", ".")) for edge in band] for band in _BAND.findall(text)]


def _wrong(key: str) -> str:
    if key == "transfer_runs":
        return _("Give the transfer runs by their numbers, as in 2, 4.")
    if key not in _NUMBERS:
        return _("Give from 1 to 8 sites, such as Cz or C3-C4.")
    rule, times = BandProtocol.model_json_schema()["properties"][key], _NUMBERS[key]
    if rule["type"] == "integer":
        message = _("{setting} must be a whole number from {least:g} to {most:g}.")
    else:
        message = _("{setting} must be a number from {least:g} to {most:g}.")
    least, most = rule["minimum"] * times, rule["maximum"] * times
    return message.format(setting=labels()[key], least=least, most=most)
