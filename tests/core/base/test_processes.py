"""Each case runs in a new interpreter, since a test runner's process has threads and must not fork."""

import subprocess
import sys
import textwrap

import pytest

from adaptlab.base.processes import Queue

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
PRELUDE = """
import multiprocessing, os, signal, threading, time
from adaptlab.base.control import Cancelled, Control
from adaptlab.base.errors import InputError, refusal
from adaptlab.base.processes import as_finished_in_processes, can_fork

control = Control()
def stream(work, count=6):
    return as_finished_in_processes(work, range(count), lambda item: item, 2, control)
def failure(results):
    try:
        list(results)
    except (InputError, Cancelled) as error:
        return repr(error), multiprocessing.active_children()
"""


def output_of(program):
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(program)]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, check=True).stdout.splitlines()


def test_results_errors_deaths_and_cancelling_all_reach_the_parent_and_leave_no_worker():
    results, refused, killed, cancelled, forks = output_of("""
        found = list(stream(lambda item: (item, os.getpid())))
        print(sorted(item for item, _ in found), len({pid for _, pid in found} - {os.getpid()}))
        def refuse(item):
            raise refusal("it is bad", "Mend it.")
        print(*failure(stream(refuse)))
        print(*failure(stream(lambda item: os.kill(os.getpid(), signal.SIGKILL))))
        endless = stream(lambda item: time.sleep(600 * item))
        next(endless)
        control.cancel()
        print(*failure(endless))
        alone = can_fork()
        threading.Thread(target=time.sleep, args=(600,), daemon=True).start()
        print(alone, can_fork())
    """)
    assert results == "[0, 1, 2, 3, 4, 5] 2" and forks == "True False"
    assert "it is bad" in refused and "smaller --jobs" in killed and "Cancelled" in cancelled
    assert all(line.endswith(" []") for line in (refused, killed, cancelled))


def test_workers_end_with_a_parent_that_dies():
    """They hold its standard output, so one that lived on would make this wait."""
    assert output_of("results = stream(abs); print(next(results) in (0, 1), flush=True); os._exit(0)") == ["True"]


def test_the_command_line_gives_the_same_rows_in_processes_as_on_one_thread(small_manifest):
    lines = output_of(f"""
        from adaptlab_app.cli.main import main
        forks = []
        os.register_at_fork(after_in_parent=lambda: forks.append(1))
        for jobs in "12":
            main(["run", {str(small_manifest)!r}, "--methods", "map,qb", "--sizes=1,3,4", "--jobs", jobs, "--csv=-"])
            print(len(forks))
    """)
    alone, together = ([line.rpartition(",")[0] for line in lines[start : start + 7]] for start in (0, 8))
    assert alone == together and alone[-1].startswith("voice,qb,4") and (lines[7], lines[15]) == ("0", "2")


def test_a_worker_keeps_to_its_kin_until_only_anothers_is_left():
    queue = Queue("aabbaa", lambda item: item)
    assert [queue.take(worker) for worker in "xyyyxxx"] == [0, 2, 3, 1, 4, 5, None]
