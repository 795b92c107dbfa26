"""The backdrop: two layers of nebula and a field of stars that stretch with speed."""

import random
from functools import partial

import numpy as np
import pygame
from numpy.typing import NDArray
from pygame import Rect, Surface

from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.theme import Colour

# Deep space, the far cloud, its bright heart and the near wisps.
_PALETTES: dict[str, tuple[Colour, Colour, Colour, Colour]] = {
    "violet": ((13, 13, 48), (54, 34, 116), (122, 58, 146), (14, 66, 84)),
    "teal": ((7, 18, 46), (14, 62, 104), (30, 122, 130), (52, 30, 96)),
    "ember": ((22, 11, 42), (84, 32, 82), (152, 74, 78), (84, 50, 22)),
    "moss": ((6, 20, 36), (14, 66, 66), (62, 122, 78), (16, 58, 92)),
    "frost": ((10, 20, 54), (34, 66, 126), (92, 134, 184), (20, 78, 80)),
    "rose": ((26, 12, 50), (90, 36, 104), (164, 78, 138), (28, 52, 96)),
    "cinder": ((16, 12, 30), (62, 36, 58), (142, 80, 54), (78, 40, 36)),
    "indigo": ((8, 8, 42), (34, 34, 122), (78, 84, 186), (76, 28, 88)),
    "dawn": ((12, 18, 44), (46, 56, 100), (138, 110, 104), (82, 64, 24)),
}
_ROWS, _COLUMNS = 144, 256
_FAR_ROWS = 360  # at least: a cloud is too soft to need more
_ALIGNED = 4  # pixels: SDL copies quickest from a multiple of 16 bytes
_STRIP = 40  # rows: few enough to stay in the processor's cache from one repeat to the next
_STARS = (44, 20, 12, 8, 6)  # in each layer, from the farthest
_DEPTHS = [0.12 + 0.88 * (layer / (len(_STARS) - 1)) ** 1.5 for layer in range(len(_STARS))]
_BAND = 0.2  # the near cloud's share of the height: blending a whole screen is too slow


def _clouds(seed: int) -> NDArray[np.float64]:
    """Makes 1/f noise from 0 to 1, which wraps around at the edges as anything by FFT does."""
    frequency = np.hypot(np.fft.fftfreq(_COLUMNS)[:, None] * 1.5, np.fft.rfftfreq(_ROWS))
    phase = np.random.default_rng(seed).uniform(0, 2 * np.pi, frequency.shape)
    field = np.fft.irfft2(np.exp(1j * phase) / (frequency + 0.008) ** 2.15)
    return np.asarray((field - field.min()) / np.ptp(field), dtype=np.float64)


def _nebula(look: str, near: bool, size: tuple[int, int]) -> Surface:
    deep, cloud, heart, wisp = _PALETTES[look]
    black = (0, 0, 0)
    stops = np.array(
        [black, black, theme.mix(black, wisp, 0.55), wisp] if near else [deep, deep, cloud, heart]
    )
    field = _clouds(11 if near else 4)
    field = np.vstack([field, field[:1]])  # so that the stretched image still wraps
    if near:
        field = field[:, : round(_ROWS * _BAND)]
        field = field * np.linspace(0, 1.35, field.shape[1]) ** 0.7
    channels = [np.interp(field, [0, 0.2, 0.62, 1], stops[:, index]) for index in range(3)]
    small = pygame.surfarray.make_surface(np.dstack(channels).astype(np.uint8)).convert()
    return pygame.transform.smoothscale(small, size)


