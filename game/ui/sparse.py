"""Leaves out an image's clear parts, which cost as much to blend as the rest."""

from weakref import WeakKeyDictionary

import numpy as np
import pygame
from pygame import Surface

_LARGE = 100_000  # pixels: a smaller image gains less than its pieces cost
_TILE = 24
_MOST_COVER = 0.8  # of a large image, for its pieces to be worth drawing one by one

_Piece = tuple[int, int, int, int]  # left, top, width and height
_pieces: WeakKeyDictionary[Surface, list[_Piece]] = WeakKeyDictionary()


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
    """As `blit`, but skipping the holes of a large image that `trimmed` gave."""
    if pieces := _pieces.get(image):
        surface.blits([(image, (left + area[0], top + area[1]), area) for area in pieces], False)
    else:
        surface.blit(image, (left, top))
