"""What a lesson is, and what one of its steps finds out."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from adaptlab.experiment.results import Results
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.significance import paired_test
from adaptlab.lessons.measures import ACCURACY, PREVIOUS, Measure, Reading, read_accuracy, read_live
from adaptlab.live.passage import Passage

PAGES = ("Curves", "Speech", "Live", "Tree", "Posterior", "Transforms", "Acoustic space", "Utterance", "Errors")
HIGHER, LEVEL, LOWER = OUTCOMES = ("higher", "level", "lower")  # of the first measure, against the second
_LEVEL_POINTS, _LEVEL_SHARE = 2.0, 0.1


class Choice(NamedTuple):
    prediction: str
    remark: str  # shown only if this is what happened


@dataclass(frozen=True)
class Step:
    title: str
    say: str
    ask: str
    first: Measure
    second: Measure | float | str  # or `PREVIOUS`, the first reading of the step before
    choices: dict[str, Choice]  # by outcome
    explain: str  # true whatever happened
    changes: dict[str, Any]  # to the settings
    page: str
    page_before: str
    start: int = 0  # takes that are learned before the question
    margin: float | None = None
    line: int = 0

    @property
    def measures(self) -> list[Measure]:
        return [each for each in (self.first, self.second) if isinstance(each, Measure)]

    @property
    def needs_curves(self) -> bool:
        return self.first.quantity == ACCURACY

    @property
    def takes(self) -> int:
        return max(self.start, *(each.takes for each in self.measures), *self.changes["sizes"])

    def settings(self, staged: Settings) -> Settings:
        return replace(staged, **self.changes)


@dataclass(frozen=True)
class Lesson:
    path: Path
    title: str
    about: str
    sample: str
    steps: tuple[Step, ...]
    lead_in: int = 0  # takes by another speaker that come first
    own_channel: str = ""  # for the student's voice, which may be too clean to leave anything to learn


@dataclass(frozen=True)
class Result:
    """What the run on screen showed."""

    readings: tuple[Reading, ...]  # the first measure's, and then the second's if that is no plain number
    outcome: str
    row: int  # of the Gaussian that was followed
    chance: str = ""

    def explanation(self, step: Step) -> list[str]:
        parts = ("\n".join(map(str, self.readings)), self.chance, step.choices[self.outcome].remark, step.explain)
        return [part for part in parts if part]


def result_of(step: Step, shown: Results | Passage, row: int, before: Result | None) -> Result:
    readings = [
        read_accuracy(each, shown) if isinstance(shown, Results) else read_live(each, shown, row)
        for each in step.measures
    ]
    if step.second == PREVIOUS:
        assert before is not None
        readings.append(before.readings[0]._replace(what=f"In the step before, {before.readings[0].what}"))
    first, mark = readings[0], step.second if isinstance(step.second, float) else readings[1].value
    usual = _LEVEL_POINTS if first.unit == "%" else _LEVEL_SHARE * abs(mark)
    gap, margin = first.value - mark, usual if step.margin is None else step.margin
    outcome, chance = LEVEL if abs(gap) <= margin else HIGHER if gap > 0 else LOWER, ""
    if isinstance(shown, Results) and len(step.measures) == 2 and outcome != LEVEL:
        is_real = paired_test(*(shown.tally(each.method, each.takes) for each in step.measures)).is_real
        chance = "A paired test calls this gap real." if is_real else "On so few test words, this gap could be chance."
    return Result(tuple(readings), outcome, row, chance)
