"""The questions that rules put to the prover, and how a supplied result is matched to one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..checker import follows, same
from ..givens import Given
from ..substitution import substitute, written_out
from ..time_limit import within
from ..witness import testify
from .statements import Range, domain, is_finite, names, relation

# From "a ? b" and "b ? c" to "a ? c": for each first sign and wanted sign, the second.
_BRIDGES = {
    **{("==", sign): sign for sign in ("==", "!=", "<", "<=", ">", ">=")},
    **{("<", "<"): "<=", ("<", "<="): "<=", ("<=", "<="): "<=", ("<=", "<"): "<"},
    **{(">", ">"): ">=", (">", ">="): ">=", (">=", ">="): ">=", (">=", ">"): ">"},
}
_MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}
_OPAQUE = (AppliedUndef, sp.Integral, sp.Sum)
_SECONDS_TO_GUESS = 3
_SECONDS_TO_TRY = 0.5


def shown(statement: Given, known: Sequence[Given], *, cheaply: bool = False) -> bool:
    """Whether a statement follows. `cheaply` uses only the facts about its own functions."""
    stated = statement.relation
    if any(_content(fact) == _content(statement) for fact in known):
        return True
    if stated.lhs == stated.rhs:
        return stated.rel_op in ("==", "<=", ">=")
    if all(side.is_Symbol or side.is_Number for side in stated.args):
        with suppress(TypeError):  # unless the symbols' signs decide it
            return bool(sp.Rel(*stated.args, stated.rel_op))
    usable = bearing_on(known, *stated.args)
    near = tuple(fact for fact in usable if _functions(fact) <= _functions(statement))
    lean = tuple(fact for fact in near if not is_slope_of_integral(fact))
    if lean != near and not stated.has(sp.Derivative) and _proved(statement, lean):
        return True
    light = tuple(fact for fact in near if not is_integral_equation(fact))
    if not _has_integral(statement) and _proved(statement, light):
        return True
    if (_has_integral(statement) or not cheaply) and _proved(statement, near):
        return True
    others = names(*(fact for fact in usable if fact not in near))
    return not cheaply and bool(others & names(statement)) and _proved(statement, usable)


def is_integral_equation(fact: Given) -> bool:
    """Whether a fact is an equation with an integral, other than a function's definition."""
    left, right = map(written_out, fact.relation.args)
    defines = fact.variables and isinstance(left, AppliedUndef) and not right.has(left.func)
    return fact.relation.rel_op == "==" and _has_integral(fact) and not defines


def is_slope_of_integral(fact: Given) -> bool:
    """Whether a fact is about the derivative of a formula with integrals: slow to take in."""
    left = fact.relation.lhs
    return isinstance(left, sp.Derivative) and bool(written_out(left).has(sp.Integral))


def _has_integral(statement: Given) -> bool:
    return any(written_out(side).has(sp.Integral) for side in statement.relation.args)


def bearing_on(known: Sequence[Given], *values: Any) -> tuple[Given, ...]:
    """The facts, less those about limits if these formulas hold none: each slows the prover."""
    if any(written_out(value).has(sp.Limit) for value in values):
        return tuple(known)
    return tuple(fact for fact in known if not fact.relation.has(sp.Limit))


@lru_cache(maxsize=512)
def _proved(statement: Given, known: tuple[Given, ...]) -> bool:
    # The prover searches long for a proof of what is false, and numbers soon show that it is.
    plain = not any(_is_analytic(each) for each in (statement, *known))
    left, right = statement.relation.args
    sign = statement.relation.rel_op.replace("==", "=")
    if plain and testify(left, sign, right, known, seconds=_SECONDS_TO_TRY).counterexample:
        return False
    return follows(statement, known)


def _is_analytic(statement: Given) -> bool:
    sides = map(written_out, statement.relation.args)
    return bool(statement.variables) or any(side.has(*_OPAQUE, sp.Limit) for side in sides)


def _content(statement: Given) -> Any:
    return statement.relation, statement.variables, statement.between


def _functions(statement: Given) -> set[Any]:
    return {name for name in names(statement) if not isinstance(name, sp.Symbol)}


def which(left: Any, signs: Sequence[str], right: Any, known: Sequence[Given]) -> str:
    """One of these signs that holds between the two, or "". The quicker routes come first."""
    if left.is_infinite or right.is_infinite:
        ends = [end if end.is_infinite else 0 for end in (left, right) if _is_real(end)]
        return next((sign for sign in signs if len(ends) == 2 and sp.Rel(*ends, sign)), "")
    stated = [fact for fact in bearing_on(known, left, right) if not fact.variables]
    sides = [(each, fact) for fact in stated for each in (fact.relation, _turned(fact))]

    def bridged(sign: str, matches: Any, cheaply: bool) -> bool:
        """By a result about this very quantity, and one more step from there."""
        return any(
            (bridge := _BRIDGES.get((each.rel_op, sign)))
            and not each.lhs.is_Number
            and matches(each.lhs)
            and shown(
                relation(each.rhs, bridge, right), [g for g in known if g != fact], cheaply=cheaply
            )
            for each, fact in sides
        )

    routes: tuple[Callable[[str], bool], ...] = (
        lambda sign: bridged(sign, lambda side: side == left, cheaply=True),
        lambda sign: shown(relation(left, sign, right), known, cheaply=True),
        lambda sign: shown(relation(left, sign, right), known),
        lambda sign: bridged(sign, lambda side: _akin(side, left, known), cheaply=False),
    )
    return next((sign for route in routes for sign in signs if route(sign)), "")


