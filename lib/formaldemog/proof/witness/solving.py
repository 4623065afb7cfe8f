"""Numerical roots, by which a point is made to meet an equation or to sit on a kink."""

import math
import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from .balls import Doubt, NoValue, Number, fraction
from .machine import Machine
from .sampling import Domain
from .terms import Term, is_plain

Values = dict[str, tuple[Fraction, Fraction]]
EXACT = Fraction(0)
_SIZES = (
    1e-6, 1e-4, 0.003, 0.02, 0.07, 0.2, 0.5, 1, 1.5, 2, 3, 5, 10, 25, 60, 120,
    500, 2100, 1e5, 1e8,
)  # fmt: skip


def find_root(
    machine: Machine, gap: Term, name: str, start: Fraction, domain: Domain, dice: random.Random
) -> tuple[Fraction, bool] | None:
    """One of the values of a symbol at which the gap is zero, and whether it is exact."""
    errors: dict[float, float] = {}

    @cache
    def at(x: float) -> float:
        machine.put(name, x, 0.0 if x % 1 == 0 and abs(x) < 1e6 else abs(x) * 2e-16)
        try:
            value, errors[x] = machine.value(gap)
        except NoValue:
            return math.nan
        return value if math.isfinite(value) else math.nan

    def settled(x: float) -> bool:
        if math.isnan(x) or not abs(at(x)) <= 1e3 * errors.get(x, 0):
            return False
        return domain.allows(Fraction(x))

    cheap = is_plain(gap)
    if not cheap and settled(x := _secant(at, float(start), errors)):
        return Fraction(x), False
    sizes = _SIZES if cheap else _SIZES[2:16:2]
    grid = [*sizes, *[-size for size in sizes], *map(float, [start, *domain.special()])]
    grid = sorted({x for x in grid if domain.low <= x <= domain.high})
    values = [at(x) for x in grid]
    zeros = [i for i, x in enumerate(grid) if abs(values[i]) <= errors.get(x, 0)]
    options = [(i, i) for i in zeros if len(zeros) < 4 or abs(grid[i]) <= 5]
    crossings = [(i, j) for i, j in pairwise(range(len(grid))) if values[i] * values[j] < 0]
    options += [(i, j) for i, j in crossings if i not in zeros and j not in zeros]
    dice.shuffle(options)
    for i, j in options[:4]:
        if i == j and domain.allows(exact := Fraction(repr(grid[i]))):
            return exact, True
        if i != j and settled(x := _bracketed(at, grid[i], grid[j], errors)):
            return Fraction(x), False
    if cheap and not options and settled(x := _secant(at, float(start), errors)):
        return Fraction(x), False
    return None


def _secant(at: Callable[[float], float], a: float, errors: dict[float, float]) -> float:
    """A root near a, or nan."""
    b = a * 1.05 or 0.05
    fa, fb = at(a), at(b)
    for _ in range(10):
        if not abs(fa - fb) > errors.get(b, 0):
            return math.nan
        a, fa, b = b, fb, b - fb * (b - a) / (fb - fa)
        if not abs(b) < 1e15:
            return math.nan
        fb = at(b)
        if abs(fb) <= errors.get(b, 0):
            return b
    return math.nan


def _bracketed(
    at: Callable[[float], float], a: float, b: float, errors: dict[float, float]
) -> float:
    """A root between a and b, by Chandrupatla's method.

    It interpolates through the last three points where that is safe, and halves where it is not.
    """
    fa, fb, share = at(a), at(b), 0.5
    for _ in range(70):
        x = a + share * (b - a)
        fx = at(x)
        if not abs(fx) > errors.get(x, 0):
            return x
        if (fx < 0) != (fa < 0):
            a, fa, b, fb = b, fb, a, fa
        (c, fc), (a, fa) = (a, fa), (x, fx)  # the root is now between a and b, and c is outside
        if abs(b - a) <= 1e-15 * abs(a):
            break
        way, rise = (a - b) / (c - b), (fa - fb) / (fc - fb)
        share = 0.5
        if rise**2 < way and (1 - rise) ** 2 < 1 - way:
            towards_b = fa / (fb - fa) * fc / (fb - fc)
            towards_c = fa / (fc - fa) * fb / (fc - fb)
            share = towards_b + towards_c * (c - a) / (b - a)
    return a


def _inverse_jacobian(
    machine: Machine, gaps: Sequence[Term], names: Sequence[str], point: Values
) -> list[list[float]]:
    base = [machine.at(point).value(gap) for gap in gaps]
    columns = []
    for name in names:
        x = float(point[name][0])
        step = 1e-6 * abs(x) or 1e-8
        sides = []
        for moved in (x + step, x - step):
            machine.put(name, *machine.numbers.near(moved))
            sides.append([machine.value(gap)[0] for gap in gaps])
        changes = [a - b for a, b in zip(*sides, strict=True)]
        pairs = zip(changes, base, strict=True)
        columns.append([c / (2 * step) if abs(c) > 100 * e else 0.0 for c, (_, e) in pairs])
        machine.at({name: point[name]})
    size = len(names)
    rows = [
        [c[i] for c in columns] + [1.0 if i == j else 0.0 for j in range(size)] for i in range(size)
    ]
    for i in range(size):
        rows[i:] = sorted(rows[i:], key=lambda row: -abs(row[i]))
        if not 1e-200 < abs(rows[i][i]) < math.inf:
            raise Doubt("the equations do not fix their unknowns")
        pivot = rows[i] = [x / rows[i][i] for x in rows[i]]
        rows = [
            r if r is pivot else [a - r[i] * b for a, b in zip(r, pivot, strict=True)] for r in rows
        ]
    return [row[size:] for row in rows]


def newton(
    rough: Machine, fine: Machine, gaps: Sequence[Term], names: Sequence[str], point: Values
) -> Values:
    """The point, with these unknowns solved as well as the finer machine can, and their errors."""
    point = point | {name: (point[name][0], EXACT) for name in names}
    inverse = _inverse_jacobian(rough, gaps, names, point)
    for turn in range(12 + fine.numbers.digits // 5):
        balls = [fine.at(point).value(gap) for gap in gaps]
        steps: list[Number] = [
            sum(w * v for w, (v, _) in zip(r, balls, strict=True)) for r in inverse
        ]
        noise = [sum(abs(w) * e for w, (_, e) in zip(r, balls, strict=True)) for r in inverse]
        if not all(abs(x) < 1e30 for x in steps + noise):
            break
        if all(abs(step) <= 4 * slip for step, slip in zip(steps, noise, strict=True)):
            for name, slip in zip(names, noise, strict=True):
                if slip > 1e-6 * abs(float(point[name][0])):
                    raise Doubt("the equations do not fix their unknowns")
                point[name] = point[name][0], fraction(8 * slip)
            return point
        for name, step in zip(names, steps, strict=True):
            moved = fine.numbers.ball(point[name][0])[0] - step
            point[name] = fraction(moved), EXACT
        if fine is rough and turn < 8:
            inverse = _inverse_jacobian(rough, gaps, names, point)
    raise Doubt("the equations could not be solved")
