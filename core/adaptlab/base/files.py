"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import gzip
import io
import os
import re
import shutil
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path
from typing import IO

from adaptlab.base import limits
from adaptlab.base.errors import refusal

_BLOCK, _SMALLER = 1 << 20, "Check that it is the right file, or split it."
# UTF-32's marks begin with UTF-16's, so they come first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A UTF-8 letter or quotation mark, or more non-ASCII letters in a row than a Western word has.
_NOT_WESTERN = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]|[\xa1-\xff]{5}|(?<![A-Za-z])[\xc0-\xff]{4}")


def read_bytes(path: Path, most: int = limits.FILE_BYTES) -> bytes:
    with opened(path) as file:
        limits.check_limit(os.fstat(file.fileno()).st_size, most, "bytes", _SMALLER, path)
        return _at_most(file, most, path)


def _at_most(file: IO[bytes] | gzip.GzipFile, most: int, path: Path) -> bytes:
    """Block by block, since a pipe or a packed file doesn't say how long it is."""
    blocks: list[bytes] = []
    while block := file.read(_BLOCK):
        blocks.append(block)
        limits.check_limit((len(blocks) - 1) * _BLOCK + len(block), most, "bytes", _SMALLER, path)
    return b"".join(blocks)


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    try:
        with path.open("rb") as file:
            yield file
    except FileNotFoundError:
        raise refusal("there is no such file", "Check the path.", path) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise refusal(f"cannot be read ({reason})", "Check the path and its permissions.", path) from None


Stamp = tuple[int, int] | None


def stamp(path: Path) -> Stamp:
    """It changes when the file does."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns


def read_text(path: Path) -> str:
    """It may be gzipped."""
    data = read_bytes(path, limits.TEXT_BYTES)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = _at_most(gzip.GzipFile(fileobj=io.BytesIO(data)), limits.TEXT_BYTES, path)
        except (OSError, EOFError, zlib.error):
            raise refusal("the packed file is damaged", "Copy it again.", path) from None
    return decode_text(data, path)


def decode_text(data: bytes, path: Path) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252. Every line ends in a plain line feed."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252":
            _check_western(data, path)
        if "\0" not in text:
            # Joined files keep marks in the middle, and DOS editors end a file with Ctrl-Z.
            return re.sub(r"\r+\n|\r", "\n", text).replace("\ufeff", "").rstrip("\x1a")
    raise refusal("this is not a text file in a known encoding", "Save it as plain UTF-8 text.", path)


def _check_western(data: bytes, path: Path) -> None:
    """Almost any bytes are valid Windows-1252, so a wrong guess would pass in silence."""
    if found := _NOT_WESTERN.search(data):
        problem = "the text is neither UTF-8 nor Windows-1252 throughout"
        raise refusal(problem, "Save it as plain UTF-8 text.", path, data.count(b"\n", 0, found.start()) + 1)


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return [encoding]
    even_zeros, odd_zeros = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even_zeros, odd_zeros) > len(data[:400]) // 4:
        return ["utf-16-le" if odd_zeros > even_zeros else "utf-16-be"]
    return ["utf-8", "cp1252"]


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path to fill with a file or folder. It becomes `path` only once it is whole and on disk."""
    path = Path(os.path.realpath(path))  # a link stays a link
    scratch = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        for written in [*scratch.rglob("*"), scratch]:
            _flush(written)
        if scratch.is_dir() and path.is_dir():  # no system renames one folder over another that holds files
            old = path.replace(scratch.with_suffix(".old"))
            scratch.replace(path)
            shutil.rmtree(old)
        else:
            scratch.replace(path)
        _flush(path.parent)
    except OSError as error:
        remedy = "Free some space, or choose a place that you may write to."
        raise refusal(f"cannot be written ({error.strerror or error})", remedy, path) from None
    finally:
        if os.path.isdir(scratch):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
            shutil.rmtree(scratch, ignore_errors=True)
        elif os.path.lexists(scratch):
            scratch.unlink()


def unused(path: Path) -> Path:
    """The path, with a number after its stem if it is taken."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(each for each in chain([path], numbered) if not os.path.lexists(each))


def check_new_folder(folder: Path) -> None:
    if os.path.lexists(folder) and not (folder.is_dir() and not any(folder.iterdir())):
        raise refusal("it exists already", "Choose a new name, or an empty folder.", folder)


@contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """A scratch folder to fill, which never takes the place of anything."""
    check_new_folder(folder)
    with replacing(folder) as scratch:
        scratch.mkdir()
        yield scratch


def check_writable(path: Path, is_folder: bool = False) -> None:
    """Find out before long work that its result could not be saved."""
    try:
        nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
    except OSError as error:
        raise refusal(f"cannot be written ({error.strerror})", "Choose another place.", path) from None
    if nearest == path and path.is_dir() != is_folder:
        raise refusal(f"this is {'not ' if is_folder else ''}a folder", "Choose another name.", path)
    if not os.access(nearest, os.W_OK) or (nearest != path and not nearest.is_dir()):
        raise refusal("cannot be written", "Choose a folder that you may write to.", path)


def write_text(path: Path, text: str) -> None:
    if path.exists() and not (path.is_file() or path.is_dir()):  # a pipe or device is written to, never replaced
        path.write_text(text, encoding="utf-8", newline="")
        return
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def _flush(path: Path) -> None:
    if path.is_dir() and os.name == "nt":  # Windows cannot open a folder
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
