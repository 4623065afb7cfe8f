"""Imports run one way, and models and simulations know nothing of each other."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import formaldemog

PACKAGE = Path(formaldemog.__file__).parent
MAY_IMPORT = {
    "cli": {"report", "book", "proof", "models", "simulate", "data", "schedules"},
    "report": {"book", "proof", "models", "simulate", "data", "schedules"},
    "book": {"proof", "models", "simulate", "data", "schedules"},
    "proof": {"schedules"},
    "models": {"schedules"},
    "simulate": {"schedules"},
    "data": {"schedules"},
    "schedules": set(),
    "errors": set(),
}
NUMERIC = ("models", "simulate", "data", "schedules")


def layers_imported(source, package):
    """Imports inside functions count. So does a name taken from the top, as a layer of its own."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return {f"{name}.".split(".")[1] for name in names if name.split(".")[0] == "formaldemog"}


@pytest.mark.parametrize(
    "source",
    [
        "from ..models.stable import rate",
        "from .. import models",
        "def f():\n    import formaldemog.models.stable",
    ],
)
def test_every_spelling_of_an_import_is_seen(source):
    assert layers_imported(source, "formaldemog.simulate") == {"models"}


def test_imports_run_one_way():
    for path in PACKAGE.rglob("*.py"):
        name = path.relative_to(PACKAGE)
        if name == Path("__init__.py"):
            continue
        layer = name.parts[0].removesuffix(".py")
        allowed = MAY_IMPORT[layer] | {layer, "errors"}
        if name in (Path("data/population.py"), Path("data/world.py")):  # for summary()
            allowed.add("models")
        if name in (Path("book/portrait.py"), Path("book/rate_comparison.py")):  # released paths
            allowed.add("report")
        package = ".".join(["formaldemog", *name.parts[:-1]])
        assert layers_imported(path.read_text(encoding="utf-8"), package) <= allowed, name


@pytest.mark.parametrize(("judge", "other"), [("prover", "witness"), ("witness", "prover")])
def test_the_two_judges_know_nothing_of_each_other(judge, other):
    loaded = loaded_by(f"import formaldemog.proof.{judge}")
    assert not [name for name in loaded if name.startswith(f"formaldemog.proof.{other}")]
    for path in (PACKAGE / "proof" / judge).glob("*.py"):
        imports = [
            x for x in ast.walk(ast.parse(path.read_text())) if isinstance(x, ast.ImportFrom)
        ]
        assert not [
            x for x in imports if {other, "checker"} & set(ast.unparse(x).replace(".", " ").split())
        ]


def test_checking_a_step_needs_only_sympy_and_mpmath():
    blocked = "import sys; sys.modules.update(dict.fromkeys(['numpy', 'scipy', 'IPython']))"
    step = "from formaldemog.proof import Derivation; Derivation('log(4)').step('2*log(2)', 'so')"
    assert not loaded_by(f"{blocked}\n{step}") & {"pandas", "matplotlib"}


def loaded_by(code):
    code += "\nimport sys; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    return set(done.stdout.split())


def test_numeric_use_loads_neither_sympy_nor_matplotlib():
    modules = [
        f"formaldemog.{layer}.{path.stem}"
        for layer in NUMERIC
        for path in (PACKAGE / layer).glob("[a-z]*.py")
    ]
    use = "import formaldemog as fd; fd.project(fd.country('Chad', 2010), years=1)"
    assert not loaded_by(f"import {', '.join(modules)}\n{use}") & {"sympy", "matplotlib"}


def test_the_command_starts_without_the_machinery_of_the_book():
    heavy = {"sympy", "matplotlib", "pandas", "nbformat", "sphinx", "IPython"}
    assert not loaded_by("import formaldemog.cli") & heavy
