"""Our own files for models and priors: versioned zips of plain arrays, with no pickle in them."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from adaptlab.base import limits
from adaptlab.base.errors import refusal
from adaptlab.base.files import read_bytes, replacing
from adaptlab.base.versions import check_format
from adaptlab.features.centring import SpeakerMean
from adaptlab.features.front_end import FrontEnd
from adaptlab.language.dictionary_file import parse_own_dictionary
from adaptlab.model.acoustic import Model
from adaptlab.model.foreign import refuse_foreign
from adaptlab.model.phones import PhoneSet
from adaptlab.model.priors import Counts, Priors, StreamPriors
from adaptlab.model.stream import Shears, Stream

# Version 1 has no shears, degrees, priors or LPC. Version 2 has no noise words, Sphinx flags or feature transform.
# Version 3 has no speaker's mean or grammar weight, and priors of version 1, whose voices move only the means.
FORMAT, VERSION = "adaptlab-model", 4
PRIORS_FORMAT, PRIORS_VERSION = "adaptlab-priors", 2
_PHONE_ARRAYS = ("is_filler", "triphones", "matrices", "states")
_STREAM_ARRAYS = ("means", "variances", "weights")
_ROUGH = (
    "voices",
    "variance_voices",
    "weight_voices",
    "mean_spread",
)  # large, and known to far fewer digits than half precision has
Header = dict[str, Any]
Arrays = dict[str, np.ndarray]


def write_model(model: Model, path: Path, history: str = "", training: object = None) -> None:
    """`history` tells a later reader where the model came from. `training` is how far an unfinished one has got."""
    header = {
        "format": FORMAT,
        "version": VERSION,
        "history": history,
        "training": training,
        "front_end": asdict(model.front_end),
        "phones": model.phones.names,
        "silence": model.phones.silence,
        "streams": len(model.streams),
        "noise_words": dict(model.noise_words),
        "sphinx_flags": dict(model.sphinx_flags),
        "grammar_weight": model.grammar_weight,
    }
    if speaker := model.speaker_mean:
        header["speaker_mean"] = {"mean": speaker.mean.tolist(), "trust": speaker.trust}
    arrays = {"codebook_of_state": model.codebook_of_state, "transitions": model.transitions}
    arrays |= {name: getattr(model.phones, name) for name in _PHONE_ARRAYS}
    for number, stream in enumerate(model.streams):
        arrays |= {f"{name}{number}": getattr(stream, name) for name in _STREAM_ARRAYS}
        if stream.shears:
            arrays |= _named(stream.shears, f"shears{number}")
        if stream.degrees is not None:
            arrays[f"degrees{number}"] = stream.degrees
    if model.priors:
        _add_priors(model.priors, header, arrays)
    _write(path, header, arrays, {"pronunciations.dict": model.dictionary.as_text()})


def read_model(path: Path) -> Model:
    refuse_foreign(path)
    with _opened(path, FORMAT, VERSION) as (header, archive):
        phones = PhoneSet(
            tuple(header["phones"]), silence=header["silence"], **{n: _array(archive, n) for n in _PHONE_ARRAYS}
        )
        streams = tuple(_stream(archive, number) for number in range(header["streams"]))
        if not all(0 <= stream.weights.min() <= stream.weights.max() <= 1 for stream in streams):
            raise ValueError("a mixture weight is not a probability")
        dictionary = parse_own_dictionary(archive.read("pronunciations.dict").decode(), path, phones.names)
        tables = (_array(archive, "codebook_of_state"), _array(archive, "transitions"))
        words, flags = _texts(header, "noise_words"), _texts(header, "sphinx_flags")
        if not set(" ".join(words.values()).split()) <= set(phones.names):
            raise ValueError("a noise word has an unknown phone")
        model = Model(_front_end(header), phones, dictionary, streams, *tables, noise_words=words, sphinx_flags=flags)
        model = replace(model, speaker_mean=_speaker_mean(header), grammar_weight=header.get("grammar_weight", 1.0))
        return model.with_priors(_priors(header, archive))


def read_training(path: Path) -> Any:
    with _opened(path, FORMAT, VERSION) as (header, _):
        return header.get("training")


def write_priors(priors: Priors, path: Path) -> None:
    """Alone, for a model whose own files are not ours."""
    header: Header = {"format": PRIORS_FORMAT, "version": PRIORS_VERSION}
    arrays: Arrays = {}
    _add_priors(priors, header, arrays)
    _write(path, header, arrays, {})


def read_priors(path: Path) -> Priors | None:
    with _opened(path, PRIORS_FORMAT, PRIORS_VERSION) as (header, archive):
        return _priors(header, archive)


def _write(path: Path, header: Header, arrays: Arrays, texts: dict[str, str]) -> None:
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, text in {"model.json": json.dumps(header, indent=1), **texts}.items():
            archive.writestr(name, text)
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)


@contextmanager
def _opened(path: Path, name: str, version: int) -> Iterator[tuple[Header, zipfile.ZipFile]]:
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path))) as archive:
            limits.check_limit(
                sum(each.file_size for each in archive.infolist()),
                limits.FILE_BYTES,
                "bytes",
                "Check that it is a model.",
                path,
            )
            header = json.loads(archive.read("model.json"))
            check_format(header, name, version, path)
            yield header, archive
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, RuntimeError) as error:
        remedy = "Give a file that “adaptlab adapt” or “adaptlab train” wrote, or a Sphinx model folder."
        raise refusal(f"this is not a whole adaptlab model ({error})", remedy, path) from None


def _front_end(header: Header) -> FrontEnd:
    settings = {name: _frozen(value) for name, value in dict(header["front_end"]).items()}
    if settings.pop("four_streams", False):  # until version 3
        settings["arrangement"] = "s2_4x"
    return FrontEnd(**settings)


def _speaker_mean(header: Header) -> SpeakerMean | None:
    stored = header.get("speaker_mean")
    return SpeakerMean(np.array(stored["mean"], float), float(stored["trust"])) if stored else None


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _texts(header: Header, name: str) -> dict[str, str]:
    return {str(key): str(value) for key, value in dict(header.get(name, {})).items()}


def _array(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    data = io.BytesIO(archive.read(f"{name}.npy"))
    np.lib.format.read_magic(data)
    shape, _, kind = np.lib.format.read_array_header_1_0(data)
    if not kind.hasobject and math.prod(shape) * kind.itemsize > len(data.getbuffer()):  # numpy would allocate it all
        raise ValueError(f"{name} is shorter than its header says")
    data.seek(0)
    array = np.load(data, allow_pickle=False)
    return array.astype(np.float32) if array.dtype == np.float16 else array  # numpy is slow on half precision


def _named(record: Any, prefix: str) -> Arrays:
    arrays = {f"{prefix}.{item.name}": getattr(record, item.name) for item in fields(record)}
    return {name: array for name, array in arrays.items() if array is not None}


def _record(kind: Any, archive: zipfile.ZipFile, prefix: str) -> Any:
    """None if it is absent."""
    if not any(name.startswith(f"{prefix}.") for name in archive.namelist()):
        return None
    names = {item.name: f"{prefix}.{item.name}" for item in fields(kind)}
    return kind(**{name: _array(archive, at) for name, at in names.items() if f"{at}.npy" in archive.namelist()})


def _stream(archive: zipfile.ZipFile, number: int) -> Stream:
    means, variances, weights = (_array(archive, f"{name}{number}") for name in _STREAM_ARRAYS)
    degrees = _array(archive, f"degrees{number}") if f"degrees{number}.npy" in archive.namelist() else None
    shears = _record(Shears, archive, f"shears{number}")
    if shears and not np.isfinite(shears.log_determinants).all():
        raise ValueError("a covariance is singular")
    return Stream(means, variances, weights, shears, degrees)


def _add_priors(priors: Priors, header: Header, arrays: Arrays) -> None:
    header["priors"] = {"credit": priors.credit, "speakers": priors.speakers, "streams": len(priors.streams)}
    arrays["recordings"] = priors.recordings
    if priors.counts:
        arrays |= _named(priors.counts, "counts")
    for number, stream in enumerate(priors.streams):
        arrays |= _named(stream, f"priors{number}")
        rough = arrays.keys() & {f"priors{number}.{name}" for name in _ROUGH}
        arrays |= {name: arrays[name].astype(np.float16) for name in rough}


def _priors(header: Header, archive: zipfile.ZipFile) -> Priors | None:
    if not (about := header.get("priors")):
        return None
    streams = tuple(_record(StreamPriors, archive, f"priors{number}") for number in range(about["streams"]))
    if None in streams:
        raise ValueError("the priors of a stream are missing")
    counts, speakers = _record(Counts, archive, "counts"), tuple(map(str, about["speakers"]))
    return Priors(streams, counts, str(about["credit"]), speakers, _array(archive, "recordings"))
