"""Givens into facts: laws for all values, limits, and what the givens need to have values."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..formulas import Formula
from ..givens import Given
from .algebra import linear, normal, weight
from .context import Context
from .facts import Allowance, Facts, Law, endless, margins, spare
from .language import (
    ALLOWED,
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    ONE_FACT,
    POSITIVE,
    ZERO,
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
    free,
    holds,
    may_jump,
    twin,
    unbounded,
    undefined,
)
from .signs import declared, times

_HEAVIEST_TRIED = 30  # nodes in a law that is tried against the other facts


@dataclass(frozen=True)
class _Reading:
    """A given in the prover's language. Two that say the same are equal."""

    left: Expr
    allowed: Signs
    right: Expr
    needs: tuple[Need, ...]
    points: tuple[Expr, ...]
    variables: tuple[Any, ...]
    between: tuple[Any, Any] | None
    given: Given = field(compare=False)

    def turn(self) -> tuple[bool, bool, bool]:
        """Facts about symbols come first, then laws, since each bears on what follows."""
        about_functions = any(holds(side, Unknown, Binder) for side in (self.left, self.right))
        return about_functions, not self.variables, self.allowed != ZERO


def knowing(givens: Sequence[Given]) -> Context:
    """All that the givens say. One that lies outside the language says nothing."""
    fades, readings = fading(givens), []
    for given in givens:
        with suppress(Outside):
            readings.append(_read(given, fades))
    readings = sorted(dict.fromkeys(readings), key=_Reading.turn)
    divergent: list[Expr] = []
    converging: list[Expr] = []
    for each in readings:
        sides, nodes = (each.left, each.right), endless(each.needs)
        if each.allowed == ZERO and any(map(unbounded, sides)):
            divergent += [node for node in nodes if node in sides]
        converging += [node for node in nodes if node not in divergent]
    setting = fades, pieced(givens), tuple(converging), tuple(divergent)
    known = Context(replace(_taken_in(setting, tuple(readings)).copied(), allowance=Allowance()))
    for source in fades:
        zeros = _zeros([each.given for each in readings])
        _positive_elsewhere(known, source, [pair for pair in zeros if pair[1].func == source])
    for law in [*known.facts.rules, *known.facts.bounds]:
        _try_against_the_rest(law, known.facts)
    known.facts.memory.clear()
    return known


def _read(given: Given, fades: frozenset[Any]) -> _Reading:
    left = lower(Formula(given.relation.lhs, "", given.parts), fades)
    right = lower(Formula(given.relation.rhs, ""), fades)
    return _Reading(
        left.value,
        ALLOWED[given.relation.rel_op],
        right.value,
        (*left.needs, *right.needs),
        (*left.points, *right.points),
        given.variables,
        given.between,
        given,
    )


@lru_cache(maxsize=512)
def _taken_in(setting: tuple[Any, ...], readings: tuple[_Reading, ...]) -> Facts:
    """The facts, never to be changed: lists of givens that start alike share this work."""
    if not readings:
        fades, jumps, converging, divergent = setting
        return Facts(fades, jumps, endless=list(converging), divergent=list(divergent))
    last, known = readings[-1], Context(_taken_in(setting, readings[:-1]).copied())
    known.facts.points = list(dict.fromkeys([*known.facts.points, *last.points]))
    try:
        if last.variables:
            _add_law(known, last)
        else:
            _add_given(known, last.left, last.allowed, last.right)
            for need in last.needs:
                if need.value not in known.facts.divergent:
                    grant(known, need)
    except Contradiction:
        raise Contradiction(last.given) from None
    except Outside:
        pass
    return known.facts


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


def _add_given(known: Context, left: Expr, allowed: Signs, right: Expr) -> None:
    if isinstance(right, Lim) or unbounded(left):
        left, allowed, right = right, times(NEGATIVE, allowed), left
    if left in known.facts.divergent and isinstance(left, Int) and allowed == ZERO:
        body, own, low, high = left.args
        if high == sp.oo and not unbounded(low):
            end = sp.Dummy("end", real=True)
            left = Lim(Int(body, own, low, end), end, high, sp.S.NegativeOne)
    if isinstance(left, Lim) and allowed == ZERO:
        worked, value = known.worked(left), known.worked(right)
        if isinstance(worked, Lim):
            known.facts.limits.append((worked, value))
            note(known, sp.Tuple(left, right), ZERO)
            return
        if unbounded(worked) or unbounded(value):
            if worked != value:
                raise Contradiction
            return
    if not unbounded(right):  # that an integral is finite is among the given's needs
        add_fact(known, left - right, allowed, first=left)


