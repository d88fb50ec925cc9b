"""A paper's curves under both presets, as a stream of points."""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from adaptlab.adaptation.method import Adapted, OnlineMethod
from adaptlab.adaptation.registry import UNADAPTED, find_method
from adaptlab.adaptation.structural import TreeTrace
from adaptlab.base.arrays import Floats
from adaptlab.base.control import Control
from adaptlab.base.shared_work import Meter, Shared
from adaptlab.base.threads import as_finished, default_jobs
from adaptlab.experiment.curves import Key, Point, adapt_speaker, errors_after, planned_points
from adaptlab.experiment.results import Results
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.source import Source
from adaptlab.experiment.task import Speaker, Task, prepare
from adaptlab.papers.paper_file import Curve, Paper
from adaptlab.statistics.teacher import FirstPasses

PRESET_TITLES = {"paper": "The paper's settings", "default": "Our defaults"}


class Measured(NamedTuple):
    presets: tuple[str, ...]
    point: Point
    weights: Floats | None  # (phones, 1 + levels) where the method's tree put its weight; column 0 is the unadapted


@dataclass
class Rerun:
    """Filled point by point."""

    paper: Paper
    task: Task
    curves: dict[str, Curve]  # those that the source allows
    results: dict[str, Results]  # by preset
    weights: dict[tuple[str, Key], Floats] = field(default_factory=dict)  # by preset and point

    def add(self, measured: Measured) -> None:
        for preset in measured.presets:
            self.results[preset].add(measured.point)
            if measured.weights is not None:
                self.weights[preset, measured.point.key] = measured.weights

    def weights_at(self, preset: str, curve: str, size: int) -> Floats:
        """Every speaker's phones, one under the other."""
        keys = self.results[preset].keys_of(curve, size)[0]
        return np.concatenate([self.weights[preset, key] for key in keys])

    @property
    def is_complete(self) -> bool:
        return all(each.is_complete for each in self.results.values())


def begin(
    paper: Paper, source: Source, settings: Settings, control: Control, jobs: int | None, sizes: tuple[int, ...] | None
) -> Rerun:
    """Of `settings`, only the recogniser, the channel and the speakers count."""
    methods = (UNADAPTED, *dict.fromkeys(curve.method for curve in paper.curves))
    own = replace(settings, methods=methods, sizes=sizes or paper.sizes, options={}, sweep={}, orders=0)
    task = prepare(source, replace(own, unsupervised=False), control, jobs)
    has_two = sum(bool(speaker.adapt) for speaker in task.speakers) > 1
    curves = {curve.name: curve for curve in paper.curves if has_two or not curve.after_another}
    results = {preset: Results.of(task, methods=tuple(curves)) for preset in PRESET_TITLES}
    return Rerun(paper, task, curves, results)


def measurements(rerun: Rerun, control: Control, jobs: int | None) -> Generator[Measured, None, None]:
    planned = list(planned_points(rerun.task, tuple(rerun.curves)))
    total = sum(1 if key.method == UNADAPTED else len(PRESET_TITLES) for key in planned)
    control.progress("Measuring", 0, total)
    with closing(as_finished(_jobs(rerun, planned), jobs or default_jobs(), control)) as finished:
        for count, measured in enumerate(finished, 1):
            control.progress("Measuring", count, total)
            yield measured


def _jobs(rerun: Rerun, planned: list[Key]) -> Iterator[Callable[[Control], Measured]]:
    pasts: dict[tuple[str, str], Shared[Adapted]] = defaultdict(Shared)
    for _, keys in groupby(planned, key=lambda key: key._replace(method="")):
        passes: dict[bool, FirstPasses] = {False: {}, True: {}}
        for key in keys:
            curve = rerun.curves.get(key.method, Curve(UNADAPTED))
            for presets in [tuple(PRESET_TITLES)] if key.method == UNADAPTED else [(each,) for each in PRESET_TITLES]:
                past = pasts[presets[0], key.speaker]
                yield partial(_measure, rerun.task, curve, key, presets, passes[curve.unsupervised], past)


def _measure(
    task: Task,
    curve: Curve,
    key: Key,
    presets: tuple[str, ...],
    passes: FirstPasses,
    past: Shared[Adapted],
    control: Control,
) -> Measured:
    speaker = next(each for each in task.speakers if each.name == key.speaker)
    plain = replace(task.settings, preset=presets[0])
    options = {curve.method: curve.changes(plain)} if key.utterances else {}
    own = replace(task, settings=replace(plain, options=options, unsupervised=curve.unsupervised))
    with Meter() as meter:
        start = _after_another(replace(task, settings=plain), speaker, curve, past, control)
        outcome = adapt_speaker(own, speaker, curve.method, key.utterances, control, passes, start)
        errors = errors_after(task, speaker, outcome.adapted, control)
    point = Point(*key[:3], outcome.seconds, errors, meter.seconds, outcome.notes, outcome.left_out)
    return Measured(presets, point, _weights_by_phone(outcome.adapted))


def _after_another(
    task: Task, speaker: Speaker, curve: Curve, past: Shared[Adapted], control: Control
) -> Adapted | None:
    """As in Huo and Lee's figures 4 to 10, nothing is forgotten until the new speaker begins."""
    if not curve.after_another:
        return None
    at, method = task.speakers.index(speaker), find_method(curve.method)
    other = next(each for each in task.speakers[at + 1 :] + task.speakers[:at] if each.adapt)
    start = past.get(lambda: adapt_speaker(task, other, curve.method, len(other.adapt), control, {}).adapted)
    assert isinstance(method, OnlineMethod) and method.refresh
    return method.refresh(start, task.settings.options_of(curve.method)) if curve.refreshed else start


def _weights_by_phone(adapted: Adapted) -> Floats | None:
    if not isinstance(adapted.trace, TreeTrace):
        return None
    weights, phones = adapted.trace.trees[0].mean_of_leaves(), adapted.model.phone_of_gaussian
    return np.array([weights[phones == phone].mean(axis=0) for phone in np.unique(phones)])
