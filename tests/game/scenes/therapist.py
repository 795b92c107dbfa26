"""Someone at the live view, whether that is a second window or a panel."""

import pygame


class Therapist:
    def __init__(self, user):
        self._user = user
        user.app.step(0)

    @property
    def _host(self):
        return self._user.app.live_view

    def _post(self, kind, **fields):
        window = self._host.window or self._user.app.display
        self._user.post(kind, window=window.window, **fields)

    def click(self, label):
        self.read()
        widget = next(one for one in self._host.view.form.widgets if one.label == label)
        x, y = self._host.canvas.to_pixels(widget.rect.center)
        at = (x + (0 if self._host.window else self._user.app.display.canvas.size[0]), y)
        self._post(pygame.MOUSEBUTTONDOWN, pos=at, button=1, clicks=1)
        self._post(pygame.MOUSEBUTTONUP, pos=at, button=1)

    def press(self, key):
        self._post(pygame.KEYDOWN, key=key, mod=0)
        self._post(pygame.KEYUP, key=key, mod=0)

    def write(self, text):
        self._post(pygame.TEXTINPUT, text=text)

    def read(self):
        """Every piece of text in the live view."""
        canvas, texts = self._host.canvas, []
        canvas.text = lambda text, *args, **options: texts.append(text)
        try:
            self._host.view.draw(canvas)
        finally:
            del canvas.text
        return texts
