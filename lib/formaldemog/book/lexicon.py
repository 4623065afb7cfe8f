"""The glossary, the index of symbols and the bibliography, from settings/reference/*.toml."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from docutils.nodes import make_id

from ..errors import InputError


@dataclass
class Lexicon:
    """Each table maps a term, a symbol in TeX or a citation to its Markdown."""

    terms: dict[str, str]
    symbols: dict[str, str]
    works: dict[str, str]

    @classmethod
    def read(cls, folder: Path) -> "Lexicon":
        """All the files as one. A symbol gathers its meanings; of the rest, the first counts."""
        lexicon = cls({}, {}, {})
        for path in sorted(folder.glob("*.toml"), key=lambda path: (path.stem != "book", path)):
            try:
                tables = tomllib.loads(path.read_text(encoding="utf-8"))
            except tomllib.TOMLDecodeError as error:
                raise InputError(f"{path} is not readable: {error}") from None
            if unknown := set(tables) - {"terms", "symbols", "works"}:
                raise InputError(f"{path.name}: {min(unknown)} is not terms, symbols or works")
            for name in ("terms", "works"):
                known = getattr(lexicon, name)
                taken = set(map(make_id, known))
                known |= {k: v for k, v in tables.get(name, {}).items() if make_id(k) not in taken}
            for symbol, meaning in tables.get("symbols", {}).items():
                lexicon.symbols[symbol] = f"{lexicon.symbols.get(symbol, '')} {meaning}".strip()
        return lexicon

    def glossary_page(self) -> str:
        """Terms, then symbols."""
        terms = {
            f'<span id="{term_anchor(term)}">{term}</span>': self.terms[term]
            for term in sorted(self.terms, key=str.casefold)
        }
        symbols = {f"${tex}$": self.symbols[tex] for tex in sorted(self.symbols, key=_by_letter)}
        return "\n\n".join(
            [
                "# Glossary and symbols",
                "## Terms",
                _definitions("terms", terms),
                "## Symbols",
                "Latin letters come first, then Greek. Ages and times are in years.",
                _definitions("symbols", symbols),
            ]
        )

    def bibliography_page(self) -> str:
        """The works by author."""
        works = {
            f'<a class="plain" id="{work_anchor(key)}">{key}</a>': text
            for key, text in sorted(self.works.items())
        }
        lead = "A work that we know only through another says so."
        return "\n\n".join(["# Bibliography", lead, _definitions("works", works)])


def term_anchor(term: str) -> str:
    """Where a term stands in the glossary."""
    return str(make_id(f"term {term}"))


def work_anchor(citation: str) -> str:
    """Where a work stands in the bibliography, however its citation is punctuated."""
    return str(make_id("work " + re.sub(r"['’]s?\b", "", citation)))


def _by_letter(tex: str) -> tuple[bool, str, str]:
    plain = re.sub(r"\\(mathrm|mathbf|text|bar|hat|tilde)\b|[{} ]", "", tex).replace(r"\ell", "l")
    return plain.startswith("\\"), plain.casefold(), plain


def _definitions(kind: str, entries: Mapping[str, str]) -> str:
    items = [f"{name}\n: {' '.join(text.split())}" for name, text in entries.items()]
    return "\n\n".join([f'<div class="lexicon {kind}">', *items, "</div>"])
