import errno
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adaptlab.audio.sound import Sound, read_sound, write_sound
from adaptlab.base.errors import Faults, InputError
from adaptlab.corpus.manifest import format_manifest, read_manifest
from adaptlab.corpus.utterance import Utterance
from adaptlab.experiment.curves import run
from adaptlab.experiment.results import Results
from adaptlab.experiment.session_file import About, Action, Recording, SessionFile
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.source import open_source
from adaptlab.experiment.stored_results import OUTDATED, fingerprint, read_results, write_results
from adaptlab.experiment.task import prepare
from adaptlab.recording.session import Session, save_as
from support.places import STORED

SOUND = Sound(np.sin(np.arange(4410) / 9).astype(np.float32) / 2, 44100)


@pytest.fixture
def session(tmp_path):
    return Session.create(tmp_path / "new", SessionFile(About("new"), recording=Recording(("yes", "no"), "me")))


def add(session, text, **more):
    return session.add(SOUND, Utterance(Path(), "me", "adapt", text), **more)


def texts(folder):
    source = open_source(folder)
    assert not source.faults
    for row in source.utterances:
        sound = read_sound(row.audio)
        assert sound.rate == 44100 and np.abs(sound.samples - SOUND.samples).max() < 2e-7
    return [row.text for row in source.utterances]


def test_retake_delete_and_undo(session):
    first, second = add(session, "one"), add(session, "two")
    again = add(session, "one again", replaced=first)
    at = session.remove(second)
    assert texts(session.folder) == ["one again"]
    session.restore(second, at)
    session.swap(again, first)
    session.close()
    assert texts(session.folder) == ["one", "two"] and not again.audio.exists()


@given(
    st.text(st.characters(exclude_categories=["Cs", "Cc", "Cf", "Zl", "Zp"]) | st.sampled_from("\"',;=#"), min_size=1)
)
def test_any_typed_text_comes_back(tmp_path_factory, typed):
    folder, text = tmp_path_factory.getbasetemp(), f"{' '.join(typed.split())}x"
    rows = [Utterance(folder / "a.wav", "=me", "held", text, warning="It is clipped.")] * 3
    (folder / "typed.tsv").write_text(format_manifest(rows, folder), encoding="utf-8")
    assert read_manifest(folder / "typed.tsv", Faults(), []) == rows


def test_a_manifest_that_was_edited_by_hand_is_not_lost(session):
    add(session, "one")
    manifest = session.folder / "manifest.tsv"
    manifest.write_text(edited := "My own remark\n" + manifest.read_text())
    add(session, "two")
    assert texts(session.folder) == ["one", "two"] and (session.folder / "manifest-edited-1.txt").read_text() == edited
    manifest.write_text(manifest.read_text().replace("adapt", "adopt", 1))
    with pytest.raises(InputError, match="line 2: “adopt”"):
        add(session, "three")


def test_a_new_session_never_replaces_a_folder(session):
    with pytest.raises(InputError, match="exists already"):
        Session.create(session.folder, SessionFile(About("again")))


@pytest.mark.parametrize("failing", range(3))
def test_a_full_disk_is_reported_and_spoils_nothing(session, monkeypatch, failing):
    add(session, "one")
    calls = iter(range(99))

    def fsync(descriptor):
        if next(calls) == failing:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(InputError, match="No space left"):
        add(session, "two")
    add(session, "three")
    assert texts(session.folder) == ["one", "three"] and not list(session.folder.rglob("*.part"))


RECORDER = """
import os, sys
from pathlib import Path
import numpy as np
from adaptlab.audio.sound import Sound
from adaptlab.corpus.utterance import Utterance
from adaptlab.recording.session import Session

sound = Sound(np.sin(np.arange(4410) / 9).astype(np.float32) / 2, 44100)

def record(folder, name, count):
    session = Session(Path(folder))
    for number in range(count):
        session.add(sound, Utterance(Path(), "me", "adapt", f"{name}{number}"))
        os.write(1, f"{Path(folder).name} {name}{number}\\n".encode())
        session.describe(lambda stored: stored)
"""
KILLER = """
def killing_at(line):
    def trace(frame, event, argument):
        nonlocal line
        if not frame.f_code.co_filename.endswith(("recording/session.py", "base/files.py")):
            return None
        line -= 1
        if line < 0:
            os.kill(os.getpid(), 9)
        return trace
    return trace

import shutil
for line in range(0, 10**6, 3):
    folder = shutil.copytree(sys.argv[1], f"{sys.argv[1]}-{line}")
    if not (child := os.fork()):
        sys.settrace(killing_at(line))
        record(folder, "take", 2)
        os._exit(0)
    if os.waitpid(child, 0)[1] != 9:
        break
"""


