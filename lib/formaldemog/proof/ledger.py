"""Entries in the ledger. The verdict follows from the evidence: it cannot be given."""

import re
from typing import Any

from IPython.display import display

from ..errors import InputError
from .derivation import Derivation
from .evidence import Argument, Evidence, Finding, Result, Status, block

_SOURCES = {
    "feichtinger": "Feichtinger, Rau and Novák",
    "schoen": "Schoen, Jonsson and Tufis",
    "schmertmann": "Schmertmann and Rau",
    "riffe": "Riffe",
    "jallbjorn": "Jallbjørn and Jarner",
    "book": "This book",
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
        for item in items:
            if not item.shown:
                display(item)  # type: ignore[no-untyped-call]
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
        }
        page = block(f"verdict verdict-{found}", line, anchor=anchor)
        display(  # type: ignore[no-untyped-call]
            {"text/markdown": page, "text/plain": f"{self.key} {ref}: {found}"},
            raw=True,
            metadata={"formaldemog": entry},
        )


def verdict(ref: str, evidence: list[Any]) -> str:
    """The most that all the evidence supports: a proof beside a numeric check is `checked`."""
    if not evidence or not all(isinstance(item, Argument | Result) for item in evidence):
        raise InputError(f"{ref} needs evidence: derivations, comparisons or definitions")
    if any(isinstance(item, Derivation) and item.is_trivial() for item in evidence):
        raise InputError(f"{ref}: a derivation whose steps all repeat its start shows nothing")
    arguments = [item for item in evidence if isinstance(item, Argument)]
    findings = {item.finding for item in evidence if isinstance(item, Result)}
    checks = findings - {Finding.DEFINITION}
    if Finding.MISMATCH in checks:
        return "differs"
    if Finding.REFUTATION in checks:
        if not (arguments or checks - {Finding.REFUTATION}):
            raise InputError(f"{ref}: a correction needs a replacement that passes a check")
        return "corrected"
    if Finding.MEASURED_ERROR in checks:
        return "approximate"
    if any(argument.approximate for argument in arguments):
        raise InputError(f"{ref} is an approximation: measure its error with error_of")
    if Finding.REPRODUCTION in checks or (checks and ref.startswith(("Figure", "Table"))):
        return "reproduced"
    if checks or any(argument.strength == Status.CHECKED for argument in arguments):
        return "checked"
    return "proved" if arguments else "defined"


def _in_brief(item: Evidence) -> str:
    """For the page of corrections: a derivation's conclusion, without its steps."""
    return item.conclusion() if isinstance(item, Argument) else item.markdown()
