"""Turns each reference into a link, gathers the previews, and finds the references that break."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import unquote

from docutils.nodes import make_id
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from . import chapters
from .lexicon import Lexicon, term_anchor, work_anchor
from .pages import AUDITS, CAPTIONS, NUMBER, STATEMENTS, Page, anchor

_KINDS = f"{STATEMENTS}|{CAPTIONS}|Equation"
_GAP = r"[ \n]+"  # not a no-break space, which marks a name that is no reference
_AND = rf"(?:,{_GAP}(?:and{_GAP})?|{_GAP}(?:and|or|to){_GAP})"
_PRINTED = r"(?:[A-Z]\.)?\d+[a-z]?"
_PATTERNS = {
    "link": r"(?<!!)\[(?P<words>(?:[^\[\]$]|\$[^$]*\$)*)\]"
    r"\((?P<file>\w+)?(?:\.(?:ipynb|md|py))?(?:#(?P<place>(?:[^()\s]|\([^()\s]*\))+))?\)",
    "kept": r"```(?s:.*?)```|`[^`]*`|\\\$|\$\$(?s:.*?)\$\$|\$[^$]+\$|<a (?s:.*?)</a>"
    r"|<summary(?s:.*?)</summary>|</?[a-z][^<>]*>|^#+ .*|\[[^\[\]]*\]\([^()]*\)",
    "numbered": rf"\b(?P<kind>(?i:{_KINDS}|Corollarie))"
    rf"(?:{_GAP}{NUMBER}|s{_GAP}{NUMBER}(?:{_AND}{NUMBER})*)(?!\.?\d| of [A-Z])",
    "printed": rf"\b(?P<sort>(?i:{_KINDS}))"
    rf"(?:{_GAP}{_PRINTED}|s{_GAP}{_PRINTED}(?:{_AND}{_PRINTED})*)(?!\.?\w)",
    "chapter": rf"\b[Cc]hapter(?:{_GAP}\d+|s{_GAP}\d+(?:{_AND}\d+)*)(?!\.?\d| of\b)",
    "term": r"(?<![*\w])\*(?P<italic>[^*\s$][^*$]*)\*(?!\*)",
}
_STATUS = re.compile(r'<span class="status (key-\w+)" title="(\w+)">(✓|<span[^<]*</span>)</span>')


class References:
    """All that can be linked to. `broken` and `unbuilt` fill as pages are linked."""

    def __init__(self, pages: Mapping[str, Page], lexicon: Lexicon, ledger_page: str) -> None:
        self.pages = pages
        self.broken: list[str] = []
        self.unbuilt: list[str] = []  # into a notebook that is absent, or of an earlier edition
        self.previews = {
            _href(name, place): preview
            for name, page in pages.items()
            for place, preview in page.previews.items()
        }
        for term, text in lexicon.terms.items():
            self.previews[_href("glossary", term_anchor(term))] = f"**{term}.** {text}"
        for key, text in lexicon.works.items():
            self.previews[_href("bibliography", work_anchor(key))] = text
        self._book = {path.stem for path in chapters.find()}
        self._entries: dict[str, dict[str, Any]] = {}
        self._by_key: dict[tuple[str, str], list[dict[str, Any]]] = defaultdict(list)
        self._steps: dict[str, str] = {}  # the page that shows the derivation with this key
        for name, page in pages.items():
            self._read_entries(name, page, ledger_page)
        citations = "|".join(map(_citation, sorted(lexicon.works, key=len, reverse=True)))
        patterns = _PATTERNS | {"work": citations or "(?!)"}
        either = "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items())
        self._pattern = re.compile(either, re.MULTILINE)

    def linked(self, name: str, text: str) -> str:
        """The Markdown of the page `name`, with its references and its marks as links."""
        text = self._pattern.sub(lambda found: self._link(name, found), text)
        return self._marked(name, text)

    def script(self) -> str:
        """The previews as HTML, in a script: over file:// a page may fetch nothing else."""
        markdown = MarkdownIt("commonmark").enable("table")
        markdown.use(dollarmath_plugin, double_inline=True, renderer=_for_mathjax)
        rendered = {
            text: re.sub(r' id="[^"]*"|</?a\b[^>]*>', "", markdown.render(text))
            for text in set(self.previews.values())
        }
        previews = {href: rendered[text] for href, text in self.previews.items()}
        return f"window.bookPreviews = {json.dumps(previews, ensure_ascii=False)};"

    def _read_entries(self, name: str, page: Page, ledger_page: str) -> None:
        for output in chapters.outputs(page.notebook):
            text = output.get("data", {}).get("text/markdown", "")
            for steps in re.findall(r'(?s)<div class="(?:derivation|theorem)">.*?</div>', text):
                for key, _, _ in _STATUS.findall(steps):
                    self._steps.setdefault(key, name)
                    self.previews.setdefault(_href(name, key), steps)
            fields = output.get("metadata", {}).get("formaldemog", {})
            if "verdict" not in fields:
                continue
            home = "ledger" if f'id="{fields["anchor"]}"' in ledger_page else name
            entry = self._entries[fields["anchor"]] = dict(fields, page=name)
            entry["href"] = _href(home, entry["anchor"])
            heading = f"**{_source(entry)}: {entry['verdict']}.** {entry['note']}"
            for place in {home, name}:
                preview = f"{heading}\n\n{entry.get('statement', '')}"
                self.previews[_href(place, entry["anchor"])] = preview
            for role, keys in entry.get("keys", {}).items():
                for key in keys:
                    self._by_key[role, key].append(entry)

    def _link(self, name: str, found: re.Match[str]) -> str:
        text = found[0]
        if found["link"] and (found["file"] or found["place"]):
            return self._file_link(name, found["words"], found["file"] or name, found["place"])
        if found["numbered"]:
            kind = found["kind"].lower().replace("corollarie", "corollary")
            return _each(text, NUMBER, lambda number: self._numbered(name, kind, number))
        if found["printed"] and name.startswith("audit_"):
            sort = "" if found["sort"].lower() == "equation" else found["sort"]
            start = f"ledger {name.removeprefix('audit_')} {sort}"
            return _each(text, _PRINTED, lambda ref: self._entry(f"{start} {ref}"))
        if found["chapter"]:
            return _each(text, r"\d+", lambda number: self._known(self._holder(number), ""))
        if found["term"]:
            term = term_anchor(found["italic"])
            href = self._known("glossary", term) or self._known("glossary", term.removesuffix("s"))
            return _a(href, text, "term") if href else f"*{self.linked(name, found['italic'])}*"
        if found["work"]:
            return _a(self._known("bibliography", work_anchor(text)), text)
        return text

    def _known(self, name: str, place: str) -> str | None:
        return _href(name, place) if _href(name, place) in self.previews else None

    def _entry(self, words: str) -> str | None:
        return self._entries.get(make_id(words), {}).get("href")

    def _holder(self, prefix: str) -> str:
        """The notebook whose numbers start so, here or in the whole book."""
        if prefix in AUDITS:
            return f"audit_{AUDITS[prefix]}"
        names = [*self.pages, *sorted(self._book)]
        return next((name for name in names if chapters.number(name) == int(prefix)), "")

    def _numbered(self, name: str, kind: str, number: str) -> str | None:
        holder = self._holder(number.partition(".")[0])
        href = self._known(holder, anchor(kind, number))
        # Where nothing is numbered, as in an earlier edition, these words are no reference.
        if not href and any(page.numbered for page in self.pages.values()):
            self._miss(name, holder, f"{kind} {number}")
        return href

    def _file_link(self, name: str, words: str, file: str, place: str | None) -> str:
        place = unquote(place or "")
        href: str | None
        if entry := self._entries.get(place):
            href = entry["href"] if file == "ledger" else _href(entry["page"], place)
        elif file in ("index", "ledger", "corrections", "glossary", "bibliography", "api"):
            href = self._known(file, place) if place else _href(file, "")
        elif file in self.pages and not place:
            href = _href(file, "")
        else:
            href = self._known(file, make_id(place)) if make_id(place) else None
        if not href:
            self._miss(name, file, f"the link to {file}#{place}".removesuffix("#"))
        return _a(href, words)

    def _miss(self, name: str, holder: str, what: str) -> None:
        absent = holder in self._book and holder not in self.pages
        earlier = holder != name and holder in self.pages and not self.pages[holder].numbered
        (self.unbuilt if absent or earlier else self.broken).append(f"{name}: {what}")

    def _marked(self, name: str, text: str) -> str:
        """Link each mark to its entry, with the source's number, and each verdict to its steps."""

        def margin(key: str) -> str:
            own = [entry for entry in self._by_key["own", key] if entry["source"] != "book"]
            own = [entry for entry in own if re.fullmatch(rf"(\w+ )?{_PRINTED}", entry["ref"])]
            links = " ".join(_a(entry["href"], _source(entry)) for entry in own[:2])
            return f'<span class="source">{links}</span>' if own else ""

        def status(found: re.Match[str]) -> str:
            key, strength, mark = found.groups()
            entries = self._by_key["own", key] + self._by_key["used", key]
            href = entries[0]["href"] if entries else "ledger.html"
            link = f'<a class="status" href="{href}" id="{key}" aria-label="{strength}">{mark}</a>'
            return link + margin(key)

        def verdict(found: re.Match[str]) -> str:
            own = self._entries.get(found[1], {}).get("keys", {}).get("own", [])
            for key in own:
                if (home := self._steps.get(key, name)) != name:
                    return (
                        f"{found[0]} {_a(_href(home, key), f'Derived in {chapters.label(home)}')}."
                    )
            return found[0]

        def definition(found: re.Match[str]) -> str:
            return f"{found[1]}{margin(found[2])}"

        text = re.sub(r'(?s)(class="definition numbered (key-\w+)".*?\)</span>)', definition, text)
        text = re.sub(r'<div class="verdict [^"]*" id="([^"]*)">\n\n.*', verdict, text)
        return _STATUS.sub(status, text)