class Sky:
    def __init__(self) -> None:
        self.look = "violet"
        self.reduced_motion = False
        self._speed = 0.0
        self._travel = 0.0  # of the nearest stars, in screen widths
        scatter = random.Random(7)
        self._stars = [[(scatter.random(), scatter.random()) for _ in range(n)] for n in _STARS]

    def update(self, dt: float, speed: float) -> None:
        """Moves the sky at `speed`, 0 to 1 and on to 2 in warp; not with reduced motion."""
        speed = 0.0 if self.reduced_motion else speed
        self._speed = theme.approach(self._speed, speed, 4 * dt)
        self._travel += 0.7 * min(self._speed, 0.6 + 0.4 * self._speed) * dt

    def draw(self, canvas: Canvas) -> None:
        self._draw_clouds(canvas)
        width, height = canvas.size
        span, start = 1.45 * width, 0.45 * width  # the longest tail leaves before it wraps
        stretch, unit = 60 * self._speed**1.6, canvas.length(3)
        warp = round(4 * max(self._speed - 1, 0)) / 4
        for nearness, (stars, depth) in enumerate(zip(self._stars, _DEPTHS, strict=True)):
            thickness = canvas.length(2 + 2.4 * depth)
            look = (thickness + round(stretch * depth) * unit, thickness, nearness, warp)
            streak = canvas.images.get(("streak", look), partial(_streak, *look))
            gone = self._travel * depth
            places = [(streak, ((x - gone) % 1 * span - start, y * height)) for x, y in stars]
            canvas.surface.fblits(places, pygame.BLEND_RGB_ADD)

    def _draw_clouds(self, canvas: Canvas) -> None:
        """Draws each row several times, since reading a whole screen costs more than writing."""
        surface, images, (width, height) = canvas.surface, canvas.images, canvas.size
        repeats = max(height // _FAR_ROWS, 1)
        rows = -(-height // repeats)
        top = min(round(rows * (1 - _BAND)), rows - 1)
        band_size = (width, rows - top)
        far = images.get_soon(
            ("far cloud", self.look),
            lambda: _twice(_nebula(self.look, False, (width, rows)), surface),
        )
        if far is None:
            surface.fill(_PALETTES[self.look][0])
            return
        shift = _ALIGNED * int(self._travel * 0.025 % 1 * width / _ALIGNED)
        _repeat_rows(far, Rect(shift, 0, width, top), surface, 0, repeats)
        # The near cloud is added before the rows are repeated, so there are fewer to blend.
        band = images.get("cloud band", lambda: Surface(band_size, 0, far))
        band.blit(far, (0, 0), (shift, top, *band_size))
        make = partial(_nebula, self.look, True, band_size)
        if near := images.get_soon(("near cloud", self.look), make):
            shift = round(self._travel * 0.09 % 1 * width)
            band.fblits([(near, (-shift, 0)), (near, (width - shift, 0))], pygame.BLEND_RGB_ADD)
        _repeat_rows(band, band.get_rect(), surface, top * repeats, repeats)


def _twice(cloud: Surface, like: Surface) -> Surface:
    """Puts two copies side by side, so that any shift of the cloud is one piece."""
    wide = Surface((2 * cloud.width, cloud.height), 0, like)
    wide.fblits([(cloud, (0, 0)), (cloud, (cloud.width, 0))])
    return wide


def _folded(surface: Surface, rows: int) -> Surface:
    """Gives the same memory, with every `rows` rows side by side as one."""
    width, height = surface.get_pitch() // 4 * rows, surface.height // rows
    memory = np.asarray(surface.get_buffer())[: 4 * width * height].data
    return pygame.image.frombuffer(memory, (width, height), "RGBX")


def _repeat_rows(image: Surface, area: Rect, surface: Surface, top: int, repeats: int) -> None:
    """Draws `area` of `image`, `repeats` times as tall, from row `top`: a multiple of `repeats`."""
    done = _copy_folded(image, area, surface, top, repeats) if surface.get_bytesize() == 4 else 0
    if done < area.height:
        rest = image.subsurface(area.left, area.top + done, area.width, area.height - done)
        tall = pygame.transform.scale_by(rest, (1, repeats))
        surface.blit(tall, (0, top + done * repeats))


def _copy_folded(image: Surface, area: Rect, surface: Surface, top: int, repeats: int) -> int:
    """Copies the quick way, which may leave the window's last rows. Gives the rows used."""
    source, target = _folded(image, 1), _folded(surface.get_abs_parent(), repeats)
    places = range(surface.get_abs_offset()[0], target.width, target.width // repeats)
    for row in range(0, area.height, _STRIP):
        strip = Rect(area.left, area.top + row, area.width, _STRIP).clip(area)
        target.blits([(source, (x, top // repeats + row), strip) for x in places], False)
    return min(area.height, target.height - top // repeats)


def _streak(length: int, thickness: int, nearness: int, warp: float) -> Surface:
    """Makes a dot with a fading tail to its right, as light to add, which beats blending."""
    across = 1 - np.abs(np.linspace(-1, 1, thickness + 2)[1:-1]) ** 2
    along = np.linspace(1, 0, length + 1)[:-1] if length > thickness else across.copy()
    along[0] = across[0]
    colour = theme.mix((200, 208, 200), (110, 214, 200), warp)  # the sky adds its own blue
    light = np.outer(along, across)[..., None] * colour * (140 + 26 * nearness) / 255
    return pygame.surfarray.make_surface(light.astype(np.uint8)).convert()
