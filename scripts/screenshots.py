"""Build a page or two, measure them in Chromium, and photograph them a slice at a time.

    python scripts/screenshots.py 06 audit_feichtinger --out shots [--phone] [--dark]

A notebook is run only if its code, or the library, changed since the last call with this --out.
"""

import argparse
import re
import sys
from pathlib import Path

from chromium import LAPTOP, launch, load, new_tab
from docutils.nodes import make_id

from formaldemog import InputError
from formaldemog.book import chapters, pages, running, site
from formaldemog.book.cache import Cache

PHONE = {"width": 390, "height": 1400}
SLICE = 1560  # the height of a photograph, in pixels

# Sphinx sees no TeX error. MathJax shows an unknown macro in red, and raises nothing.
# What is folded away has not been typeset, and is only compiled here.
TEX_ERRORS = r"""async () => {
    const maths = [...(window.MathJax?.startup?.document.math ?? [])];
    const bad = maths.filter(m => m.typesetRoot.querySelector('mjx-merror, [mathcolor=red]'));
    const errors = bad.map(m => m.math);
    for (const element of document.querySelectorAll('article .math:not(:has(mjx-container))')) {
        const text = element.textContent.trim();
        if (element.closest('details:not([open])')) {
            const tex = text.replace(/^\\[[(]|\\[\])]$/g, ''), display = element.matches('div');
            const compiled = await MathJax.tex2mmlPromise(tex, {display});
            if (!/<merror|mathcolor="red"/.test(compiled)) continue;
        }
        errors.push(text);
    }
    return errors;
}"""
UNFOLD = """async () => {
    await MathJax.typesetPromise(document.querySelectorAll('details > *'));
    document.querySelectorAll('details.solution').forEach(details => details.open = true);
}"""
TOO_WIDE = """() => [...(window.MathJax?.startup?.document.math ?? [])].flatMap(m => {
    const box = m.typesetRoot.closest('.formula, .start, p, div');
    const over = box.scrollWidth - box.clientWidth;
    const wide = m.typesetRoot.firstChild.getBoundingClientRect().width > box.clientWidth - 9;
    return over > 4 && (wide || m.display) ? [`by ${over} px: ${m.math.trim().slice(0, 99)}`] : [];
})"""
LENGTHS = """() => {
    const foot = element => element ? element.getBoundingClientRect().bottom + scrollY : 0;
    const top = element => element ? element.getBoundingClientRect().top + scrollY : 0;
    const sections = [...document.querySelectorAll('article > section > section')];
    return {
        page: foot(document.querySelector('article')),
        picture: foot(document.querySelector('article figure')),
        sections: sections.map(s => [s.firstElementChild.innerText, foot(s) - top(s)]),
    };
}"""
MOVING_DRAWN = """() => [...document.querySelectorAll('figure[data-moving]')].every(figure => {
    const {top, bottom} = figure.getBoundingClientRect();
    return bottom <= 0 || top > innerHeight || figure.querySelector('.main-svg');
})"""
PROSE = """() => [...document.querySelectorAll('article p')].map(p => {
    const copy = p.cloneNode(true);
    copy.querySelectorAll('.math, code').forEach(element => element.remove());
    return copy.textContent;
})"""


def visit(page, path):
    """Open a page in this tab. Returns the faults of its text and its width."""
    load(page, path.resolve().as_uri())
    page.wait_for_function(MOVING_DRAWN)
    faults = [f"TeX error: {tex}" for tex in page.evaluate(TEX_ERRORS)]
    prose = page.evaluate(PROSE)
    faults += [f"TeX left as text: {p[:150]}" for p in prose if re.search(r"\\[a-zA-Z]{2}", p)]
    if scrolls_sideways(page):
        faults.append("the page scrolls sideways")
    return faults


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")


def measure(page):
    """The page's length as a reader first meets it, and where its first picture ends."""
    lengths = page.evaluate(LENGTHS)
    screen = page.viewport_size["height"]
    picture = f"ends at {lengths['picture'] / screen:.1f}" if lengths["picture"] else "is missing"
    yield f"{lengths['page'] / screen:.1f} screens; the first picture {picture}"
    yield "; ".join(
        f"{title.strip('# ')} {height / screen:.1f}" for title, height in lengths["sections"]
    )


def review(run):
    """What an editor would count in the notebook itself."""
    cells = list(enumerate(run.notebook.cells, 1))
    prose = " ".join(cell.source for _, cell in cells if cell.cell_type == "markdown")
    lines = {
        number: len([line for line in cell.source.splitlines() if line.strip()])
        for number, cell in cells
        if cell.cell_type == "code"
    }
    words = len(prose.split())
    yield f"{words} words, {sum(lines.values())} lines of code: " + (
        f"{words / max(1, sum(lines.values())):.1f} words a line"
    )
    longest = sorted(lines, key=lambda number: -lines[number])[:3]
    over = sum(count > 10 for count in lines.values())
    yield f"{over} of {len(lines)} cells pass 10 lines; " + ", ".join(
        f"{run.describe(number)} has {lines[number]}" for number in longest
    )
    if slowest := sorted(run.seconds, key=lambda number: -run.seconds[number])[:3]:
        yield f"{sum(run.seconds.values()):.1f} s of CPU; " + ", ".join(
            f"{run.describe(number)} {run.seconds[number]:.1f} s" for number in slowest
        )
    yield from pages.misnumbered(pages.set_out(run.path.stem, run.notebook))


