"""The clusters of a large stream, kept in the user's cache folder, since finding them holds up every start."""

import hashlib
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from adaptlab.base.arrays import Ints
from adaptlab.base.cache import Cache, cache_root
from adaptlab.base.files import replacing
from adaptlab.model.stream import Stream

_WORTH_KEEPING = 2000  # Gaussians
_MOST_FILES = 200  # of about 0.1 MB


def cached_clusters(stream: Stream, shape: tuple[int, int], find: Callable[[], Ints]) -> Ints:
    """What `find` gives for this depth and branching. Its file's text is in the key, so an update finds them anew."""
    if len(stream.means) < _WORTH_KEEPING or shape[0] == 1:
        return find()
    key = hashlib.sha256(Path(find.__code__.co_filename).read_bytes())
    key.update(repr((shape, stream.means.shape, np.__version__)).encode())
    key.update(stream.means.tobytes())
    key.update(stream.variances.tobytes())
    cache = Cache(lambda: cache_root() / "trees", _read, _write, _MOST_FILES)
    return cache.get(f"{key.hexdigest()[:32]}.npz", find)


def _read(path: Path) -> Ints:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            return stored["clusters"].astype(np.int64)
    except (zipfile.BadZipFile, EOFError, KeyError) as error:
        raise ValueError("the file is damaged") from error


def _write(clusters: Ints, path: Path) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, clusters=clusters.astype(np.int32))
