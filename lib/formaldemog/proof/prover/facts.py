"""What is given, sorted by how it can be used."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import sympy as sp

from .algebra import is_zero, linear, normal
from .language import NONNEGATIVE, POSITIVE, TWO_FACTS, ZERO, Fact, Need, Signs
from .nodes import Der, Expr, Unknown, exposed, unbounded

if TYPE_CHECKING:
    from .context import Context


@dataclass(frozen=True)
class Law:
    """For all values of its variables that meet the conditions, the value has an allowed sign.

    A law with a `subject` is an equation solved for an unknown function: subject = value.
    """

    variables: tuple[Expr, ...]
    value: Expr
    allowed: Signs
    conditions: tuple[Fact, ...] = ()
    ends: tuple[Expr, ...] = ()
    subject: Expr = None

    def match(self, pattern: Expr, node: Expr) -> dict[Expr, Expr] | None:
        """Values of the variables at which the pattern has the node's arguments."""
        if pattern.source != node.source or len(pattern.args) != len(node.args):
            return None
        # Stand-ins, since the node may hold the law's own variables.
        marks = {variable: sp.Dummy(real=True) for variable in self.variables}
        found: dict[Expr, Expr] = {}
        pairs = zip(pattern.xreplace(marks).args, node.args, strict=True)
        for wanted, given in sorted(pairs, key=lambda pair: len(pair[0].free_symbols)):
            wanted = wanted.xreplace(found)
            unset = [mark for mark in marks.values() if mark in wanted.free_symbols]
            if not unset:
                if wanted != given and not is_zero(normal(wanted - given)):
                    return None
            elif len(unset) == 1 and (line := linear(wanted, *unset)) and line[0].is_nonzero:
                found[unset[0]] = (given - line[1]) / line[0]
            else:
                return None
        values = {variable: found.get(mark, variable) for variable, mark in marks.items()}
        return values if all(v.is_integer for k, v in values.items() if k.is_integer) else None

    def covers(self, point: dict[Expr, Expr], known: "Context", closed: bool = False) -> bool:
        """Whether the law speaks of this point, or with `closed`, of points as near as we like."""
        if closed and any(variable.is_integer for variable in self.variables):
            return False
        if closed and len(self.ends) == 2:
            low, high = (end.xreplace(point) for end in self.ends)
            if not known.shows(high - low, POSITIVE, TWO_FACTS):
                return False
        return all(
            known.shows(value.xreplace(point), allowed | ZERO if closed else allowed, TWO_FACTS)
            for value, allowed in self.conditions
        )

    def points(self, value: Expr, others: list[Expr]) -> Iterator[dict[Expr, Expr]]:
        """Where the law would speak of something in this value."""
        patterns = exposed(self.value, Unknown)
        found = [self.match(mine, its) for mine in patterns for its in exposed(value, Unknown)]
        if not patterns and len(self.variables) == 1:
            places = [*others, *sp.ordered(value.free_symbols)]
            found += [
                {self.variables[0]: place}
                for place in places
                if place.free_symbols <= value.free_symbols
            ]
        if not patterns:
            names = {symbol.name: symbol for symbol in value.free_symbols}
            found.append({v: names.get(v.name, v) for v in self.variables})
        for index, point in enumerate(found):
            if point is None or point in found[:index]:
                continue
            if all(place.is_integer for v, place in point.items() if v.is_integer):
                yield point

    def replaced(self, rule: dict[Expr, Expr]) -> "Law":
        return replace(
            self,
            value=self.value.xreplace(rule),
            conditions=tuple((x.xreplace(rule), signs) for x, signs in self.conditions),
            ends=tuple(end.xreplace(rule) for end in self.ends),
            subject=None if self.subject is None else self.subject.xreplace(rule),
        )


class Allowance:
    """How many more nodes one question of sign may look at. Counted, not timed."""

    left, _asking = 0, False

    @contextmanager
    def question(self, effort: int) -> Iterator[bool]:
        if self._asking:  # a part of a larger question
            yield False
            return
        self.left, self._asking = 1000 * max(effort, 1), True
        try:
            yield True
        finally:
            self._asking = False

    def spend(self, amount: int) -> bool:
        self.left -= amount
        return self.left > 0


