"""Downloading the Free Spoken Digit Dataset."""

import http.client
import io
import re
import urllib.request
import zipfile
import zlib
from pathlib import Path

from platformdirs import user_data_path

from adaptlab.base import limits
from adaptlab.base.control import Control
from adaptlab.base.errors import refusal
from adaptlab.base.files import new_folder, write_text

URL = "https://github.com/Jakobovski/free-spoken-digit-dataset/archive/26eb9aaf76e81b692f806f9140c2d2777410d7a1.zip"
CREDIT = "The Free Spoken Digit Dataset (github.com/Jakobovski/free-spoken-digit-dataset), under CC BY-SA 4.0."
_RECORDING = re.compile(r"(?:.*/)?recordings/([0-9]_[A-Za-z]{1,40}_[0-9]{1,6}\.wav)")
_MOST_BYTES, _PATIENCE = 200_000_000, 15  # ten times its size; seconds


def usual_folder() -> Path:
    return user_data_path("adaptlab") / "fsdd"


def fetch_fsdd(folder: Path, control: Control, url: str = URL) -> None:
    """Only its recordings are unpacked, under names that we check. A folder that has it already is left alone."""
    if (folder / "CREDIT").exists():
        return
    with new_folder(folder) as scratch:
        try:
            with zipfile.ZipFile(_download(url, control)) as archive:
                wanted = [
                    (each, name[1]) for each in archive.infolist() if (name := _RECORDING.fullmatch(each.filename))
                ]
                limits.check_limit(
                    sum(each.file_size for each, _ in wanted), _MOST_BYTES, "bytes", "Check the address.", None
                )
                for done, (member, file_name) in enumerate(wanted):
                    control.progress("Unpacking", done, len(wanted))
                    with archive.open(member) as packed:
                        (scratch / file_name).write_bytes(packed.read(member.file_size))
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            wanted = []
        if not wanted:
            raise refusal(
                f"what {url} sent is not the dataset", "Check that the network needs no login, and try again."
            )
        write_text(scratch / "CREDIT", f"{CREDIT}\n")


def _download(url: str, control: Control) -> io.BytesIO:
    data = io.BytesIO()
    control.progress("Connecting")
    try:
        with urllib.request.urlopen(url, timeout=_PATIENCE) as response:
            total = min(int(response.headers.get("Content-Length") or 0), _MOST_BYTES)
            while block := response.read(1 << 16):
                data.write(block)
                limits.check_limit(data.tell(), _MOST_BYTES, "bytes", "Check the address.", None)
                control.progress("Downloading, in kB", data.tell() // 1000, total // 1000)
    except (OSError, ValueError, http.client.HTTPException) as error:
        remedy = "Check that you are on-line. Or download and unpack it elsewhere, and open its folder “recordings”."
        raise refusal(f"{url} cannot be downloaded ({getattr(error, 'reason', error)})", remedy) from None
    return data
