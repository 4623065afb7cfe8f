"""Evaluation of terms at a point, at one precision, within a counted amount of work."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

from . import limits
from .balls import FAILURES, Ball, Curve, Doubt, NoValue, Number, Undefined, arithmetic
from .compiler import program
from .quadrature import Quadrature, crossings
from .terms import RELATIONS, Term, is_closed

# Each symbol's value, and the error of one that was solved for.
Point = Mapping[str, tuple[Fraction, Fraction]]
Inputs = tuple[Ball, ...]  # the values of a term's free variables, in the order of their names
FLOATS, FINE, FINER, UTMOST = 15, 30, 60, 300
_FUNCTIONS = "exp log abs min max sign heaviside delta floor sin cos atan sinh cosh tanh erf erfc"
_FUNCTIONS += " gamma binomial"
_METHODS = "compare special nowhere note assumed integral series limit slope flow"
_LONGEST_SUM = 20000


class TooLong(Exception):
    """The work allowed for this point is spent."""


class OutOfTime(Exception):
    """The clock has run out."""


class Meter:
    """Counts work in operations on floats, so that every machine stops at the same place."""

    def __init__(self, seconds: float) -> None:
        self.spent = 0
        self.allowed = 0
        self._deadline = time.process_time() + seconds
        self._next_look = 0

    def allow(self, work: int) -> None:
        """From now on, so much more."""
        self.allowed = self.spent + work

    def spend(self, work: int) -> None:
        self.spent += work
        if self.spent > self._next_look:
            self._next_look = self.spent + 50_000
            if time.process_time() > self._deadline:
                raise OutOfTime
        if self.spent > self.allowed:
            raise TooLong


class Machine:
    """Evaluates terms. The compiled code calls its methods for whatever is not arithmetic.

    `careful` differences what Leibniz's rule gave, and probes integrals and limits harder.
    """

    def __init__(self, meter: Meter, digits: int = FLOATS, tolerance: float = 1e-13) -> None:
        self.meter, self.tolerance = meter, tolerance
        self.numbers = numbers = arithmetic(digits)
        self.careful = False
        self.faint = False  # whether an integral was cut where its integrand had all but vanished
        self.used: set[float] = set()
        self._weight = 1 if numbers.floats else 25 + digits // 6
        self._depth = 0
        self._point: dict[str, Any] = {}
        self._functions: dict[Any, Callable[..., Ball]] = {}
        self._integrals: dict[tuple[Term, Inputs], Ball] = {}
        self._flows: dict[tuple[tuple[Term, ...], Inputs], list[Ball]] = {}
        self._finest: Machine | None = None
        pi = +numbers.real(numbers.lib.pi)
        names = {f"f_{name}": getattr(numbers, name) for name in _FUNCTIONS.split()}
        names |= {"pi": pi, "pie": pi * numbers.eps, "inf": numbers.inf, "infe": numbers.zero}
        names |= {"eps": numbers.eps, "inverse": numbers.inverse, "power": numbers.power}
        for name in _METHODS.split():
            names[name] = getattr(self, f"_{name}")
        names |= {"sum": partial(self._repeated, False), "product": partial(self._repeated, True)}
        self._names: dict[str, Any] = names

    def spend(self, work: int) -> None:
        self.meter.spend(work * self._weight)

    def at(self, point: Point) -> "Machine":
        """Move these symbols, and leave the others where they are."""
        for name, (value, error) in point.items():
            near, rounding = self.numbers.ball(value)
            if error:
                rounding += self.numbers.ball(error)[0]
            self.put(name, near, rounding)
        self._point.update(point)
        return self

    def put(self, name: str, value: Number, error: Number) -> None:
        self._names[name], self._names[name + "e"] = value, error
        self._point.pop(name, None)

    def forget(self) -> None:
        """Have each integral and differential equation computed anew."""
        self._integrals.clear()
        self._flows.clear()

    def function(self, term: Term, parameters: tuple[str, ...] = ()) -> Callable[..., Ball]:
        if (term, parameters) not in self._functions:
            made = program(term, parameters)
            self.meter.spend(100 * made.cost)
            exec(made.code, self._names)
            constants = [x for number in made.numbers for x in self.numbers.ball(number.data)]
            self._functions[term, parameters] = self._names["make"](constants, made.terms)
        return self._functions[term, parameters]

    def value(self, term: Term, bound: Mapping[str, Fraction] | None = None) -> Ball:
        """The term's value, which may be infinite, or else NoValue."""
        names = tuple(bound or ())
        self._depth = 0
        try:
            function = self.function(term, names)
            self.spend(40 + program(term, names).cost)
            balls = [x for value in (bound or {}).values() for x in self.numbers.ball(value)]
            value, error = function(*balls)
        except NoValue:
            raise
        except FAILURES:
            raise Doubt("the numbers grow too large") from None
        if abs(value) == self.numbers.inf:
            return value, self.numbers.zero
        if value != value and not self.numbers.floats:
            raise Undefined("one infinity is set against another")
        if value != value or not error < self.numbers.inf:
            raise Doubt("the numbers grow too large")
        return value, error

    def _compare(self, how: tuple[str, str], a: Number, ae: Number, b: Number, be: Number) -> bool:
        sign, ties = how
        # Under an integral, one point does not matter.
        if abs(a - b) <= ae + be and abs(a - b) != self.numbers.inf and ties != "either":
            if ties == "undefined" and not self._depth:
                raise Undefined("a derivative is taken at a kink, or an impulse at an end")
            if ae + be and (not self._depth or sign in ("==", "!=")):
                raise Doubt("a condition is too close to call")
        return bool(RELATIONS[sign](a, b))

    def _special(self, name: str, *balls: Number) -> Ball:
        self.meter.spend(4000 + 100 * self.numbers.digits)
        return self.numbers.special(name, *balls)

    def _nowhere(self) -> Ball:
        raise Undefined("no branch of a formula applies")

    def _note(self, value: Number, error: Number) -> Ball:
        if abs(value) < 1e9:
            self.used.add(float(value))
        return value, error

    def _assumed(self, value: Number, error: Number) -> Ball:
        if abs(value) == self.numbers.inf:
            raise Undefined("an integral or a sum diverges with the stand-ins")
        return value, error

    def _marks(self, marks: list[Callable[[], Ball]]) -> list[Number]:
        found = []
        for mark in marks:
            try:
                found.append(mark()[0])
            except FAILURES:
                continue
        return [x for x in found if abs(x) < self.numbers.inf]

    def _integral(
        self, term: Term, f: Curve, cost: int, inputs: Inputs, features: Any, low: Ball, high: Ball
    ) -> Ball:
        if known := self._integrals.get((term, inputs)):
            self.spend(cost)
            return known
        marks, stairs, curves = features
        rule = Quadrature(self, f, cost, outermost=not self._depth)
        lines = [part()[0] for part in stairs]
        rule.stairs = [pair for pair in zip(lines[1::2], lines[::2], strict=True) if pair[1]]
        value = error = self.numbers.zero
        if low[0] != low[0] or high[0] != high[0]:
            raise Undefined("an end of an integral is undefined")
        self._depth += 1
        extreme = self.numbers.extreme
        try:
            if low[0] != high[0]:
                breaks, (first, last) = self._marks(marks), sorted([low[0], high[0]])
                for curve in curves:
                    breaks += crossings(self, curve, first, last, breaks)
                value, error = rule.over(first, last, breaks)
                if self.careful and self._depth == 1:
                    inner = [x for x in breaks if first < x < last]
                    self._mind_faint(f, [first, last, *inner], rule.mass)
            for end, blur in (low, high):
                if blur and abs(end) != self.numbers.inf:
                    error += self._end_error(f, end, blur, 1 if 2 * end < low[0] + high[0] else -1)
        finally:
            self._depth -= 1
            self.numbers.extreme = extreme
        self._integrals[term, inputs] = result = (value if low[0] < high[0] else -value), error
        return result

    def _mind_faint(self, f: Curve, cuts: list[Number], mass: Number) -> None:
        beside = [cut + shift for cut in cuts for shift in (-0.01, 0.01)]
        for x in (x for x in beside if abs(x) < self.numbers.inf):
            with suppress(*FAILURES):
                value, error = f(x, self.numbers.eps)
                if 0 < abs(value) + error < 1e-9 * mass:
                    self.faint = True

    def _end_error(self, f: Curve, end: Number, blur: Number, inwards: int) -> Number:
        """What an integral may gain or lose because its end is not known exactly."""
        try:
            value, error = f(end + 8 * inwards * blur, blur)
        except FAILURES:
            return self.numbers.zero
        return 2 * (abs(value) + error) * blur

    def _whole(self, end: Ball) -> int:
        if not end[1] < 1e-6 or abs(end[0] - round(end[0])) > end[1]:
            raise Undefined("the ends of a sum must be whole numbers")
        return int(round(end[0]))

    def _repeated(self, product: bool, _: Term, f: Curve, cost: int, low: Ball, high: Ball) -> Ball:
        first, last = self._whole(low), self._whole(high)
        if last < first - 1:
            raise Undefined("a sum runs backwards")
        if last - first > _LONGEST_SUM:
            raise Doubt("a sum has too many terms")
        self.spend((cost + 4) * (last - first + 1))
        numbers = self.numbers
        total, error = (numbers.one if product else numbers.zero), numbers.zero
        for n in range(first, last + 1):
            value, slip = f(*numbers.rounded(numbers.real(n)))
            if product:
                total, error = total * value, abs(total) * slip + (abs(value) + slip) * error
            else:
                total, error = total + value, error + slip
            error += numbers.eps * abs(total) if error else numbers.rounded(total)[1]
        return total, error

    def _series(self, _: Term, f: Curve, cost: int, features: Any, low: Ball, high: Ball) -> Ball:
        inf = self.numbers.inf
        beyond = max(map(abs, self._marks(features[0])), default=0)
        if low[0] == inf or high[0] == -inf:
            raise Undefined("a sum runs backwards")
        halves = []
        if high[0] == inf:
            halves.append((f, 0 if low[0] == -inf else self._whole(low)))
        if low[0] == -inf:
            halves.append((lambda n, e: f(-n, e), 1 if high[0] == inf else -self._whole(high)))
        if not halves:
            return self._repeated(False, _, f, cost, low, high)
        sums = [limits.series(self, g, self.numbers.real(n), cost + 6, beyond) for g, n in halves]
        return sum(ball[0] for ball in sums), sum(ball[1] for ball in sums)

    def _limit(self, term: Term, f: Curve, cost: int, inputs: Inputs, goal: Ball) -> Ball:
        body = term.args[0]
        if not is_closed(body) or body.kinds & {"sum", "product"} or self.numbers.digits == UTMOST:

            def counted(x: Number, e: Number) -> Ball:
                self.spend(cost)
                return f(x, e)

            return limits.limit(self, counted, goal, term.data, body.kinds)
        # A closed form is followed far out, with digits enough for what cancels there.
        finest = self._finest = self._finest or Machine(self.meter, UTMOST)
        finest.careful, real = self.careful, finest.numbers.real
        for name, (near, error) in zip(sorted(term.free), inputs, strict=True):
            if name in self._point:
                finest.at({name: self._point[name]})
            else:
                finest.put(name, real(near), real(error))
        exact, slip = finest.function(term)()
        value = self.numbers.real(exact)
        if abs(exact) == finest.numbers.inf:
            return value, self.numbers.zero
        return value, self.numbers.real(slip) + self.numbers.eps * abs(value)

    def _slope(self, _: Term, f: Curve, __: int, formula: Any, at: Ball) -> Ball:
        if formula is None:
            return limits.slope(self, f, *at)
        try:
            value, error = formula()
        except Undefined:
            return limits.slope(self, f, *at)
        if abs(value) == self.numbers.inf:
            return limits.slope(self, f, *at)
        if self.careful and abs(f(*at)[0]) == self.numbers.inf:
            raise Doubt("a derivative is taken of an integral that diverges")
        if self.careful and self.numbers.floats and not self._depth:
            self.careful = False
            try:
                other, slip = limits.slope(self, f, *at)
            finally:
                self.careful = True
            if abs(value - other) > 100 * (error + slip):
                raise Undefined("a derivative may not pass under its integral")
        return value, error

    def _flow(
        self, term: Term, f: Any, cost: int, inputs: Inputs, end: Ball, start: Ball, *state: Ball
    ) -> Ball:
        kind, component = term.data
        key = term.args, inputs
        if key not in self._flows:
            solve = limits.solution if kind == "ode" else limits.recurrence
            self._flows[key] = solve(self, f, start[0], end, list(state), cost)
        return self._flows[key][int(component)]
