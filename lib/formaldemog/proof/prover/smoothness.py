"""The side conditions of calculus: defined, continuous, differentiable, convergent."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import sympy as sp

from . import limits
from .algebra import normal, terms
from .language import (
    CORNERS,
    NONNEGATIVE,
    NONZERO,
    ONE_FACT,
    POSITIVE,
    TWO_FACTS,
    Near,
    Range,
    Scope,
    Where,
    edges,
)
from .nodes import (
    Binder,
    Der,
    Expr,
    Impulse,
    Int,
    Jump,
    Kink,
    Lim,
    Total,
    Unknown,
    derivative,
    free,
    holds,
    outermost,
    unbounded,
    undefined,
    varies,
)

if TYPE_CHECKING:
    from .context import Context


def defined(value: Expr, known: "Context") -> bool:
    """Whether every part has a real value, throughout the scopes."""
    if undefined(value):
        return False
    if isinstance(value, Lim | Der):
        return True
    if isinstance(value, Binder):
        ends = [end for end in value.args[2:] if not unbounded(end)]
        inside = known.within(Range(*value.args[1:]))
        return all(defined(end, known) for end in ends) and defined(value.args[0], inside)
    if isinstance(value, Jump):
        edge, *branches = value.args
        sides = [known.within(Where(edge, frozenset({sign}))) for sign in (-1, 0, 1)]
        return defined(edge, known) and all(map(defined, branches, sides))
    return all(defined(part, known) for part in value.args) and all(
        known.require(edge, allowed) for edge, allowed in edges(value.func, value.args)
    )


def smooth(value: Expr, variable: Expr, known: "Context", order: int = 1) -> bool:
    """Whether the value is differentiable in the variable, or with order 0 continuous."""
    if variable not in free(value):
        return True
    key = ("smooth", value, variable, known.scopes, order)
    return bool(known.remembered(key, lambda: _smooth(value, variable, known, order)))


def _smooth(value: Expr, variable: Expr, known: "Context", order: int) -> bool:
    if isinstance(value, Int | Total):
        return _smooth_integral(value, variable, known, order)
    if isinstance(value, (Binder, Impulse, *CORNERS)):
        return False
    if not all(smooth(part, variable, known, order) for part in value.args):
        return False
    if isinstance(value, Jump):
        if variable not in free(value.args[0]) or (order == 0 and isinstance(value, Kink)):
            return True
        return known.require(value.args[0], NONZERO)
    if isinstance(value, Unknown):
        if value.source not in known.facts.pieced:
            return not (any(value.orders) and at_a_joint(value, known))
        joints = known.facts.breaks(value.source)
        return bool(joints) and all(known.require(value.args[0] - x, NONZERO) for x in joints)
    # A root is continuous down to zero, but too steep there to have a slope.
    gentle = value.is_Pow and value.exp.is_number and (order == 0 or value.exp > 1)
    return all(
        known.require(edge, allowed if gentle else allowed - {0})
        for edge, allowed in edges(value.func, value.args)
    )


def at_a_joint(call: Expr, known: "Context") -> bool:
    """Whether two given pieces of the function may meet here, perhaps in a corner."""
    ends = known.facts.breaks(call.source)
    joints = [end for end in dict.fromkeys(ends) if ends.count(end) > 1]
    return not all(known.shows(call.args[0] - end, NONZERO, TWO_FACTS) for end in joints)


def smooth_across(value: Expr, variable: Expr, low: Expr, high: Expr, known: "Context") -> bool:
    """Differentiable inside the range, and continuous up to both of its finite ends."""
    return smooth(value, variable, known.within(Range(variable, low, high))) and all(
        continuous_at(value, variable, end, known) for end in (low, high) if not unbounded(end)
    )


def continuous_at(value: Expr, variable: Expr, point: Expr, known: "Context") -> bool:
    """Whether the value is continuous at the point, and has a value on both sides of it."""
    there = value.xreplace({variable: point})
    return not undefined(there) and smooth(value, variable, known.within(Near(variable, point)), 0)


def _smooth_integral(node: Expr, variable: Expr, known: "Context", order: int) -> bool:
    """Leibniz's rule: a smooth integrand, continuous where an end moves, and no mass escaping."""
    body, own, *ends = node.args
    for end in ends:
        if variable in free(end) and not (
            isinstance(node, Int)
            and smooth(end, variable, known, order)
            and continuous_at(body, own, end, known)
        ):
            return False
    inside = known.within(Range(own, *ends))
    if not smooth(body, variable, inside, order):
        return False
    endless = any(map(unbounded, ends))
    if variable not in free(body) or (isinstance(node, Total) and not endless):
        return True
    # The integrand and its slope must stay under an integrable bound as the variable moves.
    if order == 0 and endless and varies(body, Unknown, own):
        return False  # `limits` looks for a bound that does not move
    if not converges(node, known):
        return False
    if order == 0 or (not endless and _regular_ends(node, known.strictly())):
        return True
    return converges(node.over(inside.worked(derivative(body, variable))), known)


def _regular_ends(node: Expr, known: "Context") -> bool:
    body, own, *ends = node.args
    return all(smooth(body, own, known.within(Near(own, end))) for end in ends)


