import signal
import threading
import time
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


def test_an_interruption_as_the_watch_starts_leaves_no_watcher_behind(monkeypatch):
    start = threading.Thread.start

    def interrupted(thread):
        start(thread)
        raise time_limit._OutOfTime

    monkeypatch.setattr(threading.Thread, "start", interrupted)
    assert within(0.01, lambda: "never") is None
    assert spin(0.3) == "done"


def test_nor_does_one_that_keeps_the_call_from_saying_that_it_has_finished(monkeypatch):
    monkeypatch.setattr(threading.Event, "is_set", lambda _: False)
    monkeypatch.setattr(threading.Event, "set", lambda _: None)
    monkeypatch.setattr(threading.Event, "wait", lambda _, seconds=0.01: time.sleep(seconds))
    assert within(0.01, lambda: "done") == "done"
    assert spin(0.3) == "done"


def test_with_no_time_nothing_is_begun():
    assert within(0, lambda: 1 / 0) is None


def test_the_watcher_does_not_keep_python_from_ending():
    before = set(threading.enumerate())
    (watcher,) = within(5, lambda: set(threading.enumerate()) - before)
    assert watcher.daemon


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
    assert within(2, lambda: within(9, lambda: work(3))) is None
    assert signal.getsignal(signal.SIGALRM) == usual
