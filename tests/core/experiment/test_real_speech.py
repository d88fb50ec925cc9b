"""The accuracy that the defaults must keep, pooled over each corpus's speakers."""

from dataclasses import replace

import pytest

from adaptlab.adaptation.registry import all_methods
from adaptlab.experiment.curves import Key, run
from adaptlab.experiment.results import Results
from adaptlab.experiment.source import open_source
from adaptlab.experiment.task import prepare
from support.places import CORPORA

pytestmark = pytest.mark.corpora


def accuracies(corpus, sizes, methods=("none", "smap"), **settings):
    source = open_source(CORPORA / corpus)
    task = prepare(source, replace(source.settings, methods=tuple(methods), sizes=sizes, **settings))
    results = Results.of(task, run(task))
    return [pooled.errors.accuracy for method in methods for pooled in results.curve(method)]


def test_digits():
    none, at_50, at_300 = accuracies("digits", (50, 300))
    assert none >= 77 and at_50 >= 95 and at_300 >= 98


def test_sentences():
    none, at_300 = accuracies("sentences", (300,))
    assert none >= 45 and at_300 >= 89


def test_accents():
    """Unadapted, all 30 speakers; adapted, every third."""
    source = open_source(CORPORA / "accents")
    speakers = tuple(source.speakers)
    task = prepare(source, replace(source.settings, methods=("none", "smap"), sizes=(10,)))
    adapted = speakers[::3]
    results = Results.of(
        task, run(task, done=frozenset(Key(name, "smap", 10) for name in speakers if name not in adapted))
    )
    assert results.pooled("none", 0).errors.accuracy >= 18.6
    before, after = (
        sum(results.pooled(*place, name).errors.total for name in adapted) for place in (("none", 0), ("smap", 10))
    )
    assert after < before


@pytest.mark.parametrize(
    ("corpus", "targets"),
    [("digits", {1: 87, 2: 88, 5: 92, 50: 98.5}), ("sentences", {1: 85, 10: 92}), ("commands", {1: 92})],
)
def test_auto(corpus, targets):
    found = accuracies(corpus, tuple(targets), ["auto"])
    assert all(accuracy >= target for accuracy, target in zip(found, targets.values(), strict=True))


def test_auto_hears_far_fewer_extra_words_in_halting_speech():
    source = open_source(CORPORA / "accents")
    settings = replace(source.settings, methods=("auto",), sizes=(1,), speakers=("9608", "9622"))
    task = prepare(source, replace(settings, sweep={"auto": {"tempo": ["yes", "no"]}}))
    results = Results.of(task, run(task))
    paced, plain = (results.pooled(f"auto[tempo={value}]", 1).errors for value in ("yes", "no"))
    assert paced.insertions < plain.insertions / 2 and paced.total < plain.total


@pytest.mark.parametrize("model", ["en-us", "alphadigits"])
def test_every_method_beats_none_on_100_digits(model):
    none, *others = accuracies("digits", (100,), ["none", *all_methods()], model=model)
    assert {name: accuracy for name, accuracy in zip(all_methods(), others, strict=True) if accuracy <= none} == {}
