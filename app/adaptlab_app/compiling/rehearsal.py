"""A short run through the demo. It compiles the kernels by using them, so that no list of them has to be kept."""

from dataclasses import replace

from adaptlab.adaptation.registry import UNADAPTED, all_methods
from adaptlab.base.control import Control
from adaptlab.experiment.curves import run
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.source import Source, open_source, sample_sessions
from adaptlab.experiment.task import prepare
from adaptlab.live.examiner import Examiner
from adaptlab.live.passage import plan
from adaptlab.live.spotlight import vowel_that_moved

_SIZES = (1, 10)  # two, since a point may build on the one before
_TESTS = 10  # utterances
_TAKES = 3


def rehearse(control: Control) -> None:
    source = open_source(sample_sessions()[0])
    settings = replace(source.settings, speakers=(next(iter(source.speakers)),), sizes=_SIZES)
    _compare(source, replace(settings, methods=(UNADAPTED, *all_methods())), control)
    _replay(source, settings, control)


def _compare(source: Source, settings: Settings, control: Control) -> None:
    task = prepare(source, settings, control)
    speakers = tuple(replace(speaker, test=speaker.test[:_TESTS]) for speaker in task.speakers)
    list(run(replace(task, speakers=speakers), control))


def _replay(source: Source, settings: Settings, control: Control) -> None:
    passage = plan(source, settings, next(iter(source.speakers)), control=control)
    for take in range(_TAKES):
        control.progress("Preparing the live views", take, _TAKES)
        passage = passage.advanced(control)
    Examiner().examine_one(passage, control)
    for method in settings.adapting_methods:
        spot = vowel_that_moved(passage, method, None)
        if posterior := passage.tracks[method].posterior:
            posterior.belief(0, spot.row, spot.dimension)
