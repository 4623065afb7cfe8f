"""The prover's own integrals, sums, limits, derivatives, kinks and unknown functions.

SymPy's versions evaluate, merge or rename themselves at moments that are hard to foresee. These
stay as they are until a rule is applied to them, and no substitution captures a bound variable.
"""

from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import Any

import sympy as sp

Expr = Any
_INFINITIES = (type(sp.oo), type(-sp.oo))
_NOT_REAL = (type(sp.nan), type(sp.zoo), type(sp.I), sp.AccumBounds)
_REMEMBERED = 32_768


class Outside(Exception):
    """A line holds something that the prover's language does not."""


class Binder(sp.Expr):  # type: ignore[misc]
    """Arguments: a body, the variable bound in it, and two more."""

    is_commutative = True
    is_real = True

    @property
    def free_symbols(self) -> set[Expr]:
        return set(free(self))

    def at(self, point: Expr) -> Expr:
        """The body, with the point in place of the variable."""
        return self.args[0].xreplace({self.args[1]: point})

    def over(self, body: Expr) -> Expr:
        """The same node with another body."""
        return self.func(body, *self.args[1:])

    def _xreplace(self, rule: Any) -> tuple[Expr, bool]:
        if self in rule:
            return rule[self], True
        body, variable, first, second = self.args
        rule = {old: sp.S(new) for old, new in rule.items() if free(old) <= free(self)}
        if not rule:
            return self, False
        inside = {old: new for old, new in rule.items() if variable not in free(old)}
        if any(variable in free(new) for new in inside.values()):
            variable = twin(variable)
            body = self.at(variable)
        parts = body.xreplace(inside), variable, first.xreplace(rule), second.xreplace(rule)
        return (self, False) if parts == self.args else (self.func(*parts), True)

    def _inner_slope(self, symbol: Expr) -> Expr:
        inside = derivative(self.args[0], symbol) if symbol != self.args[1] else sp.S.Zero
        return self.over(inside) if inside != 0 else sp.S.Zero

    def _eval_derivative(self, symbol: Expr) -> Expr:
        raise Outside("a derivative of a limit or a product")


class Int(Binder):
    """Int(integrand, variable, low, high). `smoothness` holds the conditions of its derivative."""

    def _eval_derivative(self, symbol: Expr) -> Expr:
        total = self._inner_slope(symbol)
        for end, sign in ((self.args[3], 1), (self.args[2], -1)):
            if symbol in free(end):
                total += sign * self.at(end) * derivative(end, symbol)
        return total


class Total(Binder):
    """Total(term, index, first, last)."""

    join = sp.Add

    def _eval_derivative(self, symbol: Expr) -> Expr:
        return self._inner_slope(symbol)


class Prod(Binder):
    """Prod(factor, index, first, last)."""

    join = sp.Mul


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
        return Jump(self.args[0], *[derivative(branch, symbol) for branch in self.args[1:]])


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

    def underived(self) -> Expr:
        """The function itself, at the same arguments."""
        return unknown(self.source, (0,) * len(self.orders), self.fades)(*self.args)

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


def twin(variable: Expr) -> Expr:
    """A new variable of the same name and kind."""
    return sp.Dummy(variable.name, **variable.assumptions0)


# SymPy walks the whole tree for each of the next questions. The prover asks them again and again.


@lru_cache(maxsize=_REMEMBERED)
def free(value: Expr) -> frozenset[Expr]:
    """The free symbols."""
    if isinstance(value, Binder):
        body, variable, first, second = value.args
        return free(body) - {variable} | free(first) | free(second)
    return frozenset(value.free_symbols if value.is_Atom else ()).union(*map(free, value.args))


@lru_cache(maxsize=_REMEMBERED)
def _heads(value: Expr) -> frozenset[type]:
    """Every class that some node is an instance of."""
    return frozenset(type(value).__mro__).union(*map(_heads, value.args))