def limit_of(limit: Any, known: Sequence[Given]) -> Any:
    """The value of a limit, from a fact about that very limit or by the prover. None if neither."""
    equations = [f.relation for f in known if isinstance(f.relation, sp.Eq) and not f.variables]
    values = {
        left: right
        for stated in equations
        for left, right in (stated.args, stated.args[::-1])
        if isinstance(left, sp.Limit) and limit.args[1] not in names(right)
    }
    if limit in values:
        return values[limit]
    for stated, value in values.items():
        if _same_limit(stated, limit, known):
            return value
    return next((g for g in _guesses(limit, known) if shown(relation(limit, "==", g), known)), None)


def across(fact: Given, span: Range, known: Sequence[Given]) -> Iterator[Given]:
    """A statement for all values of a variable, as one about the variable of a range within it."""
    x, (own, *others) = span.variable, fact.variables or [None]
    if own is None or (own != x and (others or x in names(fact))):
        return
    if own.is_integer and not x.is_integer:
        return
    for ends in filter(None, (domain(own), fact.between)):
        if not all(shown(bound, known, cheaply=True) for bound in Range(own, *ends).around(x)):
            return
    left, right = (substitute(side, {own: x}) for side in fact.relation.args)
    if not others:
        yield relation(left, fact.relation.rel_op, right)
    else:
        yield replace(fact, variables=tuple(others), between=None)


def _turned(fact: Given) -> Any:
    stated = fact.relation
    return sp.Rel(
        stated.rhs, stated.lhs, _MIRRORED.get(stated.rel_op, stated.rel_op), evaluate=False
    )


def _is_real(value: Any) -> bool:
    return bool(value in (sp.oo, -sp.oo) or is_finite(value))


def _akin(side: Any, wanted: Any, known: Sequence[Given]) -> bool:
    """The same as `alike`, but spares the prover pairs that plainly differ."""
    return names(side) == names(wanted) and alike(side, wanted, known)


def alike(left: Any, right: Any, known: Sequence[Given]) -> bool:
    return bool(left == right or same(left, right, bearing_on(known, left, right)))


def _same_limit(stated: Any, wanted: Any, known: Sequence[Given]) -> bool:
    (body, own, point, side), (function, x, end, wanted_side) = stated.args, wanted.args
    if (own != x and x in names(body)) or (own.is_integer and not x.is_integer):
        return False
    if point.is_infinite and point == -end:
        return alike(substitute(body, {own: -x}), function, known)
    there = point == end and str(wanted_side) in str(side)
    return there and alike(substitute(body, {own: x}), function, known)


def _guesses(limit: Any, known: Sequence[Given]) -> Iterator[Any]:
    """Values that the limit may have. None is believed until the prover has shown it."""
    function, x, end, side = limit.args
    if function.has(sp.Derivative):
        function = written_out(function).replace(
            lambda node: isinstance(node, sp.Derivative),
            lambda node: node.expr.diff(*node.variable_count),
        )
    if x not in names(function):
        yield function
    elif not end.is_infinite:
        value = substitute(function, {x: end})
        if not value.has(sp.nan, sp.zoo):
            yield value
    opaque = written_out(function).atoms(*_OPAQUE)
    if not any(x in node.free_symbols for node in opaque):
        yield from _by_sympy(limit.func(function, x, end, side), known)


def _by_sympy(limit: Any, known: Sequence[Given]) -> Iterator[Any]:
    """SymPy's value, with a symbol for each integral or unknown function that does not move."""
    function, x, end, side = limit.args
    masks: dict[Any, Any] = {}

    def masked(value: Any) -> Any:
        if not written_out(value).has(*_OPAQUE):
            return written_out(value)
        if x not in names(value) and not (value.is_Add or value.is_Mul):
            positive = shown(relation(value, ">", 0), known, cheaply=True)
            kind = {"positive" if positive else "real": True}
            return masks.setdefault(value, sp.Dummy(**kind))
        if hasattr(value, "body"):
            return masked(written_out(value))
        return value.func(*map(masked, value.args))

    plain = masked(function)
    try:
        value = within(_SECONDS_TO_GUESS, lambda: sp.limit(plain, x, end, str(side)))
    except (NotImplementedError, TypeError, ValueError):
        return
    if value is not None and not value.has(sp.Limit, sp.nan, sp.zoo, sp.AccumBounds):
        yield value.xreplace({mask: node for node, mask in masks.items()})
