"""The questions that rules put to the prover, and how a supplied result is matched to one."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..consequences import follows, same
from ..givens import Given
from ..substitution import substitute, written_out
from ..time_limit import within
from ..witness import testify
from .relevance import bearing_on, exceptions, selections
from .statements import Range, domain, is_finite, names, relation, varies_freely

# From "a ? b" and "b ? c" to "a ? c": for each first sign and wanted sign, the second.
_BRIDGES = {
    **{("==", sign): sign for sign in ("==", "!=", "<", "<=", ">", ">=")},
    **{("<", "<"): "<=", ("<", "<="): "<=", ("<=", "<="): "<=", ("<=", "<"): "<"},
    **{(">", ">"): ">=", (">", ">="): ">=", (">=", ">="): ">=", (">=", ">"): ">"},
}
_OPAQUE = (AppliedUndef, sp.Integral, sp.Sum)
_SECONDS_TO_GUESS = 3
_SECONDS_TO_TRY = 0.5


def shown(statement: Given, known: Sequence[Given], *, cheaply: bool = False) -> bool:
    """Whether a statement follows. `cheaply` uses only the facts about its own functions."""
    return _first_shown([statement], known, cheaply) is not None


def _first_shown(rivals: list[Given], known: Sequence[Given], cheaply: bool) -> Given | None:
    """Of statements about the same two sides, the one that follows from the fewest facts."""
    stated = set(map(_content, known))
    for statement in rivals:
        if _content(statement) in stated or is_evident(statement):
            return statement
    if not (open_ones := [statement for statement in rivals if is_evident(statement) is None]):
        return None
    tiers = selections(known, *rivals[0].relation.args, thorough=not cheaply)
    return next((each for facts in tiers for each in open_ones if _proved(each, facts)), None)


def is_evident(statement: Given) -> bool | None:
    """Whether it holds, if its form or the signs of its symbols decide that. If not, None."""
    stated = statement.relation
    if stated.lhs == stated.rhs:
        return stated.rel_op in ("==", "<=", ">=")
    if all(side.is_Symbol or side.is_Number for side in stated.args):
        with suppress(TypeError):
            return bool(sp.Rel(*stated.args, stated.rel_op))
    return None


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


def _sign(statement: Given) -> str:
    return str(statement.relation.rel_op)


def _content(statement: Given) -> Any:
    return statement.relation, statement.variables, statement.between


def which(left: Any, signs: Sequence[str], right: Any, known: Sequence[Given]) -> str:
    """One of these signs that holds between the two, or "". The quicker routes come first."""
    if left.is_infinite or right.is_infinite:
        ends = [end if end.is_infinite else 0 for end in (left, right) if _is_real(end)]
        return next((sign for sign in signs if len(ends) == 2 and sp.Rel(*ends, sign)), "")
    rivals = [relation(left, sign, right) for sign in signs]
    found = (
        _bridged(rivals, known, cheaply=True)
        or _first_shown(rivals, known, cheaply=False)
        or _bridged(rivals, known, cheaply=False)
    )
    return _sign(found) if found else ""


def _bridged(rivals: list[Given], known: Sequence[Given], cheaply: bool) -> Given | None:
    """One that follows by a result about its left side, and one more step from there.

    `cheaply`, the result must have that side just as it is written.
    """
    left, right = rivals[0].relation.args
    for fact in bearing_on(known, left, right):
        for result in () if fact.variables else (fact.relation, fact.relation.reversed):
            wanted = [each for each in rivals if (result.rel_op, _sign(each)) in _BRIDGES]
            if not wanted or result.lhs.is_Number:
                continue
            if result.lhs == left or (not cheaply and _akin(result.lhs, left, known)):
                links = [
                    relation(result.rhs, _BRIDGES[result.rel_op, _sign(each)], right)
                    for each in wanted
                ]
                spent = fact not in exceptions(known)
                others = [each for each in known if each != fact] if spent else known
                if link := _first_shown(links, others, cheaply):
                    return wanted[links.index(link)]
    return None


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
    if not fact.variables:
        return
    x, (own, *others) = span.variable, fact.variables
    if own != x and (others or x in names(fact) or not _stands_for(own, x)):
        return
    for ends in filter(None, (domain(own), fact.between)):
        if not all(shown(bound, known, cheaply=True) for bound in Range(own, *ends).around(x)):
            return
    # The range was wide enough for the present value of a variable in its ends, and no other.
    others = [other for other in others if other not in names(*fact.between or ())]
    if others:
        yield replace(fact, variables=tuple(others), between=None)
    else:
        left, right = (substitute(side, {own: x}) for side in fact.relation.args)
        yield relation(left, fact.relation.rel_op, right)


def _stands_for(own: Any, x: Any) -> bool:
    """Whether one variable takes all the values of another, but for its sign."""
    return varies_freely(own) or bool(x.is_integer and varies_freely(own, integer=True))


def _is_real(value: Any) -> bool:
    return bool(value in (sp.oo, -sp.oo) or is_finite(value))


def _akin(side: Any, wanted: Any, known: Sequence[Given]) -> bool:
    """The same as `alike`, but spares the prover pairs that plainly differ."""
    return names(side) == names(wanted) and alike(side, wanted, known)


def alike(left: Any, right: Any, known: Sequence[Given]) -> bool:
    """Whether two formulas are equal wherever they have values."""
    return left == right or any(same(left, right, each) for each in selections(known, left, right))


def _same_limit(stated: Any, wanted: Any, known: Sequence[Given]) -> bool:
    (body, own, point, side), (function, x, end, wanted_side) = stated.args, wanted.args
    if own != x and (x in names(body) or not _stands_for(own, x)):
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
