from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from adaptlab.adaptation.method import OnlineMethod
from adaptlab.base import shared_work
from adaptlab.base.control import Cancelled, Control
from adaptlab.base.errors import InputError
from adaptlab.experiment.common_work import Curve
from adaptlab.experiment.curves import UNCHANGED, adapt_speaker, run
from adaptlab.experiment.results import Results
from adaptlab.experiment.source import open_source, sample_sessions
from adaptlab.experiment.task import prepare
from support.compare import assert_same_model
from support.places import DEMO, demo_rows, write_manifest


def task_of(path, control=None, **changes):
    source = open_source(path)
    return prepare(source, replace(source.settings, **changes), control or Control())


def results_of(path, jobs=None, **changes):
    task = task_of(path, **changes)
    return Results.of(task, run(task, jobs=jobs))


def test_the_demo_starts_low_and_gains_ten_points():
    results = results_of(DEMO, methods=("none", "smap"), sizes=(80,))
    start = results.pooled("none", 0).errors.accuracy
    assert 50 <= start <= 85 and results.pooled("smap", 80).errors.accuracy >= start + 10


def test_the_samples_are_small_synthetic_and_never_test_on_what_they_adapt_on():
    assert len(sample_sessions()) >= 3
    assert sum(path.stat().st_size for path in DEMO.parent.rglob("*")) < 15e6
    for source in map(open_source, sample_sessions()):
        assert "synthetic" in source.title and "Piper" in source.about.credit
        assert all("synthetic" in speaker for speaker in source.speakers)
        assert len({row.audio.read_bytes() for row in source.utterances}) == len(source.utterances)


def test_points_depend_neither_on_threads_nor_on_the_other_points(small_manifest):
    together = results_of(small_manifest, jobs=3, sizes=(2, 10))
    alone = results_of(small_manifest, jobs=1, sizes=(10,), methods=("smap", "mllr"))
    assert together.is_complete and len(together.points) == 15
    assert all(replace(point, wall=0) == replace(together.points[key], wall=0) for key, point in alone.points.items())


def test_an_on_line_curve_learns_each_utterance_once_and_charges_each_point_in_full(tmp_path, monkeypatch):
    soundfile.write(tmp_path / "click.wav", np.random.default_rng(0).normal(0, 0.1, 300), 8000)
    rows = [["click.wav", "voice", "adapt", "stop"], *demo_rows("adapt", 5), *demo_rows("test", 4)]
    task, learned, learn = (
        task_of(write_manifest(tmp_path, rows), methods=("qb",), sizes=(2, 3, 6)),
        [],
        OnlineMethod.learn,
    )
    monkeypatch.setattr(OnlineMethod, "learn", lambda *given: learned.append(1) or learn(*given))
    monkeypatch.setattr(shared_work, "time", SimpleNamespace(perf_counter=lambda: float(len(learned))))  # a tick a take
    together = list(run(task, jobs=1))
    assert len(learned) == 6 and np.diff([point.wall for point in together]) == pytest.approx([1, 3])
    alone = [point for size in task.sizes for point in run(replace(task, sizes=(size,)), jobs=1)]
    assert together == [replace(point, wall=pytest.approx(point.wall)) for point in alone]
    assert len(together[-1].left_out) == 1


def test_a_curve_that_has_gone_past_a_size_starts_again():
    curve, steps = Curve(), []
    for size in (3, 5, 2, 9):
        assert curve.at(size, lambda done, state, size=size: steps.append((done, state)) or -size) == -size
    assert steps == [(0, None), (3, -3), (0, None), (5, -5)]


@pytest.mark.parametrize("unsupervised", [False, True])
def test_only_the_first_adapt_rows_reach_the_model(tmp_path, unsupervised):
    adapt, test = demo_rows("adapt", 8), demo_rows("test", 8)
    (tmp_path / "words").write_text("\n".join(row[3] for row in adapt + test))
    mislabelled = [[*row[:3], "" if unsupervised else row[3]] for row in adapt[:3]]
    models = []
    for rows in (adapt + test[:4], test[4:] + mislabelled):
        task = task_of(write_manifest(tmp_path, rows), unsupervised=unsupervised, grammar=str(tmp_path / "words"))
        models.append(adapt_speaker(task, task.speakers[0], "smap", 3, Control(), {}).adapted.model)
    assert_same_model(*models)
    assert not np.allclose(models[0].streams[0].means, task.recogniser.model.streams[0].means)


def test_an_unalignable_utterance_is_reported_and_so_is_an_idle_adaptation(tmp_path):
    soundfile.write(tmp_path / "click.wav", np.random.default_rng(0).normal(0, 0.1, 300), 8000)
    rows = [["click.wav", "voice", "adapt", "stop"], *demo_rows("adapt", 1), *demo_rows("test", 2)]
    results = results_of(write_manifest(tmp_path, rows), methods=("map",), sizes=(1, 2))
    first, second = results.in_order()
    assert (first.seconds, first.notes, second.notes) == (0, (UNCHANGED,), ())
    assert "line 2: click.wav is left out of the adaptation, because it is too short" in results.remarks()[0]
    assert results.remarks()[1] == f"map at 1: {UNCHANGED}."


def test_a_speaker_with_less_data_counts_with_all_of_it(tmp_path):
    rows = demo_rows("adapt", 4) + demo_rows("test", 3)
    rows += [[audio, "brief", role, text] for audio, _, role, text in demo_rows("adapt", 2) + demo_rows("test", 5)]
    notes = []
    task = task_of(write_manifest(tmp_path, rows), Control(on_note=notes.append), methods=("map",), sizes=(1, 3, 50))
    results = Results.of(task, run(task))
    assert [(p.speaker, p.utterances) for p in results.in_order()] == [
        *zip(["voice"] * 3 + ["brief"] * 2, (1, 3, 4, 1, 2), strict=True)
    ]
    assert [(pooled.utterances, pooled.errors.words) for pooled in results.curve("map")] == [(1, 8), (3, 8), (4, 8)]
    assert "voice (4), brief (2)" in notes[0]


def test_all_faults_come_at_once_and_before_any_long_work(tmp_path):
    (tmp_path / "empty.wav").touch()
    (tmp_path / "bad.arpa").write_text("\\data\\\nngram 1=1\n\\1-grams:\nlikely go\n")
    good = demo_rows("test", 3)
    rows = [
        ["gone.wav", "voice", "adapt", "go"],
        ["empty.wav", "voice", "adapt", "go"],
        [*good[0][:3], "да"],
        [*good[1][:2], "tset", "go"],
        [*good[2][:3], ""],
        [*good[0][:2], "adapt", "go"],
        [*good[1], "extra"],
    ]
    stages = []
    with pytest.raises(InputError) as caught:
        control = Control(lambda stage, *_: stages.append(stage))
        task_of(write_manifest(tmp_path, rows), control, grammar=str(tmp_path / "bad.arpa"), methods=("smapp",))
    causes = ["no such file", "is empty", "no pronunciation", "not a role", "no text", "also a test", "5 cells"]
    in_manifest = [fault for fault in caught.value.faults if fault.file == tmp_path / "manifest.tsv"]
    assert [(f.line, cause in f.problem) for f, cause in zip(in_manifest, causes, strict=True)] == [
        (n, True) for n in range(2, 9)
    ]
    assert "bad.arpa, line 4" in str(caught.value) and "no method “smapp”" in str(caught.value)
    assert "Computing features" not in stages


def test_cancelling_ends_the_stream(small_manifest):
    control = Control()
    points = run(task_of(small_manifest), control)
    next(points)
    control.cancel()
    with pytest.raises(Cancelled):
        next(points)
