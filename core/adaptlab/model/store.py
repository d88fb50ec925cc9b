"""Our own model file: a versioned zip of plain arrays, with no pickle in it."""

import io
import json
import zipfile
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from adaptlab.base.errors import refusal
from adaptlab.base.files import read_bytes, replacing
from adaptlab.base.versions import check_format
from adaptlab.features.front_end import FrontEnd
from adaptlab.model.acoustic import Model, Stream
from adaptlab.model.dictionary import parse_dictionary
from adaptlab.model.phones import PhoneSet

FORMAT, VERSION = "adaptlab-model", 1
_PHONE_ARRAYS = ("is_filler", "triphones", "matrices", "states")
_STREAM_ARRAYS = ("means", "variances", "weights")


def write_model(model: Model, path: Path, history: str = "") -> None:
    """`history` tells a later reader where the model came from."""
    header = {
        "format": FORMAT,
        "version": VERSION,
        "history": history,
        "front_end": asdict(model.front_end),
        "phones": model.phones.names,
        "silence": model.phones.silence,
        "streams": len(model.streams),
    }
    arrays = {"codebook_of_state": model.codebook_of_state, "transitions": model.transitions}
    arrays |= {name: getattr(model.phones, name) for name in _PHONE_ARRAYS}
    for number, stream in enumerate(model.streams):
        arrays |= {f"{name}{number}": getattr(stream, name) for name in _STREAM_ARRAYS}
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("model.json", json.dumps(header, indent=1))
        archive.writestr("pronunciations.dict", model.dictionary.as_text())
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)


def read_model(path: Path) -> Model:
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path))) as archive:
            header = json.loads(archive.read("model.json"))
            check_format(header, FORMAT, VERSION, path)
            return _assemble(header, archive, path)
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, RuntimeError) as error:
        remedy = "Give a file that “adaptlab adapt” wrote, or a Sphinx model folder."
        raise refusal(f"this is not a whole adaptlab model ({error})", remedy, path) from None


def _assemble(header: dict[str, Any], archive: zipfile.ZipFile, path: Path) -> Model:
    def array(name: str) -> np.ndarray:
        return np.load(io.BytesIO(archive.read(f"{name}.npy")), allow_pickle=False)

    phones = PhoneSet(tuple(header["phones"]), silence=header["silence"], **{n: array(n) for n in _PHONE_ARRAYS})
    streams = tuple(Stream(*(array(f"{n}{number}") for n in _STREAM_ARRAYS)) for number in range(header["streams"]))
    if not all(0 <= stream.weights.min() <= stream.weights.max() <= 1 for stream in streams):
        raise ValueError("a mixture weight is not a probability")
    dictionary = parse_dictionary(archive.read("pronunciations.dict").decode(), phones.names, path)
    front_end = FrontEnd(**header["front_end"])
    return Model(front_end, phones, dictionary, streams, array("codebook_of_state"), array("transitions"))
