"""The search for a proof that one line stands in a relation to another."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import sympy as sp

from . import closed_forms, moves, smoothness
from .algebra import linear, masked, merge, normal, size
from .context import Context
from .facts import Law
from .language import FACTORS, NONZERO, ONE_FACT, TWO_FACTS, ZERO, Need, Range, Signs
from .nodes import (
    Binder,
    Der,
    Expr,
    Impulse,
    Int,
    Jump,
    Lim,
    Prod,
    Total,
    Unknown,
    exposed,
    free,
    holds,
    inside_out,
    outermost,
    unbounded,
    undefined,
)
from .rewriting import breaks, parts_by
from .signs import times

Pair = tuple[Expr, Expr]
_MOST_CASES, _MOST_INSTANCES = 4, 6
_SPECIAL = sp.sin, sp.cos, sp.atan, sp.gamma, sp.factorial, sp.binomial, sp.uppergamma, sp.expint


@dataclass(frozen=True)
class Hints:
    """What the author says of a step. The prover verifies each before it uses it."""

    change: tuple[Expr, Expr] | None = None
    primitive: Expr | None = None


def proves(
    left: Expr, allowed: Signs, right: Expr, known: Context, hints: Hints, cases: int = 0
) -> bool:
    """Whether left - right has an allowed sign. Both are taken to have values."""
    missing = known.attempt.missing
    start = len(missing)
    before, after = known.worked(left), known.worked(right)
    noted, tried = len(missing), set()
    for pair in _rewritings(before, after, known, hints):
        if pair not in tried and _settles(*pair, allowed, known):
            return True
        tried.add(pair)
        del missing[noted:]
    del missing[start:]
    if cases < _MOST_CASES and (edge := _fork(sp.Tuple(before, after), known)) is not None:
        return _by_cases(edge, left, allowed, right, known, hints, cases + 1)
    if holds(sp.Tuple(before, after), Lim, Der, Impulse) or undefined(before - after):
        return False
    gap = known.worked(left) - known.worked(right)
    if _by_instances(gap, allowed, known) or _by_induction(gap, allowed, known):
        return True
    if known.attempt.patient and allowed not in (ZERO, NONZERO) and _by_slope(gap, allowed, known):
        return True
    del missing[start:]
    return False


def _rewritings(before: Expr, after: Expr, known: Context, hints: Hints) -> Iterator[Pair]:
    """Pairs of lines that are equal to these two, the likelier first."""

    def either(rewrite: Callable[[Expr, Expr], Iterable[Pair]]) -> Iterator[Pair]:
        yield from rewrite(before, after)
        yield from ((first, second) for second, first in rewrite(after, before))

    def hinted(line: Expr, other: Expr) -> Iterator[Pair]:
        for changed in _hinted(line, other, known, hints):
            yield changed, other
            yield from _evened(changed, other, known)

    def recurred(line: Expr, other: Expr) -> Iterator[Pair]:
        return ((changed, other) for changed in _by_recurrence(line, known))

    def moved(line: Expr, other: Expr) -> Iterator[Pair]:
        yield moves.everywhere(moves.linear_change(other, known), line, known), other
        for turned in _turned(line, known):
            yield turned, other
            yield from _evened(turned, other, known)
        for changed in chain(moves.by_parts(line, known), moves.read_off(line, other, known)):
            yield changed, other

    def valued(line: Expr, other: Expr) -> Iterator[Pair]:
        for changed in chain(_hinted(line, other, known, hints), _turned(line, known)):
            yield _both(closed_forms.valued, changed, other, known)

    yield from either(hinted)
    yield before, after
    yield from either(recurred)
    solved = moves.from_slopes(before, known), moves.from_slopes(after, known)
    if solved != (before, after):
        yield solved
        yield _both(moves.evident, *solved, known)
    if not holds(sp.Tuple(before, after), Int, Total):
        return
    yield from _evened(before, after, known)
    # Each term of a sum may need a shift of its own. Those of an endless one may not converge.
    sums = sp.Tuple(before, after).atoms(Total)
    if sums and not any(unbounded(node.args[3]) for node in sums):
        yield _both(moves.anchored, normal(before), normal(after), known)
    yield from either(moved)
    if known.attempt.patient:
        yield _both(closed_forms.valued, before, after, known)
        yield from either(valued)
        yield _both(closed_forms.valued, known.reduced(before), known.reduced(after), known)


def _both(change: moves.Change, before: Expr, after: Expr, known: Context) -> Pair:
    return moves.everywhere(change, before, known), moves.everywhere(change, after, known)


def _evened(before: Expr, after: Expr, known: Context) -> Iterator[Pair]:
    """Both lines with their integrals shifted alike, and with the evident ones done."""
    before, after = known.worked(before), known.worked(after)
    noted = len(known.attempt.missing)
    for change in (moves.anchored, moves.evident):
        # A move's conditions are forgotten when its pair fails, so each pair makes its own moves.
        yield _both(change, before, after, known)
        del known.attempt.missing[noted:]
    shifted = _both(moves.anchored, before, after, known.strictly())
    if shifted != (before, after):
        yield _both(moves.evident, *shifted, known)


def _hinted(line: Expr, other: Expr, known: Context, hints: Hints) -> Iterator[Expr]:
    if hints.change and holds(line, Int):
        yield moves.everywhere(moves.named_change(*hints.change, other), line, known)
    if hints.primitive is not None:
        yield from moves.named_primitives(hints.primitive, line, known)


def _turned(line: Expr, known: Context) -> Iterator[Expr]:
    for form in dict.fromkeys([line, moves.everywhere(moves.anchored, line, known.strictly())]):
        if (turned := moves.everywhere(moves.swapped, form, known)) != form:
            yield turned


def _by_recurrence(line: Expr, known: Context) -> Iterator[Expr]:
    """A given such as B(t) = R*B(t - mu), used once on each function that it fits."""
    for law in _recurrences(known):
        for subject in law.patterns:
            found = linear(law.value, subject)
            if found and known.shows(found[0], NONZERO, FACTORS):
                yield _applied(
                    replace(law, subject=subject, value=-found[1] / found[0]), line, known
                )


def _recurrences(known: Context) -> list[Law]:
    """Those that are not about a limit."""
    return [law for law in known.facts.recurrences if law.subject is None]


def _applied(law: Law, part: Expr, known: Context) -> Expr:
    if not holds(part, Unknown):
        return part
    part = parts_by(partial(_applied, law), part, known)
    point = law.match(law.subject, part) if part.func is law.subject.func else None
    return law.at(point) if point is not None and law.covers(point, known) else part


def _settles(before: Expr, after: Expr, allowed: Signs, known: Context) -> bool:
    before, after = known.worked(before), known.worked(after)
    if unbounded(before) or unbounded(after):
        if any(undefined(x) and not unbounded(x) or holds(x, Lim, Der) for x in (before, after)):
            return False
        ranks = [int(sp.sign(x)) if unbounded(x) else 0 for x in (before, after)]
        return int(sp.sign(ranks[0] - ranks[1])) in allowed
    if undefined(before) or undefined(after) or not _alike_in_doubt(before, after, allowed, known):
        return False
    gap = before - after
    if allowed != ZERO and known.shows(gap, allowed):
        return True
    if known.vanishes(gap):
        return 0 in allowed
    reduced = known.reduced(gap)
    if allowed != ZERO:
        return known.shows(reduced, allowed)
    squeezed = known.facts.inequalities and size(reduced) < 12 and not holds(reduced, Binder)
    if squeezed and known.shows(reduced, ZERO, ONE_FACT):
        return True
    return known.attempt.patient and _by_simplifying(reduced, known)


def _alike_in_doubt(before: Expr, after: Expr, allowed: Signs, known: Context) -> bool:
    """A limit or derivative that was not worked out may not exist: it may only be carried."""
    if not holds(sp.Tuple(before, after), Lim, Der, Impulse):
        return True

    def doubts(line: Expr) -> set[Expr]:
        """Those too that cancel within the line."""
        forms = map(known.reduced, [line, *exposed(line, (Lim, Der))])
        return {node for form in forms for node in outermost(form, (Lim, Der, Impulse))}

    given = {x for fact, _ in known.facts.inequalities for x in outermost(fact, (Lim, Der))}
    mine, its = doubts(before) - given, doubts(after) - given
    if any(isinstance(x, Impulse) for x in mine | its) and not (
        holds(before, Int) and holds(after, Int)
    ):
        return False
    return not (mine or its) or (mine == its and allowed == ZERO)


def _by_simplifying(gap: Expr, known: Context) -> bool:
    """Identities of special functions, by SymPy's simplifier, inside each integral and around."""
    if holds(gap, sp.sin, sp.cos) and known.vanishes(closed_forms.trigonometric(gap)):
        return True
    roots = any(not power.exp.is_Integer for power in gap.atoms(sp.Pow))
    if not (roots or holds(gap, _SPECIAL)) or size(gap) > 200:
        return False

    def simplify(part: Expr) -> Expr:
        return masked(part, lambda x: sp.simplify(sp.expand_func(x)))

    simpler = simplify(inside_out(merge(gap), (Int, Total), lambda x: x.over(simplify(x.args[0]))))
    if undefined(simpler) or not known.vanishes(simpler):
        return False
    known.attempt.borrowed = True
    return True