def holds(value: Expr, *kinds: Any) -> bool:
    """Whether a node is of one of these classes, or tuples of classes."""
    heads = _heads(value)
    return any(holds(value, *kind) if type(kind) is tuple else kind in heads for kind in kinds)


@lru_cache(maxsize=_REMEMBERED)
def derivative(value: Expr, variable: Expr) -> Expr:
    """The formal derivative: `smoothness` says where it is one. Each part is done only once."""
    if variable not in free(value):
        return sp.S.Zero
    parts = value.args
    if value.is_Add:
        return sp.Add(*[derivative(part, variable) for part in parts])
    if value.is_Mul:
        slopes = enumerate(derivative(part, variable) for part in parts)
        return sp.Add(*[sp.Mul(*parts[:i], x, *parts[i + 1 :]) for i, x in slopes if x != 0])
    if value.is_Pow and value.exp.is_Rational:
        return sp.Mul(value.exp, value.base ** (value.exp - 1), derivative(value.base, variable))
    if isinstance(value, sp.exp | sp.log | Unknown):
        return sp.Add(*[value.fdiff(i) * derivative(x, variable) for i, x in enumerate(parts, 1)])
    return value.diff(variable)


def inside_out(value: Expr, kind: Any, change: Callable[[Expr], Expr]) -> Expr:
    """Apply a change to each node of a kind, the innermost first."""
    if not holds(value, kind):
        return value
    value = rebuilt(value, [inside_out(argument, kind, change) for argument in value.args])
    return change(value) if isinstance(value, kind) else value


def rebuilt(value: Expr, arguments: Iterable[Expr]) -> Expr:
    """The node with these arguments. SymPy's work is spared if they are its own."""
    arguments = tuple(arguments)
    return value if arguments == value.args else value.func(*arguments)


@lru_cache(maxsize=_REMEMBERED)
def outermost(value: Expr, kind: Any) -> list[Expr]:
    """The nodes of a kind that lie inside no other, each once, in a fixed order."""
    if isinstance(value, kind):
        return [value]
    return list(dict.fromkeys(node for part in value.args for node in outermost(part, kind)))


@lru_cache(maxsize=_REMEMBERED)
def exposed(value: Expr, kind: Any) -> list[Expr]:
    """The nodes of a kind that lie under no integral, sum or limit, the outer ones first."""
    found = [value] if isinstance(value, kind) else []
    for part in value.args[2:] if isinstance(value, Binder) else value.args:
        found += exposed(part, kind)
    return list(dict.fromkeys(found))


def varies(value: Expr, kind: Any, variable: Expr) -> bool:
    """Whether a node of this kind depends on the variable, or an integral's end moves over one."""
    if variable not in free(value) or not holds(value, kind):
        return False
    if isinstance(value, kind):
        return True
    if isinstance(value, Int):
        body, own, low, high = value.args
        if variable in free(low) | free(high):
            return varies(body, kind, own) or varies(body, kind, variable)
    return any(varies(part, kind, variable) for part in value.args)


def may_jump(value: Expr, variable: Expr) -> bool:
    """Whether a step, a limit or an integral, as that of a*exp(-a*u) over u, may jump with it."""
    if varies(value, (Jump, Lim), variable):
        return True
    bodies = [node.args[:2] for node in value.atoms(Int, Total)]
    return any(variable in free(body) and not varies(body, Unknown, own) for body, own in bodies)


def depth(value: Expr) -> int:
    """How deeply integrals and limits are nested."""
    return max((1 + depth(node.args[0]) for node in outermost(value, Binder)), default=0)


def unbounded(value: Expr) -> bool:
    """Whether it is plus or minus infinity."""
    return isinstance(value, _INFINITIES)


@lru_cache(maxsize=_REMEMBERED)
def undefined(value: Expr) -> bool:
    """Whether it divides by zero, is not real, or holds an infinity other than as a limit."""
    return holds(value, _NOT_REAL) or any(map(unbounded, outermost(value, (Binder, _INFINITIES))))
