"""The experiment: speakers × methods × amounts of adaptation data, as a stream of points."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from operator import itemgetter

from adaptlab.adaptation.method import Adapted, Trace, is_unchanged
from adaptlab.adaptation.registry import UNADAPTED, find_method
from adaptlab.base.control import UNWATCHED, Control
from adaptlab.base.shared_work import Meter
from adaptlab.base.threads import as_finished, default_jobs
from adaptlab.experiment.accuracy import Errors, count_errors
from adaptlab.experiment.task import Speaker, Task
from adaptlab.statistics.teacher import Example, FirstPasses, Teacher

UNCHANGED = "the adaptation changed nothing"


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

    @property
    def errors(self) -> Errors:
        return sum(self.errors_by_utterance, Errors())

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
    task: Task, speaker: Speaker, method: str, size: int, control: Control, first_passes: FirstPasses
) -> Outcome:
    recogniser, given, unsupervised = task.recogniser, speaker.adapt[:size], task.settings.unsupervised
    if method == UNADAPTED:
        return Outcome(Adapted(recogniser.model, Trace()), notes=speaker.notes)
    examples = [Example(speech.features, None if unsupervised else speech.utterance.words) for speech in given]
    decoder = recogniser.decoder(control) if unsupervised else None
    teacher = Teacher(recogniser.model, examples, recogniser.aligner, decoder, control, first_passes)
    adapted = find_method(method).adapt(teacher, task.settings.options_of(method))
    left_out = [
        f"{task.source.manifest}, line {given[at].utterance.line}: {given[at].utterance.audio.name} "
        f"is left out of the adaptation, because {reason}."
        for at, reason in teacher.left_out.items()
    ]
    return Outcome(
        adapted,
        sum(speech.seconds for at, speech in enumerate(given) if at not in teacher.left_out),
        speaker.notes + adapted.trace.notes + ((UNCHANGED,) if is_unchanged(recogniser.model, adapted.model) else ()),
        tuple(left_out),
    )


def planned_points(task: Task) -> Iterator[tuple[Speaker, str, int]]:
    """Small sizes first, so that all curves grow together."""
    if UNADAPTED in task.settings.methods or not task.sizes:
        yield from ((speaker, UNADAPTED, 0) for speaker in task.speakers)
    for previous, size in zip((0, *task.sizes), task.sizes, strict=False):
        for speaker in task.speakers:
            if len(speaker.adapt) > previous:
                yield from (
                    (speaker, method, min(size, len(speaker.adapt))) for method in task.settings.adapting_methods
                )


def run(task: Task, control: Control = UNWATCHED, jobs: int | None = None) -> Generator[Point, None, None]:
    """Points as they finish. Their numbers don't depend on `jobs`. Closing the stream stops the work."""
    total = sum(1 for _ in planned_points(task))
    control.progress("Measuring", 0, total)
    with closing(as_finished(_jobs(task), jobs or default_jobs(), control)) as points:
        for done, point in enumerate(points, 1):
            control.progress("Measuring", done, total)
            yield point


def _jobs(task: Task) -> Iterator[Callable[[Control], Point]]:
    for (speaker, size), group in groupby(planned_points(task), key=itemgetter(0, 2)):
        passes: FirstPasses = {}  # freed with the group's last job, so that memory doesn't grow with the points
        yield from (partial(_measure, task, speaker, method, size, passes) for _, method, _ in group)


def _measure(task: Task, speaker: Speaker, method: str, size: int, passes: FirstPasses, control: Control) -> Point:
    with Meter() as meter:
        outcome = adapt_speaker(task, speaker, method, size, control, passes)
        heard = task.recogniser.recognise(outcome.adapted, [each.features for each in speaker.test], control)
    errors = map(count_errors, (speech.words for speech in speaker.test), heard)
    return Point(
        speaker.name, method, size, outcome.seconds, tuple(errors), meter.seconds, outcome.notes, outcome.left_out
    )
