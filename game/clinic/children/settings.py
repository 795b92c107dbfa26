"""What a therapist sets for one player."""

from datetime import date
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, JsonValue

from bci.attention.methods import Method
from bci.attention.timings import Timings
from bci.bands.protocol import BandProtocol
from bci.flight.modes import Mode
from bci.language import Language
from bci.steady_state.timings import Frequencies
from game.clinic.children.plan import Plan
from game.content.outfit import Outfit

LONGEST_SUMMARY = 900  # characters: as many as the report's second page has room for

Preset = Literal["default", "published"]
Minigame = str  # a game's key
Avatar = Literal[
    "fox",
    "cat",
    "panda",
    "frog",
    "owl",
    "bear",
    "rabbit",
    "penguin",
    "lion",
    "pig",
    "koala",
    "monkey",
]


class RoverSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    preset: Preset = "default"
    frequencies: Frequencies | None = Field(default=None, description="None for the preset's.")
    window: float | None = Field(default=None, ge=1, le=12, description="None for the preset's.")
    leds: bool = Field(default=False, description="The lights are outside the screen.")


class PlayerSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    mode: Mode = Field(default=Mode.STANDARD, description="The reward mode, outside a study.")
    level: str = Field(
        default="1", min_length=1, description="A shipped level's name, or a TOML file."
    )
    decoder: Method = Field(default=Method.DEFAULT, description="How attention is decoded.")
    band_training: bool = Field(default=False, description="Fly on `training`, not the decoder.")
    training: BandProtocol | None = Field(
        default=None, description="The site and bands; none for the theta/beta preset."
    )
    training_kind: str = Field(default="", description="Any other kind of training, by its key.")
    protocol: Timings | None = Field(
        default=None, description="The timings; none for the default ones."
    )
    language: Language | None = Field(default=None, description="None for the station's language.")
    volume: int = Field(default=70, ge=0, le=100, description="Percent of the station's volumes.")
    minigames: tuple[Minigame, ...] = Field(default=(), description="The minigames allowed.")
    photosensitivity_screening: date | None = Field(
        default=None, description="The day of one that found no risk. The rover needs it."
    )
    rover: RoverSettings = Field(default=RoverSettings(), description="The rover's lights.")
    games: dict[str, JsonValue] = Field(default={}, description="Other games' own, by their keys.")
    adaptive: bool = Field(
        default=False, description="Fit the level to recent flights. Never in a study."
    )
    avatar: Avatar | None = Field(default=None, description="The child's picture in the roster.")
    outfit: Outfit = Field(default=Outfit(), description="The rocket parts fitted in the hangar.")
    fixed_level: bool = Field(default=False, description="Keep to level 1, and offer no choice.")
    film: bool = Field(default=False, description="The child may choose to train with a film.")
    plan: Plan | None = Field(default=None, description="The course that the child is on.")
    summary: str = Field(
        default="", max_length=LONGEST_SUMMARY, description="The therapist's, for the report."
    )

    @property
    def has_fixed_level(self) -> bool:
        """Whether the level is fixed. At level 1, the default, a child chooses for themselves."""
        return self.fixed_level or self.level != "1"
