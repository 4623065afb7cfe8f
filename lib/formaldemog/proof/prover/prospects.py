"""Whether a search for a sign is hopeless, because examples show the value on the wrong side.

Most of a failed search goes on such values. An example can only call a search off: no sign is ever
taken from one. Each symbol and each call of an unknown function has a fixed column of figures, and
the rows at which the facts hold are the examples.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from random import Random
from typing import TYPE_CHECKING, Any

import sympy as sp

from .language import Fact, Signs
from .nodes import Binder, Expr, Jump, Unknown, holds, outermost

if TYPE_CHECKING:
    from .context import Context

Column = list[float]
_ROWS = 128
_KEPT_SHARE = 1e-4  # what must be left of a sum, for its sign to be sure
_FUNCTIONS: dict[Any, Callable[..., float]] = {
    sp.Pow: math.pow,
    sp.exp: math.exp,
    sp.log: lambda x: math.log(x) if abs(x - 1) > _KEPT_SHARE else math.nan,
    sp.erf: math.erf,
}


def signs_seen(value: Expr, known: "Context", steps: int) -> Signs:
    """The signs, zero aside, that examples have under the facts that so many steps can reach."""

    def look() -> Signs:
        if (facts := _in_reach(value, known, steps)) is None:
            return frozenset()
        examples = frozenset(range(_ROWS)).intersection(*[_rows(*fact) for fact in facts])
        return frozenset(sign for sign in (-1, 1) if examples & _rows(value, frozenset({sign})))

    return known.facts.kept(("seen", value, steps), look)


def _in_reach(value: Expr, known: "Context", steps: int) -> list[Fact] | None:
    """None if the search may know more of some part than the facts say, as of an integral."""
    store = known.facts
    found: list[Fact] = []
    reached: set[Expr] = set()
    latest = [value]
    for _ in range(steps):
        if not all(_free(each, known) for each in latest):
            return None
        reached.update(*map(_leaves, latest))
        # Each law is taken to hold, in its range or not: that can only leave fewer examples.
        general = [
            (known.reduced(law.at(point)), law.allowed)
            for law in store.bounds
            for each in latest
            for point in law.points(each, store.points)
        ]
        near = [fact for fact in store.inequalities if reached.intersection(_leaves(fact[0]))]
        new = [fact for fact in dict.fromkeys(near + general) if fact not in found]
        found += new
        latest = [fact for fact, _ in new]
    return found if all(_free(each, known) for each in latest) else None


def _free(value: Expr, known: "Context") -> bool:
    sloped = known.facts.sloped()
    return not holds(value, Binder) and not any(
        isinstance(leaf, Unknown) and leaf.source in sloped for leaf in _leaves(value)
    )


def _leaves(value: Expr) -> list[Expr]:
    return outermost(value, (sp.Symbol, Unknown, Binder))


@lru_cache(maxsize=4096)
def _rows(value: Expr, allowed: Signs) -> frozenset[int]:
    """The rows at which the value plainly has an allowed sign."""
    above, below = 1 in allowed, -1 in allowed
    return frozenset(
        row for row, x in enumerate(_column(value)) if (above and x > 0) or (below and x < 0)
    )


@lru_cache(maxsize=2048)
def _column(value: Expr) -> Column:
    """The value in each row, or nan where it has none or rounding leaves its sign in doubt."""
    if value.is_Rational or value.is_NumberSymbol:
        return [float(value)] * _ROWS
    if value.is_Symbol or isinstance(value, Unknown):
        return _drawn(value)
    rows = zip(*map(_column, value.args), strict=True)
    if value.is_Add:
        return list(map(_total, rows))
    if value.is_Mul:
        return [_moderate(math.prod(row)) for row in rows]
    if isinstance(value, Jump):
        return [
            below if edge < 0 else above if edge > 0 else math.nan for edge, below, _, above in rows
        ]
    if value.func in _FUNCTIONS:
        return [_applied(_FUNCTIONS[value.func], row) for row in rows]
    return [math.nan] * _ROWS


def _drawn(leaf: Expr) -> Column:
    draw = Random(str(leaf))
    sides = [1] if leaf.is_nonnegative else [-1] if leaf.is_nonpositive else [1, -1]
    sizes = [draw.lognormvariate(0, 1.5) for _ in range(_ROWS)]
    return [draw.choice(sides) * (math.ceil(x) if leaf.is_integer else x) for x in sizes]


def _total(parts: tuple[float, ...]) -> float:
    total = sum(parts)
    return total if abs(total) > _KEPT_SHARE * max(map(abs, parts)) else math.nan


def _applied(function: Callable[..., float], arguments: tuple[float, ...]) -> float:
    try:
        return _moderate(function(*arguments))
    except (ArithmeticError, ValueError):
        return math.nan


def _moderate(x: float) -> float:
    """Far from where a product would overflow or underflow."""
    return x if 1e-50 < abs(x) < 1e50 else math.nan
