"""The witness: the judge that evaluates a step as written, at points that meet every premise.

It shares no rewriting with the prover. Formulas are read into terms (reading, terms, calculus),
compiled to arithmetic that carries its own error (compiler, balls, machine, quadrature, limits),
and tried at points (case, stand_ins, shapes, scenes, sampling, solving, verdicts, search).
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from .case import Case
from .machine import Meter, OutOfTime, TooLong
from .reading import Premise, Reader
from .search import QUICK, THOROUGH, Search, find_point
from .terms import Unreadable
from .testimony import Counterexample, Testimony

__all__ = ["Counterexample", "Testimony", "satisfiable", "testify"]


def testify(
    left: Any,
    sign: str,
    right: Any,
    premises: Sequence[Any] = (),
    *,
    ranges: Mapping[Any, Any] | None = None,
    stand_ins: Mapping[Any, Any] | None = None,
    thorough: bool = False,
    seconds: float = 5.0,
) -> Testimony:
    """Try `left sign right` with numbers: briefly, or thoroughly enough to call it checked.

    The points and the amount of work are the same on every machine. `seconds` of processor time
    are only a backstop.
    """
    reader, remainders = Reader(), _remainders(sp.sympify(right))
    try:
        left, sign, right = _without_remainder(sp.sympify(left), sign, sp.sympify(right))
        sides = [reader.read(left), reader.read(right)]
        facts = _premises(reader, premises)
        effort, meter = THOROUGH if thorough else QUICK, Meter(seconds)
        case = Case(reader, sides, facts, ranges or {}, stand_ins or {}, meter, effort.tolerance)
        heard = Search(case, "==" if sign == "=" else sign, effort).run()
    except Unreadable as error:
        return Testimony(obstacle=str(error))
    except (RecursionError, IndentationError):
        return Testimony(obstacle="the formula is nested too deeply")
    if remainders and (found := heard.counterexample):
        where = found.text.rpartition(": ")[0]
        text = f"{where}: the difference is not of the order of {remainders[0].args[0]}"
        return replace(heard, counterexample=replace(found, text=text))
    return heard


def satisfiable(
    premises: Sequence[Any],
    ranges: Mapping[Any, Any] | None = None,
    stand_ins: Mapping[Any, Any] | None = None,
    seconds: float = 5.0,
) -> bool | None:
    """True if a point was found that meets every premise, False if the premises leave nothing to
    choose and one of them fails, and None if the search was in vain, which proves nothing."""
    reader = Reader()
    try:
        facts = _premises(reader, premises)
        case = Case(reader, [], facts, ranges or {}, stand_ins or {}, Meter(seconds))
        if find_point(case):
            return True
    except (Unreadable, OutOfTime, TooLong, RecursionError):
        return None
    for given, fact in ((g, reader.premise(g)) for g in premises if not _remainders(g.relation)):
        if (
            not fact.gap.free
            and "call" not in fact.gap.kinds
            and isinstance(given.relation, sp.Rel)
        ):
            sides = given.relation.lhs, fact.sign, given.relation.rhs
            if testify(*sides, seconds=seconds).counterexample:
                return False
    return None


def _remainders(value: Any) -> list[Any]:
    return [part for part in value.atoms(sp.Function) if type(part).__name__ == "O"]


def _premises(reader: Reader, givens: Sequence[Any]) -> list[Premise]:
    """A series that was shown of known functions restricts no point, and is left out."""
    kept = []
    for given in givens:
        rest = given.relation.xreplace(dict.fromkeys(_remainders(given.relation), sp.Dummy()))
        if rest == given.relation or rest.atoms(sp.core.function.AppliedUndef):
            kept.append(reader.premise(given))
    return kept


def _without_remainder(left: Any, sign: str, right: Any) -> tuple[Any, str, Any]:
    """A claim with O(g) on its right says that the difference, divided by g, stays bounded."""
    found = _remainders(right)
    if len(found) != 1 or sign not in ("=", "=="):
        return left, sign, right
    (order,) = found
    size = order.args[0]
    if len(size.free_symbols) != 1 or order not in sp.Add.make_args(right):
        return left, sign, right
    (x,) = size.free_symbols
    base, exponent = size.as_base_exp()
    if base != x or not exponent.is_Rational or _remainders(left) not in ([], found):
        return left, sign, right
    difference = sp.Add(left.xreplace({order: 0}), order - right, evaluate=False)
    ratio = sp.Abs(sp.Mul(difference, 1 / size, evaluate=False), evaluate=False)
    if exponent < 0:
        return sp.Limit(ratio, x, sp.oo), "<", sp.oo
    sides = "+" if x.is_nonnegative else "-" if x.is_nonpositive else "+-"
    return sp.Add(*[sp.Limit(ratio, x, 0, side) for side in sides], evaluate=False), "<", sp.oo
