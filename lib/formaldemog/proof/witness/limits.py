"""Limits, infinite sums, slopes and differential equations: values that are only approached."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from .balls import DOUBTS, FAILURES, Arithmetic, Ball, Curve, Doubt, NoLimit, Number

if TYPE_CHECKING:
    from .machine import Machine

Law = Callable[..., list[Ball]]  # from a time and a state, to its rates or the next state
# Powers of ten on the way to a limit. The tower outruns logarithms and slight powers; the near
# ladders serve where the digits cancel further out.
_TOWER = (10**10, 10**20, 10**40)
_FAR = ((30, 60, 120), (12, 24, 48))
_NEAR = ((4, 8, 16), (2, 4, 8), (1.2, 1.8, 2.4), (0.7, 1, 1.3))
# Their logarithms are multiples with no common period, so that no wave looks level.
_PRIMES = (3, 5, 7, 11, 17, 29, 53, 113, 401)
# A scan may round a limit to zero, since whatever it suspects is tried again.
_SCANNED_ZERO = 1e-9


def limit(
    machine: "Machine", f: Curve, goal: Ball, how: tuple[str, bool], kinds: frozenset[str]
) -> Ball:
    """The limit from one side, or from both if they agree."""
    sides, whole = how
    numbers = machine.numbers
    if abs(goal[0]) == numbers.inf:
        if whole and kinds & {"sum", "product", "flow"}:
            return _extrapolated([f(numbers.real(2**k), numbers.zero) for k in range(3, 12)])
        return _approach(machine, f, goal, 1 if goal[0] > 0 else -1, whole, kinds)
    ways = [1 if side == "+" else -1 for side in sides]
    found = [_approach(machine, f, goal, way, False, kinds) for way in ways]
    (value, error), (other, slip) = found[0], found[-1]
    if value == other:
        return value, max(error, slip)
    if abs(value - other) > 100 * (error + slip):
        raise NoLimit("the limits from the two sides differ")
    return value, abs(value - other) + max(error, slip)


def _approach(
    machine: "Machine", f: Curve, goal: Ball, way: int, whole: bool, kinds: frozenset[str]
) -> Ball:
    """The limit as the goal is neared from above (way 1) or below, or outwards that way."""
    numbers = machine.numbers
    outwards = abs(goal[0]) == numbers.inf
    waves = bool(kinds & {"sin", "cos", "floor"}) or whole

    def at(exponent: float, turn: int) -> Ball:
        far = numbers.real(10) ** exponent * numbers.lib.log(_PRIMES[turn])
        if whole and exponent < 200:
            far = 2 * numbers.lib.floor(far / 2) + turn
        if outwards:
            return f(*numbers.near(way * far))
        x = goal[0] + way / far
        if abs(x - goal[0]) < 1e3 * (goal[1] + numbers.eps * abs(x)):
            raise Doubt("the digits cancel")
        return f(x, goal[1] + numbers.eps * abs(x))

    if numbers.digits > 100:
        ladders: Sequence[Sequence[float]] = [_TOWER, *_FAR, *_NEAR]
    else:
        ladders = [(3, 6, 12), (2, 4, 8)] if numbers.floats else [(4, 8, 16), (2, 4, 8)]
        if not outwards and (found := _smoothly(numbers, f, goal, way)):
            return found
        ladders = [*ladders, *_NEAR[2:]]
    if machine.careful:
        # So near, a turn that comes later could be missed.
        ladders = [ladder for ladder in ladders if ladder[0] >= 2]
    damped = False
    for ladder in ladders:
        turns = range(len(_PRIMES) if waves and ladder is not _TOWER else 1)
        try:
            rungs = [[at(exponent, turn) for turn in turns] for exponent in ladder]
        except DOUBTS:
            continue
        far = ladder[0] > 10 or ladder is ladders[0]
        if ladder is _TOWER:
            damped = rungs[2][0][1] < 0.99 * rungs[1][0][1]
        try:
            found = _trend(numbers, rungs, far)
        except NoLimit:
            if damped:
                break
            raise
        if found and machine.careful and abs(found[0]) != numbers.inf and not waves:
            # A slight power may still be moving, behind something that has fallen fast.
            (before, _), (last, error) = rungs[1][0], rungs[2][0]
            beside, slip = at(ladder[2], 3)
            if abs(beside - last) > abs(last - before) / 200 + 2 * (error + slip):
                break
        if found:
            return found
        if not waves and all(error < 1e-12 * abs(value) for ((value, error),) in rungs):
            # Sharp values that do not settle: a nearer ladder could only mislead.
            break
    raise Doubt("a limit does not settle")


def _smoothly(numbers: Arithmetic, f: Curve, goal: Ball, way: int) -> Ball | None:
    """A limit at a finite point by Richardson's method, which stops short of cancelling digits."""
    rows: list[list[Ball]] = []
    guesses: list[tuple[Number, Number, Number]] = []  # value, error, size of the values
    for k in range(1, 14):
        x = goal[0] + way * numbers.lib.log(3) / 4**k
        try:
            row = [f(x, goal[1] + numbers.eps * abs(x))]
        except FAILURES:
            if guesses:
                break
            rows = []
            continue
        for j, (value, error) in enumerate(rows[-1][:4] if rows else (), 1):
            last, slip = row[-1]
            row.append((last + (last - value) / (4**j - 1), slip + (slip + error) / (4**j - 1)))
        rows.append(row)
        if len(row) > 3:
            drift = abs(row[-1][0] - rows[-2][-1][0])
            size = max(abs(earlier[0][0]) for earlier in rows[-5:])
            guesses.append((row[-1][0], 4 * drift + row[-1][1], size))
        if row[0][1] > abs(row[0][0]) > 0 and len(guesses) > 1:
            break
    if not guesses:
        return None
    (a, _), (b, slip), (c, error) = (row[0] for row in rows[-3:])
    if abs(c - b) > 0.6 * abs(b - a) + 2 * (slip + error):
        return None  # a slight power, or a logarithm, is still moving
    best = min(range(len(guesses)), key=lambda i: guesses[i][1] / (guesses[i][2] or 1))
    value, error, size = guesses[best]
    agreed = all(abs(value - other) <= 2 * (error + slip) for other, slip, _ in guesses[best:])
    if not agreed or not error <= 1e-3 * size:
        return None
    if abs(value) > error:
        return value, error
    return numbers.zero, (min(2 * error, _SCANNED_ZERO) if numbers.floats else 2 * error)


