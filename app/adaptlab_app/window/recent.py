"""The sources that were opened last."""

import json
from contextlib import suppress
from pathlib import Path

from platformdirs import user_config_path

from adaptlab.base.errors import InputError
from adaptlab.base.files import read_text, write_text
from adaptlab.base.versions import check_format

FORMAT, VERSION = "adaptlab-recent", 1
_MOST = 10


def _file() -> Path:
    return user_config_path("adaptlab") / "recent.json"


def recent_sources() -> list[Path]:
    try:
        stored = json.loads(read_text(_file()))
        check_format(stored, FORMAT, VERSION, _file())
        return [Path(path) for path in stored["paths"]]
    except (InputError, ValueError, LookupError, TypeError):
        return []


def remember(path: Path) -> None:
    paths = list(dict.fromkeys(map(str, [path.resolve(), *recent_sources()])))[:_MOST]
    with suppress(InputError):  # a convenience is not worth a message
        write_text(_file(), json.dumps({"format": FORMAT, "version": VERSION, "paths": paths}, indent=1))
