"""Each rule of signs: the set that it must find, which is the true one, and no smaller."""

import pytest

from formaldemog.proof.prover import prospects
from formaldemog.proof.prover.language import FACTORS, ONE_FACT, TWO_FACTS, UTMOST
from formaldemog.proof.prover.signs import (
    NO_AIM,
    _less_multiples,
    _Search,
    _settled,
    plus,
    same_sign,
    times,
)

FALLS = "x: l'(x) < 0"

# A value, the signs that it takes, and the givens; under the least effort that finds them.
AT_SIGHT = """
-2/3 : - ; 0 : 0 ; 1/9 : + ; oo : + ; -oo : - ; pi - 3 : + ; log(2) - 0.7 : - ; sin(4) : -
a : + ; k : - ; w : 0+ ; x : -0+ ; l(x) : + ; f(a) : -0+ ; l'(a) : -0+
a*k : - ; k*w : -0 ; a*x : -0+ ; k*(k - a) : + ; a + w : + ; k - w : - ; w + x^2 : 0+ ; a + k : -0+
x^2 : 0+ ; x^3 : -0+ ; (k - a)^3 : - ; 1/x : -+ ; 1/x^2 : + ; 1/(k - a) : -
a^i : + ; (k - a)^i : -+ ; x^n : -0+ ; w^a : 0+ ; sqrt(x) : 0+ ; 1/sqrt(x) : + ; a^x : +
(-w)^n : -0+ ; x^m : -0+ ; w^x : 0+ ; x^y : -0+
exp(x) : + ; erfc(x) : + ; cosh(x) : + ; gamma(a) : + ; factorial(w) : + ; gamma(x) : -0+
expint(x, a) : + ; uppergamma(x, a) : + ; uppergamma(a, x) : -0+ ; sin(a) : -0+
log(1 + a) : + ; log(1 + w) : 0+ ; log(a) : -0+ ; log(2 + a) : +
erf(k - a) : - ; atan(w) : 0+ ; tanh(a) : + ; sinh(x) : -0+ ; Ei(k) : - ; Ei(a) : -0+
n - 1 : 0+ ; n - 1/2 : + ; n - 2 : -0+ ; m - 1 : -0+ ; a - 1 : -0+ ; n - a : -0+
Abs(x) : 0+ ; sign(x) : -0+ ; Heaviside(x) : 0+ ; Piecewise((a, x > 0), (k, True)) : -+
Piecewise((a, x < 0), (0, x <= 0), (b, True)) : 0+ ; Piecewise((k, w < 0), (a, True)) : +
Integral(l(u), (u, 0, a)) : + ; Integral(l(u), (u, a, 0)) : - ; Integral(l(u), (u, 0, w)) : 0+
Integral(l(u), (u, 0, x)) : -0+ ; Integral(f(u), (u, 0, 1)) : -0+ ; Integral(f(u), (u, a, a)) : 0
Integral(l(u), (u, x, oo)) : + ; Integral(l(u), (u, oo, x)) : - ; Integral(l(u), (u, -oo, x)) : +
Integral(l(u), (u, x, -oo)) : - ; Integral(f(u)^2, (u, 0, 1)) : 0+
Integral(w*l(u), (u, 0, 1)) : 0+
Integral((u - x)^2*l(u), (u, 0, 1)) : + ; Integral((x*u - y)^2, (u, 0, 1)) : 0+
Integral((x*u^2 + u)^2, (u, 0, 1)) : + ; Integral((f(u) - u)^2, (u, 0, 1)) : 0+
Integral((u^a - u)^2, (u, 0, 1)) : 0+ ; Integral((u - x)^2*f(u)^2, (u, 0, 1)) : 0+
Integral((x*u - 1)^2, (u, 0, 1)) : 0+
Sum(l(i), (i, 1, n)) : + ; Sum(l(i), (i, 1, m)) : 0+ ; Sum(-l(i), (i, 0, oo)) : -
Sum(l(i), (i, 1, j)) : -0+ ; Sum(1/f(i), (i, 1, n)) : -0+ ; Sum(l(i), (i, 0, m)) : +
Product(l(i), (i, 1, n)) : + ; Product(f(i)^2, (i, 1, n)) : 0+ ; Product(-l(i), (i, 1, n)) : -0+
x - y : + | x > y ; y - x : -0 | x >= y ; x - z : -0+ | x > y ; x + y : -0+ | x > y
"""
BY_FACTORS = """
x^2 - 2*x*y + y^2 : 0+ ; a/(a + b) - 1 : - ; (x + a)^2 - x^2 - 2*a*x : + ; a*x - a*y : + | x > y
Abs(x) - x : 0+ ; Max(x, y) - Min(x, y) : 0+ ; Min(x, a) - a : -0
Max(x, y) - z : -0+
log(a + b) - log(a) : + ; 2*log(1 + a) - log(1 + 2*a) : + ; log(a) - log(b) : -0+
log(exp(1) + a) - 1 : + ; log(2 + a) - 1 : -0+ ; log(1 + a) - b : -0+
log(1 + a)/2 - log(1 + a/3) : -0+
sqrt(a^2 + b) - a : + ; a - sqrt(a^2 + w) : -0 ; sqrt(a) - b : -0+ ; sqrt(x^2 + b) - 1 : -0+
exp(a) - 1 : + ; exp(k) - 1 : - ; exp(x + w) - exp(x) : 0+ ; 2*exp(a) - 1 : + ; exp(a) - 2 : -0+
atan(x + a) - atan(x) : + ; erfc(x + a) - erfc(x) : - ; 2*atan(x) - 2*atan(x + w) : -0
atan(x + a) - 2*atan(x) : -0+ ; atan(x + a) + atan(x) : -0+ ; atan(x + a) - erf(x) : -0+
sin(x + a) - sin(x) : -0+ ; tan(x + a) - tan(x) : -0+ ; atan(x + a) - atan(x) - 1 : -0+
Integral(l(u), (u, 0, a + b)) - Integral(l(u), (u, 0, a)) : +
Integral(l(u), (u, 0, a)) - Integral(l(u), (u, 0, b)) : -0+
Integral(l(u), (u, 0, a)) - Integral(l(u)*exp(-u), (u, 0, a)) : +
Integral(1 + l(u), (u, 0, a)) - a : + ; Integral(1 + l(u), (u, 0, a)) - 2*a : -0+
Integral(1 + l(u), (u, a, 2*a)) - a : + ; Integral(1 + l(u), (u, 0, w)) - w - 1 : -0+
Integral(l(u), (u, 0, oo)) - 1 : -0+ ; Sum(1 + l(i), (i, 1, n)) - n : +
Sum(1 + l(i), (i, 1, n)) - n - 1 : -0+
l(x + a) - l(x) : - | x: l'(x) == -h(x) ; l(a) - 1 : - | x: l'(x) == -h(x) & l(0) == 1
l(a) - 1 : -0+ | x: l'(x) == -h(x) & h(0) == 1 ; l(a) - 2 : -0+ | x: l'(x) == -h(x) & l(0) == 3
"""
BY_ONE_FACT = f"""
x - y + a : + | x > y ; 2*y - 2*x - w : -0 | x >= y ; x - y - a : -0+ | x > y
x - y + w : 0+ | x >= y
x + a : -0+ | x != 0 ; 3*x - 3*y : -+ | x != y ; x^3 - y^3 : -0+ | x > z ; x - z : + | x > y & y > z
a*b - b + w : + | a > 1 ; a^2 + a - 2 : - | a < 1 ; a^2 + a - 2 : -0 | a <= 1
a^2 + a - 1 : -0+ | a < 1
k^3 + k + 2 : + | k > -1 ; x^3 + x - 2 : - | x < 1 ; a^3 + a - 2 : + | a > 1 ; x^2 - 1 : -0+ | x < 1
x^3 + x : -0+ | x*y > 1 ; x^3 + x - 2 : -0+ | x != 2 ; x^3 + x : + | a*x > 1 ; x^3 + x : - | k*x > 1
x^2 + x + 1 : + ; -x^2 + x - 1 : - ; x^2 + 3*x + 1 : -0+ ; x^2 - 2*x + 1 + w : 0+
y*x^2 + x + 1 : -0+
x^3 + x^2 + x + 2 : -0+ ; f(x)^2 - f(x) + 1 : + ; x^2 - x + 1/4 + w : 0+ ; x^2 - x + 1/5 : -0+
Max(x, a) : +
exp(x) - 1 - x : 0+ ; exp(a) - 1 - a : + ; exp(x) - 2 - x : -0+ ; exp(x) - x : +
log(a) - a + 1 : -0 ; log(1 + a) - a : - ; log(a) - 1 + 1/a : 0+ ; log(a) - a + 2 : -0+
log(1 + a) - a/(1 + a) : + ; log(a) - 2 + 1/a : -0+
sin(x) - 1 : -0 ; cos(x) + 1 : 0+ ; sin(x) + 1/2 : -0+ ; cos(x) - 1/2 : -0+
erf(x) - 1 : - ; tanh(x) + 1 : + ; erf(x) + 1/2 : -0+ ; atan(x) - pi/2 : - ; atan(x) + pi/2 : +
atan(x) - pi/3 : -0+ ; atan(x) + pi/3 : -0+
1 - l(a) : 0+ | a: l(a) <= 1 ; 1 - l(x) : -0+ | a: l(a) <= 1 ; f(0) - 1 : + | f(0) == 2
l(x + a) - l(x) : - | {FALLS} ; l(a) - l(b) : -0+ | {FALLS} ; f(x + a) - f(x) : -+ | x: f'(x) != 0
p(x + a, y) - p(x, y) : + | x y: Derivative(p(x, y), x) > 0
p(x + a, z) - p(x, y) : -0+ | x y: Derivative(p(x, y), x) > 0
p(x, y + a) - p(x, y) : + | x y: Derivative(p(x, y), y) > 0
log(x - y + 1) : + | x > y ; erf(y - x - a) : - | x > y ; (x - y + a)^3 : + | x > y
(x - y + a)*(y - x - b) : - | x > y ; (x - y + w)*(y - x - b) : -0 | x >= y
(x - y + a)*z : -0+ | x > y
(x - y + a)*(z + 1) : -0+ | x > y ; Integral(1 - l(u), (u, 0, a)) : 0+ | a: l(a) <= 1
Integral(l(u), (u, x + a, y)) : - | x > y ; Sum(1 - l(i), (i, 1, n)) : 0+ | a: l(a) <= 1
log(x - y + 1) + atan(z - t + w) : + | x > y & z >= t
log(x - y + 1) + atan(z - t) : 0+ | x >= y & z >= t
Integral(f(u), (u, 0, 1)) - x + a : + | Integral(f(v), (v, 0, 1)) > x
"""
BY_TWO_FACTS = """
x - t : + | x > y & y > z & z > t ; x - t : 0+ | x >= y & y >= z & z >= t
x - t : -0+ | x > y & y > z & t > z
a*b - c*u : + | a > c & b > u ; a*b - c*u : -0+ | a > c & b < u ; 1 - a*b : 0+ | a <= 1 & b <= 1
x - y*l(a) : + | x > y & y > 0 & a: l(a) <= 1
"""