def _trend(numbers: Arithmetic, rungs: list[list[Ball]], far: bool) -> Ball | None:
    """Where values at three distances are heading. Only `far` ones can show that they diverge."""
    (a, _), (b, slip), (c, error) = (rung[0] for rung in rungs)
    if a == b == c and abs(c) == numbers.inf:
        return c, numbers.zero
    noise = max(e for rung in rungs[1:] for _, e in rung)
    spreads = [max(v for v, _ in rung) - min(v for v, _ in rung) for rung in rungs]
    first, second = abs(b - a) + spreads[0], abs(c - b) + spreads[1] + spreads[2]
    level = second <= 4 * noise
    if level or second < first / 100:
        rest = second if level else second * numbers.lib.sqrt(second / first)
        bound = rest + 2 * max(e for _, e in rungs[2]) + spreads[2]
        if numbers.floats and abs(c) <= 2 * bound and abs(c) + error < 1e-4 * abs(b):
            return numbers.zero, min(3 * bound, _SCANNED_ZERO)
        if bound < 1e-3 * abs(c) or (abs(c) <= 2 * bound and bound < 1e-6):
            return (c, bound) if abs(c) > 2 * bound else (numbers.zero, 3 * bound)
        return None
    if not far:
        return None
    way = 1 if c > 0 else -1
    sharp = all(way * v > 2 * e for rung in rungs for v, e in rung)
    # At least as fast as a logarithm, whose steps double on these ladders.
    if sharp and way * (b - a) > 0 and way * (c - b) + 4 * (error + slip) >= 2 * way * (b - a):
        lows = [min(way * v for v, _ in rung) for rung in rungs]
        if lows[2] > max(way * v for v, _ in rungs[1]) and lows[2] > 1.2 * lows[0]:
            return way * numbers.inf, numbers.zero
    if spreads[2] > 1000 * noise and spreads[2] > spreads[0] / 4:
        moves = [[y[0] > x[0] for x, y in pairwise(rung)] for rung in rungs]
        if all(any(ups) and not all(ups) for ups in moves) and second < 20 * spreads[2]:
            raise NoLimit("a limit does not exist")
    return None


