import sys

import pytest

from adaptlab_app.cli.main import main
from support.fake_sound import FakeSound


@pytest.fixture
def adaptlab(capsys):
    """Run a command, and return (status, standard output, standard error)."""

    def run(*words):
        capsys.readouterr()
        return main([str(word) for word in words]), *capsys.readouterr()

    return run


@pytest.fixture
def fake_sound(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", fake := FakeSound())
    return fake