def as_set(text):
    return frozenset("-0+".index(mark) - 1 for mark in text)


def rows(table, effort):
    for row in table.strip().replace("\n", " ; ").split(" ; "):
        claim, _, given = row.partition(" | ")
        value, expected = claim.split(" : ")
        yield pytest.param(value, as_set(expected), given.replace("&", ";"), effort, id=row)


CASES = [
    *rows(AT_SIGHT, 0),
    *rows(BY_FACTORS, FACTORS),
    *rows(BY_ONE_FACT, ONE_FACT),
    *rows(BY_TWO_FACTS, TWO_FACTS),
]
AIMS = [as_set(text) for text in ("+", "0+", "-", "-0", "-+", "0")]


@pytest.mark.parametrize(("value", "expected", "given", "effort"), CASES)
def test_the_rules_alone_find_the_signs_whatever_the_aim(
    value, expected, given, effort, ask, monkeypatch
):
    monkeypatch.setattr(prospects, "signs_seen", lambda *_: frozenset())
    known, value = ask.known(given), ask.value(value, given)
    assert known.signs(value, effort) == expected
    for aim in AIMS:
        assert known.shows(value, aim, effort) == (expected <= aim)


@pytest.mark.parametrize(
    ("value", "expected", "given", "effort"), [x for x in CASES if x.values[3]]
)
def test_examples_call_off_no_search_that_would_succeed(value, expected, given, effort, ask):
    known, value = ask.known(given), ask.value(value, given)
    assert known.signs(value, max(effort, ONE_FACT)) >= expected
    assert known.shows(value, expected, UTMOST)
    if len(expected) < 3:
        assert known.signs(value, max(effort, ONE_FACT)) == expected


