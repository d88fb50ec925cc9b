import errno
import os
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt

from adaptlab.audio.sound import read_sound, write_sound
from adaptlab.experiment.source import open_source
from adaptlab_app.devices import microphone
from adaptlab_app.window.recent import recent_sources
from adaptlab_app.window.recording.sessions import ask_for_new_session, ask_for_prompts, save_copy
from support.places import demo_rows

WORDS = {text: read_sound(Path(audio)).at_rate(44100) for audio, _, _, text in demo_rows("adapt", 4)}


@pytest.fixture
def say(window, fake_sound, qtbot, finish):
    def speak(word, gain=1, overflow=False):
        qtbot.keyPress(window.focusWidget() or window, Qt.Key.Key_Space)
        fake_sound.send((gain * WORDS[word].samples).clip(-1, 1), overflow)
        qtbot.keyRelease(window, Qt.Key.Key_Space)
        finish()

    return speak


def stored(folder):
    return [(row.text, row.role) for row in open_source(folder).utterances]


def test_takes_are_stored_at_the_rate_that_the_device_accepts_and_can_be_undone(window, say, new_session, finish):
    folder, strip = new_session(WORDS), window.strip

    def press(name):
        strip.buttons[name].click()
        finish()

    say("left")
    press("Skip")
    assert strip.card.text == "right"
    say("right")
    assert stored(folder) == [("left", "adapt"), ("right", "adapt")] and window.live.passage.done == 2
    first = window.live.passage.tracks["qb"].steps[1]
    assert read_sound(window.takes.current.audio).rate == 44100 and "Saved: “right”" in strip.status.text()
    press("Retake")
    say("right", gain=40)
    assert "clipped" in strip.status.text() and strip.card.text == "stop"
    assert len(stored(folder)) == 2 and window.live.passage.tracks["qb"].steps[1] is first
    press("Delete")
    assert stored(folder) == [("left", "adapt")] and window.live.passage.done == 1
    press("Undo")
    press("Undo")
    assert [row.warning for row in open_source(folder).utterances] == ["", ""] and window.live.passage.done == 2
    window.close()
    assert len(list((folder / "audio").iterdir())) == 2 and recent_sources()[0] == folder


def test_a_wrong_silent_or_broken_take_is_held_until_it_is_kept(window, say, new_session, finish):
    folder = new_session(["please put the wet towels on the chair", "left"])
    say("left", gain=0)
    assert "silent" in window.strip.status.text() and window.strip.card.text.startswith("please")
    say("left")
    assert "doesn't match" in window.strip.status.text()
    say("left", overflow=True)
    assert "was lost" in window.strip.status.text()
    assert [role for _, role in stored(folder)] == ["held"] * 3 and window.live.passage.done == 0
    window.strip.keep.click()
    finish()
    assert stored(folder)[-1] == ("left", "adapt") and window.live.passage.done == 1


def test_a_channel_changes_what_is_heard_and_not_what_is_stored(window, say, new_session, finish):
    folder = new_session(WORDS)
    say("left")
    audio, clean = window.takes.current.audio, window.live.passage.tracks["qb"].steps[1].lesson.speech.features
    before = audio.read_bytes()
    window.workbench.change(channel="muffled")
    finish()
    assert np.abs(window.live.passage.tracks["qb"].steps[1].lesson.speech.features - clean).max() > 1
    assert audio.read_bytes() == before and open_source(folder).settings.channel == "muffled"


def test_zeros_and_an_unplugged_device_get_their_remedies(window, fake_sound, new_session, qtbot, monkeypatch):
    new_session(WORDS)
    monkeypatch.setattr(microphone, "_PATIENCE", 0.2)
    qtbot.waitUntil(lambda: "Plug it in" in window.strip.status.text())
    assert not window.strip.microphone.isChecked()
    window.strip.microphone.click()
    qtbot.waitUntil(lambda: fake_sound.send(np.zeros(441)) or "privacy settings" in window.strip.status.text())


def test_a_take_that_a_full_disk_refuses_goes_into_a_copy(window, say, new_session, finish, monkeypatch, tmp_path):
    folder = new_session(WORDS)
    say("left")

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        say("send")
    assert "NOT saved" in window.strip.status.text() and window.strip.save_again.isVisible()
    save_copy(window, tmp_path / "elsewhere")
    finish()
    assert len(stored(folder)) == 1 and [text for text, _ in stored(tmp_path / "elsewhere")] == ["left", "send"]


def test_an_unknown_word_is_given_a_pronunciation_on_the_spot(window, fake_sound, finish, tmp_path):
    dialog = ask_for_new_session(window)
    dialog.folder.setText(str(tmp_path / "mine"))
    dialog.text.setPlainText("Zorp\nadaptlab")
    dialog.accept()
    assert dialog.isVisible() and "“zorp” has no pronunciation" in dialog.complaint.text()
    dialog.phones["zorp"].setText("z ao1 r p")
    dialog.phones["adaptlab"].setText("adapt lab")
    dialog.accept()
    finish()
    dialog = ask_for_prompts(window)
    dialog.text.setPlainText("zorp blorp")
    dialog.speaker.setText("second")
    dialog.accept()
    dialog.phones["blorp"].setText("B L AO R P")
    dialog.accept()
    finish()
    passage = window.live.passage
    assert (passage.speaker, window.workbench.settings.grammar, window.live.failure) == ("second", "pairs", "")
    assert passage.atlas.model.dictionary.pronunciations("adaptlab") == ("AH D AE P T L AE B",)
    assert passage.recogniser.grammar.words == ["blorp", "zorp"]


def test_stored_results_return_until_their_audio_changes(window, say, new_session, finish):
    folder = new_session(WORDS)
    say("left")
    window.strip.role.setCurrentIndex(1)
    say("send")
    window.sidebar.run()
    finish()
    points = window.workbench.results.points
    window.open(folder)
    window.pages.setCurrentWidget(window.curves)
    finish()
    assert window.workbench.results.points.keys() == points.keys() and "read from disk" in window.curves.state.text()
    write_sound(WORDS["stop"], window.takes.current.audio)
    window.workbench.look_again()
    finish()
    assert "Out of date" in window.curves.state.text()
