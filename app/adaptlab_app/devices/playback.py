"""Playing an utterance."""

import sys

from adaptlab.audio.sound import Sound
from adaptlab.base.errors import refusal
from adaptlab_app.devices.backend import sound_backend


def play(sound: Sound) -> None:
    """Returns at once. A sound that is still playing stops."""
    backend = sound_backend()
    try:
        rate = int(backend.query_devices(kind="output")["default_samplerate"])  # many devices refuse any other
        backend.play(sound.at_rate(rate).samples, rate)
    except (backend.PortAudioError, ValueError) as error:
        remedy = "Connect a loudspeaker or headphones, and choose them in the system's sound settings."
        raise refusal(f"there is no device to play on ({error})", remedy) from None


def stop_playing() -> None:
    if "sounddevice" in sys.modules:
        sound_backend().stop()
