import errno
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt

import adaptlab
from adaptlab.audio.sound import read_sound, write_sound
from adaptlab.experiment.source import open_source
from adaptlab.recording.prompts import prompt_set
from adaptlab_app.devices import microphone
from adaptlab_app.window.state.navigation import Page, Place
from adaptlab_app.window.state.recent import recent_sources
from adaptlab_app.window.state.recorder import Step
from adaptlab_app.window.state.scene import scene_of
from adaptlab_app.window.watch.recording.held_notice import ReviewDialog
from adaptlab_app.window.watch.recording.prompts_dialog import ask_for_prompts
from support.places import STORED, demo_rows

WORDS = {text: read_sound(Path(audio)).at_rate(44100) for audio, _, _, text in demo_rows("adapt", 4)}


@pytest.fixture(autouse=True)
def patient_microphone(fake_sound, monkeypatch):
    """The stand-in sends nothing between takes."""
    monkeypatch.setattr(microphone, "_PATIENCE", 1e6)


@pytest.fixture
def say(window, state, fake_sound, qtbot, finish):
    def speak(word, gain=1, overflow=False):
        state.recorder.listener.hands_free = False
        qtbot.keyPress(window.focusWidget() or window, Qt.Key.Key_Space)
        sound = WORDS[word] if isinstance(word, str) else word.at_rate(44100)
        fake_sound.send((gain * sound.samples).clip(-1, 1), overflow)
        qtbot.keyRelease(window, Qt.Key.Key_Space)
        qtbot.waitUntil(lambda: not state.recorder.listener.is_taking)
        finish()

    return speak


@pytest.fixture
def stored(tmp_path):
    return lambda name="mine": [(row.text, row.role) for row in open_source(tmp_path / name).utterances]


def test_four_steps_lead_from_the_microphone_to_a_result_and_a_saved_model(
    window, state, say, stored, visit, finish, qtbot, tmp_path, saving_to
):
    recorder, sounds = state.recorder, {}
    for audio, _, role, text in demo_rows("adapt", 80) + demo_rows("test", 60):
        sounds.setdefault((text, role), []).append(read_sound(Path(audio)))
    window.header.record_button.click()
    page = visit(Page.OVERVIEW)
    assert (recorder.step, recorder.prompts, recorder.listener.hands_free) == (
        Step.MICROPHONE,
        prompt_set("alphabet"),
        True,
    )
    recorder.choose(
        recorder.planned._replace(prompts=tuple(dict.fromkeys(text for text, _ in sounds)), folder=tmp_path / "mine")
    )
    say("left", gain=40)
    assert "clipped" in page.prompt.status.text() and not (tmp_path / "mine").exists()
    say("left")
    assert "level is good" in page.prompt.status.text()
    qtbot.waitUntil(lambda: recorder.step is Step.TESTS)
    finish()
    for step, role in ((Step.TESTS, "test"), (Step.TEACH, "adapt")):
        while recorder.step is step:
            takes = sounds[page.prompt.prompt.text, role]
            takes.append(takes.pop(0))
            say(takes[-1])
    assert recorder.step is Step.TRY and [role for _, role in stored()] == ["test"] * 20 + ["adapt"] * 30
    scene = scene_of(state.live)
    taught = [each.utterance.text for each in scene.takes]
    misheard = {each.utterance.text for each in scene.takes if each.after != each.said}
    assert len(set(taught[:20])) == 20 and set(taught[20:]) <= misheard != set(taught)
    before, after = (scene.scores[step].errors.accuracy for step in (0, 30))
    assert list(scene.scores) == list(range(31)) and after > before
    assert f"{after:.0f}% of your test words right, up from {before:.0f}%" in page.prompt.result.text()

    for mended in (each for each in scene.tests() if each.before != each.after == each.said):
        say(mended.utterance.sound())
        assert [each.words for each in recorder.trial.answers[-1]] == [mended.before, mended.said]
        if (shown := [each.text() for each in page.last_take.answers]) != [*mended.before, *mended.said]:
            break
    assert shown == ["none of these", *mended.said] and len(stored()) == 50
    saving_to(tmp_path / "me.zip")
    page.prompt.save.click()
    finish()
    assert adaptlab.decode(adaptlab.load(tmp_path / "me.zip"), [mended.utterance.audio], recorder.prompts) == [
        *mended.said
    ]
    window.header.go_on_button.click()
    finish()
    assert not recorder.listener.is_on and window.header.record_button.text().strip() == "Record more"


