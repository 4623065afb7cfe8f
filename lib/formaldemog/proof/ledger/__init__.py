"""Entries in the ledger. The verdict follows from the evidence: it cannot be given."""

import re
from collections.abc import Sequence
from typing import Any

from ...errors import InputError
from .. import page
from ..derivation import Derivation
from ..evidence import Argument, Evidence, Finding, Result, block, maths
from ..problems import Earlier
from ..theorems.use import Theorem, foundations, standing_premises
from .substance import is_idle

_SOURCES = {
    "feichtinger": "Feichtinger, Rau and Novák",
    "schoen": "Schoen, Jonsson and Tufis",
    "schmertmann": "Schmertmann and Rau",
    "riffe": "Riffe",
    "jallbjorn": "Jallbjørn and Jarner",
    "book": "This book",
}
# The first of these findings that the evidence holds decides.
_DECIDING = {
    Finding.MISMATCH: "differs",
    Finding.REFUTATION: "corrected",
    Finding.OTHER_INPUTS: "untestable",
    Finding.MEASURED_ERROR: "approximate",
    Finding.REPRODUCTION: "reproduced",
    Finding.REDRAWING: "redrawn",
    Finding.AGREEMENT: "checked",
}


class Source:
    """One of the five works, or "book" for a result derived here."""

    def __init__(self, key: str) -> None:
        if key not in _SOURCES:
            raise InputError(f"no source is called {key!r}; they are {', '.join(_SOURCES)}")
        self.key = key

    def record(
        self, ref: str, *evidence: Any, note: str, consequence: str = "", slip: bool = False
    ) -> None:
        """Show any evidence not yet on the page, then the verdict that it supports.

        `consequence` is for a correction that changes a conclusion, and says how. `slip` marks
        one that is only a slip of the pen.
        """
        items = [getattr(item, "definition", item) for item in evidence]
        found = verdict(ref, items)
        faulty = found in ("corrected", "differs")
        if consequence and not faulty:
            raise InputError(f"{ref} is {found}, so it has no consequence to state")
        if slip and (consequence or found != "corrected"):
            raise InputError(f"{ref} is no slip of the pen: that is a correction of no consequence")
        arguments = [item for item in items if isinstance(item, Argument)]
        premises = list(dict.fromkeys(p for each in arguments for p in _premises(each)))
        shared = [p for p in premises if all(p in _premises(each) for each in arguments)]
        elsewhere = [_with_own_premises(item, shared) for item in items if item.shown]
        for item in items:
            if not item.shown:
                display(item)
        anchor = re.sub(r"[^a-z0-9]+", "-", f"ledger {self.key} {ref}".lower()).strip("-")
        name = f"equation {ref}" if re.fullmatch(r"(E\.)?\d+", ref) else ref
        line = f"**{found}** {_SOURCES[self.key]}, {name}. {note} {consequence}".strip()
        entry = {
            "source": self.key,
            "ref": ref,
            "verdict": found,
            "note": note,
            "anchor": anchor,
            "consequence": consequence,
            "slip": slip,
            "evidence": "\n\n".join(map(_in_brief, items)) if faulty else "",
            "statement": "\n\n".join(_with_own_premises(item, shared) for item in items),
            "premises": premises,
            "inputs": [item.inputs for item in items if isinstance(item, Result) and item.inputs],
            "rests_on": _graph(arguments),
            "keys": page.keys(items),
        }
        given = f"Given {'; '.join(shared)}." if shared else ""
        restated = block("statement", *elsewhere, given) if elsewhere else ""
        text = block(f"verdict verdict-{found}", line, restated, anchor=anchor)
        display(
            {"text/markdown": text, "text/plain": f"{self.key} {ref}: {found}"},
            raw=True,
            metadata={"formaldemog": entry},
        )


