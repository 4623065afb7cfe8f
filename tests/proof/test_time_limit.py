import threading
import time

from formaldemog.proof import time_limit
from formaldemog.proof.time_limit import within


def spin(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass
    return "done"


def test_a_computation_is_stopped_only_when_its_time_is_up():
    assert within(5, lambda: spin(0.01)) == "done"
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
