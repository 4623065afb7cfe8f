"""Givens into facts. Each equation is solved for one of its parts, the left side if possible."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..formulas import Formula
from ..givens import Given
from . import context, facts, signs
from .algebra import factored, is_zero, linear, normal, weight
from .language import (
    ALLOWED,
    ANY,
    FACTORS,
    NEGATIVE,
    NONZERO,
    ONE_FACT,
    POSITIVE,
    TWO_FACTS,
    ZERO,
    Fact,
    Need,
    Range,
    Signs,
    lower,
    lowered,
)
from .nodes import (
    Binder,
    Der,
    Expr,
    Int,
    Jump,
    Kink,
    Lim,
    Outside,
    Unknown,
    exposed,
    may_jump,
    outermost,
    unbounded,
    undefined,
)

if TYPE_CHECKING:
    from .context import Context


class Contradiction(Exception):
    """A fact that cannot hold beside the others."""


def knowing(givens: Sequence[Given]) -> "Context":
    """All that the givens say. One that lies outside the language says nothing."""
    known = context.Context(facts.Facts(fading(givens), pieced(givens)))
    readable = []
    for given in givens:
        try:
            readable.append((given, _sides(given, known)))
        except Outside:
            continue
    readable.sort(key=lambda pair: _turn(*pair))
    for given, (left, right, needs) in readable:
        if given.relation.rel_op == "==" and (unbounded(left) or unbounded(right)):
            known.facts.divergent += [x for x in facts.endless(needs) if x in (left, right)]
        known.facts.endless += [x for x in facts.endless(needs) if x not in known.facts.divergent]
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


def _sides(given: Given, known: "Context") -> tuple[Expr, Expr, list[Need]]:
    left = lower(Formula(given.relation.lhs, "", given.parts), known.facts.fading)
    right = lower(Formula(given.relation.rhs, ""), known.facts.fading)
    known.facts.points += [x for x in left.points + right.points if x not in known.facts.points]
    return left.value, right.value, left.needs + right.needs


def _turn(given: Given, sides: tuple[Expr, Expr, list[Need]]) -> tuple[bool, bool, bool]:
    """Facts about symbols come first, then laws, since each bears on what follows."""
    about_functions = sp.Tuple(*sides[:2]).has(Unknown, Binder)
    return about_functions, not given.variables, given.relation.rel_op != "=="


def _add_given(known: "Context", left: Expr, allowed: Signs, right: Expr) -> None:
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
            _changed(known, left - right if not unbounded(right) else left, ZERO)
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


def grant(known: "Context", need: Need) -> None:
    """Take a need as met."""
    if need.allowed is None:
        known.facts.granted.append(Need(normal(known.worked(need.value)), None))
    elif not need.scopes:
        add_fact(known, need.value, need.allowed)
    elif len(need.scopes) == 1 and isinstance(span := need.scopes[0], Range):
        variable = sp.Dummy(span.variable.name, **span.variable.assumptions0)
        value = known.worked(need.value.xreplace({span.variable: variable}))
        conditions = facts.range_conditions(variable, span.low, span.high)
        known.facts.bounds.append(facts.Law((variable,), value, need.allowed, conditions))
        known.facts.granted.append(need)
    else:
        known.facts.granted.append(need)
    _changed(known, need.value, ZERO if need.scopes or need.allowed is None else need.allowed)


def add_fact(known: "Context", value: Expr, allowed: Signs, first: Expr = None) -> None:
    """That the value has an allowed sign. An equation is solved for a part of `first` if it can."""
    written, value = value, known.reduced(value)
    if undefined(value):
        raise Contradiction
    possible = ZERO if is_zero(value) else known.signs(value, _effort(value))
    if not possible & allowed:
        raise Contradiction
    if not possible <= allowed:
        if possible & allowed == ZERO:
            _add_equation(known, value, value if first is None else known.reduced(first))
        else:
            _add_inequality(known, value, possible & allowed)
    _changed(known, written, allowed)


def _effort(value: Expr) -> int:
    """A given is seldom settled by the others, so a large one gets little search."""
    return TWO_FACTS if weight(value) < 12 else ONE_FACT if weight(value) < 25 else FACTORS


def _changed(known: "Context", value: Expr, allowed: Signs) -> None:
    known.facts.mentioned |= value.free_symbols
    if 0 in allowed or value.has(Der, Lim, Jump):
        known.facts.pinned |= value.free_symbols
    known.facts.memory.clear()


def simplest(value: Expr, allowed: Signs, known: "Context") -> Fact:
    """A fact less its factors of known sign."""
    rest = sp.S.One
    for factor in sp.Mul.make_args(factored(value)):
        if (sign := known.signs(factor, FACTORS)) in (POSITIVE, NEGATIVE):
            allowed = signs.times(allowed, sign)
        else:
            rest *= factor
    return rest, allowed


def _add_inequality(known: "Context", value: Expr, allowed: Signs) -> None:
    found = [(value, allowed), simplest(value, allowed, known)]
    value, allowed = found[-1]
    if 0 not in allowed and (value.is_Mul or value.is_Pow):
        found += [(factor, NONZERO) for factor in signs.only_factors(value)]
    if (core := _core(value, known)) is not None:
        found.append(simplest(core, allowed, known))
    known.facts.inequalities += [fact for fact in dict.fromkeys(found) if not fact[0].is_number]


def _core(value: Expr, known: "Context") -> Expr | None:
    if isinstance(value, sp.log):
        return value.args[0] - 1
    core = None
    if value.is_Add:
        with known.facts.allowance.question(ONE_FACT):
            core = signs.same_sign(value, known, ONE_FACT)
    return None if core is None else known.reduced(core)


def _add_equation(known: "Context", value: Expr, first: Expr) -> None:
    factors = [f for f in signs.only_factors(value) if not known.shows(f, NONZERO, _effort(f))]
    simpler = sp.Mul(*factors)
    if not factors:
        raise Contradiction
    forms = [value, simpler, *filter(None, [_core(simpler, known)])]
    kinds = (Binder, sp.Function, sp.Symbol)
    parts = [part for x in (first, *forms) for part in outermost(x, kinds)]
    # An integral or an unknown function first, since a symbol may also stand inside them.
    parts.sort(key=lambda x: 0 if isinstance(x, Binder | Unknown) else 1 if x.is_Symbol else 2)
    for part, form in ((part, form) for part in dict.fromkeys(parts) for form in forms):
        if (
            (line := linear(form, part))
            and line[0] != 0
            and known.shows(line[0], NONZERO, _effort(line[0]))
        ):
            _eliminate(known, part, -line[1] / line[0])
            return
    known.facts.zeros.append(simpler)


def _eliminate(known: "Context", part: Expr, equal: Expr) -> None:
    """Write every other fact without this part, and keep what was known of its sign."""
    own, store = known.signs(part, 0), known.facts
    rule = {part: equal}
    again = [*store.inequalities, *[(zero, ZERO) for zero in store.zeros], (equal, own)]
    store.inequalities, store.zeros = [], []
    if part.is_Symbol:
        store.symbols = {old: new.xreplace(rule) for old, new in store.symbols.items()} | rule
        for laws in (store.rules, store.recurrences, store.bounds):
            laws[:] = [law.replaced(rule) for law in laws]
        store.limits = [(x.xreplace(rule), y.xreplace(rule)) for x, y in store.limits]
        again = [(atom - value, ZERO) for atom, value in store.atoms] + again
        store.atoms = []
    else:
        store.atoms = [(x, y.xreplace(rule)) for x, y in store.atoms] + [(part, equal)]
    store.pinned |= equal.free_symbols | part.free_symbols
    store.mentioned |= store.pinned
    store.memory.clear()
    for value, allowed in again:
        if allowed != ANY:
            add_fact(known, value, allowed)


def _add_law(known: "Context", given: Given, left: Expr, right: Expr, needs: list[Need]) -> None:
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
        margins = facts.range_conditions(variables[0], *ends)
        conditions += [(margin, POSITIVE) for margin, _ in margins]
    for need in needs:
        if not need.value.free_symbols & set(own) and not need.scopes:
            grant(known, need)
        elif need.allowed is not None and not need.scopes and not need.value.has(Unknown):
            conditions.append((need.value.xreplace(own), need.allowed))
    bare = context.Context(replace(known.facts.copied(), rules=[]))
    left, right = (bare.worked(side.xreplace(own)) for side in (left, right))
    if undefined(left - right) and not (isinstance(left, Lim) and allowed == ZERO):
        return
    law = facts.Law(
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
    _changed(known, sp.Add(*parameters.free_symbols), ZERO)


def _solved_law(law: "facts.Law", left: Expr, known: "Context") -> "facts.Law | None":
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


def _circular(rule: "facts.Law", value: Expr, rules: list["facts.Law"]) -> bool:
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


def _check_together(known: "Context", givens: Sequence[Given]) -> None:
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
        apart = context.Context(others)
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
                if not undefined(there) and not apart.signs(there, _effort(there)) & law.allowed:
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


def _positive_elsewhere(known: "Context", source: Any, zeros: list[tuple[Given, Expr]]) -> None:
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
        known.facts.bounds.append(facts.Law((x,), value, POSITIVE, tuple(conditions)))
