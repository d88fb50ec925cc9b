"""A speaker's adaptation utterances, which yield statistics under whichever model aligns them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from adaptlab.base.arrays import Floats
from adaptlab.base.control import UNWATCHED, Control
from adaptlab.base.shared_work import Shared
from adaptlab.model.acoustic import Model
from adaptlab.search.aligner import Aligner, Alignment, Unalignable
from adaptlab.search.decoder import Decoder
from adaptlab.search.scoring import Scorer
from adaptlab.statistics.gather import gather
from adaptlab.statistics.sums import Statistics

# Statistics, and why each example that is missing from them, by its index, was left out.
_Pass = tuple[Statistics, dict[int, str]]
# Passes under the unadapted model, by kind of alignment. Methods that learn from the same examples share them.
FirstPasses = dict[bool, Shared[_Pass]]


@dataclass(frozen=True, eq=False)
class Example:
    features: Floats
    words: tuple[str, ...] | None  # None leaves the words to the recogniser


@dataclass
class Teacher:
    """Serves one adaptation, in one thread."""

    model: Model  # unadapted
    examples: Sequence[Example]
    aligner: Aligner
    decoder: Decoder | None = None  # needed for examples without words
    control: Control = UNWATCHED
    first_passes: FirstPasses = field(default_factory=dict)
    left_out: dict[int, str] = field(default_factory=dict)  # by the latest pass

    def statistics(self, model: Model, best_path: bool) -> Statistics:
        shared = self.first_passes.setdefault(best_path, Shared()) if model is self.model else Shared()
        statistics, self.left_out = shared.get(lambda: self._run(model, best_path))
        return statistics

    def _run(self, model: Model, best_path: bool) -> _Pass:
        scorer = Scorer(model)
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
        return gather(model, alignments, self.control), left_out

    def _words(self, model: Model) -> list[tuple[str, ...]]:
        unknown = [example.features for example in self.examples if example.words is None]
        if unknown and self.decoder is None:
            raise ValueError("examples without words need a decoder")
        heard = iter(self.decoder.decode(model, unknown, self.control) if unknown and self.decoder else ())
        return [next(heard).words if example.words is None else example.words for example in self.examples]
