"""The common slip behind a wrong step. Each guess is tried at fresh points before it is named."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import sympy as sp

from .witness import Counterexample

Holds = Callable[[Any, str, Any], bool]
_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def named(
    before: Any,
    sign: str,
    after: Any,
    found: Counterexample,
    holds: Holds,
    boundary_terms: Callable[[], list[Any]],
) -> str:
    """A sentence for the reader, or nothing."""
    if sign != "=":
        if sign in ("<", ">") and found.left == found.right and holds(before, sign + "=", after):
            return f"The two sides can be equal: write {sign}=."
        turned = _REVERSED[sign][0] + "="
        return "The inequality runs the other way." if holds(before, turned, after) else ""
    for mended, words in _mendings(after, before, found, boundary_terms):
        value = found.value_of(mended)
        near = value is not None and abs(value - found.left) <= 1e-7 * (
            abs(value) + abs(found.right)
        )
        if near and holds(before, "=", mended):
            return words
    return ""


def _mendings(
    after: Any, before: Any, found: Counterexample, boundary_terms: Callable[[], list[Any]]
) -> Iterator[tuple[Any, str]]:
    yield -after, "The sign is reversed."
    terms = after.args if after.is_Add else ()
    for term in terms:
        yield after - 2 * term, f"The term {term} has the wrong sign."
    for term in boundary_terms():
        yield after + term, f"A boundary term is missing: {term}."
    for factor in _factors(before, after, found):
        yield factor * after, f"It is out by a constant factor: multiply it by {factor}."
    for term in terms:
        yield after - term, f"The term {term} is one too many."
        size = found.value_of(term)
        if size and (factor := _fraction((found.left - found.right) / size + 1)) not in (None, 1):
            words = f"The term {term} is out by a constant factor: multiply it by {factor}."
            yield after + (factor - 1) * term, words
    for power in sp.ordered(after.atoms(sp.exp)):
        words = f"The exponent of {power} has the wrong sign."
        yield after.xreplace({power: 1 / power}), words
    if after.free_symbols and (shift := _fraction(found.left - found.right)):
        kind = "A boundary term" if before.has(sp.Integral) else "A constant"
        yield after + shift, f"{kind} is missing: {shift}."
    for integral in sp.ordered(before.atoms(sp.Integral)) if not after.has(sp.Integral) else ():
        _, low, high = integral.limits[-1]
        if high.is_Symbol and not low.is_infinite:
            term = -after.subs(high, low)
            yield after + term, f"A boundary term is missing, from the lower limit: {term}."


def _factors(before: Any, after: Any, found: Counterexample) -> Iterator[Any]:
    """A small fraction, alone or with one or two of the symbols."""
    if not found.right:
        return
    symbols = list(sp.ordered(before.free_symbols | after.free_symbols))[:6]
    powers = [symbol**n for symbol in symbols for n in (1, -1)]
    ratios = [x / y for x in symbols for y in symbols if x != y]
    for shape in [sp.S.One, *powers, *ratios]:
        size = found.value_of(shape)
        number = size and _fraction(found.left / found.right / size)
        if number and number * shape != 1:
            yield number * shape


def _fraction(value: Any) -> Any:
    """The simple fraction that a number is, if it is one."""
    if not 1e-3 < abs(value) < 1e3:
        return None
    near = Fraction(float(value)).limit_denominator(24)
    return sp.Rational(near) if abs(near - float(value)) < 1e-8 * abs(near) else None