def test_the_test_takes_can_be_skipped_and_recorded_later(window, state, say, new_session, finish):
    page = new_session(WORDS, Step.TESTS)
    window.header.go_on_button.click()
    for _ in range(3):
        say(state.recorder.prompt)
    assert state.recorder.step is Step.TEACH and "needs test takes" in page.result.notice.message.text()
    page.result.notice.buttons[0].click()
    say(state.recorder.prompt)
    assert list(scene_of(state.live).scores) == [0, 1, 2, 3] and state.live.passage.done == 3


def test_a_task_that_is_too_easy_offers_a_harder_one(state, say, new_session, finish):
    page = new_session(["left"], Step.TESTS)
    say("left")
    state.recorder.go_on()
    finish()
    notice = page.result.notice
    assert "little to gain" in notice.message.text() and notice.buttons[1].text() == "Try the alphabet"
    notice.buttons[0].click()
    assert state.workbench.settings.channel == "telephone"


def test_takes_are_stored_at_the_rate_that_the_device_accepts_and_can_be_undone(
    window, state, say, new_session, stored, finish, tmp_path
):
    page = new_session(WORDS)
    card, takes, live = page.prompt, state.recorder.takes, state.live

    def press(button):
        button.click()
        finish()

    say("left")
    press(card.skip)
    assert card.prompt.text == "right"
    say("right")
    assert stored() == [("left", "adapt"), ("right", "adapt")] and live.passage.done == 2
    first = live.passage.tracks["qb"].steps[1]
    assert read_sound(takes.current.audio).rate == 44100 and "“right” is saved" in card.status.text()
    press(card.redo)
    say("right", gain=0)
    assert card.prompt.text == "right" and [role for _, role in stored()] == ["adapt", "adapt", "held"]
    press(page.last_take.delete)
    say("right", gain=40)
    assert "clipped" in card.status.text() and card.prompt.text == "stop"
    assert len(stored()) == 2 and live.passage.tracks["qb"].steps[1] is first
    press(page.last_take.delete)
    assert stored() == [("left", "adapt")] and live.passage.done == 1
    press(card.undo)
    press(card.undo)
    assert not any("clipped" in row.warning for row in takes.rows) and live.passage.done == 2
    window.close()
    assert len(list((tmp_path / "mine" / "audio").iterdir())) == 2 and recent_sources()[0] == tmp_path / "mine"


def test_a_fault_in_the_sound_holds_a_take_but_a_doubt_about_its_words_does_not(
    window, state, say, new_session, stored, finish
):
    page = new_session(["please put the wet towels on the chair", "left", "stop"])
    card, notice = page.prompt, page.last_take.notice
    assert notice.isVisible() and notice.message.text() == "No take held"
    say("left", gain=0)
    assert "silent" in card.status.text() and card.prompt.text.startswith("please")
    say("left")
    say("left", overflow=True)
    assert "was lost" in card.status.text() and card.prompt.text == "left"
    assert [role for _, role in stored()] == ["held", "adapt", "held"] and len(state.live.passage.takes) == 1
    assert "2 takes held; 1 in doubt" in notice.message.text()
    notice.buttons[0].click()
    window.findChild(ReviewDialog).buttons["It is right: keep it"].click()
    finish()
    assert stored()[-1] == ("left", "adapt") and state.live.passage.done == 2 and card.prompt.text == "stop"


def test_a_misheard_test_take_counts_against_the_accuracy(state, say, new_session):
    page = new_session(WORDS, Step.TESTS)
    say(next(word for word in WORDS if word != state.recorder.prompt))
    assert page.result.figure.text() == "0%" and len(state.live.passage.tests) == 1


def test_a_stored_session_is_recorded_into_freely_from_any_page(window, state, say, visit, finish, tmp_path):
    state.open(shutil.copytree(STORED / "session-v2", tmp_path / "old"))
    finish()
    count = len(state.workbench.source.utterances)
    window.header.record_button.click()
    visit(Page.TREE)
    assert window.places.page(Place.WATCH).recorder_bar.prompt.text == state.recorder.prompt != ""
    say("left")
    assert len(open_source(tmp_path / "old").utterances) == count + 1
    visit(Page.SPEECH)
    assert not state.recorder.listener.is_on


