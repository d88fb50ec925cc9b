"""Playing an utterance."""

import sys
import time
from typing import Any

from adaptlab.audio.sound import Sound
from adaptlab.base.errors import InputError, refusal
from adaptlab_app.devices.backend import sound_backend

_ECHO_SECONDS = 0.3
_quiet_from = 0.0


def output_device() -> dict[str, Any]:
    backend = sound_backend()
    try:
        return backend.query_devices(kind="output")
    except (backend.PortAudioError, ValueError) as error:
        raise _no_device(error) from None


def play(sound: Sound) -> None:
    """Returns at once. A sound that is still playing stops."""
    global _quiet_from
    backend, rate = sound_backend(), int(output_device()["default_samplerate"])  # many devices refuse any other
    try:
        backend.play(sound.at_rate(rate).samples, rate)
    except (backend.PortAudioError, ValueError) as error:
        raise _no_device(error) from None
    _quiet_from = time.monotonic() + sound.seconds + _ECHO_SECONDS


def is_playing() -> bool:
    """While this holds, a hands-free microphone would take our own sound for the speaker."""
    return time.monotonic() < _quiet_from


def stop_playing() -> None:
    global _quiet_from
    _quiet_from = 0.0
    if "sounddevice" in sys.modules:
        sound_backend().stop()


def _no_device(error: Exception) -> InputError:
    remedy = "Connect a loudspeaker or headphones, and choose them in the system's sound settings."
    return refusal(f"there is no device to play on ({error})", remedy)