def _href(name: str, place: str) -> str:
    return f"{name}.html#{place}" if place else f"{name}.html"


def _a(href: str | None, words: str, kind: str = "ref") -> str:
    return f'<a class="{kind}" href="{href}">{words}</a>' if href else words


def _each(text: str, pattern: str, href: Callable[[str], str | None]) -> str:
    """Link "equation 6.3" whole, and each number of "equations 6.3 and 6.4"."""
    kind, gap, rest = re.split(r"(\s+)", text, maxsplit=1)
    if re.fullmatch(pattern, rest):
        return _a(target, f"{kind}\u00a0{rest}") if (target := href(rest)) else text
    return kind + gap + re.sub(pattern, lambda found: _a(href(found[0]), found[0]), rest)


def _source(entry: Mapping[str, Any]) -> str:
    author = "" if entry["source"] == "book" else entry["source"].title()
    return f"{author.replace('Jallbjorn', 'Jallbjørn')} {entry['ref']}".strip()


def _citation(key: str) -> str:
    """Matches "Coale (1972)", "Coale's (1972)" and "Coale 1972"."""
    authors, _, year = key.removesuffix(")").partition(" (")
    names = _GAP.join(map(re.escape, authors.split()))
    year = re.escape(year)
    return rf"\b{names}(?:(?:['’]s)?{_GAP}\({year}\)|,?{_GAP}{year}\b)" if year else rf"\b{names}\b"


def _for_mathjax(tex: str, options: Mapping[str, Any]) -> str:
    escaped = tex.replace("&", "&amp;").replace("<", "&lt;")
    return rf"\[{escaped}\]" if options["display_mode"] else rf"\({escaped}\)"
