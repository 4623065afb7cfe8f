"""Mutation testing: change one operator or constant in the library, and see whether a test fails.

Each mutant of a seeded sample meets the unit tests that reach its line, in a forked process, so
this needs Linux or macOS. No file is changed.
"""

import argparse
import contextlib
import gc
import os
import pickle
import random
import resource
import signal
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import coverage
import pytest
from _pytest.runner import runtestprotocol
from mutants import Mutant, mutants

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "lib" / "formaldemog"
LAYERS = ("models", "simulate", "schedules", "proof")
EQUIVALENT = ROOT / "tests" / "equivalent_mutants.tsv"
OPTIONS = ["-qq", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
ON_IMPORT = ""  # what coverage calls the time before the first test


@dataclass
class Survey:
    """One run of the tests on the library as it is."""

    seconds: dict[str, float]
    reach: dict[str, dict[int, list[str]]]  # by file and line, the tests that ran it
    modules: list[str]
    budget: float = 0  # of those seconds, for each mutant

    def on_line(self, mutant: Mutant) -> list[str]:
        lines = self.reach.get(mutant.file, {})
        return lines.get(mutant.line) or lines.get(mutant.statement, [])

    def tests(self, mutant: Mutant) -> list[str]:
        """Those that might notice, within the budget: its module's own, then the quickest."""
        tests = set(self.on_line(mutant))
        if ON_IMPORT in tests:
            beside = [file for file in self.reach if Path(file).parent == Path(mutant.file).parent]
            tests = {test for file in beside for line in self.reach[file].values() for test in line}

        def rank(test: str) -> tuple[bool, float]:
            own = Path(test.partition("::")[0]).stem == f"test_{Path(mutant.file).stem}"
            return not own, self.seconds[test]

        by_file, left = defaultdict(list), self.budget
        for test in sorted(tests - {ON_IMPORT}, key=rank):
            if left > 0:
                by_file[test.partition("::")[0]].append(test)
            left -= self.seconds[test]
        return [test for together in by_file.values() for test in together]

    def allowance(self, test: str) -> float:
        """Any test of a file may have to set up what its slowest one did."""
        file = test.partition("::")[0]
        return 5 + 3 * max(s for other, s in self.seconds.items() if other.startswith(file))


def forked(job: Callable[[], bool]) -> int:
    """Start a job, which exits with 0 if it returns True. Returns the child's process id."""
    sys.stdout.flush()
    if child := os.fork():
        return child
    try:
        resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30))
        os._exit(0 if job() else 1)
    finally:
        os._exit(1)


def failure(item: Any, following: Any) -> str:
    reports = runtestprotocol(item, log=False, nextitem=following)
    return "".join(f"{item.nodeid}: {report.longrepr}" for report in reports if report.failed)


def surveyed(items: list[Any], tracer: coverage.Coverage) -> Survey:
    def job(out: Any) -> bool:
        caches = [x for x in gc.get_objects() if type(x).__name__ == "_lru_cache_wrapper"]
        caches = [x for x in caches if str(x.__module__).startswith("formaldemog")]
        seconds = {}
        for item, following in zip(items, [*items[1:], None], strict=True):
            for cache in caches:  # or only the first test would seem to reach what it holds
                cache.cache_clear()
            tracer.switch_context(item.nodeid)
            began = resource.getrusage(resource.RUSAGE_SELF).ru_utime
            if failed := failure(item, following):
                print(f"A test fails before any mutation. {failed}", flush=True)
                return False
            seconds[item.nodeid] = resource.getrusage(resource.RUSAGE_SELF).ru_utime - began
        tracer.stop()
        data = tracer.get_data()
        reach = {
            str(Path(file).relative_to(PACKAGE)): data.contexts_by_lineno(file)
            for file in data.measured_files()
        }
        pickle.dump(Survey(seconds, reach, list(sys.modules)), out)
        out.flush()
        return True

    with tempfile.TemporaryFile() as out:
        failed = os.waitpid(forked(partial(job, out)), 0)[1]
        tracer.stop()
        if failed:
            pytest.exit("the survey failed", returncode=2)
        out.seek(0)
        return pickle.load(out)


def all_pass(items: list[Any], tests: list[str], survey: Survey) -> bool:
    named = {item.nodeid: item for item in items}
    chosen = [named[test] for test in tests if test in named]
    for item, following in zip(chosen, [*chosen[1:], None], strict=False):
        allowed = survey.allowance(item.nodeid)
        signal.setitimer(signal.ITIMER_PROF, allowed)  # either signal ends the process
        signal.alarm(round(20 * allowed))
        if failure(item, following):
            return False
    return True


def nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


@dataclass
class Rerun:
    """A pytest plugin that runs some tests in a given order."""

    tests: list[str]
    survey: Survey
    passed: bool = False

    def pytest_runtestloop(self, session: Any) -> bool:
        self.passed = not session.testsfailed and all_pass(session.items, self.tests, self.survey)
        return True