def _extrapolated(sums: list[Ball]) -> Ball:
    """The end of a sequence whose errors are sums of geometric ones, by Wynn's epsilon method."""
    values = [value for value, _ in sums]
    noise = 4 * sums[-1][1]
    steps = [b - a for a, b in pairwise(values)]
    if abs(steps[-1]) + abs(steps[-2]) <= noise:
        return values[-1], 2 * noise
    if not all(abs(b) < 0.9 * abs(a) for a, b in pairwise(steps[-4:])):
        raise Doubt("a sum or a sequence does not settle")
    best = values[-1], 20 * abs(steps[-1])
    older, column = [0] * len(values), values
    for order in range(1, len(values) - 2):
        if any(a == b for a, b in pairwise(column)):
            break
        following = [older[i + 1] + 1 / (b - a) for i, (a, b) in enumerate(pairwise(column))]
        older, column = column, following
        if order % 2 == 0:
            error = 4 * sum(abs(a - b) for a, b in pairwise(column[-3:])) + noise * 4**order
            best = min(best, (column[-1], error), key=lambda ball: ball[1])
    return best


def series(machine: "Machine", f: Curve, first: Number, cost: int, beyond: Number) -> Ball:
    """The sum of f from `first` on. Nothing is judged before the last landmark, `beyond`."""
    numbers = machine.numbers

    def term(n: Number) -> Ball:
        machine.spend(cost)
        return f(*numbers.rounded(first + n))

    def far_terms(*powers: int) -> list[Ball]:
        found = []
        for k in powers:
            try:
                found.append(term(numbers.real(2) ** k))
            except DOUBTS:
                break
        return found

    total = error = mass = numbers.zero
    sums: list[Ball] = []
    for power in range(3, 13):
        added = numbers.zero
        for n in range(2 ** (power - 1) if sums else 0, 2**power):
            value, slip = term(n)
            total, error, added = total + value, error + slip, added + abs(value)
        mass += added
        sums.append((total, error + power * numbers.eps * mass))
        small = machine.tolerance * mass
        if first + 2**power > beyond and added <= small and (mass or power == 12):
            further = far_terms(*range(power, 24, 2))
            if all(abs(v) * 2 ** (power + 2 * i) <= small for i, (v, _) in enumerate(further)):
                return total, sums[-1][1] + 2 * small
    if abs(total) > 1e100 and numbers.floats:
        return total * numbers.inf, numbers.zero
    heights = [(abs(value), slip) for value, slip in far_terms(11, 12, 20, 21, 40, 41, 80)]
    # How much a term shrinks when its index doubles: near, far, and very far.
    pairs = zip(heights[:6:2], heights[1::2], strict=False)
    falls = [b / a for (a, _), (b, slip) in pairs if a and b > 1000 * slip]
    if len(heights) < 7 or len(falls) < 2 or first + 2**11 < beyond:
        raise Doubt("a sum does not settle")
    signs = {term(numbers.real(2**k + i))[0] > 0 for k in (12, 22) for i in range(7)}
    harmonic = len(falls) == 3 and min(falls[2], heights[6][0] / heights[4][0] * 2**39) > 0.5 - 1e-9
    if harmonic and len(signs) == 1:
        return (1 if signs.pop() else -1) * numbers.inf, numbers.zero
    if max(falls) - min(falls) > 0.01 or max(falls) > 0.9:
        raise Doubt("a sum does not settle")
    return _extrapolated(sums)


