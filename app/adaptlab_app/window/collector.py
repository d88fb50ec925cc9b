"""Garbage is collected only in the window's thread.

Python collects in whichever thread happens to allocate. A Qt item that a worker destroys in the middle of a repaint
crashes the process.
"""

from functools import cache

from pyqtgraph.util.garbage_collector import GarbageCollector


@cache
def collect_only_in_this_thread() -> GarbageCollector:
    return GarbageCollector(interval=0.5)
