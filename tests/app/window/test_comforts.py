import configparser
import gc
import shlex
import shutil
import subprocess
import sys
import threading
import weakref
from dataclasses import replace

import pytest
from platformdirs import user_config_path
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFileDialog,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QScrollBar,
    QTabBar,
    QWidget,
)

from adaptlab.adaptation.registry import all_methods
from adaptlab.exchange.styles import look_of
from adaptlab.experiment.source import open_source
from adaptlab_app.desktop_entry import install_desktop_entry
from adaptlab_app.window import help, theme
from adaptlab_app.window.layout import reset_layout, restore_layout, save_layout
from adaptlab_app.window.mishaps import mishaps
from adaptlab_app.window.papers_dialog import PapersDialog
from adaptlab_app.window.preview_dialog import PreviewDialog
from adaptlab_app.window.recording.sessions import ask_for_new_session
from adaptlab_app.window.training_dialog import TrainingDialog
from adaptlab_app.window.views.view import View
from adaptlab_app.window.widgets import chooser
from support.places import STORED, demo_rows


@pytest.fixture
def shown(window, finish, small_manifest):
    source = open_source(small_manifest)
    window.workbench.show_source(source, replace(source.settings, methods=("none", "smap", "map"), sizes=(1, 3, 10)))
    finish()
    return window


def test_the_first_screen_has_three_ways_in(shown, qtbot, tmp_path, monkeypatch):
    shown.welcome.show()
    shown.welcome.buttons["Record my voice"].click()
    QApplication.activeModalWidget().reject()
    shown.welcome.buttons["Watch the demo"].click()
    qtbot.waitUntil(lambda: shown.live.step > 1, timeout=60_000)
    assert shown.live_page.isVisible() and not shown.welcome.isVisible()
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(STORED / "session-v1"))
    shown.welcome.buttons["Open my corpus"].click()
    assert shown.workbench.source.manifest.parent.name == "session-v1"


def test_presenting_shows_one_view_large_and_keys_step_through_the_data(shown, qtbot, finish):
    def press(key):
        shown.activateWindow()
        qtbot.waitUntil(shown.isActiveWindow)
        qtbot.keyClick(shown, key)
        finish()

    def look():
        return shown.curves.state.font().pointSizeF(), shown.curves.plot.curves["smap"].line.opts["pen"].widthF()

    before = look()
    press(Qt.Key.Key_F5)
    assert all(now > 1.25 * was for now, was in zip(look(), before, strict=True))
    assert not (shown.sidebar.isVisible() or shown.curves.numbers.isVisible())
    for key, sizes in ((Qt.Key.Key_Home, {0}), (Qt.Key.Key_PageDown, {0, 1}), (Qt.Key.Key_Right, {0, 1, 3})):
        press(key)
        assert {at.utterances for _, _, at in shown.curves.plot.places} == sizes
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Left):
        press(key)
    assert shown.live_page.isVisible() and shown.live.step == 1
    press(Qt.Key.Key_Escape)
    shown.show_page("Curves")
    finish()
    assert look() == before and shown.sidebar.isVisible() and len(shown.curves.plot.places) == 7


def test_the_tree_is_walked_by_keys_and_the_legend_singles_out_a_curve(shown, qtbot, finish):
    shown.curves.legend.pointed.emit("map")
    assert [shown.curves.plot.curves[name].line.opacity() < 1 for name in ("smap", "map")] == [True, False]
    shown.show_page("Tree")
    shown.live.move_to(2)
    finish()
    icicle, visited = shown.tree.icicle, []
    for key in (Qt.Key.Key_Left, Qt.Key.Key_Left, Qt.Key.Key_Down):
        qtbot.keyClick(icicle, key)
        finish()
        visited.append(icicle.chosen)
    assert [level for level, _ in visited] == [6, 5, 5] and visited[2][1] == visited[1][1] + 1


def test_every_method_has_a_colour_and_a_marker_of_its_own():
    looks = [look_of(name) for name in ("none", *all_methods())]
    assert all(len(set(part)) == len(looks) for part in zip(*looks, strict=True))


def test_every_control_has_a_name_and_takes_the_keyboard(shown):
    for dialog in (TrainingDialog, PapersDialog):
        dialog(shown, shown.workbench)
    for show in (ask_for_new_session, help.show_keys, help.show_about):
        show(shown)
    PreviewDialog(shown, shown.workbench.source)
    shown.classroom.choose()
    tau = shown.sidebar.methods.edit("qb").editors["forgetting"]
    assert "In the paper it is ρ" in tau.toolTip()
    kinds = (
        QAbstractButton,
        QAbstractItemView,
        QAbstractSlider,
        QAbstractSpinBox,
        QComboBox,
        QLineEdit,
        QPlainTextEdit,
    )

    def is_part_of_another(widget):
        above = widget.parentWidget()
        return above is not None and (isinstance(above, (*kinds, QTabBar)) or is_part_of_another(above))

    controls = [
        each
        for each in shown.findChildren(QWidget)
        if isinstance(each, kinds)
        and not (isinstance(each, QScrollBar | QHeaderView) or is_part_of_another(each))
        and not each.objectName().startswith("qt_")
        and each not in shown.guide.choices.buttons()  # named by each step
    ]
    unnamed = [
        each for each in controls if not (each.accessibleName() or (isinstance(each, QAbstractButton) and each.text()))
    ]
    assert len(controls) > 120 and not [(type(each), type(each.parentWidget())) for each in unnamed]
    assert all(each.focusPolicy() & Qt.FocusPolicy.TabFocus for each in controls)


