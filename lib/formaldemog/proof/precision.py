"""Expressions evaluated by mpmath, at the working precision, or not at all."""

from collections.abc import Callable
from functools import lru_cache, reduce
from itertools import pairwise
from operator import itemgetter, mul
from typing import Any

import mpmath as mp
import sympy as sp

from .nodes import Binder, Expr, Int, Lim, outermost

Point = dict[Expr, Any]
Evaluator = Callable[[Point], Any]
# erfc under another name, which SymPy will not turn back into a difference from 2.
_tail = sp.Function("tail")
# Powers of ten on the way to a limit: low ones for what settles fast, before its digits cancel.
_LADDER = (1, 2.3, 2.6, 3, 6, 12, 24, 48, 96, 192)


class NoValue(ArithmeticError):
    """The expression is singular or divergent here, or could not be computed accurately."""


class Divergent(NoValue):
    """An integral whose sum grows beyond all bounds."""


def _exp(power: Any) -> Any:
    # mpmath would spend for ever on the exponential of an exponential.
    if mp.mag(power) > 1000:
        if mp.re(power) > 0:
            raise NoValue("overflow")
        return mp.mpf(0)
    return mp.exp(power)


_OPERATIONS: dict[Any, Callable[..., Any]] = {
    sp.Add: lambda *terms: mp.fsum(terms),
    sp.Mul: lambda *factors: reduce(mul, factors),
    sp.Pow: mp.power,
    sp.exp: _exp,
    sp.log: mp.log,
    sp.erf: mp.erf,
    _tail: mp.erfc,
}
_NAMES = {"exp": _exp, "tail": mp.erfc}


def value_at(value: Expr, point: Point) -> Any:
    try:
        result = mp.mpmathify(_compiled(value)(point))
    except NoValue:
        raise
    except (ArithmeticError, ValueError, TypeError, NameError, mp.libmp.NoConvergence) as error:
        raise NoValue(str(error)) from None
    if mp.isnan(result):
        raise NoValue("not a number")
    return result


@lru_cache(maxsize=512)
def _compiled(value: Expr) -> Evaluator:
    if value.has(sp.zoo, sp.nan, sp.Derivative):
        raise NoValue("undefined")
    leaves = outermost(value, (Binder, sp.Sum, sp.Symbol))
    kinds = {Int: _integral, Lim: _limit, sp.Sum: _sum}
    parts = [kinds.get(type(leaf), itemgetter)(leaf) for leaf in leaves]
    function = _arithmetic(value, leaves)
    return lambda point: function([part(point) for part in parts])


def _arithmetic(value: Expr, leaves: list[Expr]) -> Callable[[list[Any]], Any]:
    """A function of the leaves' values. SymPy takes longer to write one than mpmath to run it."""
    if value in leaves:
        return itemgetter(leaves.index(value))
    if value.is_Rational:
        top, bottom = value.p, value.q
        return lambda _: top if bottom == 1 else mp.mpf(top) / bottom
    if operation := _OPERATIONS.get(value.func):
        parts = [_arithmetic(argument, leaves) for argument in value.args]
        return lambda values: operation(*[part(values) for part in parts])
    marks = [sp.Dummy() for _ in leaves]
    plain = value.xreplace(dict(zip(leaves, marks, strict=True)))
    try:
        function = sp.lambdify(marks, plain, [_NAMES, "mpmath"], docstring_limit=0)
    except NotImplementedError as error:
        raise NoValue(str(error)) from None
    return lambda values: function(*values)


def _sum(node: Expr) -> Evaluator:
    *inner, (variable, low, high) = node.limits
    term = _compiled(sp.Sum(node.function, *inner) if inner else node.function)

    def total(point: Point) -> Any:
        first, last = value_at(low, point), value_at(high, point)
        if not (mp.isint(first) and mp.isint(last)) or last < first - 1:
            raise NoValue("a sum needs whole, ordered, finite limits")
        return mp.fsum(term(point | {variable: n}) for n in mp.arange(first, last + 1))

    return total


def _kinks(body: Expr, variable: Expr) -> list[Expr]:
    """Where a piecewise integrand changes its formula, if that is at a simple root."""
    edges = [node.lhs - node.rhs for node in body.atoms(sp.Rel)]
    edges += [node.args[0] for node in body.atoms(sp.Abs, sp.sign, sp.Heaviside)]
    edges += [node.args[0] - node.args[1] for node in body.atoms(sp.Min, sp.Max)]
    own = Int(body, variable, sp.S.Zero, sp.S.One).free_symbols | {variable}
    slopes = [(edge, edge.diff(variable)) for edge in edges if edge.free_symbols <= own]
    return [sp.expand(variable - e / s) for e, s in slopes if s != 0 and not s.has(variable)]


