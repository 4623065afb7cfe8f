import _thread
import signal
import time
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from formaldemog.proof import time_limit
from formaldemog.proof.time_limit import within


def spin(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass
    return "done"


def test_a_computation_is_stopped_only_when_its_time_is_up():
    assert within(5, lambda: time.sleep(0.25) or "done") == "done"  # long enough to be watched
    assert within(0.05, lambda: spin(20)) is None


def test_a_call_that_could_not_say_that_it_has_finished_is_not_interrupted_later(monkeypatch):
    class Stuck(nullcontext):
        def acquire(self, timeout=0):
            time.sleep(timeout / 10)

        def release(self):
            pass

    stuck = SimpleNamespace(**vars(_thread) | {"allocate_lock": Stuck})
    monkeypatch.setattr(time_limit, "_thread", stuck)
    assert within(0.01, lambda: "done") == "done"
    assert spin(0.1) == "done"


def test_a_watcher_that_dies_at_birth_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(_thread, "start_new_thread", lambda *_: None)
    assert within(1, lambda: "done") == "done"


@pytest.mark.parametrize("inner", [0, 0.01])
def test_an_outer_limit_ends_a_run_of_inner_ones_and_leaves_no_watcher(inner):
    def long_run():
        end = time.process_time() + 20
        while time.process_time() < end:
            within(9, lambda: spin(inner))
        return "done"

    before = _thread._count()
    assert within(0.05, long_run) is None
    time.sleep(0.3)
    assert _thread._count() <= before


def test_with_no_time_nothing_is_begun():
    assert within(0, lambda: 1 / 0) is None


def test_only_a_lost_interruption_goes_unreported():
    heard = []
    for kind in (time_limit._OutOfTime, ValueError):
        time_limit._unheard(SimpleNamespace(exc_type=kind), heard.append)
    assert [report.exc_type for report in heard] == [ValueError]


@pytest.mark.skipif(not hasattr(signal, "SIGALRM"), reason="Windows has no alarm")
def test_in_a_browser_the_pages_alarm_keeps_the_time(monkeypatch):
    now, usual = [100.0], signal.getsignal(signal.SIGALRM)
    monkeypatch.setattr(time, "process_time", lambda: now[0])
    monkeypatch.setattr(time_limit, "sys", SimpleNamespace(platform="emscripten"))

    def work(seconds):
        now[0] += seconds
        signal.raise_signal(signal.SIGALRM)
        return "done"

    assert within(2, lambda: work(1)) == "done"
    assert within(2, lambda: work(3)) is None
    assert within(2, lambda: within(9, lambda: work(3)) or "went on") is None
    assert signal.getsignal(signal.SIGALRM) == usual