def converges(node: Expr, known: "Context") -> bool:
    """Whether an integral or sum converges absolutely at its ends.

    One that holds an unknown function is taken to, towards infinity and where that function fades.
    """
    if known.grants(node):
        return True

    def at_both_ends() -> bool:
        return all(converges_at(node, end, sides, known) for end, sides in _ends(node, known))

    return bool(known.remembered(("converges", node, known.scopes), at_both_ends))


def diverges(node: Expr, known: "Context") -> bool:
    """Whether an integral or sum is shown not to converge, whatever its unknown functions are."""
    body, own = node.args[:2]
    for end, sides in _ends(node, known):
        if unbounded(end):
            if _diverges_far(node, end, known) or limits.heavy(body, own, end, known):
                return True
        elif isinstance(node, Int):
            heavy = [limits.heavy(body, own, end, known, side) for side in sides]
            if heavy and all(heavy):
                return True
    return False


def _ends(node: Expr, known: "Context") -> Iterator[tuple[Expr, Iterator[int]]]:
    """Each end, with the sides of it on which the range may lie, found only if asked for."""

    def sides(end: Expr, other: Expr) -> Iterator[int]:
        for side in (1, -1):
            if unbounded(other):
                if side * other == sp.oo:
                    yield side
            elif not known.shows(side * (end - other), NONNEGATIVE, TWO_FACTS):
                yield side

    low, high = node.args[2:]
    yield from ((low, sides(low, high)), (high, sides(high, low)))


def is_written(node: Expr, known: "Context") -> bool:
    """Whether the lines or the givens take this integrand to infinity themselves.

    Only then is it taken to converge: a cumulative hazard, for one, seldom has a finite limit.
    """
    return _tails([node], known) <= _tails(known.facts.endless, known)


def _tails(nodes: list[Expr], known: "Context") -> set[Expr]:
    """The terms of these integrals or sums from 0 to each infinite end, in normal form."""
    wholes = [
        known.strictly().worked(node.func(*node.args[:2], sp.S.Zero, end))
        for node in nodes
        for end in filter(unbounded, node.args[2:])
    ]
    found = [part for whole in wholes for part in outermost(normal(whole), (Int, Total))]
    return {x for x in found if unbounded(x.args[3]) and varies(x.args[0], Unknown, x.args[1])}


def converges_at(node: Expr, end: Expr, sides: Iterable[int], known: "Context") -> bool:
    """Whether it converges at one end. A finite one is approached from these sides."""
    body, own = node.args[:2]
    if unbounded(end):
        if varies(body, (Unknown, Impulse), own):
            return not _diverges_far(node, end, known)
        return limits.integrable(body, own, end, known)
    strict = known.strictly()
    if isinstance(node, Total) or _bounded_near(body, own, end, strict):
        return True
    fading = [x.underived().xreplace({own: end}) for x in body.atoms(Unknown) if x.fades]
    if not all(strict.shows(there, NONZERO, TWO_FACTS) for there in sp.ordered(fading)):
        factors = [f for core in terms(body, own) for f in sp.Mul.make_args(core)]
        if all(holds(f, Unknown) or _bounded_near(f, own, end, strict) for f in factors):
            return True
    return all(limits.integrable(body, own, end, known, side) for side in sides)


def _diverges_far(node: Expr, end: Expr, known: "Context") -> bool:
    """Whether the givens say so, or no unknown function can save it, as none can 1 + f**2."""
    body, own = node.args[:2]
    divergent = _tails(known.facts.divergent, known)
    if divergent and divergent & _tails([node], known):
        return True
    if known.facts.limits and limits.heavy(body, own, end, known):
        return True
    unknown = [x for x in outermost(body, (Unknown, Binder)) if varies(x, Unknown, own)]
    floor = body.xreplace(dict.fromkeys(unknown, sp.S.Zero))
    if floor == 0 or not limits.heavy(floor, own, end, known):
        return False
    inside = known.strictly().within(Range(*node.args[1:]))
    return inside.shows((body - floor) * floor, NONNEGATIVE, ONE_FACT)


def _bounded_near(body: Expr, variable: Expr, end: Expr, known: "Context") -> bool:
    if isinstance(body, Jump):
        return all(_bounded_near(branch, variable, end, known) for branch in body.args[1:])
    rising = body.is_Pow and body.exp.is_Rational and body.exp > 0
    if rising or isinstance(body, Unknown | Impulse | sp.Add | sp.Mul | sp.exp):
        return all(_bounded_near(part, variable, end, known) for part in body.args)
    if body.is_Pow and body.exp.is_Rational and isinstance(body.base, Int):
        there = body.base.xreplace({variable: end})
        if not undefined(there) and known.shows(there, POSITIVE):
            return _bounded_near(body.base, variable, end, known)
    if isinstance(body, Int) and varies(body.args[0], Unknown, body.args[1]):
        # Taken to converge, and so to be bounded, if its integrand is, up to its own ends.
        inner, own = body.args[:2]
        ends = [x for x in body.args[2:] if not unbounded(x)]
        scopes: list[Scope] = [Range(*body.args[1:])]
        scopes += [Near(own, x.xreplace({variable: end})) for x in ends]
        if all(_bounded_near(x, variable, end, known) for x in ends) and all(
            _bounded_near(inner, variable, end, known.within(scope)) for scope in scopes
        ):
            return converges(body.xreplace({variable: end}), known)
    return continuous_at(body, variable, end, known)
