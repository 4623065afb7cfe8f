"""A step as the prover sees it: do both lines have values, and does the relation follow?"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import factorial
from typing import Any

import sympy as sp

from ..formulas import Formula
from ..givens import Given, condition
from . import moves, smoothness
from .algebra import normal
from .assuming import grant, knowing
from .context import Attempt, Context
from .facts import endless
from .language import (
    ALLOWED,
    NONZERO,
    ZERO,
    Line,
    Near,
    Need,
    Range,
    Scope,
    Signs,
    Where,
    lower,
    lowered,
    raised,
)
from .learning import Contradiction
from .nodes import (
    Der,
    Expr,
    Int,
    Lim,
    Outside,
    Unknown,
    depth,
    exposed,
    holds,
    unbounded,
    undefined,
    varies,
)
from .search import Hints, proves
from .ties import approaches

_RELATIONS = {allowed: sign for sign, allowed in ALLOWED.items() if sign != "="}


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
            old, new = lower(before, self._fading), lower(after, self._fading)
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
            old, new = lower(before, self._fading), lower(after, self._fading)
            own = lowered(x)
            lines = [
                replace(y, needs=[n for n in y.needs if own not in n.value.free_symbols])
                for y in (old, new)
            ]
            gap = old.value - new.value
            attempt = Attempt(patient, lenient)
            return self._judged(lines, lambda known: _small(gap, own, power, known), attempt, False)
        except Outside as error:
            return Opinion(outside=str(error))

    def conditions(self, line: Formula) -> list[Given]:
        """What the line needs to have a value, beyond the givens."""
        try:
            found = lower(line, self._fading)
        except Outside:
            return []
        return [_spelt(need, found.spelling) for need in _unmet(found, self._known)]

    def smooth(self, line: Formula, x: Any, low: Any, high: Any, order: int, closed: bool) -> bool:
        value, own, ends = self._curve(line, x, low, high)
        places: list[Range | Near] = [Range(own, *ends)]
        places += [Near(own, end) for end in ends if closed and not unbounded(end)]
        for place in places:
            here = self._known.within(place)
            needs = [
                replace(n, value=n.value.xreplace({lowered(x): own}))
                for n in lower(line, self._fading).needs
            ]
            needs = [
                replace(n, scopes=tuple(_moved(s, {lowered(x): own}) for s in n.scopes))
                for n in needs
            ]
            if isinstance(place, Range) and _unmet(Line(needs=needs), here):
                return False
            body = here.worked(value)
            for done in range(max(order, 1)):
                if body.has(Lim, Der) or not smoothness.smooth(body, own, here, min(order, 1)):
                    return False
                body = here.worked(body.diff(own)) if done + 1 < order else body
        return True

    def defines(self, line: Formula) -> bool:
        """Whether the line has a value."""
        return not _unmet(lower(line, self._fading), self._known)

    def boundary_terms(self, before: Formula, after: Formula, primitive: Any) -> list[Any]:
        """What integrating by parts, or moving the end of an integral, leaves outside it."""
        found = []
        try:
            known, hints = self._known, self._hints(None, primitive)
            old, new = (lower(line, self._fading) for line in (before, after))
            one, other = known.worked(old.value), known.worked(new.value)
            lines = [one, *moves.by_parts(one, known)]
            if hints.primitive is not None:
                lines += moves.named_primitives(hints.primitive, one, known)
            for line in lines if one.has(Int) and other.has(Int) else ():
                rest = sp.expand_mul(known.reduced(line - other))
                if rest != 0 and not rest.has(Int) and not undefined(rest):
                    found.append(raised(rest, old.spelling | new.spelling))
        except Outside:
            pass
        return found

    def _curve(self, line: Formula, x: Any, low: Any, high: Any) -> tuple[Expr, Expr, list[Expr]]:
        own = sp.Dummy(x.name, real=True)
        value = lower(line, self._fading).value.xreplace({lowered(x): own})
        return value, own, [self._known.worked(lowered(end, self._fading)) for end in (low, high)]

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
        lines: Sequence[Line],
        argue: Callable[[Context], bool],
        attempt: Attempt,
        asserted: bool,
    ) -> Opinion:
        old, new = lines
        spelling, opinion = old.spelling | new.spelling, Opinion()
        known = _with_endless(self._with_points(old.points + new.points), lines)
        unmet = [_unmet(line, known) for line in lines]
        unmet = [_not_in(lines[1 - i], unmet[i], known) for i in (0, 1)]
        for need in unmet[0] + unmet[1]:
            if need.allowed and _within(known, need).refutes(need.value, need.allowed):
                return Opinion(broken=_spelt(need, spelling))
        try:
            for mine, others in (unmet, unmet[::-1]):
                theirs = known if asserted else _granting(known, others)
                for need in mine:
                    shared = _fit_to_assume(need, known) and _met(
                        need, theirs, others if not asserted else []
                    )
                    if not shared:
                        opinion.missing.append(_spelt(need, spelling))
                        if mine is unmet[1] and need.allowed not in (None, NONZERO):
                            opinion.unreal.append(opinion.missing[-1])
                    elif mine is unmet[0]:
                        opinion.tacit.append(_spelt(need, spelling))
            known = _granting(known, unmet[0] + unmet[1])
        except Contradiction:
            return opinion
        known = replace(known, attempt=attempt)
        doubtful = [x for line in lines for x in line.cancelled if x.has(Lim, Der)]
        if any(known.worked(x).has(Lim, Der) for x in doubtful) and not known.worked(old.value).has(
            Lim, Der
        ):
            return opinion
        opinion.follows = argue(known)
        opinion.borrowed = attempt.borrowed
        opinion.missing += [_spelt(need, spelling) for need in attempt.missing]
        opinion.missing = list(dict.fromkeys(opinion.missing))
        return opinion

    def _with_points(self, points: list[Expr]) -> Context:
        store = self._known.facts
        fresh = [x for x in dict.fromkeys(points) if x not in store.points]
        if not fresh or not (store.bounds or store.recurrences):
            return self._known
        more = store.copied()
        more.points += fresh
        return Context(more)


def _with_endless(known: Context, lines: Sequence[Line]) -> Context:
    """With the lines' own integrals to infinity, if a limit or a primitive may run into one."""
    nodes = [x for line in lines for x in endless(line.needs) if x not in known.facts.endless]
    if not nodes or not any(line.value.has(Lim) or depth(line.value) > 1 for line in lines):
        return known
    more = known.facts.copied()
    more.endless += nodes
    return Context(more)