def photograph(page, prefix):
    for old in prefix.parent.glob(f"{prefix.name}-[0-9]*.png"):
        old.unlink()
    page.set_viewport_size(page.viewport_size | {"height": SLICE})
    page.add_style_tag(content="#pst-back-to-top, .bd-header-article { display: none !important }")
    article, top, count = page.locator("article").first, 0, 0
    while not count or top + 60 < article.evaluate("article => article.offsetHeight"):
        page.evaluate("top => scrollTo({top, behavior: 'instant'})", top)
        page.wait_for_function(MOVING_DRAWN)
        box, count = article.bounding_box(), count + 1
        skipped = top - page.evaluate("scrollY")  # the last slice cannot scroll to its top
        height = max(60, min(SLICE, box["y"] + box["height"] + 20) - skipped)
        clip = {"x": box["x"], "y": skipped, "width": box["width"], "height": height}
        page.screenshot(path=f"{prefix}-{count:02}.png", clip=clip)
        top += SLICE - 60
    return f"{prefix}-01.png to -{count:02}.png"


def is_promised(warning):
    """Whether the source of a notebook that was not built holds what this reference wants."""
    if not warning.endswith("is not in these notebooks"):
        return False
    sources = {path.stem: path.read_text(encoding="utf-8") for path in chapters.find()}
    if found := re.search(r"the link to (\w+)#?(\S*)", warning):
        headings = re.findall(r"(?m)^# #+ (.*)", sources[found[1]])
        known = ["", *map(make_id, headings)]
        return found[2].startswith("ledger-") or make_id(found[2]) in known
    kind, number = warning.split()[1:3]
    written = rf"\*\*{kind} {number}\b"
    if kind in ("equation", "figure", "problem"):
        written += rf'|number(=|ed\()"{number}"|tag\{{{number}\}}'
    return any(re.search(written, text, re.IGNORECASE) for text in sources.values())


def options():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", metavar="NOTEBOOK", nargs="+", help="as for formaldemog refresh")
    parser.add_argument("--out", type=Path, required=True, help="for the site and the pictures")
    parser.add_argument("--also", nargs="+", default=[], help="other pages, such as ledger")
    for flag, does in {
        "--phone": "390 pixels wide, not 1280",
        "--dark": "in dark mode",
        "--print": "write a PDF, as the browser would print it",
        "--code": "with the code shown",
        "--no-pictures": "measure only",
        "--stored": "take the outputs in the .ipynb, and run nothing",
    }.items():
        parser.add_argument(flag, action="store_true", help=does)
    return parser.parse_args()


def look_at(browser, name, arguments):
    """Print the page's measures and where its pictures are. Returns its faults."""
    viewport = PHONE if arguments.phone else LAPTOP
    page, faults = new_tab(browser, viewport, color_scheme="dark" if arguments.dark else "light")
    faults += visit(page, arguments.out / "site" / f"{name}.html")
    if arguments.code:
        page.evaluate("document.getElementById('show-code').checked = true")
    for line in measure(page):
        print(f"{name}: {line}")
    views = [view for view in ("phone", "dark", "code") if getattr(arguments, view)]
    prefix = arguments.out / "-".join([name, *views])
    if arguments.print:
        page.pdf(path=f"{prefix}.pdf", format="A4")
        print(f"{prefix}.pdf")
    page.evaluate(UNFOLD)
    for formula in page.evaluate(TOO_WIDE):
        print(f"{name}: a formula scrolls, too wide {formula}")
    if not (arguments.print or arguments.no_pictures):
        print(photograph(page, prefix))
    page.close()
    return [f"{name}: {fault}" for fault in faults]


def main():
    arguments = options()
    paths, cache = chapters.find(names=arguments.names), Cache(arguments.out / "site")
    if arguments.stored:
        runs = [running.Run(path, chapters.read(path.with_suffix(".ipynb"))) for path in paths]
    else:  # one at a time, to leave the other cores free
        runs = [run for path in paths for run in running.run_all([path], cache)]
    if failures := [run.failure for run in runs if run.failure]:
        return "\n".join(failures)
    for run in runs:
        for line in review(run):
            print(f"{run.path.stem}: {line}")
    notebooks = {run.path.stem: run.notebook for run in runs}
    warnings = site.build(notebooks, arguments.out / "site", cache, draft=True)
    # The front page and the glossary point at much that was not built.
    others = ("index", "glossary", "bibliography")
    problems = [w for w in warnings if not (w.startswith(others) or is_promised(w))]
    with launch() as browser:
        for name in [*notebooks, *arguments.also]:
            problems += look_at(browser, name, arguments)
    print("\n".join(problems) or "No broken link, TeX error or outside request.")
    return bool(problems)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as error:
        sys.exit(str(error))
