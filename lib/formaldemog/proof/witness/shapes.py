"""Smooth functions that stand in for an undefined one."""

from collections.abc import Callable

from .terms import HALF, ONE, ZERO, Term, exp, function, power
from .terms import number as n

Shape = Callable[[Term], Term]


def _hump(x: Term, centre: str, width: str) -> Term:
    return exp(-(((x - n(centre)) / n(width)) ** 2))


def _gompertz(x: Term) -> Term:
    return exp(n("-0.0005") * (exp(n("0.1") * x) - ONE))


def _siler(x: Term) -> Term:
    infants = n("0.1") * (exp(-x) - ONE)
    return exp(infants - n("0.002") * x - n("0.001") * (exp(n("0.09") * x) - ONE))


def _logistic(x: Term) -> Term:
    return ONE / (ONE + exp(x - n(2)))


def _stretched(shape: Shape) -> Shape:
    return lambda x: shape(n("0.04") * x)


# Each comes on a scale of 1, and on the scale of a life.
def _both(shape: Shape, lifelike: Shape | None = None) -> tuple[Shape, Shape]:
    return shape, lifelike or _stretched(shape)


# Between 0 and 1 from age 0 on.
FALLING = [
    _both(lambda x: exp(n("-0.5") * x - n("0.1") * x**2), _gompertz),
    _both(lambda x: exp(n("-0.4") * (exp(n("0.8") * x) - ONE)), _gompertz),
    _both(lambda x: exp(n("-0.7") * x), lambda x: exp(n("-0.02") * x)),
    _both(_logistic, _siler),
]
HUMPS = [
    _both(
        lambda x: n("0.6") * _hump(x, "0.4", "1.3") + n("0.3") * _hump(x, "2.1", "1.7"),
        lambda x: n("0.12") * _hump(x, "28", "8"),
    ),
    _both(lambda x: n("0.9") * _hump(x, "1.2", "1.6")),
]
_LEVEL = _both(lambda _: ONE)
LINGERING = [
    _both(lambda x: power(x + power(ONE + x**2, HALF), n("-3.5"))),
    _both(lambda x: n("0.8") / (ONE + (x - HALF) ** 2)),
    _both(lambda x: n("0.3") + n("0.6") * _logistic(x)),
    _both(lambda x: n("0.9") * _logistic(n(3) - x)),
    _both(lambda x: HALF + n("0.4") * function("sin", n(2) * x + ONE)),
    _both(lambda x: power(x + power(ONE + x**2, HALF), -HALF)),
    _LEVEL,
    _both(lambda _: n("0.4"), lambda _: n("0.02")),
]
# Positive, and without bound.
RISING = [
    _both(lambda x: n("0.3") * exp(n("0.6") * x), lambda x: n("0.00005") * exp(n("0.1") * x)),
    _both(lambda x: HALF + n("0.2") * x**2, lambda x: n(1000) * exp(n("0.01") * x)),
]
CHANGING = [
    _both(lambda x: n(2) * _hump(x, "0.3", "1.2") - n("1.5") * _hump(x, "1.9", "1.5")),
    _both(lambda x: (x - n("0.8")) * _hump(x, "0.5", "2")),
    _both(lambda x: n("0.7") * x - n("0.4")),
    _both(lambda x: n("0.6") + x - n("0.3") * x**2),
    _both(lambda x: (x + n("0.3")) * _hump(x, "0.5", "2")),
]
NOTHING = [_both(lambda _: ZERO)]
THEMES = [CHANGING[0], _LEVEL, *NOTHING, LINGERING[2], *CHANGING[1:], *LINGERING, *RISING]


def several(shape: Shape, variables: list[Term], lifelike: bool, fading: bool) -> Term:
    """A function of several arguments, with no symmetry and no product form to hide an error."""
    first, *others = variables
    factor = ONE
    for place, other in enumerate(others):
        x = other * n("0.04" if lifelike else 1)
        bend = function("atan", x - n(place) * HALF)
        first = first * (ONE + n("0.2") * bend)
        factor = factor * (_hump(x, "0.7", "2.5") if fading else n("0.8") - n("0.1") * bend)
    return factor * shape(first)
