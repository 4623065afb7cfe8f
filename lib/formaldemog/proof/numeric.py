"""Numeric trials of a claim, at seeded points across the domains of its symbols."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from typing import Any

import mpmath as mp
import sympy as sp

from .nodes import Binder, Expr, Int, Lim, Unknown, inside_out, rebound
from .precision import Divergent, NoValue, Point, value_at

ALLOWED = {"=": {0}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
# Digits that must agree: enough to spot a blunder, and enough to count as checked.
ROUGH, FINE = 10, 32
# Enough to hold exp(-1000) beside 1, with room to spare.
_UTMOST = 900


@dataclass(frozen=True)
class Domain:
    """Where to look: within these ranges and conditions, with these stand-ins."""

    ranges: Mapping[Expr, tuple[float, float]] = field(default_factory=dict)
    stand_ins: Mapping[Any, Expr] = field(default_factory=dict)
    conditions: Sequence[Expr] = ()


@dataclass
class Trials:
    passed: int = 0
    counterexample: str = ""
    divergent_at: str = ""


def confirms(left: Expr, right: Expr) -> bool | None:
    """Whether two things agree at a few points; None if there is no telling."""
    trials = try_out(left, "=", right, Domain(), ROUGH, 3)
    if trials.counterexample:
        return False
    return True if trials.passed and not trials.divergent_at else None


def try_out(left: Expr, sign: str, right: Expr, domain: Domain, digits: int, wanted: int) -> Trials:
    """Stop at a counterexample, or when the claim has held at the wanted number of points."""
    trials = Trials()
    pair = sp.Tuple(left, right)
    for node in pair.atoms(Lim):
        # A stand-in says nothing of how an unknown function behaves at infinity.
        if node.args[2].is_infinite and _sources(node) - set(domain.stand_ins):
            return trials
    for index, point in enumerate(islice(_points(pair, domain), 2 * wanted + 1)):
        stand_ins = {f: _stand_in(f, n, index) for f, n in _arities(pair)} | dict(domain.stand_ins)
        sides = [with_stand_ins(side, stand_ins) for side in pair]
        try:
            outcome, values = _compare(sides[0], sides[1], point, digits)
            if outcome not in ALLOWED[sign] and not sp.Tuple(*sides).has(Binder):
                _require_moderate(sp.Tuple(*sides), point)
                outcome, values = _compare(sides[0], sides[1], point, _UTMOST)
        except NoValue as error:
            # With a stand-in, the fault may be that it does not die away.
            if isinstance(error, Divergent) and not stand_ins:
                trials.divergent_at = _where(point, {})
            continue
        if outcome not in ALLOWED[sign]:
            used = {f: stand_ins[f] for f, _ in _arities(pair)}
            trials.counterexample = _describe(point, used, values)
            break
        trials.passed += 1
        if trials.passed == wanted or not (point or stand_ins):
            trials.passed = wanted
            break
    return trials


def with_stand_ins(value: Expr, stand_ins: Mapping[Any, Expr]) -> Expr:
    def concrete(node: Expr) -> Expr:
        function = stand_ins[node.source]
        body = rebound(function.expr).diff(*zip(function.variables, node.orders, strict=True))
        return body.xreplace(dict(zip(function.variables, node.args, strict=True)))

    return inside_out(value, Unknown, concrete)


def as_floats(point: Point) -> Point:
    return {symbol: mp.mpf(value.p) / value.q for symbol, value in point.items()}


def _compare(left: Expr, right: Expr, point: Point, digits: int) -> tuple[int, list[Any]]:
    """The sign of left - right (2 if that is not real), and both values.

    Rounding error shrinks when the precision rises, and a true difference does not.
    """
    costly = left.has(Binder) or right.has(Binder)
    gaps = []
    for precision in (digits + 6, digits + 18) if costly else (digits + 30, digits + 120):
        with mp.workdps(precision):
            at = as_floats(point)
            values = [value_at(side, at) for side in (left, right)]
            if any(mp.isinf(value) for value in values):
                if not any(side.has(Lim) or side.is_infinite for side in (left, right)):
                    raise NoValue("singular")
                return (values[0] > values[1]) - (values[0] < values[1]), values
            # Subtracted by SymPy, so that a tiny extra term is not lost beside a large common one.
            gaps.append(values[0] - values[1] if costly else value_at(left - right, at))
            if costly and abs(gaps[-1]) <= max(map(abs, values)) * mp.mpf(10) ** -digits:
                return 0, values
    coarse, fine = gaps
    if fine and abs(coarse - fine) < abs(fine) / 1000:
        return (2 if abs(mp.im(fine)) > abs(fine) / 1e9 else int(mp.sign(mp.re(fine)))), values
    if abs(fine) <= abs(coarse) / 1e6 or (not coarse and abs(fine) < mp.mpf(10) ** -(digits + 8)):
        return 0, values
    raise NoValue("the digits do not settle")


def _require_moderate(value: Expr, point: Point) -> None:
    """Far out, terms are lost at any precision, and a right step would look wrong."""
    powers = [node.args[0] for node in value.atoms(sp.exp)]
    powers += [node.args[0] ** 2 for node in value.atoms(sp.erf, sp.erfc)]
    for power in powers:
        if power.free_symbols <= set(point) and abs(value_at(power, as_floats(point))) > 1000:
            raise NoValue("too far out")


def _describe(point: Point, stand_ins: Mapping[Any, Expr], values: list[Any]) -> str:
    digits = next((n for n in (6, 18, 40) if len({mp.nstr(v, n) for v in values}) > 1), None)
    first, second = (mp.nstr(value, digits or 6) for value in values)
    both = f"{first} against {second}" if digits else f"{first} on both sides, but not exactly"
    return f"{where}: {both}" if (where := _where(point, stand_ins)) else both


def _where(point: Point, stand_ins: Mapping[Any, Expr]) -> str:
    where = [f"{symbol.name} = {float(value):g}" for symbol, value in point.items()]
    for source, function in stand_ins.items():
        shown = function.expr.xreplace(
            {r: sp.Float(r, 3) for r in function.atoms(sp.Rational) if r.q > 1}
        )
        where.append(f"{source.__name__}({', '.join(map(str, function.variables))}) = {shown}")
    return "at " * bool(where) + ", ".join(where)


def _sources(value: Expr) -> set[Any]:
    return {node.source for node in value.atoms(Unknown)}


def _arities(value: Expr) -> list[tuple[Any, int]]:
    return sorted({(node.source, len(node.args)) for node in value.atoms(Unknown)}, key=str)


def _stand_in(source: Any, arity: int, index: int) -> Expr:
    """Two smooth bumps, with no symmetry to hide an error. Some do not die away at infinity."""
    draw = random.Random(f"{source.__name__} {index}")
    variables = sp.symbols(f"x1:{arity + 1}" if arity > 1 else "x,", real=True)

    def tenths(low: int, high: int) -> Expr:
        return sp.Rational(draw.randint(low, high), 10)

    bumps = [
        tenths(5, 25) * sp.exp(-sum(tenths(1, 5) * (x - tenths(-9, 29)) ** 2 for x in variables))
        for _ in range(2)
    ]
    level = tenths(1, 9) if index % 3 == 2 else 0
    sample = source(*variables)
    if sample.is_nonnegative or sample.is_nonpositive:
        return sp.Lambda(variables, (1 if sample.is_nonnegative else -1) * (sum(bumps) + level))
    return sp.Lambda(variables, (-1) ** index * (bumps[0] - bumps[1] + level))


def _points(pair: Expr, domain: Domain) -> Iterator[Point]:
    """Points within the assumptions. Without integrals they range over many sizes, and fall on
    and beside each constant, where a formula may change."""
    free = pair.free_symbols.union(*[f.free_symbols for f in domain.stand_ins.values()])
    symbols = list(sp.ordered(free.union(*[c.free_symbols for c in domain.conditions])))
    constants = sorted({abs(c) for c in pair.atoms(sp.Rational)} | {sp.S.Zero, sp.S.One})
    landmarks = [] if pair.has(Int, Lim) else [c * m for c in constants[::-1] for m in (1, 2)]
    draw = random.Random(0)
    turns = count()
    for index in count():
        for attempt in range(2000):
            turn = index if attempt == 0 else next(turns)
            point = {
                s: _number(s, domain, draw, turn, place, landmarks)
                for place, s in enumerate(symbols)
            }
            if all(_meets(condition, point) for condition in domain.conditions):
                yield point
                break
        else:
            return


def _meets(condition: Expr, point: Point) -> bool:
    try:
        gap = value_at(condition.lhs - condition.rhs, as_floats(point))
    except NoValue:
        return False
    return not mp.im(gap) and mp.sign(gap) in ALLOWED[condition.rel_op]


def _number(
    symbol: Expr, domain: Domain, draw: random.Random, turn: int, place: int, landmarks: list[Expr]
) -> Expr:
    for attempt in range(500):
        # The first turns give each symbol both signs, in differing company.
        sign = (-1) ** (turn >> place % 2) if turn < 4 and not attempt else draw.choice((1, -1))
        if symbol in domain.ranges:
            low, high = domain.ranges[symbol]
            size = draw.uniform(low, high)
            value = sp.Rational(f"{min(max(float(f'{size:.4g}'), low), high)!r}")
        elif landmarks and turn % 2 and turn > 1 and not attempt:
            sign = 1 if symbol.is_nonnegative else -1 if symbol.is_nonpositive else sign
            value = sign * landmarks[(turn // 2 + place) % len(landmarks)]
        else:
            span = 3 if landmarks and turn % 4 == 2 else 0.6
            value = sign * sp.Rational(f"{10 ** draw.uniform(-span, span):.3g}")
        if symbol.is_integer:
            value = (
                sp.floor(value)
                if symbol in domain.ranges
                else sign * sp.Integer(draw.randint(0, 9))
            )
        facts = symbol._assumptions_orig.items()
        if all(getattr(value, f"is_{fact}") in (truth, None) for fact, truth in facts):
            return value
    raise NoValue(f"no real number fits the assumptions and range of {symbol}")
