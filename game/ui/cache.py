"""Finished images, kept within a memory limit and made within a time limit."""

import time
from collections import OrderedDict
from collections.abc import Callable, Hashable

from pygame import Surface

_SECONDS_A_FRAME = 0.006


def _bytes(image: Surface) -> int:
    whole = image.get_abs_parent()
    return whole.get_pitch() * whole.get_height()


class ImageCache:
    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.size = 0
        self._images: OrderedDict[Hashable, Surface] = OrderedDict()
        self._allowance = self._deadline = float("inf")
        self._made = self.hurried = False
        self.behind = False  # something has been put off in this frame

    def begin_frame(self, *, hurried: bool, deadline: float = float("inf")) -> None:
        """Begins a frame. Past `deadline` (`time.perf_counter`), it makes only one image."""
        self._allowance = _SECONDS_A_FRAME if hurried else float("inf")
        self.hurried, self._deadline = hurried, deadline
        self._made = self.behind = False

    def find(self, key: Hashable) -> Surface | None:
        """Gives the image, if it has been made."""
        if (image := self._images.get(key)) is not None:
            self._images.move_to_end(key)
        return image

    def get(self, key: Hashable, make: Callable[[], Surface]) -> Surface:
        if (image := self.find(key)) is not None:
            return image
        started = time.perf_counter()
        image = self._images[key] = make()
        self._allowance -= time.perf_counter() - started
        self._made = True
        self.size += _bytes(image)
        while self.size > self.limit and len(self._images) > 1:
            self.size -= _bytes(self._images.popitem(last=False)[1])
        return image

    def get_soon(self, key: Hashable, make: Callable[[], Surface]) -> Surface | None:
        """Gives an image, or None if this frame has made enough: art arrives during a fade."""
        if (image := self.find(key)) is not None:
            return image
        late = self._made and time.perf_counter() > self._deadline
        if self._allowance > 0 and not late:
            return self.get(key, make)
        self.behind = True
        return None