def _moved(scope: Any, rule: dict[Expr, Expr]) -> Any:
    if isinstance(scope, Where):
        return Where(scope.edge.xreplace(rule), scope.allowed)
    return Range(scope.variable, scope.low.xreplace(rule), scope.high.xreplace(rule))


def _within(known: Context, need: Need) -> Context:
    for scope in need.scopes:
        if isinstance(scope, Range):
            scope = Range(scope.variable, known.worked(scope.low), known.worked(scope.high))
        elif isinstance(scope, Where):
            scope = Where(known.worked(scope.edge), scope.allowed)
        known = known.within(scope)
    return known


def _unmet(line: Line, known: Context) -> list[Need]:
    """The needs that the givens do not meet, with that of convergence as signs if it can be."""
    found = []
    for need in line.needs:
        here = _within(known, need)
        value = here.worked(need.value)
        if need.allowed is not None:
            if not (here.shows(value, need.allowed) or _once_integrated(value, need.allowed, here)):
                eliminated = need.value.free_symbols & known.facts.symbols.keys()
                found.append(need if eliminated else replace(need, value=value))
            continue
        for node in exposed(value, need.value.func):
            if not smoothness.converges(node, here):
                hopeful = replace(here, attempt=Attempt(lenient=True))
                converges = smoothness.converges(node, hopeful)
                signs = [x for x in hopeful.attempt.missing if isinstance(x, Need)]
                found += signs if converges and signs else [Need(node, None, need.scopes)]
    return list(dict.fromkeys(map(_narrowed, found)))


def _once_integrated(value: Expr, allowed: Signs, known: Context) -> bool:
    """Whether the sign shows when the plain integrals are done, as that of -l' is by l(0) = 1."""
    if not any(any(call.orders) for call in value.atoms(Unknown)) and not known.facts.rules:
        return False
    done = moves.everywhere(moves.evident, value, known)
    return done != value and not done.has(Lim) and known.shows(known.reduced(done), allowed)


def _not_in(line: Line, needs: list[Need], known: Context) -> list[Need]:
    """The needs, less those that the other line meets in another form."""
    met = [
        need
        for need in (line.needs if needs else [])
        if need.allowed and not need.scopes and known.shows(known.worked(need.value), need.allowed)
    ]

    def restated(need: Need) -> bool:
        alike = [x for x in met if need.allowed and x.allowed and x.allowed <= need.allowed]
        return not need.scopes and any(known.vanishes(x.value - need.value) for x in alike)

    return [need for need in needs if not restated(need)]


