"""Garbage is collected only in the window's thread.

Python collects in whichever thread happens to allocate. A Qt item that a worker destroys in the middle of a repaint
crashes the process.
"""

import ctypes
import platform
from functools import cache

from pyqtgraph.util.garbage_collector import GarbageCollector


@cache
def collect_only_in_this_thread() -> GarbageCollector:
    return GarbageCollector(interval=0.5)


def return_free_memory() -> None:
    """glibc keeps what each worker thread has freed, which comes to hundreds of megabytes."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)