def _integral(node: Expr) -> Evaluator:
    body, variable, *limits = node.args
    integrand, ends = _compiled(body), [_compiled(limit) for limit in limits]
    kinks = [_compiled(kink) for kink in _kinks(body, variable)]

    symbols = list(node.free_symbols)

    # Inside another integral, one such as a mean age is asked for again at every node.
    @lru_cache(maxsize=1)
    def integral(precision: int, *values: Any) -> Any:
        point = dict(zip(symbols, values, strict=True))
        low, high = (mp.mpf(end(point)) for end in ends)
        inside = [x for x in (kink(point) for kink in kinks) if min(low, high) < x < max(low, high)]
        # Over the whole line, two infinite halves could cancel.
        edges = sorted([low, *inside, *[0] * (mp.isinf(low) and low == -high), high])
        total = _quadrature(lambda x: integrand(point | {variable: x}), edges)
        return total if low <= high else -total

    return lambda point: integral(mp.mp.prec, *[point[symbol] for symbol in symbols])


def _quadrature(function: Callable[[Any], Any], edges: list[Any]) -> Any:
    low, high = edges[0], edges[-1]
    if low == high:
        return mp.mpf(0)
    bounded = mp.isfinite(high - low)
    start = low if mp.isfinite(low) else high if mp.isfinite(high) else 0
    reach = high - low if bounded else -7 if start == high else 7
    # mpmath's tolerance is absolute, so the integrand is brought to the size of 1.
    scale = max(abs(function(start + reach * share)) for share in (0.013, 0.31, 0.67, 0.99)) or 1
    probed = scale
    for method, degree in [("gauss-legendre", 5)] * bounded + [("tanh-sinh", 8)]:
        for _ in range(2):
            total, error = mp.quad(
                lambda x, scale=scale: function(x) / scale,
                edges,
                method=method,
                maxdegree=degree,
                error=True,
            )
            if abs(total) < 1e4:
                break
            scale *= abs(total)
        # An integrand that grows for ever makes the last node the whole sum, which looks settled.
        if not bounded and scale > 1e300 * probed:
            break
        if abs(total) < 1e4 and error < 1e4 * mp.eps:
            return total * scale
    if scale > 1e12 * probed:
        raise Divergent("the integral diverges")
    raise NoValue("the integral diverges, or converges too slowly")


@lru_cache(maxsize=64)
def _tails_exposed(body: Expr, sides: tuple[tuple[Expr, int], ...]) -> Expr:
    """Each erf as 1 less its tail, so that the ones cancel before any digit is lost."""
    tails = {node: side * (1 - _tail(side * node.args[0])) for node, side in sides}
    return sp.expand_mul(body.xreplace(tails)) if tails else body


def _limit(node: Expr) -> Evaluator:
    body, variable, target, side = node.args
    body = body.replace(sp.erfc, lambda argument: 1 - sp.erf(argument))
    integrals = body.has(Int)

    def near(point: Point, far: Any) -> Any:
        goal = value_at(target, point)
        there = point | {
            variable: mp.sign(goal) * far if mp.isinf(goal) else goal + int(side) / far
        }
        tails = [] if integrals else sp.ordered(body.atoms(sp.erf))
        sides = tuple((erf, 1 if value_at(erf.args[0], there) > 0 else -1) for erf in tails)
        return value_at(_tails_exposed(body, sides), there)

    def limit(point: Point) -> Any:
        if integrals and target.is_infinite:
            raise NoValue("quadrature cannot follow an integrand to infinity")
        digits = mp.mp.dps
        tiny = mp.mpf(10) ** -digits
        ladder = [digits - 2, digits, digits + 2] if integrals else _LADDER
        values: list[Any] = []
        with mp.workdps(3 * digits if integrals else 500):
            for power in ladder:
                values.append(near(point, mp.mpf(10) ** power))
                if len(values) < 3:
                    continue
                earlier, last, latest = values[-3:]
                if not latest and max(abs(earlier), abs(last)) > tiny:
                    raise NoValue("the digits cancel")
                if abs(latest) <= abs(last) / 2 and abs(latest) < tiny:
                    return mp.mpf(0)
                if abs(latest - last) <= 100 * tiny * abs(latest):
                    return latest
                if len(values) > 7 and all(mp.re(b / a) > 1.5 for a, b in pairwise(values[-4:])):
                    return mp.sign(latest) * mp.inf
        raise NoValue("the limit does not settle")

    return limit
