"""The checker's own integrals, limits and unknown functions.

SymPy's versions evaluate, merge or rename themselves at moments that are hard to foresee. These
stay as they are until a rule is applied to them.
"""

from functools import cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import InputError

Expr = Any


class Binder(sp.Expr):  # type: ignore[misc]
    """Arguments: a body, the variable bound in it, and two more."""

    is_commutative = True

    @property
    def free_symbols(self) -> set[Expr]:
        body, variable, first, second = self.args
        return set((body.free_symbols - {variable}) | first.free_symbols | second.free_symbols)


class Int(Binder):
    """Int(integrand, variable, low, high)."""

    def _eval_derivative(self, symbol: Expr) -> Expr:
        body, variable, low, high = self.args
        inside = body.diff(symbol)
        total = Int(inside, variable, low, high) if inside != 0 else sp.S.Zero
        for end, sign in ((high, 1), (low, -1)):
            if symbol in end.free_symbols:
                total += sign * body.xreplace({variable: end}) * end.diff(symbol)
        return total

    def _eval_is_extended_real(self) -> bool | None:
        return True if self.args[0].is_extended_real else None

    def _eval_is_finite(self) -> bool:
        return True


class Lim(Binder):
    """Lim(body, variable, point, side), with side 1 from above and -1 from below."""


class Unknown(sp.Function):  # type: ignore[misc]
    """A smooth function of which nothing else is known, or one of its partial derivatives."""

    source: Any
    orders: tuple[int, ...]

    def fdiff(self, argindex: int = 1) -> Expr:
        return self._shifted(argindex - 1, 1)

    def primitive(self, place: int) -> Expr:
        """With one derivative fewer in this argument."""
        return self._shifted(place, -1)

    def _shifted(self, place: int, by: int) -> Expr:
        orders = tuple(n + by * (index == place) for index, n in enumerate(self.orders))
        return unknown(self.source, orders)(*self.args)


@cache
def unknown(source: Any, orders: tuple[int, ...]) -> Any:
    facts = {"real": True} | ({} if any(orders) else source._kwargs)
    name = source.__name__ + "".join(f"_{n}" for n in orders) * any(orders)
    members = {f"is_{fact}": truth for fact, truth in facts.items()}
    return type(name, (Unknown,), members | {"source": source, "orders": orders})


def lower(value: Expr) -> Expr:
    """Write out the definitions, carry out the derivatives, and change to the nodes above."""
    if (meaning := getattr(value, "meaning", None)) is not None:
        arguments = [lower(argument) for argument in value.args]
        body = rebound(meaning.expr)
        return body.xreplace(dict(zip(meaning.variables, arguments, strict=True)))
    if isinstance(value, sp.Integral):
        body = lower(value.function)
        for span in value.limits:
            if len(span) != 3:
                raise InputError(f"give both limits of the integral over {span[0]}")
            body = bind(Int(body, span[0], lower(span[1]), lower(span[2])))
        return body
    if isinstance(value, sp.Limit):
        return _lower_limit(value)
    if isinstance(value, sp.Derivative):
        return lower(value.expr).diff(*value.variable_count)
    if isinstance(value, sp.Subs):
        points = map(lower, value.point)
        return lower(value.expr).xreplace(dict(zip(value.variables, points, strict=True)))
    if isinstance(value, Binder) or not value.args:
        return value
    arguments = [lower(argument) for argument in value.args]
    if isinstance(value, AppliedUndef):
        return unknown(value.func, (0,) * len(arguments))(*arguments)
    rebuilt = value.func(*arguments)
    if isinstance(rebuilt, sp.Sum) and all((b - a).is_Integer for _, a, b in rebuilt.limits):
        return rebuilt.doit(deep=False)
    return rebuilt


def _lower_limit(limit: Expr) -> Expr:
    body, variable, point, direction = limit.args
    side = -1 if str(direction) == "-" else 1
    # SymPy's default is from above, where a negative symbol cannot be.
    if point == 0 and variable.is_nonpositive:
        side = -1
    if str(direction) == "+-" and not (point == 0 and variable.is_nonnegative):
        raise InputError("take a limit from one side at a time: give '+' or '-'")
    return bind(Lim(lower(body), variable, lower(point), sp.Integer(side)))


def bind(node: Expr) -> Expr:
    """The node with a variable that nothing else shares, signed as its range says."""
    body, variable, first, second = node.args
    if isinstance(node, Lim):
        facts = {"positive": first == sp.oo or (first.is_nonnegative and second == 1)}
        facts["negative"] = first == -sp.oo or (first.is_nonpositive and second == -1)
    else:
        facts = {"positive": first.is_extended_nonnegative and second.is_extended_nonnegative}
    fresh = sp.Dummy(variable.name, real=True, **{fact: True for fact in facts if facts[fact]})
    return node.func(body.xreplace({variable: fresh}), fresh, first, second)


def rebound(value: Expr) -> Expr:
    """Every bound variable made fresh, so that a substitution can capture none."""
    return inside_out(value, Binder, bind)


def inside_out(value: Expr, kind: type, change: Any) -> Expr:
    """Apply a change to each node of a kind, the innermost first."""
    if not value.args or not value.has(kind):
        return value
    arguments = tuple(inside_out(argument, kind, change) for argument in value.args)
    if arguments != value.args:
        value = value.func(*arguments)
    return change(value) if isinstance(value, kind) else value


def outermost(value: Expr, kind: Any) -> list[Expr]:
    """The nodes of a kind that lie inside no other, each once, in a fixed order."""
    if isinstance(value, kind):
        return [value]
    return list(dict.fromkeys(node for part in value.args for node in outermost(part, kind)))


def depth(value: Expr) -> int:
    """How deeply integrals and limits are nested."""
    return max((1 + depth(node.args[0]) for node in outermost(value, Binder)), default=0)
