"""Gathers the verdicts from the notebooks' outputs, and writes the two pages that list them."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from .blueprint import Box, picture
from .chapters import Notebook, label, outputs

VERDICTS = {
    "defined": "A definition or an assumption: there is nothing to check.",
    "proved": "The machine derived this very statement from the premises shown.",
    "argued": "The machine checked the parts; the step from them to the conclusion is in words.",
    "checked": "Holds numerically over a stated range. That is not a proof.",
    "approximate": "An approximation, whose error is measured.",
    "corrected": "On the work's own assumptions the printed form fails; its replacement passes.",
    "reproduced": "Printed numbers, recomputed within a stated tolerance.",
    "redrawn": "A figure drawn from its caption. The original was not seen.",
    "differs": "Recomputed from the work's own inputs, and not matched. Both values are given.",
    "untestable": "The work's data or settings are not to be had. Ours is shown, with no blame.",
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
    """One verdict, as `Source.record` stored it. Older notebooks lack the fields with defaults."""

    source: str
    ref: str
    verdict: str
    notebook: str
    note: str
    anchor: str
    consequence: str
    slip: bool
    evidence: str
    statement: str = ""
    premises: Sequence[str] = ()
    inputs: Sequence[str] = ()
    rests_on: Sequence[Mapping[str, Any]] = ()
    keys: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def uses(self) -> list[str]:
        """The statements of the earlier results on which this one rests."""
        used = {place for node in self.rests_on for place in node["uses"]}
        nodes = [self.rests_on[place] for place in sorted(used)]
        return [node["statement"] for node in nodes if node["status"] != "assumed"]

    def link(self, text: str) -> str:
        return f'<a href="{self.notebook}.html#{self.anchor}">{text}</a>'

    @property
    def name(self) -> str:
        return (
            f"equation {self.ref}" if re.fullmatch(r"([A-Z]\.)?\d+[a-z]?", self.ref) else self.ref
        )

    @property
    def chapter(self) -> str:
        return label(self.notebook).replace(" ", "&nbsp;")


def collect(notebooks: Mapping[str, Notebook]) -> list[Entry]:
    """Every entry in these notebooks' outputs, by source, and with 2 before 10 within one."""
    found: dict[str, Entry] = {}
    for name, notebook in sorted(notebooks.items()):
        for output in outputs(notebook):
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
    """The entries as `formaldemog check --json` writes them."""
    keys = ("source", "ref", "verdict", "notebook", "note", "statement", "premises", "uses")
    return json.dumps([{key: getattr(e, key) for key in keys} for e in entries], indent=1) + "\n"


def tally(entries: Sequence[Entry]) -> str:
    """How many entries have each verdict, in words."""
    counts = Counter(entry.verdict for entry in entries)
    parts = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
    return (
        f"1 entry: {parts}" if len(entries) == 1 else f"{len(entries)} entries: {parts or 'none'}"
    )


def ledger_page(entries: Sequence[Entry]) -> str:
    """In Markdown, every entry with its statement, its premises and what it rests on."""
    page = [
        "# The ledger",
        "Each verdict here comes from a check that ran in a chapter or an audit, and links to "
        f"that check. The ledger holds {tally(entries)}.",
        _div("ledger-key", *(f"{_badge(verdict)} {text}" for verdict, text in VERDICTS.items())),
    ]
    recorded = {key: e for e in reversed(entries) for key in e.keys.get("own", ())}
    for key, (name, citation) in SOURCES.items():
        if own := [entry for entry in entries if entry.source == key]:
            page += [f"## {name}", citation, f"{tally(own)}."]
            page += [_entry(entry, recorded) for entry in own]
    return "\n\n".join(page) + "\n"


def _entry(entry: Entry, recorded: Mapping[str, Entry]) -> str:
    words = " ".join(f"{entry.note} {entry.consequence}".split())
    heading = f"{_badge(entry.verdict)} **{entry.link(entry.name)}** ({entry.chapter}). {words}"
    inputs = "; ".join(dict.fromkeys(entry.inputs))
    beside = " ".join(re.findall(r'<span class="givens own">(.*?)</span>', entry.statement))
    shared = [premise for premise in entry.premises if premise not in beside]
    return _div(
        "ledger-entry",
        heading,
        _div("statement", entry.statement) if entry.statement else "",
        f"Given {'; '.join(shared)}." if shared else "",
        f"On the work's own inputs: {inputs}." if inputs else "",
        _rests_on(entry, recorded),
        anchor=entry.anchor,
    )


def _rests_on(entry: Entry, recorded: Mapping[str, Entry]) -> str:
    joined = any(node["uses"] for node in entry.rests_on)
    named = (entry.source == "book" and joined) or entry.ref.startswith(("Proposition", "Lemma"))
    ruled = any(node["name"] not in ("derivation", "premise") for node in entry.rests_on)
    if not entry.rests_on or not (named or ruled or entry.uses):
        return ""
    boxes, legend = [], []
    for number, node in enumerate(entry.rests_on, 1):
        others = [recorded.get(key, entry) for key in node["keys"]]
        other = next((each for each in others if each is not entry), None)
        name = node["name"]
        if name == "derivation" and node.get("number"):
            name = f"equation {node['number']}"
        elif name == "derivation" and other:
            name = other.name
        boxes.append(Box(name, node["status"], node["uses"]))
        link = f' (<a href="#{other.anchor}">{other.name}</a>)' if other else ""
        legend.append(f"{number}. {' '.join(node['statement'].split())}{link}")
    drawing = picture(boxes, f"What {entry.name} rests on; the list below names each box.")
    parts = ["<details><summary>What it rests on</summary>", _div("rests-on", drawing)]
    return "\n\n".join([*parts, "\n".join(legend), "</details>"])


def corrections_page(entries: Sequence[Entry]) -> str:
    """In Markdown, the entries that find fault, with the weightiest first."""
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
        "Printed numbers that we could not match": [e for e in minor if e.verdict == "differs"],
    }.items():
        page += [f"## {heading}", "" if group else "None."]
        for entry in group:
            change = " ".join(entry.consequence.split())
            page += [
                f"### {SOURCES[entry.source][0]}, {entry.name}",
                f"{_badge(entry.verdict)} {entry.note}",
                f"> **What changes.** {change}" if change else "",
                entry.evidence,
                entry.link(f"See the check in {entry.chapter}") + ".",
            ]
    return "\n\n".join(filter(None, page)) + "\n"


def _order(entry: Entry) -> tuple[int, str, list[str | int]]:
    pieces = re.split(r"(\d+)", entry.ref.casefold())
    natural = [int(piece) if i % 2 else piece for i, piece in enumerate(pieces)]
    chapter = entry.notebook if entry.source == "book" else ""  # its results have no numbers
    return list(SOURCES).index(entry.source), chapter, natural


def _badge(verdict: str) -> str:
    return f'<span class="verdict-badge verdict-{verdict}">{verdict}</span>'


def _div(kind: str, *paragraphs: str, anchor: str = "") -> str:
    opening = f'<div class="{kind}" id="{anchor}">' if anchor else f'<div class="{kind}">'
    return "\n\n".join([opening, *filter(None, paragraphs), "</div>"])
