"""Givens into facts: laws for all values, limits, and what the givens need to have values."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..formulas import Formula
from ..givens import Given
from . import signs
from .algebra import linear, normal, weight
from .context import Context
from .facts import Facts, Law, endless, margins
from .language import (
    ALLOWED,
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    ONE_FACT,
    POSITIVE,
    ZERO,
    Fact,
    Need,
    Range,
    Signs,
    lower,
    lowered,
)
from .learning import Contradiction, add_fact, effort_for, note
from .nodes import (
    Binder,
    Expr,
    Int,
    Kink,
    Lim,
    Outside,
    Unknown,
    exposed,
    may_jump,
    twin,
    unbounded,
    undefined,
)


def knowing(givens: Sequence[Given]) -> Context:
    """All that the givens say. One that lies outside the language says nothing."""
    known = Context(Facts(fading(givens), pieced(givens)))
    readable = []
    for given in givens:
        try:
            readable.append((given, _sides(given, known)))
        except Outside:
            continue
    readable.sort(key=lambda pair: _turn(*pair))
    for given, (left, right, needs) in readable:
        if given.relation.rel_op == "==" and (unbounded(left) or unbounded(right)):
            known.facts.divergent += [x for x in endless(needs) if x in (left, right)]
        known.facts.endless += [x for x in endless(needs) if x not in known.facts.divergent]
    for given, (left, right, needs) in readable:
        try:
            if given.variables:
                _add_law(known, given, left, right, needs)
            else:
                _add_given(known, left, ALLOWED[given.relation.rel_op], right)
                for need in needs:
                    if need.value not in known.facts.divergent:
                        grant(known, need)
        except Contradiction:
            raise Contradiction(given) from None
        except Outside:
            continue
    _check_together(known, [given for given, _ in readable])
    return known


def fading(givens: Sequence[Given]) -> frozenset[Any]:
    """The functions declared positive that a given says are zero somewhere."""
    return frozenset(place.func for _, place in _zeros(givens))


def _zeros(givens: Sequence[Given]) -> list[tuple[Given, Expr]]:
    found = []
    for given in givens:
        if given.relation.rel_op == "==" and 0 in given.relation.args:
            place = given.relation.lhs + given.relation.rhs
            if isinstance(place, AppliedUndef) and place.is_positive:
                found.append((given, place))
    return found


def _sides(given: Given, known: Context) -> tuple[Expr, Expr, list[Need]]:
    left = lower(Formula(given.relation.lhs, "", given.parts), known.facts.fading)
    right = lower(Formula(given.relation.rhs, ""), known.facts.fading)
    known.facts.points += [x for x in left.points + right.points if x not in known.facts.points]
    return left.value, right.value, left.needs + right.needs


def _turn(given: Given, sides: tuple[Expr, Expr, list[Need]]) -> tuple[bool, bool, bool]:
    """Facts about symbols come first, then laws, since each bears on what follows."""
    about_functions = sp.Tuple(*sides[:2]).has(Unknown, Binder)
    return about_functions, not given.variables, given.relation.rel_op != "=="


def _add_given(known: Context, left: Expr, allowed: Signs, right: Expr) -> None:
    if isinstance(right, Lim) or unbounded(left):
        left, allowed, right = right, signs.times(NEGATIVE, allowed), left
    if left in known.facts.divergent and isinstance(left, Int) and allowed == ZERO:
        body, own, low, high = left.args
        if high == sp.oo and not unbounded(low):
            end = sp.Dummy("end", real=True)
            left = Lim(Int(body, own, low, end), end, high, sp.S.NegativeOne)
    if isinstance(left, Lim) and allowed == ZERO:
        worked, value = known.worked(left), known.worked(right)
        if isinstance(worked, Lim):
            known.facts.limits.append((worked, value))
            note(known, left - right if not unbounded(right) else left, ZERO)
            return
        if unbounded(worked) or unbounded(value):
            if worked != value:
                raise Contradiction
            return
    if unbounded(right):
        if 0 not in allowed and isinstance(left, Binder):
            grant(known, Need(left, None))
        return
    add_fact(known, left - right, allowed, first=left)


def grant(known: Context, need: Need) -> None:
    """Take a need as met."""
    if need.allowed is None:
        known.facts.granted.append(Need(normal(known.worked(need.value)), None))
    elif not need.scopes:
        add_fact(known, need.value, need.allowed)
    elif len(need.scopes) == 1 and isinstance(span := need.scopes[0], Range):
        variable = twin(span.variable)
        value = known.worked(need.value.xreplace({span.variable: variable}))
        inside = NONNEGATIVE if variable.is_integer else POSITIVE
        conditions = tuple((x, inside) for x in margins(variable, span.low, span.high))
        known.facts.bounds.append(Law((variable,), value, need.allowed, conditions))
        known.facts.granted.append(need)
    else:
        known.facts.granted.append(need)
    note(known, need.value, ZERO if need.scopes or need.allowed is None else need.allowed)


def _add_law(known: Context, given: Given, left: Expr, right: Expr, needs: list[Need]) -> None:
    declared = [lowered(variable) for variable in given.variables]
    kinds = [{"integer": True} if v.is_integer else {"real": True} for v in declared]
    own = {v: sp.Dummy(v.name, **kind) for v, kind in zip(declared, kinds, strict=True)}
    variables = tuple(own.values())
    allowed = ALLOWED[given.relation.rel_op]
    conditions: list[Fact] = []
    for symbol, variable in own.items():
        if (sign := signs.declared(symbol)) != ANY:
            reaches_zero = 0 in allowed and not symbol.is_integer and sign != NONZERO
            # By continuity, which a kink keeps.
            gap = sp.Tuple(left, right).replace(Kink, sp.Function("kink"))
            reaches_zero = reaches_zero and not may_jump(gap, symbol)
            conditions.append((variable, sign | ZERO if reaches_zero else sign))
    ends = [
        known.worked(lowered(end, known.facts.fading).xreplace(own)) for end in given.between or ()
    ]
    if ends:
        conditions += [(margin, POSITIVE) for margin in margins(variables[0], *ends)]
    for need in needs:
        if not need.value.free_symbols & set(own) and not need.scopes:
            grant(known, need)
        elif need.allowed is not None and not need.scopes and not need.value.has(Unknown):
            conditions.append((need.value.xreplace(own), need.allowed))
    bare = Context(replace(known.facts.copied(), rules=[]))
    left, right = (bare.worked(side.xreplace(own)) for side in (left, right))
    if undefined(left - right) and not (isinstance(left, Lim) and allowed == ZERO):
        return
    law = Law(
        variables,
        left - right,
        allowed,
        tuple(conditions),
        tuple(e for e in ends if not unbounded(e)),
    )
    if isinstance(left, Lim) and allowed == ZERO:
        known.facts.recurrences.append(replace(law, value=right, subject=left))
    elif allowed != ZERO:
        known.facts.bounds.append(law)
    elif rule := _solved_law(law, left, known):
        known.facts.rules.append(rule)
    else:
        known.facts.recurrences.append(law)
    parameters = sp.Tuple(left, right, *ends).xreplace(dict.fromkeys(variables, sp.Dummy()))
    note(known, sp.Add(*parameters.free_symbols), ZERO)


def _solved_law(law: Law, left: Expr, known: Context) -> Law | None:
    """The equation as a rule that replaces one function, unless that would go on for ever."""
    for subject in dict.fromkeys(exposed(left, Unknown) + exposed(law.value, Unknown)):
        line = linear(law.value, subject)
        if not line and (logged := linear(law.value, sp.log(subject))) and logged[0].is_nonzero:
            line = [sp.S.One, -sp.exp(-logged[1] / logged[0])]
        if not line or not law.value.free_symbols & set(law.variables) <= subject.free_symbols:
            continue
        if line[0] == 0 or not known.shows(line[0], NONZERO, ONE_FACT):
            continue
        rule = replace(law, subject=subject, value=-line[1] / line[0])
        if not _circular(rule, rule.value, [*known.facts.rules, rule]):
            return rule
    return None


def _circular(rule: Law, value: Expr, rules: list[Law]) -> bool:
    """Whether rewriting this value leads back to the rule's subject."""
    for node in value.atoms(Unknown):
        for other in rules:
            subject = other.subject
            reached = all(x >= y for x, y in zip(node.orders, subject.orders, strict=False))
            if node.source == subject.source and reached and not _boundary(node, subject):
                rest = [law for law in rules if law is not other]
                if other is rule or _circular(rule, other.value, rest):
                    return True
    return False


