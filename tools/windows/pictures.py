"""The icon and the installer's side panel, drawn from the game's art."""

import os
from pathlib import Path

from PIL import Image, ImageDraw

from tools.windows.host import ROOT

_SPACE = "#1d1b4b"
_ICON_SIZES = [(side, side) for side in (16, 24, 32, 48, 64, 256)]


def write_icon(path: Path) -> None:
    """The rocket on a rounded square, in every size that Windows asks for."""
    icon = Image.new("RGBA", (512, 512))
    ImageDraw.Draw(icon).rounded_rectangle((8, 8, 504, 504), 96, _SPACE)
    _place(icon, "rocket", (262, 250), 500, angle=45)
    icon.save(path, sizes=_ICON_SIZES)


def write_panel(path: Path) -> None:
    """The picture on the installer's first and last pages, at twice its size for fine screens."""
    panel = Image.new("RGBA", (328, 628), _SPACE)
    _place(panel, "planet-ringed", (215, 105), 190)
    _place(panel, "rocket", (164, 370), 310, angle=60)
    for centre, width in ((60, 210), 48), ((275, 500), 40), ((70, 570), 30):
        _place(panel, "star", centre, width)
    panel.convert("RGB").save(path)


def _place(
    picture: Image.Image, name: str, centre: tuple[int, int], width: int, angle: float = 0
) -> None:
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
    import pygame

    surface = pygame.image.load_sized_svg(ROOT / "assets" / "art" / f"{name}.svg", (width, width))
    art = Image.frombytes("RGBA", surface.get_size(), pygame.image.tobytes(surface, "RGBA"))
    art = art.rotate(angle, Image.Resampling.BICUBIC, expand=True)
    picture.alpha_composite(art, (centre[0] - art.width // 2, centre[1] - art.height // 2))
