"""No released name, argument, command or flag goes.

A name is released if the release's docs mention it or its notebooks import it.
"""

import ast
import inspect
import re
from importlib import import_module

import pytest

from formaldemog import cli


@pytest.fixture(scope="module")
def released(release):
    """Each name's module today, the name, and its definition in the release."""
    sources = [path.read_text() for path in (release / "lib").rglob("*.py")]
    tops = [node for source in sources for node in ast.parse(source).body]
    defined = [node for node in tops if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    scripts = [path.read_text() for path in (release / "notebooks").glob("*.py")]
    scripts.append((release / "lib/formaldemog/__init__.py").read_text())
    found = set()
    for node in (node for script in scripts for node in ast.walk(ast.parse(script))):
        if isinstance(node, ast.ImportFrom) and (node.level or "formaldemog" in node.module):
            found |= {("formaldemog" if node.level else node.module, x.name) for x in node.names}
    return [
        (module, name, next((node for node in defined if node.name == name), None))
        for module, name in sorted(found)
    ]


def lost_arguments(then, now):
    """Those that are gone, and those that may be given by place but have moved."""
    today = inspect.signature(now).parameters
    places = [name for name in today if name not in ("self", "cls")]
    placed = [x.arg for x in then.args.args if x.arg not in ("self", "cls")]
    moved = [name for place, name in enumerate(placed) if places[place : place + 1] != [name]]
    anything = any(x.kind is x.VAR_KEYWORD for x in today.values())
    return moved + [x.arg for x in then.args.kwonlyargs if x.arg not in today and not anything]


def test_a_lost_or_moved_argument_is_seen():
    then = ast.parse("def f(a, b, *, c, d): ...").body[0]
    assert lost_arguments(then, lambda a, new, b, *, d: None) == ["b", "c"]


def test_every_name_method_and_argument_is_still_there(released):
    lost = []
    for module, name, then in released:
        home = import_module(module)
        now = getattr(home, name, None)
        if now is None:
            import_module(f"{module}.{name}")
        elif isinstance(then, ast.FunctionDef) and not inspect.ismodule(now):
            lost += [f"{name}({x})" for x in lost_arguments(then, now)]
        for method in then.body if isinstance(then, ast.ClassDef) else ():
            if isinstance(method, ast.FunctionDef) and not re.match("_(?!_init__)", method.name):
                if (today := getattr(now, method.name, None)) is None:
                    lost.append(f"{name}.{method.name}")
                elif inspect.isroutine(today) and callable(today):
                    lost += [f"{name}.{method.name}({x})" for x in lost_arguments(method, today)]
    assert len(released) > 60 and lost == []


def test_every_command_and_flag_is_still_there(release, capsys):
    source = (release / "lib/formaldemog/cli.py").read_text()
    helps = ""
    for command in ("book", "check", "copy", "refresh", "report", "compare-rates"):
        with pytest.raises(SystemExit, match="0"):
            cli.main([command, "--help"])
        helps += capsys.readouterr().out
    flags = set(re.findall(r'"(--[a-z-]+)"', source))
    assert len(flags) > 5 and [flag for flag in flags if flag not in helps] == []
