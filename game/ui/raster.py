"""Makes the images that a canvas keeps and draws. Sizes here are in pixels."""

import io

import pygame
from pygame import Surface

from game.content.paths import ASSETS
from game.ui.sparse import trimmed
from game.ui.theme import Colour

_GLOW_PIXELS = 128  # a glow has no edges, so it is rasterised small and stretched


def from_svg(markup: bytes, height: int) -> Surface:
    # The loader keeps the picture's proportions, so only the height binds.
    return pygame.image.load_sized_svg(io.BytesIO(markup), (height * 64, height)).convert_alpha()


def packed(image: Surface) -> Surface:
    """Run-length encoded, so that clear pixels are skipped and solid ones copied, not blended."""
    image.set_alpha(255, pygame.RLEACCEL)
    return image


def turned(image: Surface, angle: float) -> Surface:
    return trimmed(pygame.transform.rotozoom(image.get_abs_parent(), angle, 1))


def picture(name: str, pixels: int, tint: Colour | None) -> Surface:
    image = from_svg((ASSETS / f"{name}.svg").read_bytes(), pixels)
    if tint:
        image.fill(tint, special_flags=pygame.BLEND_RGB_MULT)
    return trimmed(image)


def light(pixels: int, tint: Colour) -> Surface:
    """A glow on black, to be added to what is behind it: that is twice as quick as blending."""
    glow = picture("art/glow", _GLOW_PIXELS, tint).get_abs_parent()
    small = Surface(glow.size).convert()
    small.blit(glow)
    return pygame.transform.smoothscale_by(small, pixels / _GLOW_PIXELS)


def dimmed(full: Surface, alpha: int) -> Surface:
    dim = Surface(full.size, 0, full)
    dim.fill((alpha, alpha, alpha))
    dim.blit(full, special_flags=pygame.BLEND_RGB_MULT)
    return dim


def svg(width: float, height: float, body: str) -> bytes:
    return f'<svg width="{width}" height="{height}">{body}</svg>'.encode()


def paint(colour: Colour) -> str:
    """A colour as SVG spells it."""
    return "#{:02x}{:02x}{:02x}".format(*colour)


def rounded(
    size: tuple[int, int], radius: int, fill: Colour, alpha: int, edge: Colour | None, line: int
) -> Surface:
    """Only the corners are rasterised; the rest is stretched, which is far quicker."""
    width, height = size
    radius = max(min(radius, width // 2, height // 2), 1)
    side, inset = 2 * radius + 2, line / 2 if edge else 0
    stroke = f'stroke="{paint(edge)}" stroke-width="{line}"' if edge else ""
    shape = (
        f'<rect x="{inset}" y="{inset}" width="{side - 2 * inset}" height="{side - 2 * inset}" '
        f'rx="{radius - inset}" fill="{paint(fill)}" fill-opacity="{alpha / 255}" {stroke}/>'
    )
    tile = from_svg(svg(side, side, shape), side)
    image = Surface(size, pygame.SRCALPHA)

    def spans(length: int) -> list[tuple[int, int, int, int]]:
        ends = [(0, radius, 0, radius), (radius + 2, radius, length - radius, radius)]
        return [*ends, (radius, 1, radius, length - 2 * radius)]

    for left, wide, x, new_wide in spans(width):
        for top, tall, y, new_tall in spans(height):
            if new_wide > 0 and new_tall > 0:
                part = tile.subsurface(left, top, wide, tall)
                target = image.subsurface(x, y, new_wide, new_tall)
                pygame.transform.scale(part, (new_wide, new_tall), target)
    return packed(image)