def test_the_layout_is_remembered_and_reset(shown, qtbot):
    file, divider = user_config_path("adaptlab") / "layout.json", shown.curves.pages.widget(0)
    file.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(STORED / "layout-v1.json", file)
    restore_layout(shown)
    assert theme.is_dark() and divider.sizes()[1] == pytest.approx(2 * divider.sizes()[0], rel=0.02)
    save_layout(shown)
    reset_layout(shown)
    assert divider.sizes()[0] > divider.sizes()[1]
    restore_layout(shown)
    assert divider.sizes()[0] < divider.sizes()[1]
    file.write_text('{"format": "adaptlab-layout", "version": 1, "geometry": 7, "theme": []}')
    restore_layout(shown)
    file.unlink()


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_shows_a_log_and_the_session_survives(shown, qtbot, finish, monkeypatch):
    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)
    mishaps().catch_all()
    QTimer.singleShot(0, lambda: 1 / 0)
    shown.live.worker.submit(lambda control, post: {}["in a job"])
    finish()
    mishaps().dialog.copy.click()
    log = QApplication.clipboard().text()
    assert "ZeroDivisionError" in log and "in a job" in log and "Traceback" in log and "PySide6" in log
    mishaps().dialog.accept()
    shown.sidebar.run()
    finish()
    assert shown.workbench.results.is_complete and mishaps().dialog is None


def test_a_dropped_corpus_is_previewed_and_a_dropped_lesson_offered(window, tmp_path):
    def drop(path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        button, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, button, keys))
        return QApplication.activeModalWidget()

    for at, (audio, _, _, text) in enumerate(demo_rows("adapt", 3)):
        shutil.copy(audio, tmp_path / f"{at}.flac")
        (tmp_path / f"{at}.txt").write_text(text)
    preview = drop(tmp_path / "0.flac")
    assert len(preview.table.cells.rows) == 3
    preview.reject()
    assert "A short lesson" in drop(STORED / "short-v1.lesson").list.currentItem().text()


def test_a_paper_is_rerun_in_the_window(shown, qtbot, tmp_path, monkeypatch):
    dialog = PapersDialog(shown, shown.workbench)
    dialog.show()
    dialog.paper.setCurrentText("Shinoda and Lee 1997: structural MAP")
    dialog.run_button.click()
    qtbot.waitUntil(dialog.save_button.isEnabled, timeout=120_000)
    assert dialog.table.cells.rows[3][1].startswith("holds") and len(dialog.plots["paper"].places) == 10
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "smap.html"), ""))
    dialog.save_button.click()
    assert (tmp_path / "smap.html").read_text("utf-8").count("<svg") == 4


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are freedesktop.org's")
def test_the_desktop_entry_starts_this_installation(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    entry = configparser.ConfigParser()
    entry.read(install_desktop_entry())
    command = [*shlex.split(entry["Desktop Entry"]["Exec"]), "--version"]
    assert subprocess.run(command, capture_output=True, text=True).stdout.startswith("adaptlab ")
    assert (tmp_path / "applications" / "adaptlab.desktop").exists()


def test_hidden_pages_keep_no_old_models(shown, finish):
    drawn = []
    for step, page in enumerate(shown.findChildren(View), 1):
        shown.pages.setCurrentWidget(page)
        shown.live.move_to(step)
        finish()
        drawn.append(weakref.ref(shown.live.passage.tracks["smap"]))
    gc.collect()
    assert [each() is not None for each in drawn] == [False] * 6 + [True]


def test_a_long_choice_is_shortened_and_not_cut_off(qtbot):
    box = chooser("Speaker", ["short", "a very long name for a speaker (synthetic)"], width=16)
    qtbot.addWidget(box)
    box.show()
    assert box.shown().currentText == "short"
    box.setCurrentIndex(1)
    assert "…" in box.shown().currentText and box.shown().currentText.endswith("thetic)")
    box.showPopup()
    assert box.view().width() > box.fontMetrics().horizontalAdvance(box.currentText())
    box.hidePopup()


def test_an_empty_check_box_stands_out_in_the_dark(window):
    theme.apply_theme("dark")
    colours = window.curves.bands.palette()
    assert colours.base().color().lightness() > colours.window().color().lightness() + 30
    theme.apply_theme("light")
    assert window.curves.bands.palette().base().color() == theme.paper()
