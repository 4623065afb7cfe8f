"""Gathers the verdicts from the notebooks' outputs, and writes the two pages that list them."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..schedules import InputError
from .chapters import Notebook

VERDICTS = {
    "defined": "A definition or an assumption: there is nothing to check.",
    "proved": "Every step was established symbolically, or by a named theorem.",
    "checked": "Holds numerically over a stated range. That is not a proof.",
    "approximate": "An approximation, whose error is measured.",
    "corrected": "The printed form fails a check, and its replacement passes.",
    "reproduced": "A table, figure or stated number, recomputed within a stated tolerance.",
    "differs": "Recomputed and not matched. Both values are given.",
}
SOURCES = {
    "feichtinger": (
        "Feichtinger, Rau and Novák",
        "G. Feichtinger, R. Rau and A. J. Novák (2023). *On the momentum of pseudostable "
        "populations.* Vienna Institute of Demography Working Paper 01/2023. "
        "doi:10.1553/0x003e187b",
    ),
    "schoen": (
        "Schoen, Jonsson and Tufis",
        "R. Schoen, S. H. Jonsson and P. Tufis. *A population with continually declining "
        "mortality.* Manuscript, Pennsylvania State University.",
    ),
    "schmertmann": (
        "Schmertmann and Rau",
        "C. P. Schmertmann and R. Rau (2015). *Stationary fertility trajectories and negative "
        "population momentum under continually falling mortality.* Draft of 29 March 2015.",
    ),
    "riffe": (
        "Riffe",
        "T. Riffe (2013). *Renewal and stability in populations structured by remaining years of "
        "life.* Draft of 14 November 2013, marked preliminary by its author.",
    ),
    "jallbjorn": (
        "Jallbjørn and Jarner",
        "S. Jallbjørn and S. F. Jarner (2021). *Pension systems: demography and mortality.* "
        "Lecture notes, demography part III, University of Copenhagen.",
    ),
    "book": ("This book", "Results derived here, which none of the five works states."),
}


@dataclass(frozen=True)
class Entry:
    source: str
    ref: str
    verdict: str
    notebook: str
    note: str
    anchor: str
    consequence: str
    slip: bool
    evidence: str

    def link(self, text: str) -> str:
        return f'<a href="{self.notebook}.html#{self.anchor}">{text}</a>'

    @property
    def name(self) -> str:
        return (
            f"equation {self.ref}" if re.fullmatch(r"([A-Z]\.)?\d+[a-z]?", self.ref) else self.ref
        )

    @property
    def chapter(self) -> str:
        return f"chapter&nbsp;{int(self.notebook[:2])}"


def collect(notebooks: Mapping[str, Notebook]) -> list[Entry]:
    """Every entry in these notebooks' outputs, by source, and with 2 before 10 within one."""
    found: dict[str, Entry] = {}
    for name, notebook in sorted(notebooks.items()):
        for output in (out for cell in notebook.cells for out in cell.get("outputs", [])):
            if fields := output.get("metadata", {}).get("formaldemog"):
                entry = Entry(notebook=name, **fields)
                # By anchor, which also catches "Table 1" beside "table 1".
                if (first := found.setdefault(entry.anchor, entry)) is not entry:
                    raise InputError(
                        f"{entry.source} {entry.ref} is in the ledger twice: "
                        f"in {first.notebook} and in {name}"
                    )
    return sorted(found.values(), key=_order)


def as_json(entries: Sequence[Entry]) -> str:
    keys = ("source", "ref", "verdict", "notebook", "note")
    return json.dumps([{key: getattr(e, key) for key in keys} for e in entries], indent=1) + "\n"


def tally(entries: Sequence[Entry]) -> str:
    counts = Counter(entry.verdict for entry in entries)
    parts = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
    return (
        f"1 entry: {parts}" if len(entries) == 1 else f"{len(entries)} entries: {parts or 'none'}"
    )


def ledger_page(entries: Sequence[Entry]) -> str:
    page = [
        "# The ledger",
        "Each verdict here comes from a check that ran in a chapter, and links to that check. "
        f"The ledger holds {tally(entries)}.",
        _table("ledger-key", [[_badge(verdict), text] for verdict, text in VERDICTS.items()]),
    ]
    for key, (name, citation) in SOURCES.items():
        if own := [entry for entry in entries if entry.source == key]:
            rows = [
                [e.link(e.name), _badge(e.verdict), f"{e.note} {e.consequence}", e.link(e.chapter)]
                for e in own
            ]
            page += [f"## {name}", citation, f"{tally(own)}.", _table("ledger", rows)]
    return "\n\n".join(page) + "\n"


def corrections_page(entries: Sequence[Entry]) -> str:
    page = [
        "# Corrections",
        "Where a check did not bear out what is printed. The works are drafts, working papers and "
        "lecture notes, read in text converted from PDF: a slip may be the conversion's, or may "
        "have been mended in a later version. [The ledger](ledger.md) cites the versions used.",
    ]
    minor = [entry for entry in entries if not entry.consequence]
    for heading, group in {
        "Corrections that change a conclusion": [e for e in entries if e.consequence],
        "Other results that need a change or a condition": [
            e for e in minor if e.verdict == "corrected" and not e.slip
        ],
        "Slips of the pen": [e for e in minor if e.slip],
        "Figures that we could not match": [e for e in minor if e.verdict == "differs"],
    }.items():
        page += [f"## {heading}"] + ["None."] * (not group)
        for entry in group:
            page += [
                f"### {SOURCES[entry.source][0]}, {entry.name}",
                f"{_badge(entry.verdict)} {entry.note}",
                entry.consequence and f"> **What changes.** {' '.join(entry.consequence.split())}",
                entry.evidence,
                entry.link(f"See the check in {entry.chapter}") + ".",
            ]
    return "\n\n".join(filter(None, page)) + "\n"


def _order(entry: Entry) -> tuple[int, list[str | int]]:
    pieces = re.split(r"(\d+)", entry.ref.casefold())
    natural = [int(piece) if i % 2 else piece for i, piece in enumerate(pieces)]
    return list(SOURCES).index(entry.source), natural


def _badge(verdict: str) -> str:
    return f'<span class="verdict-badge verdict-{verdict}">{verdict}</span>'


def _table(kind: str, rows: Sequence[Sequence[str]]) -> str:
    # Not a Markdown table, where a bar in a note's mathematics would end the cell.
    items = ["* - " + "\n  - ".join(" ".join(cell.split()) for cell in row) for row in rows]
    return "\n".join(["````{list-table}", f":class: {kind}", "", *items, "````"])
