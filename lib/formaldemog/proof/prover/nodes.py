"""The prover's own integrals, sums, limits, derivatives, kinks and unknown functions.

SymPy's versions evaluate, merge or rename themselves at moments that are hard to foresee. These
stay as they are until a rule is applied to them, and no substitution captures a bound variable.
"""

from collections.abc import Callable
from functools import cache, cached_property, lru_cache
from typing import Any

import sympy as sp

Expr = Any


class Outside(Exception):
    """A line holds something that the prover's language does not."""


class Binder(sp.Expr):  # type: ignore[misc]
    """Arguments: a body, the variable bound in it, and two more."""

    is_commutative = True
    is_real = True

    @cached_property
    def _free(self) -> frozenset[Expr]:
        body, variable, first, second = self.args
        return frozenset(body.free_symbols - {variable} | first.free_symbols | second.free_symbols)

    @property
    def free_symbols(self) -> set[Expr]:
        return set(self._free)

    def at(self, point: Expr) -> Expr:
        """The body, with the point in place of the variable."""
        return self.args[0].xreplace({self.args[1]: point})

    def over(self, body: Expr) -> Expr:
        return self.func(body, *self.args[1:])

    def _xreplace(self, rule: Any) -> tuple[Expr, bool]:
        if self in rule:
            return rule[self], True
        body, variable, first, second = self.args
        rule = {old: sp.S(new) for old, new in rule.items() if old.free_symbols <= self._free}
        inside = {old: new for old, new in rule.items() if variable not in old.free_symbols}
        if any(variable in new.free_symbols for new in inside.values()):
            variable = sp.Dummy(variable.name, **variable.assumptions0)
            body = self.at(variable)
        parts = body.xreplace(inside), variable, first.xreplace(rule), second.xreplace(rule)
        return (self, False) if parts == self.args else (self.func(*parts), True)

    def _inner_slope(self, symbol: Expr) -> Expr:
        inside = self.args[0].diff(symbol) if symbol != self.args[1] else sp.S.Zero
        return self.over(inside) if inside != 0 else sp.S.Zero

    def _eval_derivative(self, symbol: Expr) -> Expr:
        raise Outside("a derivative of a limit or a product")


class Int(Binder):
    """Int(integrand, variable, low, high). `smoothness` holds the conditions of its derivative."""

    def _eval_derivative(self, symbol: Expr) -> Expr:
        total = self._inner_slope(symbol)
        for end, sign in ((self.args[3], 1), (self.args[2], -1)):
            if symbol in end.free_symbols:
                total += sign * self.at(end) * end.diff(symbol)
        return total


class Total(Binder):
    """Total(term, index, first, last)."""

    def _eval_derivative(self, symbol: Expr) -> Expr:
        return self._inner_slope(symbol)


class Prod(Binder):
    """Prod(factor, index, first, last)."""


class Lim(Binder):
    """Lim(body, variable, point, side): side is 1 from above, -1 from below, 0 from both."""


class Der(Binder):
    """Der(body, variable, point, order)."""


class Opaque(sp.Function):  # type: ignore[misc]
    """A real function that SymPy must never try to evaluate."""

    is_real = True
    is_number = False

    def _eval_evalf(self, precision: int) -> None:
        return None


class Jump(Opaque):
    """Jump(edge, below, on, above): one of three values, by the sign of the edge."""

    def _eval_derivative(self, symbol: Expr) -> Expr:
        return Jump(self.args[0], *[branch.diff(symbol) for branch in self.args[1:]])


class Kink(Jump):
    """A Jump whose branches meet."""


class Impulse(Opaque):
    """Dirac's delta, which has a meaning only under an integral."""


class Unknown(Opaque):
    """A smooth function of which nothing else is known, or one of its partial derivatives."""

    source: Any
    orders: tuple[int, ...]
    fades: bool

    def fdiff(self, argindex: int = 1) -> Expr:
        return self._shifted(argindex - 1, 1)

    def primitive(self, place: int) -> Expr:
        """With one derivative fewer in this argument."""
        return self._shifted(place, -1)

    def _shifted(self, place: int, by: int) -> Expr:
        orders = tuple(n + by * (index == place) for index, n in enumerate(self.orders))
        return unknown(self.source, orders, self.fades)(*self.args)


@cache
def unknown(source: Any, orders: tuple[int, ...], fades: bool) -> Any:
    """A positive function that `fades` is given as zero somewhere, so is only not negative."""
    name, facts = source.__name__, {"nonnegative": True} if fades else source._kwargs
    if any(orders):
        name, facts = name + "".join(f"_{n}" for n in orders), {}
    members = {f"is_{fact}": truth for fact, truth in facts.items()}
    return type(name, (Unknown,), members | {"source": source, "orders": orders, "fades": fades})


@cache
def bound_variable(name: str, level: int, whole: bool = False) -> Expr:
    """The same variable for the same place, so that equal formulas are equal objects."""
    return sp.Dummy(name, integer=True) if whole else sp.Dummy(name, real=True)


def inside_out(value: Expr, kind: Any, change: Callable[[Expr], Expr]) -> Expr:
    """Apply a change to each node of a kind, the innermost first."""
    if not value.args or not value.has(*(kind if isinstance(kind, tuple) else [kind])):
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


@lru_cache(maxsize=8192)
def exposed(value: Expr, kind: Any) -> list[Expr]:
    """The nodes of a kind that lie under no integral, sum or limit, the outer ones first."""
    found = [value] if isinstance(value, kind) else []
    for part in value.args[2:] if isinstance(value, Binder) else value.args:
        found += exposed(part, kind)
    return list(dict.fromkeys(found))


def varies(value: Expr, kind: Any, variable: Expr) -> bool:
    """Whether a node of this kind depends on the variable."""
    kinds = kind if isinstance(kind, tuple) else (kind,)
    if variable not in value.free_symbols or not value.has(*kinds):
        return False
    if isinstance(value, kinds):
        return True
    if isinstance(value, Int) and any(variable in end.free_symbols for end in value.args[2:]):
        return varies(value.args[0], kinds, value.args[1]) or varies(value.args[0], kinds, variable)
    return any(varies(part, kinds, variable) for part in value.args)


def may_jump(value: Expr, variable: Expr) -> bool:
    """Whether a step, a limit or an integral, as that of a*exp(-a*u) over u, may jump with it."""
    if varies(value, (Jump, Lim), variable):
        return True
    return any(
        variable in node.args[0].free_symbols and not varies(node.args[0], Unknown, node.args[1])
        for node in value.atoms(Int, Total)
    )


def depth(value: Expr) -> int:
    """How deeply integrals and limits are nested."""
    return max((1 + depth(node.args[0]) for node in outermost(value, Binder)), default=0)


def unbounded(value: Expr) -> bool:
    return value in (sp.oo, -sp.oo)


@lru_cache(maxsize=8192)
def undefined(value: Expr) -> bool:
    """Whether it divides by zero, is not real, or holds an infinity other than as a limit."""
    if value.has(sp.nan, sp.zoo, sp.I, sp.AccumBounds):
        return True
    return any(map(unbounded, outermost(value, (Binder, type(sp.oo), type(-sp.oo)))))
