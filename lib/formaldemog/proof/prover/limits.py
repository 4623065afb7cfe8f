"""Limits, by the leading term of each part as a variable grows without bound.

A leading term (c, L) says that a value is (c + o(1)) * exp(L). The factor c may be zero, and
then it only bounds the value: every rule that divides by c requires that it is not.
"""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cache, lru_cache
from itertools import product
from math import factorial
from typing import TYPE_CHECKING

import sympy as sp

from . import moves, rewriting, smoothness
from .algebra import apart, factored, masked, normal, plain, size, terms, weight
from .facts import spare
from .language import (
    CORNERS,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    ONE_FACT,
    POSITIVE,
    TWO_FACTS,
    Near,
    Need,
    Range,
    kinked,
    symbols_of,
)
from .nodes import (
    Binder,
    Der,
    Expr,
    Int,
    Jump,
    Lim,
    Opaque,
    Outside,
    Total,
    Unknown,
    derivative,
    exposed,
    free,
    holds,
    unbounded,
    undefined,
    varies,
)

if TYPE_CHECKING:
    from .context import Context

Leading = tuple[Expr, Expr]
_DEEPEST, _TAYLOR, _MOST_CASES, _LARGEST = 40, 5, 3, 300
_BOUNDS = (1, 1_000_000)  # tried on the square of an unknown function


class _NoLimit(Exception):
    """The rules here do not find it."""


class _Fork(_NoLimit):
    """It turns on the sign of an expression."""


class _Rising(Opaque):
    """The logarithm of something that is given to grow without bound, nobody knows how fast."""


def value_of(node: Expr, known: "Context") -> Expr:
    """The limit, or the node itself if it is not found."""
    body, variable = node.args[:2]
    if variable not in free(body):
        return body
    noted = len(known.attempt.missing)
    found = _value(node, known)
    # An inner limit that was not found may not exist, so it may not drop out.
    doubts = [x for x in exposed(body, (Lim, Der)) if variable not in free(x)]
    if found is not None and all(map(found.has, doubts)):
        return found
    del known.attempt.missing[noted:]
    return node


def _value(node: Expr, known: "Context") -> Expr | None:
    body, variable, point, side = node.args
    if not unbounded(point):
        if side == 0:
            above, below = (value_of(Lim(body, variable, point, sp.S(s)), known) for s in (1, -1))
            agree = not holds(above, Lim) and (above == below or known.vanishes(above - below))
            return above if agree else None
        if smoothness.continuous_at(body, variable, point, known.strictly()):
            return known.worked(node.at(point))
    far = _Far(known, body, variable, point, side)
    noted = len(known.attempt.missing)
    with suppress(_NoLimit, Outside):
        found = far.limit(far.placed(body))
        if not undefined(found) or unbounded(found):
            return known.worked(found)
    del known.attempt.missing[noted:]
    if far.cancelled and known.attempt.patient and not holds(body, Binder, Opaque):
        found = _by_sympy(rewriting.tidy(far.placed(body), known), far.variable)
        if unbounded(found) or smoothness.defined(found, known):
            known.attempt.borrowed = True
            return found
    return None


def integrable(
    body: Expr, variable: Expr, end: Expr, known: "Context", side: int = 0, cases: int = 0
) -> bool:
    """Whether the body falls towards this end faster than a power whose integral converges.

    A finite end is approached from one `side`, 1 or -1.
    """
    far = _Far(known, body, variable, end, side)
    try:
        if (placed := far.placed(body)) == 0:
            return True
        return bool(far.limit(far.mass(placed)[1], power=True) == -sp.oo)
    except _Fork as fork:
        edge = fork.args[0]
        if cases >= _MOST_CASES or any(x.is_Dummy for x in free(edge) - known.facts.mentioned):
            return False
    except (_NoLimit, Outside):
        return False

    def in_case(sign: int) -> bool:
        case = known.assuming(edge, frozenset({sign}))
        return case is None or integrable(body, variable, end, case, side, cases + 1)

    possible = known.signs(edge)
    good = frozenset(filter(in_case, possible))
    return good == possible or known.require(edge, good)


