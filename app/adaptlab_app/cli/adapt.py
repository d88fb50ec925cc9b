"""`adaptlab adapt`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from adaptlab.base.errors import counted
from adaptlab.base.threads import one_blas_thread
from adaptlab.experiment.curves import adapt_speaker
from adaptlab.experiment.manifest import ADAPT
from adaptlab.experiment.source import open_source
from adaptlab.experiment.task import prepare
from adaptlab.model.sphinx.folder import write_folder
from adaptlab.model.store import write_model
from adaptlab_app.cli.destination import check_destination
from adaptlab_app.cli.progress import say, terminal_control
from adaptlab_app.cli.settings import with_flags


def execute(arguments: Namespace) -> int:
    source, method = open_source(arguments.source), arguments.method.lower()
    check_destination(arguments.out, arguments.format == "sphinx", arguments.force)
    size = arguments.size or sum(row.role == ADAPT for row in source.speakers.get(arguments.speaker, ()))
    settings = replace(
        with_flags(source.settings, arguments),
        methods=(method,),
        speakers=(arguments.speaker,),
        sizes=(size,),
        sweep={},
        orders=0,
    )
    with terminal_control() as control, one_blas_thread():
        task = prepare(source, settings, control, arguments.jobs, testing=False)
        speaker = task.speakers[0]
        control.progress("Adapting")
        outcome = adapt_speaker(task, speaker, method, size, control, {})
    for remark in (*outcome.left_out, *(f"{method}: {note}." for note in outcome.notes)):
        say(remark)
    used = counted(len(speaker.adapt) - len(outcome.left_out), "utterance")
    history = (
        f"{Path(settings.model).name} adapted by {method} to {speaker.name} of {source.title}, "
        f"on {used} ({outcome.seconds:.1f} s)"
    )
    model = outcome.adapted.model
    if arguments.format == "sphinx":
        for approximation in write_folder(model, arguments.out):
            say(approximation)
    else:
        write_model(model, arguments.out, history)
    print(f"{arguments.out}: {history}")
    return 0
