"""What a build keeps for the next, and the keys that say whether it still holds."""

import contextlib
import importlib.metadata
import json
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import nbformat

from ..errors import InputError
from . import chapters
from .chapters import Notebook, code_cells
from .files import digest, folder_digest, user_cache, write

_LIBRARY = Path(__file__).parents[1]
_DAY = 86_400


class Cache:
    """The folder that belongs to one site. It is cleared once that site has been deleted."""

    def __init__(self, site: Path) -> None:
        self.site = site.resolve()
        self.folder = user_cache() / "formaldemog" / "sites" / digest(str(self.site))
        try:
            _clear_orphans(self.folder.parent)
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError:  # no home to write to: build without memory
            self._scratch = tempfile.TemporaryDirectory()
            self.folder = Path(self._scratch.name)
        self.environment = _environment()

    def recall(self, path: Path, notebook: Notebook) -> bool:
        """Fill in the outputs of an earlier run, if all that it read is as it was."""
        try:
            kept = json.loads(self._file(path).read_text(encoding="utf-8"))
            if kept["key"] != self._key(path, notebook):
                return False
            if any(_state(Path(name)) != state for name, state in kept["read"].items()):
                return False
            results = list(zip(code_cells(notebook), kept["cells"], strict=True))
        except (OSError, ValueError, KeyError, TypeError, InputError):
            return False
        for cell, result in results:
            cell.update(nbformat.from_dict(result))
        return True

    def keep(self, path: Path, notebook: Notebook, read: Iterable[Path], began: float) -> None:
        """Store a run, with the state of the files that it read, unless one changed meanwhile."""
        read = [file for file in read if not _is_installed(file)]
        if any(file.is_file() and file.stat().st_mtime >= began for file in read):
            return
        cells = [
            {"outputs": cell.outputs, "execution_count": cell.execution_count}
            for cell in code_cells(notebook)
        ]
        with contextlib.suppress(OSError, InputError):
            states = {str(file): _state(file) for file in read}
            kept = {"key": self._key(path, notebook), "read": states, "cells": cells}
            write(self._file(path), json.dumps(kept))

    def note_site(self) -> None:
        """Record that the site now exists."""
        (self.folder / "site").write_text(str(self.site), encoding="utf-8")

    def _file(self, path: Path) -> Path:
        return self.folder / f"{path.stem}.json"

    def _key(self, path: Path, notebook: Notebook) -> str:
        return digest(self.environment, str(path.resolve()), _code_digest(notebook))


def _environment() -> str:
    """The library, Python, every installed package's version, and our environment variables."""
    installed = (distribution.metadata for distribution in importlib.metadata.distributions())
    packages = sorted(f"{about['Name']} {about['Version']}" for about in installed)
    variables = sorted(f"{k}={v}" for k, v in os.environ.items() if k.startswith("FORMALDEMOG"))
    return digest(folder_digest(_LIBRARY), sys.version, *packages, *variables)


def _is_installed(file: Path) -> bool:
    """Whether the environment's key covers this file, or it is the system's or a tool's own."""
    homes = [Path(p, "lib") for p in (sys.prefix, sys.base_prefix)] + [_LIBRARY, user_cache()]
    homes += [Path(p) for p in ("/dev", "/proc", "/sys")]
    return not chapters.is_notebook(file) and any(map(file.is_relative_to, homes))


def _state(file: Path) -> str:
    if chapters.is_notebook(file) and file.exists():  # its prose cannot change a result
        return _code_digest(chapters.read(chapters.edited(file.with_suffix(".py"))))
    if file.is_dir():
        names = [path.name for path in sorted(file.iterdir()) if not chapters.is_notebook(path)]
        return digest(*(name for name in names if not name.startswith((".", "__"))))
    return digest(file.read_bytes()) if file.is_file() else "absent"


def _code_digest(notebook: Notebook) -> str:
    return digest(json.dumps([cell for cell in chapters.content(notebook) if cell[0] == "code"]))


def _clear_orphans(home: Path) -> None:
    for folder in home.glob("*"):
        note = folder / "site"
        if note.exists():
            orphaned = not Path(note.read_text(encoding="utf-8"), "index.html").exists()
        else:  # its first build failed, or is under way
            orphaned = time.time() - folder.stat().st_mtime > _DAY
        if orphaned:
            shutil.rmtree(folder, ignore_errors=True)
