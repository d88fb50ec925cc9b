"""An experiment's points, pooled into curves and laid out as rows."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.experiment.accuracy import Errors, accuracy_interval
from adaptlab.experiment.curves import Point, planned_points
from adaptlab.experiment.tables import as_text_cell, format_table
from adaptlab.experiment.task import Task

CSV_HEADER = "speaker,method,utterances,seconds,words,substitutions,deletions,insertions,accuracy,wall"


@dataclass(frozen=True)
class Pooled:
    """One place on a curve, over one speaker or several."""

    method: str
    utterances: int
    seconds: float  # the mean over speakers
    errors: Errors
    interval: tuple[float, float]
    notes: tuple[str, ...]


@dataclass
class Results:
    """Filled point by point, in any order."""

    available: dict[str, list[float]]  # by speaker, the seconds of each adaptation utterance
    methods: tuple[str, ...]  # those that adapt
    sizes: tuple[int, ...]
    planned: int = 0
    points: dict[tuple[str, str, int], Point] = field(default_factory=dict)
    _pools: dict[tuple[str, int, str | None], Pooled] = field(default_factory=dict)

    @classmethod
    def of(cls, task: Task, points: Iterable[Point] = ()) -> "Results":
        available = {speaker.name: [speech.seconds for speech in speaker.adapt] for speaker in task.speakers}
        methods = tuple(task.settings.adapting_methods) if task.sizes else ()
        results = cls(available, methods, task.sizes, sum(1 for _ in planned_points(task)))
        for point in points:
            results.add(point)
        return results

    @property
    def is_complete(self) -> bool:
        return len(self.points) == self.planned

    def add(self, point: Point) -> None:
        self.points[point.speaker, point.method, point.utterances] = point

    def speakers(self, only: str | None = None) -> list[str]:
        """The speakers of a pool. All curves pool the same ones, so those with nothing to adapt on are not in it."""
        return [only] if only else [name for name, given in self.available.items() if given or not self.sizes]

    def sizes_of(self, only: str | None = None) -> list[int]:
        return sorted({min(size, len(self.available[only])) for size in self.sizes} - {0}) if only else list(self.sizes)

    def seconds_of(self, only: str | None = None) -> list[float]:
        """How much speech each size offers, as the mean over speakers."""
        pool = [self.available[name] for name in self.speakers(only)]
        return [sum(sum(given[:size]) for given in pool) / len(pool) for size in self.sizes_of(only)]

    def pooled(self, method: str, size: int, only: str | None = None) -> Pooled | None:
        """None until every speaker's point is in. A speaker with fewer utterances counts with all of them."""
        if (method, size, only) in self._pools:
            return self._pools[method, size, only]
        keys = [(name, method, min(size, len(self.available[name]))) for name in self.speakers(only)]
        if not keys or not all(key in self.points for key in keys):
            return None
        points = [self.points[key] for key in keys]
        errors = [errors for point in points for errors in point.errors_by_utterance]
        seconds = sum(point.seconds for point in points) / len(points)
        notes = tuple(dict.fromkeys(note for point in points for note in point.notes))
        pooled = Pooled(method, size, seconds, sum(errors, Errors()), accuracy_interval(errors), notes)
        return self._pools.setdefault((method, size, only), pooled)

    def curve(self, method: str, only: str | None = None) -> list[Pooled]:
        sizes = [0] if method == UNADAPTED else self.sizes_of(only)
        return [pooled for size in sizes if (pooled := self.pooled(method, size, only))]

    def in_order(self) -> list[Point]:
        speakers, methods = list(self.available), [UNADAPTED, *self.methods]
        return [
            self.points[k] for k in sorted(self.points, key=lambda k: (speakers.index(k[0]), methods.index(k[1]), k[2]))
        ]

    def remarks(self) -> list[str]:
        """What was left out, and what the methods said, with each remark once."""
        points = self.in_order()
        places: dict[tuple[str, str], list[Point]] = defaultdict(list)
        for point in points:
            for note in point.notes:
                places[point.method, note].append(point)
        remarks = list(dict.fromkeys(sentence for point in points for sentence in point.left_out))
        for (method, note), noted in places.items():
            sizes = ", ".join(map(str, sorted({point.utterances for point in noted})))
            names = list(dict.fromkeys(point.speaker for point in noted))
            whose = f" for {', '.join(names)}" if len(names) < len(self.available) else ""
            remarks.append(f"{method} at {sizes}{whose}: {note}.")
        return remarks

    def as_csv(self) -> str:
        rows = [CSV_HEADER.split(",")]
        for point in self.in_order():
            errors = point.errors
            counts = map(str, (errors.words, errors.substitutions, errors.deletions, errors.insertions))
            given = [as_text_cell(point.speaker), point.method, str(point.utterances), f"{point.seconds:.2f}"]
            rows.append([*given, *counts, f"{errors.accuracy:.2f}", f"{point.wall:.3f}"])
        return format_table(rows)
