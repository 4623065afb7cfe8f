"""Stop a computation that has used its share of processor time."""

import _thread
import signal
import sys
import time
from collections.abc import Callable, Generator
from typing import Any, TypeVar

T = TypeVar("T")
SECONDS = 30


class _OutOfTime(BaseException):
    """Not an Exception, which SymPy would catch and carry on."""


def _unheard(report: Any, usual: Any = sys.unraisablehook) -> None:
    """An interruption that lands in a finaliser is lost, and the next one follows. Say nothing."""
    if report.exc_type is not _OutOfTime:
        usual(report)


def within(seconds: float, compute: Callable[[], T]) -> T | None:
    """The result, or None if the time ran out.

    Processor time, so that a busy machine reaches the same verdicts. A watching thread, because
    an alarm signal works neither on Windows nor outside the main thread.
    """
    if seconds <= 0:
        return None
    if sys.platform == "emscripten":
        return _by_alarm(time.process_time() + seconds, compute)
    import ctypes

    deadline = time.process_time() + seconds
    thread = _thread.get_ident()
    busy, turn = _thread.allocate_lock(), _thread.allocate_lock()
    busy.acquire()

    def watched() -> Generator[T, None, None]:
        # Thread.start waits for the thread, and would wait for ever if an outer limit's
        # interruption hit it at birth, while it still bears its parent's identity.
        _thread.start_new_thread(watch, ())
        yield compute()

    def watch() -> None:
        while not busy.acquire(timeout=0.1):
            with turn:
                # An outer limit may have ended this call before it could release the lock. A
                # generator can say so; sys._current_frames can deadlock on Python 3.11.
                if not job.gi_running:
                    return
                if time.process_time() > deadline:
                    sys.unraisablehook = _unheard
                    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
                    interrupt(ctypes.c_ulong(thread), ctypes.py_object(_OutOfTime))

    job: Any = watched()
    try:
        try:
            found: T = next(job)
            return found
        finally:
            with turn:
                busy.release()
    except _OutOfTime:
        if time.process_time() <= deadline:  # an outer limit's
            raise
        return None


def _by_alarm(deadline: float, compute: Callable[[], T]) -> T | None:
    """A browser has no threads. There the page's worker raises SIGALRM ten times a second."""
    outer = signal.getsignal(signal.SIGALRM)

    def watch(number: int, frame: object) -> None:
        if time.process_time() > deadline:
            raise _OutOfTime
        if callable(outer):
            outer(number, None)

    try:
        try:
            signal.signal(signal.SIGALRM, watch)
            return compute()
        finally:
            signal.signal(signal.SIGALRM, outer)
    except _OutOfTime:
        signal.signal(signal.SIGALRM, outer)
        if time.process_time() <= deadline:
            raise
        return None
