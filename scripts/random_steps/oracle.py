"""Judges a generated step with mpmath alone. It reads the text itself, with no SymPy."""

import ast
import math
import operator
import random
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any

from mpmath import fp, mp

World = dict[str, Any]
POSITIVE, REAL = ["a", "b", "c", "u", "omega", "R"], ["x", "y", "t", "r"]
LAWS = {"dying", "born", "mortal"}


@dataclass(frozen=True)
class Step:
    """`kinks` are where an integrand may break. `roots` are the ways to make `before` hold.

    A given is a comparison, or the name of a law. A `lemma` is a step that this one reuses.
    """

    family: str
    before: str
    after: str
    relation: str = "="
    given: tuple[str, ...] = ()
    hints: dict[str, Any] = field(default_factory=dict)
    kinks: tuple[str, ...] = ()
    roots: tuple[tuple[str, str], ...] = ()
    lemma: "Step | None" = None
    spoilt: str = ""


class NoValue(Exception):
    pass


_ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
_ARITHMETIC |= {ast.Div: operator.truediv, ast.Pow: operator.pow}
_COMPARISONS = {ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt}
_COMPARISONS |= {ast.GtE: operator.ge, ast.Eq: operator.eq, ast.NotEq: operator.ne}
_PLAIN = {"Abs": abs, "Max": max, "Min": min, "sign": lambda z: (z > 0) - (z < 0)}
Value = Callable[[World], Any]


@lru_cache(maxsize=4096)
def compiled(text: str) -> Value:
    return _compile(ast.parse(text, mode="eval").body)


def _compile(node: Any) -> Value:
    match node:
        case ast.Constant(True):
            return lambda _: True
        case ast.Constant(number):
            return lambda w: w["numbers"].mpf(repr(number))
        case ast.Name("oo"):
            return lambda _: math.inf
        case ast.Name(name):
            return lambda w: w[name]
        case ast.UnaryOp(_, operand):
            inner = _compile(operand)
            return lambda w: -inner(w)
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
            one, other, act = (
                _compile(left),
                _compile(right),
                (_ARITHMETIC | _COMPARISONS)[type(sign)],
            )
            return lambda w: _real(act(one(w), other(w)))
        case ast.Call(ast.Name("Piecewise"), cases):
            pairs = [[_compile(part) for part in case.elts] for case in cases]
            return lambda w: next(value(w) for value, test in pairs if test(w))
        case ast.Call(ast.Name("Integral" | "Sum" | "Product" as head), [body, span]):
            kind = {"Integral": _integral, "Sum": _sum, "Product": _product}[head]
            inner, (low, high) = _compile(body), map(_compile, span.elts[1:])
            return lambda w: kind(_along(inner, span.elts[0].id, w), low(w), high(w), w)
        case ast.Call(ast.Name("Derivative"), [body, ast.Name(name)]):
            inner = _compile(body)
            return lambda w: _slope(_along(inner, name, w), w[name])
        case ast.Call(ast.Name("Limit"), [body, ast.Name(name), point, *side]):
            inner, target = _compile(body), _compile(point)
            return lambda w: _limit(inner, name, target(w), -1 if side else 1, w)
        case ast.Call(ast.Name(name), arguments):
            parts = [_compile(argument) for argument in arguments]

            def call(w: World) -> Any:
                function = w.get(name) or _PLAIN.get(name) or getattr(w["numbers"], name)
                return _real(function(*[part(w) for part in parts]))

            return call
    raise ValueError(f"the oracle cannot read {ast.unparse(node)}")


def _real(value: Any) -> Any:
    if isinstance(value, complex | mp.mpc) or value != value:
        raise NoValue
    return value


def _along(body: Value, name: str, world: World) -> Callable[[Any], Any]:
    return lambda place: body(world | {name: place})


def _integral(curve: Callable[[Any], Any], low: Any, high: Any, world: World) -> Any:
    if low > high:
        return -_integral(curve, high, low, world)
    if high == math.inf:  # what is still there at 3000 years diverges, or is too slow to judge
        far = [abs(curve(place)) * place for place in (3e2, 3e3)]
        if far[1] > 1e-13:
            if far[1] > 2 * far[0]:
                return math.copysign(math.inf, curve(3e3))
            raise NoValue
    marks = [0, *[compiled(kink)(world) for kink in world["kinks"]]]
    if high == math.inf:
        marks += [low + years for years in (1, 4, 16, 64, 256)]
    top = min(high, 3e3)
    cuts = sorted({low, top, *[mark for mark in marks if low < mark < top]})
    total = 0
    for ends in pairwise(cuts):
        value, error = fp.quad(lambda z: float(curve(z)), ends, error=True, maxdegree=5)
        if abs(value) > 1e14 and error > 1e-3 and _has_pole(curve, *ends):
            return math.copysign(math.inf, value)
        if error > 1e-9 * max(1, abs(value)):
            raise NoValue
        total += value
    return total