def survives(mutant: Mutant, items: list[Any], survey: Survey, functions: list[Any]) -> bool:
    """In a process of its own, put the mutant in and run its tests."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(1, 2)
    path, tests = str(PACKAGE / mutant.file), survey.tests(mutant)
    source = Path(path).read_bytes()
    old, new = (compile(text, path, "exec") for text in (source, mutant.applied(source)))
    if not tests:
        return True
    if ON_IMPORT not in survey.on_line(mutant):
        twins = dict(zip(nested(old), nested(new), strict=False))
        for function in functions:
            if function.__code__.co_filename == path:
                function.__code__ = twins[function.__code__]
        return all_pass(items, tests, survey)
    # What ran on import has left its mark, so import everything afresh.
    for name, module in list(sys.modules.items()):
        file = Path(getattr(module, "__file__", None) or "/")
        if file.is_relative_to(PACKAGE) or file.is_relative_to(ROOT / "tests"):
            del sys.modules[name]
    import_module("sympy.core.cache").clear_cache()
    load = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda self, name: new if self.path == path else load(self, name)
    signal.setitimer(signal.ITIMER_PROF, 60)
    rerun = Rerun(tests, survey)
    pytest.main([*OPTIONS, *{test.partition("::")[0] for test in tests}], [rerun])
    return rerun.passed


class Trial:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, chosen: list[Mutant], jobs: int, budget: float) -> None:
        self.waiting, self.jobs, self.budget = chosen[::-1], jobs, budget
        self.outcomes: Counter[str] = Counter()
        self.tracer = coverage.Coverage(data_file=None, include=[f"{PACKAGE}/*"], config_file=False)
        self.tracer.start()
        for file in {mutant.file for mutant in chosen}:
            name = file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
            import_module(f"formaldemog.{name}")

    def pytest_runtestloop(self, session: Any) -> bool:
        if session.testsfailed or not session.items:
            pytest.exit("the tests could not be collected", returncode=2)
        survey = replace(surveyed(session.items, self.tracer), budget=self.budget)
        for name in survey.modules:  # once, and not in every child
            with contextlib.suppress(ImportError):
                import_module(name)
        functions = [x for x in gc.get_objects() if type(x) is FunctionType]
        functions = [x for x in functions if x.__code__.co_filename.startswith(str(PACKAGE))]
        gc.freeze()
        equivalent = {line.rpartition("\t")[0] for line in EQUIVALENT.read_text().splitlines()}
        running: dict[int, Mutant] = {}
        while self.waiting or running:
            if self.waiting and len(running) < self.jobs:
                mutant = self.waiting.pop()
                job = partial(survives, mutant, session.items, survey, functions)
                running[forked(job)] = mutant
                continue
            child, status = os.wait()
            mutant = running.pop(child)
            if status:
                self.outcomes["timed out" if os.WIFSIGNALED(status) else "failed"] += 1
            else:
                outcome = "equivalent" if mutant.key in equivalent else "survived"
                self.outcomes[outcome] += 1
                print(f"{outcome} at line {mutant.line}\t{mutant.key}", flush=True)
        return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=400, help="how many mutants (default: 400)")
    parser.add_argument("--seed", type=int, default=8)
    parser.add_argument(
        "--layers", nargs="+", default=LAYERS, help="folders or files, such as proof/prover"
    )
    parser.add_argument("--tests", nargs="+", help="paths of tests (default: those of the layers)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--seconds", type=float, default=30, help="of tests for each mutant")
    parser.add_argument("--again", type=Path, help="only the survivors in this earlier output")
    parser.add_argument("--control", action="store_true", help="change nothing: all must survive")
    arguments = parser.parse_args()
    if unknown := [layer for layer in arguments.layers if not (PACKAGE / layer).exists()]:
        parser.error(f"the library has no {unknown[0]}")
    files = [str(path.relative_to(PACKAGE)) for path in sorted(PACKAGE.rglob("*.py"))]
    files = [file for file in files if any(map(Path(file).is_relative_to, arguments.layers))]
    every = [mutant for file in files for mutant in mutants(PACKAGE, file)]
    # Ranked by its own key, so that an edit elsewhere leaves a mutant in the sample.
    every.sort(key=lambda mutant: random.Random(f"{arguments.seed}{mutant.key}").random())
    chosen = every[: arguments.sample]
    if arguments.again:
        earlier = arguments.again.read_text()
        chosen = [mutant for mutant in every if f"\t{mutant.key}\n" in earlier]
    if arguments.control:
        chosen = [replace(mutant, new=mutant.old) for mutant in chosen]
    print(f"{len(chosen)} of {len(every)} mutants", flush=True)

    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"  # nbval's alone takes a second to load
    tests = [str(Path(path).resolve()) for path in arguments.tests or ()]
    tests = tests or sorted({f"tests/{Path(file).parts[0]}" for file in files})
    os.chdir(ROOT)
    sys.path.insert(0, str(ROOT / "lib"))
    import_module("sympy")  # before the tracer would slow it
    trial = Trial(chosen, arguments.jobs, arguments.seconds)
    if pytest.main([*OPTIONS, *tests], [trial]):
        return 2
    count = trial.outcomes
    caught = count["failed"] + count["timed out"]
    share = caught / max(caught + count["survived"], 1)
    print(
        f"{caught} caught ({count['timed out']} by running on), {count['survived']} survived, "
        f"{count['equivalent']} equivalent: {share:.1%}"
    )
    return caught > 0 if arguments.control else share < 0.95


if __name__ == "__main__":
    sys.exit(main())
