"""sounddevice, imported only when sound is wanted, since the import fails without PortAudio."""

from types import ModuleType

from adaptlab.base.errors import refusal
from adaptlab_app.system_libraries import SOUND, install_remedy


def sound_backend() -> ModuleType:
    try:
        import sounddevice
    except OSError:
        problem = "PortAudio is not installed, so nothing can be played or recorded"
        raise refusal(problem, install_remedy(list(SOUND.values()))) from None
    return sounddevice
