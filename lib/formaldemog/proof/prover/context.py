"""What is known at one place in a formula: the facts given, and the ranges that it stands in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from . import learning, rewriting, signs, sweeping
from .algebra import is_zero, normal, plain
from .facts import Facts, put
from .language import (
    ANY,
    FACTORS,
    NONZERO,
    ONE_FACT,
    POSITIVE,
    TWO_FACTS,
    UTMOST,
    Fact,
    Need,
    Range,
    Scope,
    Signs,
    Where,
)
from .nodes import Binder, Der, Expr, Lim, free, holds, unbounded, undefined
from .signs import NO_AIM

_ROUNDS = 4  # of putting the equations into a value


@dataclass
class Attempt:
    """One search for a proof. A `lenient` one notes the conditions that it cannot discharge."""

    patient: bool = False
    lenient: bool = False
    missing: list[Any] = field(default_factory=list)
    borrowed: bool = False  # whether a result of SymPy's was taken on trust


@dataclass(frozen=True)
class Context:
    """The facts, the scopes from the outermost in, and the attempt that is under way."""

    facts: Facts
    scopes: tuple[Scope, ...] = ()
    attempt: Attempt = field(default_factory=Attempt)

    def within(self, scope: Scope) -> "Context":
        """One scope further in."""
        return Context(self.facts, (*self.scopes, scope), self.attempt)

    def at_need(self, need: Need) -> "Context":
        """Inside the scopes in which a need must be met."""
        here = self
        for scope in need.scopes:
            if isinstance(scope, Range):
                scope = Range(scope.variable, here.worked(scope.low), here.worked(scope.high))
            elif isinstance(scope, Where):
                scope = Where(here.worked(scope.edge), scope.allowed)
            here = here.within(scope)
        return here

    def strictly(self) -> "Context":
        """For an attempt that is neither lenient nor patient."""
        return Context(self.facts, self.scopes)

    def outside(self) -> "Context":
        """The facts alone."""
        return Context(self.facts)

    def remembered(self, key: Any, compute: Callable[[], Any]) -> Any:
        """Only a limit, or an unmet condition, can come out otherwise with more effort."""
        if not (self.attempt.lenient or self.attempt.patient):
            return self.facts.kept(key, compute)
        found = self.facts.memory.get(key, False)
        settled = found is True or (found is not False and not holds(found, Lim, Der))
        return found if settled else compute()

    # Signs

    def signs(self, value: Expr, effort: int = ONE_FACT, aim: Signs = NO_AIM) -> Signs:
        """Every sign that the value may have, anywhere in the scopes. An aim steers the search."""

        def search() -> Signs:
            own = self.facts.put_in(value)
            if undefined(own) and not unbounded(own):
                return ANY
            with self.facts.allowance.question(effort):
                return sweeping.signs_within(own, self, effort, aim)

        return self.facts.kept(("signs", value, self.scopes, effort, aim), search)

    def shows(self, value: Expr, allowed: Signs, effort: int = UTMOST) -> bool:
        """Whether the value has an allowed sign throughout the scopes."""
        # A shallow search first, with an allowance of its own that a deep one cannot use up.
        found = self.signs(value, min(effort, ONE_FACT), allowed)
        if effort > ONE_FACT and found & allowed and not found <= allowed:
            found = self.signs(value, effort, allowed)
        return found <= allowed

    def refutes(self, value: Expr, allowed: Signs, effort: int = ONE_FACT) -> bool:
        """Whether it has such a sign nowhere in them."""
        return self.shows(value, ANY - allowed, effort)

    def require(self, value: Expr, allowed: Signs) -> bool:
        """Discharge a side condition, or in a lenient attempt note it, unless it is false."""
        if self.shows(value, allowed):
            return True
        hopeful = self.attempt.lenient and not self.refutes(value, allowed)
        return hopeful and self.lacks(Need(value, allowed, self.scopes))

    def grants(self, node: Expr) -> bool:
        """Whether an integral or sum is taken to converge, in scopes that are among these."""
        here = [need for need in self.facts.granted if set(need.scopes) <= set(self.scopes)]
        return any(need.value == normal(node) for need in here)

    def lacks(self, condition: Any) -> bool:
        """Whether the attempt may go on without this condition."""
        if self.attempt.lenient:
            self.attempt.missing.append(condition)
        return self.attempt.lenient

    def between(self, low: Expr, point: Expr, high: Expr, margin: Signs = POSITIVE) -> bool:
        """Whether a finite point lies above the one end and below the other, by this margin."""

        def below(less: Expr, more: Expr) -> bool:
            if unbounded(less) or unbounded(more):
                return bool(less == -sp.oo or more == sp.oo)
            return self.shows(more - less, margin, TWO_FACTS)

        return not unbounded(point) and below(low, point) and below(point, high)

    # More facts

    def assuming(self, value: Expr, allowed: Signs) -> "Context | None":
        """With one more fact, or None if it contradicts the others."""

        def more() -> Facts | None:
            known = Context(self.facts.copied())
            try:
                learning.add_fact(known, value, allowed)
            except learning.Contradiction:
                return None
            return known.facts

        facts = self.facts.kept(("assuming", value, allowed), more)
        return None if facts is None else Context(facts, self.scopes, self.attempt)

    def replacing(self, atom: Expr, place: Expr, more: Sequence[Fact]) -> "Context":
        """The inequalities, and these more, with an atom written as its bound and a gap."""

        def replaced() -> Facts:
            old = [*self.facts.inequalities, *more, (atom, signs.signs(atom, self, 0))]
            facts = self.facts.copied()
            facts.inequalities, facts.atoms, facts.rules, facts.symbols = [], [], [], {}
            facts.bounds = [law.replaced({atom: place}) for law in facts.bounds]
            facts.replacements += 1
            facts.pinned |= free(place)
            # The gap ties what was said of all arguments to these, so no range may use them again.
            facts.mentioned = facts.mentioned.union(free(place), *[free(x) for x, _ in old])
            bare = Context(facts.copied())
            for value, allowed in old:
                fact = put(value, atom, place)
                if not signs.signs(fact, bare, FACTORS) <= allowed:
                    facts.inequalities.append(learning.simplest(fact, allowed, bare))
            facts.inequalities = list(dict.fromkeys(facts.inequalities))
            return facts

        return Context(self.facts.kept(("replacing", atom, place, tuple(more)), replaced))

    # Forms

    def worked(self, value: Expr) -> Expr:
        """With the givens' functions put in, and derivatives, kinks and limits worked out."""
        return rewriting.worked(self.facts.put_in(value), self)

    def reduced(self, value: Expr) -> Expr:
        """The normal form, with every equation given applied."""

        def reduce() -> Expr:
            found = value
            for _ in range(_ROUNDS):
                found = form = normal(rewriting.tidy(self.worked(found), self))
                for atom, equal in self.facts.atoms:
                    found = put(found, atom, equal)
                if found == form:
                    break
            return found

        return self.remembered(("reduced", value, self.scopes), reduce)

    def reduced_if_it_helps(self, value: Expr) -> Expr:
        """Facts are kept in normal form, so a value must be too before they are looked up."""
        facts = self.facts
        some = facts.atoms or facts.inequalities or facts.bounds or facts.rules
        if facts.replacements or not some or _is_rational(value):
            return value
        found = facts.kept(("helps", value), lambda: self.reduced(value), meanwhile=value)
        facts.memory.setdefault(("helps", found), found)
        return found

    def vanishes(self, value: Expr) -> bool:
        """Whether the value is zero, by algebra and the equations given."""
        if value == 0 or is_zero(reduced := self.reduced(value)):
            return True
        if undefined(reduced):
            return False
        for zero in self.facts.zeros:
            # The value is a multiple of it, unless the whole of it is left below the line.
            bottom = sp.denom(plain(reduced / zero))
            if not sp.denom(plain(bottom / zero)).is_number and self.require(bottom, NONZERO):
                return True
        return False


def _is_rational(value: Expr) -> bool:
    """Whether it is a quotient of polynomials in symbols."""
    if holds(value, sp.Function, Binder):
        return False
    return all(power.exp.is_Integer for power in value.atoms(sp.Pow))
