"""The book's problems as notebooks of their own, with no solutions."""

from pathlib import Path
from typing import Any

import nbformat

from ...errors import InputError
from ...proof.problems import IMPORTS
from .. import chapters, files

_HOW = """Get from each start to its goal with `problem.step(line, reason)`, one move a line.
Every line is checked, and any right route will do. A wrong line raises an error that says why, and
your work is kept.

| to | write |
|:--|:--|
| take a step | `problem.step("Integral(l(a), (a, 0, oo))", "your reason")` |
| integrate | `change={a: "u/b"}`, `parts=("a", "-l(a)")` or `antiderivative="-l(a)"` |
| do the same to both sides | `both_sides=sp.log` |
| bound it | `relation="<"`, `"<="`, `">"` or `">="` |
| get help | `problem.hint()` |
| go back | `problem.undo()`, `problem.restart()` |
| see if you are done | `problem.solved` |

Problems reuse names, so run a problem's own cells before you work on it. Numbered equations and
propositions are those of the book."""


def write(target: Path, folder: Path | None = None) -> tuple[dict[Path, int], list[Path]]:
    """A notebook for each chapter that has problems. Returns those written, each with its number
    of problems, and those kept because they were there already."""
    handouts = {}
    for path in chapters.find(folder):
        if (stored := path.with_suffix(".ipynb")).exists():
            chapter = chapters.read(stored)
            if problems := problems_in(chapter):
                handouts[target / f"problems_{stored.name}"] = _title(chapter, path), problems
    if not handouts:
        raise InputError("the notebooks' stored outputs hold no problem: run formaldemog refresh")
    target.mkdir(parents=True, exist_ok=True)
    written, kept = {}, []
    for path, (title, problems) in handouts.items():
        if path.exists() or path.is_symlink():
            kept.append(path)
        else:
            files.write(path, nbformat.writes(_notebook(title, problems)) + "\n")
            written[path] = len(problems)
    return written, kept


def problems_in(notebook: chapters.Notebook) -> list[dict[str, Any]]:
    """The data of each problem that a notebook has shown, with its statement as `markdown`."""
    return [
        {**output.metadata["problem"], "markdown": output.data["text/markdown"]}
        for output in chapters.outputs(notebook)
        if "problem" in output.get("metadata", {})
    ]


def _title(chapter: chapters.Notebook, path: Path) -> str:
    heading = chapter.cells[0].source.partition("\n")[0]
    return str(heading.removeprefix("# ")) if heading.startswith("# ") else path.stem


def _notebook(title: str, problems: list[dict[str, Any]]) -> chapters.Notebook:
    prose: Any = nbformat.v4.new_markdown_cell
    code: Any = nbformat.v4.new_code_cell
    cells = [prose(f"# Problems: {title}\n\n{_HOW}"), code(IMPORTS)]
    for place, problem in enumerate(problems, 1):
        # Folded, because the hints are in it.
        posed = code(f"problem = {problem['call']}", metadata={"jupyter": {"source_hidden": True}})
        cells += [
            prose(f"## Problem {problem['number'] or place}\n\n{problem['markdown']}"),
            code(problem["symbols"]),
            posed,
            code(
                f"# From {problem['start']['line']}\n# to   {problem['goal']['line']}\n"
                'problem.restart()\n# problem.step("your next line", "your reason")\nproblem'
            ),
        ]
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": chapters.KERNEL})
