"""Tells a headset that has started again from another of the same name."""

from collections.abc import Iterable

from bci.sources.feed import Origin

_OVERLAP_SECONDS = 0.5


class Twins:
    """What has been seen of the other streams that have the name of the one in use.

    One that sent at the same time is another child's for good. A newcomer is this headset only if
    it has the same source id and host, and no twin has shown that those are shared.
    """

    def __init__(self) -> None:
        self._beside: dict[Origin, float] = {}  # when each was first seen beside ours
        self._after: set[Origin] = set()
        self._twins: set[Origin] = set()

    def __contains__(self, other: Origin) -> bool:
        return other in self._beside or other in self._after

    @property
    def any(self) -> bool:
        return bool(self._twins)

    def see(self, other: Origin, beside_ours: bool, time: float) -> None:
        """`beside_ours`: our own sender was still there."""
        if beside_ours:
            self._beside[other] = time
        else:
            self._after.add(other)

    def came_after(self, other: Origin) -> bool:
        """Whether it appeared only once our own sender had gone."""
        return other in self._after

    def hear_ours(self, time: float) -> None:
        """Our own sender's latest samples came at this time."""
        self._twins |= {o for o, seen in self._beside.items() if time > seen + _OVERLAP_SECONDS}

    def possible(self, ours: Origin, others: Iterable[Origin]) -> list[Origin]:
        """Those that could be our headset, the likeliest first."""
        foreign = {twin.headset for twin in self._twins} - {ours.headset}
        left = (o for o in others if o not in self._twins and o.headset not in foreign)
        return sorted(left, key=lambda o: (o.headset != ours.headset, o.host != ours.host, o))

    def certain(self, ours: Origin, others: Iterable[Origin]) -> Origin | None:
        """The one that can only be our headset, if there is one."""
        same = [other for other in others if other.headset == ours.headset]
        shared = any(other.headset == ours.headset for other in self._beside if other != ours)
        return same[0] if len(same) == 1 and not shared else None
