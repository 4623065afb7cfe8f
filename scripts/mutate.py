"""Mutation testing: change one operator or constant in the library, and see whether a test fails.

Runs a seeded sample on a copy of the checkout. Each mutant meets the tests that reach its line,
quickest first. Needs fork, so Linux or macOS.
"""

import argparse
import ast
import json
import os
import random
import resource
import shutil
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import coverage
import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ("models", "simulate", "schedules", "proof")
EQUIVALENT = ROOT / "tests" / "equivalent_mutants.tsv"
OPERATORS = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult,
    ast.FloorDiv: ast.Mult, ast.Mod: ast.Mult, ast.BitAnd: ast.BitOr, ast.And: ast.Or,
    ast.Or: ast.And, ast.Lt: ast.GtE, ast.LtE: ast.Lt, ast.Gt: ast.LtE, ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Is: ast.IsNot, ast.IsNot: ast.Is,
    ast.In: ast.NotIn, ast.NotIn: ast.In,
}  # fmt: skip
NAMES = {"min": "max", "minimum": "maximum", "any": "all", "floor": "ceil", "exp": "expm1"}
NAMES |= {new: old for old, new in NAMES.items()} | {"log1p": "log"}


@dataclass(frozen=True)
class Mutant:
    file: str
    line: int
    old: str
    new: str
    start: int
    end: int
    context: str

    @property
    def key(self) -> str:
        """Free of line numbers, so that it outlasts edits elsewhere in the file."""
        return "\t".join(
            " ".join(part.split()) for part in (self.file, self.context, self.old, self.new)
        )


def changed(node: Any) -> str | None:
    """The node's text with one change, if it is of a kind that is mutated."""
    if isinstance(node, ast.Constant) and isinstance(node.value, bool | int | float):
        return repr(not node.value if isinstance(node.value, bool) else node.value + 1)
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.Not):
        return f"({ast.unparse(node.operand)})"
    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign) and type(node.op) in OPERATORS:
        text = ast.unparse(type(node)(**vars(node) | {"op": OPERATORS[type(node.op)]()}))
        return text if isinstance(node, ast.AugAssign) else f"({text})"
    if isinstance(node, ast.Compare):
        signs = [OPERATORS[type(node.ops[0])](), *node.ops[1:]]
        return f"({ast.unparse(ast.Compare(node.left, signs, node.comparators))})"
    if isinstance(node, ast.Attribute) and node.attr in NAMES:
        return f"({ast.unparse(node.value)}).{NAMES[node.attr]}"
    if isinstance(node, ast.Name) and node.id in ("min", "max", "any", "all"):
        return NAMES[node.id]
    return None


def behaviour(node: ast.AST) -> Iterator[Any]:
    """Every node but those in annotations, decorators and the wording of messages."""
    yield node
    if not isinstance(node, ast.Raise | ast.JoinedStr):
        for field, value in ast.iter_fields(node):
            if field not in ("annotation", "returns", "decorator_list"):
                for child in value if isinstance(value, list) else [value]:
                    if isinstance(child, ast.AST):
                        yield from behaviour(child)


def mutants(package: Path, layers: list[str]) -> Iterator[Mutant]:
    for path in sorted(path for layer in layers for path in (package / layer).rglob("*.py")):
        text = path.read_bytes()
        lines = text.splitlines(keepends=True)
        for node in behaviour(ast.parse(text)):
            if (new := changed(node)) is not None:
                start = len(b"".join(lines[: node.lineno - 1])) + node.col_offset
                end = len(b"".join(lines[: node.end_lineno - 1])) + node.end_col_offset
                before = lines[node.lineno - 1][: node.col_offset].decode()
                file, old = str(path.relative_to(package)), text[start:end].decode()
                yield Mutant(file, node.lineno, old, new, start, end, before.strip() or "^")


class Survey:
    """A pytest plugin that notes the lines each test reaches, and how long it takes."""

    def __init__(self, package: Path) -> None:
        self.tracer = coverage.Coverage(data_file=None, include=[f"{package}/*"], config_file=False)
        self.seconds: dict[str, float] = {}

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.tracer.switch_context(nodeid)

    def pytest_runtest_logreport(self, report: Any) -> None:
        self.seconds[report.nodeid] = self.seconds.get(report.nodeid, 0) + report.duration


@dataclass
class Only:
    """A pytest plugin that runs the given tests, in the given order."""

    wanted: list[str]

    def pytest_collection_modifyitems(self, items: list[Any]) -> None:
        found = {item.nodeid: item for item in items}
        items[:] = [found[name] for name in self.wanted if name in found]


def in_child(copy: Path, seconds: int, job: Callable[[], int]) -> int:
    """Start a job that imports the library from this copy. Returns the child's process id."""
    if child := os.fork():
        return child
    try:
        os.chdir(copy)
        sys.path.insert(0, str(copy / "lib"))
        os.environ["PYTHONPATH"] = str(copy / "lib")
        sys.dont_write_bytecode = True
        log = os.open("log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
        os.dup2(log, 1)
        os.dup2(log, 2)
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30))
        signal.alarm(10 * seconds)
        os._exit(job())
    finally:
        os._exit(1)


