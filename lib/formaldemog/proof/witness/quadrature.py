"""Adaptive Gauss quadrature on balls, in floats or in mpmath.

A panel's error comes from its last Legendre coefficients, and from two probes just inside its
ends, where a jump or a narrow peak would otherwise hide. An infinite or singular end is approached
by a ladder of panels, each four times as far out or as close in as the last.
"""

import math
from collections.abc import Sequence
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import pairwise
from operator import mul
from typing import TYPE_CHECKING, NamedTuple

from .balls import DOUBTS, FAILURES, Ball, Curve, Doubt, Number, Undefined, arithmetic

if TYPE_CHECKING:
    from .machine import Machine

_MOST_PANELS = 400
_EVERY_RUNG = range(110)
_PROBES = (0, 1, 2, 3, 4, 6, 8, 11, 16, 24, 40, 100)


@cache
def _rule(digits: int) -> tuple[list[Number], list[Number], list[list[Number]], list[Number]]:
    """Nodes, weights, the rows that give the last two coefficients, and the value at +1."""
    numbers = arithmetic(digits)
    size = 20 if numbers.floats else 28

    def legendre(x: Number) -> list[Number]:
        values = [1, x]
        for k in range(1, size):
            values.append(((2 * k + 1) * x * values[-1] - k * values[-2]) / (k + 1))
        return values

    half = []
    for i in range(size // 2):
        x = numbers.mp.mpf(math.cos(math.pi * (i + 0.75) / (size + 0.5)))
        for _ in range(3 + digits.bit_length() // 2):
            values = legendre(x)
            slope = size * (x * values[-1] - values[-2]) / (x * x - 1)
            x -= values[-1] / slope
        half.append((x, 2 / ((1 - x * x) * slope**2), values))
    mirrored = [(-x, w, [p * (-1) ** k for k, p in enumerate(ps)]) for x, w, ps in half]
    table = mirrored + half[::-1]
    real = numbers.real
    last = [[real((k + 0.5) * w * ps[k]) for _, w, ps in table] for k in (size - 1, size - 2)]
    end = [real(w * sum((k + 0.5) * ps[k] for k in range(size))) for _, w, ps in table]
    return [real(x) for x, _, _ in table], [real(w) for _, w, _ in table], last, end


def crossings(
    machine: "Machine", f: Curve, low: Number, high: Number, marks: list[Number]
) -> list[Number]:
    """Where a curve changes sign within a range, as far as a grid of many scales shows."""
    numbers = machine.numbers

    def at(x: Number) -> Number:
        machine.spend(30)
        try:
            return f(*numbers.near(x))[0]
        except FAILURES:
            return numbers.zero

    anchors = [x for x in {low, high, numbers.zero} if abs(x) != numbers.inf]
    grid = [
        x + way * numbers.real(8) ** k for x in anchors for way in (-1, 1) for k in range(-9, 9)
    ]
    if high - low < numbers.inf:
        grid += [low + (high - low) * k / 47 for k in range(47)]
    values = [(x, at(x)) for x in sorted({*grid, *anchors, *marks}) if low <= x <= high]
    found = []
    for (a, before), (b, after) in pairwise(pair for pair in values if pair[1]):
        if (before < 0) != (after < 0):
            for _ in range(4 * numbers.digits + 10):
                middle = (a + b) / 2
                a, b = (middle, b) if (at(middle) < 0) == (before < 0) else (a, middle)
            found.append(a)
    return found


class Panel(NamedTuple):
    """A piece of the range. The most urgent sorts first."""

    urgency: Number  # minus the error that halving it would remove
    low: Number
    high: Number
    value: Number
    error: Number
    mass: Number  # the integral of the absolute value
    halvings: int


class Quadrature:
    """One integral. `machine` supplies the arithmetic, the tolerance, and the count of work."""

    def __init__(self, machine: "Machine", integrand: Curve, cost: int, outermost: bool) -> None:
        self.machine, self.f, self.cost, self.outermost = machine, integrand, cost, outermost
        self.numbers = machine.numbers
        self.stairs: Sequence[tuple[Number, Number]] = ()
        self.mass = self.numbers.zero
        self.panels = 0

    def over(self, low: Number, high: Number, marks: list[Number]) -> Ball:
        """From low up to high, with a break at each mark."""
        inf, close = self.numbers.inf, 1e4 * self.numbers.eps
        points = [low]
        for x in sorted(marks):
            if x - points[-1] > close * abs(x) and high - x > close * abs(x):
                points.append(x)
        points = [x for x in (*points, high) if abs(x) != inf] or [self.numbers.zero]
        tails = []
        if low == -inf:
            tails.append((points[0], -1))
        if high == inf:
            tails.append((points[-1], 1))
        for start, way in tails:
            points.append(start + 8 * way)
        balls = [self._finite(sorted(points), singular=True)]
        balls += [self._ladder(start, self.numbers.real(8 * way), 4) for start, way in tails]
        value = sum(ball[0] for ball in balls)
        if value != value:
            raise Undefined("an integral diverges")
        error = sum(ball[1] for ball in balls)
        underflows = error and self.mass < 1e-250 and abs(value) < 1e-250
        if self.numbers.floats and self.outermost and underflows:
            raise Doubt("the numbers grow too small")
        return value, error

    def _panel(self, low: Number, high: Number, halvings: int) -> Panel:
        nodes, weights, last, end = _rule(self.numbers.digits)
        self.machine.spend(self.cost * (len(nodes) + 2))
        self.panels += 1
        if self.panels > _MOST_PANELS:
            raise Doubt("an integral does not settle")
        f, eps = self.f, self.numbers.eps
        half = (high - low) / 2
        middle = low + half
        blur = eps * max(abs(low), abs(high)) / 4
        values, errors = zip(*[f(middle + half * x, blur) for x in nodes], strict=True)
        mass = sum(map(mul, weights, map(abs, values)))
        noise = sum(map(mul, weights, errors)) + eps * mass
        if not mass + noise < self.numbers.inf:
            raise Doubt("the numbers grow too large")
        rough = abs(sum(map(mul, last[0], values))) + abs(sum(map(mul, last[1], values)))
        hidden = 0
        for edge, way, ordered in ((low, 1, values[::-1]), (high, -1, values)):
            step = abs(edge) * eps * 64 or half * eps / 1024
            try:
                value, error = f(edge + way * step, eps * (abs(edge) + step) / 4)
            except FAILURES:
                continue
            miss = abs(value - sum(map(mul, end, ordered)))
            if miss > 30 * (rough + noise + error) + 1000 * mass * step / half:
                hidden += miss / 100
        if self.numbers.floats and rough < 1e-5 * mass:
            # A scan may count on Gauss's rule being far better than the last coefficients.
            rough *= (rough / mass) ** 0.6
        urgency = hidden + (rough if rough > 8 * noise else 0)
        value = half * sum(map(mul, weights, values))
        # A jump lies at an end only as nearly as that end could be rounded.
        ends = 4 * blur * (abs(values[0]) + abs(values[-1]))
        error = half * (2 * rough + hidden + noise) + ends
        return Panel(-half * urgency, low, high, value, error, half * mass, halvings)

    def _breaks(self, points: list[Number]) -> list[Number]:
        """The points, and the steps that a floor takes between them."""
        extra = []
        for at_zero, slope in self.stairs:
            first, last = sorted(at_zero + slope * x for x in (points[0], points[-1]))
            if last - first > _MOST_PANELS:
                raise Doubt("an integrand has too many steps")
            extra += [(k - at_zero) / slope for k in range(math.floor(first) + 1, math.ceil(last))]
        return sorted({*points, *extra}) if extra else points

    def _finite(self, points: list[Number], singular: bool = False) -> Ball:
        """From the first point to the last, by halving. Each point may be `singular`."""
        heap = [self._panel(a, b, 0) for a, b in pairwise(self._breaks(points))]
        heapify(heap)
        before = self.mass
        done: list[Ball] = []
        while heap:
            self.mass = before + sum(panel.mass for panel in heap)
            if -heap[0].urgency <= self.machine.tolerance * self.mass:
                break
            _, low, high, value, error, mass, halvings = heappop(heap)
            if high - low < 4096 * self.numbers.eps * abs(low):
                if mass > 1e-6 * self.mass:
                    raise Doubt("an integrand has a pole")
                done.append((value, error + mass))
            elif singular and halvings >= 6 and (low in points or high in points):
                self.mass -= mass
                start, reach = (low, high - low) if low in points else (high, low - high)
                done.append(self._ladder(start, reach, 0.25))
                if abs(done[-1][0]) != self.numbers.inf:
                    before += abs(done[-1][0])
            else:
                middle = (low + high) / 2
                heappush(heap, self._panel(low, middle, halvings + 1))
                heappush(heap, self._panel(middle, high, halvings + 1))
        done += [(panel.value, panel.error) for panel in heap]
        return sum(ball[0] for ball in done), sum(ball[1] for ball in done)

    def _height(self, start: Number, reach: Number) -> Ball:
        """The integrand times its distance from the start: roughly, what a rung there holds."""
        self.machine.spend(self.cost)
        x = start + reach
        if abs(reach) < 64 * self.numbers.eps * abs(start):
            raise Doubt("the digits cancel")
        value, error = self.f(x, self.numbers.eps * abs(x) / 4)
        return value * abs(reach), error * abs(reach)

    def _ladder(self, start: Number, reach: Number, ratio: float) -> Ball:
        """From start + reach outwards to infinity (ratio 4), or inwards to the start (1/4)."""
        if not self.numbers.floats and (way := self._diverges(start, reach, ratio)):
            return way * self.numbers.inf, self.numbers.zero
        total = error = self.numbers.zero
        rungs: list[Ball] = []
        guesses: list[Ball] = []
        best: Ball | None = None
        for _ in range(48):
            if self._fades(start, reach, ratio, None):
                return total, error + self.machine.tolerance * self.mass
            try:
                value, slip, reach, whole = self._rung(start, reach, ratio)
            except (Doubt, OverflowError):
                break
            total, error = total + value, error + slip
            rungs = [*rungs, (value, slip)] if whole else []
            if len(rungs) < 2 or not rungs[-2][0] or not 0 < (q := value / rungs[-2][0]) < 1:
                guesses = []
                continue
            # A power law makes the rungs a geometric series.
            rest = value * q / (1 - q)
            guesses.append((total + rest, error + 2 * (slip + rungs[-2][1]) * q / (1 - q) ** 2))
            if len(guesses) > 2:
                guess, noise = guesses[-1]
                drift = 4 * sum(abs(a[0] - b[0]) for a, b in pairwise(guesses[-3:]))
                better = best is None or noise + drift < best[1]
                if better and drift < 1e-4 * abs(guess) and self._fades(start, reach, ratio, q):
                    best = guess, noise + drift
                    if drift <= 4 * noise + 100 * self.machine.tolerance * self.mass:
                        break
        if best:
            return best
        growing = len(rungs) > 2 and all(
            b[0] * a[0] > 0.999 * a[0] * a[0] for a, b in pairwise(rungs[-3:])
        )
        if self.numbers.floats and (growing or abs(total) > 1e100):
            return math.copysign(math.inf, total), 0.0
        raise Doubt("an integral does not settle")

    def _rung(
        self, start: Number, reach: Number, ratio: float
    ) -> tuple[Number, Number, Number, bool]:
        """The next rung's value, error and end, and whether it is whole.

        It is cut short where survival underflows before its end.
        """
        for root in (1, 4, 16):
            end = reach * ratio ** (1 / root)
            if abs(end) < 4096 * self.numbers.eps * abs(start):
                break
            try:
                return *self._finite(sorted([start + reach, start + end])), end, root == 1
            except (Doubt, OverflowError):
                if self.panels > _MOST_PANELS:
                    break
        raise Doubt("an integral does not settle")

    def _fades(self, start: Number, reach: Number, ratio: float, q: Number | None) -> bool:
        """Whether probes further on are negligible, or else shrink by q from rung to rung."""
        small = self.machine.tolerance * self.mass / 8
        first = None
        for k in _EVERY_RUNG if self.machine.careful and self.outermost else _PROBES:
            try:
                value, error = self._height(start, reach * self.numbers.real(ratio) ** k)
            except DOUBTS:
                return k > 0
            if first is None:
                first = value
                if q is None and abs(value) > small + error / 2:
                    return False
            expected = 0 if q is None else first * q**k
            if abs(value - expected) > small + error + abs(expected) / 20:
                return False
        # With nothing found so far, the probes alone are too sparse to be trusted.
        return bool(self.mass) or not 1e-12 < abs(reach) < 1e7

    def _diverges(self, start: Number, reach: Number, ratio: float) -> int:
        """The sign of an integral whose far rungs do not shrink, or 0."""
        near = (16, 17.3, 24, 25.7, 32)
        # Far out, the digits of an exponent are lost.
        ladders = [(30, 31.3, 60, 61.7, 120), near, (8, 9.3, 12, 13.7, 16)]
        for powers in ladders if ratio > 1 or not start else [near]:
            if (way := self._grows(start, reach, ratio, powers)) is not None:
                return way
        return 0

    def _grows(
        self, start: Number, reach: Number, ratio: float, powers: Sequence[float]
    ) -> int | None:
        """The same, from the rungs with these numbers, or None if they cannot tell."""
        try:
            heights = [self._height(start, reach * self.numbers.real(ratio) ** k) for k in powers]
        except FAILURES:
            return None
        if not any(value for value, _ in heights):
            return 0
        way = 1 if heights[0][0] > 0 else -1
        if not all(way * value > 1.5 * error for value, error in heights):
            return None
        # What grows like a power of a logarithm may yet be overtaken by a slight power.
        steps = [b[0] / a[0] for a, b in pairwise(heights[::2])]
        level = all(abs(step - 1) < 1e-7 for step in steps)
        rises = [self.numbers.lib.log(step) for step in steps]
        spans = [b - a for a, b in pairwise(powers[::2])]
        steady = rises[0] > 0 and rises[1] / spans[1] > 0.98 * rises[0] / spans[0]
        return way if level or steady else 0
