"""A speaker's adaptation utterances, which yield statistics under whichever model aligns them."""

import threading
import time
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from adaptlab.base.arrays import Floats
from adaptlab.base.control import UNWATCHED, Control
from adaptlab.model.acoustic import Model
from adaptlab.search.aligner import Aligner, Alignment, Unalignable
from adaptlab.search.decoder import Decoder
from adaptlab.search.scoring import Scorer
from adaptlab.statistics.gather import gather
from adaptlab.statistics.sums import Statistics


@dataclass(frozen=True, eq=False)
class Example:
    features: Floats
    words: tuple[str, ...] | None  # None leaves the words to the recogniser


@dataclass
class _Pass:
    statistics: Statistics
    left_out: dict[int, str]
    seconds: float


@dataclass
class FirstPasses:
    """Statistics under the unadapted model, which all methods share when they learn from the same examples."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    passes: dict[Hashable, _Pass] = field(default_factory=dict)


@dataclass
class Teacher:
    """Serves one adaptation, in one thread."""

    model: Model  # unadapted
    examples: Sequence[Example]
    aligner: Aligner
    decoder: Decoder | None = None  # needed for examples without words
    control: Control = UNWATCHED
    shared: FirstPasses = field(default_factory=FirstPasses)
    # Why each example, by its index, is missing from the latest statistics.
    left_out: dict[int, str] = field(default_factory=dict)
    # What shared passes cost whoever made them, less the time spent here on waiting for them.
    borrowed_seconds: float = 0.0

    def statistics(self, model: Model, best_path: bool) -> Statistics:
        if model is self.model:
            start = time.perf_counter()
            with self.shared.lock:
                if best_path not in self.shared.passes:
                    self.shared.passes[best_path] = self._run(model, best_path)
            done = self.shared.passes[best_path]
            self.borrowed_seconds += done.seconds - (time.perf_counter() - start)
        else:
            done = self._run(model, best_path)
        self.left_out = dict(done.left_out)
        return done.statistics

    def _run(self, model: Model, best_path: bool) -> _Pass:
        start, scorer = time.perf_counter(), Scorer(model)
        alignments: list[Alignment] = []
        left_out: dict[int, str] = {}
        for index, (example, words) in enumerate(zip(self.examples, self._words(model), strict=True)):
            self.control.check()
            try:
                if not words:
                    raise Unalignable("no word was recognised in it")
                alignments.append(self.aligner.align(scorer, example.features, words, best_path))
            except Unalignable as reason:
                left_out[index] = str(reason)
        return _Pass(gather(model, alignments, self.control), left_out, time.perf_counter() - start)

    def _words(self, model: Model) -> list[tuple[str, ...]]:
        unknown = [example.features for example in self.examples if example.words is None]
        if unknown and self.decoder is None:
            raise ValueError("examples without words need a decoder")
        heard = iter(self.decoder.decode(model, unknown, self.control) if unknown and self.decoder else ())
        return [next(heard).words if example.words is None else example.words for example in self.examples]
