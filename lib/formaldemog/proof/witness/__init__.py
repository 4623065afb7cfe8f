"""The witness: the judge that evaluates a step as written, at points that meet every premise.

It shares no rewriting with the prover. Formulas are read into terms (reading, terms, calculus),
compiled to arithmetic that carries its own error (compiler, balls, machine, quadrature, limits),
and tried at points (case, stand_ins, laws, shapes, scenes, grids, sampling, solving, verdicts,
search). What it finds is put into words in testimony.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from .case import Case
from .machine import Meter, OutOfTime, TooLong
from .reading import Reader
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

    With `=`, the right side may end in a remainder, `+ O(x**n)`.
    The points and the amount of work are the same on every machine. `seconds` of processor time
    are only a backstop.
    """
    reader, right, equal = Reader(), sp.sympify(right), sign in ("=", "==")
    remainder = next(filter(_is_remainder, sp.Add.make_args(right)), None) if equal else None
    if remainder is not None:
        left, sign, right = _relative_size(left, right - remainder, remainder.args[0]), "<", sp.oo
    try:
        sides = [reader.read(sp.sympify(left)), reader.read(right)]
        facts = [reader.premise(given) for given in premises]
        effort, meter = THOROUGH if thorough else QUICK, Meter(seconds)
        case = Case(reader, sides, facts, ranges or {}, stand_ins or {}, meter, effort.tolerance)
        heard = Search(case, "==" if sign == "=" else sign, effort).run()
    except Unreadable as error:
        return Testimony(obstacle=str(error))
    except (RecursionError, IndentationError):
        return Testimony(obstacle="the formula is nested too deeply")
    if remainder is not None and (found := heard.counterexample):
        where = found.text.rpartition(": ")[0]
        text = f"{where}: the difference is not of the order of {remainder.args[0]}"
        return replace(heard, counterexample=replace(found, text=text))
    return heard


def satisfiable(premises: Sequence[Any], seconds: float = 5.0) -> bool:
    """Whether a point was found that meets every premise. A search in vain proves nothing."""
    reader = Reader()
    try:
        facts = [reader.premise(given) for given in premises]
        return find_point(Case(reader, [], facts, {}, {}, Meter(seconds)))
    except (Unreadable, OutOfTime, TooLong, RecursionError):
        return False


def _is_remainder(term: Any) -> bool:
    """Whether it is O(x**n). Any other remainder is left for the reader to refuse."""
    if type(term).__name__ != "O":
        return False
    x, exponent = term.args[0].as_base_exp()
    return bool(x.is_Symbol and exponent.is_Rational)


def _relative_size(left: Any, right: Any, power: Any) -> Any:
    """The limit of |left - right| / x**n, which is finite if the sides differ by O(x**n)."""
    x, exponent = power.as_base_exp()
    difference = sp.Add(left, -right, evaluate=False)
    ratio = sp.Abs(sp.Mul(difference, 1 / power, evaluate=False), evaluate=False)
    if exponent < 0:
        return sp.Limit(ratio, x, sp.oo)
    sides = "+" if x.is_nonnegative else "-" if x.is_nonpositive else "+-"
    return sp.Add(*[sp.Limit(ratio, x, 0, side) for side in sides], evaluate=False)