def _fork(value: Expr, known: Context) -> Expr | None:
    """An expression whose sign, were it known, would resolve a kink."""

    def edges(part: Expr) -> Iterator[Expr]:
        if isinstance(part, Der):
            yield from edges(part.at(part.args[2]))
            return
        for argument in part.args:
            yield from edges(argument)
        if isinstance(part, Jump):
            yield part.args[0]
        if isinstance(part, Int):
            ends = [end for end in part.args[2:] if not unbounded(end)]
            roots = list(breaks(part.args[0], part.args[1], known))
            if holds(part.args[0], Jump):
                yield from (root - end for root in roots for end in ends)

    for edge in edges(value) if holds(value, Jump) else ():
        unbound = free(edge) <= free(value) | known.facts.mentioned
        if unbound and not holds(edge, Jump) and len(known.signs(edge, TWO_FACTS)) > 1:
            return edge
    return None


def _by_cases(
    edge: Expr, left: Expr, allowed: Signs, right: Expr, known: Context, hints: Hints, cases: int
) -> bool:
    for sign in sorted(known.signs(edge, TWO_FACTS), key=lambda sign: not sign):
        case = known.assuming(edge, frozenset({sign}))
        if case is None or proves(left, allowed, right, case, hints, cases):
            continue
        if sign or not known.lacks(Need(edge, NONZERO)):
            return False
    return True


