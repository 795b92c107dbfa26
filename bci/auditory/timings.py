"""The quiz's timings. Spells of listening are rounded to whole epochs of 1.7 s."""

from pydantic import BaseModel, ConfigDict, Field


class Timings(BaseModel):
    """One protocol file. The baseline, questions and pause are Nicacio's (2019)."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    baseline_seconds: float = Field(default=34, ge=5, le=120, description="Ignoring both sounds.")
    training_trials: int = Field(default=32, ge=4, le=100, description="Rounded up to even.")
    extra_rounds: int = Field(
        default=2, ge=0, le=4, description="Of half as many trials, while the check is in doubt."
    )
    training_seconds: float = Field(default=8.5, ge=3, le=30, description="One cued trial.")
    limit_seconds: float = Field(default=60, ge=3, le=90, description="The longest question.")
    questions: int = Field(default=10, ge=1, le=1000, description="In one quiz.")
    pause_seconds: float = Field(default=5, ge=0, le=60, description="After each answer.")
    sound_delay_ms: float = Field(
        default=45, ge=0, le=500, description="From playing a sound to its reaching the ear."
    )
    beeps: bool = Field(
        default=True, description="Off: pure sounds, which only the published decoders can use."
    )
