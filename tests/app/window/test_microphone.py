"""Real digits through a real sound server and sounddevice, into the real window."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt

from adaptlab.audio.sound import read_sound
from adaptlab.experiment.source import open_source
from support.places import CORPORA, need

pytestmark = [pytest.mark.microphone, pytest.mark.corpora]


@pytest.fixture
def server(monkeypatch):
    need("paplay")
    with tempfile.TemporaryDirectory() as home:  # a socket's path must be short
        for name in ("XDG_RUNTIME_DIR", "HOME"):
            monkeypatch.setenv(name, home)
        monkeypatch.setenv("PULSE_SERVER", f"unix:{home}/pulse/native")
        Path(home, ".asoundrc").write_text("pcm.!default { type pulse }\nctl.!default { type pulse }\n")
        modules = ["-L", "module-native-protocol-unix", "-L", "module-null-sink sink_name=room norewinds=1"]
        command = [need("pulseaudio"), "-n", "--exit-idle-time=-1", "--use-pid-file=no", *modules]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                for _ in range(100):
                    if not subprocess.run(
                        ["pactl", "set-default-source", "room.monitor"], capture_output=True
                    ).returncode:
                        break
                    time.sleep(0.1)
                yield process
            finally:
                process.kill()


@pytest.fixture
def digits():
    return next(iter(open_source(CORPORA / "digits").speakers.values()))[:20]


@pytest.fixture
def listening(server, window, new_session, digits, qtbot):
    folder = new_session([row.text for row in digits])
    with qtbot.waitSignal(window.strip.listener.sounded, timeout=10_000):
        assert window.strip.listener.is_on, window.strip.listener.trouble
    return folder


def speak(qtbot, row):
    with subprocess.Popen(["paplay", "--latency-msec=60", row.audio]) as player:
        qtbot.waitUntil(lambda: player.poll() is not None, timeout=20_000)
    assert player.returncode == 0


def test_spoken_digits_are_stored_recognised_and_learned_from(listening, window, digits, qtbot, finish):
    def views():
        for page in (window.tree, window.posterior, window.live_page):
            window.pages.setCurrentWidget(page)
            finish()
        seen = [window.tree.all.lines["1"].yData[-1], window.posterior.series["τ"].lines["τ"].yData[-1]]
        return (*seen, len(window.live_page.plot.lines["smap"].yData))

    for row in digits[:3]:
        qtbot.keyPress(window, Qt.Key.Key_Space)
        speak(qtbot, row)
        qtbot.wait(300)
        qtbot.keyRelease(window, Qt.Key.Key_Space)
        finish()
        if window.strip.keep.isVisible():
            window.strip.keep.click()
    early = views()
    window.strip.hands_free.click()
    for count, row in enumerate(digits[3:], 4):
        speak(qtbot, row)
        qtbot.waitUntil(lambda count=count: len(window.workbench.source.utterances) == count, timeout=10_000)
        finish()
    rows, late = open_source(listening).utterances, views()
    assert [row.text for row in rows] == [row.text for row in digits]
    for ours, original in zip(rows, digits, strict=True):
        recorded, played = read_sound(ours.audio), read_sound(original.audio)
        assert recorded.rate != played.rate
        energies = [np.square(each.at_rate(8000).samples).sum() for each in (recorded, played)]
        assert energies[0] == pytest.approx(energies[1], rel=0.15)
    steps = window.live.passage.tracks["smap"].steps[1:]
    assert late[2] == len(steps) >= 15 and sum(step.errors.total for step in steps) <= len(steps) // 2
    assert late[0] < early[0] and late[1] > early[1]


def test_the_doctor_finds_the_server_and_its_pure_zeros(server):
    report = subprocess.run(
        [sys.executable, "-m", "adaptlab_app", "doctor"], capture_output=True, text=True, timeout=60
    )
    assert "found “default”" in report.stdout and "pure zeros" in report.stdout
