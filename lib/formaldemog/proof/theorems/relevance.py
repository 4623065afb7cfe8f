"""Which facts to put before the prover. Each slows it, so a question starts with a few."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..givens import Given
from ..prover.assuming import fading, pieced
from ..substitution import written_out
from .statements import names


def selections(
    known: Sequence[Given], *values: Any, thorough: bool = True, bare: bool = False
) -> list[tuple[Given, ...]]:
    """Ever more of the facts, from those on these formulas' own functions and symbols.

    With `thorough`, the last has all that are tied to them. With `bare`, the first has none on
    functions. Facts on integrals and their slopes, which are slow to take in, come late.
    """
    usable = bearing_on(known, *values)
    whole, about = written_out(sp.Tuple(*values)), names(*values)
    near = [fact for fact in usable if _functions(names(fact)) <= about]
    equations = set(filter(_is_integral_equation, near))
    slopes = set(filter(_is_slope_of_integral, near))
    plain = [fact for fact in near if not _functions(names(fact))]
    elsewhere = {fact for fact in plain if not names(fact) <= about}
    own = set(near) - elsewhere - equations - slopes
    light = set(near)
    if not whole.has(sp.Integral):
        light -= equations
    if not whole.has(sp.Derivative):
        light -= slopes
    tiers = [own & set(plain), own, light] if bare else [own, light]
    if thorough or whole.has(sp.Integral):
        tiers.append(set(near))
    if thorough:
        tiers.append({*near, *_tied(usable, whole)} if _functions(about) else set(usable))
    always = exceptions(usable)
    chosen = (tuple(each for each in usable if each in tier or each in always) for tier in tiers)
    return list(dict.fromkeys(chosen))


def bearing_on(known: Sequence[Given], *values: Any) -> tuple[Given, ...]:
    """The facts, less those about limits if these formulas hold none."""
    if any(written_out(value).has(sp.Limit) for value in values):
        return tuple(known)
    return tuple(fact for fact in known if not fact.relation.has(sp.Limit))


def exceptions(facts: Sequence[Given]) -> list[Given]:
    """Those that take back a standing assumption, and so can never be left out.

    They say that a function jumps, that a positive one reaches zero, or that an integral diverges.
    """
    irregular = fading(facts) | pieced(facts)
    return [
        fact
        for fact in facts
        if fact.relation.rel_op == "=="
        and any(side.func in irregular or side in (sp.oo, -sp.oo) for side in fact.relation.args)
    ]


def _tied(facts: Sequence[Given], whole: Any) -> list[Given]:
    """The facts that speak of something in the formulas, or in another such fact."""
    reached = names(whole) | set(_subjects(whole))
    tied: list[Given] = []
    waiting = {fact: set(_subjects(sp.Tuple(*_sides(fact)))) for fact in facts}
    while more := [fact for fact, subjects in waiting.items() if subjects & reached]:
        tied += more
        reached = reached.union(names(*more), *map(waiting.pop, more))
    return tied


def _subjects(value: Any) -> Iterator[Any]:
    """What stands in the open: f(t) = Integral(...) speaks of f and of integrals, but not of t."""
    if isinstance(value, sp.Integral | sp.Sum):
        yield sp.Integral
    elif isinstance(value, AppliedUndef):
        yield value.func
    elif value.is_Symbol:
        yield value
    else:
        for part in value.args:
            yield from _subjects(part)


def _sides(fact: Given) -> list[Any]:
    return [written_out(side) for side in fact.relation.args]


def _functions(named: set[Any]) -> set[Any]:
    return {name for name in named if not isinstance(name, sp.Symbol)}


def _is_integral_equation(fact: Given) -> bool:
    """Whether a fact is an equation with an integral, other than a function's definition."""
    left, right = _sides(fact)
    defines = fact.variables and isinstance(left, AppliedUndef) and not right.has(left.func)
    return fact.relation.rel_op == "==" and sp.Tuple(left, right).has(sp.Integral) and not defines


def _is_slope_of_integral(fact: Given) -> bool:
    left = fact.relation.lhs
    return isinstance(left, sp.Derivative) and bool(written_out(left).has(sp.Integral))