def _by_instances(gap: Expr, allowed: Signs, known: Context) -> bool:
    """Take each for-all equation that is no rule at the arguments that the gap holds."""
    more = known
    for law in _recurrences(known):
        for point in law.points(gap, known.facts.points)[:_MOST_INSTANCES]:
            if law.covers(point, known) and not undefined(law.at(point)):
                if (found := more.assuming(law.at(point), ZERO)) is None:
                    return False
                more = found
    return more is not known and _settles(gap, sp.S.Zero, allowed, more)


def _by_induction(gap: Expr, allowed: Signs, known: Context) -> bool:
    """On a count that ends a sum or product, and of which nothing else is given."""
    ends = [node.args[3] for node in exposed(normal(gap), (Total, Prod))]
    for count in sp.ordered({symbol for end in ends for symbol in free(end)}):
        if count.is_integer and count.is_nonnegative and count not in known.facts.mentioned:
            first = gap.xreplace({count: sp.S.One if count.is_positive else sp.S.Zero})
            if (
                _settles(first, sp.S.Zero, allowed, known)
                and (so_far := known.assuming(gap, allowed))
                and _settles(gap.xreplace({count: count + 1}), sp.S.Zero, allowed, so_far)
            ):
                return True
    return False


def _by_slope(gap: Expr, allowed: Signs, known: Context) -> bool:
    """The gap is its value at 0, 1 or another symbol, plus the integral of a slope of one sign."""
    known, x = known.strictly(), sp.Dummy("x", real=True)
    symbols = [s for s in sp.ordered(free(gap)) if not s.is_integer]
    if size(gap) > 80 or len(symbols) > 4 or holds(gap, Binder) and size(gap) > 30:
        return False
    for symbol in symbols:
        curve = gap.xreplace({symbol: x})
        for anchor in [sp.S.Zero, sp.S.One, *[other for other in symbols if other != symbol]]:
            start = curve.xreplace({x: anchor})
            if undefined(start) or not known.vanishes(start):
                continue
            if not smoothness.smooth_across(curve, x, anchor, symbol, known):
                continue
            found: Signs = frozenset()
            for sign in known.signs(symbol - anchor):
                if case := known.assuming(symbol - anchor, frozenset({sign})):
                    inside = case.within(Range(x, anchor, symbol))
                    slope = inside.signs(inside.worked(curve.diff(x)), ONE_FACT) if sign else ZERO
                    found |= times(frozenset({sign}), slope)
            if found <= allowed:
                return True
    return False
