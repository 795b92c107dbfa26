"""How a player's rocket looks. It changes nothing about how it flies."""

from dataclasses import dataclass
from typing import Literal

Paint = Literal["coral", "sky", "mint", "grape", "gold", "midnight"]
Fins = Literal["swept", "delta", "round", "bat", "feather"]
Flame = Literal["fire", "plasma", "aurora", "candy", "sunbeam"]
Sticker = Literal["none", "star", "heart", "bolt", "moon", "paw"]


@dataclass(frozen=True)
class Outfit:
    paint: Paint = "coral"
    fins: Fins = "swept"
    flame: Flame = "fire"
    sticker: Sticker = "none"
