"""What follows from givens by the prover's rules alone. True means proved."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import sympy as sp

from ..errors import InputError
from .formulas import Formula, Order, formula
from .givens import Given, as_givens, range_of
from .prover import Contradiction, Opinion, Outside, Prover
from .substitution import substitute, written_out
from .time_limit import SECONDS, within

# How SymPy gives up on a formula. A judge that does so has simply no opinion.
GIVING_UP = (
    ArithmeticError,
    NotImplementedError,
    RecursionError,
    TypeError,
    ValueError,
    sp.BasePolynomialError,
)
# Each step of a derivation has the same givens, and solving them is slow.
_prover = lru_cache(maxsize=64)(Prover)


def usable(givens: Iterable[Given]) -> tuple[Given, ...]:
    """Two remainders need not be equal, so a series that was shown is not built on."""
    return tuple(given.as_meant() for given in givens if not given.relation.has(Order))


def prover_for(givens: Iterable[Given]) -> Prover:
    """A prover that knows these givens. Raises Contradiction if they cannot all hold."""
    return _prover(usable(givens))


def is_proof(opinion: Opinion) -> bool:
    """Whether the rules reach the step and lack no condition."""
    return opinion.follows and not opinion.missing


def follows(relation: Any, given: Iterable[Any] = ()) -> bool:
    """Whether a relation, which may hold for all values, follows from the givens."""
    givens = as_givens(given)
    return all(_follows(claim.as_meant(), givens) for claim in as_givens(relation))


def _follows(claim: Given, givens: list[Given]) -> bool:
    # A variable is any value at all, so it must not be one that a given speaks of.
    taken = set().union(*[given.symbols for given in givens])
    fresh = {v: sp.Dummy(v.name, **v.assumptions0) for v in claim.variables if v in taken}
    left, right = (Formula(substitute(side, fresh)) for side in claim.relation.args)
    if left.value.is_Matrix or claim.relation.has(Order):
        return False
    if claim.between:
        first = claim.variables[0]
        others = {old: new for old, new in fresh.items() if old != first}
        low, high = (substitute(end, others) for end in claim.between)
        givens = [*givens, *range_of(fresh.get(first, first), (low, high))]
    sign = claim.relation.rel_op
    return _asking(givens, lambda prover: is_proof(prover.judge(left, sign, right, asserted=True)))


def same(left: Any, right: Any, given: Iterable[Any] = ()) -> bool:
    """Whether two formulas are equal wherever they have values."""
    one, other = formula(left), formula(right)
    if one.value == other.value:
        return True
    return _asking(given, lambda prover: is_proof(prover.judge(one, "=", other)))


def smooth(
    expression: Any,
    variable: Any,
    low: Any,
    high: Any,
    given: Iterable[Any] = (),
    order: int = 0,
    closed: bool = False,
) -> bool:
    """Whether a formula is continuous across a range, or has so many continuous derivatives."""
    line, ends = formula(expression), (formula(low).value, formula(high).value)
    return _asking(given, lambda prover: prover.smooth(line, variable, *ends, order, closed))


def converges(
    integrand: Any, variable: Any, low: Any, high: Any, given: Iterable[Any] = ()
) -> bool:
    """Whether an integral converges absolutely."""
    body, start, end = (formula(each).value for each in (integrand, low, high))
    whole = Formula(sp.Integral(body, (variable, start, end)))
    return _asking(given, lambda prover: prover.defines(whole))


def conditions(line: Formula) -> list[Given]:
    """What a formula needs in order to have a value."""
    return prover_for(()).conditions(line)


def is_real(line: Formula) -> bool:
    """Whether a formula is one real quantity, wherever its `conditions` hold."""
    value = written_out(line.value)
    if not isinstance(value, sp.Expr) or value.is_Matrix or value.has(sp.nan, sp.zoo, sp.I):
        return False
    # That a limit exists is not among the `conditions`.
    return not value.has(sp.Limit) and value.is_real is not False


def _asking(given: Iterable[Any], ask: Callable[[Prover], bool]) -> bool:
    givens = as_givens(given)
    try:
        return bool(within(SECONDS / 3, lambda: ask(prover_for(givens))))
    except InputError:
        raise
    except (Contradiction, Outside, *GIVING_UP):
        return False
