import os
import threading
import warnings

import pytest
from hypothesis import settings

if os.environ.get("PYTEST_XDIST_WORKER"):  # this must come before numpy is imported
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the other process has the other core, and idle BLAS threads spin

from adaptlab import adapt
from adaptlab.model.catalogue import load_model
from support.places import CORPORA, demo_rows, write_manifest

SLOWEST = ("test_lessons", "test_real_speech", "test_microphone", "test_watch", "test_recording", "test_compare")
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The files with the longest tests go first, or one of them would run on alone at the end."""
    items.sort(key=lambda item: SLOWEST.index(item.path.stem) if item.path.stem in SLOWEST else len(SLOWEST))


def pytest_runtest_setup(item):
    if item.get_closest_marker("corpora") and not CORPORA.is_dir():
        pytest.skip("the real speech in ../shared/corpora is absent")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test may touch the user's own recent files or documents."""
    for name in ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DOCUMENTS_DIR"):
        monkeypatch.setenv(name, str(tmp_path_factory.getbasetemp() / name))


@pytest.fixture(autouse=True)
def no_leaked_threads():
    yield
    ours = [thread for thread in threading.enumerate() if thread.name.startswith("adaptlab")]
    for thread in ours:
        thread.join(5)
    assert not [thread.name for thread in ours if thread.is_alive()]


@pytest.fixture(scope="session")
def en_us():
    return load_model("en-us")


@pytest.fixture(scope="session")
def familiar(tmp_path_factory):
    """The path of `en-us` adapted to the demo's first voice, which it then hears as well as it does clear speech."""
    path = tmp_path_factory.mktemp("familiar") / "model.zip"
    with warnings.catch_warnings(action="ignore"):
        adapt(method="smap").save(path)
    return str(path)


@pytest.fixture
def small_manifest(tmp_path):
    """One synthetic voice, with 10 words to adapt on and 20 to test."""
    return write_manifest(tmp_path, demo_rows("adapt", 10) + demo_rows("test", 20))
