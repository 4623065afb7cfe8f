"""A step as the prover sees it: do both lines have values, and does the relation follow?"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from ..formulas import Formula
from ..givens import Given
from . import moves, needs, smoothness
from .assuming import knowing
from .context import Attempt, Context
from .facts import endless
from .language import ALLOWED, NONZERO, ZERO, Line, Near, Need, Range, lower, lowered, raised
from .learning import Contradiction
from .nodes import (
    Der,
    Expr,
    Int,
    Lim,
    Outside,
    depth,
    exposed,
    free,
    holds,
    unbounded,
    undefined,
)
from .search import Hints, proves
from .ties import approaches


@dataclass
class Opinion:
    """`follows` if the rules reach the step, given the `tacit` and the `missing` conditions.

    A tacit condition is one without which neither line has a value. `borrowed` says that a result
    of SymPy's own was used. `broken` is a condition that the givens make false.
    """

    follows: bool = False
    tacit: list[Given] = field(default_factory=list)
    missing: list[Given] = field(default_factory=list)
    unreal: list[Given] = field(default_factory=list)  # those of them that only the new line needs
    borrowed: bool = False
    broken: Given | None = None
    outside: str = ""

    def beside(self, other: "Opinion") -> "Opinion":
        """The opinion on a step that has both parts."""
        return Opinion(
            self.follows and other.follows,
            self.tacit + other.tacit,
            list(dict.fromkeys(self.missing + other.missing)),
            self.unreal + other.unreal,
            self.borrowed or other.borrowed,
            self.broken or other.broken,
            self.outside or other.outside,
        )


class Prover:
    """Judges steps under one set of givens. Raises Contradiction if they cannot all hold."""

    def __init__(self, givens: Sequence[Given]) -> None:
        self._known = knowing(givens)
        self._fading = self._known.facts.fading

    def judge(
        self,
        before: Formula,
        sign: str,
        after: Formula,
        *,
        change: tuple[Any, Any] | None = None,
        primitive: Any = None,
        patient: bool = False,
        lenient: bool = False,
        asserted: bool = False,
    ) -> Opinion:
        """With `asserted`, the lines are sides of a claim, and neither may lean on the other."""
        try:
            old, new = self._lower(before), self._lower(after)
            hints = self._hints(change, primitive)
            return self._judged(
                (old, new),
                lambda known: proves(old.value, ALLOWED[sign], new.value, known, hints),
                Attempt(patient, lenient),
                asserted,
            )
        except Outside as error:
            return Opinion(outside=str(error))

    def judge_series(
        self, before: Formula, after: Formula, x: Any, power: int, *, patient: bool, lenient: bool
    ) -> Opinion:
        """That the lines differ by O(x**power): near 0 on each side that x has, or at infinity."""
        try:
            own = lowered(x)
            old, new = (
                replace(line, needs=[need for need in line.needs if own not in free(need.value)])
                for line in map(self._lower, (before, after))
            )
            return self._judged(
                (old, new),
                lambda known: _small(old.value - new.value, own, power, known),
                Attempt(patient, lenient),
                asserted=False,
            )
        except Outside as error:
            return Opinion(outside=str(error))

    def conditions(self, line: Formula) -> list[Given]:
        """What the line needs to have a value, beyond the givens."""
        try:
            found = self._lower(line)
        except Outside:
            return []
        unmet = needs.unmet(found.needs, self._known)
        return list(dict.fromkeys(needs.spelt(need, found.spelling) for need in unmet))

    def defines(self, line: Formula) -> bool:
        """Whether the line has a value."""
        return not needs.unmet(self._lower(line).needs, self._known)

    def smooth(self, line: Formula, x: Any, low: Any, high: Any, order: int, closed: bool) -> bool:
        """Whether it has so many continuous derivatives in the range, or at its ends as well."""
        own, curve = sp.Dummy(x.name, real=True), self._lower(line)
        rule = {lowered(x): own}
        ends = [self._known.worked(lowered(end, self._fading)) for end in (low, high)]
        inside = self._known.within(Range(own, *ends))
        if needs.unmet([needs.moved(need, rule) for need in curve.needs], inside):
            return False
        at_ends = [self._known.within(Near(own, end)) for end in ends if not unbounded(end)]
        places = [inside, *at_ends] if closed else [inside]
        return all(_smooth(curve.value.xreplace(rule), own, order, here) for here in places)

    def boundary_terms(self, before: Formula, after: Formula, primitive: Any) -> list[Any]:
        """What integrating by parts, or moving the end of an integral, leaves outside it."""
        try:
            known, hints = self._known, self._hints(None, primitive)
            old, new = self._lower(before), self._lower(after)
            one, other = known.worked(old.value), known.worked(new.value)
            if not (holds(one, Int) and holds(other, Int)):
                return []
            lines = [one, *moves.by_parts(one, known)]
            if hints.primitive is not None:
                lines += moves.named_primitives(hints.primitive, one, known)
            rests = [sp.expand_mul(known.reduced(line - other)) for line in lines]
        except Outside:
            return []
        found = [
            rest for rest in rests if rest != 0 and not holds(rest, Int) and not undefined(rest)
        ]
        return [raised(rest, old.spelling | new.spelling) for rest in found]

    def _lower(self, line: Formula) -> Line:
        return lower(line, self._fading)

    def _hints(self, change: tuple[Any, Any] | None, primitive: Any) -> Hints:
        try:
            return Hints(
                change and (change[0], lowered(change[1], self._fading)),
                None if primitive is None else lowered(primitive, self._fading),
            )
        except Outside:
            return Hints()

    def _judged(
        self,
        lines: tuple[Line, Line],
        argue: Callable[[Context], bool],
        attempt: Attempt,
        asserted: bool,
    ) -> Opinion:
        old, new = lines
        spelling, known = old.spelling | new.spelling, self._beside(lines)
        first, second = (
            [
                x
                for x in needs.unmet(line.needs, known)
                if not needs.is_restated(x, other.needs, known)
            ]
            for line, other in ((old, new), (new, old))
        )
        for need in first + second:
            if need.allowed and known.at_need(need).refutes(need.value, need.allowed):
                return Opinion(broken=needs.spelt(need, spelling))

        def is_shared(need: Need, others: list[Need]) -> bool:
            if asserted or not needs.is_fit_to_assume(need, known):
                return False
            return needs.follows_from(need, others, known)

        def spelt(found: list[Need]) -> list[Given]:
            return [needs.spelt(need, spelling) for need in found]

        tacit = [need for need in first if is_shared(need, second)]
        added = [need for need in second if not is_shared(need, first)]
        try:
            known = replace(needs.granting(first + second, known), attempt=attempt)
        except Contradiction:
            follows = False
        else:
            follows = not _cancels_a_doubt(old, new, known) and argue(known)
        missing = [need for need in first if need not in tacit] + added + attempt.missing
        return Opinion(
            follows,
            tacit=spelt(tacit),
            missing=list(dict.fromkeys(spelt(missing))),
            unreal=spelt([need for need in added if need.allowed not in (None, NONZERO)]),
            borrowed=attempt.borrowed,
        )

    def _beside(self, lines: Sequence[Line]) -> Context:
        """The givens, with what the lines add: arguments for laws, and integrals to infinity."""
        store, points, nodes = self._known.facts, [], []
        if not all(law.patterns for law in store.bounds + store.recurrences):
            points = [x for line in lines for x in line.points if x not in store.points]
        # Only a limit or a primitive may run into such an integral.
        if any(holds(line.value, Lim) or depth(line.value) > 1 for line in lines):
            nodes = [x for line in lines for x in endless(line.needs) if x not in store.endless]
        if not points and not nodes:
            return self._known
        more = store.copied()
        more.points += dict.fromkeys(points)
        more.endless += nodes
        return Context(more)


def _cancels_a_doubt(old: Line, new: Line, known: Context) -> bool:
    """Whether SymPy has cancelled a limit or a derivative that may not exist."""

    def in_doubt(value: Expr) -> bool:
        return holds(value, Lim, Der) and holds(known.worked(value), Lim, Der)

    return any(map(in_doubt, old.cancelled + new.cancelled)) and not in_doubt(old.value)


def _smooth(value: Expr, x: Expr, order: int, known: Context) -> bool:
    body = known.worked(value)
    if holds(body, Lim, Der) or not smoothness.smooth(body, x, known, min(order, 1)):
        return False
    return order <= 1 or _smooth(body.diff(x), x, order - 1, known)


def _small(gap: Expr, x: Expr, power: int, known: Context) -> bool:
    """By Taylor's theorem, or because the gap over the power has a finite limit."""
    own = sp.Dummy(x.name, real=True)
    gap = gap.xreplace({x: own})
    noted = len(known.attempt.missing)
    if power > 0 and all(_taylor(gap, own, power, known)):
        return True
    del known.attempt.missing[noted:]
    for point, side in approaches(x, power):
        limit = Lim(gap / own**power, own, point, side)
        found = known.worked(limit)
        if holds(found, Lim) and known.attempt.patient:
            found = known.worked(moves.everywhere(moves.evident, limit, known))
        if holds(found, Lim) or undefined(found):
            return False
    return True


def _taylor(gap: Expr, x: Expr, power: int, known: Context) -> Iterator[bool]:
    """Whether each condition holds: the derivatives below the nth vanish, and the nth exists."""
    near = known.within(Near(x, sp.S.Zero))
    gap = near.worked(gap)
    for order in range(power + 1):
        there = gap.xreplace({x: sp.S.Zero})
        yield not undefined(there) and not holds(there, Lim, Der)
        yield all(smoothness.converges(node, known) for node in exposed(there, Int))
        if order < power:
            yield smoothness.smooth(gap, x, near)
            yield proves(there, ZERO, sp.S.Zero, known, Hints())
            gap = near.worked(gap.diff(x))
