import shutil
from dataclasses import replace

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QMessageBox

from adaptlab.exchange import fetch
from adaptlab.experiment.source import open_source
from adaptlab_app.window import exports, figures, theme
from adaptlab_app.window.preview_dialog import PreviewDialog
from adaptlab_app.window.pronunciations import UnknownWords, ask_for_pronunciations
from adaptlab_app.window.views.view import View
from support.dataset_server import serve_dataset
from support.places import demo_rows, write_manifest


def saving_to(monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))


def test_every_plot_gives_its_numbers_and_figures_are_on_white(
    window, finish, qtbot, small_manifest, tmp_path, monkeypatch
):
    source = open_source(small_manifest)
    window.workbench.show_source(source, replace(source.settings, methods=("none", "qb", "smaplr"), sizes=(2,)))
    window.live.move_to(2)
    theme.apply_theme("dark")
    for page in (*window.findChildren(View), window.curves):
        window.pages.setCurrentWidget(page)
        finish()
        assert max(len(figures.numbers_of(each).splitlines()) for each in figures.figures_in(page)) > 2
    for suffix in ("png", "svg", "pdf", "csv"):
        figures.save(window.curves.plot, tmp_path / f"figure.{suffix}")
    picture, drawing = QImage(str(tmp_path / "figure.png")), (tmp_path / "figure.svg").read_text("utf-8")
    assert (
        picture.width() > 3000 and picture.pixelColor(2, picture.height() - 9).name() == "#ffffff" and theme.is_dark()
    )
    assert "smaplr" in drawing and "Word accuracy" in drawing and (tmp_path / "figure.pdf").read_bytes()[:4] == b"%PDF"
    assert "\nsmaplr,2," in (tmp_path / "figure.csv").read_text()
    saving_to(monkeypatch, tmp_path / "model")
    exports.save_model(window, "sphinx")
    qtbot.waitUntil(lambda: not window.errands.is_busy, timeout=60_000)
    assert (tmp_path / "model" / "means").exists() and "on 2 utterances" in window.findChild(QMessageBox).text()


def test_a_corpus_is_corrected_in_the_preview(window, finish, qtbot, tmp_path, monkeypatch):
    for at, (audio, _, _, text) in enumerate(demo_rows("adapt", 3)):
        shutil.copy(audio, tmp_path / f"{at}.flac")
        (tmp_path / f"{at}.txt").write_text(text if at else "lfet")
    window.preview(tmp_path)
    dialog = window.findChild(PreviewDialog)
    qtbot.waitUntil(lambda: "“lfet” has no pronunciation" in dialog.problems.toPlainText(), timeout=30_000)
    dialog.table.selectRow(0)
    dialog.field.setCurrentText("text")
    dialog.value.setText("left")
    dialog.correct()
    qtbot.waitUntil(lambda: "No problems" in dialog.problems.toPlainText())
    saving_to(monkeypatch, tmp_path / "manifest.tsv")
    dialog.open_button.click()
    finish()
    assert window.workbench.source.utterances[0].text == "left" and window.workbench.results.is_complete


def test_unknown_words_of_a_corpus_can_be_given_pronunciations(window, finish, tmp_path, monkeypatch):
    window.open(write_manifest(tmp_path, [[demo_rows("test", 1)[0][0], "voice", "test", "zorp"]]))
    finish()
    saving_to(monkeypatch, tmp_path / "my.dict")
    ask_for_pronunciations(window)
    form = window.findChild(UnknownWords)
    form.phones["zorp"].setText("Z AO R P")
    next(each for each in form.window().findChildren(type(window.sidebar.run_button)) if each.text() == "Save…").click()
    finish()
    assert window.workbench.results.is_complete


def test_real_speech_is_fetched_and_opened_with_its_credit(window, finish, qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(fetch, "usual_folder", lambda: tmp_path / "fsdd")
    with serve_dataset(monkeypatch) as address:
        monkeypatch.setattr(fetch, "URL", f"{address}/good")
        exports.get_real_speech(window)
        qtbot.waitUntil(lambda: window.workbench.source is not None, timeout=30_000)
    finish()
    assert window.workbench.results.is_complete and "CC BY-SA" in window.workbench.source.about.credit