def _has_pole(curve: Callable[[Any], Any], low: float, high: float) -> bool:
    """Whether it soars at an end. A large integral may be only that of a steep exponential."""
    approaches = (low, high - low), (high, low - high)
    return any(abs(curve(x + 1e-9 * way)) > 9 * abs(curve(x + 1e-6 * way)) for x, way in approaches)


def _sum(term: Callable[[Any], Any], first: Any, last: Any, _: World) -> Any:
    return sum(term(float(index)) for index in range(int(first), int(last) + 1))


def _product(term: Callable[[Any], Any], first: Any, last: Any, _: World) -> Any:
    return math.prod(term(float(index)) for index in range(int(first), int(last) + 1))


def _slope(curve: Callable[[Any], Any], place: Any) -> Any:
    """By central differences, refused where the two sides disagree."""
    step = 1e-4 * min(1, abs(place) or 1)
    below, above, lower, upper = (curve(place + n * step) for n in (-1, 1, -2, 2))
    middle = curve(place)
    if abs(above + below - 2 * middle) > 1e-2 * abs(above - below) + 1e-6 * step:
        raise NoValue
    if 1e-15 * abs(middle) / step > 1e-8 * max(1, abs(above - below) / step):
        raise NoValue
    return (8 * (above - below) - (upper - lower)) / (12 * step)


def _limit(body: Value, name: str, point: Any, side: int, world: World) -> Any:
    with mp.workdps(150):
        exact = {k: mp.mpf(v) if isinstance(v, float) else v for k, v in world.items()}
        places = [mp.mpf(10) ** power for power in (12, 16.3, 24)]
        places = [p * mp.sign(point) if math.isinf(point) else point + side / p for p in places]
        first, second, last = (body(exact | {name: place, "numbers": mp}) for place in places)
        if abs(last - second) < 1e-9 * max(1, abs(last)) and abs(last - first) < 1e-5 * max(
            1, abs(last)
        ):
            return float(last)
        if abs(last) > 1e3 * abs(second) > 1e6 * abs(first) or abs(last) > 1e50:
            return math.copysign(math.inf, mp.sign(last))
    raise NoValue


def worlds(step: Step, given: tuple[str, ...]) -> Iterator[World]:
    """Symbols and functions that meet the givens: near 1 at first, then as in demography."""
    draw = random.Random(0)
    for turn in range(400):
        wide = turn % 3 == 2
        sizes = [0.01, 0.03, 0.5, 1, 2, 3, 15, 50, 65, 90] if wide else []
        world: World = {
            "numbers": fp,
            "kinks": step.kinks,
            "pi": math.pi,
            "n": float(draw.choice([1, 2, 3, 5, 14])),
        }
        for name in POSITIVE + REAL:
            size = (
                float(draw.choice(sizes))
                if wide and draw.random() < 0.6
                else draw.uniform(0.2, 3.5)
            )
            world[name] = (
                size
                if name in POSITIVE
                else size * draw.choice([1, -1, 1, -1, 0] if wide else [1, -1])
            )
        world |= _functions(draw, given)
        try:
            if step.roots:
                name, root = draw.choice(step.roots)
                world[name] = compiled(root)(world)
                if name in POSITIVE and world[name] <= 0:
                    continue
            if all(compiled(fact)(world) for fact in given if fact not in LAWS):
                yield world
        except (NoValue, ArithmeticError, ValueError):
            continue


def _functions(draw: random.Random, given: tuple[str, ...]) -> World:
    """Survival l with the hazard h, if that is given, and two functions of any sign."""
    level, rise, wave, phase = (draw.uniform(0.2, 1.2) for _ in range(4))
    start = 1 if "born" in given else draw.uniform(0.4, 2)
    other = 1 if "dying" in given else draw.uniform(1.2, 2)
    wobble = 0 if "dying" in given else draw.choice([0, 0, 6])
    immortal = draw.choice([0, 0.3]) if "dying" in given and "mortal" not in given else 0

    def mortal(z: float) -> float:
        return (1 - immortal) * math.exp(-level * z - rise * (z - math.atan(z)))

    def hazard(z: float) -> float:
        share = mortal(z) / (immortal + mortal(z)) if immortal else 1
        return (
            other
            * math.exp(wobble * math.sin(3 * z))
            * share
            * (level + rise * z * z / (1 + z * z))
        )

    return {
        "l": lambda z: start * (immortal + mortal(z)),
        "h": hazard,
        "f": lambda z: math.sin(wave * z + phase) + 0.3 + level * math.atan(z),
        "g": lambda z: math.cos(rise * z) - phase + 1 / (1 + (z - wave) ** 2),
    }


