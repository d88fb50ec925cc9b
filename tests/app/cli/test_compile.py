import os

import pytest

from adaptlab.search import beam
from adaptlab_app.compiling import helper, rehearsal, stamps
from adaptlab_app.compiling.search import rehearse_search


@pytest.fixture
def new_install(tmp_path, monkeypatch):
    """As far as the stamps go. This process keeps the kernels that it has."""
    monkeypatch.setattr(stamps, "_path", lambda stage: tmp_path / "cache" / stage)
    monkeypatch.setattr("compileall.compile_dir", lambda *_, **__: None)
    monkeypatch.setattr(helper, "usable_cores", lambda: 2)
    return tmp_path / "cache"


@pytest.fixture
def helpers(new_install, monkeypatch):
    started, start = [], helper.start_helper
    monkeypatch.setattr(helper, "start_helper", lambda: started.append(start()) or started[-1])
    return started


def test_it_rehearses_and_says_so_and_then_has_nothing_to_do(adaptlab, new_install, monkeypatch):
    monkeypatch.setattr(rehearsal, "_SIZES", (1,))
    status, out, err = adaptlab("compile")
    assert (status, out) == (0, "The recogniser is compiled.\n")
    assert "Compiling the recogniser" in err and "Measuring" in err and "live views" in err
    assert adaptlab("compile") == (0, out, "")


def test_an_update_of_any_file_undoes_the_stamp(new_install, tmp_path, monkeypatch):
    monkeypatch.setattr(stamps, "package_folder", lambda _: tmp_path)
    (tmp_path / "__init__.py").touch()
    (source := tmp_path / "method.py").touch()
    assert stamps.stamp(stamps.COMPLETE) and stamps.is_stamped(stamps.COMPLETE)
    os.utime(source, (1, 1))
    assert not stamps.is_stamped(stamps.COMPLETE)


def test_without_a_writable_cache_there_is_a_remedy_and_no_helper(adaptlab, new_install, helpers):
    new_install.touch()
    status, _, err = adaptlab("compile")
    assert status == 2 and "NUMBA_CACHE_DIR" in err
    with helper.helper_if_new():
        assert not helpers


def test_only_the_first_start_has_a_helper_and_it_ends_with_the_program(helpers):
    for _ in range(2):
        with pytest.raises(KeyboardInterrupt), helper.helper_if_new():
            raise KeyboardInterrupt
    assert len(helpers) == 1 and helpers[0].returncode not in (None, 0)


def test_a_helper_stops_when_its_pipe_closes_as_when_the_program_is_killed():
    abandoned, kept = helper.start_helper(), helper.start_helper()
    with abandoned, kept:
        abandoned.stdin.close()
        assert (abandoned.wait(120), kept.wait(120)) == (1, 0)


def test_the_helper_compiles_the_search_that_the_demo_uses(adaptlab, small_manifest):
    assert adaptlab("run", small_manifest, "--methods", "none")[0] == 0
    used = list(beam.advance.signatures)
    rehearse_search()
    assert used and beam.advance.signatures == used