@pytest.mark.crash
@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks a process for each kill")
def test_a_kill_at_any_line_of_saving_loses_no_accepted_take(session):
    add(session, "old")
    said = subprocess.run(
        [sys.executable, "-c", RECORDER + KILLER, session.folder], capture_output=True, text=True, check=True
    )
    accepted, outcomes = [line.split() for line in said.stdout.splitlines()], []
    for folder in session.folder.parent.glob("new-*"):
        promised = ["old", *(text for name, text in accepted if name == folder.name)]
        add(Session(folder), "later")  # the dead process's lock and scraps are no obstacle
        found = texts(folder)
        assert found[: len(promised)] == promised and len(found) - len(promised) in (1, 2)
        outcomes.append(len(promised))
    assert len(outcomes) > 100 and set(outcomes) == {1, 2, 3}


@pytest.mark.crash
def test_two_instances_keep_each_others_takes(session):
    script = RECORDER + "record(sys.argv[1], sys.argv[2], 40)"
    both = [
        subprocess.Popen([sys.executable, "-c", script, session.folder, name], stdout=subprocess.DEVNULL)
        for name in "ab"
    ]
    assert [each.wait() for each in both] == [0, 0]
    assert sorted(texts(session.folder)) == sorted(f"{name}{number}" for name in "ab" for number in range(40))
    assert len({row.audio for row in open_source(session.folder).utterances}) == 80


def test_results_follow_a_moved_session_but_no_change_of_audio_text_or_settings(small_manifest, tmp_path):
    original = open_source(small_manifest)
    settings = replace(original.settings, methods=("none", "map"), sizes=(2,))
    source = open_source(save_as(original, SessionFile(original.about, settings), tmp_path / "copy").folder)
    task = prepare(source, settings)
    results = Results.of(task, run(task))
    write_results(tmp_path / "copy", results, fingerprint(source, settings))
    folder = shutil.move(tmp_path / "copy", tmp_path / "moved")
    source = open_source(folder)

    def stored(source=source, **changes):
        return read_results(folder, fingerprint(source, replace(settings, **changes)))

    assert (
        list(stored().points.values()) == [replace(each, is_cached=True) for each in results.in_order()]
        and stored().is_complete
    )
    assert stored(options={"map": {"tau": 9}}) is stored(channel="noise") is None
    assert (
        stored(replace(source, utterances=(replace(source.utterances[0], text="up"), *source.utterances[1:]))) is None
    )
    write_sound(SOUND, source.utterances[0].audio)
    assert stored() is None


def test_points_of_an_earlier_auto_are_kept_and_say_so(tmp_path):
    stored = (STORED / "session-v2" / "results.json").read_text()
    (tmp_path / "results.json").write_text(stored.replace('"qb"', '"auto"'))
    results = read_results(tmp_path, json.loads(stored)["fingerprint"])
    assert [(each.accuracy, each.notes) for each in results.in_order()] == [(100, ()), (100, (OUTDATED,))]
    write_results(tmp_path, results, "again")
    assert read_results(tmp_path, "again").in_order() == results.in_order()
    earlier = "iterations alignment block voices regression biases sharing caution tuning screening detect"
    assert list(Settings().options_of("auto").identifying_values()) == earlier.split()  # or no fingerprint would match


def test_a_session_of_version_2_opens_whole():
    folder = STORED / "session-v2"
    source = open_source(folder)
    assert source.recording == Recording(("left", "send", "zorp"), "voice", (Action("voice", 1, "refresh"),))
    assert [(row.role, row.text, row.warning) for row in source.utterances] == [
        ("adapt", "left", ""),
        ("held", "zorp", "It doesn't match its prompt."),
        ("test", "send", ""),
    ]
    assert (source.settings.channel, source.settings.options) == ("noise", {"qb": {"forgetting": 0.9}})
    assert prepare(source, source.settings).recogniser.grammar.words == ["left", "send", "zorp"]
    made_from = (folder / "results.json").read_text().split('"fingerprint": "')[1].split('"')[0]
    assert (
        read_results(folder, made_from).as_csv().replace(",0,yes", "").splitlines()[1:]
        == (folder / "results.csv").read_text().splitlines()[1:]
    )