def heavy(body: Expr, variable: Expr, end: Expr, known: "Context", side: int = 0) -> bool:
    """Whether the body keeps one sign towards this end, and is no lighter than 1/x is."""
    far = _Far(known.strictly(), body, variable, end, side)
    try:
        factor, scale = far.mass(far.placed(body))
        return bool(far.limit(scale) != -sp.oo) and far.known.shows(factor, NONZERO)
    except (_NoLimit, Outside):
        return False


@lru_cache(maxsize=64)
def _by_sympy(body: Expr, variable: Expr) -> Expr:
    """SymPy is surest of a limit at plus infinity, and with erf in its tractable form."""
    try:
        found = sp.limit(body.rewrite("tractable"), variable, sp.oo).rewrite("intractable")
    except (NotImplementedError, ValueError, TypeError, RecursionError, sp.PoleError):
        return sp.nan
    return sp.nan if found.has(sp.Limit, sp.sign, sp.Piecewise) else found


def _taken(known: "Context", *values: Expr) -> frozenset[Expr]:
    """The symbols that mean something here already."""
    return known.facts.mentioned.union(symbols_of(known.scopes), *map(free, values))


@cache
def _ladder(x: Expr) -> list[Expr]:
    """log(x), log(log(x)) and so on, each far below the one before."""
    return [x := sp.log(x) for _ in range(4)]


def _added(reaches: list[Expr]) -> Expr:
    """The sum of some limits, unless two are infinite with opposite signs."""
    infinite = set(filter(unbounded, reaches))
    if len(infinite) > 1:
        raise _NoLimit
    return sp.Add(*(infinite or reaches))


def _over_one_line(value: Expr) -> Expr:
    top, bottom = sp.together(value).as_numer_denom()
    return sp.Tuple(sp.expand(top), bottom)


