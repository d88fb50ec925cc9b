"""An entry in the applications menu of a desktop that follows freedesktop.org, as those of Linux do."""

import re
import sys
from pathlib import Path

from platformdirs import user_data_path

from adaptlab.base.files import read_text, write_text
from adaptlab.base.shipped import shipped_folder

IS_OFFERED = sys.platform not in ("win32", "darwin")


def install_desktop_entry() -> Path:
    """For this user alone, and for this Python, which need not be on the path."""
    resources, path = shipped_folder("resources"), user_data_path("applications") / "adaptlab.desktop"
    quoted = re.sub(r'(["`$\\])', r"\\\1", sys.executable).replace("%", "%%")
    own = {"Exec": f'"{quoted}" -m adaptlab_app', "Icon": str(resources / "icon.svg")}
    lines = (line.partition("=") for line in read_text(resources / path.name).splitlines())
    write_text(
        path, "".join(key + sign + own.get(key, value).replace("\\", "\\\\") + "\n" for key, sign, value in lines)
    )
    return path