@dataclass
class Facts:
    fading: frozenset[Any] = frozenset()  # positive functions that are given as zero somewhere
    pieced: frozenset[Any] = frozenset()  # functions that are given with a jump
    rules: list[Law] = field(default_factory=list)  # for-all equations that replace a function
    recurrences: list[Law] = field(default_factory=list)  # the other for-all equations
    bounds: list[Law] = field(default_factory=list)  # for-all inequalities
    symbols: dict[Expr, Expr] = field(default_factory=dict)  # symbols that equations eliminate
    atoms: list[tuple[Expr, Expr]] = field(default_factory=list)  # likewise integrals and values
    zeros: list[Expr] = field(default_factory=list)  # equations that could not be solved
    inequalities: list[Fact] = field(default_factory=list)
    limits: list[tuple[Expr, Expr]] = field(default_factory=list)
    granted: list[Need] = field(default_factory=list)  # needs that are taken as met
    endless: list[Expr] = field(default_factory=list)  # integrals and sums written out to infinity
    divergent: list[Expr] = field(default_factory=list)  # those that are given as infinite
    points: list[Expr] = field(default_factory=list)  # arguments at which to try a law
    pinned: frozenset[Expr] = frozenset()  # symbols that cannot move without breaking a given
    mentioned: frozenset[Expr] = frozenset()
    replacements: int = 0
    memory: dict[Any, Any] = field(default_factory=dict)
    allowance: Allowance = field(default_factory=Allowance)

    def copied(self) -> "Facts":
        members = {name: copy(member) for name, member in vars(self).items() if name != "memory"}
        return Facts(**members | {"allowance": self.allowance})

    def gap(self, atom: Expr, strict: bool) -> Expr:
        key = ("gap", atom, strict)
        if key not in self.memory:
            self.memory[key] = sp.Dummy("gap", **{"positive" if strict else "nonnegative": True})
        return self.memory[key]

    def instances(self, value: Expr, known: "Context") -> list[Fact]:
        """The for-all inequalities, at the arguments that this value holds."""
        found = []
        for law in self.bounds:
            for point in law.points(value, self.points):
                smooth = not any(x.source in self.pieced for x in law.value.atoms(Unknown))
                if law.covers(point, known):
                    allowed = law.allowed
                elif smooth and _entire(law.value) and law.covers(point, known, closed=True):
                    allowed = law.allowed | ZERO  # by continuity, at an end of its range
                else:
                    continue
                found.append((known.reduced(law.value.xreplace(point)), allowed))
        return found

    def as_function(self, value: Expr, like: Expr) -> Expr:
        """1 as l(0), if it is compared with l(a) and that is given."""
        for atom, equal in self.atoms:
            if equal == value and isinstance(like, Unknown) and atom.func is like.func:
                return atom
        return value

    def breaks(self, source: Any) -> list[Expr]:
        """The arguments at which the given form of a function changes."""
        laws = [law for law in self.rules if law.subject.source == source]
        return [end for law in laws if len(law.subject.args) == 1 for end in law.ends]


def endless(needs: list[Need]) -> list[Expr]:
    """The integrals and sums of unknown functions that these needs take out to infinity."""
    nodes = [need.value for need in needs if need.allowed is None and need.value.has(Unknown)]
    return [node for node in nodes if any(map(unbounded, node.args[2:]))]


def _entire(value: Expr) -> bool:
    """Whether it is continuous everywhere."""
    if value.is_Pow and not (value.exp.is_Integer and value.exp > 0):
        return False
    plain = value.is_Atom or isinstance(value, sp.Add | sp.Mul | sp.Pow | sp.exp | Unknown | Der)
    return bool(plain) and all(map(_entire, value.args))


def range_conditions(variable: Expr, low: Expr, high: Expr) -> tuple[Fact, ...]:
    margins = [
        margin
        for margin in (variable - low, high - variable)
        if sp.oo not in margin.args and margin != sp.oo
    ]
    return tuple((margin, NONNEGATIVE if variable.is_integer else POSITIVE) for margin in margins)
