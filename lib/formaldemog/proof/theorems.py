"""Arguments that are not chains: a named theorem invoked."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import InputError
from .derivation import Derivation
from .evidence import Argument, Evidence, Finding, Result, Status, block, maths
from .formulas import Formula, formula


class Theorem(Argument):
    def __init__(
        self,
        name: str,
        conclusion: str,
        shown: Mapping[str, Evidence],
        assuming: Sequence[str],
        claim: Formula | None,
    ) -> None:
        self._name, self._conclusion, self._claim = name, conclusion, claim
        self._hypotheses, self._assuming = dict(shown), list(assuming)
        self._strength = min(map(_strength, shown.values()))

    @property
    def strength(self) -> Status:
        return self._strength

    def claim(self) -> Formula:
        if self._claim is None:
            raise InputError(f"to build on {self._name}, state its conclusion as claim=...")
        return self._claim

    def conclusion(self) -> str:
        return block("conclusion", f"By {self._name} ({self.status}), {self._conclusion}")

    def markdown(self) -> str:
        unseen = [e._repr_markdown_() for e in self._hypotheses.values() if not e.shown]
        marks = {Status.PROVED: "proved above", Status.CHECKED: "**only checked numerically**"}
        needs = [f"- {words} ({marks[_strength(e)]})" for words, e in self._hypotheses.items()]
        needs += [f"- {words} (assumed)" for words in self._assuming]
        claim = maths(self._claim.tex) if self._claim else ""
        use = block(
            "theorem",
            "We have that",
            "\n".join(needs),
            f"So, by **{self._name}**, {self._conclusion}",
            claim,
        )
        return "\n\n".join([*unseen, use])

    def __repr__(self) -> str:
        return f"<by {self._name}: {self.status}>"


def _strength(evidence: Evidence) -> Status:
    if isinstance(evidence, Argument) and not evidence.approximate:
        if isinstance(evidence, Derivation) and evidence.is_trivial():
            raise InputError("a derivation whose steps all repeat its start shows nothing")
        return evidence.strength
    if isinstance(evidence, Result) and evidence.finding is Finding.AGREEMENT:
        return Status.CHECKED
    raise InputError(f"a hypothesis needs an exact derivation or a numeric check, not {evidence!r}")


def by_theorem(
    name: str,
    conclusion: str,
    shown: Mapping[str, Evidence],
    *,
    assuming: Sequence[str] = (),
    claim: Any = None,
) -> Theorem:
    """Invoke a named theorem. `shown` maps each hypothesis, in words, to the check that shows it.

    The hypotheses are checked by machine; that the theorem then applies is for the reader to see.
    `claim` is the conclusion as a formula, for a later derivation to take as given.
    """
    if not shown:
        raise InputError("a theorem needs at least one hypothesis that a check has shown")
    return Theorem(name, conclusion, shown, assuming, None if claim is None else formula(claim))
