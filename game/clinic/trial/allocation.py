"""Permuted-block randomisation. Arms are known here only by their index and their ratio."""

import hmac
import math
import secrets
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from itertools import accumulate

FIXED_MULTIPLE = 2  # a block holds the ratio twice, so that its last places are less plain
RANDOM_MULTIPLES = (1, 2, 3)  # each as likely


class Allocation(StrEnum):
    FIXED = "fixed"  # blocks of one size, in an order that the key gives
    SEEDED = "seeded"  # blocks of random size, which the key reproduces
    DRAWN = "drawn"  # the same, drawn at each enrolment: no copy of the saves holds what comes next


@dataclass(frozen=True)
class Place:
    """One turn in a study's queue."""

    stratum: str  # the station's queue
    position: int
    lot: str = ""  # what was dealt, sealed with the study's key; empty under `FIXED`


def arm_at(key: bytes, ratios: Sequence[int], place: Place) -> int:
    """Gives the index of the arm that was dealt to a place."""
    if place.lot:
        return _unseal(key, place.lot)[0]
    slots = [arm for arm, ratio in enumerate(ratios) for _ in range(ratio * FIXED_MULTIPLE)]
    block, turn = divmod(place.position, len(slots))

    # A keyed sort rather than a library's shuffle, which may change between versions.
    def rank(slot: int) -> bytes:
        return hmac.digest(key, f"{place.stratum}/{block}/{slot}".encode(), "sha256")

    return slots[sorted(range(len(slots)), key=rank)[turn]]


def deal(
    allocation: Allocation, key: bytes, ratios: Sequence[int], queue: str, lots: Sequence[str]
) -> str:
    """Gives the next lot of a `queue` that has been dealt these `lots`, in order."""
    if allocation is Allocation.FIXED:
        return ""
    block: Counter[int] = Counter()
    for arm, last in (_unseal(key, lot) for lot in lots):
        block = Counter() if last else block + Counter([arm])
    if allocation is Allocation.SEEDED:
        chance = hmac.digest(key, f"{queue}/{len(lots)}".encode(), "sha256")
    else:
        chance = secrets.token_bytes(32)
    # Two stations that shared a queue may together have overfilled a block.
    odds = _odds(ratios, block) or _odds(ratios, Counter())
    point = Fraction(int.from_bytes(chance), 2**256) * sum(odds.values())
    arm, last = next(
        k for k, end in zip(odds, accumulate(odds.values()), strict=True) if point < end
    )
    return seal(key, arm, last)


def seal(key: bytes, arm: int, last: bool = False) -> str:
    """Makes the lot of an arm. `last` says that it ends its block."""
    nonce = secrets.token_hex(6)
    return f"{nonce}{(2 * arm + last) ^ _mask(key, nonce):02x}"


def _odds(ratios: Sequence[int], block: Counter[int]) -> dict[tuple[int, bool], Fraction]:
    """Gives the chance of the block so far, and then of each arm, ending the block or not.

    No block's size is ever stored. Summing over the sizes that are still possible gives the same
    sequences, as often, as choosing one at the block's start would.
    """
    odds: dict[tuple[int, bool], Fraction] = {}
    for multiple in RANDOM_MULTIPLES:
        size, dealt = multiple * sum(ratios), block.total() + 1
        for arm in range(len(ratios)) if dealt <= size else ():
            counts = block + Counter([arm])
            ways = math.prod(math.perm(multiple * r, counts[a]) for a, r in enumerate(ratios))
            if ways:
                outcome = arm, dealt == size
                odds[outcome] = odds.get(outcome, 0) + Fraction(ways, math.perm(size, dealt))
    return odds


def _mask(key: bytes, nonce: str) -> int:
    return hmac.digest(key, nonce.encode(), "sha256")[0]


def _unseal(key: bytes, lot: str) -> tuple[int, bool]:
    """Reads a lot's arm, and whether it ended its block. The seal only keeps it from a glance."""
    arm, last = divmod(int(lot[-2:], 16) ^ _mask(key, lot[:-2]), 2)
    return arm, bool(last)
