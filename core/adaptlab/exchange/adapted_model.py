"""One speaker's adapted model, and the files that it can be saved as."""

from dataclasses import replace
from pathlib import Path

from adaptlab.adaptation.method import Adapted
from adaptlab.adaptation.methods.auto import AutoTrace
from adaptlab.adaptation.regression import TransformTrace, identity
from adaptlab.base.control import Control
from adaptlab.base.errors import counted, refusal
from adaptlab.base.files import write_text
from adaptlab.base.threads import one_blas_thread
from adaptlab.corpus.utterance import ADAPT
from adaptlab.experiment.curves import adapt_speaker
from adaptlab.experiment.run_doubts import Recognised, note_doubts
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.source import Source
from adaptlab.experiment.task import prepare
from adaptlab.model.sphinx.folder import NO_SPEAKER_MEAN, write_folder
from adaptlab.model.store import write_model

FORMATS = ("adaptlab", "sphinx", "mllr")


@one_blas_thread()
def adapt_one(
    source: Source, settings: Settings, speaker: str, method: str, size: int | None, control: Control, jobs: int | None
) -> tuple[Adapted, str]:
    """With a sentence on where it came from. Without `size`, all the speaker's adapt rows are used."""
    size = size or sum(row.role == ADAPT for row in source.speakers.get(speaker, ()))
    settings = replace(settings, methods=(method,), speakers=(speaker,), sizes=(size,), sweep={}, orders=0)
    task = prepare(source, settings, control, jobs, testing=False)
    control.progress("Adapting")
    outcome = adapt_speaker(task, task.speakers[0], method, size, control, {})
    for remark in (*outcome.left_out, *(f"{method}: {note}." for note in outcome.notes)):
        control.on_note(remark)
    note_doubts(task, Recognised(), control, jobs)
    used = counted(len(task.speakers[0].adapt) - len(outcome.left_out), "utterance")
    origin = f"{Path(settings.model).name} adapted by {method} to {speaker} of {source.title}"
    return outcome.adapted, f"{origin}, on {used} ({outcome.seconds:.1f} s)"


def for_format(settings: Settings, method: str, kind: str) -> Settings:
    """With what the format cannot hold switched off, since the rest is then learned to do without it."""
    if kind == "sphinx" and method == "auto":
        return _with_option(settings, method, "centring", False)
    if kind != "mllr":
        return settings
    if method != "mllr":
        raise refusal(f"an mllr_matrix cannot hold {method}", "Choose the method mllr, or the format sphinx.")
    return _with_option(settings, method, "depth", 1)  # it holds one transform for each stream


def _with_option(settings: Settings, method: str, name: str, value: object) -> Settings:
    return replace(settings, options={**settings.options, method: {**settings.options.get(method, {}), name: value}})


def save(adapted: Adapted, history: str, kind: str, path: Path) -> list[str]:
    """Returns what had to be approximated."""
    lost = ["Compensation at test time is not part of a saved model."] * bool(adapted.compensate)
    if kind == "sphinx":
        if isinstance(adapted.trace, AutoTrace) and adapted.trace.mean.speaker_mean and not adapted.model.speaker_mean:
            lost.append(NO_SPEAKER_MEAN)
        return lost + write_folder(adapted.model, path)
    if kind == "mllr":
        write_text(path, _mllr_matrix(adapted))
    else:
        write_model(adapted.model, path, history)
    return lost


def _mllr_matrix(adapted: Adapted) -> str:
    """One class; then for each stream its length, the rows of A, the bias, and the variances' scales."""
    assert isinstance(adapted.trace, TransformTrace)
    lines = ["1", str(len(adapted.model.streams))]
    for stream, fitted in zip(adapted.model.streams, adapted.trace.transforms, strict=True):
        matrix = fitted.transforms[0].matrix if fitted.transforms else identity(stream.dimensions)
        rows = [*matrix[:, :-1], matrix[:, -1], [1.0] * stream.dimensions]
        lines += [str(stream.dimensions), *(" ".join(f"{value:.7f}" for value in row) for row in rows)]
    return "\n".join(lines) + "\n"
