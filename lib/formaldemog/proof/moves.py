"""The moves of integral calculus. Each rewrites a line into one that is equal to it."""

from collections.abc import Callable, Iterator
from itertools import product

import sympy as sp

from .algebra import is_zero, normal
from .givens import Hypotheses
from .limits import resolve_limits
from .nodes import Expr, Int, Lim, Unknown, bind, outermost
from .signs import may_break

Scope = dict[str, Expr]


class Moves:
    """Rewritings of `before` that might turn it into `after`."""

    def __init__(self, before: Expr, after: Expr, hypotheses: Hypotheses) -> None:
        self._before, self._after, self._hypotheses = before, after, hypotheses

    def change_of_variable(self, old: Expr, formula: Expr) -> Expr:
        """Put old = formula(new) in each integral over old whose limits `after` accounts for."""

        def change(node: Expr, scope: Scope) -> Expr:
            if node.args[1].name != old.name:
                return node
            for target in sp.ordered(self._after.atoms(Int)):
                _, new, low, high = target.args
                if any(symbol.name == new.name for symbol in formula.free_symbols):
                    inner = _in_scope(formula, scope | {new.name: new})
                    ends = _in_scope(low, scope), _in_scope(high, scope)
                    if (changed := self._substituted(node, inner, new, *ends)) is not None:
                        return changed
            return node

        return _each_integral(self._before, change, {})

    def by_parts(self, primitive: Expr) -> Iterator[Expr]:
        """Take the derivative of u * v out of one integral."""
        for chosen in sp.ordered(self._before.atoms(Int)):

            def change(node: Expr, scope: Scope, chosen: Expr = chosen) -> Expr:
                if node.args[1] != chosen.args[1]:
                    return node
                own = {node.args[1].name: node.args[1]}
                return self._less_derivative(node, _in_scope(primitive, scope | own))

            yield _each_integral(self._before, change, {})

    def unprompted(self) -> Iterator[Expr]:
        """A linear change of variable, a change of order, and the evident parts."""
        integrals = outermost(self._before, Int)
        yield self._before.xreplace({node: self._linear_change(node) for node in integrals})
        yield self._before.xreplace({node: _swapped(node) for node in integrals})
        for node in integrals:
            for primitive in _evident_primitives(*node.args[:2]):
                yield self._before.xreplace({node: self._less_derivative(node, primitive)})

    def _substituted(self, node: Expr, inner: Expr, new: Expr, low: Expr, high: Expr) -> Expr:
        body, old, *limits = node.args
        if self._breaks(inner, new, low, high):
            return None
        reached = [
            resolve_limits(_at_end(inner, new, end, side), self._hypotheses)
            for end, side in ((low, 1), (high, -1))
        ]
        for direction in (1, -1):
            pairs = zip(reached, limits[::direction], strict=True)
            if all(a == b or is_zero(self._hypotheses.reduce(a - b)) for a, b in pairs):
                moved = body.xreplace({old: inner}) * inner.diff(new)
                return bind(Int(direction * moved, new, low, high))
        return None

    def _linear_change(self, node: Expr) -> Expr:
        wanted = normal(self._after).atoms(Int)
        if normal(node).atoms(Int) <= wanted:
            return node
        for target, direction in product(outermost(self._after, Int), (1, -1)):
            _, new, low, high = target.args
            start, end = node.args[2:][::direction]
            if not any(limit.is_infinite for limit in (low, high, start, end)):
                inner = start + (end - start) * (new - low) / (high - low)
            elif not (low.is_infinite or start.is_infinite):
                inner = start + direction * (new - low)
            elif not (high.is_infinite or end.is_infinite):
                inner = end + direction * (new - high)
            else:
                continue
            changed = self._substituted(node, sp.cancel(inner), new, low, high)
            if changed is not None and normal(changed).atoms(Int) <= wanted:
                return changed
        return node

    def _less_derivative(self, node: Expr, primitive: Expr) -> Expr:
        body, variable, low, high = node.args
        if self._breaks(primitive, variable, low, high):
            return node
        ends = _at_end(primitive, variable, high, -1) - _at_end(primitive, variable, low, 1)
        return ends + Int(body - primitive.diff(variable), variable, low, high)

    def _breaks(self, body: Expr, variable: Expr, low: Expr, high: Expr) -> bool:
        body, low, high = (self._hypotheses.symbols(part) for part in (body, low, high))
        return may_break(body, variable, low, high)


def _in_scope(value: Expr, scope: Scope) -> Expr:
    """An author's symbols as the bound variables that bear their names."""
    return value.xreplace({s: scope[s.name] for s in value.free_symbols if s.name in scope})


def _each_integral(value: Expr, change: Callable[[Expr, Scope], Expr], scope: Scope) -> Expr:
    changed = {}
    for node in outermost(value, Int):
        body, variable, low, high = node.args
        body = _each_integral(body, change, scope | {variable.name: variable})
        changed[node] = change(Int(body, variable, low, high), scope)
    return value.xreplace(changed)


def _at_end(body: Expr, variable: Expr, end: Expr, side: int) -> Expr:
    """The value at one end of a range: a limit from inside, where it is not defined."""
    if not end.is_infinite:
        value = body.xreplace({variable: end})
        if not value.has(sp.nan, sp.zoo):
            return value
    return bind(Lim(body, variable, end, sp.Integer(side)))


def _swapped(node: Expr) -> Expr:
    """A double integral over a rectangle or a triangle, in the other order."""
    body, x, low, high = node.args
    inner, outer = sp.sift(sp.Mul.make_args(body), lambda f: isinstance(f, Int), binary=True)
    if len(inner) != 1:
        return node
    integrand, y, start, end = inner[0].args
    integrand *= sp.Mul(*outer)
    if not (start.has(x) or end.has(x)):
        return Int(Int(integrand, x, low, high), y, start, end)
    if (start, end) == (x, high):
        return Int(Int(integrand, x, low, y), y, low, high)
    if (start, end) == (low, x):
        return Int(Int(integrand, x, y, high), y, low, high)
    return node


def _evident_primitives(body: Expr, variable: Expr) -> Iterator[Expr]:
    """For each term u * f', where f is an unknown function, the product u * f."""
    for term in sp.Add.make_args(sp.expand_mul(body)):
        for factor in sp.Mul.make_args(term):
            if isinstance(factor, Unknown):
                for place, order in enumerate(factor.orders):
                    if order and (slope := factor.args[place].diff(variable)).is_nonzero:
                        yield term / factor * factor.primitive(place) / slope