def _boundary(node: Expr, subject: Expr) -> bool:
    """Whether the subject is at a fixed place, as p(0, t) is, where the node is not."""
    return any(x.is_number and x != y for x, y in zip(subject.args, node.args, strict=False))


def _check_together(known: Context, givens: Sequence[Given]) -> None:
    """Note where functions jump or fade, and try each law against the other facts."""
    store = known.facts
    for source in store.fading:
        _positive_elsewhere(
            known, source, [pair for pair in _zeros(givens) if pair[1].func == source]
        )
    for law in [*store.rules, *store.bounds]:
        value = law.value if law.subject is None else law.subject - law.value
        if weight(value) > 30:
            continue
        others = store.copied()
        others.rules = [rule for rule in store.rules if rule is not law]
        others.bounds = [bound for bound in store.bounds if bound is not law]
        apart = Context(others)
        variable, *_ = law.variables
        spots = [{variable: end} for end in law.ends]
        spots += [
            point for atom, _ in store.atoms for point in replace(law, value=value).points(atom, [])
        ]
        spots.append({v: sp.Dummy(positive=True, integer=v.is_integer) for v in law.variables})
        if len(law.ends) == 2:
            spots.append({variable: sum(law.ends) / 2})
        for spot in spots:
            if law.covers(spot, apart):
                there = apart.reduced(value.xreplace(spot))
                if not undefined(there) and apart.refutes(there, law.allowed, effort_for(there)):
                    raise Contradiction
    store.memory.clear()


def pieced(givens: Sequence[Given]) -> frozenset[Any]:
    """The functions that are given two values at the end of a range, and so jump there."""
    values: dict[tuple[Any, Expr], set[Expr]] = {}
    for given in givens:
        left, right = given.relation.args
        if given.relation.rel_op == "==" and isinstance(left, AppliedUndef):
            spots = [{given.variables[0]: end} for end in given.between] if given.between else [{}]
            for spot in spots:
                place = left.xreplace(spot)
                values.setdefault((place.func, place.args), set()).add(right.xreplace(spot))
    return frozenset(source for (source, _), found in values.items() if len(found) > 1)


def _positive_elsewhere(known: Context, source: Any, zeros: list[tuple[Given, Expr]]) -> None:
    """A survival curve is positive before the age at which it ends; a stock, after its start."""
    if any(len(place.args) != 1 for _, place in zeros):
        return
    x, conditions = sp.Dummy("x", real=True), []
    for given, place in zeros:
        if given.variables and not (given.between and place.args == given.variables):
            return
        first, last = (known.worked(lowered(end)) for end in given.between or place.args * 2)
        conditions.append((x - last if first in (0, -sp.oo) else first - x, POSITIVE))
    value = lowered(source(sp.S.Zero), known.facts.fading).func(x)
    if not any(undefined(margin) for margin, _ in conditions):
        known.facts.bounds.append(Law((x,), value, POSITIVE, tuple(conditions)))
