"""A window whose picture can be drawn smaller than the window is, and is then stretched to fit."""

import ctypes
from contextlib import suppress
from ctypes import c_int, c_uint32, c_void_p
from typing import Any

import pygame
from pygame import Surface

from game.ui import sdl

_Size = tuple[int, int]
_ORDINARY_ROWS = 1200  # no desktop up to this is dense
_IN_POINTS = ("cocoa", "wayland")  # drivers that do not give a desktop's size in pixels
_MASKS = (0xFF0000, 0xFF00, 0xFF, 0)
# SDL's own numbers.
_ACCELERATED, _ARGB8888, _STREAMING, _LINEAR = 2, 0x16362004, 1, 1
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "SDL_GetWindowFromID": (c_void_p, c_uint32),
    "SDL_GetWindowSizeInPixels": (None, c_void_p, c_void_p, c_void_p),
    "SDL_CreateRenderer": (c_void_p, c_void_p, c_int, c_uint32),
    "SDL_DestroyRenderer": (None, c_void_p),
    "SDL_CreateTexture": (c_void_p, c_void_p, c_uint32, c_int, c_int, c_int),
    "SDL_DestroyTexture": (None, c_void_p),
    "SDL_SetTextureScaleMode": (c_int, c_void_p, c_int),
    "SDL_UpdateTexture": (c_int, c_void_p, c_void_p, c_void_p, c_int),
    "SDL_RenderCopy": (c_int, c_void_p, c_void_p, c_void_p, c_void_p),
    "SDL_RenderPresent": (None, c_void_p),
}


def _call(name: str, *values: object) -> Any:
    function = sdl.function(name, *_SIGNATURES[name])
    assert function
    return function(*values)


class _Card:
    """Shows pictures through the graphics card, which stretches them at no cost to the processor.

    pygame's own renderer would convert every frame to another pixel format, and would keep the
    interpreter lock while it waits for the display.
    """

    def __init__(self, window: pygame.Window) -> None:
        """Raises pygame.error if there is no graphics card to use."""
        if not all(sdl.function(name, *types) for name, types in _SIGNATURES.items()):
            raise pygame.error("SDL's renderer cannot be reached")
        self._window = _call("SDL_GetWindowFromID", window.id)
        self._renderer = _call("SDL_CreateRenderer", self._window, -1, _ACCELERATED)
        if not self._renderer:
            raise pygame.error(pygame.get_error())
        self._texture: int | None = None
        self._size = 0, 0

    @property
    def pixels(self) -> _Size:
        width, height = c_int(), c_int()
        _call("SDL_GetWindowSizeInPixels", self._window, *map(ctypes.byref, (width, height)))
        return max(width.value, 1), max(height.value, 1)

    def show(self, picture: Surface) -> None:
        if picture.size != self._size or not self._texture:
            self.forget()
            self._size = picture.size
            form = _ARGB8888, _STREAMING, *picture.size
            self._texture = _call("SDL_CreateTexture", self._renderer, *form)
            _call("SDL_SetTextureScaleMode", self._texture, _LINEAR)
        rows = picture._pixels_address, picture.get_pitch()
        if _call("SDL_UpdateTexture", self._texture, None, *rows):
            self.forget()  # the card was lost, as behind the lock screen: the next frame retries
        else:
            _call("SDL_RenderCopy", self._renderer, self._texture, None, None)
        _call("SDL_RenderPresent", self._renderer)

    def forget(self) -> None:
        if self._texture:
            _call("SDL_DestroyTexture", self._texture)
            self._texture = None

    def close(self) -> None:
        self.forget()
        _call("SDL_DestroyRenderer", self._renderer)


def _may_be_dense(size: _Size) -> bool:
    rows = max(height for __, height in (size, *pygame.display.get_desktop_sizes()))
    return rows > _ORDINARY_ROWS or pygame.display.get_driver() in _IN_POINTS


class ScalingWindow(pygame.Window):
    """`get_surface` gives a picture of about `most_rows` rows at most, and `flip` stretches it."""

    def __init__(self, title: str, size: _Size) -> None:
        super().__init__(title, size, resizable=True, allow_high_dpi=True)
        self.most_rows: int | None = None  # None: every pixel of the window is drawn
        self._picture: Surface | None = None
        self._card: _Card | None = None
        # Settled now, since SDL cannot give a window both a surface and a renderer.
        if _may_be_dense(size):
            with suppress(pygame.error):
                self._card = _Card(self)
        if self._card:  # pygame learns what to convert images to only from a window's own surface
            stand_in = pygame.Window(size=(1, 1), hidden=True)
            stand_in.get_surface()
            stand_in.destroy()

    @property
    def accelerated(self) -> bool:
        """Whether SDL's accelerated renderer stretches the picture, and not our own processor."""
        return self._card is not None

    @property
    def pixels(self) -> _Size:
        """The window's own size, in pixels."""
        return self._card.pixels if self._card else super().get_surface().size

    def get_surface(self) -> Surface:
        size = self._picture_size()
        if size == self.pixels and not self._card:
            self._picture = None
            return super().get_surface()
        if not self._picture or self._picture.size != size:
            self._picture = Surface(size, 0, 32, _MASKS)
        return self._picture

    def flip(self) -> None:
        if self._card:
            self._card.show(self._picture or self.get_surface())
            return
        if self._picture:
            whole = super().get_surface()
            if whole.get_masks() == _MASKS:
                pygame.transform.scale(self._picture, whole.size, whole)
            else:
                whole.blit(pygame.transform.scale(self._picture, whole.size))
        super().flip()

    def destroy(self) -> None:
        if self._card:
            self._card.close()
            self._card = None
        super().destroy()

    def _picture_size(self) -> _Size:
        width, height = self.pixels
        stretch = height / (self.most_rows or height)
        if not self._card:  # smoothing would cost more than it saves, so pixels are repeated whole
            stretch = int(stretch + 0.4)
        stretch = max(stretch, 1)
        return max(round(width / stretch), 1), max(round(height / stretch), 1)
