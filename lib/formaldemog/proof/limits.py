"""Values for limits and integrals. What SymPy says of one is believed only if mpmath agrees."""

from functools import lru_cache

import sympy as sp

from .givens import Hypotheses
from .nodes import Binder, Expr, Int, Lim, Unknown, inside_out, outermost
from .numeric import confirms
from .signs import may_break, signs

_FAR = sp.Dummy(positive=True)
_JUMPS = (sp.Piecewise, sp.sign, sp.Heaviside, sp.floor, sp.ceiling, sp.Mod, sp.arg, Lim)


def resolve_limits(value: Expr, hypotheses: Hypotheses) -> Expr:
    return inside_out(value, Lim, lambda node: _limit(node, hypotheses))


def resolve_integrals(value: Expr) -> Expr:
    return inside_out(value, Int, _integral)


def by_continuity(body: Expr, variable: Expr, point: Expr, *, unbounded: bool = False) -> Expr:
    """The body at a point where it is continuous, or else None.

    An integral over an unbounded range need not be continuous, so it passes only if asked.
    """
    if point.is_infinite or any(variable in jump.free_symbols for jump in body.atoms(*_JUMPS)):
        return None
    for node in body.atoms(Int):
        integrand, own, low, high = node.args
        if variable in node.free_symbols:
            if (low.is_infinite or high.is_infinite) and not unbounded:
                return None
            if may_break(integrand.xreplace({variable: point}), own, low, high):
                return None
    for node in body.atoms(sp.Pow, sp.log, sp.Ei):
        if variable in node.free_symbols and not (node.is_Pow and node.exp.is_positive):
            base = node.args[0].xreplace({variable: point})
            if base.has(sp.nan, sp.zoo) or _vanishes(base):
                return None
    value = body.xreplace({variable: point})
    return None if value.has(sp.nan, sp.zoo) else value


def _vanishes(value: Expr) -> bool:
    """False only if the value is not zero throughout, by its sign or at a numeric point."""
    return 0 in signs(value) and confirms(value, sp.S.Zero) is not False


def _limit(node: Expr, hypotheses: Hypotheses) -> Expr:
    body, variable, point, side = node.args
    if variable not in body.free_symbols:
        return body
    if not isinstance(given := hypotheses.reduce(node), Lim):
        return given
    if (value := by_continuity(body, variable, point)) is not None:
        return value
    if not body.has(Binder, Unknown):
        return _concrete_limit(node)
    if body.is_Add or body.is_Mul or body.is_Pow or isinstance(body, sp.exp | sp.log | sp.erf):
        parts = [_limit(Lim(part, variable, point, side), hypotheses) for part in body.args]
        if not any(part.has(Lim) or part.is_infinite for part in parts):
            singular = isinstance(body, sp.log) or (body.is_Pow and not parts[1].is_positive)
            if not (singular and _vanishes(parts[0])):
                return body.func(*parts)
    return node


def _concrete_limit(node: Expr) -> Expr:
    body, variable, point, side = node.args
    place = sp.sign(point) * _FAR if point.is_infinite else point + side / _FAR
    value = _far_out(body.xreplace({variable: place}))
    usable = not value.has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo)
    return value if usable and confirms(node, value) else node


@lru_cache(maxsize=64)
def _far_out(body: Expr) -> Expr:
    """SymPy is surest of a limit at plus infinity, and with erf in its tractable form."""
    try:
        return sp.limit(body.rewrite("tractable"), _FAR, sp.oo).rewrite("intractable")
    except (NotImplementedError, ValueError, TypeError, RecursionError, sp.PoleError):
        return sp.nan


def _integral(node: Expr) -> Expr:
    body, variable, low, high = node.args
    if any(variable in part.free_symbols for part in outermost(body, (Binder, Unknown))):
        return node
    hidden = {part: sp.Dummy(real=True) for part in outermost(node.args[0], (Binder, Unknown))}
    try:
        value = sp.integrate(body.xreplace(hidden), (variable, low, high))
    except (NotImplementedError, ValueError, TypeError, RecursionError, sp.PolynomialError):
        return node
    # The generic case, as when a quotient is cancelled.
    value = value.replace(
        lambda part: isinstance(part, sp.Piecewise) and _generic(part.args[0].cond),
        lambda part: part.args[0].expr,
    ).xreplace({mark: part for part, mark in hidden.items()})
    usable = not value.has(sp.Integral, sp.Piecewise, sp.exp_polar, sp.nan, sp.zoo, sp.oo)
    return value if usable and confirms(node, value) else node


def _generic(condition: Expr) -> bool:
    parts = condition.args if isinstance(condition, sp.And) else [condition]
    return all(isinstance(part, sp.Ne) or part.has(sp.oo, -sp.oo) for part in parts)
