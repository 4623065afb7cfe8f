"""Limits, by the leading term of each part as a variable grows without bound.

A leading term (c, L) says that a value is (c + o(1)) * exp(L). The factor c may be zero, and
then it only bounds the value: every rule that divides by c requires that it is not.
"""

from functools import lru_cache
from math import factorial
from typing import TYPE_CHECKING

import sympy as sp

from . import moves, rewriting, smoothness
from .algebra import factored, masked, normal, plain, size, terms, weight
from .language import (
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
)
from .nodes import (
    Binder,
    Expr,
    Int,
    Jump,
    Lim,
    Opaque,
    Outside,
    Total,
    Unknown,
    unbounded,
    undefined,
    varies,
)

if TYPE_CHECKING:
    from .context import Context

Leading = tuple[Expr, Expr]
_DEEPEST, _TAYLOR = 40, 5


class _NoLimit(Exception):
    """The rules here do not find it."""


class _Fork(_NoLimit):
    """It turns on the sign of an expression."""


class _Rising(Opaque):
    """The logarithm of something that is given to grow without bound, nobody knows how fast."""


def approach(point: Expr, side: Expr) -> tuple[Expr, Expr]:
    """A range that holds all values near enough to the point, on that side."""
    if unbounded(point):
        return sp.S.Zero, point
    return (point, side * sp.oo) if side else (-sp.oo, sp.oo)


def value_of(node: Expr, known: "Context") -> Expr:
    """The limit, or the node itself if it is not found."""
    body, variable, point, side = node.args
    if variable not in body.free_symbols:
        return body
    if side == 0 and not unbounded(point):
        above, below = (value_of(Lim(body, variable, point, sp.S(s)), known) for s in (1, -1))
        agree = not above.has(Lim) and (above == below or known.vanishes(above - below))
        return above if agree else node
    if not unbounded(point) and smoothness.continuous_at(body, variable, point, known.strictly()):
        return known.worked(node.at(point))
    far = _Far(known, variable, point, side)
    noted = len(known.attempt.missing)
    try:
        found = far.limit(far.placed(body))
        if not undefined(found) or unbounded(found):
            return known.worked(found)
    except (_NoLimit, Outside):
        pass
    del known.attempt.missing[noted:]
    if far.cancelled and known.attempt.patient and not body.has(Binder, Opaque):
        found = _by_sympy(rewriting.tidy(far.placed(body), known), far.variable)
        if unbounded(found) or smoothness.defined(found, known):
            known.attempt.borrowed = True
            return found
    return node


def integrable(
    body: Expr, variable: Expr, end: Expr, side: Expr, known: "Context", cases: int = 0
) -> bool:
    """Whether the body falls towards this end faster than a power whose integral converges."""
    far = _Far(known, variable, end, side)
    try:
        if (placed := far.placed(body)) == 0:
            return True
        _, scale = far.leading(placed)
        if not unbounded(end):
            scale -= 2 * sp.log(far.variable)
        return bool(far.limit(scale + sp.log(far.variable), power=True) == -sp.oo)
    except _Fork as fork:
        edge = fork.args[0]
        if cases > 2 or any(
            symbol.is_Dummy for symbol in edge.free_symbols - known.facts.mentioned
        ):
            return False
    except (_NoLimit, Outside):
        return False

    def in_case(sign: int) -> bool:
        case = known.assuming(edge, frozenset({sign}))
        return case is None or integrable(body, variable, end, side, case, cases + 1)

    possible = known.signs(edge)
    good = frozenset(filter(in_case, possible))
    return good == possible or (bool(good) and known.require(edge, good))


@lru_cache(maxsize=64)
def _by_sympy(body: Expr, variable: Expr) -> Expr:
    """SymPy is surest of a limit at plus infinity, and with erf in its tractable form."""
    try:
        found = sp.limit(body.rewrite("tractable"), variable, sp.oo).rewrite("intractable")
    except (NotImplementedError, ValueError, TypeError, RecursionError, sp.PoleError):
        return sp.nan
    return sp.nan if found.has(sp.Limit, sp.sign, sp.Piecewise) else found


