"""Draws in logical units at the surface's real resolution, so every size is sharp."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from math import floor
from typing import Literal

import pygame
from pygame import FRect, Rect, Surface

from game.ui import raster, theme
from game.ui.cache import ImageCache
from game.ui.fonts import Fonts, wrap
from game.ui.letters import printable
from game.ui.raster import blit_sparse, paint, trimmed
from game.ui.theme import Colour, Point
from game.ui.typeface import Typeface

Align = Literal["left", "centre", "right"]
_SHARE_LEFT = {"left": 0.0, "centre": 0.5, "right": 1.0}
_LEADING = 1.36
_GLOW_STEP = 17  # of alpha: a glow is kept at each of its 15 strengths
# Large, and mostly either opaque or clear.
_SOLID = ("planet-", "gate-back", "gate-front", "warp-wave")


@lru_cache(maxsize=512)
def _width(typeface: Typeface, text: str) -> int:
    return typeface.size(printable(text))[0]


class Canvas:
    """The logical screen sits in the middle of the surface; backdrops fill the whole of it."""

    def __init__(self, surface: Surface, logical: Point = (theme.WIDTH, theme.HEIGHT)) -> None:
        self.surface = surface
        self.size = width, height = surface.get_size()
        self.window_size = surface.get_abs_parent().size  # more, if the picture is stretched to it
        self.scale = min(width / logical[0], height / logical[1])
        self.images = ImageCache(limit=16_000_000 + 24 * width * height)
        self._fonts = Fonts()
        self._left = (width - logical[0] * self.scale) / 2
        self._top = (height - logical[1] * self.scale) / 2

    def to_pixels(self, point: Point) -> Point:
        return self._left + point[0] * self.scale, self._top + point[1] * self.scale

    def to_logical(self, pixel: Point) -> Point:
        return (pixel[0] - self._left) / self.scale, (pixel[1] - self._top) / self.scale

    def area(self, rect: FRect) -> Rect:
        (x, y, width, height), scale = rect, self.scale
        left, top = round(self._left + x * scale), round(self._top + y * scale)
        return Rect(left, top, self.length(width), self.length(height))

    def length(self, units: float) -> int:
        pixels = round(units * self.scale)
        return pixels if pixels > 1 else 1

    def panel(
        self,
        rect: FRect,
        fill: Colour = theme.PANEL,
        *,
        radius: float = 26,
        alpha: int = 255,
        edge: Colour | None = None,
        line: float = 2,
        share: float = 1.0,
    ) -> None:
        """Draws a rounded plate. `share` shows only that much of it, from the left."""
        area = self.area(rect)
        look = (area.size, self.length(radius), fill, alpha, edge, self.length(line))
        if image := self.images.get_soon(look, lambda: raster.rounded(*look)):
            self.surface.blit(image, area, (0, 0, round(area.w * share), area.h))

    def disc(self, at: Point, radius: float, fill: Colour, *, alpha: int = 255) -> None:
        side = self.length(2 * radius)

        def make() -> Surface:
            shape = f'<circle cx="50" cy="50" r="49" fill="{paint(fill)}"/>'
            return raster.from_svg(raster.svg(100, 100, shape), side)

        self._place(self.images.get(("disc", side, fill), make), at, alpha)

    def art(
        self,
        name: str,
        at: Point,
        height: float,
        *,
        angle: float = 0.0,
        alpha: int = 255,
        tint: Colour | None = None,
    ) -> None:
        """Draws `assets/art/NAME.svg` centred on `at`, turned `angle` degrees anticlockwise."""
        pixels, angle = self.length(height), round(angle * 2) / 2 if angle else 0.0
        if name == "glow":
            self._glow(at, pixels, tint or theme.WHITE, alpha)
            return
        key = ("art", name, pixels, tint, angle)
        image = self.images.find(key) or self._make_art(name, pixels, tint, angle)
        if image and alpha == 255 and name.startswith(_SOLID):
            whole = image.get_abs_parent()
            image = self.images.get(("packed", key), lambda: raster.packed(whole.copy()))
            self._place(image, at, None)
        else:
            self._place(image, at, alpha)

    def drawing(
        self,
        key: Hashable,
        markup: Callable[[], bytes],
        at: Point,
        height: float,
        *,
        angle: float = 0.0,
        alpha: int = 255,
    ) -> None:
        """Draws an SVG made in code, as `art` does, but at once: it may replace another."""
        pixels, angle = self.length(height), round(angle * 2) / 2 if angle else 0.0
        image = self.images.find((key, pixels, angle))
        self._place(image or self._make_drawing(key, markup, pixels, angle), at, alpha)

    def icon(self, name: str, at: Point, size: float, colour: Colour = theme.WHITE) -> None:
        pixels = self.length(size)
        key = ("icon", name, pixels, colour)
        image = self.images.get_soon(key, lambda: raster.picture(f"icons/{name}", pixels, colour))
        self._place(image, at, 255)

    def figure(self, rect: FRect, shapes: str) -> None:
        """Draws SVG shapes made in code, in logical units from the corner of `rect`."""
        area = self.area(rect)

        def make() -> Surface:
            return raster.packed(raster.from_svg(raster.svg(rect.w, rect.h, shapes), area.h))

        if image := self.images.get_soon(("figure", shapes, rect.size), make):
            self.surface.blit(image, area)

    def polygon(self, points: Sequence[Point], fill: Colour, *, faint: bool = False) -> None:
        """Draws a polygon. A `faint` one, on a colour like its own, gets a quicker edge."""
        surface, left, top, scale = self.surface, self._left, self._top, self.scale
        pixels = [(left + x * scale, top + y * scale) for x, y in points]
        ink, line, start = pygame.Color(fill), pygame.draw.aaline, pixels[0]
        # The fill snaps to whole pixels; a smooth line over its edge hides the steps.
        pygame.draw.polygon(surface, ink, [(x + 0.5, y + 0.5) for x, y in pixels])
        if faint:
            pygame.draw.aalines(surface, ink, True, pixels)
            return
        for end in (*pixels[1:], start):
            line(surface, ink, start, end, 3)
            start = end

    def text(
        self,
        text: str,
        at: Point,
        size: float = theme.BODY,
        colour: Colour = theme.WHITE,
        *,
        bold: bool = False,
        align: Align = "left",
        width: float = theme.WIDTH,
        lines: int = 1,
    ) -> None:
        """Draws text centred on the height of `at`, wrapped to `lines`, with an ellipsis."""

        def make() -> Surface:
            font = self.typeface(size, bold=bold)
            rows = wrap(font, text, width * self.scale, lines)
            images = [font.render(row or " ", colour) for row in rows]
            step, widest = self.length(size * _LEADING), max(row.width for row in images)
            tallest = max(row.height for row in images)
            block = Surface((widest, step * (len(rows) - 1) + tallest), pygame.SRCALPHA)
            for index, row in enumerate(images):
                top = index * step + (tallest - row.height) // 2
                block.blit(row, ((widest - row.width) * _SHARE_LEFT[align], top))
            return block

        key = (text, size, colour, bold, align, width, lines)
        if text.strip() and (image := self.images.get_soon(key, make)):
            x, y = self.to_pixels(at)
            # `round` takes a half to the even side, which would move a taller image's baseline.
            top = floor(y - image.height / 2 + 0.5)
            self.surface.blit(image, (round(x - image.width * _SHARE_LEFT[align]), top))

    def measure(self, text: str, size: float = theme.BODY, *, bold: bool = False) -> float:
        return _width(self.typeface(size, bold=bold), text) / self.scale

    def typeface(self, size: float, *, bold: bool = False) -> Typeface:
        """Gives the typeface for this size. It measures in pixels, not in logical units."""
        return self._fonts.get(size * self.scale, bold)

    @contextmanager
    def faded(self, rect: FRect, opacity: float) -> Iterator[None]:
        """Makes whatever is drawn inside `rect` meanwhile show only this much."""
        if opacity >= 1:
            yield
            return
        area = self.area(rect).clip(self.surface.get_rect())
        # Kept, since fresh memory costs more than the copy.
        behind = self.images.get(("behind", *area), lambda: Surface(area.size, 0, self.surface))
        behind.blit(self.surface, (0, 0), area)
        yield
        behind.set_alpha(round(255 * (1 - opacity)))
        self.surface.blit(behind, area)

    def _glow(self, at: Point, pixels: int, tint: Colour, alpha: int) -> None:
        key, strength = ("glow", pixels, tint), _GLOW_STEP * round(alpha / _GLOW_STEP)
        full = self.images.get_soon(key, lambda: raster.light(pixels, tint))
        if full is None or not strength:
            return
        light = full
        if strength < 255:
            light = self.images.get((*key, strength), lambda: raster.dimmed(full, strength))
        x, y = self.to_pixels(at)
        corner = round(x - light.width / 2), round(y - light.height / 2)
        self.surface.blit(light, corner, special_flags=pygame.BLEND_RGB_ADD)

    def _make_art(
        self, name: str, pixels: int, tint: Colour | None, angle: float
    ) -> Surface | None:
        key = ("art", name, pixels, tint)
        upright = self.images.get_soon(
            (*key, 0.0), lambda: raster.picture(f"art/{name}", pixels, tint)
        )
        if upright is None or not angle:
            return upright
        return self.images.get((*key, angle), lambda: raster.turned(upright, angle))

    def _make_drawing(
        self, key: Hashable, markup: Callable[[], bytes], pixels: int, angle: float
    ) -> Surface:
        images = self.images
        upright = images.get((key, pixels, 0.0), lambda: trimmed(raster.from_svg(markup(), pixels)))
        return images.get((key, pixels, angle), lambda: raster.turned(upright, angle))

    def _place(self, image: Surface | None, at: Point, alpha: int | None) -> None:
        """Centres an image as before its trimming. Setting `alpha` would unpack a packed one."""
        if image is None or alpha == 0:
            return
        if alpha is not None:
            image.set_alpha(alpha)
        (width, height), (across, down) = image.get_abs_parent().size, image.get_offset()
        left = round(self._left + at[0] * self.scale - width / 2)
        top = round(self._top + at[1] * self.scale - height / 2)
        blit_sparse(self.surface, image, left + across, top + down)