def test_a_channel_changes_what_is_heard_and_not_what_is_stored(state, say, new_session, finish, tmp_path):
    new_session(WORDS)
    say("left")
    audio, clean = state.recorder.takes.current.audio, state.live.passage.tracks["qb"].steps[1].lesson.speech.features
    before = audio.read_bytes()
    state.workbench.change(channel="muffled")
    finish()
    assert np.abs(state.live.passage.tracks["qb"].steps[1].lesson.speech.features - clean).max() > 1
    assert audio.read_bytes() == before and open_source(tmp_path / "mine").settings.channel == "muffled"


def test_zeros_and_an_unplugged_device_get_their_remedies(fake_sound, new_session, qtbot, monkeypatch):
    card = new_session(WORDS).prompt
    monkeypatch.setattr(microphone, "_PATIENCE", 0.2)
    qtbot.waitUntil(lambda: "Plug it in" in card.status.text())
    assert card.pause.text() == "Try again"
    card.pause.click()
    qtbot.waitUntil(lambda: fake_sound.send(np.zeros(441)) or "privacy settings" in card.status.text())


def test_microphones_of_one_name_are_told_apart_and_remembered(state, fake_sound, visit):
    twin = fake_sound.devices[0]
    fake_sound.devices = [twin, twin, twin | {"hostapi": 1}]
    state.record()
    chooser = visit(Page.OVERVIEW).set_up.device
    assert [chooser.itemText(at) for at in range(3)] == [
        f"Desk <b> ({marks})" for marks in ("ALSA, no. 1", "ALSA, no. 2", "JACK")
    ]
    chooser.setCurrentIndex(1)
    chooser.activated.emit(1)
    assert fake_sound.opened == 1
    state.recorder.stop()
    fake_sound.devices.insert(0, twin | {"name": "Webcam"})
    state.record()
    assert fake_sound.opened == 2


def test_a_take_that_a_full_disk_refuses_goes_into_a_copy(
    state, say, new_session, stored, finish, monkeypatch, tmp_path
):
    page = new_session(WORDS)
    say("left")

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        say("send")
    assert "NOT saved" in page.prompt.status.text() and page.last_take.notice.buttons[0].text() == "Save again"
    state.save_copy(tmp_path / "elsewhere")
    finish()
    assert len(stored()) == 1 and [text for text, _ in stored("elsewhere")] == ["left", "send"]


def test_an_unknown_word_is_given_a_pronunciation_on_the_spot(window, state, finish, tmp_path):
    state.record()
    dialog = ask_for_prompts(window, state)
    dialog.folder.setText(str(tmp_path / "mine"))
    dialog.text.setPlainText("Zorp\nadaptlab")
    dialog.accept()
    assert dialog.isVisible() and "lacks “zorp”, “adaptlab”" in dialog.complaint.text()
    assert dialog.phones["zorp"].text().startswith("Z ")
    dialog.phones["zorp"].setText("z ao1 r p")
    dialog.phones["adaptlab"].setText("adapt lab")
    dialog.accept()
    state.recorder.go_to(Step.FREE)
    finish()
    dialog = ask_for_prompts(window, state)
    dialog.text.setPlainText("zorp blorp")
    dialog.speaker.setText("second")
    dialog.accept()
    dialog.phones["blorp"].setText("B L AO R P")
    dialog.accept()
    finish()
    passage = state.live.passage
    assert (passage.speaker, state.workbench.settings.grammar, state.live.failure) == ("second", "pairs", "")
    assert passage.atlas.model.dictionary.pronunciations("adaptlab") == ("AH D AE P T L AE B",)
    assert passage.recogniser.grammar.words == ["blorp", "zorp"] and state.recorder.prompt == "zorp blorp"


def test_stored_results_return_until_their_audio_changes(
    window, state, say, new_session, visit, finish, qtbot, tmp_path
):
    new_session(WORDS)
    say("left")
    assert "has none" in visit(Page.CURVES).waiting.chart.message
    visit(Page.OVERVIEW)
    state.recorder.set_role("test")
    say("send")
    visit(Page.CURVES)
    points, notice = state.workbench.results.points, window.places.current.verdict.notice
    state.open(tmp_path / "mine")
    qtbot.waitUntil(lambda: "read from disk" in notice.message.text(), timeout=60_000)
    assert state.workbench.results.points.keys() == points.keys()
    finish()
    write_sound(WORDS["stop"], state.recorder.takes.current.audio)
    state.workbench.look_again()
    qtbot.waitUntil(lambda: "Out of date" in notice.message.text())
    qtbot.waitUntil(lambda: state.workbench.results_are_current and state.workbench.results.is_complete, timeout=60_000)
    assert not any(point.is_cached for point in state.workbench.results.points.values())
