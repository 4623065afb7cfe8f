"""The whole book, built from its stored outputs and read as a browser reads it."""

import html
import re
from types import SimpleNamespace
from urllib.parse import unquote

import chromium
import pytest
import screenshots

import formaldemog as fd
from formaldemog import proof
from formaldemog.book import api, chapters, ledger, pages, site

pytestmark = pytest.mark.slow

NOTEBOOKS = [path.stem for path in chapters.find()]
PAGES = ["index", *NOTEBOOKS, "ledger", "corrections", "glossary", "bibliography", "api"]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    notebooks = {name: chapters.read(chapters.NOTEBOOKS / f"{name}.ipynb") for name in NOTEBOOKS}
    warnings = site.build(notebooks, folder)
    texts = {path.stem: path.read_text(encoding="utf-8") for path in folder.glob("*.html")}
    return SimpleNamespace(folder=folder, notebooks=notebooks, warnings=warnings, pages=texts)


@pytest.fixture(scope="module")
def tab(browser):
    """One for all the tests, so that the browser compiles MathJax and Plotly once."""
    return chromium.new_tab(browser)


@pytest.fixture
def visit(tab):
    def visit(path):
        page, faults = tab
        page.goto("about:blank")  # or the last page would be laid out again
        page.set_viewport_size(chromium.LAPTOP)
        faults.clear()
        faults += screenshots.visit(page, path)
        return page, faults

    return visit


def test_sphinx_has_no_complaint(book):
    assert [line for line in book.warnings if "The site's problems" not in line] == []


def test_every_link_resolves(book):
    ids = {name: set(re.findall(r' id="([^"]+)"', text)) for name, text in book.pages.items()}
    for name, text in book.pages.items():
        for page, anchor in re.findall(r'<a [^>]*href="([\w-]*)(?:\.html|(?=#))#?([^"]*)"', text):
            assert (page or name) in ids, (name, page)
            assert not anchor or unquote(anchor) in ids[page or name], (name, page, anchor)


def test_the_ledger_links_to_every_verdict(book):
    for entry in ledger.collect(book.notebooks):
        link = f'href="{entry.notebook}.html#{entry.anchor}"'
        assert link in book.pages["ledger"]
        assert (link in book.pages["corrections"]) == (entry.verdict in ("corrected", "differs"))


def test_every_notebook_is_in_the_contents(book):
    sidebar = book.pages["index"].partition("<article")[0]
    contents = re.findall(r'class="reference internal" href="((?:\d\d|audit)_\w+)\.html"', sidebar)
    assert contents == NOTEBOOKS


def test_every_figure_keeps_its_alt_text(book):
    for name, notebook in book.notebooks.items():
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        alts = [o.metadata["image/png"].alt for o in outputs if "image/png" in o.get("data", {})]
        shown = re.findall(r'<img [^>]*alt="([^"]*)"', book.pages[name])
        assert [html.unescape(alt).replace("\u00a0", " ") for alt in shown] == alts


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_numbers_count_up_and_every_figure_of_a_chapter_has_one(book, name):
    assert list(pages.misnumbered(pages.set_out(name, book.notebooks[name]))) == []
    assert chapters.number(name) is None or "<figure>" not in book.pages[name]


def test_the_front_page_shows_each_figure_that_it_names(book):
    front = (chapters.NOTEBOOKS / "settings" / "index.md").read_text(encoding="utf-8")
    named = re.findall(r"\{finding (\S+)", front)
    assert book.pages["index"].count('class="book-figure"') == len(named) > 0


def test_six_chapters_have_a_figure_that_moves(book):
    assert sum("data-moving" in text for text in book.pages.values()) >= 6


def test_the_reference_has_every_public_name(book):
    described = "".join(text for name, text in book.pages.items() if name.startswith("api-"))
    names = [*fd.__all__, *proof.__all__, "renewal", "slider", "builds_on"]
    names += [name for _, members in api.public("formaldemog.models") for name in members]
    assert [name for name in names if not re.search(rf'id="[\w.-]*\.{name}"', described)] == []


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_typeset_offline_and_fits(book, visit, name):
    page, faults = visit(book.folder / f"{name}.html")
    lengths = page.evaluate(screenshots.LENGTHS)
    page.set_viewport_size(screenshots.PHONE)
    assert not screenshots.scrolls_sideways(page) and faults == []
    if chapters.number(name) is not None:
        screen = chromium.LAPTOP["height"]
        assert lengths["page"] <= 14 * screen and 0 < lengths["picture"] <= 2 * screen


def first_with(book, mark):
    return book.folder / f"{next(name for name in NOTEBOOKS if mark in book.pages[name])}.html"


def test_a_slider_moves_by_keyboard_and_without_scripts_the_still_shows(book, visit, browser):
    page, faults = visit(first_with(book, "data-moving"))
    figure = page.locator("figure[data-moving]").first
    figure.scroll_into_view_if_needed()
    figure.locator(".scatterlayer path").first.wait_for(state="attached")
    drawn = []
    for key in ("Home", "End"):
        figure.locator("input").press(key)
        paths = figure.locator(".scatterlayer path")
        drawn.append(paths.evaluate_all("paths => paths.map(path => path.getAttribute('d'))"))
    assert drawn[0] != drawn[1] and faults == [] and not figure.locator("img").is_visible()
    plain = browser.new_page(java_script_enabled=False)
    plain.goto(page.url)
    assert plain.locator("figure[data-moving] img").first.is_visible()


def test_a_reference_is_previewed_and_one_switch_shows_the_code(book, visit):
    page, faults = visit(first_with(book, "html#proposition-"))
    link = page.locator('a.ref[href*="#proposition-"]:visible').first
    link.focus()
    number = link.get_attribute("href").partition("proposition-")[2].replace("-", ".")
    page.locator("#preview", has_text=f"Proposition {number}").wait_for()
    code = page.locator(".cell:not(.tag_show-input) > .cell_input:visible")
    assert code.count() == 0
    page.check("#show-code")
    page.reload()
    assert code.count() > 0 and faults == []
    page.uncheck("#show-code")
    assert code.count() == 0


def test_a_solution_is_typeset_when_it_is_opened(book, visit):
    page, faults = visit(first_with(book, '<details class="solution">'))
    solution = page.locator("details.solution:has(.math)").first
    assert not solution.locator("mjx-container").count()
    solution.locator("summary").first.click()
    solution.locator("mjx-container").first.wait_for()
    assert faults == []


def test_the_browser_would_see_a_fault(book, visit):
    broken = r'<span class="math">\(\nosuch\)</span><span class="math">\(x^\)</span> \frac'
    folded = r'<span class="math">\(\folded\)</span><div class="math">\[y^\]</div>'
    added = f'<p>{broken}<img src="no.png"></p><details>{folded}</details>'
    text = book.pages["bibliography"].replace("</section>", f"{added}</section>", 1)
    (book.folder / "broken.html").write_text(text, encoding="utf-8")
    page, faults = visit(book.folder / "broken.html")
    kinds = sorted(fault.partition(":")[0] for fault in set(faults))  # a load may be retried
    assert kinds == [*["TeX error"] * 4, "TeX left as text", "did not load"]


def test_search_works_from_a_folder(book, visit):
    page, faults = visit(book.folder / "index.html")
    page.keyboard.press("Control+k")
    page.keyboard.type("notation")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("search.html"))
    page.wait_for_selector('#search-results a[href^="00_start_here.html"]')
    assert faults == []
