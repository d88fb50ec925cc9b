"""Where a command writes a model."""

from pathlib import Path

from adaptlab.base.errors import refusal
from adaptlab.base.files import check_writable
from adaptlab.model.sphinx.folder import FILES_WRITTEN


def check_destination(out: Path, is_folder: bool, force: bool) -> None:
    """Before the work, and so that no file of the user's is ever lost."""
    check_writable(out, is_folder)
    inside = {path.name for path in out.iterdir()} if out.is_dir() else set()
    if inside - set(FILES_WRITTEN):
        raise refusal("the folder holds other files", "Give --out a new or empty folder.", out)
    if (inside or out.is_file()) and not force:
        raise refusal("it exists already", "Give another path, or add --force to replace it.", out)
