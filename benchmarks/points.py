"""Curve points beside the CMU Sphinx tools, on more cores, and on more data."""

import csv
import io
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from adaptlab.adaptation.registry import all_methods
from adaptlab.base.control import UNWATCHED
from adaptlab.experiment.cluster import run_on_cluster
from adaptlab.experiment.curves import run
from adaptlab.experiment.source import open_source, sample_sessions
from adaptlab.experiment.task import Task, prepare

Row = tuple[str, str, str]  # what, the target, and what was measured
ADAPTLAB = [sys.executable, "-m", "adaptlab_app", "run"]
ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "df049b8"


def rows_of(command: list[str], **variables: str) -> tuple[list[dict[str, str]], float]:
    """A command's CSV, and its peak memory in GB."""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=os.environ | variables
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    return list(csv.DictReader(io.StringIO(output))), usage.ru_maxrss / 1e6


def _timed_rows(command: list[str], **variables: str) -> tuple[float, list[dict[str, str]]]:
    """The whole command's seconds, and its CSV."""
    start = time.perf_counter()
    rows, _ = rows_of(command, **variables)
    return time.perf_counter() - start, rows


def beside_peer(shared: Path) -> Iterator[Row]:
    """`map` at 50 utterances for the first speaker, in a new process on one thread. The better of two runs each."""
    for corpus, grammar, target in (("digits", None, 30), ("sentences", "word-pairs.arpa", 15)):
        source = open_source(shared / "corpora" / corpus)
        words = [str(source.manifest), "--methods", "map", "--sizes", "50", "--speakers", next(iter(source.speakers))]
        words += ["--grammar", str(source.manifest.with_name(grammar))] if grammar else []
        commands = (
            [*ADAPTLAB, *words, "--jobs", "1", "--csv", "-"],
            [sys.executable, str(shared / "tools" / "sphinx_peer.py"), *words],
        )
        runs = [[_timed_rows(each) for _ in range(2)] for each in commands]
        our_time, peer_time = (min(float(rows[0]["wall"]) for _, rows in each) for each in runs)
        our_whole, peer_whole = (min(seconds for seconds, _ in each) for each in runs)
        our_accuracy, peer_accuracy = (float(each[0][1][0]["accuracy"]) for each in runs)
        yield (
            f"one point, {corpus}",
            f"{target}× the peer",
            f"{peer_time / our_time:.1f}× ({our_time:.2f} s and {our_accuracy:.1f}%; "
            f"the peer {peer_time:.1f} s and {peer_accuracy:.1f}%)",
        )
        yield (
            f"its whole command, {corpus}",
            "",
            f"{peer_whole / our_whole:.1f}× ({our_whole:.1f} s and {peer_whole:.1f} s)",
        )


def pruning(shared: Path) -> Iterator[Row]:
    """Pooled over all speakers, or every third of the accents'. The beams are the only approximation."""
    for corpus, size, every in (("digits", "50", 1), ("sentences", "50", 1), ("accents", "10", 3)):
        speakers = ",".join(list(open_source(shared / "corpora" / corpus).speakers)[::every])
        command = [*ADAPTLAB, str(shared / "corpora" / corpus), "--sizes", size, "--speakers", speakers, "--csv", "-"]
        exact, pruned = (rows_of([*command, "--methods", "map,auto", *flags])[0] for flags in (["--exact"], []))
        losses = (f"{method} {_pooled(exact, method) - _pooled(pruned, method):.2f}" for method in ("map", "auto"))
        yield f"accuracy lost to pruning, {corpus}", "≤ 0.3 points", ", ".join(losses)


def _pooled(rows: list[dict[str, str]], method: str) -> float:
    own = [row for row in rows if row["method"] == method]
    return float(np.average([float(row["accuracy"]) for row in own], weights=[int(row["words"]) for row in own]))


def beside_first_release(shared: Path) -> Iterator[Row]:
    """All of its methods on one speaker of the digits, each with its own release's defaults. It needs a git clone."""
    source = open_source(shared / "corpora" / "digits")
    command = [*ADAPTLAB, str(source.manifest), "--speakers", next(iter(source.speakers)), "--csv", "-"]
    command += ["--methods", ",".join(name for name in all_methods() if name != "vtln")]
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
        subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
        seconds = []
        for root in (Path(folder), ROOT):
            path = os.pathsep.join([str(root / "core"), str(root / "app")])
            _timed_rows([*command, "--sizes", "1"], PYTHONPATH=path)  # compiles its kernels
            seconds.append(_timed_rows([*command, "--sizes", "1,2,5,10,20,50,100"], PYTHONPATH=path)[0])
    yield (
        f"all methods at sizes 1 to 100, against {FIRST_RELEASE}",
        "4×",
        f"{seconds[0] / seconds[1]:.1f}× ({seconds[1]:.1f} s and {seconds[0]:.1f} s)",
    )