def grant(known: Context, need: Need) -> None:
    """Take a need as met."""
    if need.allowed is None:
        here = known.at_need(need)
        known.facts.granted.append(Need(normal(here.worked(need.value)), None, here.scopes))
    elif not need.scopes:
        add_fact(known, need.value, need.allowed)
    elif len(need.scopes) == 1 and isinstance(span := need.scopes[0], Range):
        variable = twin(span.variable)
        value = known.worked(need.value.xreplace({span.variable: variable}))
        inside = NONNEGATIVE if variable.is_integer else POSITIVE
        conditions = tuple((x, inside) for x in margins(variable, span.low, span.high))
        known.facts.bounds.append(Law((variable,), value, need.allowed, conditions))
    note(known, need.value, ZERO if need.scopes or need.allowed is None else need.allowed)


def _add_law(known: Context, given: _Reading) -> None:
    own = {}
    for symbol in map(lowered, given.variables):
        own[symbol] = sp.Dummy(symbol.name, real=True, integer=symbol.is_integer or None)
    variables, allowed = tuple(own.values()), given.allowed
    conditions = [(own[x], signs) for x in own if (signs := _reach(x, given)) != ANY]
    ends = [
        known.worked(lowered(end, known.facts.fading).xreplace(own)) for end in given.between or ()
    ]
    if ends:
        conditions += [(margin, POSITIVE) for margin in margins(variables[0], *ends)]
    for need in (need for need in given.needs if not need.scopes):
        if free(need.value).isdisjoint(own):
            grant(known, need)
        elif need.allowed is not None and not holds(need.value, Unknown):
            conditions.append((need.value.xreplace(own), need.allowed))
    bare = Context(replace(known.facts.copied(), rules=[]))
    left, right = (bare.worked(side.xreplace(own)) for side in (given.left, given.right))
    finite_ends = tuple(end for end in ends if not unbounded(end))
    law = Law(variables, left - right, allowed, tuple(conditions), finite_ends)
    if isinstance(left, Lim) and allowed == ZERO:
        known.facts.recurrences.append(replace(law, value=right, subject=left))
    elif undefined(law.value):
        return
    elif allowed != ZERO:
        known.facts.bounds.append(law)
    elif rule := _solved_law(law, left, known):
        known.facts.rules.append(rule)
    else:
        known.facts.recurrences.append(law)
    parameters = free(sp.Tuple(left, right, *ends)).difference(variables)
    note(known, sp.Add(*parameters), ZERO)


def _reach(symbol: Expr, given: _Reading) -> Signs:
    """The signs of a variable at which a law holds: those declared, and 0 by continuity."""
    found = declared(symbol)
    if 0 not in given.allowed or symbol.is_integer or found == NONZERO:
        return found
    sides = sp.Tuple(given.left, given.right).replace(Kink, sp.Function("continuous"))
    return found if may_jump(sides, symbol) else found | ZERO


def _solved_law(law: Law, left: Expr, known: Context) -> Law | None:
    """The equation as a rule that replaces one function, unless that would go on for ever."""
    for subject in dict.fromkeys(exposed(left, Unknown) + law.patterns):
        line = linear(law.value, subject)
        if not line and (logged := linear(law.value, sp.log(subject))) and logged[0].is_nonzero:
            line = [sp.S.One, -sp.exp(-logged[1] / logged[0])]
        if not line or not law.value.free_symbols & set(law.variables) <= subject.free_symbols:
            continue
        if not known.shows(line[0], NONZERO, ONE_FACT):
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


def _try_against_the_rest(law: Law, store: Facts) -> None:
    """Raise Contradiction if the other facts refute the law at some telling point."""
    value = law.value if law.subject is None else law.subject - law.value
    if weight(value) > _HEAVIEST_TRIED:
        return
    others = store.copied()
    others.rules = [rule for rule in store.rules if rule is not law]
    others.bounds = [bound for bound in store.bounds if bound is not law]
    # Those about values of functions have met the law already, as they came after it.
    others.inequalities = [x for x in store.inequalities if not holds(x[0], Unknown)]
    apart = Context(others)
    places = [*law.ends, sum(law.ends) / 2] if len(law.ends) == 2 else law.ends
    spots = [{law.variables[0]: place} for place in places]
    spots += [x for atom, _ in store.atoms for x in replace(law, value=value).points(atom, [])]
    spots.append({v: _any_positive(v, place) for place, v in enumerate(law.variables)})
    for spot in spots:
        if law.covers(spot, apart):
            there = apart.reduced(value.xreplace(spot))
            if not undefined(there) and apart.refutes(there, law.allowed, effort_for(there)):
                raise Contradiction


def _any_positive(variable: Expr, place: int) -> Expr:
    whole = {"integer": True} if variable.is_integer else {}
    return spare(f"any{place}_", frozenset(), positive=True, **whole)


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
