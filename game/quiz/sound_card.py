"""Whether this computer can play a different sound in each ear."""

from contextlib import suppress

import pygame

from bci.auditory.audio import RATE
from bci.errors import InputError
from bci.language import _


def _channels() -> int:
    """Asks the device for its channels. The game's mixer always claims stereo, as SDL converts."""
    from pygame._sdl2 import audio, sdl2

    # Some drivers open only once. The headphone check then has the last word.
    with suppress(sdl2.error):
        form = RATE, audio.AUDIO_S16, 2, 1024, audio.AUDIO_ALLOW_CHANNELS_CHANGE
        device = audio.AudioDevice(None, False, *form, lambda *_silent: None)
        channels = device.numchannels
        device.close()
        return channels
    return 2


def _outputs() -> int:
    """Counts the sound outputs; 0 with no sound card."""
    ours = not pygame.mixer.get_init()
    try:
        if ours:
            pygame.mixer.init(RATE, -16, 2, allowedchanges=pygame.AUDIO_ALLOW_CHANNELS_CHANGE)
        if pygame.mixer.get_driver() in ("dummy", "disk"):
            return 0
        opened = pygame.mixer.get_init()
        return opened[2] if ours and opened else _channels()
    except (pygame.error, NotImplementedError):
        return 0
    finally:
        if ours:
            pygame.mixer.quit()


def require_stereo(outputs: int | None = None) -> None:
    outputs = _outputs() if outputs is None else outputs
    if outputs == 0:
        raise InputError(
            _(
                "No sound card was found, and the quiz is played by ear. Connect stereo "
                "headphones, and start the game again."
            )
        )
    if outputs == 1:
        raise InputError(
            _(
                "The sound output is mono, and the quiz needs a different sound in each ear. "
                "Choose stereo headphones in the computer's sound settings."
            )
        )
