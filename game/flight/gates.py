"""Hard levels: gates that open to speed held for some seconds."""

from dataclasses import dataclass

from game.content.level import Level

_REACH = 3.0  # a gate charges from this far off, which is about when it comes into sight
_STANDOFF = 0.55  # where the rocket waits
_BRAKING = 0.5
_PULL_AWAY_SECONDS = 0.5
_LEFT_BEHIND = 1.0


@dataclass
class Gate:
    position: float
    charge: float = 0.0  # from 0 to 1
    waited: float = 0.0
    cleared_for: float | None = None  # seconds since it opened or was moved aside

    @property
    def opened(self) -> bool:
        return self.charge >= 1


class GateRun:
    """The next gate, and the one before it, which may still be in sight."""

    def __init__(self, level: Level) -> None:
        self._rules = level.gates
        self._spacing = max(level.gates.stars_between * level.star_spacing, 2 * _REACH)
        self.gate = Gate(self._spacing + level.star_spacing / 2)  # between two stars
        self.previous: Gate | None = None
        self.opened = 0
        self.headway = 1.0  # the share of the rocket's speed that brings it nearer

    def tick(self, dt: float, speed: float, position: float) -> None:
        gate, rules = self.gate, self._rules
        ahead, fast = gate.position - position, speed >= rules.speed
        if self.previous and self.previous.cleared_for is not None:
            self.previous.cleared_for += dt
        room = 1.0
        if gate.cleared_for is not None:
            gate.cleared_for += dt
            if ahead < -_LEFT_BEHIND:
                self.previous, self.gate = gate, Gate(gate.position + self._spacing)
        elif ahead < _REACH:
            room = min(max((ahead - _STANDOFF) / _BRAKING, 0.0), 1.0)
            gate.charge = min(max(gate.charge + (dt if fast else -dt) / rules.hold_seconds, 0), 1)
            gate.waited += dt if room < 1 else 0.0
            # Help never cuts short an attempt that is under way.
            if gate.opened or (gate.waited >= rules.patience_seconds and not fast):
                gate.cleared_for = 0.0
                self.opened += gate.opened
        self.headway = min(room, self.headway + dt / _PULL_AWAY_SECONDS)
