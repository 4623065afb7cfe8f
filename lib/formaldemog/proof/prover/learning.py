"""Taking in one more fact. An equation is solved for a part, on its left side if possible."""

from itertools import product
from typing import TYPE_CHECKING

import sympy as sp

from . import signs
from .algebra import factored, is_zero, linear, weight
from .language import (
    ANY,
    FACTORS,
    NEGATIVE,
    NONZERO,
    ONE_FACT,
    POSITIVE,
    TWO_FACTS,
    ZERO,
    Fact,
    Signs,
)
from .nodes import Binder, Der, Expr, Jump, Lim, Unknown, holds, outermost, undefined

if TYPE_CHECKING:
    from .context import Context


class Contradiction(Exception):
    """A fact that cannot hold beside the others."""


def add_fact(known: "Context", value: Expr, allowed: Signs, first: Expr = None) -> None:
    """That the value has an allowed sign. An equation is solved for a part of `first` if it can."""
    written, value = value, known.reduced(value)
    if undefined(value):
        raise Contradiction
    effort = effort_for(value)
    possible = ZERO if is_zero(value) else known.signs(value, max(effort - 1, FACTORS), allowed)
    if not possible <= allowed:
        possible &= known.signs(value, effort, ANY - allowed)
    if not possible & allowed:
        raise Contradiction
    if not possible <= allowed:
        if possible & allowed == ZERO:
            _add_equation(known, value, value if first is None else known.reduced(first))
        else:
            _add_inequality(known, value, possible & allowed)
    note(known, written, allowed)


def effort_for(value: Expr) -> int:
    """A given is seldom settled by the others, so a large one gets little search."""
    return TWO_FACTS if weight(value) < 12 else ONE_FACT if weight(value) < 25 else FACTORS


def note(known: "Context", value: Expr, allowed: Signs) -> None:
    """That a fact about this value has been added."""
    known.facts.mentioned |= value.free_symbols
    if 0 in allowed or holds(value, Der, Lim, Jump):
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
        powers = [factor.as_base_exp() for factor in sp.Mul.make_args(value)]
        found += [(base, NONZERO) for base, power in powers if power.is_positive]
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
    factors = [f for f in _factors(value) if not known.shows(f, NONZERO, effort_for(f))]
    simpler = sp.Mul(*factors)
    if not factors:
        raise Contradiction
    forms = [value, simpler, *filter(None, [_core(simpler, known)])]
    kinds = (Binder, sp.Function, sp.Symbol)
    parts = [part for x in (first, *forms) for part in outermost(x, kinds)]
    # An integral or an unknown function first, since a symbol may also stand inside them.
    parts.sort(key=lambda x: 0 if isinstance(x, Binder | Unknown) else 1 if x.is_Symbol else 2)
    for part, form in product(dict.fromkeys(parts), forms):
        factor, rest = linear(form, part) or (sp.S.Zero, form)
        if known.shows(factor, NONZERO, effort_for(factor)):
            _eliminate(known, part, -rest / factor)
            return
    known.facts.zeros.append(simpler)


def _factors(value: Expr) -> list[Expr]:
    """The distinct factors of the numerator, which is zero only if one of them is."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(factored(value))]
    return [base for base, power in powers if not power.is_negative]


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
