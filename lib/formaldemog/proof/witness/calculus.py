"""Derivatives of terms, and the places where a term has a kink, a jump or a peak.

The chain rule is used where it cannot be wrong. Elsewhere a `slope` node is left, which is
evaluated from differences.
"""

import math
from collections.abc import Callable
from functools import lru_cache

from .terms import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    TRUE,
    ZERO,
    Term,
    Unreadable,
    add,
    bind,
    cases,
    exp,
    function,
    guarded,
    is_closed,
    node,
    number,
    parts,
    power,
    relation,
    substitute,
    times,
    transform,
    variable,
)

TWO = number(2)
_JUMPS = frozenset(["cases", "sign", "floor", "heaviside", "delta"])


class _NoRule(Exception):
    """The chain rule might be wrong here."""


def _either(x: Term, below: Term, above: Term) -> Term:
    return cases((relation(x, "<", ZERO, "undefined"), below), (TRUE, above))


# The derivative of each function in its last argument.
_RULES: dict[str, Callable[..., Term]] = {
    "exp": exp,
    "log": lambda x: ONE / x,
    "sin": lambda x: function("cos", x),
    "cos": lambda x: -function("sin", x),
    "atan": lambda x: ONE / (ONE + x**2),
    "asin": lambda x: power(ONE - x**2, -HALF),
    "sinh": lambda x: function("cosh", x),
    "cosh": lambda x: function("sinh", x),
    "tanh": lambda x: function("cosh", x) ** -2,
    "erf": lambda x: TWO * exp(-(x**2)) * power(PI, -HALF),
    "erfc": lambda x: -TWO * exp(-(x**2)) * power(PI, -HALF),
    "erfi": lambda x: TWO * exp(x**2) * power(PI, -HALF),
    "ei": lambda x: exp(x) / x,
    "expint": lambda n, x: -function("expint", n - ONE, x),
    "uppergamma": lambda s, x: -power(x, s - ONE) * exp(-x),
    "gamma": lambda x: function("gamma", x) * function("polygamma", ZERO, x),
    "loggamma": lambda x: function("polygamma", ZERO, x),
    "polygamma": lambda n, x: function("polygamma", n + ONE, x),
    "abs": lambda x: _either(x, MINUS_ONE, ONE),
    "sign": lambda x: TWO * function("delta", x),
    "heaviside": lambda _, x: function("delta", x),
    "floor": lambda x: _either(function("floor", x) - x, ZERO, ZERO),
}


def derivative(body: Term, name: str) -> Term:
    """The derivative in one variable, undefined wherever the body is."""
    try:
        formula = _chain(body, name)
    except _NoRule:
        return bind("slope", name, body, variable(name))
    if "integral" in body.kinds:
        # Leibniz's rule can fail at an improper integral, so a suspect is also differenced.
        return bind("slope", name, body, variable(name), formula)
    return guarded(formula, body)


@lru_cache(maxsize=4096)
def _chain(term: Term, name: str) -> Term:
    if name not in term.free:
        return ZERO
    args = term.args

    def d(part: Term) -> Term:
        return _chain(part, name)

    match term.op:
        case "variable":
            return ONE
        case "add":
            return add(*map(d, args))
        case "mul":
            return add(*[times(*args[:i], d(arg), *args[i + 1 :]) for i, arg in enumerate(args)])
        case "power":
            base, exponent = args
            in_base = times(exponent, power(base, exponent - ONE), d(base))
            return in_base + times(term, function("log", base), d(exponent))
        case "guard":
            return guarded(d(args[0]), args[1])
        case "note":
            return d(args[0])
        case "slope" if len(args) == 3:
            return d(args[2])
        case "call":
            key, orders = term.data
            raised = [tuple(n + (i == j) for j, n in enumerate(orders)) for i in range(len(args))]
            calls = [node("call", *args, data=(key, more)) for more in raised]
            return add(*[times(call, d(arg)) for call, arg in zip(calls, args, strict=True)])
        case "function" if term.data in ("min", "max"):
            smaller, larger = args if term.data == "min" else args[::-1]
            return _either(args[0] - args[1], d(smaller), d(larger))
        case "function" if term.data in _RULES and all(name not in a.free for a in args[:-1]):
            return times(_RULES[term.data](*args), d(args[-1]))
        case "cases":
            pairs = zip(args[::2], args[1::2], strict=True)
            return cases(*[(_off_the_edge(test, name), d(value)) for test, value in pairs])
        case "sum" if all(name not in end.free for end in args[1:]):
            return node("sum", d(args[0]), *args[1:], bound=term.bound)
        case "integral" if args[0].kinds.isdisjoint(_JUMPS):
            body, low, high = args
            inside = ZERO if name in term.bound else d(body)
            if inside is not ZERO:
                inside = node("integral", inside, low, high, bound=term.bound)
            ends = [times(substitute(body, {term.bound[0]: end}), d(end)) for end in (low, high)]
            return inside + ends[1] + times(MINUS_ONE, ends[0])
        case "flow" if term.data[0] == "ode" and all(
            name not in arg.free for arg in (args[0], *args[2:])
        ):
            states = [
                node("flow", *args, data=("ode", i), bound=term.bound) for i in range(len(args) - 3)
            ]
            there = dict(zip(term.bound, [args[1], *states], strict=True))
            return times(substitute(args[0].args[term.data[1]], there), d(args[1]))
    raise _NoRule