@pytest.mark.parametrize("first", [*AIMS, as_set("-0+")])
@pytest.mark.parametrize("second", AIMS)
def test_sums_and_products_of_signs_hold_those_of_numbers(first, second):
    pairs = [(x * size, y * 2) for x in first for y in second for size in (1, 2, 3)]
    assert plus(first, second) == {(x + y > 0) - (x + y < 0) for x, y in pairs}
    assert times(first, second) == {(x * y > 0) - (x * y < 0) for x, y in pairs}


def test_a_given_is_seen_before_the_search_spends_itself_on_the_terms(ask):
    area = "(Integral(exp(-z^2), (z, 0, x + a)) - Integral(exp(-z^2), (z, 0, x)))"
    given = f"(exp(-(x + a)^2) - exp(-x^2))/{area} == -2*t; x < t; t < x + a"
    claim = "2*(x + a - t)*exp(-(x + a)^2)/Integral(exp(-z^2), (z, x, x + a)) > 0"
    assert ask.proves(claim, f"t == (exp(-x^2) - exp(-(x + a)^2))/(2*{area}); {given}")


@pytest.mark.parametrize(
    ("found", "aim", "settled"),
    [
        ("+", "", True),
        ("0+", "", False),
        ("0+", "0+", True),
        ("0+", "+", False),
        ("0+", "-", True),
        ("0+", "-0", False),
        ("-+", "0", True),
        ("-0+", "-+", False),
    ],
)
def test_a_search_ends_when_its_aim_is_reached_or_out_of_reach(found, aim, settled):
    assert _settled(as_set(found), as_set(aim)) == settled


