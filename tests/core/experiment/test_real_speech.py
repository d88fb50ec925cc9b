"""The accuracy that the defaults must keep, pooled over each corpus's speakers."""

from dataclasses import replace

import pytest

from adaptlab.experiment.curves import run
from adaptlab.experiment.results import Results
from adaptlab.experiment.source import open_source
from adaptlab.experiment.task import prepare
from support.places import CORPORA

pytestmark = pytest.mark.corpora


def accuracies(corpus, sizes):
    source = open_source(CORPORA / corpus)
    task = prepare(source, replace(source.settings, methods=("none", "smap"), sizes=sizes))
    results = Results.of(task, run(task))
    return [pooled.errors.accuracy for method in ("none", "smap") for pooled in results.curve(method)]


def test_digits():
    none, at_50, at_300 = accuracies("digits", (50, 300))
    assert none >= 77 and at_50 >= 95 and at_300 >= 98


def test_sentences():
    none, at_300 = accuracies("sentences", (300,))
    assert none >= 45 and at_300 >= 89


def test_accents():
    none, at_10 = accuracies("accents", (10,))
    assert 18.6 <= none < at_10
