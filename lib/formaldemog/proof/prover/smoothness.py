"""The side conditions of calculus: defined, continuous, differentiable, convergent."""

from typing import TYPE_CHECKING

import sympy as sp

from . import limits
from .algebra import normal, terms
from .language import (
    NONZERO,
    POSITIVE,
    TWO_FACTS,
    Near,
    Need,
    Range,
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
    if variable not in value.free_symbols:
        return True
    key = ("smooth", value, variable, known.scopes, order)
    return bool(known.remembered(key, lambda: _smooth(value, variable, known, order)))


def _smooth(value: Expr, variable: Expr, known: "Context", order: int) -> bool:
    if isinstance(value, Int):
        return _smooth_integral(value, variable, known, order)
    if isinstance(value, Total):
        body, index, first, last = value.args
        inside = known.within(Range(index, first, last))
        if variable in first.free_symbols | last.free_symbols:
            return False
        return smooth(body, variable, inside, order) and (
            last != sp.oo or _dominated(value, variable, known, order)
        )
    if isinstance(value, Binder | Impulse):
        return False
    if not all(smooth(part, variable, known, order) for part in value.args):
        return False
    if isinstance(value, Jump):
        level = variable not in value.args[0].free_symbols
        return (
            level
            or (order == 0 and isinstance(value, Kink))
            or known.require(value.args[0], NONZERO)
        )
    if isinstance(value, Unknown) and value.source in known.facts.pieced:
        joints = known.facts.breaks(value.source)
        return bool(joints) and all(known.require(value.args[0] - x, NONZERO) for x in joints)
    if isinstance(value, sp.Abs | sp.sign | sp.Max | sp.Min | sp.Heaviside):
        return False
    for edge, allowed in edges(value.func, value.args):
        # A root is continuous down to zero, but too steep there to have a slope.
        gentle = value.is_Pow and value.exp.is_number and (order == 0 or value.exp > 1)
        if not known.require(edge, allowed if gentle else allowed - {0}):
            return False
    return True


def smooth_across(value: Expr, variable: Expr, low: Expr, high: Expr, known: "Context") -> bool:
    """Differentiable inside the range, and continuous up to both of its finite ends."""
    return smooth(value, variable, known.within(Range(variable, low, high))) and all(
        continuous_at(value, variable, end, known) for end in (low, high) if not unbounded(end)
    )


def continuous_at(value: Expr, variable: Expr, point: Expr, known: "Context") -> bool:
    there = value.xreplace({variable: point})
    return not undefined(there) and smooth(value, variable, known.within(Near(variable, point)), 0)


def _smooth_integral(node: Expr, variable: Expr, known: "Context", order: int) -> bool:
    """Leibniz's rule: a smooth integrand, continuous where an end moves, and no mass escaping."""
    body, own, low, high = node.args
    for end in [end for end in (low, high) if variable in end.free_symbols]:
        if not smooth(end, variable, known, order) or not continuous_at(body, own, end, known):
            return False
    inside = known.within(Range(own, low, high))
    if not smooth(body, variable, inside, order):
        return False
    if variable not in body.free_symbols:
        return True
    return _dominated(node, variable, known, order)


def _dominated(node: Expr, variable: Expr, known: "Context", order: int) -> bool:
    """Whether the integrand and its slope stay under an integrable bound as the variable moves."""
    body, own, low, high = node.args
    if not order and (unbounded(low) or unbounded(high)) and varies(body, Unknown, own):
        return False  # `limits` looks for a bound that does not move
    if not converges(node, known):
        return False
    if not order or _regular_ends(node, known):
        return True
    slope = known.within(Range(own, low, high)).worked(body.diff(variable))
    return converges(node.over(slope), known)


def _regular_ends(node: Expr, known: "Context") -> bool:
    body, own, *ends = node.args
    if any(map(unbounded, ends)):
        return False
    strict = known.strictly()
    return all(smooth(body, own, strict.within(Near(own, end))) for end in ends)


def converges(node: Expr, known: "Context") -> bool:
    """Whether an integral or sum converges absolutely at its ends.

    One that holds an unknown function is taken to, towards infinity and where that function fades.
    """
    if known.facts.granted and Need(normal(node), None) in known.facts.granted:
        return True
    key = ("converges", node, known.scopes)
    return bool(known.remembered(key, lambda: all(_converges_at(node, i, known) for i in (0, 1))))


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


def _converges_at(node: Expr, which: int, known: "Context") -> bool:
    body, own, *ends = node.args
    end, other = ends[which], ends[1 - which]
    if unbounded(end):
        if varies(body, (Unknown, Impulse), own) and not _above_the_rest(node, known):
            divergent = _tails(known.facts.divergent, known)
            return not (divergent and divergent & _tails([node], known))
        return limits.integrable(body, own, end, -sp.sign(end), known)
    if isinstance(node, Total) or _bounded_near(body, own, end, known.strictly()):
        return True
    if any(x.fades for x in body.atoms(Unknown)):
        split = terms(body, own)
        factors = [[f for f in sp.Mul.make_args(core) if not f.has(Unknown)] for core in split]
        if all(_bounded_near(sp.Mul(*each), own, end, known.strictly()) for each in factors):
            return True
    if unbounded(other):
        sides = [sp.sign(other)]
    else:
        sides = [
            side
            for side in (1, -1)
            if not known.shows(side * (end - other), POSITIVE | {0}, TWO_FACTS)
        ]
    return all(limits.integrable(body, own, end, sp.Integer(side), known) for side in sides)


def _above_the_rest(node: Expr, known: "Context") -> bool:
    """Whether it is plainly larger than a constant, as 1 + f**2 is, so that no f can save it."""
    constant = terms(*node.args[:2]).get(sp.S.One, sp.S.Zero)
    if constant == 0:
        return False
    inside = known.strictly().within(Range(*node.args[1:]))
    share = (node.args[0] - constant) * constant
    return inside.shows(constant, NONZERO, 0) and inside.shows(share, POSITIVE | {0}, 0)


def _bounded_near(body: Expr, variable: Expr, end: Expr, known: "Context") -> bool:
    if isinstance(body, Jump):
        return all(_bounded_near(branch, variable, end, known) for branch in body.args[1:])
    if isinstance(body, Unknown | Impulse):
        return all(_bounded_near(part, variable, end, known) for part in body.args)
    if (
        body.is_Add
        or body.is_Mul
        or body.func is sp.exp
        or (body.is_Pow and body.exp.is_Rational and body.exp > 0)
    ):
        return all(_bounded_near(part, variable, end, known) for part in body.args)
    if body.is_Pow and body.exp.is_Rational and isinstance(body.base, Int):
        there = body.base.xreplace({variable: end})
        if not undefined(there) and known.shows(there, POSITIVE):
            return _bounded_near(body.base, variable, end, known)
    if isinstance(body, Int) and varies(body.args[0], Unknown, body.args[1]):
        # Taken to converge, and so to be bounded, if its integrand is.
        inside = known.within(Range(*body.args[1:]))
        ends = [x for x in body.args[2:] if not unbounded(x)]
        if all(_bounded_near(x, variable, end, inside) for x in (body.args[0], *ends)):
            return converges(body.xreplace({variable: end}), known)
    return continuous_at(body, variable, end, known)
