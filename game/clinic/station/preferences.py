"""How this station looks and sounds. No preference changes a session's data."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from bci.language import Language, system_language
from game.clinic.storage.saves import Saves

_KEY = "preferences"

LiveView = Literal["off", "window", "panel"]


class Preferences(BaseModel):
    """Volumes are in percent, and start low: software cannot know the level at the ear."""

    model_config = ConfigDict(frozen=True)

    language: Language = Field(default_factory=system_language)
    voice: int = Field(default=70, ge=0, le=100)
    music: int = Field(default=40, ge=0, le=100)
    effects: int = Field(default=60, ge=0, le=100)
    engine: int = Field(default=40, ge=0, le=100)
    reduced_motion: bool = False
    full_screen: bool = False
    live_view: LiveView = "off"  # the therapist's, during a flight


def read_preferences(saves: Saves) -> Preferences:
    """Reads the preferences. A value that this version does not know gives way to its default."""
    saved = saves.setting(_KEY)
    saved = saved if isinstance(saved, dict) else {}
    try:
        return Preferences.model_validate(saved)
    except ValidationError as error:
        bad = {problem["loc"][0] for problem in error.errors()}
        return Preferences.model_validate({key: saved[key] for key in saved.keys() - bad})


def write_preferences(saves: Saves, preferences: Preferences) -> None:
    saves.set_setting(_KEY, preferences.model_dump())
