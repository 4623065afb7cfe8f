"""Turns notebooks that have run into the site, and puts it in place."""

import contextlib
import copy
import html
import itertools
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import nbformat

from ..schedules import InputError
from . import ledger
from .chapters import NOTEBOOKS, Notebook, tags

_SETTINGS = NOTEBOOKS / "settings"
# Lists the files that we wrote, which are the only ones that we may replace or remove.
_MANIFEST = ".formaldemog-site"


def build(notebooks: Mapping[str, Notebook], target: Path) -> list[str]:
    """Write the site from notebooks' outputs, keyed by name. Returns Sphinx's warnings."""
    entries = ledger.collect(notebooks)
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "built")
        source.mkdir()
        front = (_SETTINGS / "index.md").read_text(encoding="utf-8")
        pages = {
            "index.md": front.replace("{tally}", ledger.tally(entries)),
            "ledger.md": _unbroken(ledger.ledger_page(entries)),
            "corrections.md": _unbroken(ledger.corrections_page(entries)),
        } | {f"{name}.ipynb": nbformat.writes(_page(name, nb)) for name, nb in notebooks.items()}
        for name, text in pages.items():
            (source / name).write_text(text, encoding="utf-8")
        options = ["-q", "--no-color", "-c", str(_SETTINGS), "-d", f"{scratch}/doctrees"]
        options += ["--jobs", "auto"]
        sphinx = subprocess.run(
            [sys.executable, "-m", "sphinx", *options, source, built],
            capture_output=True,
            text=True,
            errors="replace",
            cwd=scratch,
        )
        if sphinx.returncode:
            raise InputError(f"Sphinx could not build the site:\n{sphinx.stderr.strip()}")
        for name, notebook in notebooks.items():  # the download button gives the real notebook
            nbformat.write(notebook, built / "_sources" / f"{name}.ipynb")
        _install(built, target)
    warnings = sphinx.stderr.replace(f"{source}/", "").splitlines()
    return [line for line in warnings if "toctree glob" not in line]  # a part may be empty


def require_room(target: Path, names: Iterable[str] = ("index.html",)) -> set[str]:
    """Raise if one of these files in the target is not ours. Returns those that are ours."""
    manifest = target / _MANIFEST
    ours = set(manifest.read_text(encoding="utf-8").splitlines()) if manifest.exists() else set()
    for name in names:
        path = target / name
        blocked = [folder for folder in path.parents if folder.is_file()]
        if blocked or (name not in ours and (path.exists() or path.is_symlink())):
            raise InputError(
                f"{(blocked or [path])[0]} is in the way, and this command did not write it: "
                "move it, or choose another folder"
            )
    return ours


def _install(built: Path, target: Path) -> None:
    new = {path.relative_to(built).as_posix() for path in built.rglob("*") if path.is_file()}
    old = require_room(target, sorted(new))
    target.mkdir(parents=True, exist_ok=True)
    # Copied beside the old site first, so that a full disk leaves that one whole.
    with tempfile.TemporaryDirectory(dir=target, prefix=".partial-") as staging:
        shutil.copytree(built, staging, dirs_exist_ok=True)
        (target / _MANIFEST).write_text("\n".join(sorted(old | new)), encoding="utf-8")
        for name in new:
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            Path(staging, name).replace(target / name)
    for path in (target / name for name in old - new):
        if path.resolve().is_relative_to(target.resolve()):
            with contextlib.suppress(OSError):
                path.unlink()
    (target / _MANIFEST).write_text("\n".join(sorted(new)), encoding="utf-8")


def _page(name: str, notebook: Notebook) -> Notebook:
    """The notebook as the site shows it: numbered, its sliders gone, its solutions folded."""
    page = copy.deepcopy(notebook)
    shown = [cell for cell in page.cells if "slider" not in tags(cell)]
    page.cells = []
    for folded, run in itertools.groupby(shown, lambda cell: "solution" in tags(cell)):
        cells = list(run)
        if folded:
            cells[0].source = cells[0].source.removeprefix("**Solution.**").strip()
            opening = _markdown('<details class="solution"><summary>Solution</summary>')
            cells = [opening, *cells, _markdown("</details>")]
        page.cells += cells
    for cell in page.cells:
        if cell.cell_type == "markdown":
            cell.source = _unbroken(cell.source)
        # The opening chapter teaches the code, so there it stays in view.
        if int(name[:2]) and _says_nothing_more(cell):
            cell.metadata["tags"] = sorted({*tags(cell), "hide-input"})
    if page.cells and page.cells[0].cell_type == "markdown" and int(name[:2]):
        page.cells[0].source = re.sub(r"\A# ", f"# {int(name[:2])}. ", page.cells[0].source)
    for output in (output for cell in page.cells for output in cell.get("outputs", [])):
        # myst-nb would drop the alt text, or give one text to all the figures of a cell.
        if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
            picture = f"data:image/png;base64,{output.data['image/png'].strip()}"
            image = f'<img class="book-figure" alt="{html.escape(alt)}" src="{picture}">'
            output.data = {"text/html": image}
    return page


def _unbroken(text: str) -> str:
    """Keeps a figure and its per cent sign on one line."""
    return re.sub(r"(?<=[\d$])\s%", "\u00a0%", text)


def _says_nothing_more(cell: Notebook) -> bool:
    """Whether this is code that only imports, or that its derivation, check or figure repeats."""
    kinds = {kind for output in cell.get("outputs", []) for kind in output.get("data", {})}
    imports = cell.cell_type == "code" and cell.source.startswith(("import ", "from "))
    return "parameters" not in tags(cell) and bool(
        imports or kinds & {"text/markdown", "image/png"}
    )


def _markdown(text: str) -> Notebook:
    return nbformat.v4.new_markdown_cell(text)
