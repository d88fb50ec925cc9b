"""Each start is a new process, with a toy kernel in a copy of the package's base."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from adaptlab.base import kernels

TOY = """
from adaptlab.base.kernels import kernel
from adaptlab.constants import FACTOR

@kernel
def scaled(x):
    return FACTOR * x
"""
START = """
import sys
from adaptlab.toy import scaled
print(flush=True)
sys.stdin.read()
print(scaled(7), "loaded" if scaled.stats.cache_hits else "compiled", "numba.np.arraymath" in sys.modules)
"""


@pytest.fixture
def toy(tmp_path):
    package = tmp_path / "adaptlab"
    shutil.copytree(Path(kernels.__file__).parent, package / "base", ignore=shutil.ignore_patterns("__pycache__"))
    (package / "__init__.py").touch()
    (package / "toy.py").write_text(TOY)
    (package / "constants.py").write_text("FACTOR = 2")
    return package


def starts(toy, count=1, **variables):
    """What each of some processes says, when all call the kernel at the same moment."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(toy.parent / "cache")} | variables
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-B", "-c", START]
    processes = [subprocess.Popen(command, cwd=toy.parent, env=environment, **pipes) for _ in range(count)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.close()
    said = []
    for process in processes:
        with process:
            said.append(process.stdout.read().strip())
    return sorted(said)


def test_one_process_compiles_and_the_other_loads_without_the_compiler_until_an_imported_constant_changes(toy):
    assert starts(toy, 2) == ["14 compiled True", "14 loaded False"]
    (toy / "constants.py").write_text("FACTOR = 3")
    assert starts(toy) == ["21 compiled True"]
    assert len(list(toy.parent.rglob("*.nbc"))) == 1


def test_a_kernel_runs_where_no_cache_folder_is_writable(toy):
    blocked = toy / "__pycache__"
    blocked.touch()  # not even root can make a folder in a file
    variables = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), str(blocked))
    assert starts(toy, **variables) == ["14 compiled True"]
    assert not list(toy.parent.rglob("*.nbc"))


def test_a_count_that_starts_as_a_constant_compiles_a_kernel_once(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))

    @kernels.kernel
    def one_more(count):
        return count + 1

    @kernels.kernel
    def counted(items):
        count = 0
        for _ in range(items):
            count = one_more(count)
        return count

    assert counted(5) == 5
    assert len(one_more.signatures) == 1