def verdict(ref: str, evidence: Sequence[Any]) -> str:
    """The most that all the evidence supports. `ref` only names the entry in an error."""
    if not evidence or not all(isinstance(item, Argument | Result) for item in evidence):
        raise InputError(f"{ref} needs evidence: derivations, comparisons or definitions")
    if any(isinstance(item, Derivation) and item.is_trivial() for item in evidence):
        raise InputError(f"{ref}: a derivation whose steps all repeat its start shows nothing")
    evidence = [item for item in evidence if not (isinstance(item, Result) and item.idle)]
    if not evidence:
        raise InputError(f"{ref}: a check that could not have failed shows nothing")
    offered = [item for item in evidence if isinstance(item, Argument)]
    if any(isinstance(argument, Earlier) for argument in foundations(offered)):
        raise InputError(f"{ref} rests on an Earlier result, whose status was typed, not checked")
    arguments = [argument for argument in offered if not is_idle(argument)]
    findings = {item.finding for item in evidence if isinstance(item, Result)}
    found = next((word for finding, word in _DECIDING.items() if finding in findings), None)
    passing = {Finding.AGREEMENT, Finding.MEASURED_ERROR, Finding.REPRODUCTION}
    if found == "corrected" and not (arguments or findings & passing):
        if not offered:
            raise InputError(f"{ref}: a correction needs a replacement that passes a check")
        return "differs"
    unmeasured = not findings & {Finding.MEASURED_ERROR, Finding.MISMATCH, Finding.REFUTATION}
    if unmeasured and any(argument.approximate for argument in arguments):
        raise InputError(f"{ref} is an approximation: measure its error with error_of")
    if found:
        return found
    return str(min(argument.strength for argument in arguments)) if arguments else "defined"


def display(item: Any, **options: Any) -> None:
    """IPython's display, which is loaded only when an entry is made."""
    from IPython import display as notebook

    notebook.display(item, **options)  # type: ignore[no-untyped-call]


def _statement(item: Argument | Result) -> str:
    """In Markdown, what a piece of evidence says."""
    if isinstance(item, Theorem):
        return item.statement
    if isinstance(item, Derivation):
        formula = maths(item.ends())
        return f"{formula} (which restates what is assumed)" if is_idle(item) else formula
    if isinstance(item, Argument):
        return maths(item.claim().tex)
    return item.line or item.text


def _with_own_premises(item: Argument | Result, shared: Sequence[str]) -> str:
    """The parts of one entry may be separate cases, whose premises cannot hold together."""
    own = [p for p in _premises(item) if p not in shared] if isinstance(item, Argument) else []
    aside = f' <span class="givens own">given {"; ".join(own)}</span>' if own else ""
    return _statement(item) + aside


def _in_brief(item: Evidence) -> str:
    """For the page of corrections: a derivation's conclusion, without its steps."""
    return item.conclusion() if isinstance(item, Argument) else item.markdown()


def _premises(argument: Argument) -> list[str]:
    in_words = [w for each in foundations([argument]) for w in getattr(each, "assuming", ())]
    return [f"${given.tex}$" for given in standing_premises(argument)] + in_words


def _graph(arguments: Sequence[Argument]) -> list[dict[str, Any]]:
    """The arguments and all that they rest on, each after those that it uses."""
    nodes: list[dict[str, Any]] = []
    places: dict[Any, int] = {}

    def place(key: Any, **node: Any) -> int:
        if key not in places:
            places[key] = len(nodes)
            nodes.append(node)
        return places[key]

    standing = {p for argument in arguments for p in _premises(argument)}
    for argument in foundations(arguments):
        beneath = {p for earlier in argument.uses for p in _premises(earlier)}
        uses = [places[earlier] for earlier in argument.uses] + [
            place(premise, name="premise", status="assumed", statement=premise, uses=[], keys=[])
            for premise in _premises(argument)
            if premise in standing - beneath
        ]
        place(
            argument,
            name=argument.name if isinstance(argument, Theorem) else "derivation",
            number=getattr(argument, "number", ""),
            status=argument.status,
            statement=_statement(argument),
            uses=uses,
            keys=page.keys([argument])["own"],
        )
    return nodes
