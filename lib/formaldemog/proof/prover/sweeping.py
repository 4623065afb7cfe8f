"""The signs of a value inside ranges, near points and on one side of kinks.

The scopes are left from the innermost. A range's variable is swept across it by a positive symbol,
and the sides of kinks become facts, so that what remains is a question with no scope.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import sympy as sp

from . import signs
from .facts import put, spare
from .language import ANY, NONZERO, ZERO, Near, Range, Scope, Signs, Where, symbols_of
from .nodes import Der, Expr, Jump, Lim, free, unbounded, undefined, varies

if TYPE_CHECKING:
    from .context import Context


def signs_within(value: Expr, known: "Context", effort: int, aim: Signs) -> Signs:
    """A set that holds every sign that the value has in the scopes."""
    return _Question(value, known.scopes, known.outside(), effort, aim).answer()


@dataclass(frozen=True)
class _Question:
    value: Expr
    scopes: tuple[Scope, ...]  # those that are not left yet
    known: "Context"
    effort: int
    aim: Signs
    guards: tuple[Where, ...] = ()
    shares: tuple[Expr, ...] = ()  # symbols that sweep a finite range, from 0 to 1
    reaches: tuple[Expr, ...] = ()  # symbols that sweep an endless one, from 0 to infinity

    def answer(self) -> Signs:
        if not self.scopes:
            return self._with_no_scope()
        scope, outer = self.scopes[-1], replace(self, scopes=self.scopes[:-1])
        if isinstance(scope, Where):
            return replace(outer, guards=(*self.guards, scope)).answer()
        if scope.variable not in free(self.value):
            kept = tuple(guard for guard in self.guards if scope.variable not in free(guard.edge))
            return replace(outer, guards=kept).answer()
        return outer._across(scope) if isinstance(scope, Range) else outer._near(scope)

    def _at(self, *places: tuple[Expr, Expr]) -> Signs:
        """The answer with each variable, in turn, at a place."""
        value, guards = self.value, self.guards
        for variable, place in places:
            value = put(value, variable, place)
            guards = tuple(Where(put(g.edge, variable, place), g.allowed) for g in guards)
        return ANY if undefined(value) else replace(self, value=value, guards=guards).answer()

    def _taken(self, scope: Scope) -> frozenset[Expr]:
        held = symbols_of((*self.scopes, *self.guards, scope)) | free(self.value)
        return held.union(self.known.facts.mentioned, self.shares, self.reaches)

    def _across(self, span: Range) -> Signs:
        low, high = map(self.known.facts.put_in, (span.low, span.high))
        sweep = spare("sweep", self._taken(span), positive=True)
        if unbounded(low) or unbounded(high):
            inside = replace(self, reaches=(*self.reaches, sweep))
        else:
            inside = replace(self, shares=(*self.shares, sweep))
        found = inside._at((span.variable, _swept(low, high, sweep)))
        for end in (low, high):
            if span.variable.is_integer and not unbounded(end):  # a sum reaches its ends
                found |= self._at((span.variable, end))
        return found

    def _near(self, near: Near) -> Signs:
        there = near.variable, self.known.facts.put_in(near.point)
        if self._free_to_move(there[1]):
            # The point is one of an open set, so what holds for it holds around it.
            return self._at(there)
        anywhere = self._at((near.variable, spare("anywhere", self._taken(near), real=True)))
        if len(anywhere) == 1 or anywhere <= self.aim:
            return anywhere
        if self.guards or varies(self.value, (Jump, Lim, Der), near.variable):
            return anywhere
        # A strict sign lasts nearby, if it holds up to the ends of any inner range.
        shares = free(self.value).intersection(self.shares)
        if len(shares) > 1 or free(self.value).intersection(self.reaches):
            return anywhere
        strict = replace(self, aim=self.aim - ZERO)
        ends = [strict._at(there, (share, sp.S(end))) for share in shares for end in (0, 1)]
        found = strict._at(there).union(*ends)
        return found if found <= NONZERO else anywhere

    def _free_to_move(self, point: Expr) -> bool:
        if not point.is_Symbol or point in self.known.facts.pinned or point.is_integer:
            return False
        if point in free(self.value) | symbols_of(self.guards):
            return False  # it would have to move in one place, and stay in another
        edges = [s.edge for s in self.scopes if isinstance(s, Where) and 0 in s.allowed]
        closed = 0 in signs.declared(point) and signs.declared(point) != ANY
        return not closed and not any(point in free(edge) for edge in edges)

    def _with_no_scope(self) -> Signs:
        known = self.known
        for guard in self.guards:
            if (case := known.assuming(self._shared(guard.edge), guard.allowed)) is None:
                return frozenset()  # a branch that is never taken
            known = case
        value = self._shared(self.value)
        return signs.signs(
            known.worked(value) if self.guards else value, known, self.effort, self.aim
        )

    def _shared(self, value: Expr) -> Expr:
        """With each share below 1, whatever positive value its symbol has."""
        for share in self.shares:
            value = put(value, share, share / (1 + share))
        return value


def _swept(low: Expr, high: Expr, sweep: Expr) -> Expr:
    """A place that covers the open range as the sweep does its own."""
    if unbounded(low) and unbounded(high):
        return sp.log(sweep)
    if unbounded(low) or unbounded(high):
        end, far = (high, low) if unbounded(low) else (low, high)
        return end + sp.sign(far) * sweep
    return low + (high - low) * sweep
