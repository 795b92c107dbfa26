"""Makes the images that a canvas keeps and draws. Sizes here are in pixels."""

import io
from weakref import WeakKeyDictionary

import numpy as np
import pygame
from pygame import Surface

from game.content.paths import ASSETS
from game.ui.theme import Colour

_LARGE = 100_000  # pixels: a smaller image gains less than its pieces cost
_TILE = 24
_MOST_COVER = 0.8  # of a large image, for its pieces to be worth drawing one by one

_Piece = tuple[int, int, int, int]  # left, top, width and height
_pieces: WeakKeyDictionary[Surface, list[_Piece]] = WeakKeyDictionary()
_GLOW_PIXELS = 128  # a glow has no edges, so it is rasterised small and stretched


def from_svg(markup: bytes, height: int) -> Surface:
    # The loader keeps the picture's proportions, so only the height binds.
    return pygame.image.load_sized_svg(io.BytesIO(markup), (height * 64, height)).convert_alpha()


def packed(image: Surface) -> Surface:
    """Run-length encodes an image, so clear pixels are skipped and solid ones copied."""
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
    """Makes a glow on black, to be added to what is behind: that is twice as quick as blending."""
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
    """Spells a colour as SVG does."""
    return "#{:02x}{:02x}{:02x}".format(*colour)


def rounded(
    size: tuple[int, int], radius: int, fill: Colour, alpha: int, edge: Colour | None, line: int
) -> Surface:
    """Makes a rounded rectangle. Only the corners are rasterised, which is far quicker."""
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


def trimmed(image: Surface) -> Surface:
    """A view without the clear margins; its parent is `image`, which must not change afterwards."""
    seen = pygame.surfarray.pixels2d(image).T & (image.get_masks()[3] & 0xFFFFFFFF) != 0
    across, down = np.flatnonzero(seen.any(axis=0)), np.flatnonzero(seen.any(axis=1))
    if not across.size:
        return image
    seen = seen[down[0] : down[-1] + 1, across[0] : across[-1] + 1]
    view = image.subsurface((across[0], down[0]), seen.shape[::-1])
    if seen.size > _LARGE:
        pieces = []
        for top in range(0, view.height, _TILE):
            columns = seen[top : top + _TILE].any(axis=0)
            tiles = np.logical_or.reduceat(columns, np.arange(0, view.width, _TILE))
            runs = _TILE * np.flatnonzero(np.diff(tiles, prepend=False, append=False))
            pieces += [(x, top, end - x, _TILE) for x, end in runs.reshape(-1, 2).tolist()]
        if sum(piece[2] for piece in pieces) * _TILE < _MOST_COVER * seen.size:
            _pieces[view] = pieces
    return view


def blit_sparse(surface: Surface, image: Surface, left: int, top: int) -> None:
    """Does as `blit` does, but skips the holes of a large image that `trimmed` gave."""
    if pieces := _pieces.get(image):
        surface.blits([(image, (left + area[0], top + area[1]), area) for area in pieces], False)
    else:
        surface.blit(image, (left, top))
