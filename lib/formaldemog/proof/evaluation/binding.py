"""A formula with its definitions written out, and the reader's functions put in their places."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import count
from numbers import Real
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from ...errors import InputError
from ...schedules.inputs import Floats, floats
from ..formulas import Order, exact
from .calculus import rough_ages

# The exact slopes of a schedule's methods. `other(name)` is another of them, at the same age.
_SLOPES: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "survival": ("hazard", lambda other: -other("hazard") * other("survival")),
    "cumulative_hazard": ("hazard", lambda other: other("hazard")),
    "life_expectancy": ("hazard", lambda other: other("hazard") * other("life_expectancy") - 1),
    "cumulative": ("rate", lambda other: other("rate")),
}
_KINKED = (sp.Abs, sp.sign, sp.Heaviside)


class Source:
    """A callable that the reader gave for an undefined function."""

    def __init__(self, name: str, function: Callable[..., Any], arity: int) -> None:
        self.name, self.function, self.arity = name, function, arity
        self.owner: Any = getattr(function, "__self__", None)
        self.is_schedule = arity == 1 and hasattr(self.owner, "breaks")
        self.method = getattr(function, "__name__", "") if self.is_schedule else ""

    def __call__(self, *arguments: Floats) -> Floats:
        try:
            try:
                found = self.function(*arguments)
            except InputError:
                raise
            except (TypeError, ValueError):  # It takes one number at a time.
                found = np.vectorize(self.function, otypes=[float])(*arguments)
            shape = np.broadcast_shapes(*map(np.shape, arguments))
            return np.broadcast_to(floats(found, "its value"), shape)
        except (TypeError, ValueError, ArithmeticError) as error:
            raise InputError(f"the function given for {self.name} fails: {error}") from None

    @cached_property
    def breaks(self) -> Floats:
        """Where it jumps or bends. A function that does not say is tried at the whole ages."""
        if self.is_schedule:
            return np.asarray(self.owner.breaks, dtype=float)
        if self.arity > 1:
            # It cannot be tried alone. Panels this narrow see whatever lasts a year.
            return np.arange(10.0, 131, 10)
        with suppress(InputError):
            return rough_ages(self)
        return np.empty(0)

    @cached_property
    def jumps(self) -> Floats:
        """The breaks at which its value changes at once."""
        if self.arity > 1:
            return np.empty(0)
        before, after = self(self.breaks - 1e-10), self(self.breaks + 1e-10)
        return np.asarray(self.breaks[~np.isclose(before, after, rtol=1e-7, atol=1e-9)])


class Call(sp.Function):  # type: ignore[misc]
    """A callable, applied."""

    source: Source
    is_number = False  # or SymPy would try to compare f(0) with a number

    def _eval_evalf(self, prec: int) -> None:
        return None

    def fdiff(self, argindex: int = 1) -> Any:
        source = self.source
        needed, slope = _SLOPES.get(source.method, ("", None))
        if slope and hasattr(source.owner, needed):
            return slope(lambda name: _call(source.name, getattr(source.owner, name), self.args))
        x, args = sp.Dummy(real=True), list(self.args)
        at, args[argindex - 1] = args[argindex - 1], x
        return Slope(self.func(*args), x, at, sp.S.One)


class Slope(sp.Expr):  # type: ignore[misc]
    """A derivative to be found numerically. Its args: expression, variable, point and order."""

    is_commutative = True

    @property
    def free_symbols(self) -> Any:
        inner, x, at, _ = self.args
        return (inner.free_symbols - {x}) | at.free_symbols

    def _eval_derivative(self, symbol: Any) -> Any:
        inner, x, at, order = self.args
        moved = Slope(inner, x, at, order + 1) * at.diff(symbol)
        return moved + (Slope(_slope(inner, symbol), x, at, order) if inner.has(symbol) else 0)


class Binding:
    """Writes formulas out, and notes which of the values they use and which they lack."""

    def __init__(self, values: Mapping[Any, Any]) -> None:
        self._values = {_head(key): value for key, value in values.items()}
        self.given: dict[Any, Any] = {}
        self.missing: set[Any] = set()
        self._open: list[Any] = []
        self._calls: dict[Any, Any] = {}
        self._plain: dict[Any, Any] = {}
        # The same from one call to the next, so that SymPy's cache serves.
        self._numbers = count()

    def written_out(self, node: Any, bound: frozenset[Any] = frozenset()) -> Any:
        """Bound variables become Dummies, so that no argument is captured by an integral."""
        if isinstance(node, sp.Symbol | AppliedUndef) or hasattr(node, "body"):
            return self._named(node, bound)
        if isinstance(node, sp.Integral | sp.Sum | sp.Product):
            return self._ranging(node, bound)
        if isinstance(node, sp.Derivative):
            inner = self.written_out(node.expr, bound)
            for variable in node.variables:
                inner = _slope(inner, self.written_out(variable, bound))
            return inner
        if isinstance(node, sp.Subs):
            inner = self.written_out(node.expr, bound | set(node.variables))
            at = [self.written_out(point, bound) for point in node.point]
            return inner.xreplace(dict(zip(node.variables, at, strict=True)))
        if isinstance(node, sp.Limit):
            return self._limit(node, bound)
        args = tuple(self.written_out(arg, bound) for arg in node.args)
        return node if args == node.args else node.func(*args)

    def _named(self, node: Any, bound: frozenset[Any]) -> Any:
        head = node if node.is_Symbol else node.func
        if head == Order:
            raise InputError(f"the remainder {node} has no value: leave it out")
        if node in bound:
            return node
        args = tuple(self.written_out(arg, bound) for arg in node.args)
        given = self._values.get(head, self._values.get(_name(head)))
        if given is None and hasattr(node, "body"):
            return self._applied(head, node.parameters, node.body, args, bound)
        if given is None:
            if not node.is_Symbol:
                self.missing.add(head)
            return node
        if node.is_Symbol:
            if isinstance(given, sp.Expr) and not given.is_number:
                return self._applied(head, (), exact(given), (), bound)
            if hasattr(node, "body"):  # With a value, it needs none of the symbols that it hides.
                node = self._plain.setdefault(node, sp.Dummy(_name(node), real=True))
            self.given[node] = given
            return node
        if isinstance(given, sp.Lambda):
            return self._applied(head, given.variables, exact(given.expr), args, bound)
        if isinstance(given, sp.FunctionClass):
            return self._applied(head, (), given(*args), (), bound)
        if isinstance(given, Real):
            return exact(given)
        if not callable(given) or isinstance(given, sp.Basic):
            raise InputError(
                f"{head} is a function: give it a Lambda or a callable such as table.survival, "
                f"not a {type(given).__name__}"
            )
        if (head, len(args)) not in self._calls:
            self._calls[head, len(args)] = _call(str(head), given, args).func
        return self._calls[head, len(args)](*args)

    def _applied(self, head: Any, names: Any, body: Any, args: Any, bound: frozenset[Any]) -> Any:
        if len(names) != len(args):
            raise InputError(f"{head} has {len(args)} arguments, but is given {len(names)}")
        if head in self._open:
            raise InputError(f"{head} is given in terms of itself")
        self._open.append(head)
        inner = self.written_out(body, bound | set(names))
        self._open.pop()
        return inner.xreplace(dict(zip(names, args, strict=True)))

    def _ranging(self, node: Any, bound: frozenset[Any]) -> Any:
        *inside, (variable, *ends) = node.limits
        if len(ends) != 2:
            raise InputError(f"{node} has no value without both its limits")
        inner = node.func(node.function, *inside) if inside else node.function
        x = sp.Dummy(variable.name, dummy_index=next(self._numbers), real=True)
        inner = self.written_out(inner, bound | {variable}).xreplace({variable: x})
        return node.func(inner, (x, *(self.written_out(end, bound) for end in ends)))

    def _limit(self, node: Any, bound: frozenset[Any]) -> Any:
        inner, variable, at, side = node.args
        inner, at = self.written_out(inner, bound | {variable}), self.written_out(at, bound)
        if isinstance(inner, sp.Integral) and not inner.function.has(variable):
            return inner.xreplace({variable: at})
        moving = [part for part in inner.atoms(Call, Slope, sp.Integral) if part.has(variable)]
        if not moving:
            # The answer may hang on the signs of the other symbols.
            known = {
                s: exact(v) for s, v in self.given.items() if np.isscalar(v) and s not in bound
            }
            known.pop(variable, None)
            with suppress(NotImplementedError, ValueError):
                found = sp.limit(inner.xreplace(known), variable, at.xreplace(known), side)
                if not found.has(sp.Limit, sp.AccumBounds):
                    return found
        raise InputError(f"cannot find the limit {node}: evaluate it near {variable} = {at}")


def _head(key: Any) -> Any:
    """`l(a)` as a key stands for `l`."""
    applied = isinstance(key, sp.Function) and all(arg.is_Symbol for arg in key.args)
    return key.func if applied else key


def _name(head: Any) -> str:
    """As the reader typed it. A defined symbol's own name is its TeX."""
    return str(head.definition.label.partition("(")[0].strip() if hasattr(head, "body") else head)


