"""What is given, sorted by how it can be used."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import count
from typing import TYPE_CHECKING, Any, TypeVar

import sympy as sp

from .algebra import is_zero, linear, normal
from .language import POSITIVE, TWO_FACTS, ZERO, Fact, Need, Signs
from .nodes import Expr, Unknown, exposed, free, holds, unbounded

if TYPE_CHECKING:
    from .context import Context

T = TypeVar("T")
Point = dict[Expr, Expr]
_NODES_PER_EFFORT = 1500
_UNSEEN: Any = object()


@lru_cache(maxsize=1 << 14)
def put(value: Expr, old: Expr, new: Expr) -> Expr:
    """The value with one part replaced. A search makes the same replacements many times."""
    return value.xreplace({old: new}) if free(old) <= free(value) else value


def spare(name: str, taken: frozenset[Expr], **kind: bool) -> Expr:
    """The first of a series of symbols that is not taken. A new one would defeat every cache."""
    series = (_symbol(f"{name}{place}", **kind) for place in count())
    return next(symbol for symbol in series if symbol not in taken)


@cache
def _symbol(name: str, **kind: bool) -> Expr:
    return sp.Dummy(name, **kind)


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

    @property
    def patterns(self) -> list[Expr]:
        """The calls by which it is matched. With none, it is tried at each symbol and argument."""
        return exposed(self.value, Unknown)

    def match(self, pattern: Expr, node: Expr) -> Point | None:
        """Values of the variables at which the pattern has the node's arguments."""
        if pattern.source != node.source or len(pattern.args) != len(node.args):
            return None
        return _matched(self.variables, pattern, node)

    def at(self, point: Point) -> Expr:
        """The value, with the variables at this point."""
        return _at(self.value, tuple(point.items()))

    def covers(self, point: Point, known: "Context", closed: bool = False) -> bool:
        """Whether the law speaks of this point, or with `closed`, of points as near as we like."""
        if closed and any(variable.is_integer for variable in self.variables):
            return False
        if closed and len(self.ends) == 2:
            low, high = (end.xreplace(point) for end in self.ends)
            if not known.shows(high - low, POSITIVE, TWO_FACTS):
                return False
        return all(
            known.shows(
                _at(value, tuple(point.items())), allowed | ZERO if closed else allowed, TWO_FACTS
            )
            for value, allowed in self.conditions
        )

    def points(self, value: Expr, others: list[Expr]) -> list[Point]:
        """Where the law would speak of something in this value."""
        if patterns := self.patterns:
            found = [self.match(mine, its) for mine in patterns for its in exposed(value, Unknown)]
        else:
            places = [*others, *sp.ordered(free(value))] if len(self.variables) == 1 else []
            found = [{self.variables[0]: x} for x in places if free(x) <= free(value)]
            names = {symbol.name: symbol for symbol in free(value)}
            found.append({v: names.get(v.name, v) for v in self.variables})
        distinct = [point for index, point in enumerate(found) if point not in found[:index]]
        return [point for point in distinct if point is not None and _whole_where_needed(point)]

    def replaced(self, rule: dict[Expr, Expr]) -> "Law":
        """With some of its parameters written otherwise."""
        return replace(
            self,
            value=self.value.xreplace(rule),
            conditions=tuple((x.xreplace(rule), signs) for x, signs in self.conditions),
            ends=tuple(end.xreplace(rule) for end in self.ends),
            subject=None if self.subject is None else self.subject.xreplace(rule),
        )


@lru_cache(maxsize=4096)
def _at(value: Expr, places: tuple[tuple[Expr, Expr], ...]) -> Expr:
    return value.xreplace(dict(places))


@lru_cache(maxsize=4096)
def _matched(variables: tuple[Expr, ...], pattern: Expr, node: Expr) -> Point | None:
    # Stand-ins, since the node may hold the law's own variables.
    marks = {variable: sp.Dummy() for variable in variables}
    found: Point = {}
    pairs = zip(pattern.xreplace(marks).args, node.args, strict=True)
    for wanted, given in sorted(pairs, key=lambda pair: len(free(pair[0]))):
        wanted = wanted.xreplace(found)
        unset = [mark for mark in marks.values() if mark in free(wanted)]
        if not unset:
            if not is_zero(normal(wanted - given)):
                return None
        elif len(unset) == 1 and (line := linear(wanted, *unset)) and line[0].is_nonzero:
            found[unset[0]] = (given - line[1]) / line[0]
        else:
            return None
    point = {variable: found.get(mark, variable) for variable, mark in marks.items()}
    return point if _whole_where_needed(point) else None


def _whole_where_needed(point: Point) -> bool:
    return all(place.is_integer for variable, place in point.items() if variable.is_integer)


