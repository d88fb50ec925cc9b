"""The menu bar, and the dialogs behind it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QFileDialog, QMenu

from adaptlab.experiment.session_file import read_session_file
from adaptlab.experiment.source import sample_sessions
from adaptlab_app.desktop_entry import IS_OFFERED
from adaptlab_app.window import exports, help, theme
from adaptlab_app.window.figures import figures_in, fill_menu
from adaptlab_app.window.layout import reset_layout
from adaptlab_app.window.papers_dialog import PapersDialog
from adaptlab_app.window.pronunciations import ask_for_pronunciations
from adaptlab_app.window.recent import recent_sources
from adaptlab_app.window.recording.sessions import ask_for_new_session, save_copy, unused_folder
from adaptlab_app.window.training_dialog import TrainingDialog

if TYPE_CHECKING:
    from adaptlab_app.window.main_window import MainWindow


def add_menus(window: "MainWindow") -> None:
    file = window.menuBar().addMenu("&File")
    _add(file, "&New session: record my voice…", partial(ask_for_new_session, window), "Ctrl+N")
    _add(file, "&Open manifest or study…", partial(_open_manifest, window), "Ctrl+O")
    _add(file, "Open session or corpus &folder…", window.ask_for_folder, "Ctrl+Shift+O")
    samples = file.addMenu("Open &sample (synthetic speech)")
    for folder in sample_sessions():
        _add(samples, read_session_file(folder).about.title, partial(window.open, folder))
    _add(file, "&Get real speech (a download)", partial(exports.get_real_speech, window))
    recent = file.addMenu("Open &recent")
    recent.aboutToShow.connect(partial(_list_recent, window, recent))
    file.addSeparator()
    _add(file, "Save &as a session…", partial(_save_as, window), "Ctrl+Shift+S")
    _add(file, "Save as a stu&dy…", partial(exports.save_study, window))
    _add_exports(file.addMenu("&Export"), window)
    file.addSeparator()
    _add(file, "&Quit", window.close, "Ctrl+Q")

    experiment = window.menuBar().addMenu("E&xperiment")
    _add(experiment, "&Run", window.sidebar.run, "Ctrl+R")
    _add(experiment, "&Cancel", window.cancel, "Esc")

    experiment.addSeparator()
    _add(experiment, "Give missing &pronunciations…", partial(ask_for_pronunciations, window))
    _add(experiment, "&Train a model…", partial(_show, window, TrainingDialog))
    _add(experiment, "Rerun a p&aper…", partial(_show, window, PapersDialog))

    takes = window.menuBar().addMenu("&Takes")
    _add(takes, "&Play or pause", window.timeline.toggle, "Ctrl+P")
    _add(takes, "&Step on", partial(window.timeline.step, 1), "Ctrl+Right")
    _add(takes, "Step &back", partial(window.timeline.step, -1), "Ctrl+Left")
    _add(takes, "&Undo the last take or deletion", window.takes.undo, "Ctrl+Z")

    view = window.menuBar().addMenu("&View")
    for page in range(window.pages.count()):
        _add(view, window.pages.tabText(page), partial(window.pages.setCurrentIndex, page), f"Ctrl+{page + 1}")
    view.addSeparator()
    _add(view, "P&resent", window.presentation.toggle, "F5")
    _add(view, "Reset the &layout", partial(reset_layout, window))
    view.addSeparator()
    themes = QActionGroup(view)
    for name in theme.THEMES:
        action = themes.addAction(_add(view, f"{name.capitalize()} theme", partial(theme.apply_theme, name)))
        action.setCheckable(True)
    view.aboutToShow.connect(lambda: themes.actions()[theme.THEMES.index(theme.chosen())].setChecked(True))

    helping = window.menuBar().addMenu("&Help")
    _add(helping, "Take a &lesson…", window.classroom.choose, "Ctrl+L")
    _add(helping, "&Keyboard shortcuts", partial(help.show_keys, window), "F1")
    if IS_OFFERED:
        _add(helping, "Add to the applications &menu", partial(help.add_to_applications, window))
    _add(helping, "&About adaptlab", partial(help.show_about, window))
    # The keys must work while the menu bar is hidden.
    window.addActions([each for each in window.menuBar().findChildren(QAction) if not each.shortcut().isEmpty()])


def _add_exports(menu: QMenu, window: "MainWindow") -> None:
    figures = menu.addMenu("A &figure of this page")
    figures.aboutToShow.connect(partial(_list_figures, window, figures))
    of_results = [
        _add(menu, "&Results as CSV…", partial(exports.save_results, window), "Ctrl+E"),
        _add(menu, "Report as &HTML…", partial(exports.save_report, window)),
    ]
    for action in of_results:
        action.setEnabled(False)
        for signal in (window.workbench.results_changed, window.workbench.settings_changed):
            signal.connect(lambda action=action: action.setEnabled(window.workbench.results_are_current))
    menu.addSeparator()
    for kind, text in (
        ("sphinx", "as a &Sphinx folder"),
        ("adaptlab", "as an &adaptlab file"),
        ("mllr", "as an &mllr_matrix"),
    ):
        _add(menu, f"Adapted model {text}…", partial(exports.save_model, window, kind))
    menu.addSeparator()
    for kind, text in (
        ("results", "H&ypotheses and alignments"),
        ("kaldi", "Speech as &Kaldi data"),
        ("sphinx", "Speech as Sphin&x data"),
    ):
        _add(menu, f"{text}…", partial(exports.save_data, window, kind))


def _list_figures(window: "MainWindow", menu: QMenu) -> None:
    menu.clear()
    for figure in figures_in(window.pages.currentWidget()):
        fill_menu(menu.addMenu(figure.accessibleName()), figure)
    if menu.isEmpty():
        menu.addAction("It shows none yet").setEnabled(False)


def _add(menu: QMenu, text: str, act: Callable[[], object], keys: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: act())
    return action


def _open_manifest(window: "MainWindow") -> None:
    kinds = "Lists and studies (*.tsv *.csv *.txt *.study *.scp *.fileids *.mlf *.TextGrid);;All files (*)"
    if path := QFileDialog.getOpenFileName(window, "Open a manifest", "", kinds)[0]:
        window.preview(Path(path))


def _list_recent(window: "MainWindow", menu: QMenu) -> None:
    menu.clear()
    for path in recent_sources():
        _add(menu, str(path).replace("&", "&&"), partial(window.open, path))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)


def _show(window: "MainWindow", kind: type[TrainingDialog | PapersDialog]) -> None:
    dialog = kind(window, window.workbench)
    dialog.finished.connect(dialog.deleteLater)
    dialog.show()


def _save_as(window: "MainWindow") -> None:
    if path := QFileDialog.getSaveFileName(window, "Name the new session's folder", str(unused_folder()))[0]:
        save_copy(window, Path(path))
