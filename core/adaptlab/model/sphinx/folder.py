"""A whole Sphinx model folder, read and written."""

from collections.abc import Callable
from pathlib import Path, PureWindowsPath
from typing import TypeVar

import numpy as np

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.errors import refusal
from adaptlab.base.files import read_bytes, replacing
from adaptlab.language.dictionary import Dictionary
from adaptlab.model.acoustic import Model
from adaptlab.model.foreign import refuse_foreign
from adaptlab.model.phones import PhoneSet
from adaptlab.model.sphinx import binary
from adaptlab.model.sphinx.conforming import conforming
from adaptlab.model.sphinx.definition import format_definition, parse_definition
from adaptlab.model.sphinx.flags import format_flags, read_flags
from adaptlab.model.sphinx.noise_words import format_noise_words, parse_noise_words, without_noise_words
from adaptlab.model.sphinx.parameters import flags_of, front_end_of, rate_note
from adaptlab.model.stream import Stream

Parsed = TypeVar("Parsed")

_VARIANCE_FLOOR = 1e-3  # of a dimension's median variance; below it, float32 scores lose their precision
_WEIGHT_FLOOR = 1e-7
_NOTABLE_WEIGHT = 1.15  # of the grammar
FILES_ALWAYS_WRITTEN = (
    *("mdef", "means", "variances", "mixture_weights", "transition_matrices"),
    *("feat.params", "noisedict", "pronunciations.dict"),
)
FILES_WRITTEN = (*FILES_ALWAYS_WRITTEN, "feature_transform", "senmgau")
NO_SPEAKER_MEAN = "A Sphinx model cannot hold the speaker's cepstral mean, which helps with single words."
_REMEDY = "Copy the whole model folder again."


def read_folder(folder: Path, find_dictionary: Callable[[PhoneSet], Dictionary]) -> Model:
    refuse_foreign(folder)
    phones = _read(folder / "mdef", parse_definition)
    means = _read(folder / "means", binary.parse_gaussians)
    variances = _read(folder / "variances", binary.parse_gaussians)
    transitions = _read(folder / "transition_matrices", binary.parse_table)
    flags = read_flags(folder / "feat.params")
    front_end = front_end_of(flags, [stream.shape[2] for stream in means], _transform(folder, flags.values.get("-lda")))
    noise_words = _read_if_there(folder / "noisedict", lambda data: parse_noise_words(data, phones)) or {}
    codebooks = _read_if_there(folder / "senmgau", binary.parse_codebook_map)
    if (folder / "sendump").exists() and not (folder / "mixture_weights").exists():
        weights = _read(folder / "sendump", lambda data: binary.parse_sendump(data, len(means)))
    else:
        weights = _read(folder / "mixture_weights", binary.parse_table)
    try:
        streams = tuple(_stream(*parts) for parts in zip(means, variances, weights.transpose(1, 0, 2), strict=True))
        if codebooks is None:
            codebooks = _codebook_of_state(phones, len(weights), len(means[0]))
        transitions = _normalised(transitions.astype(np.float64))
        parts = (front_end, phones, find_dictionary(phones), streams, codebooks, transitions)
        return Model(*parts, noise_words=noise_words, sphinx_flags=flags.values)
    except (ValueError, IndexError) as error:
        raise refusal(f"the model's files don't fit together: {error}", _REMEDY, folder) from None


