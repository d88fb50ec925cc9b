"""Reading audio files of any rate and channel count."""

import hashlib
import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr

from adaptlab.base.arrays import Floats
from adaptlab.base.errors import refusal
from adaptlab.base.files import read_bytes, replacing

LOWEST_RATE = 2000
_BLOCK = 1 << 18


@dataclass(frozen=True, eq=False)
class Sound:
    """One channel of samples, with full scale at ±1. They never travel without their rate."""

    samples: Floats
    rate: int

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate

    @property
    def checksum(self) -> int:
        """The same for a recording in any lossless format."""
        return int.from_bytes(hashlib.sha256(self.samples.astype(np.float32).tobytes()).digest()[:7])

    def at_rate(self, rate: int) -> "Sound":
        return self if rate == self.rate else Sound(soxr.resample(self.samples, self.rate, rate), rate)


def read_sound(path: Path) -> Sound:
    data = read_bytes(path)
    if not data:
        raise refusal("the file is empty", "Record or copy it again.", path)
    try:
        # From memory, the content decides the format and the extension doesn't matter.
        with soundfile.SoundFile(io.BytesIO(data)) as file:
            rate = file.samplerate
            # Block by block, since a damaged header can claim any length.
            blocks = []
            while len(block := file.read(_BLOCK, dtype="float32", always_2d=True)):
                blocks.append(block)
    except soundfile.SoundFileError as error:
        reason = getattr(error, "error_string", str(error)).rstrip(".")
        remedy = "If it plays elsewhere, convert it: ffmpeg -i FILE converted.wav"
        raise refusal(f"cannot be read as audio ({reason})", remedy, path) from None
    if not blocks:
        raise refusal("the file holds no samples", "Record or copy it again.", path)
    channels = np.concatenate(blocks)
    if not np.isfinite(channels).all():
        raise refusal("some samples are not numbers", "Export the recording again.", path)
    if rate < LOWEST_RATE:
        raise refusal(f"a rate of {rate} Hz cannot hold speech", "Correct the file's header.", path)
    return Sound(mix_down(channels), rate)


def write_sound(sound: Sound, path: Path) -> None:
    """As 24-bit WAV, which holds all that a sound card gives."""
    encoded = io.BytesIO()  # libsndfile would report a full disk only as a "system error"
    soundfile.write(encoded, sound.samples.clip(-1, 1), sound.rate, "PCM_24", format="WAV")
    with replacing(path) as scratch:
        scratch.write_bytes(encoded.getvalue())


def mix_down(channels: Floats) -> Floats:
    """Average (samples, channels) to one. Dead channels are left out, and reversed ones are turned over."""
    if channels.shape[1] == 1:
        return np.ascontiguousarray(channels[:, 0])
    varying = channels - channels.mean(axis=0, dtype=np.float64)
    products = varying.T @ varying
    power = np.diag(products)
    live = power >= 0.01 * power.max()
    signs = np.where(products[live.argmax()] < 0, -1, 1) * live
    return channels @ (signs / live.sum()).astype(channels.dtype)
