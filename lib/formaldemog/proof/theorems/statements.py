"""What theorems speak of: relations, ranges, and the statements that are not equations."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ...errors import InputError
from ..formulas import formula
from ..givens import Given
from ..substitution import written_out
from ..typeset import SIGNS
from .notation import latex


def read(written: Any) -> Any:
    """The value of a formula that is one quantity."""
    value = formula(written).value
    if not isinstance(value, sp.Expr) or value.is_Matrix:
        raise InputError(f"a theorem needs a quantity here, not {value}")
    return value


def parts_of(written: Any, *roles: str) -> tuple[Any, ...]:
    """An argument that must be a tuple with these roles, such as (low, high)."""
    if not isinstance(written, tuple | list) or len(written) != len(roles):
        raise InputError(f"give ({', '.join(roles)}) here, not {written!r}")
    return tuple(written)


def relation(left: Any, sign: str, right: Any) -> Given:
    """A statement, left as it is written."""
    left, right = sp.sympify(left), sp.sympify(right)
    tex = f"{latex(left)} {SIGNS[sign]} {latex(right)}"
    return Given(sp.Rel(left, right, sign, evaluate=False), tex)


def slope(function: Any, variable: Any, order: int = 1) -> Any:
    """A derivative, left as it is written."""
    return sp.Derivative(function, (variable, order), evaluate=False)


def names(*parts: Any) -> set[Any]:
    """The free symbols and undefined functions of formulas and givens, definitions included."""
    return set().union(*map(_names, parts))


@lru_cache(maxsize=1024)
def _names(part: Any) -> frozenset[Any]:
    if isinstance(part, Given):
        inside = names(*part.relation.args) - set(part.variables)
        return frozenset(inside | (names(*part.between or ()) - set(part.variables[1:])))
    value = written_out(sp.sympify(part))
    return frozenset(value.free_symbols | {each.func for each in value.atoms(AppliedUndef)})


def fixed(variables: Any, *parts: Any) -> None:
    """Raise if one of these formulas changes with one of the variables."""
    for part in parts:
        if moving := names(part) & set(variables):
            raise InputError(f"{part} must not depend on {min(map(str, moving))}")


def domain(symbol: Any) -> tuple[Any, Any]:
    """The ends of the range that a symbol's declared sign allows."""
    if not isinstance(symbol, sp.Symbol) or hasattr(symbol, "body"):
        raise InputError(f"a theorem's variable must be a plain SymPy symbol, not {symbol!r}")
    return (
        sp.S.Zero if symbol.is_nonnegative else -sp.oo,
        sp.S.Zero if symbol.is_nonpositive else sp.oo,
    )


def varies_freely(symbol: Any, **kind: bool) -> bool:
    """Whether a symbol can fill a range: no more is declared of it than its sign and this kind."""
    signs = ("positive", "negative", "nonnegative", "nonpositive")
    sign = next((sign for sign in signs if getattr(symbol, f"is_{sign}")), "real")
    allowed = sp.Symbol("x", **{sign: True}, **kind).assumptions0
    return bool(symbol.assumptions0.items() <= allowed.items())


@dataclass(frozen=True)
class Range:
    """The range low < variable < high. One of integers is `closed`: it includes its ends."""

    variable: Any
    low: Any
    high: Any
    closed: bool = False

    @property
    def ends(self) -> tuple[Any, Any]:
        return self.low, self.high

    @property
    def is_finite(self) -> bool:
        return not (self.low.is_infinite or self.high.is_infinite)

    @property
    def tex(self) -> str:
        x, low, high = map(latex, (self.variable, *self.ends))
        below, above = (r"\le", r"\ge") if self.closed else "<>"
        if self.is_finite:
            return f"{low} {below} {x} {below} {high}"
        if self.low.is_infinite:
            return rf"\text{{all }} {x}" if self.high.is_infinite else f"{x} {below} {high}"
        return f"{x} {above} {low}"

    def around(self, point: Any) -> list[Given]:
        """What it takes for a point to lie in the range."""
        sign = "<=" if self.closed else "<"
        sides = [(self.low, self.low, point), (self.high, point, self.high)]
        return [relation(left, sign, right) for end, left, right in sides if not end.is_infinite]

    def integral(self, integrand: Any) -> Any:
        """The integral across the range, which for integers is a sum."""
        total = sp.Sum if self.closed else sp.Integral
        return total(integrand, (self.variable, *self.ends))

    def limit(self, function: Any, end: Any) -> Any:
        """The limit at one end, from inside."""
        return sp.Limit(function, self.variable, end, "+" if end == self.low else "-")

    def throughout(self, statement: Given) -> Given:
        tex = rf"{statement.tex} \text{{ for }} {self.tex}"
        return Given(statement.relation, tex, None, (self.variable,), self.ends)


@dataclass(frozen=True)
class Monotone:
    """A function is differentiable across a range, and its slope has this `sign`, such as ">="."""

    function: Any
    range: Range
    sign: str


@dataclass(frozen=True)
class Roots:
    """A continuous function has between `least` and `most` zeros in a range."""

    function: Any
    range: Range
    least: int
    most: float


@dataclass(frozen=True)
class Eventually:
    """A function is positive all the way from some point of a range to one of its ends."""

    function: Any
    range: Range
    end: Any


def is_finite(value: Any) -> bool:
    """Whether a limit's value is a number: infinite ranges of integration aside, it names none."""
    value = written_out(value)
    hidden = value.xreplace({each: sp.Dummy() for each in value.atoms(sp.Integral, sp.Sum)})
    return not hidden.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.Limit)
