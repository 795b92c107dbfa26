"""A level: what a TOML file in `levels/` may say."""

import math
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

from bci.language import _, spoken

Sky = Literal["violet", "teal", "ember", "moss", "frost", "rose", "cinder", "indigo", "dawn"]
Planet = Literal["ringed", "ocean", "dune", "jungle", "ice", "candy", "volcano", "crystal", "robot"]
Difficulty = Literal["easy", "medium", "hard"]
MissionKind = Literal["stars", "tow", "race", "beam"]

PLANET_SKIES: dict[Planet, Sky] = {
    "ringed": "violet",
    "ocean": "teal",
    "dune": "ember",
    "jungle": "moss",
    "ice": "frost",
    "candy": "rose",
    "volcano": "cinder",
    "crystal": "indigo",
    "robot": "dawn",
}


class _Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def _scaled(self, key: str, factor: float) -> float:
        """Gives a setting times `factor`, kept within what a file may say."""
        value: float = getattr(self, key) * factor
        for limit in type(self).model_fields[key].metadata:
            value = max(value, getattr(limit, "ge", value))
            value = min(value, getattr(limit, "le", value))
        return value

    def _with_scaled(self, factor: float, *keys: str) -> Self:
        return self.model_copy(update={key: self._scaled(key, factor) for key in keys})


class Distractions(_Settings):
    gap_seconds: float = Field(default=9.0, ge=2, le=120, description="Mean time between two.")
    pass_seconds: float = Field(default=9.0, ge=6, le=30, description="Time to drift by.")
    speed: float = Field(default=55.0, ge=10, le=95, description="The speed that counts as fast.")
    points: int = Field(default=300, ge=0, le=10_000, description="The bonus for staying fast.")


class Gates(_Settings):
    stars_between: int = Field(default=5, ge=2, le=50, description="Stars from gate to gate.")
    speed: float = Field(default=60.0, ge=10, le=95, description="The speed that charges a gate.")
    hold_seconds: float = Field(default=4.0, ge=1, le=20, description="Time to charge a gate.")
    patience_seconds: float = Field(
        default=20.0, ge=5, le=120, description="The wait before a gate is moved aside."
    )
    points: int = Field(default=500, ge=0, le=10_000, description="Points for opening a gate.")


class Tow(_Settings):
    speed: float = Field(default=50.0, ge=10, le=95, description="The speed that holds the line.")
    spell_seconds: float = Field(default=8.0, ge=2, le=60, description="Unbroken time for a leg.")
    points: int = Field(default=400, ge=0, le=10_000, description="Points for each leg.")


class Race(_Settings):
    lap_seconds: float = Field(default=15.0, ge=6, le=120, description="The length of a lap.")
    ghost: float = Field(default=0.95, ge=0.3, le=1.2, description="Its share of the old speed.")
    points: int = Field(default=400, ge=0, le=10_000, description="Points for each lap won.")


class Beam(_Settings):
    speed: float = Field(default=65.0, ge=10, le=95, description="The speed that starts to charge.")
    charge_seconds: float = Field(default=4.0, ge=1, le=30, description="At full speed.")
    charges_per_building: int = Field(default=3, ge=1, le=50, description="To add one.")
    points: int = Field(default=200, ge=0, le=10_000, description="Points for each charge.")


class Level(_Settings):
    name: str = Field(min_length=1, max_length=60, description="The name shown to the player.")
    difficulty: Difficulty = Field(
        default="easy", description="Stars alone; with distractions; or with gates."
    )
    sky: Sky = Field(default="violet", description="The colours of the nebulae.")
    planet: Planet = Field(default="ringed", description="The planet that the rocket flies to.")
    star_spacing: float = Field(
        default=2.0, ge=0.5, le=30.0, description="Seconds between two stars at full speed."
    )
    star_points: int = Field(default=100, ge=0, le=10_000, description="Points for each star.")
    distance_points: int = Field(
        default=10, ge=0, le=1_000, description="Points for each second's way at full speed."
    )
    distractions: Distractions = Distractions()
    gates: Gates = Gates()
    mission: MissionKind = Field(default="stars", description="What there is to do, beside stars.")
    tow: Tow = Tow()
    race: Race = Race()
    beam: Beam = Beam()

    @field_validator("mission")
    @classmethod
    def _one_thing_to_do(cls, mission: MissionKind, given: ValidationInfo) -> MissionKind:
        if mission != "stars" and given.data.get("difficulty", "easy") != "easy":
            raise ValueError(
                _('This mission has no visitors or gates. Make the difficulty "easy".')
            )
        return mission

    @property
    def title(self) -> str:
        """A shipped level's name in the current language; a therapist's own as it was typed."""
        shipped = {
            "Starlight Way": spoken("Starlight Way"),
            "Lagoon Drift": spoken("Lagoon Drift"),
            "Ember Reach": spoken("Ember Reach"),
            "Rescue Tow": spoken("Rescue Tow"),
            "Ghost Race": spoken("Ghost Race"),
            "Power Beam": spoken("Power Beam"),
        }
        return shipped.get(self.name, self.name)

    def eased(self, factor: float) -> "Level":
        """The same level with its demands times `factor`: under 1 is easier, over 1 harder."""
        if not (math.isfinite(factor) and factor > 0):
            raise ValueError(f"The factor must be above 0, not {factor}.")
        parts = {
            "gates": self.gates._with_scaled(factor, "speed", "hold_seconds"),
            "distractions": self.distractions._with_scaled(factor, "speed"),
            "tow": self.tow._with_scaled(factor, "speed", "spell_seconds"),
            "beam": self.beam._with_scaled(factor, "speed"),
        }
        return self._with_scaled(factor, "star_spacing").model_copy(update=parts)
