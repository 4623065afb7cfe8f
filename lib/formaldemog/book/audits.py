"""Lets an audit build on a chapter's derivations without copying them."""

import ast
import inspect
import re
from pathlib import Path
from typing import Any

from ..errors import InputError

_LEFT_OUT = {"simulation", "solution", "slider"}


class Chapter:
    """The names that a chapter made, as attributes."""

    def __init__(self, path: Path, names: dict[str, Any], left_out: set[str]) -> None:
        vars(self).update(names)
        self._path, self._left_out = path, left_out

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        why = "only for a figure, simulation or solution" if name in self._left_out else "nowhere"
        raise AttributeError(f"{self._path.name} makes {name} {why}")

    def __repr__(self) -> str:
        return f"<the derivations of {self._path.stem}>"

    def _ipython_display_(self) -> None:
        """A call that ends its cell shows nothing."""


def builds_on(name: str) -> Chapter:
    """Run a chapter's derivations silently, and give the caller its names, parameters aside.

    `name` is the start of the chapter's file name, such as "06". Left out are the cells that draw
    a figure, those tagged `simulation` or `solution`, and those that need what they make.
    """
    # Imported here: a chapter that wants only `figures` should not wait for these.
    from IPython.utils.capture import capture_output

    from ..proof.evidence import Evidence
    from . import chapters

    # A kernel starts in its notebook's folder, which may be a reader's copy.
    beside = any(chapters.is_notebook(path) for path in Path.cwd().glob(f"{name}*"))
    path, *others = chapters.find(Path.cwd() if beside else None, [name])
    if others:
        raise InputError(f"more than one notebook's name starts with {name}")
    names: dict[str, Any] = {"__name__": "__main__"}
    left_out: set[str] = set()
    parameters: set[str] = set()
    cells = chapters.content(chapters.read(chapters.edited(path)))
    for index, (kind, source, tags) in enumerate(cells, 1):
        if kind != "code":
            continue
        # IPython's own lines, such as %time, are not Python.
        source = re.sub(r"(?m)^[%!].*", "", source)
        made, needed = _names(ast.parse(source))
        if _LEFT_OUT & set(tags) or "figures" in needed or needed & left_out:
            left_out |= made - (needed & set(names))
            continue
        try:
            with capture_output():
                exec(compile(source, f"{path.name}, cell {index}", "exec"), names)
        except Exception as error:
            error.add_note(f"In cell {index} of {path.name}. Not made: {sorted(left_out)}")
            raise
        left_out -= made
        if "parameters" in tags:
            parameters |= made
    names = {k: v for k, v in names.items() if not k.startswith("_") and k not in left_out}
    for value in names.values():
        if isinstance(value, Evidence):
            value.shown = True  # by the chapter
    caller = inspect.stack(0)[1].frame.f_globals
    caller.update({key: value for key, value in names.items() if key not in parameters})
    return Chapter(path, names, left_out)


def _names(code: ast.AST) -> tuple[set[str], set[str]]:
    """The names that this code binds, and those that it needs from before it."""
    made: set[str] = set()
    needed: set[str] = set()
    parts = list(ast.iter_child_nodes(code))
    if isinstance(code, ast.Assign | ast.For):  # the value is worked out before the name is bound
        value = code.value if isinstance(code, ast.Assign) else code.iter
        parts.sort(key=lambda part: part is not value)
    match code:
        case ast.Name(name, ast.Load()):
            return set(), {name}
        case ast.Name(name) | ast.arg(name):
            return {name}, set()
        case ast.AugAssign(ast.Name(name)):
            needed.add(name)
        case ast.alias(name, alias):
            return {alias or name.partition(".")[0]}, set()
    for part in parts:
        binds, reads = _names(part)
        needed |= reads - made
        made |= binds
    match code:
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return {name}, needed - made
        case ast.Lambda() | ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
            return set(), needed - made
    return made, needed
