"""The system libraries that pip cannot bring. Without them Qt aborts, so they are checked first.

`scripts/setup.sh` runs this file to learn what to install, so it imports nothing but the standard library at the top.
"""

import ctypes
import os
import sys

# Each library, and the Debian or Ubuntu package that holds it.
QT = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
QT_ON_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
SOUND = {"libportaudio.so.2": "libportaudio2"}


def missing_packages(libraries: dict[str, str]) -> list[str]:
    """On Windows and macOS the wheels bring everything."""
    missing = []
    for library, package in libraries.items() if sys.platform == "linux" else ():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    return missing


def install_remedy(packages: list[str]) -> str:
    return f"On Debian or Ubuntu, run: sudo apt-get install {' '.join(packages)}"


def check_window_can_open() -> None:
    from adaptlab.base.errors import refusal

    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    on_x11 = sys.platform == "linux" and platform == "xcb"
    if missing := missing_packages(QT | QT_ON_X11 if on_x11 else QT):
        raise refusal("the window needs system libraries that are missing", install_remedy(missing))
    if on_x11 and not os.environ.get("DISPLAY"):
        raise refusal("there is no display to open the window on", "Use a desktop or “ssh -X”, or “adaptlab run”.")


if __name__ == "__main__":
    sys.stdout.write(" ".join(missing_packages(QT | QT_ON_X11 | SOUND)))
