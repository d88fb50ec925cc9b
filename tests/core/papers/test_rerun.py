from dataclasses import replace

import pytest

from adaptlab import compare
from adaptlab.base.control import UNWATCHED
from adaptlab.base.shipped import shipped_folder
from adaptlab.exchange.styles import look_of
from adaptlab.experiment.accuracy import Errors
from adaptlab.experiment.curves import Point
from adaptlab.experiment.results import Results
from adaptlab.experiment.source import open_source
from adaptlab.papers.paper_file import Finding, all_papers, find_paper
from adaptlab.papers.rerun import begin, measurements
from adaptlab.papers.verdicts import FAILS, HOLDS, TESTS, TOO_CLOSE, judge
from support.places import DEMO, write_manifest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def with_errors(**wrong):
    """Of 1,000 one-word tests, so many of the first are wrong at each of two sizes."""
    results = Results({"ann": [1, 1]}, tuple(wrong), (1, 2))
    for method, counts in wrong.items():
        for size, count in zip((1, 2), counts, strict=True):
            results.add(Point("ann", method, size, 1, tuple(Errors(1, at < count) for at in range(1000)), 0))
    return results


@pytest.mark.parametrize(
    ("test", "sizes", "first", "second", "verdict"),
    [
        ("beats", "all", (100, 100), (130, 130), HOLDS),
        ("beats", "all", (130, 130), (100, 100), FAILS),
        ("beats", "all", (100, 100), (103, 103), TOO_CLOSE),
        ("beats", "little", (100, 300), (130, 100), HOLDS),
        ("beats", "much", (100, 300), (130, 100), FAILS),
        ("always beats", "all", (100, 100), (300, 130), HOLDS),
        ("always beats", "all", (100, 100), (300, 102), TOO_CLOSE),
        ("always beats", "all", (100, 130), (300, 100), FAILS),
        ("matches", "last", (300, 100), (100, 105), HOLDS),
        ("matches", "last", (100, 100), (100, 120), TOO_CLOSE),
        ("matches", "last", (100, 160), (100, 100), FAILS),
        ("leads most", "little", (100, 100), (200, 130), HOLDS),
        ("leads most", "much", (100, 100), (200, 130), FAILS),
        ("leads most", "much", (100, 100), (200, 200), TOO_CLOSE),
    ],
)
def test_each_kind_of_finding_can_hold_fail_or_be_too_close(test, sizes, first, second, verdict):
    assert TESTS[test](Finding("", test, "a", "b", sizes), with_errors(a=first, b=second)).word == verdict


@pytest.fixture(scope="module")
def two_voices(tmp_path_factory):
    rows = [
        [str(row.audio), name, role, row.text]
        for name, own in open_source(DEMO).speakers.items()
        for role, count in (("adapt", 4), ("test", 6))
        for row in [each for each in own if each.role == role][:count]
    ]
    return open_source(write_manifest(tmp_path_factory.mktemp("voices"), rows))


def rerun_of(name, source, **settings):
    rerun = begin(find_paper(name), source, replace(source.settings, **settings), UNWATCHED, None, (1, 4))
    for measured in measurements(rerun, UNWATCHED, None):
        rerun.add(measured)
    return rerun


@pytest.mark.parametrize("name", all_papers())
def test_every_finding_gets_a_verdict_and_its_study_opens(name, two_voices):
    rerun = rerun_of(name, two_voices, model="alphadigits")
    verdicts = {judge(finding, rerun, preset).word for finding in rerun.paper.findings for preset in rerun.results}
    assert verdicts <= {HOLDS, FAILS, TOO_CLOSE}
    study = open_source(shipped_folder("resources") / "papers" / f"{name}.study")
    assert study.utterances and rerun.paper.curves[0].method in study.settings.methods


def test_the_curves_are_those_of_an_ordinary_run_and_weight_moves_down(two_voices):
    rerun = rerun_of("smap", two_voices)
    for preset, results in rerun.results.items():
        plain = compare(two_voices.manifest, methods=["none", "smap", "map", "tree"], sizes=[1, 4], preset=preset)
        assert {key: point.errors for key, point in results.points.items()} == {p.key: p.errors for p in plain}
    assert judge(rerun.paper.findings[-1], rerun, "paper").word == HOLDS


def test_a_change_of_speaker_needs_two(two_voices):
    rerun = rerun_of("qb", two_voices, speakers=(next(iter(two_voices.speakers)),), model="alphadigits")
    assert list(rerun.curves) == ["qb", "map"]
    assert "two speakers" in judge(rerun.paper.findings[1], rerun, "paper").word


def test_a_baseline_borrows_its_rivals_prior_but_not_its_updates(two_voices):
    changes = find_paper("qb").curves[1].changes(replace(two_voices.settings, preset="paper"))
    assert changes["prior"] == "counts" and changes["variances"] and "block" not in changes


@pytest.mark.parametrize("paper", all_papers().values(), ids=all_papers())
def test_no_two_curves_of_a_figure_have_one_colour(paper):
    names = [curve.name for curve in paper.curves]
    assert len({look_of(name, names).light for name in names}) == len(names)
