"""Run each chapter with a change: a corrupted formula must fail it, other parameters must not."""

import argparse
import ast
import random
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

from formaldemog.book import chapters
from formaldemog.book.running import run_all

PARAMETERS = Path(__file__).parents[1] / "tests" / "other_parameters.toml"
SLIPS = ((" + ", " - "), (" - ", " + "), ("/", "*"))


def corrupted(path: Path, seed: int) -> Iterator[tuple[str, str]]:
    """The chapter with one sign or quotient changed, in a step chosen at random."""
    text = path.read_text(encoding="utf-8")
    lines = [
        call.args[0].value
        for call in ast.walk(ast.parse(text))
        if isinstance(call, ast.Call) and getattr(call.func, "attr", "") == "step"
        if isinstance(call.args[0], ast.Constant)
        and "relation" not in [k.arg for k in call.keywords]
    ]
    lines = [line for line in map(str, lines) if text.count(f'"{line}"') == 1]
    slips = [
        (line, line.replace(old, new, 1)) for line in lines for old, new in SLIPS if old in line
    ]
    # Chapter 17 derives nothing, so one of its numeric formulas is changed.
    slips = [(f'"{old}"', f'"{new}"') for old, new in slips] or [
        ("women[1000] / women[0]", "women[0] / women[1000]")
    ]
    old, new = random.Random(f"{seed}{path.name}").choice(slips)
    yield f"{old} -> {new}", text.replace(old, new)


def varied(path: Path, seed: int) -> Iterator[tuple[str, str]]:
    """The chapter with other values set at the end of its cell of parameters."""
    text = path.read_text(encoding="utf-8")
    end = text.index("\n# %%", text.index('"parameters"'))
    for values in tomllib.loads(PARAMETERS.read_text(encoding="utf-8"))[path.name[:2]]:
        yield values, f"{text[:end]}{values}\n{text[end:]}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("change", choices=("formula", "parameters"))
    parser.add_argument("names", nargs="*", help="starts of chapters' names (default: all)")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    must_fail = arguments.change == "formula"
    changes, wrong = {}, 0
    with tempfile.TemporaryDirectory() as folder:
        found = chapters.find(None, arguments.names)
        for path in [each for each in found if each.name[:2].isdigit()]:  # no audits
            for number, (change, text) in enumerate(
                (corrupted if must_fail else varied)(path, arguments.seed)
            ):
                # Alone in its folder, so that it builds on the book's own chapters.
                copy = Path(tempfile.mkdtemp(dir=folder)) / f"{path.stem}_{number}.py"
                copy.write_text(text, encoding="utf-8")
                changes[copy] = change
        for run in run_all(list(changes)):
            caught = "StepError" in run.failure or "AssertionError" in run.failure
            expected = caught if must_fail else not run.failure
            wrong += not expected
            print(
                f"{'ok' if expected else 'WRONG'}: {run.path.stem}, {changes[run.path]}", flush=True
            )
            if not expected and run.failure:
                print(run.failure.partition(":")[0], run.failure[-400:], flush=True)
    outcome = "failed" if must_fail else "passed"
    print(f"{len(changes) - wrong} of {len(changes)} runs {outcome}, as they should")
    return wrong > 0


if __name__ == "__main__":
    sys.exit(main())
