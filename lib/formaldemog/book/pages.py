"""A notebook that has run, as the site shows it: numbered, set out, and with its anchors."""

import base64
import copy
import html
import itertools
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import nbformat
from docutils.nodes import make_id

from ..errors import InputError
from . import chapters
from .chapters import Notebook, tags
from .files import digest

# A chapter's number, or an audit's letters.
AUDITS = {"F": "feichtinger", "J": "jallbjorn", "R": "riffe", "S": "schoen", "SR": "schmertmann"}
NUMBER = rf"(?:\d{{1,2}}|{'|'.join(AUDITS)})\.\d+"
STATEMENTS = "Proposition|Lemma|Corollary|Theorem|Definition|Example"
CAPTIONS = "Figure|Table|Problem"

_STATEMENT = re.compile(rf"^> *\*\*({STATEMENTS}) ({NUMBER}).*(\n>.*)*", re.MULTILINE)
_CAPTION = re.compile(rf"^(> *)?\*\*({CAPTIONS}) ({NUMBER})\b(.+(\n.+)*)", re.MULTILINE)
_DISPLAY = re.compile(r"\$\$(.+?)\$\$(?:\s*<small>(.+?)</small>)?", re.DOTALL)
_TAG = re.compile(rf"\\tag\{{({NUMBER})\}}")
_MOVING = "application/vnd.plotly.v1+json"
_BREAK = "\n\n"
_OURS = "chain|steps|step|reason|givens|aside|label|doubt"


@dataclass
class Page:
    """A page's notebook, the Markdown that previews each of its anchors, and its pictures."""

    name: str
    notebook: Notebook
    previews: dict[str, str] = field(default_factory=dict)
    numbered: list[tuple[str, str]] = field(default_factory=list)  # such as ("figure", "6.1")
    pictures: dict[str, bytes] = field(default_factory=dict)
    title: str = ""

    @property
    def prefix(self) -> str:
        """What this page's own numbers start with."""
        letters = {f"audit_{work}": letter for letter, work in AUDITS.items()}
        return letters.get(self.name, str(chapters.number(self.name)))

    def texts(self) -> Iterator[tuple[Notebook, str]]:
        """Each piece of Markdown, in prose and in outputs, as its holder and its key there."""
        for cell in self.notebook.cells:
            if cell.cell_type == "markdown":
                yield cell, "source"
            for output in cell.get("outputs", []):
                if "text/markdown" in output.get("data", {}):
                    yield output.data, "text/markdown"

    def rewrite(self, change: Callable[[str], str]) -> None:
        """Pass each piece of Markdown through a function."""
        for holder, key in self.texts():
            holder[key] = change(holder[key])

    def add(self, kind: str, number: str, preview: str) -> str:
        """Make a numbered thing a target of links. Returns its anchor."""
        name = anchor(kind, number)
        if name in self.previews:
            raise InputError(f"{self.name}: {kind} {number} is given twice")
        self.previews[name] = preview
        self.numbered.append((kind.lower(), number))
        return name


def anchor(kind: str, number: str) -> str:
    """Such as proposition-6-2."""
    return f"{kind}-{number}".lower().replace(".", "-")


def tidied(text: str) -> str:
    """Without the styles meant for JupyterLab, and with no break before a per cent sign."""
    text = re.sub(rf'(<span class="(?:{_OURS})") style="[^"]*"', r"\1", text)
    return re.sub(r"(?<=[\d$])\s%", "\u00a0%", text)


def set_out(name: str, notebook: Notebook) -> Page:
    """The page for a notebook, before its references are linked."""
    page = Page(name, copy.deepcopy(notebook))
    cells = page.notebook.cells = list(_folded(page.notebook.cells))
    if cells and cells[0].cell_type == "markdown" and (number := chapters.number(name)):
        cells[0].source = re.sub(r"\A# ", f"# {number}. ", cells[0].source)
    for cell in cells:
        # One switch hides the code, so a cell needs no toggle of its own.
        cell.metadata = {"tags": [tag for tag in tags(cell) if tag != "hide-input"]}
        if cell.cell_type == "code":
            if chapters.number(name) is not None:
                cell.metadata["tags"].append("chapter")
            cell.outputs = list(_with_figures(page, cell.outputs))
            if not cell.outputs:
                cell.metadata["tags"].append("silent")
    _find_sections(page)
    page.rewrite(lambda text: _anchored(page, tidied(text)))
    return page


def misnumbered(page: Page) -> Iterator[str]:
    """A line for each kind of thing that is not numbered 1, 2, 3 down the page."""
    prefix = page.prefix
    for kind in dict(page.numbered):
        numbers = [number for other, number in page.numbered if other == kind]
        if numbers != [f"{prefix}.{count}" for count in range(1, len(numbers) + 1)]:
            yield f"{kind} numbers should count up from {prefix}.1, and run {', '.join(numbers)}"


