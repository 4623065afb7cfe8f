"""Stop a computation that has used its share of processor time."""

import signal
import sys
import threading
import time
from collections.abc import Callable
from types import FrameType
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
    thread, frame = threading.get_ident(), sys._getframe()
    finished, turn = threading.Event(), threading.Lock()

    def watch() -> None:
        while not finished.wait(0.1):
            with turn:
                # An outer limit may have ended this call before it could say that it had finished.
                if finished.is_set() or not _running(frame, thread):
                    return
                if time.process_time() > deadline:
                    sys.unraisablehook = _unheard
                    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
                    interrupt(ctypes.c_ulong(thread), ctypes.py_object(_OutOfTime))

    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            return compute()
        finally:
            with turn:
                finished.set()
    except _OutOfTime:
        finished.set()
        return None


def _running(frame: FrameType, thread: int) -> bool:
    current = sys._current_frames().get(thread)
    while current is not None and current is not frame:
        current = current.f_back
    return current is frame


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
        return None