def _off_the_edge(test: Term, name: str) -> Term:
    def opened(part: Term) -> Term:
        sign, ties = part.data
        if name not in part.free or ties == "either":
            return part
        return relation(part.args[0], sign, part.args[1], "undefined")

    return transform(test, "relation", opened)


def degree(term: Term, name: str) -> float:
    """The degree as a polynomial in this variable, or infinity if it is none."""
    if name not in term.free:
        return 0
    match term.op:
        case "variable":
            return 1
        case "add":
            return max(degree(arg, name) for arg in term.args)
        case "mul":
            return sum(degree(arg, name) for arg in term.args)
        case "guard":
            return degree(term.args[0], name)
        case "power" if term.args[1] is TWO:
            return 2 * degree(term.args[0], name)
    return math.inf


def line(term: Term, name: str) -> tuple[Term, Term] | None:
    """The slope and the intercept, if the term is linear in this variable."""
    if degree(term, name) != 1:
        return None
    bare = transform(term, "guard", lambda part: part.args[0] if name in part.free else part)
    at_zero = substitute(bare, {name: ZERO})
    return _chain(bare, name), transform(at_zero, "mul", lambda part: times(*part.args))


def root(term: Term, name: str) -> Term | None:
    """Where a linear term is zero."""
    found = line(term, name)
    return found and times(MINUS_ONE, found[1], power(found[0], MINUS_ONE))


def edges(*terms: Term) -> list[Term]:
    """Terms at whose zeros a formula changes. An integral passes on those at its two ends."""
    found: list[Term] = []
    for part in parts(*terms):
        if part.op == "relation" or (part.op == "function" and part.data in ("min", "max")):
            found.append(part.args[0] - part.args[1])
        elif part.op == "function" and part.data in ("abs", "sign", "heaviside", "delta"):
            found.append(part.args[-1])
        elif part.op == "integral":
            own = [edge for edge in edges(part.args[0]) if part.bound[0] in edge.free]
            ends = [end for end in part.args[1:] if "inf" not in end.kinds]
            found += [substitute(edge, {part.bound[0]: end}) for edge in own for end in ends]
    visible = frozenset().union(*[term.free for term in terms])
    return [edge for edge in dict.fromkeys(found) if edge.free and edge.free <= visible]


@lru_cache(maxsize=512)
def landmarks(body: Term, name: str) -> tuple[list[Term], list[Term], list[Term]]:
    """Where an integrand may have a kink, a pole or a peak; the linear arguments of its floors;
    and the curves whose zeros, found numerically, are its other kinks."""
    kinks = [edge for edge in edges(body) if name in edge.free]
    curved: list[Term] = []
    stairs: list[Term] = []
    for part in parts(body):
        if name not in part.free or not part.free <= body.free:
            continue
        if part.op == "function":
            curved.append(part.args[-1])
            if part.data == "log":
                curved.append(part.args[0] - ONE)
            if part.data == "floor":
                (stairs if degree(part.args[0], name) == 1 else kinks).append(part.args[0])
        elif part.op == "power":
            exponent = part.args[1]
            if exponent.op != "number" or exponent.data.denominator > 1 or exponent.data < 0:
                curved += part.args
    marks = []
    for part in parts(*kinks, *curved):
        if part.op in ("add", "variable") and name in part.free and part.free <= body.free:
            if (order := degree(part, name)) <= 2:
                marks.append(root(part if order == 1 else _chain(part, name), name))
            elif (logarithm := _in_logarithm(part, name)) is not None:
                marks.append(exp(logarithm))
    # Turning points come first: between two of them, an edge has at most one zero.
    bent = [kink for kink in reversed(kinks) if degree(kink, name) > 1 and is_closed(kink)]
    hidden = [curve for kink in bent for curve in (derivative(kink, name), kink)]
    return [mark for mark in dict.fromkeys(marks) if mark], stairs, hidden


def _in_logarithm(term: Term, name: str) -> Term | None:
    plain = function("log", variable(name))
    masked = transform(term, "log", lambda part: variable("b") if part is plain else part)
    return None if name in masked.free else root(masked, "b")


def integral(body: Term, name: str, low: Term, high: Term) -> Term:
    """An integral, with each impulse in it taken as the value that it picks out."""
    impulses = [p for p in parts(body) if p.data == "delta" and name in p.free]
    if not impulses:
        return bind("integral", name, body, low, high)
    impulse = impulses[0]
    masked = transform(body, "delta", lambda part: variable("b") if part is impulse else part)
    split, argument = line(masked, "b"), line(impulse.args[0], name)
    if not split or not argument or "delta" in split[0].kinds or not impulse.free <= body.free:
        raise Unreadable("an impulse must be a plain factor, with a linear argument")
    at = -argument[1] / argument[0]
    weight = transform(split[0], "relation", lambda part: _off_the_edge(part, name))
    picked = substitute(weight, {name: at}) / function("abs", argument[0])
    after_low, before_high = (relation(a, "<", b, "undefined") for a, b in ((low, at), (at, high)))
    forwards = node("and", after_low, before_high)
    outside = node("or", after_low, before_high)
    value = cases((forwards, picked), (outside, ZERO), (TRUE, -picked))
    return value if split[1] is ZERO else value + integral(split[1], name, low, high)
