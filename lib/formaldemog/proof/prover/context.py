"""What is known at one place in a formula: the facts given, and the ranges that it stands in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count
from typing import TYPE_CHECKING, Any

import sympy as sp

from . import assuming, rewriting, signs
from .algebra import is_zero, normal, plain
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
from .nodes import Binder, Der, Expr, Jump, Lim, unbounded, undefined, varies

if TYPE_CHECKING:
    from .facts import Facts


@dataclass
class Attempt:
    """One search for a proof. A `lenient` one notes the conditions that it cannot discharge."""

    patient: bool = False
    lenient: bool = False
    missing: list[Any] = field(default_factory=list)
    borrowed: bool = False  # whether a result of SymPy's was taken on trust


@dataclass(frozen=True)
class Context:
    facts: "Facts"
    scopes: tuple[Scope, ...] = ()
    attempt: Attempt = field(default_factory=Attempt)

    def within(self, scope: Scope) -> "Context":
        return replace(self, scopes=(*self.scopes, scope))

    def strictly(self) -> "Context":
        return Context(self.facts, self.scopes)

    def remembered(self, key: Any, compute: Callable[[], Any]) -> Any:
        """Only a limit, or an unmet condition, can come out otherwise with more effort."""
        memory, attempt = self.facts.memory, self.attempt
        if attempt.lenient or attempt.patient:
            found = memory.get(key, False)
            settled = found is True or (found is not False and not found.has(Lim, Der))
            return found if settled else compute()
        if key not in memory:
            memory[key] = compute()
        return memory[key]

    # Signs

    def signs(self, value: Expr, effort: int = ONE_FACT) -> Signs:
        """Every sign that the value may have, anywhere in the scopes."""
        value = sp.S(value).xreplace(self.facts.symbols)
        if undefined(value) and not unbounded(value):
            return ANY
        key = ("signs", value, self.scopes, effort)
        if key not in self.facts.memory:
            with self.facts.allowance.question(effort) as whole:
                found = self._placed(value, self.scopes, (), (), effort)
            if not whole and self.facts.allowance.left <= 0:
                return found
            self.facts.memory[key] = found
        return self.facts.memory[key]  # type: ignore[no-any-return]

    def shows(self, value: Expr, allowed: Signs, effort: int = UTMOST) -> bool:
        return any(
            self.signs(value, each) <= allowed for each in sorted({0, min(effort, FACTORS), effort})
        )

    def require(self, value: Expr, allowed: Signs) -> bool:
        """Discharge a side condition, or in a lenient attempt note it, unless it is false."""
        if self.shows(value, allowed):
            return True
        return bool(self.signs(value) & allowed) and self.lacks(Need(value, allowed, self.scopes))

    def lacks(self, condition: Any) -> bool:
        """Whether the attempt may go on without this condition."""
        if self.attempt.lenient:
            self.attempt.missing.append(condition)
        return self.attempt.lenient

    def between(self, low: Expr, point: Expr, high: Expr, margin: Signs = POSITIVE) -> bool:
        return (
            not unbounded(point)
            and (low == -sp.oo or (low != sp.oo and self.shows(point - low, margin, TWO_FACTS)))
            and (high == sp.oo or (high != -sp.oo and self.shows(high - point, margin, TWO_FACTS)))
        )

    def _placed(
        self,
        value: Expr,
        scopes: tuple[Scope, ...],
        guards: tuple[Where, ...],
        sweeps: tuple[tuple[Expr, bool], ...],
        effort: int,
    ) -> Signs:
        """Leave the scopes from the innermost, each variable swept over what it may be."""
        if not scopes:
            return self._swept(value, guards, sweeps, effort)
        scope, outer = scopes[-1], scopes[:-1]

        def at(rule: dict[Expr, Expr], sweeps: tuple[tuple[Expr, bool], ...] = sweeps) -> Signs:
            moved = tuple(Where(guard.edge.xreplace(rule), guard.allowed) for guard in guards)
            placed = value.xreplace(rule)
            return ANY if undefined(placed) else self._placed(placed, outer, moved, sweeps, effort)

        if isinstance(scope, Where):
            return self._placed(value, outer, (*guards, scope), sweeps, effort)
        variable = scope.variable
        if variable not in value.free_symbols:
            kept = tuple(guard for guard in guards if variable not in guard.edge.free_symbols)
            return self._placed(value, outer, kept, sweeps, effort)
        if isinstance(scope, Range):
            low, high = (end.xreplace(self.facts.symbols) for end in (scope.low, scope.high))
            taken = value.free_symbols | self.facts.mentioned | {symbol for symbol, _ in sweeps}
            place, sweep = _sweep(variable, low, high, taken)
            found = at({variable: place}, (*sweeps, (sweep, not unbounded(high - low))))
            for end in (low, high) if variable.is_integer else ():
                found = found if unbounded(end) else found | at({variable: end})
            return found
        point = scope.point.xreplace(self.facts.symbols)
        if self._free_to_move(point, outer):
            # The point is one of an open set, so what holds for it holds around it.
            return at({variable: point})
        anywhere = at({variable: sp.Dummy(real=True)})
        if len(anywhere) == 1 or guards or varies(value, (Jump, Lim, Der), variable):
            return anywhere
        # A strict sign lasts nearby, if it holds up to the ends of any inner range.
        inner = [(sweep, finite) for sweep, finite in sweeps if sweep in value.free_symbols]
        if len(inner) > 1 or not all(finite for _, finite in inner):
            return anywhere
        found = at({variable: point})
        for sweep, _ in inner:
            found |= at({variable: point, sweep: sp.S.Zero}) | at(
                {variable: point, sweep: sp.S.One}
            )
        return found if found <= NONZERO else anywhere

    def _free_to_move(self, point: Expr, scopes: tuple[Scope, ...]) -> bool:
        if not point.is_Symbol or point in self.facts.pinned or point.is_integer:
            return False
        edges = [s.edge for s in scopes if isinstance(s, Where) and 0 in s.allowed]
        closed = 0 in signs.declared(point) and signs.declared(point) != ANY
        return not closed and not any(point in edge.free_symbols for edge in edges)

    def _swept(
        self, value: Expr, guards: Sequence[Where], sweeps: Sequence[tuple[Expr, bool]], effort: int
    ) -> Signs:
        shares = {sweep: sweep / (1 + sweep) for sweep, finite in sweeps if finite}
        known: Context | None = Context(self.facts)
        for guard in guards:
            known = known and known.assuming(guard.edge.xreplace(shares), guard.allowed)
        if known is None:
            return frozenset()  # a branch that is never taken
        value = value.xreplace(shares)
        return signs.signs(known.worked(value) if guards else value, known, effort)

    # More facts

    def assuming(self, value: Expr, allowed: Signs) -> "Context | None":
        """With one more fact, or None if it contradicts the others."""
        key = ("assuming", value, allowed)
        if key not in self.facts.memory:
            more = Context(self.facts.copied())
            try:
                assuming.add_fact(more, value, allowed)
                self.facts.memory[key] = more.facts
            except assuming.Contradiction:
                self.facts.memory[key] = None
        return self.facts.memory[key] and replace(self, facts=self.facts.memory[key])

    def replacing(self, atom: Expr, place: Expr, more: Sequence[Fact]) -> "Context":
        """The inequalities, with an atom written as its bound and a gap."""
        key = ("replacing", atom, place, tuple(more))
        if key not in self.facts.memory:
            rule, facts = {atom: place}, self.facts.copied()
            own = [(atom, signs.signs(atom, self, 0))]
            moved = [(x.xreplace(rule), s) for x, s in [*facts.inequalities, *more, *own]]
            facts.inequalities, facts.atoms, facts.rules, facts.symbols = [], [], [], {}
            facts.bounds = [law.replaced(rule) for law in facts.bounds]
            facts.replacements += 1
            facts.pinned |= place.free_symbols
            facts.mentioned |= place.free_symbols
            bare = Context(facts.copied())
            for fact, possible in moved:
                if not signs.signs(fact, bare, FACTORS) <= possible:
                    facts.inequalities.append(assuming.simplest(fact, possible, bare))
            self.facts.memory[key] = facts
        return Context(self.facts.memory[key])

    # Forms

    def worked(self, value: Expr) -> Expr:
        """With the givens' functions put in, and derivatives, kinks and limits worked out."""
        return rewriting.worked(sp.S(value).xreplace(self.facts.symbols), self)

    def reduced(self, value: Expr) -> Expr:
        """The normal form, with every equation given applied."""

        def reduce() -> Expr:
            found = value
            for _ in range(4):
                form = normal(rewriting.tidy(self.worked(found), self))
                found = form
                for atom, equal in self.facts.atoms:
                    found = found.xreplace({atom: equal})
                if found == form:
                    break
            return found

        return self.remembered(("reduced", value, self.scopes), reduce)

    def reduced_if_it_helps(self, value: Expr) -> Expr:
        """Facts are kept in normal form, so a value must be too before they are looked up."""
        facts = self.facts
        if facts.replacements or not (
            facts.atoms or facts.inequalities or facts.bounds or facts.rules
        ):
            return value
        if not (
            value.has(sp.Function, Binder) or any(not x.exp.is_Integer for x in value.atoms(sp.Pow))
        ):
            return value
        key = ("helps", value)
        if key not in facts.memory:
            facts.memory[key] = value  # while it is being worked out
            found = facts.memory[key] = self.reduced(value)
            facts.memory.setdefault(("helps", found), found)
        return facts.memory[key]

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


def _sweep(variable: Expr, low: Expr, high: Expr, taken: set[Expr]) -> tuple[Expr, Expr]:
    """The variable across its open range, by a symbol that is positive, or a share below 1."""
    taken = taken | low.free_symbols | high.free_symbols
    sweep = next(symbol for symbol in map(_sweep_symbol, count()) if symbol not in taken)
    if unbounded(low) and unbounded(high):
        return sp.log(sweep), sweep
    if unbounded(low) or unbounded(high):
        end, far = (high, low) if unbounded(low) else (low, high)
        return end + sp.sign(far) * sweep, sweep
    return low + (high - low) * sweep, sweep


@cache
def _sweep_symbol(place: int) -> Expr:
    return sp.Dummy("sweep", positive=True)
