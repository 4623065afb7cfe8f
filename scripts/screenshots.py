"""Build chapters from their stored outputs, and photograph them in Chromium, a slice at a time.

    python scripts/screenshots.py 06 07 --out shots [--phone] [--also ledger corrections]

Reports broken links, TeX errors, outside requests and formulas too wide for the page.
"""

import argparse
import contextlib
import re
import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from formaldemog.book import chapters, site

LAPTOP, PHONE = {"width": 1280, "height": 1500}, {"width": 390, "height": 1400}
BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)

# Sphinx sees no TeX error. MathJax shows an unknown macro in red, and raises nothing.
TEX_ERRORS = """() => {
    const maths = [...(window.MathJax?.startup?.document.math ?? [])];
    const bad = maths.filter(m => m.typesetRoot.querySelector('mjx-merror, [mathcolor=red]'));
    const raw = [...document.querySelectorAll('article .math:not(:has(mjx-container))')];
    return [...bad.map(m => m.math), ...raw.map(element => element.textContent)];
}"""
TOO_WIDE = """() => [...(window.MathJax?.startup?.document.math ?? [])].flatMap(m => {
    const box = m.typesetRoot.closest('p, div');
    const over = box.scrollWidth - box.clientWidth;
    const wide = m.typesetRoot.firstChild.getBoundingClientRect().width > box.clientWidth - 9;
    return over > 2 && (wide || m.display) ? [`by ${over} px: ${m.math.trim().slice(0, 99)}`] : [];
})"""
PROSE = """() => [...document.querySelectorAll('article p')].map(p => {
    const copy = p.cloneNode(true);
    copy.querySelectorAll('.math, code').forEach(element => element.remove());
    return copy.textContent;
})"""


@contextlib.contextmanager
def chromium():
    quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=quiet)
        yield browser
        browser.close()


def visit(browser, path, viewport=LAPTOP):
    """The page, typeset and with its solutions unfolded, and a list of its faults."""
    page, faults = browser.new_page(viewport=viewport), []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(re.compile(r"^(https?|wss?)://"), refuse)
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    page.on("requestfailed", lambda request: faults.append(f"did not load: {request.url}"))
    page.goto(path.resolve().as_uri(), timeout=120_000)
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    page.evaluate("document.querySelectorAll('details.solution').forEach(d => d.open = true)")
    page.evaluate("async () => { await document.fonts.ready; }")
    faults += [f"TeX error: {tex}" for tex in page.evaluate(TEX_ERRORS)]
    prose = page.evaluate(PROSE)
    faults += [f"TeX left as text: {p[:150]}" for p in prose if re.search(r"\\[a-zA-Z]{2}", p)]
    if page.evaluate("document.documentElement.scrollWidth") > viewport["width"]:
        faults.append("the page scrolls sideways")
    return page, faults


def photograph(page, prefix):
    for old in prefix.parent.glob(f"{prefix.name}-[0-9]*.png"):
        old.unlink()
    page.add_style_tag(content="#pst-back-to-top, .bd-header-article { display: none !important }")
    height, box = page.viewport_size["height"], page.locator("article").first.bounding_box()
    tops = range(0, int(box["y"] + box["height"]), height - 60)
    for number, top in enumerate(tops, 1):
        page.evaluate("top => scrollTo({top, behavior: 'instant'})", top)
        clip = {"x": box["x"], "y": 0, "width": box["width"], "height": height}
        page.screenshot(path=f"{prefix}-{number:02}.png", clip=clip)
    print(f"{prefix}-01.png to -{len(tops):02}.png")


def stored(chosen):
    """The chosen chapters whole, and the headings of the rest, so that links can be followed."""
    notebooks = {}
    for path in [*chapters.NOTEBOOKS.glob("[0-9][0-9]_*.py"), *chosen]:
        if path in chosen:
            notebooks[path.stem] = chapters.read(path.with_suffix(".ipynb"))
            continue
        notebook = notebooks[path.stem] = chapters.unrun(path)
        notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
        for cell in notebook.cells:
            cell.source = "\n".join(re.findall(r"^#+ .*", cell.source, re.MULTILINE))
    return notebooks


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", metavar="NOTEBOOK", nargs="+", help="as for formaldemog refresh")
    parser.add_argument("--out", type=Path, required=True, help="for the site and the pictures")
    parser.add_argument("--phone", action="store_true", help="390 pixels wide, not 1280")
    parser.add_argument("--also", nargs="+", default=[], help="index, ledger or corrections")
    arguments = parser.parse_args()
    chosen = chapters.find(names=arguments.names)
    problems = site.build(stored(chosen), arguments.out / "site")
    with chromium() as browser:
        for name in [path.stem for path in chosen] + arguments.also:
            viewport = PHONE if arguments.phone else LAPTOP
            page, faults = visit(browser, arguments.out / "site" / f"{name}.html", viewport)
            problems += [f"{name}: {fault}" for fault in faults]
            for formula in page.evaluate(TOO_WIDE):
                print(f"{name}: a formula scrolls, too wide {formula}")
            photograph(page, arguments.out / (name + "-phone" * arguments.phone))
    print("\n".join(problems) or "No broken link, TeX error or outside request.")
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main())
