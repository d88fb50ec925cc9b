"""What the points of a run have in common. Each is still charged for it in full, and none depends on another."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from adaptlab.base.shared_work import Shared
from adaptlab.statistics.teacher import FirstPasses

State = TypeVar("State")

_MOST_CURVES = 16  # whose latest state is kept; each holds an adapted model, of about 15 MB on `en-us`


class Curve(Generic[State]):
    """An on-line method's way through one speaker's utterances. Each size goes on from the one before."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._latest: tuple[int, Shared[State]] | None = None

    def at(self, size: int, go_on: Callable[[int, State | None], State]) -> State:
        """`go_on` is given an earlier size and the state there, or 0 and None."""
        with self._lock:
            done, earlier = self._latest if self._latest and self._latest[0] <= size else (0, None)
            reached = Shared[State]()
            state = reached.get(lambda: go_on(done, earlier.made() if earlier else None))
            if self._latest is None or self._latest[0] < size:
                self._latest = size, reached
            return state


class CommonWork(Generic[State]):
    """Its memory is bounded, however many points there are."""

    def __init__(self, workers: int) -> None:
        self._lock, self._most_passes = threading.Lock(), workers + 1
        self._passes: OrderedDict[Hashable, FirstPasses] = OrderedDict()
        self._curves: dict[Hashable, Curve[State]] = {}

    def first_passes(self, name: Hashable) -> FirstPasses:
        """For all methods that learn from the same utterances."""
        with self._lock:
            passes = self._passes.setdefault(name, {})
            if len(self._passes) > self._most_passes:
                self._passes.popitem(last=False)
            return passes

    def curve(self, name: Hashable) -> Curve[State]:
        with self._lock:
            if len(self._curves) < _MOST_CURVES:
                self._curves.setdefault(name, Curve())
            return self._curves.get(name) or Curve()