def _folded(cells: list[Notebook]) -> Iterator[Notebook]:
    """The cells without those of ipywidgets, and with each run of solutions folded."""
    shown = [cell for cell in cells if "slider" not in tags(cell)]
    for folded, group in itertools.groupby(shown, lambda cell: "solution" in tags(cell)):
        run = list(group)
        if folded:
            run[0].source = run[0].source.removeprefix("**Solution.**").strip()
            opening = _markdown('<details class="solution"><summary>Solution</summary>')
            run = [opening, *run, _markdown("</details>")]
        yield from run


def _markdown(text: str) -> Notebook:
    return nbformat.v4.new_markdown_cell(text)


def _with_figures(page: Page, outputs: list[Notebook]) -> Iterator[Notebook]:
    """Each picture joined to its caption. myst-nb would drop the alt text."""
    for output, following in itertools.pairwise([*outputs, nbformat.NotebookNode()]):
        metadata = output.get("metadata", {})
        if alt := metadata.get("image/png", {}).get("alt"):
            picture = base64.b64decode(output.data["image/png"])
            path = f"_figures/{digest(picture)}.png"
            page.pictures[path] = picture
            width, height = (int.from_bytes(picture[at : at + 4]) for at in (16, 20))
            image = f'<img class="book-figure" alt="{html.escape(alt)}" src="{path}" '
            image += f'width="{width}" height="{height}">'
            caption = following.get("metadata", {}).get("caption", "")
            opening = "<figure"
            if found := re.match(rf"\*\*Figure ({NUMBER})", caption):
                caption = caption.replace(" ", "\u00a0", 1)
                opening += f' id="{page.add("Figure", found[1], image + _BREAK + caption)}"'
            if _MOVING in output.data:
                opening += f' data-moving="{_moving(page, output.data[_MOVING])}"'
            parts = [f"{opening}>{image}<figcaption>", caption, "</figcaption></figure>"]
            output.data = {"text/markdown": _BREAK.join(parts)}
        if "caption" not in metadata:
            yield output


def _moving(page: Page, plot: Notebook) -> str:
    """The path of a script that holds the curves: over file:// a page may fetch nothing else."""
    data = json.dumps(plot, separators=(",", ":"))
    path = f"_figures/{digest(data)}.js"
    page.pictures[path] = f'(window.bookPlots ??= {{}})["{path}"] = {data};'.encode()
    return path


def _find_sections(page: Page) -> None:
    """A heading is previewed with the paragraph that follows it, and the page by its title."""
    prose = [cell.source for cell in page.notebook.cells if cell.cell_type == "markdown"]
    text = re.sub(r"(?ms)^```.*?^```", "", _BREAK.join(prose))
    for level, title, opening in re.findall(r"(?m)^(#+) +(.+)(?=\n*((?:[^#\n].*\n?)*))", text):
        preview = f"**{title}**{_BREAK}{opening}"
        page.previews.setdefault(make_id(title), preview)
        if level == "#" and not page.title:
            page.title, page.previews[""] = title, preview


def _anchored(page: Page, text: str) -> str:
    """Statements, formulas and captions set apart. A no-break space keeps a name from linking."""

    def statement(found: re.Match[str]) -> str:
        body = re.sub(r"(?m)^> ?", "", found[0]).replace(f"{found[1]} ", f"{found[1]}\u00a0", 1)
        name = page.add(found[1], found[2], body)
        return f'<div class="proposition" id="{name}">\n\n{body}\n\n</div>\n'

    def caption(found: re.Match[str]) -> str:
        words = f"**{found[2]}\u00a0{found[3]}{found[4]}"
        name = page.add(found[2], found[3], words)
        return f'{found[1] or ""}<span class="named" id="{name}"></span>{words}'

    def display(found: re.Match[str]) -> str:
        tex, numbers = found[1], _TAG.findall(found[1])
        if not (numbers or found[2]):
            return found[0]
        names = [page.add("equation", number, f"$${tex}$$") for number in numbers]
        label = f'<span class="source">{found[2]}</span>' if found[2] else ""
        if len(numbers) == 1:  # several stay where MathJax puts them, each by its line
            tex, label = _TAG.sub("", tex), f'<span class="number">({numbers[0]})</span>{label}'
        anchors = "".join(f'<span class="named" id="{name}"></span>' for name in names)
        label = f'<span class="label">{label}</span>'
        return f'\n\n<div class="equation">{anchors}\n\n$${tex}$$\n\n{label}\n\n</div>\n\n'

    def number(found: re.Match[str]) -> str:
        before, after = found.string[: found.start()], found.string[found.start() :]
        own = before[before.rfind("<div") :] + after[: after.find("</div>")] + "</div>"
        repeated = own in page.previews.values() or found[1].partition(".")[0] != page.prefix
        if repeated or re.search(r'<div class="(conclusion|verdict|problem)', text):
            return found[0]
        return f'<span class="number" id="{page.add("equation", found[1], own)}">({found[1]})'

    text = re.sub(rf'<span class="number">\(({NUMBER})\)', number, text)
    return _DISPLAY.sub(display, _CAPTION.sub(caption, _STATEMENT.sub(statement, text)))
