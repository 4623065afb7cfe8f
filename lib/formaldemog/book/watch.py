"""Runs in a notebook's kernel, and lists the files that it reads, for the build's cache."""

import importlib.util
import os
import sys
from typing import Any


def list_reads(log: str) -> None:
    """From now on, append to `log` each file opened for reading and each folder listed."""
    stream = open(log, "a", encoding="utf-8", errors="surrogateescape", buffering=1)  # noqa: SIM115
    seen = set()

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event not in ("open", "os.listdir", "os.scandir", "sqlite3.connect"):
            return
        name = arguments[0] or "."
        if isinstance(name, int) or (event == "open" and arguments[2] & os.O_WRONLY):
            return
        # The import system lists every folder on the path, whatever the notebook wants of them.
        if event == "os.listdir" and "importlib" in sys._getframe(1).f_code.co_filename:
            return
        path = os.path.abspath(os.fsdecode(name))
        if path.endswith(".pyc") and "__pycache__" in path:
            path = importlib.util.source_from_cache(path)
        if path not in seen:
            seen.add(path)
            stream.write(path + "\n")

    sys.addaudithook(note)
