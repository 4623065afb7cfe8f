"""Turns notebooks that have run into the site, and puts it in place."""

import contextlib
import filecmp
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path

from ..errors import InputError
from . import api, ledger
from .cache import Cache
from .chapters import NOTEBOOKS, Notebook
from .files import digest, folder_digest, write
from .lexicon import Lexicon
from .pages import Page, anchor, set_out, tidied
from .references import References

_SETTINGS = NOTEBOOKS / "settings"
# Lists the files that we wrote, which are the only ones that we may replace or remove.
_MANIFEST = ".formaldemog-site"
# On the front page: {finding FIGURE | headline | where it is shown}
_FINDING = re.compile(r"\{finding (\S+) \| (.+) \| (.+)\}")


def build(
    notebooks: Mapping[str, Notebook],
    target: Path,
    cache: Cache | None = None,
    *,
    draft: bool = False,
) -> list[str]:
    """Write the site from notebooks' outputs, keyed by name. Returns warnings.

    A broken reference raises InputError. In a `draft` it is a warning, and the API is left out.
    """
    cache = cache or Cache(target)
    pages = {name: set_out(name, notebook) for name, notebook in sorted(notebooks.items())}
    sources, references = _sources(notebooks, pages)
    broken = [f"{reference} leads nowhere" for reference in dict.fromkeys(references.broken)]
    if broken and not draft:
        raise InputError("broken references:\n" + "\n".join(broken))

    # Sphinx sees an edited page, but not all that it does to the others, such as their contents.
    titles = json.dumps([sorted(sources), [page.title for page in pages.values()], draft])
    key = digest(cache.environment, folder_digest(_SETTINGS), titles)
    work = cache.folder / "sphinx"
    warnings = _sphinx(sources, work, key, draft)

    built = work / "built"
    shutil.rmtree(built / "_figures", ignore_errors=True)
    (built / "_figures").mkdir()
    for name, page in pages.items():
        for path, picture in page.pictures.items():
            (built / path).write_bytes(picture)
        # The download button gives the real notebook.
        write(built / "_sources" / f"{name}.ipynb", json.dumps(notebooks[name], indent=1))
    write(built / "_static" / "previews.js", references.script())
    _install(built, target)
    cache.note_site()
    unbuilt = dict.fromkeys(references.unbuilt)
    return broken + [f"{reference} is not in these notebooks" for reference in unbuilt] + warnings


def _sources(
    notebooks: Mapping[str, Notebook], pages: Mapping[str, Page]
) -> tuple[dict[str, str], References]:
    """What Sphinx reads, by file name, with every reference already a link."""
    entries, lexicon = ledger.collect(notebooks), Lexicon.read(_SETTINGS / "reference")
    front = (_SETTINGS / "index.md").read_text(encoding="utf-8")
    front = _FINDING.sub(partial(_finding, pages), front)
    texts = {
        "index": front.replace("{tally}", ledger.tally(entries)),
        "ledger": ledger.ledger_page(entries),
        "corrections": ledger.corrections_page(entries),
        "glossary": lexicon.glossary_page(),
        "bibliography": lexicon.bibliography_page(),
    }
    references = References(pages, lexicon, texts["ledger"])
    sources = {f"{n}.md": references.linked(n, tidied(text)) for n, text in texts.items()}
    for name, page in pages.items():
        page.rewrite(partial(references.linked, name))
        for index, cell in enumerate(page.notebook.cells):
            cell["id"] = f"cell-{index}"
        sources[f"{name}.ipynb"] = json.dumps(page.notebook)
    return sources, references


def _finding(pages: Mapping[str, Page], found: re.Match[str]) -> str:
    """A card for the front page: a headline, its figure and caption, and the way to its proof."""
    name, headline, proof = anchor("figure", found[1]), found[2], found[3]
    page = next((page for page in pages.values() if name in page.previews), None)
    if not page:  # a book of only some chapters
        return ""
    image, _, caption = page.previews[name].partition("\n\n")
    link = f'<a class="plain" href="{page.name}.html"><b>{headline}</b>{image}</a>'
    return "\n\n".join(["<div>", link, f"{caption.partition('.** ')[2]} See {proof}.", "</div>\n"])


def _sphinx(sources: Mapping[str, str], work: Path, key: str, draft: bool) -> list[str]:
    """Build in `work`. If the last build had this key, Sphinx reads only the pages that changed."""
    stamp = work / "key"
    if not (stamp.exists() and stamp.read_text(encoding="utf-8") == key):
        shutil.rmtree(work, ignore_errors=True)
        # These change only with the library, which they take a second to import.
        sources = {**sources, **(api.placeholder() if draft else api.pages())}
    stamp.unlink(missing_ok=True)  # until this build is whole
    (work / "source").mkdir(parents=True, exist_ok=True)
    for name, text in sources.items():
        write(work / "source" / name, text)
    # Without --jobs, whose workers repeat so much that two take as long as one.
    options = ["-q", "--no-color", "-c", str(_SETTINGS), "-d", "doctrees"]
    sphinx = subprocess.run(
        [sys.executable, "-m", "sphinx", *options, "source", "built"],
        capture_output=True,
        text=True,
        errors="replace",
        cwd=work,
    )
    if sphinx.returncode:
        raise InputError(f"Sphinx could not build the site:\n{sphinx.stderr.strip()}")
    lines = sphinx.stderr.replace(f"{work / 'source'}/", "").splitlines()
    warnings = [line for line in lines if "toctree glob" not in line]  # a part may be empty
    # Sphinx would not repeat a complaint about a page that it does not read again.
    if not any("WARNING" in line or "ERROR" in line for line in warnings):
        stamp.write_text(key, encoding="utf-8")
    return warnings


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
    changed = [n for n in new if n not in old or not _same(built / n, target / n)]
    target.mkdir(parents=True, exist_ok=True)
    # Copied beside the old site first, so that a full disk leaves that one whole.
    with tempfile.TemporaryDirectory(dir=target, prefix=".partial-") as staging:
        for index, name in enumerate(changed):
            shutil.copy2(built / name, f"{staging}/{index}")
        (target / _MANIFEST).write_text("\n".join(sorted(old | new)), encoding="utf-8")
        for index, name in enumerate(changed):
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            Path(staging, str(index)).replace(target / name)
    for path in (target / name for name in old - new):
        if path.resolve().is_relative_to(target.resolve()):
            with contextlib.suppress(OSError):
                path.unlink()
    (target / _MANIFEST).write_text("\n".join(sorted(new)), encoding="utf-8")


def _same(built: Path, installed: Path) -> bool:
    return installed.is_file() and filecmp.cmp(built, installed, shallow=False)
