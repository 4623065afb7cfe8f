"""The notebooks on disk: each chapter or audit is a .py file paired with an .ipynb of outputs."""

import functools
import hashlib
import json
import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import jupytext
import nbformat

from ..errors import InputError
from .files import write

Notebook = Any  # nbformat's nested dictionaries, which have no types

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the notebooks inside the package; a checkout keeps them beside lib/.
NOTEBOOKS = _PACKAGE / "notebooks"
if not NOTEBOOKS.is_dir():
    NOTEBOOKS = _PACKAGE.parents[1] / "notebooks"
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
_NAME = re.compile(r"(\d\d|audit)_.*\.(py|ipynb)")


def is_notebook(path: Path) -> bool:
    """Whether this is named as a file of a chapter or of an audit is."""
    return bool(_NAME.fullmatch(path.name))


def number(name: str) -> int | None:
    """The number of the chapter with this file name. An audit has none."""
    return int(name[:2]) if name[:2].isdigit() else None


def label(name: str) -> str:
    """What a sentence calls the notebook with this file name."""
    return "the audit" if number(name) is None else f"chapter {number(name)}"


def find(folder: Path | None = None, names: Sequence[str] = ()) -> list[Path]:
    """The .py paths of notebooks, named by file or by the start of their name; all if none is."""
    folder = folder or NOTEBOOKS
    every = sorted({path.with_suffix(".py") for path in folder.glob("*") if is_notebook(path)})
    if not names and not every:
        raise InputError(f"{folder} holds no notebook named like 01_topic.py")
    chosen = []
    for name in names:
        if Path(name).suffix in (".py", ".ipynb") and Path(name).is_file():
            chosen.append(Path(name).resolve().with_suffix(".py"))
        elif matches := [path for path in every if path.name.startswith(name)]:
            chosen += matches
        else:
            raise InputError(f"no notebook in {folder} is named {name}")
    return list(dict.fromkeys(chosen)) or every


def read(path: Path) -> Notebook:
    """One file of a pair, as it stands."""
    try:
        return nbformat.from_dict(_parsed(path.read_text(encoding="utf-8-sig"), path.suffix))
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a readable notebook: {error}".splitlines()[0]) from None


@functools.lru_cache(maxsize=64)
def _parsed(text: str, suffix: str) -> Notebook:
    """A build asks for each file several times, and parsing is slow. `read` hands out copies."""
    return jupytext.reads(text, "py:percent") if suffix == ".py" else nbformat.reads(text, 4)


def tags(cell: Notebook) -> list[str]:
    """The cell's tags."""
    return list(cell.metadata.get("tags", []))


def code_cells(notebook: Notebook) -> list[Notebook]:
    """The cells that run."""
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def outputs(notebook: Notebook) -> Iterator[Notebook]:
    """Every output of every cell, in order."""
    for cell in notebook["cells"]:
        yield from cell.get("outputs", [])


def content(notebook: Notebook) -> list[tuple[str, str, list[str]]]:
    """What the two files of a pair must agree on. Their times on disk prove nothing."""
    cells = [cell for cell in notebook.cells if cell.source.strip()]
    return [(cell.cell_type, cell.source.strip(), tags(cell)) for cell in cells]


def edited(path: Path) -> Path:
    """Whichever file of the pair holds the latest edits."""
    paired = path.with_suffix(".ipynb")
    if not (path.exists() and paired.exists()):
        return path if path.exists() else paired
    stored = read(paired)
    last = stored.metadata.get("formaldemog", {}).get("refreshed")
    script = _fingerprint(read(path))
    if _fingerprint(stored) in (last, script):
        return path
    if script == last:
        return paired
    raise InputError(
        f"{path.name} and {paired.name} differ, and both changed since the last refresh: "
        "put the edits you want in one, delete the other, and refresh"
    )


def unrun(source: Path) -> Notebook:
    """The notebook with no outputs, and nothing in it that varies between runs or machines."""
    paired = source.with_suffix(".ipynb")
    stored = read(paired).cells if paired.exists() else []
    # A picture pasted into the prose lives in the .ipynb alone.
    pasted = {name: data for cell in stored for name, data in cell.get("attachments", {}).items()}
    cells = []
    for index, (kind, text, marks) in enumerate(content(read(source))):
        metadata: dict[str, Any] = {"tags": marks} if marks else {}
        cell: Notebook = {
            "cell_type": kind,
            "id": f"cell-{index}",
            "metadata": metadata,
            "source": text,
        }
        if kind == "code":
            cell |= {"execution_count": None, "outputs": []}
        elif used := {name: pasted[name] for name in pasted if f"attachment:{name}" in text}:
            cell["attachments"] = used
        if "solution" in marks:  # folded in JupyterLab
            metadata["jupyter"] = {"source_hidden": True}
            if kind == "code":
                metadata["collapsed"] = metadata["jupyter"]["outputs_hidden"] = True
        cells.append(cell)
    notebook = nbformat.from_dict({"cells": cells, "nbformat": 4, "nbformat_minor": 5})
    notebook.metadata = {
        "formaldemog": {"refreshed": _fingerprint(notebook)},
        "kernelspec": KERNEL,
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    return notebook


def store(path: Path, notebook: Notebook) -> bool:
    """Write the pair from a notebook that has run. Says whether the .ipynb changed."""
    source, paired = edited(path), path.with_suffix(".ipynb")
    if source == paired:
        if content(read(paired)) != content(notebook):
            raise InputError(f"{paired.name} was edited while it ran: refresh it again")
        bare = nbformat.from_dict(notebook)
        bare.metadata = {
            "jupytext": {"notebook_metadata_filter": "-all", "cell_metadata_filter": "tags,-all"}
        }
        write(path, jupytext.writes(bare, "py:percent"))
    changed = write(paired, nbformat.writes(notebook) + "\n")
    if paired.stat().st_mtime > path.stat().st_mtime:
        path.touch()  # JupyterLab will not open a pair whose .ipynb is the newer file
    return changed


def copy(target: Path) -> tuple[list[Path], list[Path]]:
    """Copy the notebooks, overwriting nothing. Returns the files written and those kept."""
    target.mkdir(parents=True, exist_ok=True)
    written, kept = [], []
    pairs = [(path.with_suffix(".ipynb"), path) for path in find() if _fits(path, target)]
    for group in [*pairs, (NOTEBOOKS / "jupytext.toml",)]:
        # Half of a fresh pair beside the reader's half would replace their edits on opening.
        if present := [target / p.name for p in group if (target / p.name).exists()]:
            kept += present
        else:
            written += [shutil.copyfile(p, target / p.name) for p in group if p.exists()]
    return written, kept


def _fits(path: Path, target: Path) -> bool:
    """An audit would fail beside an earlier edition's chapter, which lacks what it builds on."""
    if number(path.name) is not None or (target / path.name).exists():
        return True
    needed = re.findall(r'builds_on\("(\w+)"', path.read_text(encoding="utf-8"))
    theirs = [file for name in needed for file in target.glob(f"{name}*") if is_notebook(file)]
    return all(b"formaldemog.proof import *" in file.read_bytes() for file in theirs)


def _fingerprint(notebook: Notebook) -> str:
    return hashlib.sha256(json.dumps(content(notebook)).encode()).hexdigest()[:16]