def _call(name: str, function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    # SymPy caches by name, so each class needs one of its own.
    unique = f"{name}_{sp.Dummy().dummy_index}"
    return type(unique, (Call,), {"source": Source(name, function, len(args))})(*args)


def _slope(expression: Any, variable: Any) -> Any:
    """Under an integral a jump that moves adds to the slope, and Leibniz's rule would miss it."""
    for integral in expression.atoms(sp.Integral):
        x = integral.variables[-1]
        if any(place.has(variable) and place.has(x) for place, _ in edges(integral.function)):
            moved = sp.Dummy(real=True)
            return Slope(expression.xreplace({variable: moved}), moved, variable, sp.S.One)
    real = sp.Dummy(real=True)
    return expression.xreplace({variable: real}).diff(real).xreplace({real: variable})


def edges(node: Any) -> list[tuple[Any, Source | None]]:
    """Where a formula may jump or bend: expressions at a callable's breaks, or else at zero."""
    found = [edge for arg in node.args for edge in edges(arg)]
    if isinstance(node, Call):
        found += [(arg, node.source) for arg in node.args]
    elif isinstance(node, sp.core.relational.Relational):
        found.append((node.lhs - node.rhs, None))
    elif isinstance(node, _KINKED):
        found.append((node.args[0], None))
    elif isinstance(node, sp.Min | sp.Max):
        found += [(one - other, None) for one in node.args for other in node.args if one != other]
    elif isinstance(node, Slope):
        found = [(place.xreplace({node.args[1]: node.args[2]}), of) for place, of in found]
    elif isinstance(node, sp.Integral):
        for x, *ends in node.limits:
            finite = [end for end in ends if not end.is_infinite]
            found = [(place.xreplace({x: end}), of) for place, of in found for end in finite]
    return list(dict.fromkeys(found))