def _narrowed(need: Need) -> Need:
    """The need at the point of each neighbourhood, and with no range that it does not use."""
    value = need.value
    scopes: list[Scope] = []
    for scope in need.scopes[::-1]:
        used = value.free_symbols.union(
            *[x.free_symbols for s in scopes for x in vars(s).values() if isinstance(x, sp.Basic)]
        )
        if isinstance(scope, Near):
            rule = {scope.variable: scope.point}
            value, scopes = value.xreplace(rule), [_moved(each, rule) for each in scopes]
        elif isinstance(scope, Where) or scope.variable in used:
            scopes.append(scope)
    return Need(value, need.allowed, tuple(scopes[::-1]))


def _fit_to_assume(need: Need, known: Context) -> bool:
    """Whether it could hold. A pole that lies inside a range is no condition, but a fault."""
    ranges = [scope.variable for scope in need.scopes if isinstance(scope, Range)]
    if need.allowed is None:
        here = _within(known, need)
        return holds(need.value, Unknown) and not smoothness.diverges(need.value, here)
    return all(varies(need.value, Unknown, variable) for variable in ranges)


def _granting(known: Context, needs: list[Need]) -> Context:
    if not needs:
        return known
    key = ("granting", tuple(needs))
    if key not in known.facts.memory:
        more = Context(known.facts.copied())
        for need in needs:
            grant(more, need)
        known.facts.memory[key] = more
    return known.facts.memory[key]  # type: ignore[no-any-return]


def _met(need: Need, known: Context, others: list[Need]) -> bool:
    def shape(each: Need) -> Any:
        value = each.value
        for scope in each.scopes[::-1]:
            if not isinstance(scope, Range):
                return each
            value = Int(sp.Function("throughout")(value), scope.variable, scope.low, scope.high)
        return normal(value), each.allowed

    if shape(need) in map(shape, others):
        return True
    return need.allowed is not None and _within(known, need).shows(need.value, need.allowed)


def _spelt(need: Any, spelling: dict[Expr, Expr]) -> Given:
    """A need as a given that the reader could add."""
    if not isinstance(need, Need):  # two things that must be equal
        return condition(sp.Eq(*[raised(side, spelling) for side in need], evaluate=False))
    need = _narrowed(need)
    value, allowed = need.value, need.allowed
    # A bound variable must not be taken for a free symbol of the same name.
    whole = sp.Tuple(
        value, *[x for s in need.scopes if isinstance(s, Range) for x in vars(s).values()]
    )
    spelling = spelling | {
        x: x for x in whole.atoms(sp.Dummy) if raised(x, {}) in whole.free_symbols
    }
    if allowed is None:
        return condition(sp.Lt(raised(value, spelling), sp.oo, evaluate=False))
    while value.is_Pow and allowed == NONZERO and value.exp.is_positive:
        value = value.base
    more, less = sp.sift(
        sp.Add.make_args(value), lambda x: not x.could_extract_minus_sign(), binary=True
    )
    left, right = (raised(side, spelling) for side in (sp.Add(*more), -sp.Add(*less)))
    relation = sp.Rel(left, right, _RELATIONS[allowed], evaluate=False)
    relation = relation.reversed if left.is_number and not right.is_number else relation
    spans = [s for s in need.scopes if isinstance(s, Range)]
    variables = tuple(raised(span.variable, spelling) for span in spans)
    ends = None
    if spans:
        beyond = 1 if spans[0].variable.is_integer else 0
        ends = raised(spans[0].low - beyond, spelling), raised(spans[0].high + beyond, spelling)
    return condition(relation, variables, ends)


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
        if found.has(Lim) and known.attempt.patient:
            found = known.worked(moves.everywhere(moves.evident, limit, known))
        if found.has(Lim) or undefined(found):
            return False
    return True


def _taylor(gap: Expr, x: Expr, power: int, known: Context) -> Iterator[bool]:
    """Whether each condition holds: the derivatives below the nth vanish, and the nth exists."""
    near = known.within(Near(x, sp.S.Zero))
    gap = near.worked(gap)
    for order in range(power + 1):
        there = gap.xreplace({x: sp.S.Zero})
        yield not undefined(there) and not there.has(Lim, Der)
        yield all(smoothness.converges(node, known) for node in exposed(there, Int))
        if order < power:
            yield smoothness.smooth(gap, x, near)
            yield proves(there / factorial(order), ZERO, sp.S.Zero, known, Hints())
            gap = near.worked(gap.diff(x))