class _Far:
    """Expressions in one positive variable, which goes to infinity."""

    def __init__(
        self, known: "Context", body: Expr, variable: Expr, point: Expr, side: Expr
    ) -> None:
        self.known = known
        self.variable = spare("far", _taken(known, body, point), positive=True)
        self._from, self._depth = (variable, point, side), 0
        self.cancelled = False  # whether leading terms cancelled, so that a finer method may do

    def placed(self, body: Expr, approach: tuple[Expr, ...] | None = None) -> Expr:
        """The body in this variable. An approach is a variable, its point and its side."""
        variable, point, side = approach or self._from
        far = self.variable
        place = sp.sign(point) * far if unbounded(point) else point + side / far
        known = self.known.strictly()
        body = known.worked(body.xreplace({variable: place}))
        if varies(body, Int, far) and not varies(body, Unknown, far):
            split = known.reduced(moves.everywhere(moves.evident, body, known))
            # An integral that the variable has left is a number only if it converges.
            left = [x for x in exposed(split, (Int, Total)) if far not in free(x)]
            if all(smoothness.converges(x, known) for x in left):
                body = split
        if undefined(body) and not unbounded(body):
            raise _NoLimit
        return body

    def mass(self, value: Expr) -> Leading:
        """The leading term of the value times its distance from the end, or from 0 at infinity."""
        factor, scale = self.leading(value)
        distance = sp.log(self.variable)
        return factor, scale + distance if unbounded(self._from[1]) else scale - distance

    def limit(self, value: Expr, power: bool = False) -> Expr:
        """With `power`, minus infinity only if it falls at least like a multiple of a logarithm."""
        far = self.variable
        if far not in free(value):
            return value
        if (found := self._of_logarithms(value, power)) is not None:
            return found
        if holds(value, _Rising):
            if power:
                raise _NoLimit
            return self._of_rising(value)
        factor, scale = self.leading(value)
        if power and self.limit(scale - sp.log(sp.log(far))) == -sp.oo:
            raise _NoLimit
        reach = self.limit(scale)
        if reach == sp.oo:
            return self._sign(factor) * sp.oo
        return factor * sp.exp(reach)

    def _of_logarithms(self, value: Expr, power: bool) -> Expr | None:
        """A sum of multiples of log(x), log(log(x)) and so on goes where its first term does."""
        split, ladder = terms(value, self.variable), _ladder(self.variable)
        if not set(split) <= {sp.S.One, *ladder}:
            return None
        for rung in ladder[:1] if power else ladder:
            if rung in split and not self.known.vanishes(split[rung]):
                return self._sign(split[rung]) * sp.oo
        if power:
            raise _NoLimit
        return split.get(sp.S.One, sp.S.Zero)

    def _of_rising(self, value: Expr) -> Expr:
        reaches = []
        for core, factor in terms(value, self.variable).items():
            if isinstance(core, _Rising):
                reaches.append(self._sign(factor) * sp.oo)
            elif holds(core, _Rising):
                raise _NoLimit
            else:
                reaches.append(self.limit(factor * core))
        return _added(reaches)

    def _sign(self, factor: Expr) -> int:
        if self.known.shows(factor, POSITIVE):
            return 1
        if self.known.shows(factor, NEGATIVE):
            return -1
        if self.known.strictly().vanishes(factor):
            raise _NoLimit
        unsure = [x for x in sp.Mul.make_args(factored(factor)) if len(self.known.signs(x)) > 1]
        raise _Fork(unsure[0].as_base_exp()[0] if unsure else factor)

    def _require(self, factor: Expr, allowed: frozenset[int]) -> None:
        if self.known.strictly().vanishes(factor) or not self.known.require(factor, allowed):
            raise _NoLimit

    def leading(self, value: Expr) -> Leading:
        """The leading term, from a given limit or from those of the parts."""
        far = self.variable
        if far not in free(value):
            return value, sp.S.Zero
        if value == far:
            return sp.S.One, sp.log(far)
        self._depth += 1
        try:
            if self._depth > _DEEPEST:
                raise _NoLimit
            return self._given(value) or self._leading(value)
        finally:
            self._depth -= 1

    def _leading(self, value: Expr) -> Leading:
        far = self.variable
        if value.is_Mul:
            parts = [self.leading(part) for part in value.args]
            return sp.Mul(*[c for c, _ in parts]), sp.Add(*[scale for _, scale in parts])
        if value.is_Add:
            return self._of_sum(value)
        if value.is_Pow:
            return self._of_power(*value.args)
        if isinstance(value, sp.exp):
            with suppress(_NoLimit):
                if not unbounded(reach := self.limit(value.exp)):
                    return sp.exp(reach), sp.S.Zero
            return sp.S.One, value.exp
        if isinstance(value, sp.log):
            return self._of_logarithm(value)
        if isinstance(value, CORNERS):
            value = kinked(value.func, value.args)
        if isinstance(value, Jump):
            if far not in free(value.args[0]):
                raise _NoLimit
            return self.leading(value.args[2 + self._sign(self.leading(value.args[0])[0])])
        if isinstance(value, sp.sinh | sp.cosh | sp.tanh):
            return self.leading(value.rewrite(sp.exp, deep=False))
        if isinstance(value, Int | Total):
            return self._of_integral(value)
        if isinstance(value, Binder):
            raise _NoLimit
        return self._of_function(value)

    def _given(self, value: Expr) -> Leading | None:
        """A value that is a given limit's body, times something with no unknown function."""
        far = self.variable
        if not (self._obscure(value) or value.is_Mul or value.func is sp.exp):
            return None
        fitting = []
        for node, equal in self._given_limits(value):
            for body in self._bodies(value, node):
                rest = plain(normal(value) / normal(body))
                # A plain body must take its exponentials with it, or it would fit again and again.
                simpler = self._obscure(body) or (
                    weight(rest) < weight(value) and not rest.has(*body.atoms(sp.exp))
                )
                if far in free(body) and simpler and not self._obscure(rest):
                    fitting.append((rest, body, equal))
        # The limit of x*f says more of x*f than that of f does.
        fitting.sort(key=lambda fit: (far in free(fit[0]), weight(fit[0])))
        for rest, body, equal in fitting:
            factor, scale = self.leading(rest)
            if not smoothness.defined(factor, self.known):
                continue  # the limit of c*f says nothing of f if c is zero
            if unbounded(equal):
                return sp.sign(equal) * factor, scale + _Rising(body)
            return equal * factor, scale
        return None

    def _obscure(self, value: Expr) -> bool:
        return varies(value, (Unknown, Binder), self.variable)

    def _given_limits(self, value: Expr) -> Iterator[tuple[Expr, Expr]]:
        """Each limit that is given and its value, a for-all one at the arguments in the value."""
        yield from self.known.facts.limits
        for law in self.known.facts.recurrences:
            if not isinstance(law.subject, Lim):
                continue
            body, variable = law.subject.args[:2]
            loose = replace(law, variables=(*law.variables, variable))
            for pair in product(sp.ordered(body.atoms(Unknown)), sp.ordered(value.atoms(Unknown))):
                point = {v: x for v, x in (loose.match(*pair) or {}).items() if v != variable}
                fixed = not any(self.variable in free(x) for x in point.values())
                if point and fixed and law.covers(point, self.known):
                    yield law.subject.xreplace(point), law.value.xreplace(point)

    def _bodies(self, value: Expr, node: Expr) -> Iterator[Expr]:
        """Expressions in this variable that have the given limit."""
        body, variable, point, side = node.args
        if variable.is_integer and not self._from[0].is_integer:
            return  # the limit of a sequence says nothing of the values between its terms
        for each in [side] if side or unbounded(point) else [1, -1]:
            yield self.placed(body, (variable, point, each))
        if isinstance(value, Unknown) and value.func is body.func and self._composed(value, node):
            yield value

    def _composed(self, value: Expr, node: Expr) -> bool:
        """Whether it is f(u), and the limit of f(x) is given at the infinity that u goes to."""
        body, variable, point, _ = node.args
        pairs = [(x, u) for x, u in zip(body.args, value.args, strict=True) if x != u]
        if [x for x, _ in pairs] != [variable] or not unbounded(point):
            return False
        place = pairs[0][1]
        whole = place.xreplace({self.variable: self._from[0]}).is_integer
        return bool(whole or not variable.is_integer) and self.limit(place) == point

    def _of_sum(self, value: Expr) -> Leading:
        parts = [self.leading(part) for part in value.args]
        if any(holds(scale, _Rising) for _, scale in parts):
            reach = _added([self.limit(part) for part in value.args])
            return (sp.sign(reach), _Rising(value)) if unbounded(reach) else (reach, sp.S.Zero)
        (factor, scale), *others = parts
        for other, its in others:
            ahead = self.limit(its - scale)
            if ahead == sp.oo:
                factor, scale = other, its
            elif ahead != -sp.oo:
                factor += other * sp.exp(ahead)
        if not self.known.strictly().vanishes(factor):
            return factor, scale
        self.cancelled = True
        if term := self._by_taylor(value):
            return term
        quotient = masked(value, _over_one_line, (Binder, sp.Function))
        top, bottom = quotient.args
        if top != value and size(top) < _LARGEST:
            return self.leading(sp.Mul(top, 1 / bottom, evaluate=False))
        return sp.S.Zero, scale

    def _by_taylor(self, value: Expr) -> Leading | None:
        """The first term of the series in 1/x, if the value is smooth there."""
        small = spare("small", _taken(self.known, value), real=True)
        near = self.known.strictly().within(Near(small, sp.S.Zero))
        value = value.xreplace({self.variable: 1 / small})
        if not smoothness.continuous_at(value, small, sp.S.Zero, self.known.strictly()):
            return None
        for order in range(_TAYLOR):
            there = self.known.reduced(value.xreplace({small: sp.S.Zero}))
            if undefined(there):
                return None
            scale = -order * sp.log(self.variable)
            if not self.known.strictly().vanishes(there):
                return there / factorial(order), scale
            if not smoothness.smooth(value, small, near):
                break
            value = near.worked(derivative(value, small))
        return sp.S.Zero, scale

    def _of_power(self, base: Expr, power: Expr) -> Leading:
        if self.variable in free(power):
            self._require(self.leading(base)[0], POSITIVE)
            return self.leading(sp.exp(power * sp.log(base), evaluate=False))
        factor, scale = self.leading(base)
        if not (power.is_Integer and power > 0):
            self._require(factor, NONZERO if power.is_Integer else POSITIVE)
        return factor**power, power * scale

    def _of_logarithm(self, value: Expr) -> Leading:
        factor, scale = self.leading(inside := value.args[0])
        self._require(factor, POSITIVE)
        if scale == value:  # the logarithm of the variable, or of its logarithm
            return sp.S.One, sp.log(value)
        reach = self.limit(scale)
        if unbounded(reach):
            return (
                (sp.sign(reach), _Rising(value)) if holds(scale, _Rising) else self.leading(scale)
            )
        if self.known.strictly().vanishes(found := sp.log(factor) + reach):
            return self.leading(inside - 1)
        return found, sp.S.Zero

    def _of_function(self, value: Expr) -> Leading:
        bounded = (sp.S.Zero, sp.log(sp.log(self.variable)))
        try:
            places = [self.limit(part) for part in value.args]
        except _NoLimit:
            if isinstance(value, sp.sin | sp.cos | sp.erf | sp.atan):
                return bounded
            raise
        if not any(map(unbounded, places)):
            return self._at_a_point(value, places)
        if isinstance(value, sp.sin | sp.cos):
            return bounded
        if isinstance(value, Unknown):
            if any(self.known.shows(1 - value**2 / n, NONNEGATIVE, TWO_FACTS) for n in _BOUNDS):
                return bounded
            raise _NoLimit
        if any(self.variable in free(part) for part in value.args[:-1]):
            self.cancelled = True
            raise _NoLimit
        return self._at_infinity(value, places[-1])

    def _at_a_point(self, value: Expr, places: list[Expr]) -> Leading:
        """A function whose arguments settle: at the pole of Ei, or where it is continuous."""
        last = value.args[-1]
        if isinstance(value, sp.expint) and places == [1, 0]:
            return self.leading(-sp.log(last))
        if isinstance(value, sp.Ei) and places == [0]:
            return self.leading(sp.log(self._sign(self.leading(last)[0]) * last))
        marks = [sp.Dummy(real=True) for _ in places]
        near = self.known
        for mark, place in zip(marks, places, strict=True):
            near = near.within(Near(mark, place))
        if not all(smoothness.smooth(value.func(*marks), mark, near, 0) for mark in marks):
            raise _NoLimit
        there = self.known.reduced(value.func(*places))
        if undefined(there):
            raise _NoLimit
        if there == 0 and (term := self._by_taylor(value)):
            return term
        return there, sp.S.Zero

    def _at_infinity(self, value: Expr, place: Expr) -> Leading:
        """A special function whose last argument goes to this infinity."""
        x = value.args[-1]
        if isinstance(value, sp.erf | sp.atan) or (value.func is sp.erfc and place == -sp.oo):
            return value.func(place), sp.S.Zero
        if isinstance(value, sp.Ei):
            return self.leading(sp.exp(x) / x)
        if place != sp.oo:
            raise _NoLimit
        if isinstance(value, sp.erfc):
            return self.leading(sp.exp(-(x**2)) / (sp.sqrt(sp.pi) * x))
        if isinstance(value, sp.expint):
            return self.leading(sp.exp(-x) / x)
        if isinstance(value, sp.uppergamma):
            return self.leading(sp.exp(-x) * x ** (value.args[0] - 1))
        if isinstance(value, sp.factorial | sp.gamma):  # Stirling's formula
            power = x + sp.S.Half if isinstance(value, sp.factorial) else x - sp.S.Half
            return sp.sqrt(2 * sp.pi), power * sp.log(x) - x
        raise _NoLimit

    def _of_integral(self, node: Expr) -> Leading:
        body, own, low, high = node.args
        if found := self._by_taylor(node):
            return found
        if self.variable not in free(body):
            return self._of_ends(node), sp.S.Zero
        if self.variable in free(low) | free(high):
            raise _NoLimit
        split = terms(body, own)
        if len(split) == 1:
            ((core, factor),) = split.items()
            outer, scale = self.leading(factor)
            return outer * self._dominated(node.over(core)), scale
        if not (unbounded(low) or unbounded(high)):
            pieces = [node.over(core) for core in split]
            if all(smoothness.converges(piece, self.known.strictly()) for piece in pieces):
                return self.leading(sp.Add(*map(sp.Mul, split.values(), pieces)))
        return self._dominated(node), sp.S.Zero

    def _of_ends(self, node: Expr) -> Expr:
        """An integral is continuous in its ends wherever it converges."""
        body, own, *moving = node.args
        ends = [self.limit(end) for end in moving]
        if isinstance(node, Total) and ends != [moving[0], sp.oo]:
            raise _NoLimit
        start = moving[0].xreplace({self.variable: sp.S.One}) if ends[0] == ends[1] else ends[0]
        whole = node.func(body, own, start, ends[1])
        if undefined(start) and not unbounded(start):
            raise _NoLimit
        if not (smoothness.defined(whole, self.known) and smoothness.converges(whole, self.known)):
            raise _NoLimit
        for place, end in zip(moving, ends, strict=True):
            # An end may come from outside the range that it closes on.
            sides = self._sides(place - end)
            if place != end and not smoothness.converges_at(whole, end, sides, self.known):
                raise _NoLimit
        if set(filter(unbounded, ends)) - set(moving):
            self._require_written(whole)
        return sp.S.Zero if ends[0] == ends[1] else whole

    def _sides(self, gap: Expr) -> Iterator[int]:
        """The signs that a shrinking gap may end with."""
        possible = self.known.signs(self.leading(gap)[0])
        yield from NONZERO if 0 in possible else possible

    def _require_written(self, node: Expr) -> None:
        if not (smoothness.is_written(node, self.known) or self.known.lacks(Need(node, None))):
            raise _NoLimit

    def _dominated(self, node: Expr) -> Expr:
        """The limit passes inside if the integrand stays under one whose integral converges."""
        body, own, low, high = node.args
        if self.variable not in free(body):
            if not smoothness.converges(node, self.known):
                raise _NoLimit
            return node
        inside = self.known.within(Range(own, low, high))
        pointwise = copy(self)
        pointwise.known = inside
        passed = node.over(found := pointwise.limit(body))
        if undefined(found):
            raise _NoLimit
        moving, fixed = apart(sp.Mul.make_args(body), self.variable)
        share, bound = sp.Mul(*moving), node.over(sp.Mul(*fixed))
        if (
            inside.shows(share, NONNEGATIVE, ONE_FACT)
            and inside.shows(share - 1, NONPOSITIVE, TWO_FACTS)
            and smoothness.converges(bound, self.known.strictly())
        ):
            # If the share only falls, the line's own integrand is a bound for all that follow.
            if not (smoothness.is_written(bound, self.known) or self._falls(share, inside)):
                self._require_written(bound)
            return passed
        if smoothness.converges(passed, self.known.strictly()):
            variable, point, side = self._from
            back = variable * sp.sign(point) if unbounded(point) else side / (variable - point)
            whole = Lim(node.xreplace({self.variable: back}), variable, point, side)
            if self.known.lacks((whole, passed)):
                return passed
        raise _NoLimit

    def _falls(self, share: Expr, inside: "Context") -> bool:
        far = self.variable
        return smoothness.smooth(share, far, inside.strictly()) and inside.shows(
            derivative(share, far), NONPOSITIVE, ONE_FACT
        )
