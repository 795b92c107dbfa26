"""How a session of any game ended."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Result:
    """What a game's command prints. It holds nothing that a blinded study hides."""

    session_id: str | None  # None if the player left before anything was recorded
    status: str  # complete or interrupted
    simulated: bool
    figures: dict[str, Any]  # the game's own, as JSON
    cautions: tuple[str, ...] = ()  # reasons not to trust them, in English

    def as_json(self) -> dict[str, Any]:
        head = {"session_id": self.session_id, "status": self.status, "simulated": self.simulated}
        return head | self.figures
