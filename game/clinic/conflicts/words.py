"""The fields that can be in conflict, and their values, as a therapist reads them."""

from datetime import date
from typing import Any

from bci.bands.training import BandTraining
from bci.language import _, decimal, short_date
from game.clinic.band_results import band_title
from game.clinic.history.fields import ADVERSE_EVENT, OWNER, SCREENING
from game.clinic.settings import PlayerSettings
from game.clinic.treatment import Treatment


def field_words(field: str) -> str:
    titles = {
        "name": _("Name"),
        "birth_date": _("Birth date"),
        "archived": _("Archived"),
        "notes": _("Notes"),
        "nickname": _("Nickname"),
        "code": _("Participant code"),
        "settings.mode": _("Mode"),
        "settings.level": _("Level"),
        "settings.decoder": _("Decoder"),
        "settings.band_training": _("Band training"),
        "settings.training": _("Protocol"),
        "settings.protocol": _("Timings"),
        "settings.language": _("Language"),
        "settings.volume": _("Volume"),
        "settings.minigames": _("Minigames"),
        SCREENING: _("Photosensitivity screening"),
        "settings.rover": _("Rover"),
        "settings.adaptive": _("Adaptive level"),
        "settings.avatar": _("Picture"),
        "settings.fixed_level": _("Fixed level"),
        OWNER: _("Who flew it"),
        "excluded": _("Excluded"),
        "notes.text": _("Notes"),
        "notes.medication": _("Medication"),
        "notes.sleep_hours": _("Sleep"),
        ADVERSE_EVENT: _("Adverse event"),
        "answers.guess_therapist": _("Therapist's guess"),
        "treatment": _("Treatment"),
    }
    return titles.get(field, field.rpartition(".")[2])


def value_words(field: str, value: Any) -> str:
    """What somebody typed stays as it is."""
    column, __, key = field.partition(".")
    if column == "settings" and value is None:
        value = PlayerSettings().model_dump(mode="json", exclude={"rover"}).get(key)
    if field in ("archived", "excluded") or isinstance(value, bool):
        return _("Yes") if value else _("No")
    if value is None or value in ([], {}):
        return _("Default") if column == "settings" and field != SCREENING else _("Empty")
    if field in ("birth_date", SCREENING):
        return short_date(date.fromisoformat(value))
    if field == "treatment":
        return Treatment.model_validate_json(value).words
    if field == "settings.training":
        training = BandTraining.model_validate(value)
        rest = _plain({k: v for k, v in value.items() if k not in ("name", "reward", "inhibit")})
        return " · ".join(filter(None, (training.title, *map(band_title, training.bands), rest)))
    if field in ("settings.mode", "notes.medication"):
        modes = {"standard": _("Standard"), "reward": _("Reward"), "sham": _("Sham")}
        modes |= {"yoked": _("Yoked"), "taken": _("Taken"), "not_taken": _("Not taken")}
        return modes[value]
    return _plain(value)


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key.replace('_', ' ')} {_plain(part)}" for key, part in value.items())
    if isinstance(value, list):
        return "; ".join(map(_plain, value))
    return decimal(value) if isinstance(value, float) else str(value)
