"""The quantities that a lesson may ask about. Each is read from what the views are drawing."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from adaptlab.adaptation.change import CHANGED
from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.errors import counted, refusal
from adaptlab.experiment.results import Results
from adaptlab.live.mistakes import running_accuracy
from adaptlab.live.names import gaussian_in_words
from adaptlab.live.passage import Passage
from adaptlab.live.posterior_history import Belief, PosteriorHistory
from adaptlab.live.track import Track
from adaptlab.live.tree_history import TreeHistory

ACCURACY, MOVED, PREVIOUS = "accuracy", "moved", "previous"
DIMENSION = 1  # c1, in the first stream
_RECENT_TAKES, _LEAST_SHIFT = 20, 0.01


class Measure(NamedTuple):
    quantity: str
    method: str  # or, for accuracy, one of its variants
    takes: int


class Reading(NamedTuple):
    what: str
    value: float
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.what}: {self.value:.1f}%" if self.unit == "%" else f"{self.what}: {self.value:.3g}{self.unit}"


class _Place(NamedTuple):
    passage: Passage
    track: Track
    takes: int
    row: int  # of the selected Gaussian

    @property
    def posterior(self) -> PosteriorHistory:
        if self.track.posterior is None:
            raise refusal("this method has no posterior", "Ask about map, qb, smap, auto, bpa or ppt.")
        return self.track.posterior

    @property
    def tree(self) -> TreeHistory:
        if self.track.tree is None:
            raise refusal("this method has no tree", "Ask about smap, or another method of the Tree page.")
        return self.track.tree

    @property
    def belief(self) -> Belief:
        return self.posterior.belief(0, self.row, DIMENSION)


def _doubt(at: _Place) -> float:
    low, high = at.belief.credible_band()
    return high[at.takes] - low[at.takes]


def _transform(at: _Place) -> float:
    transforms = at.track.steps[at.takes].transforms
    used = transforms[0].of(at.row) if transforms else None
    return float(np.linalg.norm(used.change_in_sigmas(at.passage.atlas.model.streams[0]))) if used else 0


def _recent(at: _Place) -> float:
    return running_accuracy([step.errors for step in at.track.steps[1 : at.takes + 1]], _RECENT_TAKES)[-1]


# By name: what it is, its unit, and how it is read. {} is the selected Gaussian.
_LIVE: dict[str, tuple[str, str, Callable[[_Place], float]]] = {
    "shift": ("distance that {} has moved", " σ", lambda at: at.posterior.shifts_at(at.takes)[0, at.row]),
    "doubt": ("width of the band about the mean of {}", "", _doubt),
    "strength": ("strength τ of {}", "", lambda at: at.belief.hyperparameters["τ"][at.takes]),
    MOVED: ("Gaussians moved", "%", lambda at: 100 * np.mean(at.posterior.shifts_at(at.takes) >= _LEAST_SHIFT)),
    "own weight": (
        "weight of {} on its own data",
        "%",
        lambda at: 100 * at.tree.leaf_weights(0, at.row)[at.takes, -1],
    ),
    "unadapted weight": ("weight left on the unadapted model", "%", lambda at: 100 * at.tree.overall[at.takes][0]),
    "transform": ("size of the transform of {}", " σ", _transform),
    "recent accuracy": (f"accuracy over the last {_RECENT_TAKES} takes", "%", _recent),
    "alarms": ("changes noticed", "", lambda at: sum(CHANGED in s.notes for s in at.track.steps[: at.takes + 1])),
}
QUANTITIES = (ACCURACY, *_LIVE)


def parse_measure(text: str) -> Measure:
    found = re.fullmatch(r"(.+?) of (\S+)(?: after ([0-9]{1,4}))?", " ".join(text.lower().split()))
    if not found or not (found[3] or found[2] == UNADAPTED):
        raise refusal(f"“{text}” is not a measure", "Write it like “accuracy of map after 10”.")
    if found[1] not in QUANTITIES:
        raise refusal(f"there is no quantity “{found[1]}”", f"Choose from {', '.join(QUANTITIES)}.")
    takes = 0 if (found[1], found[2]) == (ACCURACY, UNADAPTED) else int(found[3] or 0)
    if not takes and found[1] in (ACCURACY, "recent accuracy") and (found[1], found[2]) != (ACCURACY, UNADAPTED):
        raise refusal(f"there is no {found[1]} of {found[2]} before the first take", "Ask for “accuracy of none”.")
    return Measure(found[1], found[2], takes)


def read_accuracy(measure: Measure, results: Results) -> Reading:
    pooled = results.pooled(measure.method, measure.takes)
    assert pooled is not None
    return Reading(f"{_subject(measure)}, word accuracy", pooled.errors.accuracy, "%")


def read_live(measure: Measure, passage: Passage, row: int) -> Reading:
    what, unit, read = _LIVE[measure.quantity]
    value = read(_Place(passage, passage.tracks[measure.method], measure.takes, row))
    return Reading(f"{_subject(measure)}, {what.format(gaussian_in_words(passage, 0, row))}", float(value), unit)


def _subject(measure: Measure) -> str:
    is_plain = measure.method == UNADAPTED and not measure.takes
    return "Unadapted" if is_plain else f"{measure.method} after {counted(measure.takes, 'take')}"
