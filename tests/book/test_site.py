"""The whole book, built from its stored outputs and read as a browser reads it."""

import html
import re
import runpy
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote

import pytest

from formaldemog.book import chapters, ledger, site

screenshots = SimpleNamespace(
    **runpy.run_path(Path(__file__).parents[2] / "scripts/screenshots.py")
)
CHAPTERS = [path.stem for path in chapters.find()]
PAGES = ["index", *CHAPTERS, "ledger", "corrections"]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    notebooks = {name: chapters.read(chapters.NOTEBOOKS / f"{name}.ipynb") for name in CHAPTERS}
    warnings = site.build(notebooks, folder)
    pages = {name: (folder / f"{name}.html").read_text(encoding="utf-8") for name in PAGES}
    return SimpleNamespace(folder=folder, notebooks=notebooks, warnings=warnings, pages=pages)


@pytest.fixture(scope="module")
def browser():
    if not screenshots.BROWSER:
        pytest.skip("neither Chromium nor Chrome is on the path")
    with screenshots.chromium() as browser:
        yield browser


def test_sphinx_has_no_complaint(book):
    assert book.warnings == []


def test_every_link_resolves(book):
    ids = {name: set(re.findall(r' id="([^"]+)"', text)) for name, text in book.pages.items()}
    for name, text in book.pages.items():
        for page, anchor in re.findall(r'<a [^>]*href="(\w+)\.html#?([^"]*)"', text):
            assert page in ids or page == "search", (name, page)
            assert not anchor or unquote(anchor) in ids[page], (name, page, anchor)


def test_the_ledger_links_to_every_verdict(book):
    for entry in ledger.collect(book.notebooks):
        link = f'href="{entry.notebook}.html#{entry.anchor}"'
        assert link in book.pages["ledger"]
        assert (link in book.pages["corrections"]) == (entry.verdict in ("corrected", "differs"))
    for name in CHAPTERS:
        shown = re.findall(r'<div class="verdict verdict-\w+" id="([^"]+)"', book.pages[name])
        assert all(f'href="{name}.html#{anchor}"' in book.pages["ledger"] for anchor in shown)


def test_every_chapter_is_in_the_contents(book):
    contents = re.findall(r'href="(\d\d_\w+)\.html"', book.pages["index"].partition("<article")[0])
    assert list(dict.fromkeys(contents))[: len(CHAPTERS)] == CHAPTERS


def test_every_figure_keeps_its_alt_text(book):
    for name, notebook in book.notebooks.items():
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        alts = [o.metadata["image/png"].alt for o in outputs if "image/png" in o.get("data", {})]
        shown = re.findall(r'<img [^>]*alt="([^"]*)"', book.pages[name])
        assert list(map(html.unescape, shown)) == alts


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_typeset_offline_and_fits_a_phone(book, browser, name):
    page, faults = screenshots.visit(browser, book.folder / f"{name}.html", screenshots.PHONE)
    page.close()
    assert faults == []


def test_the_browser_would_see_a_fault(book, browser):
    broken = r'<span class="math">\(\nosuch\)</span><span class="math">\(x^\)</span> \frac'
    text = book.pages[CHAPTERS[0]].replace(
        "</section>", f'<p>{broken}<img src="no.png"></p></section>', 1
    )
    (book.folder / "broken.html").write_text(text, encoding="utf-8")
    page, faults = screenshots.visit(browser, book.folder / "broken.html")
    page.close()
    kinds = sorted(fault.partition(":")[0] for fault in set(faults))  # a load may be retried
    assert kinds == ["TeX error", "TeX error", "TeX left as text", "did not load"]


def test_search_works_from_a_folder(book, browser):
    page, faults = screenshots.visit(browser, book.folder / "index.html")
    page.keyboard.press("Control+k")
    page.keyboard.type("notation")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("search.html"))
    page.wait_for_selector('#search-results a[href^="00_start_here.html"]')
    assert faults == []
