"""Proof by induction, by cases, and through a point that exists."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from ...errors import InputError
from ..consequences import conditions
from ..evidence import Argument
from ..formulas import Formula
from ..givens import Given, as_given
from ..substitution import substitute
from .hypotheses import Hypotheses
from .questions import shown
from .statements import names, read, relation
from .use import Theorem, without_choices


def _plain(written: Any) -> tuple[Given, Any, str, Any]:
    stated = as_given(written)
    if stated.variables or stated.shown:
        raise InputError("write this as one equation or inequality, without for_all")
    return stated, stated.relation.lhs, stated.relation.rel_op, stated.relation.rhs


def induction(claim: Any, n: Any, *, start: Any = 0, given: Any = ()) -> Theorem:
    """What holds for a first integer, and passes from each integer to the next, holds for all the
    integers from that one on.

    The derivation for n + 1 may have the claim itself among its givens.
    """
    show = Hypotheses("induction", given, n)
    (stated, left, sign, right), first = _plain(claim), read(start)
    onwards = show.integers(n, (first, sp.oo))
    show.need(substitute(left, {n: first}), sign, substitute(right, {n: first}))
    following = {n: n + 1}
    show.need(substitute(left, following), sign, substitute(right, following), onwards, stated)
    theorem = show.conclude(induction, stated, about=[first])
    if not Hypotheses("induction", ()).holds(n, ">=", first):
        theorem.assumed = [*theorem.assumed, relation(n, ">=", first)]
    return theorem


def by_cases(claim: Any, cases: Mapping[Any, Any], *, given: Any = ()) -> Theorem:
    """What holds in each of several cases, one of which must occur, holds always.

    `cases` maps each condition to what shows the claim there. A case also knows that those before
    it have failed, as in a chain of if and elif.
    """
    stated, left, sign, right = _plain(claim)
    whole = Hypotheses("proof by cases", given)
    if not cases or not isinstance(cases, Mapping):
        raise InputError("by_cases needs at least one case, as {condition: evidence}")
    failed: list[Given] = []
    for written, evidence in cases.items():
        condition, this, compared, that = _plain(written)
        # Where a condition has no value, neither it nor its opposite holds.
        for side in (this, that):
            for need in conditions(Formula(side, "", condition.parts)):
                if not shown(need, whole.known(*failed)):
                    whole.refuse(f"{need}, for {condition} to be true or false", *failed)
        case = Hypotheses(
            "proof by cases", evidence, supposing=[*whole.known(), *failed, condition]
        )
        if not case.holds(left, sign, right):
            case.refuse(str(stated.relation), condition)
        whole.premises += case.premises
        whole.arguments += [each for each in case.arguments if each not in whole.arguments]
        failed.append(relation(this, condition.relation.negated.rel_op, that))
    if not whole.holds(this, compared, that, *failed[:-1]):
        whole.refuse(f"no case to be left out: {condition.relation}", *failed[:-1])
    places = " and where ".join(f"${_plain(written)[0].tex}$" for written in cases)
    whole.reasons.append(f"it holds where {places}")
    return whole.conclude(by_cases, stated)


def regardless(result: Argument) -> Theorem:
    """What was derived with the help of a point that exists, and does not name it, holds wherever
    that point may be.
    """
    facts = [replace(fact, shown=None) for fact in result.facts()]
    assumed = without_choices(result.premises, names(*facts), [result])
    if assumed == list(result.premises):
        raise InputError("this result names its point, or rests on none that exists")
    show = Hypotheses("its existence", ())
    show.premises, show.arguments = assumed, [result]
    show.reasons.append("it does not matter where the point is")
    return show.conclude(regardless, *facts)
