"""What the window writes for other programs and readers."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog

from adaptlab.base.control import Control
from adaptlab.base.files import check_new_folder, write_text
from adaptlab.exchange import adapted_model, data_folders, fetch
from adaptlab.exchange.report import report
from adaptlab.experiment.study_file import SUFFIX, write_study
from adaptlab_app.window.widgets import inform
from adaptlab_app.window.worker import Post

if TYPE_CHECKING:
    from adaptlab_app.window.main_window import MainWindow


def _write(
    window: "MainWindow", title: str, name: str, work: Callable[[Path, Control], object], then_open: bool = False
) -> None:
    """Ask where, which also asks before replacing a file, and do the work off this thread."""
    if not (chosen := QFileDialog.getSaveFileName(window, title, name)[0]):
        return

    def job(control: Control, post: Post) -> None:
        remarks: list[str] = []
        work(Path(chosen), replace(control, on_note=remarks.append))
        if then_open:
            post(window.open, Path(chosen))
        else:
            post(inform, window, title, "\n".join([f"{chosen} is written.", *remarks[:20]]))

    window.errands.submit(job)


def save_results(window: "MainWindow") -> None:
    if results := window.workbench.results:
        text = results.as_csv()
        _write(window, "Export the results", "results.csv", lambda path, _: write_text(path, text))


def save_report(window: "MainWindow") -> None:
    workbench = window.workbench
    if workbench.source and workbench.results:
        text = report(workbench.source, workbench.settings, workbench.results, workbench.notes)
        _write(window, "Export a report", "report.html", lambda path, _: write_text(path, text))


def save_study(window: "MainWindow") -> None:
    if source := window.workbench.source:
        settings = window.workbench.settings
        _write(
            window, "Save the study", f"my{SUFFIX}", lambda path, _: write_study(path, source.manifest, settings), True
        )


def save_model(window: "MainWindow", kind: str) -> None:
    """Of the timeline's speaker and the selected method, on the takes before the slider, or on all if it is at 0."""
    source, settings, live = window.workbench.source, window.workbench.settings, window.live
    ticked = settings.adapting_methods or ["auto"]
    method = "mllr" if kind == "mllr" else live.focus.method if live.focus.method in ticked else ticked[-1]
    speaker, size = live.speaker, live.step

    def work(path: Path, control: Control) -> None:
        assert source is not None
        if kind == "sphinx":
            check_new_folder(path)
        chosen = adapted_model.for_format(settings, method, kind)
        adapted, history = adapted_model.adapt_one(
            source, chosen, speaker, method, size, control, window.workbench.jobs
        )
        for remark in (f"It is {history}.", *adapted_model.save(adapted, history, kind, path)):
            control.on_note(remark)

    if source:
        name = {"sphinx": "adapted", "mllr": "mllr_matrix"}.get(kind, "adapted.zip")
        _write(window, f"Export the model that {method} adapts to {speaker}", name, work)


def save_data(window: "MainWindow", kind: str) -> None:
    if source := window.workbench.source:
        settings = replace(window.workbench.settings, methods=())
        _write(
            window,
            "Name a new folder",
            kind,
            lambda path, control: data_folders.export(source, settings, kind, path, control),
        )


def get_real_speech(window: "MainWindow") -> None:
    def job(control: Control, post: Post) -> None:
        fetch.fetch_fsdd(fetch.usual_folder(), control, fetch.URL)
        post(window.open, fetch.usual_folder())

    window.errands.submit(job)
