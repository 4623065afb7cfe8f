"""What the witness reports."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import mpmath
import sympy as sp

from .balls import Number
from .reading import Reader, decimal, written
from .solving import Values
from .stand_ins import Cast
from .terms import Unreadable, slot


@dataclass(frozen=True)
class Counterexample:
    """A point that meets every premise, with the values of the two sides there.

    `text` gives the point and both values, and `tex` the point alone. A side that is a limit which
    does not exist has the value nan.
    """

    text: str
    tex: str
    left: Any
    right: Any
    _evaluate: Callable[[Any], Any] = field(repr=False, compare=False)

    def value_of(self, expression: Any) -> Any:
        """The value of another expression at the same point, or None if it has none."""
        return self._evaluate(expression)


@dataclass(frozen=True)
class Testimony:
    """At how many points a step held, whether that earns `checked`, and what stood in the way."""

    __test__ = False  # for pytest, which goes by the name

    passed: int = 0
    enough: bool = False
    counterexample: Counterexample | None = None
    obstacle: str = ""


def setting(reader: Reader, point: Values, cast: Cast, shown: list[int]) -> list[tuple[Any, Any]]:
    """The symbols and the functions with their values, in the reader's own names."""
    values = {name: decimal(value) for name, (value, _) in point.items()}
    pairs = [(symbol, values[name]) for name, symbol in reader.symbols.items() if name in values]
    pairs.sort(key=lambda pair: str(pair[0]))
    for key in shown:
        unknown = cast.unknowns[key]
        term, arguments = cast.apply(cast.whole(key)), unknown.shown
        if any(reader.name(symbol) in term.free for symbol in arguments):
            arguments = sp.symbols(f"z1:{unknown.arity + 1}" if unknown.arity > 1 else "z,")
        slots = {slot(place).data: symbol for place, symbol in enumerate(arguments)}
        try:
            body = written(term, values | slots)
        except (Unreadable, TypeError):
            body = None
        if body is not None and sp.count_ops(body) > 45:
            body = None
        pairs.append((unknown.source(*arguments), body))
    return pairs


def in_words(pairs: list[tuple[Any, Any]]) -> str:
    """A setting as plain text."""
    said = [
        f"{name} built from the givens"
        if value is None
        else f"{name} = {sp.sstr(value, full_prec=False)}"
        for name, value in pairs
    ]
    return f"at {', '.join(said)}" if said else ""


def in_tex(pairs: list[tuple[Any, Any]]) -> str:
    """A setting as TeX."""
    return r",\ ".join(
        sp.latex(name)
        + (r"\text{ built from the givens}" if value is None else f" = {sp.latex(value)}")
        for name, value in pairs
    )


def against(left: Number, right: Number, equal: bool) -> str:
    """Both values, with digits enough to tell them apart."""

    def shown(value: Number, digits: int) -> str:
        if value != value:
            return "a limit that does not exist"
        if abs(value) == mpmath.inf:
            return "infinity" if value > 0 else "minus infinity"
        return str(mpmath.nstr(value, digits)).removesuffix(".0")

    if equal:
        return f"{shown(left, 6)} on both sides"
    for digits in (6, 10, 16, 24, 40):
        if shown(left, digits) != shown(right, digits):
            return f"{shown(left, digits)} against {shown(right, digits)}"
    return f"{shown(left, 6)} on both sides, but for a difference of {shown(left - right, 3)}"
