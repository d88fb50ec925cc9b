from types import SimpleNamespace

from adaptlab.base import shared_work
from adaptlab.base.shared_work import Meter, Shared


def test_shared_work_is_done_once_and_charged_once_to_each_user(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(shared_work, "time", SimpleNamespace(perf_counter=lambda: clock.now))

    def work(seconds):
        clock.now += seconds

    inner, outer, charged = Shared(), Shared(), []
    for _ in range(2):
        with Meter() as meter:
            outer.get(lambda: (work(10), inner.get(lambda: work(100))))
            inner.get(lambda: work(100))
            work(1)
        charged.append(meter.seconds)
    assert (charged, clock.now) == ([111, 111], 112)
