"""A child's course, as their therapist plans it."""

from datetime import date

from pydantic import BaseModel, ConfigDict, Field

from bci.bands.protocol import BandProtocol
from bci.language import _

MOST_SESSIONS, MOST_STEPS = 200, 12


class Step(BaseModel):
    """A protocol, and the session from which it is flown."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    first: int = Field(default=1, ge=1, le=MOST_SESSIONS)
    protocol: BandProtocol | None = Field(default=None, description="None: the child's own.")

    @property
    def title(self) -> str:
        return self.protocol.title if self.protocol else _("The child's own training")


class Plan(BaseModel):
    """How many sessions, how often, on what, and when to assess again."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    start: date = Field(default_factory=date.today, description="Sessions count from this day.")
    sessions: int = Field(default=40, ge=1, le=MOST_SESSIONS)
    per_week: int = Field(default=2, ge=1, le=7)
    assess_every: int = Field(
        default=20, ge=0, le=MOST_SESSIONS, description="Sessions; 0 for only before and after."
    )
    steps: tuple[Step, ...] = Field(default=(), max_length=MOST_STEPS)

    def steps_of(self, number: int) -> tuple[Step, ...]:
        """Gives a session's protocols in order: all those that share the latest first session."""
        first = max((step.first for step in self.steps if step.first <= number), default=0)
        return tuple(step for step in self.steps if step.first == first) or (Step(),)

    def problem(self) -> str:
        """Says why it cannot be followed, or gives ""."""
        if late := [step for step in self.steps if step.first > self.sessions]:
            message = _("{protocol} starts from session {first}, after the last. Start it sooner.")
            return message.format(protocol=late[0].title, first=late[0].first)
        return ""

    def last_assessment(self, flown: int) -> int:
        """Gives the latest count, up to `flown`, after which to assess; 0 is before them all."""
        if flown >= self.sessions:
            return self.sessions
        return flown - flown % self.assess_every if self.assess_every else 0
