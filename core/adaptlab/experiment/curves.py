"""The experiment: speakers × methods × amounts of adaptation data, as a stream of points."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, product
from typing import NamedTuple

from adaptlab.adaptation.method import Adapted, Trace, in_blocks, is_unchanged
from adaptlab.adaptation.registry import UNADAPTED, all_methods, find_method
from adaptlab.base.control import UNWATCHED, Control
from adaptlab.base.shared_work import Meter
from adaptlab.base.threads import as_finished, default_jobs
from adaptlab.experiment.accuracy import Errors, added_up, count_errors
from adaptlab.experiment.run_doubts import Recognised, note_doubts
from adaptlab.experiment.task import Speaker, Task
from adaptlab.experiment.variants import method_of
from adaptlab.statistics.teacher import Example, FirstPasses, Teacher

UNCHANGED = "the adaptation changed nothing"


class Key(NamedTuple):
    speaker: str
    method: str  # or one of its variants
    utterances: int
    order: int = 0


@dataclass(frozen=True)
class Point:
    """One speaker's test utterances, recognised after one method has learned from the first `utterances`."""

    speaker: str
    method: str
    utterances: int
    seconds: float  # of the adaptation audio that could be used
    errors_by_utterance: tuple[Errors, ...]
    wall: float
    notes: tuple[str, ...] = ()  # what the method says about its estimate
    left_out: tuple[str, ...] = ()  # a sentence on each adaptation utterance that could not be used
    order: int = 0  # of the adaptation data: 0 is the listed one, and the others are seeded
    is_cached: bool = False  # read from a file; `wall` is then what it took when it was measured
    revision: int = 1  # of the method that measured it

    @property
    def key(self) -> Key:
        return Key(self.speaker, self.method, self.utterances, self.order)

    @property
    def errors(self) -> Errors:
        return added_up(self.errors_by_utterance)

    @property
    def accuracy(self) -> float:
        return self.errors.accuracy


@dataclass(frozen=True, eq=False)
class Outcome:
    adapted: Adapted
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()


def adapt_speaker(
    task: Task,
    speaker: Speaker,
    method: str,
    size: int,
    control: Control,
    first_passes: FirstPasses,
    start: Adapted | None = None,
) -> Outcome:
    """With `start`, the method goes on from what it has learned before."""
    recogniser, given, unsupervised = task.recogniser, speaker.adapt[:size], task.settings.unsupervised
    if method == UNADAPTED:
        return Outcome(Adapted(recogniser.model, Trace()), notes=speaker.notes)
    examples = [Example(speech.features, None if unsupervised else speech.utterance.words) for speech in given]
    decoder = recogniser.decoder(control)
    teacher = Teacher(recogniser.model, examples, recogniser.aligner, decoder, control, first_passes)
    learner, options = find_method(method_of(method)), task.settings.options_of(method)
    adapted = in_blocks(learner, teacher, options, start) if start else learner.adapt(teacher, options)
    left_out = [
        f"{given[at].utterance.place(task.source.manifest)} is left out of the adaptation, because {reason}."
        for at, reason in teacher.left_out.items()
    ]
    return Outcome(
        adapted,
        sum(speech.seconds for at, speech in enumerate(given) if at not in teacher.left_out),
        speaker.notes + adapted.trace.notes + ((UNCHANGED,) if is_unchanged(recogniser.model, adapted.model) else ()),
        tuple(left_out),
    )


def orders_of(task: Task) -> tuple[int, ...]:
    return tuple(range(1, task.settings.orders + 1)) or (0,)


def planned_points(task: Task, variants: Sequence[str] = ()) -> Iterator[Key]:
    """Small sizes first, so that all curves grow together."""
    if UNADAPTED in task.settings.methods or not task.sizes:
        yield from (Key(speaker.name, UNADAPTED, 0) for speaker in task.speakers)
    variants = variants or task.settings.variants
    for previous, size in zip((0, *task.sizes), task.sizes, strict=False):
        for speaker, order in product(task.speakers, orders_of(task)):
            if len(speaker.adapt) > previous:
                yield from (Key(speaker.name, method, min(size, len(speaker.adapt)), order) for method in variants)


def run(
    task: Task, control: Control = UNWATCHED, done: frozenset[Key] = frozenset(), jobs: int | None = None
) -> Generator[Point, None, None]:
    """Points as they finish, but for those `done`. They don't depend on `jobs`. Closing the stream stops the work.

    After the last point, `control` is told of the rows whose texts are in doubt.
    """
    planned = [key for key in planned_points(task) if key not in done]
    control.progress("Measuring", 0, len(planned))
    recognised = Recognised()
    with closing(as_finished(_jobs(task, planned), jobs or default_jobs(), control)) as points:
        for finished, point in enumerate(points, 1):
            control.progress("Measuring", finished, len(planned))
            recognised.add(point.speaker, point.errors_by_utterance)
            yield point
    if control is not UNWATCHED:  # or nobody would hear of them
        note_doubts(task, recognised, control, jobs)


def _jobs(task: Task, planned: list[Key]) -> Iterator[Callable[[Control], Point]]:
    speakers = {speaker.name: speaker for speaker in task.speakers}
    for _, group in groupby(planned, key=lambda key: key._replace(method="")):
        passes: FirstPasses = {}  # freed with the group's last job, so that memory doesn't grow with the points
        yield from (partial(measure, task, speakers[key.speaker], key, passes) for key in group)


def measure(task: Task, speaker: Speaker, key: Key, passes: FirstPasses, control: Control) -> Point:
    speaker = replace(speaker, adapt=speaker.in_order(key.order, task.settings.seed))
    with Meter() as meter:
        outcome = adapt_speaker(task, speaker, key.method, key.utterances, control, passes)
        errors = errors_after(task, speaker, outcome.adapted, control)
    point = Point(*key[:3], outcome.seconds, errors, meter.seconds, outcome.notes, outcome.left_out, key.order)
    return replace(point, revision=revision_of(key.method))


def revision_of(variant: str) -> int:
    method = all_methods().get(method_of(variant))
    return method.revision if method else 1


def errors_after(task: Task, speaker: Speaker, adapted: Adapted, control: Control) -> tuple[Errors, ...]:
    heard = task.recogniser.recognise(adapted, [each.features for each in speaker.test], control)
    return tuple(map(count_errors, (speech.words for speech in speaker.test), heard))