class Allowance:
    """How many more nodes one question of sign may look at. Counted, not timed."""

    _left: int | None = None  # None between questions

    @contextmanager
    def question(self, effort: int) -> Iterator[None]:
        """Start to count, unless this is a part of a larger question."""
        if self._left is not None:
            yield
            return
        try:
            self._left = _NODES_PER_EFFORT * max(effort, 1)
            yield
        finally:
            self._left = None

    def spend(self, amount: int) -> None:
        """Count so many nodes."""
        if self._left is not None:
            self._left -= amount

    @property
    def spent(self) -> bool:
        """Whether the question that is being asked has been cut short."""
        return self._left is not None and self._left <= 0


@dataclass
class Facts:
    """The givens, and the `memory` of what was worked out from them. A change must clear it."""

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
    granted: list[Need] = field(default_factory=list)  # integrals and sums taken to converge
    endless: list[Expr] = field(default_factory=list)  # integrals and sums written out to infinity
    divergent: list[Expr] = field(default_factory=list)  # those that are given as infinite
    points: list[Expr] = field(default_factory=list)  # arguments at which to try a law
    pinned: frozenset[Expr] = frozenset()  # symbols that cannot move without breaking a given
    mentioned: frozenset[Expr] = frozenset()  # symbols of which something is given
    replacements: int = 0  # how many atoms the search has written as a bound and a gap
    memory: dict[Any, Any] = field(default_factory=dict)
    allowance: Allowance = field(default_factory=Allowance)

    def copied(self) -> "Facts":
        """The same facts with an empty memory, to be changed."""
        members = {name: copy(member) for name, member in vars(self).items() if name != "memory"}
        return Facts(**members | {"allowance": self.allowance})

    def kept(self, key: Any, compute: Callable[[], T], meanwhile: T | None = None) -> T:
        """What `compute` gives, remembered unless the search was cut short.

        `meanwhile` is the answer if it asks for itself.
        """
        found: T
        if (found := self.memory.get(key, _UNSEEN)) is not _UNSEEN:
            return found
        try:
            if meanwhile is not None:
                self.memory[key] = meanwhile
            found = compute()
        finally:
            self.memory.pop(key, None)
        if not self.allowance.spent:
            self.memory[key] = found
        return found

    def put_in(self, value: Any) -> Expr:
        """Without the symbols that equations have eliminated."""
        value = sp.S(value)
        return value if free(value).isdisjoint(self.symbols) else value.xreplace(self.symbols)

    def instances(self, value: Expr, known: "Context") -> list[Fact]:
        """The for-all inequalities, at the arguments that this value holds."""
        return self.kept(("instances", value), lambda: list(self._instances(value, known)))

    def _instances(self, value: Expr, known: "Context") -> Iterator[Fact]:
        for law in self.bounds:
            # One with no pattern would be tried on its own conditions, without end.
            rest = known if law.patterns else replace(known, facts=self._with_patterns())
            for point in law.points(value, self.points):
                if law.covers(point, rest):
                    allowed = law.allowed
                elif self._continuous(law.value) and law.covers(point, rest, closed=True):
                    allowed = law.allowed | ZERO  # at an end of its range
                else:
                    continue
                yield known.reduced(law.at(point)), allowed

    def _with_patterns(self) -> "Facts":
        laws = [law for law in self.bounds if law.patterns]
        return self.kept("with patterns", lambda: replace(self.copied(), bounds=laws))

    def _continuous(self, value: Expr) -> bool:
        """Whether it is so everywhere."""
        if isinstance(value, Unknown):
            plain = value.source not in self.pieced
        elif value.is_Pow:
            plain = value.exp.is_Integer and value.exp > 0
        else:
            plain = value.is_Atom or isinstance(value, sp.Add | sp.Mul | sp.exp)
        return bool(plain) and all(map(self._continuous, value.args))

    def sloped(self) -> set[Any]:
        """The functions of whose slopes a law speaks."""
        about = [law.subject for law in self.rules] + [law.value for law in self.bounds]
        return {call.source for x in about for call in exposed(x, Unknown) if any(call.orders)}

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


def endless(needs: Iterable[Need]) -> list[Expr]:
    """The integrals and sums of unknown functions that these needs take out to infinity."""
    nodes = [need.value for need in needs if need.allowed is None and holds(need.value, Unknown)]
    return [node for node in nodes if any(map(unbounded, node.args[2:]))]


def margins(variable: Expr, low: Expr, high: Expr) -> list[Expr]:
    """How far the variable is from each end that bounds it from that side."""
    pairs = (low, variable), (variable, high)
    return [more - less for less, more in pairs if less != -sp.oo and more != sp.oo]
