import csv
import io
import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QLabel, QMessageBox

from adaptlab.experiment.source import open_source
from adaptlab_app.window import speech_page
from support.places import CORPORA, DEMO, demo_rows, write_manifest

LEFT = Qt.MouseButton.LeftButton


def show(window, path, **changes):
    source = open_source(path)
    window.workbench.show_source(source, replace(source.settings, **changes))


@pytest.mark.parametrize("corpus", [None, pytest.param(CORPORA / "digits" / "manifest.tsv", marks=pytest.mark.corpora)])
def test_the_curves_are_the_command_lines_numbers(window, finish, adaptlab, small_manifest, corpus):
    show(window, corpus or small_manifest, sizes=(2, 10))
    finish()
    rows = list(
        csv.DictReader(io.StringIO(adaptlab("run", corpus or small_manifest, "--sizes", "2,10", "--csv", "-")[1]))
    )
    table = {line[0]: line[2:] for line in window.curves.table.cells.rows}
    assert list(window.curves.plot.curves) == ["none", "map", "mllr", "mllr+map", "tree", "smap", "qb", "auto"]
    for method in window.workbench.results.methods:
        by_size = [
            [float(r["accuracy"]) for r in rows if (r["method"], r["utterances"]) == (method, n)] for n in ("2", "10")
        ]
        pooled = [sum(values) / len(values) for values in by_size]
        assert window.curves.plot.curves[method].line.yData == pytest.approx(pooled)
        assert [float(cell) for cell in table[method]] == pytest.approx(pooled, abs=0.051)


def test_points_appear_one_by_one_and_cancel_keeps_them(window, qtbot):
    stages = []
    window.workbench.worker.progressed.connect(lambda stage, *_: stages.append(stage))
    window.open(DEMO)
    qtbot.waitUntil(lambda: len(window.curves.plot.places) >= 2, timeout=120_000)
    assert window.progress.isVisible() and any("compiles" in stage for stage in stages)
    qtbot.mouseClick(window.sidebar.cancel_button, LEFT)
    kept = len(window.workbench.results.points)
    window.workbench.worker.stop()
    qtbot.waitUntil(lambda: window.curves.state.text() == "Stopped before the end.")
    assert kept == len(window.workbench.results.points) < window.workbench.results.planned
    assert not window.progress.isVisible()


def test_ticks_and_options_decide_the_next_run(window, finish, qtbot, small_manifest):
    show(window, small_manifest, methods=("none",))
    finish()
    window.sidebar.methods.ticks["tree"].click()
    dialog = window.sidebar.methods.edit("tree")
    dialog.editors["min_frames"].setText("lots")
    dialog.accept()
    assert dialog.isVisible() and "not a value" in dialog.complaint.text()
    dialog.editors["min_frames"].setText("1e6")
    dialog.accept()
    qtbot.waitUntil(lambda: "Out of date" in window.curves.state.text())
    qtbot.keyClicks(window.sidebar.sizes, "3; 4")
    qtbot.mouseClick(window.sidebar.run_button, LEFT)
    finish()
    assert window.curves.state.text() == ""
    assert "tree at 3, 4: the adaptation changed nothing." in window.curves.notes.toPlainText()


def test_the_axis_shows_zero_in_either_unit_and_hovering_gives_values(window, finish, small_manifest):
    show(window, small_manifest, methods=("none", "smap"), sizes=(1, 10))
    finish()
    plot = window.curves.plot
    assert [text for _, text in plot.getAxis("bottom")._tickLevels[0]] == ["0", "1", "2", "5", "10"]
    window.curves.unit.setCurrentIndex(1)
    finish()
    x, y, pooled = plot.places[-1]
    assert 10**x == pytest.approx(pooled.seconds) and "seconds" in plot.getAxis("bottom").labelText
    plot.scene().sigMouseMoved.emit(plot.plotItem.vb.mapViewToScene(QPointF(x, y)))
    assert plot.hover_text.isVisible() and f"{y:.1f}% (95% interval" in plot.hover_text.toPlainText()


def test_faults_are_shown_and_a_mended_manifest_runs(window, finish, tmp_path):
    show(window, write_manifest(tmp_path, [["gone.wav", "voice", "test", "qzxv"]]))
    finish()
    assert window.curves.faults.isVisible() and window.curves.faults.toPlainText().count("line 2") == 2
    write_manifest(tmp_path, demo_rows("test", 2))
    window.sidebar.run()
    finish()
    assert window.curves.plot.isVisible() and window.workbench.results_are_current


def test_a_source_that_cannot_be_opened_leaves_the_old_one(window, finish, small_manifest, tmp_path):
    show(window, small_manifest, methods=("none",))
    window.open(tmp_path / "nowhere")
    finish()
    assert "no such file" in window.findChild(QMessageBox).text() and window.workbench.results.is_complete


def test_utterances_are_listed_and_played_and_names_stay_text(window, finish, qtbot, tmp_path, monkeypatch):
    played = []
    monkeypatch.setattr(speech_page, "play", played.append)
    rows = [[audio, name, role, text] for name in ("<b>x</b>", "y") for audio, _, role, text in demo_rows("test", 3)]
    show(window, write_manifest(tmp_path, rows))
    finish()
    window.pages.setCurrentWidget(window.speech)
    assert window.speech.speakers.item(0).text() == "<b>x</b>\n0 adapt, 3 test"
    window.speech.utterances.selectRow(2)
    qtbot.mouseClick(window.speech.play_button, LEFT)
    assert (played[0].samples == window.workbench.source.utterances[2].sound().samples).all()
    window.speech.speakers.item(1).setCheckState(Qt.CheckState.Unchecked)
    assert window.workbench.settings.speakers == ("<b>x</b>",)
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in window.speech.findChildren(QLabel))


CLOSE_MID_RUN = """
import sys
from adaptlab_app.cli.main import main
from adaptlab_app.window.main_window import MainWindow

show_progress = MainWindow._show_progress

def close_when_under_way(window, stage, done, total):
    show_progress(window, stage, done, total)
    if stage == "Measuring" and done == 3:
        print(window.windowTitle())
        window.close()

MainWindow._show_progress = close_when_under_way
sys.exit(main([]))
"""


def test_the_command_opens_the_demo_and_closes_cleanly_in_the_middle_of_a_run():
    done = subprocess.run([sys.executable, "-c", CLOSE_MID_RUN], capture_output=True, text=True, timeout=180)
    assert done.returncode == 0 and "synthetic speech" in done.stdout and "Traceback" not in done.stderr


def test_a_sweep_is_drawn_as_curves_or_a_heat_map_and_its_gaps_are_tested(window, finish, qtbot, small_manifest):
    show(window, small_manifest, methods=("none",), sizes=(2, 10))
    finish()
    qtbot.keyClicks(window.sidebar.sweep, "map.tau=1, lots")
    window.sidebar.run()
    assert "“lots” is not a value" in window.sidebar.complaint.text()
    window.sidebar.sweep.setText("map.tau=1, 50")
    window.sidebar.orders.setValue(2)
    window.sidebar.run()
    finish()
    page = window.curves
    assert list(page.plot.curves) == ["none", "map[tau=1]", "map[tau=50]"]
    page.form.setCurrentIndex(1)
    page.numbers.setCurrentWidget(page.comparison)
    finish()
    assert [mark.text for mark in page.heat_map.cells.marks[4:]] == page.table.cells.rows[2][2:]
    assert page.comparison.table.cells.rows[1][1].startswith(page.table.cells.rows[2][3])