@pytest.mark.parametrize(
    ("aim", "side", "helpful", "beside_a_negative"),
    [
        ("+", "0+", ["+", "0+", "0"], "-"),
        ("-0", "-0", ["-", "-0", "0"], "0+"),
        ("-+", "", ["+", "0+", "-", "-0", "0"], "-+"),
        ("", "", ["+", "0+", "-", "-0", "0"], ""),
    ],
)
def test_the_aim_is_handed_on_to_terms_and_factors(aim, side, helpful, beside_a_negative, ask):
    search = _Search(ask.known(), ONE_FACT, as_set(aim))
    assert search.side == as_set(side)
    assert list(filter(search.helps, AIMS)) == list(map(as_set, helpful))
    assert search._aim_beside(as_set("-0")) == as_set(beside_a_negative)
    assert search._aim_beside(as_set("-+")) == NO_AIM


def test_one_term_that_is_not_zero_makes_a_sum_strict(ask):
    search = _Search(ask.known("x > y"), ONE_FACT, as_set("+"))
    assert search._of_terms(ask.value("(x - y + a)^2 + w").args) == as_set("+")
    assert search._of_terms(ask.value("(x - y - a)^2 + w").args) == as_set("0+")


def test_a_sum_is_squared_only_if_that_leaves_fewer_roots(ask):
    fewer, same = ask.value("sqrt(a) + sqrt(b) - sqrt(c)"), ask.value("sqrt(a) + b - c")
    assert same_sign(ask.value("sqrt(a) - b"), ask.known(), FACTORS) == ask.value("a - b^2")
    assert same_sign(fewer, ask.known(), FACTORS) == ask.value("a + b + 2*sqrt(a*b) - c")
    assert same_sign(same, ask.known(), FACTORS) is None


def test_the_multiples_of_a_fact_each_cancel_a_term(ask):
    value, fact = ask.value("6*x + 2*y + z + 1"), ask.value("2*x - 4*y + t + 5")
    found = _less_multiples(value, fact)
    assert [2 * number for number, _ in found] == [-1, 6]
    assert all((number * fact + rest - value).expand() == 0 for number, rest in found)


@pytest.mark.parametrize(
    ("value", "aim"),
    [("x*y - z*t", "+"), ("x*y - z*t", ""), ("x*z - y*t + x^2", "-0"), ("y - x + t - z", "+")],
)
def test_a_hopeless_search_tries_no_bounds(value, aim, ask, monkeypatch):
    known = ask.known("x > y; z > t")
    monkeypatch.setattr(type(known), "replacing", lambda *_: pytest.fail("searched on"))
    assert not known.signs(ask.value(value), UTMOST, as_set(aim)) <= as_set(aim)


def test_a_search_that_has_reached_its_aim_goes_no_further(ask, monkeypatch):
    known = ask.known("x >= y")
    monkeypatch.setattr(type(known), "replacing", lambda *_: pytest.fail("searched on"))
    assert known.signs(ask.value("x - y + w"), UTMOST, as_set("0+")) == as_set("0+")