def write_folder(model: Model, folder: Path) -> list[str]:
    """Write a folder that PocketSphinx loads, with the dictionary in it. Returns what had to be approximated."""
    if model.front_end.lpc_order:
        raise refusal("Sphinx has no LPC front end", "Save the model in adaptlab's own format.", folder)
    model, remarks = conforming(model)
    phones, streams = model.phones, model.streams
    shape = (len(streams[0].means) // streams[0].codebook_size, streams[0].codebook_size, -1)
    contents = {
        "mdef": format_definition(phones, model.state_count, len(model.transitions)).encode(),
        "means": binary.format_gaussians([stream.means.reshape(shape) for stream in streams]),
        "variances": binary.format_gaussians([_diagonal(stream).reshape(shape) for stream in streams]),
        "mixture_weights": binary.format_table(np.stack([stream.weights for stream in streams], axis=1)),
        "transition_matrices": binary.format_table(model.transitions),
        "feat.params": format_flags(flags_of(model), rate_note(model)).encode(),
        "noisedict": format_noise_words(model).encode(),
        "pronunciations.dict": without_noise_words(model.dictionary.as_text(), model).encode(),
    }
    if model.front_end.projection:
        contents["feature_transform"] = binary.format_table(np.array([model.front_end.projection]), version="0.1")
    if not _has_usual_tying(model, shape[0]):
        contents["senmgau"] = binary.format_codebook_map(model.codebook_of_state)
    with replacing(folder) as scratch:
        scratch.mkdir()
        for name, data in contents.items():
            (scratch / name).write_bytes(data)
    kinds = {"full covariances by their diagonals": "shears", "Student-t densities by Gaussians": "degrees"}
    lost = (what for what, part in kinds.items() if any(getattr(stream, part) is not None for stream in streams))
    if note := rate_note(model):
        remarks.append(note)
    if model.speaker_mean:
        remarks.append(NO_SPEAKER_MEAN)
    if model.grammar_weight >= _NOTABLE_WEIGHT:
        remarks.append(f"A Sphinx model cannot hold a language weight: multiply -lw by {model.grammar_weight:.1f}.")
    return remarks + [f"The Sphinx format approximates {what}." for what in lost]


def _diagonal(stream: Stream) -> Floats:
    if stream.degrees is not None:
        return stream.variances * stream.degrees / np.maximum(stream.degrees - 2, stream.degrees / 2)
    return np.einsum("gii->gi", stream.covariances_along(np.eye(stream.dimensions)))


def _read(path: Path, parse: Callable[[bytes], Parsed]) -> Parsed:
    if not path.exists():
        raise refusal(f"this is not a whole Sphinx model, since it has no {path.name}", _REMEDY, path.parent)
    try:
        return parse(read_bytes(path))
    except (ValueError, IndexError, OverflowError) as error:
        raise refusal(f"cannot be read: {error}", _REMEDY, path) from None


def _read_if_there(path: Path, parse: Callable[[bytes], Parsed]) -> Parsed | None:
    return _read(path, parse) if path.exists() else None


def _transform(folder: Path, named: str | None) -> Floats | None:
    """The first matrix, as in Sphinx. A path after `-lda` is of its trainer's machine, so only its last part counts."""
    path = folder / "feature_transform"
    if named and not path.exists():
        return _read(folder / PureWindowsPath(named).name, lambda data: binary.parse_table(data)[0])
    return _read_if_there(path, lambda data: binary.parse_table(data)[0])


def _stream(means: Floats, variances: Floats, weights: Floats) -> Stream:
    means, variances = (values.reshape(-1, values.shape[2]) for values in (means, variances))
    trained = variances[variances.any(axis=1)]  # a Gaussian that no frame reached is all zeros
    if not len(trained):
        raise ValueError("every variance is zero")
    floored = np.maximum(variances, _VARIANCE_FLOOR * np.median(trained, axis=0))
    return Stream(means, floored, np.ascontiguousarray(_normalised(np.maximum(_normalised(weights), _WEIGHT_FLOOR))))


def _normalised(counts: Floats) -> Floats:
    if not (np.isfinite(counts).all() and counts.min() >= 0):
        raise ValueError("a weight or transition is negative or not finite")
    return counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1e-30)


def _codebook_of_state(phones: PhoneSet, states: int, codebooks: int) -> Ints:
    """The files don't say how states are tied, but the number of codebooks does."""
    if codebooks == states:
        return np.arange(states, dtype=np.int32)
    if codebooks == len(phones.names):
        return phones.phone_of_states(states)
    if codebooks == 1:
        return np.zeros(states, np.int32)
    raise ValueError(f"{codebooks} codebooks suit neither {states} states nor {len(phones.names)} phones")


def _has_usual_tying(model: Model, codebooks: int) -> bool:
    try:
        return np.array_equal(model.codebook_of_state, _codebook_of_state(model.phones, model.state_count, codebooks))
    except ValueError:
        return False
