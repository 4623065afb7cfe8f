"""Signs inside ranges, near points and on one side of a kink."""

import pytest
import sympy as sp

from formaldemog.proof.prover import prospects
from formaldemog.proof.prover.facts import spare
from formaldemog.proof.prover.language import ANY, ONE_FACT, Near, Range, Where

# A value, its signs as far as the scopes can tell, the scopes from the outermost in, and givens.
CASES = [
    "x*(1 - x) : + : x in 0, 1",
    "x*(1 - x) : + : x in 1, 0",
    "x - 1/2 : -0+ : x in 0, 1",
    "x - 9/10 : -0+ : x in 0, 1",
    "(x - a)*(a + b - x) : + : x in a, a + b",
    "x - 2 : + : x in 2, oo",
    "x - 2 : + : x in oo, 2",
    "x - 2 : - : x in -oo, 2",
    "x - 9 : -0+ : x in 2, oo",
    "x : -0+ : x in -oo, oo",
    "x - 1 : + : x in y, 3 | y == 1",
    "y : -0+ : x in 0, 1",
    "y - x : + : y in 0, 1 / x in 0, y",
    "y - x : -0+ : y in 0, 1 / x in 0, 1",
    "1 - x : + : y in 0, 1 / x in 0, y",
    "i - 1 : 0+ : i in 1, n + 1",
    "n + 1 - i : 0+ : i in 1, n + 1",
    "i : + : i in 1, oo",
    # Kinks
    "x - 1 : + : x - 2 is +",
    "x - 2 : -0 : x - 2 is -0",
    "x - 2 : 0 : x - 2 is 0",
    "Abs(x) + x : 0 : x is -",
    "x :  : a is -",
    "2*x - 1 : + : x in 0, 1 / x - 1/2 is +",
    "y - 2 : + : x in 0, 1 / y - 2 is +",
    "y : -0+ : x in -1, 1 / y - x is +",
    # Near a point
    "1 + x : + : x near 0",
    "x - 1 : - : x near 0",
    "x : -0+ : x near 0",
    "x^2 : 0+ : x near 0",
    "w + x : -0+ : x near 0",
    "exp(x) : + : x near 0",
    "x^2 - x + w : -0+ : x near 1",
    "x : + : x near a",
    "x : -0+ : x near w",
    "Piecewise((1, x > 0), (-1, True)) : + : x near a",
    "Piecewise((1, x > 1), (-1, True)) : + : x near y | y > 1",
    "Piecewise((1, x >= 0), (-1, True)) : -+ : x near w",
    "Piecewise((1, x >= 1), (-1, True)) : -+ : x near n",
    "x - 1 : -0+ : x near n",
    "x - 1 : + : x near y | y > 1",
    "x - 1 : -0+ : x near y | y >= 1",
    "x - 1 : -0+ : y - 1 is 0+ / x near y",
    "x - 1 : + : y - 1 is + / x near y",
    "Piecewise((1, x >= 0), (-1, True)) : -+ : x near 0",
    "Piecewise((1, x - y >= 0), (-1, True)) : -+ : x near y",
    "x - y : -0+ : x near y",
    "x - y + a : + : x near y",
    "x - z : -0+ : x near y / x - y is +",
    "1 + x*y : + : x near 0 / y in 0, 1",
    "1 + x*y : -0+ : x near 0 / y in 0, oo",
    "y + x : -0+ : x near 0 / y in 0, 1",
    "1 - y + x : -0+ : x near 0 / y in 0, 1",
    "2 - y + x : + : x near 0 / y in 0, 1",
    "1 + x : + : x near 0 / y in 0, oo",
    "y + z + x : -0+ : x near 0 / y in 0, 1 / z in 0, 1",
]


def as_set(text):
    return frozenset("-0+".index(mark) - 1 for mark in text)


def scope(text, ask):
    if " near " in text:
        return Near(*map(ask.value, text.split(" near ")))
    if " is " in text:
        edge, allowed = text.split(" is ")
        return Where(ask.value(edge), as_set(allowed))
    return Range(*map(ask.value, text.replace(" in ", ",").split(",")))


@pytest.fixture(autouse=True)
def rules_alone(monkeypatch):
    monkeypatch.setattr(prospects, "signs_seen", lambda *_: frozenset())


@pytest.mark.parametrize("case", CASES)
def test_signs_in_scopes(case, ask):
    claim, _, given = case.partition(" | ")
    value, expected, scopes = claim.split(" : ")
    known = ask.known(given)
    for text in scopes.split(" / "):
        known = known.within(scope(text, ask))
    value, expected = ask.value(value), as_set(expected)
    assert known.signs(value, ONE_FACT) == expected
    for aim in map(as_set, ("+", "0+", "-", "-0")):
        assert known.shows(value, aim, ONE_FACT) == (expected <= aim)


def test_a_sweep_is_not_a_symbol_that_an_outer_range_holds(ask):
    x, y = ask.value("x"), ask.value("y")
    sweep = spare("sweep", frozenset(), positive=True)
    known = ask.known().within(Range(y, sp.S.Zero, sweep)).within(Range(x, sp.S.Zero, y))
    assert known.signs(1 - x) == ANY


def test_a_sweep_is_not_a_symbol_of_which_a_law_was_taken(ask):
    # l and h may both rise together, so that l ends above the mean of h.
    root = "Integral(sqrt(Integral(h(u), (u, 0, 1)) - l(a)), (a, 0, 1))"
    assert not ask.proves(f"{root} >= 0", "a: h(a) >= l(a); a: l(a) <= 1")


def test_a_kink_has_no_slope_where_the_point_is_its_own_parameter(ask):
    assert not ask.proves("Subs(Derivative(Abs(x - y), x), x, y) = 0")
    assert not ask.proves("Subs(Derivative(Max(x, y), x), x, y) = 1")
    assert ask.proves("Subs(Derivative(Abs(x - y + 1), x), x, y) = 1")
