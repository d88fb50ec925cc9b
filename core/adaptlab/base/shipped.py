"""Where the data that ships with adaptlab lies."""

from importlib.util import find_spec
from pathlib import Path

from adaptlab.base.errors import refusal


def package_folder(package: str) -> Path:
    """The folder of an installed package, found without importing it."""
    spec = find_spec(package)
    if spec is None or not spec.submodule_search_locations:
        raise refusal(f"the package {package} is missing", "Install adaptlab again with pip.")
    return Path(next(iter(spec.submodule_search_locations)))


def shipped_folder(name: str) -> Path:
    """`resources` or `sample_sessions`. A checkout's own folder wins over the copy that its install made."""
    source_root = Path(__file__).resolve().parents[2]
    if source_root.name == "core" and (source_root.parent / name).is_dir():
        return source_root.parent / name
    return package_folder("adaptlab_data") / name
