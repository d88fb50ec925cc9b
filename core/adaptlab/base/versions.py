"""The program's version, and the check on the name and version with which every stored format begins."""

from pathlib import Path

from adaptlab.base.errors import refusal

__version__ = "0.1.0"


def check_format(header: object, name: str, newest: int, path: Path) -> None:
    if not isinstance(header, dict) or header.get("format") != name or type(header.get("version")) is not int:
        remedy = f'It must hold "format": "{name}" and a whole number as "version".'
        raise refusal(f"this is not an {name} file", remedy, path)
    if header["version"] > newest:
        problem = f"a newer adaptlab wrote this (format version {header['version']}; this one reads up to {newest})"
        raise refusal(problem, "Update adaptlab to open it.", path)
