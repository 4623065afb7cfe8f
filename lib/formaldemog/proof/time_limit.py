"""Stop a computation that has used its share of processor time."""

import sys
import threading
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
SECONDS = 30


class _OutOfTime(BaseException):
    """Not an Exception, which SymPy would catch and carry on."""


def within(seconds: float, compute: Callable[[], T]) -> T | None:
    """The result, or None if the time ran out.

    Processor time, so that a busy machine reaches the same verdicts. A watching thread, because
    an alarm signal works neither on Windows nor outside the main thread.
    """
    if seconds <= 0:
        return None
    if sys.platform == "emscripten":  # no threads in a browser: the page keeps the time
        return compute()
    import ctypes

    deadline = time.process_time() + seconds
    target = ctypes.c_ulong(threading.get_ident())
    finished, turn = threading.Event(), threading.Lock()

    def watch() -> None:
        while not finished.wait(0.1):
            with turn:
                if time.process_time() > deadline and not finished.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(target, ctypes.py_object(_OutOfTime))

    threading.Thread(target=watch, daemon=True).start()
    try:
        try:
            return compute()
        finally:
            with turn:
                finished.set()
    except _OutOfTime:
        finished.set()
        return None
