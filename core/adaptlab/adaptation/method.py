"""What a method is, and the EM loop that runs one."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np

from adaptlab.adaptation.options import Options
from adaptlab.model.acoustic import Model
from adaptlab.statistics.sums import Statistics
from adaptlab.statistics.teacher import Teacher

MethodOptions = TypeVar("MethodOptions", bound=Options)

_VARIANCE_FLOOR = 0.01  # of the unadapted variance: a weak prior lets a Gaussian collapse on a single frame


@dataclass(frozen=True, eq=False, kw_only=True)
class Trace:
    """What an estimator did. A method with more to show has a subclass."""

    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Adapted:
    model: Model
    trace: Trace


@dataclass(frozen=True)
class Method(Generic[MethodOptions]):
    name: str
    title: str
    # From the unadapted model and statistics gathered under any model, to the adapted model.
    estimate: Callable[[Model, Statistics, MethodOptions], Adapted]
    default: MethodOptions
    paper: MethodOptions

    def adapt(self, teacher: Teacher, options: MethodOptions) -> Adapted:
        """Each iteration aligns with the newest model, but estimates from the unadapted one: data counts once."""
        adapted = Adapted(teacher.model, Trace())
        for _ in range(options.iterations):
            statistics = teacher.statistics(adapted.model, best_path=options.alignment == "viterbi")
            adapted = self.estimate(teacher.model, statistics, options)
        return adapted


AnyMethod = Method[Any]


def with_stream_values(model: Model, **values: list[np.ndarray]) -> Model:
    """The model with new `means`, `variances` or `weights`, each a list by stream."""
    if "variances" in values:
        floors = [_VARIANCE_FLOOR * stream.variances for stream in model.streams]
        values["variances"] = list(map(np.maximum, values["variances"], floors))
    streams = [replace(s, **{name: new[at] for name, new in values.items()}) for at, s in enumerate(model.streams)]
    return replace(model, streams=tuple(streams))


def is_unchanged(before: Model, after: Model) -> bool:
    pairs = [(before.transitions, after.transitions)]
    for old, new in zip(before.streams, after.streams, strict=True):
        pairs += [(old.means, new.means), (old.variances, new.variances), (old.weights, new.weights)]
    return all(old is new or np.allclose(old, new, rtol=1e-5, atol=1e-6) for old, new in pairs)
