"""The public functions. Add arguments to them, and never change one."""

import os
import warnings
from collections.abc import Generator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from adaptlab.base.control import Control
from adaptlab.base.errors import InputError
from adaptlab.experiment.curves import Point, run
from adaptlab.experiment.source import open_source, sample_sessions
from adaptlab.experiment.task import prepare

__all__ = ["InputError", "compare"]
PathLike = str | os.PathLike[str]


def compare(
    source: PathLike | None = None,
    *,
    methods: Sequence[str] | None = None,
    sizes: Sequence[int] | None = None,
    speakers: Sequence[str] | None = None,
    model: PathLike | None = None,
    grammar: PathLike | None = None,
    preset: str | None = None,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    unsupervised: bool | None = None,
    jobs: int | None = None,
) -> Generator[Point, None, None]:
    """The points of `adaptlab run`, as they finish. What is left as None keeps the source's own setting."""
    opened = open_source(sample_sessions()[0] if source is None else Path(source))
    given: dict[str, Any] = {"preset": preset, "options": options, "unsupervised": unsupervised}
    for name, items in (("methods", methods), ("sizes", sizes), ("speakers", speakers)):
        given[name] = None if items is None else (items,) if isinstance(items, str) else tuple(items)
    for name, path in (("model", model), ("grammar", grammar)):
        given[name] = None if path is None else os.fspath(path)
    settings = replace(opened.settings, **{name: value for name, value in given.items() if value is not None})
    control = Control(on_note=warnings.warn)
    return run(prepare(opened, settings, control, jobs), control, jobs=jobs)
