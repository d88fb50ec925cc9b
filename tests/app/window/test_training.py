from adaptlab_app.window.training_dialog import TrainingDialog


def test_training_draws_its_likelihood_and_its_model_can_be_used(window, finish, qtbot, small_manifest, tmp_path):
    window.open(small_manifest)
    window.workbench.worker.cancel()
    dialog = TrainingDialog(window, window.workbench)
    dialog.show()
    dialog.out.setText(str(small_manifest))
    dialog.start_button.click()
    assert "exists already" in dialog.notes.toPlainText()
    dialog.out.setText(str(tmp_path / "mine.zip"))
    dialog.form.editors["iterations"].setText("2")
    dialog.start_button.click()
    qtbot.waitUntil(lambda: not dialog.worker.is_busy, timeout=120_000)
    assert len(dialog.line.yData) == 8 and dialog.line.yData[-1] > dialog.line.yData[0]
    dialog.use_button.click()
    assert window.workbench.settings.model == str(tmp_path / "mine.zip")