def cluster(shared: Path) -> Iterator[Row]:
    """1,000 small points on two Dask workers of this machine, and in two processes of our own."""
    from distributed import Client, LocalCluster

    task = _task(shared, "digits", methods=("map",), sizes=(1, 2, 3, 4, 5), orders=50)
    task = replace(task, speakers=tuple(replace(each, test=each.test[:5]) for each in task.speakers))
    alone, ours = _timed(task, 2, may_fork=True)
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as workers, Client(workers) as client:
        list(run_on_cluster(client, replace(task, speakers=task.speakers[:1], sizes=(1,)), UNWATCHED))  # warms them
        start = time.perf_counter()
        theirs = {point.key: point.errors_by_utterance for point in run_on_cluster(client, task, UNWATCHED)}
        seconds = time.perf_counter() - start
    cost = f"{1000 * (seconds - alone) / len(theirs):.0f} ms a point ({seconds:.0f} s against {alone:.0f} s)"
    yield f"what Dask adds to {len(theirs):,} points", "", f"{cost}, {'same' if ours == theirs else 'OTHER'} results"


def memory(shared: Path) -> Iterator[Row]:
    source = open_source(shared / "corpora" / "sentences")
    flags = ["--methods", ",".join(all_methods()), "--sizes", "100", "--speakers", next(iter(source.speakers))]
    yield (
        "peak memory, all methods at 100 sentences",
        "< 1.5 GB",
        f"{rows_of([*ADAPTLAB, str(source.manifest), *flags, '--csv', '-'])[1]:.2f} GB",
    )


def _task(shared: Path, corpus: str, **settings: object) -> Task:
    source = open_source(shared / "corpora" / corpus)
    return prepare(source, replace(source.settings, **settings))


def _timed(task: Task, jobs: int, may_fork: bool = False) -> tuple[float, dict[object, object]]:
    start = time.perf_counter()
    points = {point.key: point.errors_by_utterance for point in run(task, jobs=jobs, may_fork=may_fork)}
    return time.perf_counter() - start, points


def two_cores(shared: Path) -> Iterator[Row]:
    """The command line has processes, on Linux. The window has threads."""
    demo = open_source(sample_sessions()[0])
    for name, task in (("digits", _task(shared, "digits", sizes=(1, 10, 50))), ("demo", prepare(demo, demo.settings))):
        _timed(replace(task, speakers=task.speakers[:1], sizes=(1,)), 2)  # builds the trees, which all runs then share
        (one, alone), (forked, apart), (threaded, together) = _timed(task, 1), _timed(task, 2, True), _timed(task, 2)
        yield (
            f"two cores against one, on the {name}",
            "≥ 1.8×",
            f"{one / forked:.2f}× in processes and {one / threaded:.2f}× on threads, from {one:.1f} s; "
            f"{'same' if alone == apart == together else 'OTHER'} results",
        )


def scaling(shared: Path) -> Iterator[Row]:
    task = _task(shared, "digits", methods=("map",), sizes=(30,), grammar="loop")
    first = replace(task.speakers[0], test=task.speakers[0].test[:20])

    def lengthened(each: object) -> object:
        said = replace(each.utterance, text=" ".join(each.words * 10))
        return replace(each, features=np.tile(each.features, (10, 1)), utterance=said)

    small = replace(task, speakers=(first,))
    larger = {
        "utterances": replace(
            task, sizes=(300,), speakers=(replace(first, adapt=first.adapt * 10, test=first.test * 10),)
        ),
        "speakers": replace(task, speakers=tuple(replace(first, name=str(at)) for at in range(10))),
        "length": replace(
            task,
            speakers=(
                replace(first, adapt=tuple(map(lengthened, first.adapt)), test=tuple(map(lengthened, first.test))),
            ),
        ),
    }
    base = min(_timed(small, 1)[0] for _ in range(3))
    yield (
        "10× the " + ", ".join(larger),
        "about 10× the time",
        ", ".join(f"{_timed(each, 1)[0] / base:.1f}×" for each in larger.values()),
    )
    peaks = []
    for count in (5, 50):
        tracemalloc.start()
        _timed(replace(task, speakers=tuple(replace(first, name=str(at)) for at in range(count))), 1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    yield "10× the points", "no more memory", f"{peaks[1] / peaks[0]:.2f}×"