def slope(machine: "Machine", f: Curve, x: Number, e: Number) -> Ball:
    """A derivative from differences. At a kink the ball is wide enough to hold both slopes."""
    numbers = machine.numbers
    step = min(abs(x) or numbers.real(0.1), numbers.real(4)) / (64 if numbers.floats else 512)
    centre, _ = f(x, e)
    odd, even, noise = [], [], numbers.zero
    for k in range(4):
        h = step / 2**k
        (up, slip), (down, error) = (f(x + d, e + numbers.eps * abs(x + d)) for d in (h, -h))
        odd.append((up - down) / (2 * h))
        even.append((up + down - 2 * centre) / h)
        noise = (slip + error) / h
    for order in (1, 2, 3):
        last = odd[-1]
        odd = [b + (b - a) / (4**order - 1) for a, b in pairwise(odd)]
        even = [b + (b - a) / (2 ** (2 * order - 1) - 1) for a, b in pairwise(even)]
    error = 4 * abs(odd[0] - last) + 2 * abs(even[0]) + 2 * noise
    if not error < numbers.inf:
        raise Doubt("a derivative does not settle")
    if abs(even[0]) > 100 * noise + 1e-4 * abs(odd[0]):
        raise Doubt("a derivative is taken at a kink")
    return odd[0], error


def recurrence(
    machine: "Machine", f: Law, start: Number, end: Ball, state: list[Ball], cost: int
) -> list[Ball]:
    """The state after whole steps from the start."""
    steps = end[0] - start
    if not 0 <= steps < 5000 or abs(steps - round(steps)) > end[1]:
        raise Doubt("a recurrence gives no value here")
    machine.spend(cost * round(steps))
    for n in range(round(steps)):
        state = f(start + n, machine.numbers.zero, *[x for ball in state for x in ball])
    return state


def solution(
    machine: "Machine", f: Law, start: Number, end: Ball, state: list[Ball], cost: int
) -> list[Ball]:
    """The state of y' = f(t, y) at the end, by extrapolated midpoint steps."""
    numbers = machine.numbers
    zero = numbers.zero
    tolerance = max(machine.tolerance, 100 * numbers.eps)

    def rates(t: Number, y: list[Number]) -> list[Number]:
        machine.spend(cost + 10)
        blurred = [x for value in (t, *y) for x in numbers.near(value)]
        return [value for value, _ in f(*blurred)]

    def advance(t: Number, y: list[Number], span: Number) -> list[Number] | None:
        table: list[list[Number]] = []
        for k in range(1, numbers.digits // 2 + 2):
            h = span / (2 * k)
            old, new = y, [a + h * b for a, b in zip(y, rates(t, y), strict=True)]
            for i in range(1, 2 * k):
                slopes = rates(t + i * h, new)
                old, new = new, [a + 2 * h * b for a, b in zip(old, slopes, strict=True)]
            row = [new]
            for j, above in enumerate(table, 1):
                share = numbers.real((k - j) ** 2) / (k * k - (k - j) ** 2)
                row.append([a + (a - b) * share for a, b in zip(row[-1], above, strict=True)])
            table = row
            if k > 2 and all(
                abs(a - b) <= tolerance * abs(a) for a, b in zip(*row[-2:], strict=True)
            ):
                return row[-1]
        return None

    def run(span: Number) -> list[Number]:
        t, y = start, [value for value, _ in state]
        for _ in range(60):
            last = abs(span) >= abs(end[0] - t)
            if (moved := advance(t, y, end[0] - t if last else span)) is None:
                span = (end[0] - t if last else span) / 3
            elif last:
                return moved
            else:
                t, y, span = t + span, moved, span * 1.5
        raise Doubt("a differential equation takes too long to solve")

    if end[0] == start:
        return [(value, error + end[1]) for value, error in state]
    # Two runs with different steps show how far errors have grown on the way.
    first, second = run(end[0] - start), run((end[0] - start) * 0.37)
    carried = sum((error / abs(value) for value, error in state if value), zero)
    slopes = rates(end[0], first)
    return [
        (a, 10 * abs(a - b) + 100 * (tolerance + carried) * abs(a) + abs(rate) * end[1])
        for a, b, rate in zip(first, second, slopes, strict=True)
    ]
