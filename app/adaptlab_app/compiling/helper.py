"""A second process that compiles the search while this one starts and compiles the rest.

numba compiles one function at a time in a process. The two meet in its cache on disk, where a kernel has a lock.
"""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from adaptlab.base.cores import usable_cores
from adaptlab_app.compiling.stamps import BEGUN, is_stamped, stamp

_NO_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # only Windows has it


@contextmanager
def helper_if_new() -> Iterator[None]:
    """The helper runs once after each install or update, and ends with this block at the latest."""
    is_useful = usable_cores() > 1 and not is_stamped(BEGUN) and stamp(BEGUN)
    helper = start_helper() if is_useful else None
    try:
        yield
    finally:
        if helper:
            with helper:  # closes its pipe, and waits
                helper.kill()


def start_helper() -> subprocess.Popen[bytes] | None:
    """It is silent. Whatever it fails to compile is compiled on first use, where an error can be shown."""
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],  # -P: nothing is imported from the user's current folder
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # idle BLAS threads spin
            creationflags=_NO_CONSOLE,
        )
    except OSError:
        return None


def _end_with_parent() -> None:
    """The system closes the parent's end of the pipe however the parent ends, even when it is killed."""
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # on Windows, a pending read of standard input can block imports

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    _end_with_parent()
    gc.disable()  # it lives for seconds
    from adaptlab_app.compiling.search import rehearse_search

    rehearse_search()
    os._exit(0)  # tidying up would take a core from the parent