def verdict(step: Step, given: tuple[str, ...], wanted: int) -> bool | None:
    """False at the first world where the step fails, True if it holds in `wanted`, else None."""
    held = 0
    for world in worlds(step, given):
        if (holds := _holds(step, world, tie=0)) is False:
            return False
        if (held := held + bool(holds)) == wanted:
            break
    return True if held > 1 else None


def confirms(step: Step, given: tuple[str, ...], counterexample: str) -> bool:
    """Whether the step fails at the point that the checker offers, and the givens hold there."""
    point = counterexample.rpartition(": ")[0].removeprefix("at ")
    world = next(worlds(step, given), None)
    if world is None:
        return False
    try:
        for item in re.split(r", (?=\w+(?:\(\w+\))? = )", point) if " = " in point else ():
            name, variable, text = re.fullmatch(r"(\w+)(?:\((\w+)\))? = (.*)", item).groups()  # type: ignore[union-attr]
            value = compiled(text)
            world[name] = _along(value, variable, {"numbers": fp}) if variable else value(world)
        facts = [compiled(fact)(world) for fact in given if fact not in LAWS]
        l, h = world["l"], world["h"]
        if "dying" in given:
            facts += [math.isclose(_slope(l, z), -h(z) * l(z), rel_tol=1e-3) for z in (0.3, 1.1)]
        if "born" in given:
            facts.append(math.isclose(l(0.0), 1, rel_tol=1e-4))
        if step.roots:
            left, right = (compiled(side.strip())(world) for side in step.before.split("=="))
            facts.append(math.isclose(left, right, rel_tol=1e-4, abs_tol=1e-5))
    except (NoValue, ArithmeticError, ValueError, KeyError, AttributeError, SyntaxError):
        return False
    if counterexample.endswith("no real value"):  # where the line before has one
        return all(facts) and _has_value(step.before, world) and not _has_value(step.after, world)
    if _holds(step, world, tie=1e-5) is None:  # floats may have overflowed
        exact = {k: mp.mpf(v) if isinstance(v, float) else v for k, v in world.items()}
        world = exact | {"numbers": mp}
    # The point is printed to six digits, so a tie in it is a tie to about five.
    return all(facts) and _holds(step, world, tie=1e-5) is False


def _has_value(text: str, world: World) -> bool:
    try:
        compiled(text)(world)
    except (NoValue, ZeroDivisionError, ValueError):
        return False
    return True


def _holds(step: Step, world: World, tie: float) -> bool | None:
    left, right = step.after.split("==") if step.roots else (step.before, step.after)
    try:
        one, other = (compiled(side.strip())(world) for side in (left, right))
    except (NoValue, ArithmeticError, ValueError):
        return None
    if math.isinf(one) or math.isinf(other):
        gap, scale = (0 if one == other else one - other), 0.0
    else:
        gap, scale = one - other, max(1, abs(one), abs(other))
        if tie:
            scale = max(abs(one), abs(other))
        elif scale > 1e8 or _cancels(left, right, world):
            return None
    calculus = any(word in left + right for word in ("Derivative", "Integral", "Limit"))
    doubt = (1e-5 if calculus else 1e-7) * scale
    if step.relation == "=":
        return bool(abs(gap) <= doubt)
    if "=" not in step.relation and (
        abs(gap) <= tie * scale if tie else one == other == 0 and 0 in world.values()
    ):
        return False
    return bool(gap <= doubt if "<" in step.relation else gap >= -doubt)


def _cancels(left: str, right: str, world: World) -> bool:
    """Whether rounding may have spoilt a side: a nudge in the last digits then moves it."""
    nudged = {
        k: v * (1 + 3e-15 * (i % 5)) if isinstance(v, float) and k != "n" else v
        for i, (k, v) in enumerate(world.items())
    }
    try:
        pairs = [(compiled(x.strip())(world), compiled(x.strip())(nudged)) for x in (left, right)]
    except (NoValue, ArithmeticError, ValueError):
        return True
    return (
        any(abs(one - other) > 1e-8 * max(1, abs(one)) for one, other in pairs)
        and 0 not in world.values()
    )