def survey(
    copy: Path, layers: list[str]
) -> tuple[dict[str, float], dict[str, dict[str, list[str]]]]:
    package = copy / "lib" / "formaldemog"

    def job() -> int:
        plugin = Survey(package)
        plugin.tracer.start()
        code = pytest.main(["-q", *(f"tests/{layer}" for layer in layers)], [plugin])
        plugin.tracer.stop()
        data = plugin.tracer.get_data()
        reach = {
            str(Path(f).relative_to(package)): data.contexts_by_lineno(f)
            for f in data.measured_files()
        }
        Path("survey.json").write_text(json.dumps([plugin.seconds, reach]))
        return code

    if os.waitpid(in_child(copy, 1800, job), 0)[1]:
        sys.exit("The tests fail before any mutation:\n" + (copy / "log").read_text()[-3000:])
    seconds, reach = json.loads((copy / "survey.json").read_text())
    return seconds, reach


def survivors(
    chosen: list[Mutant], layers: list[str], scratch: Path, jobs: int
) -> Iterator[Mutant]:
    copies = [scratch / str(number) for number in range(jobs)]
    for copy in copies:
        shutil.copytree(scratch / "clean", copy)
    seconds, reach = survey(copies[0], layers)
    running: dict[int, tuple[Path, Mutant]] = {}
    waiting = chosen[::-1]
    while waiting or running:
        if waiting and copies:
            mutant, copy = waiting.pop(), copies.pop()
            tests = reach.get(mutant.file, {}).get(str(mutant.line), [""])
            if "" in tests:  # run on import, or once and then cached
                symbolic = mutant.file.startswith("proof/")
                tests = [t for t in seconds if t.startswith("tests/proof/") == symbolic]
            tests = sorted(tests, key=seconds.__getitem__)
            path = Path("lib/formaldemog") / mutant.file
            text = (scratch / "clean" / path).read_bytes()
            (copy / path).write_bytes(
                text[: mutant.start] + mutant.new.encode() + text[mutant.end :]
            )
            options = [
                "-xq",
                "--tb=no",
                "--assert=plain",
                *sorted({t.split("::")[0] for t in tests}),
            ]
            allowed = round(20 + 2 * sum(map(seconds.__getitem__, tests)))
            running[in_child(copy, allowed, partial(pytest.main, options, [Only(tests)]))] = (
                copy,
                mutant,
            )
            continue
        child, status = os.wait()
        copy, mutant = running.pop(child)
        path = Path("lib/formaldemog") / mutant.file
        shutil.copyfile(scratch / "clean" / path, copy / path)
        copies.append(copy)
        if not status or os.waitstatus_to_exitcode(status) == pytest.ExitCode.NO_TESTS_COLLECTED:
            yield mutant


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=400, help="how many mutants (default: 400)")
    parser.add_argument("--seed", type=int, default=8)
    parser.add_argument("--layers", nargs="+", choices=LAYERS, default=list(LAYERS))
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--again", type=Path, help="only the survivors in this earlier output")
    arguments = parser.parse_args()
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"  # nbval's alone takes a second to load
    for name in ("sympy", "pandas", "scipy.stats", "scipy.integrate", "IPython", "hypothesis"):
        import_module(name)  # once, and not in every child
    equivalent = {line.rpartition("\t")[0] for line in EQUIVALENT.read_text().splitlines()}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder).resolve()
        for part in ("lib", "tests"):
            shutil.copytree(
                ROOT / part, scratch / "clean" / part, ignore=shutil.ignore_patterns("__pycache__")
            )
        shutil.copy(ROOT / "pyproject.toml", scratch / "clean")
        every = list(mutants(scratch / "clean/lib/formaldemog", arguments.layers))
        # Ranked by its own key, so that an edit elsewhere leaves a mutant in the sample.
        every.sort(key=lambda mutant: random.Random(f"{arguments.seed}{mutant.key}").random())
        chosen = every[: arguments.sample]
        if arguments.again:
            earlier = arguments.again.read_text()
            chosen = [mutant for mutant in every if f"\t{mutant.key}\n" in earlier]
        print(f"{len(chosen)} of {len(every)} mutants", flush=True)
        outcomes: Counter[str] = Counter()
        for mutant in survivors(chosen, arguments.layers, scratch, arguments.jobs):
            outcomes[outcome := "equivalent" if mutant.key in equivalent else "survived"] += 1
            print(f"{outcome} at line {mutant.line}\t{mutant.key}", flush=True)
    caught = len(chosen) - outcomes.total()
    share = caught / max(caught + outcomes["survived"], 1)
    survived, same = outcomes["survived"], outcomes["equivalent"]
    print(f"{caught} caught, {survived} survived, {same} equivalent: {share:.1%}")
    return share < 0.95


if __name__ == "__main__":
    sys.exit(main())
