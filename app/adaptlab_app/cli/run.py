"""`adaptlab run`."""

import os
from argparse import Namespace
from contextlib import closing
from pathlib import Path

from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.audio.channels import CLEAN
from adaptlab.base.errors import counted, refusal
from adaptlab.base.files import check_writable, write_text
from adaptlab.experiment.curves import run
from adaptlab.experiment.results import Results
from adaptlab.experiment.source import open_source
from adaptlab.experiment.task import Task, prepare
from adaptlab_app.cli.progress import say, terminal_control
from adaptlab_app.cli.settings import source_path, with_flags


def execute(arguments: Namespace) -> int:
    source = open_source(source_path(arguments))
    settings = with_flags(source.settings, arguments)
    csv_file = Path(arguments.csv) if arguments.csv not in (None, "-") else None
    if csv_file:
        check_writable(csv_file)
        if os.path.realpath(csv_file) == os.path.realpath(source.manifest):
            raise refusal("the results would replace the manifest", "Give --csv another file.", csv_file)
    with terminal_control() as control:
        task = prepare(source, settings, control, arguments.jobs)
        results = Results.of(task)
        try:
            with closing(run(task, control, arguments.jobs)) as points:
                for point in points:
                    results.add(point)
        except KeyboardInterrupt:
            say("These are the points that were finished.")
            _report(task, results, arguments.csv)
            raise
    _report(task, results, arguments.csv)
    return 0


def _report(task: Task, results: Results, csv: str | None) -> None:
    for remark in results.remarks():
        say(remark)
    if csv == "-":
        say(_heading(task))
        print(results.as_csv(), end="")
        return
    print(_heading(task))
    pool = results.speakers()
    if len(pool) > 1:
        print(_table(f"Pooled over {counted(len(pool), 'speaker')}", results, None))
    for speaker in results.available:
        print(_table(f"Speaker {speaker}", results, speaker))
    if csv:
        write_text(Path(csv), results.as_csv())


def _heading(task: Task) -> str:
    settings = task.settings
    return (
        f"{task.source.title}: word accuracy in %, by adaptation utterances\n"
        f"model {settings.model}, grammar {Path(settings.grammar).name}, {settings.preset} preset, "
        f"{'unsupervised' if settings.unsupervised else 'supervised'}"
        + (f", simulated channel: {settings.channel}" if settings.channel != CLEAN else "")
    )


def _table(title: str, results: Results, speaker: str | None) -> str:
    sizes = [0, *results.sizes_of(speaker)]
    width = max(map(len, ["method", *results.methods])) + 2
    lines = ["", title, "method".ljust(width) + "".join(f"{size:>8}" for size in sizes)]
    for method in (UNADAPTED, *results.methods):
        if cells := {pooled.utterances: f"{pooled.errors.accuracy:.1f}" for pooled in results.curve(method, speaker)}:
            lines.append((method.ljust(width) + "".join(f"{cells.get(size, ''):>8}" for size in sizes)).rstrip())
    return "\n".join(lines)