class _Far:
    """Expressions in one positive variable, which goes to infinity."""

    def __init__(self, known: "Context", variable: Expr, point: Expr, side: Expr) -> None:
        self.known, self.variable = known, sp.Dummy("far", positive=True)
        self._from, self._depth = (variable, point, side), 0
        self.cancelled = False  # whether leading terms cancelled, so that a finer method may do

    def placed(self, body: Expr, approach: tuple[Expr, ...] | None = None) -> Expr:
        variable, point, side = approach or self._from
        far = self.variable
        place = sp.sign(point) * far if unbounded(point) else point + side / far
        known = self.known.strictly()
        body = known.worked(body.xreplace({variable: place}))
        if varies(body, Int, far) and not varies(body, Unknown, far):
            return known.reduced(moves.everywhere(moves.evident, body, known))
        return body

    def limit(self, value: Expr, power: bool = False) -> Expr:
        """With `power`, minus infinity only if it falls at least like a multiple of a logarithm."""
        far = self.variable
        if far not in value.free_symbols:
            return value
        if (found := self._of_logarithms(value, power)) is not None:
            return found
        if value.has(_Rising):
            return self._of_rising(value, power)
        factor, scale = self.leading(value)
        if power and self.limit(scale - sp.log(sp.log(far))) == -sp.oo:
            raise _NoLimit
        reach = self.limit(scale)
        if reach == sp.oo:
            return self._sign(factor) * sp.oo
        return sp.S.Zero if reach == -sp.oo else factor * sp.exp(reach)

    def _of_logarithms(self, value: Expr, power: bool) -> Expr | None:
        """A sum of multiples of log(x), log(log(x)) and so on goes where its first term does."""
        split, rung = terms(value, self.variable), self.variable
        ladder = [rung := sp.log(rung) for _ in range(4)]
        if not set(split) <= {sp.S.One, *ladder}:
            return None
        for rung in ladder[:1] if power else ladder:
            if not self.known.vanishes(split.get(rung, sp.S.Zero)):
                return self._sign(split[rung]) * sp.oo
        if power:
            raise _NoLimit
        return split.get(sp.S.One, sp.S.Zero)

    def _of_rising(self, value: Expr, power: bool) -> Expr:
        total = sp.S.Zero
        for core, factor in terms(value, self.variable).items():
            if power or (core.has(_Rising) and not isinstance(core, _Rising)):
                raise _NoLimit
            total += self._sign(factor) * sp.oo if core.has(_Rising) else self.limit(factor * core)
        if total is sp.nan:
            raise _NoLimit
        return next((x for x in sp.Add.make_args(total) if unbounded(x)), total)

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
        far = self.variable
        if far not in value.free_symbols:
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
            try:
                if not unbounded(reach := self.limit(value.exp)):
                    return sp.exp(reach), sp.S.Zero
            except _NoLimit:
                pass
            return sp.S.One, value.exp
        if isinstance(value, sp.log):
            return self._of_logarithm(value)
        if isinstance(value, sp.Abs | sp.sign | sp.Max | sp.Min | sp.Heaviside):
            value = kinked(value.func, value.args)
        if isinstance(value, Jump):
            if far not in value.args[0].free_symbols:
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
        if not (varies(value, (Unknown, Binder), far) or value.is_Mul or value.func is sp.exp):
            return None
        fitting = []
        for node, equal in self._given_limits(value):
            if node.args[1].is_integer and not self._from[0].is_integer:
                continue  # the limit of a sequence says nothing of the values between its terms
            bodies = (
                [self.placed(node.args[0], node.args[1:])]
                if node.args[3] or unbounded(node.args[2])
                else []
            )
            if isinstance(value, Unknown) and value.func is node.args[0].func:
                bodies += self._composed(value, node)
            for body in bodies:
                rest = plain(normal(value) / normal(body))
                simpler = weight(rest) < weight(value) or varies(body, (Unknown, Binder), far)
                if (
                    far in body.free_symbols
                    and simpler
                    and not varies(rest, (Unknown, Binder), far)
                ):
                    if not varies(body, (Unknown, Binder), far) and rest.has(*body.atoms(sp.exp)):
                        continue
                    fitting.append((rest, body, equal))
        if not fitting:
            return None
        # The limit of x*f says more of x*f than that of f does.
        rest, body, equal = min(
            fitting, key=lambda fit: (far in fit[0].free_symbols, weight(fit[0]))
        )
        factor, scale = self.leading(rest)
        if unbounded(equal):
            return sp.sign(equal) * factor, scale + _Rising(body)
        return equal * factor, scale

    def _given_limits(self, value: Expr) -> list[tuple[Expr, Expr]]:
        found = list(self.known.facts.limits)
        for law in self.known.facts.recurrences:
            if isinstance(law.subject, Lim):
                variable = law.subject.args[1]
                for pattern in sp.ordered(law.subject.args[0].atoms(Unknown)):
                    loose = type(law)((*law.variables, variable), pattern, law.allowed)
                    for node in sp.ordered(value.atoms(Unknown)):
                        point = loose.match(pattern, node) or {}
                        point = {v: x for v, x in point.items() if v != variable}
                        fixed = not any(self.variable in x.free_symbols for x in point.values())
                        if point and fixed and law.covers(point, self.known):
                            found.append((law.subject.xreplace(point), law.value.xreplace(point)))
        return found

    def _composed(self, value: Expr, node: Expr) -> list[Expr]:
        """f(u) itself, if the limit of f(x) is given at the infinity that u goes to."""
        body, variable, point, _ = node.args
        pairs = [(x, u) for x, u in zip(body.args, value.args, strict=True) if x != u]
        if len(pairs) == 1 and pairs[0][0] == variable and unbounded(point):
            place = pairs[0][1]
            whole = place.xreplace({self.variable: self._from[0]}).is_integer
            if (whole or not variable.is_integer) and self.limit(place) == point:
                return [value]
        return []

    def _of_sum(self, value: Expr) -> Leading:
        parts = [self.leading(part) for part in value.args]
        if any(scale.has(_Rising) for _, scale in parts):
            reach = sum(self.limit(part) for part in value.args)
            if not (found := [x for x in sp.Add.make_args(reach) if unbounded(x)]):
                if reach is sp.nan:
                    raise _NoLimit
                return reach, sp.S.Zero
            return sp.sign(found[0]), _Rising(value)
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
        other = masked(
            value, lambda x: sp.expand(sp.together(x).as_numer_denom()[0]), (Binder, sp.Function)
        )
        bottom = masked(value, lambda x: sp.together(x).as_numer_denom()[1], (Binder, sp.Function))
        if other != value and size(other) < 300:
            return self.leading(sp.Mul(other, 1 / bottom, evaluate=False))
        return sp.S.Zero, scale

    def _by_taylor(self, value: Expr) -> Leading | None:
        """The first term of the series in 1/x, if the value is smooth there."""
        small = sp.Dummy("small", real=True)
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
            value = near.worked(value.diff(small))
        return sp.S.Zero, scale

    def _of_power(self, base: Expr, power: Expr) -> Leading:
        if self.variable in power.free_symbols:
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
            return (sp.sign(reach), _Rising(value)) if scale.has(_Rising) else self.leading(scale)
        if self.known.strictly().vanishes(found := sp.log(factor) + reach):
            return self.leading(inside - 1)
        return found, sp.S.Zero

    def _of_function(self, value: Expr) -> Leading:
        last, bounded = value.args[-1], (sp.S.Zero, sp.log(sp.log(self.variable)))
        try:
            places = [self.limit(part) for part in value.args]
        except _NoLimit:
            if isinstance(value, sp.sin | sp.cos | sp.erf | sp.atan):
                return bounded
            raise
        if not any(map(unbounded, places)):
            if isinstance(value, sp.expint) and places == [1, 0]:
                return self.leading(-sp.log(last))
            if isinstance(value, sp.Ei) and places[0] == 0:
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
            return (there == 0 and self._by_taylor(value)) or (there, sp.S.Zero)
        if isinstance(value, sp.sin | sp.cos):
            return bounded
        if isinstance(value, Unknown):
            if any(self.known.shows(1 - value**2 / n, NONNEGATIVE, TWO_FACTS) for n in (1, 10**6)):
                return bounded
            raise _NoLimit
        if any(self.variable in part.free_symbols for part in value.args[:-1]):
            self.cancelled = True
            raise _NoLimit
        if isinstance(value, sp.erf | sp.atan) or (value.func is sp.erfc and places[0] < 0):
            return value.func(*places), sp.S.Zero
        if isinstance(value, sp.Ei):
            return self.leading(sp.exp(last) / last)
        if isinstance(value, sp.erfc):
            return self.leading(sp.exp(-(last**2)) / (sp.sqrt(sp.pi) * last))
        if isinstance(value, sp.expint | sp.uppergamma) and places[-1] == sp.oo:
            power = value.args[0] - 1 if isinstance(value, sp.uppergamma) else -1
            return self.leading(sp.exp(-last) * last**power)
        if isinstance(value, sp.factorial | sp.gamma) and places[0] == sp.oo:  # Stirling's formula
            power = last + sp.S.Half * (1 if isinstance(value, sp.factorial) else -1)
            return sp.sqrt(2 * sp.pi), power * sp.log(last) - last
        raise _NoLimit

    def _of_integral(self, node: Expr) -> Leading:
        body, own, low, high = node.args
        far, known = self.variable, self.known
        if found := self._by_taylor(node):
            return found
        ends = [end if unbounded(end) else self.limit(end) for end in (low, high)]
        if far not in body.free_symbols:
            if isinstance(node, Total) and (low != ends[0] or ends[1] != sp.oo):
                raise _NoLimit
            # The integral is continuous in its ends wherever it converges.
            whole = node.func(
                body,
                own,
                *(ends if ends[0] != ends[1] else (low.xreplace({far: sp.S.One}), ends[1])),
            )
            if undefined(whole.args[2]) and not unbounded(whole.args[2]):
                raise _NoLimit
            if not (smoothness.defined(whole, known) and smoothness.converges(whole, known)):
                raise _NoLimit
            runs_off = set(filter(unbounded, ends)) - {low, high}
            unsaid = runs_off and ends[0] != ends[1] and not smoothness.is_written(whole, known)
            if unsaid and not known.lacks(Need(whole, None)):
                raise _NoLimit
            return (sp.S.Zero if ends[0] == ends[1] else whole), sp.S.Zero
        if far in low.free_symbols | high.free_symbols:
            raise _NoLimit
        split = terms(body, own)
        if len(split) > 1 and not (unbounded(low) or unbounded(high)):
            pieces = [node.over(core) for core in split]
            if all(smoothness.converges(piece, known.strictly()) for piece in pieces):
                return self.leading(sp.Add(*map(sp.Mul, split.values(), pieces)))
        if len(split) == 1:
            ((core, factor),) = split.items()
            outer, scale = self.leading(factor)
            return outer * self._dominated(node.over(core)), scale
        return self._dominated(node), sp.S.Zero

    def _dominated(self, node: Expr) -> Expr:
        """The limit passes inside if the integrand stays under one whose integral converges."""
        body, own, low, high = node.args
        if self.variable not in body.free_symbols:
            if not smoothness.converges(node, self.known):
                raise _NoLimit
            return node
        inside = self.known.within(Range(own, low, high))
        pointwise = _Far(inside, *self._from)
        pointwise.variable, pointwise._depth = self.variable, self._depth
        passed = node.over(found := pointwise.limit(body))
        if undefined(found):
            raise _NoLimit
        moving, fixed = sp.sift(
            sp.Mul.make_args(body), lambda f: self.variable in f.free_symbols, binary=True
        )
        share = sp.Mul(*moving)
        small = inside.shows(share, NONNEGATIVE, ONE_FACT) and inside.shows(
            share - 1, NONPOSITIVE, TWO_FACTS
        )
        if small and smoothness.converges(node.over(sp.Mul(*fixed)), self.known.strictly()):
            return passed
        if smoothness.converges(passed, self.known.strictly()):
            variable, point, side = self._from
            back = variable * sp.sign(point) if unbounded(point) else side / (variable - point)
            whole = Lim(node.xreplace({self.variable: back}), variable, point, side)
            if self.known.lacks((whole, passed)):
                return passed
        raise _NoLimit
