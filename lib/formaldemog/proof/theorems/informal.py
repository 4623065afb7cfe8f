"""A theorem that no rule covers, invoked in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ..derivation import Derivation
from ..evidence import Argument, Evidence, Finding, Result, Status, block
from ..formulas import formula
from ..givens import Given
from .use import Theorem, standing_premises


@dataclass(eq=False, repr=False, kw_only=True)
class _InWords(Theorem):
    hypotheses: Mapping[str, Evidence]
    assuming: Sequence[str]

    def facts(self) -> tuple[Given, ...]:
        if not self.shows:
            raise InputError(f"to build on {self.name}, state its conclusion as claim=...")
        return super().facts()

    def ends(self) -> str:
        return self.tex or rf"\text{{{self.name}}}"

    def markdown(self) -> str:
        unseen = [each._repr_markdown_() for each in self.hypotheses.values() if not each.shown]
        needs = [f"- {words} ({_strength(each)!s})" for words, each in self.hypotheses.items()]
        needs += [f"- {words} (assumed)" for words in self.assuming]
        lead, then = f"{self._given()} We have that".strip(), f"So, by {self.name}, {self.words}"
        return "\n\n".join([*unseen, block("theorem", lead, "\n".join(needs), then, self._line())])


def _strength(evidence: Evidence) -> Status:
    if isinstance(evidence, Argument) and not evidence.approximate:
        if isinstance(evidence, Derivation) and evidence.is_trivial():
            raise InputError("a derivation whose steps all repeat its start shows nothing")
        return evidence.strength
    if isinstance(evidence, Result) and evidence.finding is Finding.AGREEMENT:
        if evidence.idle:
            raise InputError("a check that could not have failed shows nothing")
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
    """Invoke a theorem in words. `shown` maps each hypothesis to the check that shows it.

    That the theorem applies is for the reader to see, so this is at best `argued`, and so is all
    that builds on it. `claim` is the conclusion as a formula, for a later derivation to use.
    """
    if not shown:
        raise InputError("a theorem needs at least one hypothesis that a check has shown")
    weakest = min(Status.ARGUED, *map(_strength, shown.values()))
    stated = [] if claim is None else [formula(claim)]
    earlier = list(dict.fromkeys(each for each in shown.values() if isinstance(each, Argument)))
    return _InWords(
        name=name,
        words=conclusion,
        tex=stated[0].tex if stated else "",
        shows=[Given(each.value, each.tex) for each in stated],
        assumed=list(dict.fromkeys(p for each in earlier for p in standing_premises(each))),
        earlier=earlier,
        at_best=weakest,
        hypotheses=dict(shown),
        assuming=list(assuming),
    )
