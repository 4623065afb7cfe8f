"""Quotients of polynomials, against the forms that a pencil gives."""

import pytest
import sympy as sp

from formaldemog.proof.prover.quotients import factored, is_zero_polynomial, plain

x, y, z, t, s = sp.symbols("x y z t s", real=True)
a = sp.Symbol("a", positive=True)
exp, sqrt = sp.exp, sp.sqrt
NOTHING = (x + 1) ** 2 - x**2 - 2 * x - 1


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ((x**2 - y**2) / (x - y), x + y),
        (1 / x + 1 / y, (x + y) / (x * y)),
        ((x + 1) ** 2 / 3, (x**2 + 2 * x + 1) / 3),
        ((1 / x + 1) ** 2, (x**2 + 2 * x + 1) / x**2),
        ((2 / x + 2) ** -2, x**2 / (4 * x**2 + 8 * x + 4)),
        (1 / (x + 1) + x / (x + 1), 1),
        (1 / (x + 1) ** 2 + 1 / (x + 1), (x + 2) / (x**2 + 2 * x + 1)),
        ((exp(2 * x) - 1) / (exp(x) - 1), exp(x) + 1),
        ((exp(x) - 1) / (exp(x / 2) - 1), exp(x / 2) + 1),
        ((exp(x + y) + exp(x - y)) / (exp(2 * y) + 1), exp(x) * exp(-y)),
        ((exp(-20 * x) + 1) / (exp(20 * x) + 1), exp(-20 * x)),
        ((exp(x / y + 1) + exp(1)) / (exp(x / y) + 1), exp(1)),
        ((a - 1) / (sqrt(a) - 1), sqrt(a) + 1),
        (sp.sin(x) * (sp.sin(x) + 1), sp.sin(x) ** 2 + sp.sin(x)),
        (x * (x**100 + 1), x**101 + x),
        (1 / NOTHING, 1 / NOTHING),
    ],
    ids=str,
)
def test_lowest_terms(value, expected):
    assert plain(value) == expected


@pytest.mark.parametrize(
    "factors",
    [
        {x: 2, y: 1, x + y: 1},
        {x - y: 1, x + y: 1},
        {x + 1: 2, y + 2: -1},
        {2 * x + 3: 2, x: -3},
        {x + y: 1, z + t: 1, s + 1: 1},
        {x + y + z + t + s: 2},
        {x**2 + 1: 1, x - 1: 3},
        {exp(x) + 1: 1, exp(x) - 1: 1},
        {x**2 + y**2 + z**2 + t**2 + s**2: 1},
    ],
    ids=str,
)
@pytest.mark.parametrize("number", [1, sp.Rational(-3, 2)])
def test_factors_are_found_again(factors, number):
    top, bottom = sp.fraction(sp.Mul(*[base**n for base, n in factors.items()]))
    value = sp.expand(number * top) / sp.expand(bottom)
    found = factored(value)
    assert sp.cancel(found - value) == 0
    parts = [part.as_base_exp() for part in sp.Mul.make_args(found) if not part.is_number]
    assert {(abs(base), n) for base, n in parts} == {(abs(base), n) for base, n in factors.items()}


def test_factors_cancel_across_a_product():
    assert factored((2 * x + 2) ** 3 * (1 / (x + 1) + 1) ** 2) == sp.Mul(8, x + 1, (x + 2) ** 2)
    assert factored(2 * x + 2).args == (2, x + 1)
    assert factored(NOTHING) == 0


def test_what_is_too_large_is_left_as_it_is():
    huge = (x + y + z + t + s + a + 1) ** 24 + 1
    assert plain(huge) == factored(huge) == huge and not is_zero_polynomial(huge)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (NOTHING / y, True),
        (NOTHING + y, False),
        (exp(x * y / z) + sqrt(a) + sp.E, False),
        (NOTHING / NOTHING**2, False),
        (sqrt(x + 1) + y, None),
        (exp(x / (x + y)) + y, None),
        (exp(20 * x) + y, None),
        (exp(x * sp.log(a)) + y, None),
        (exp(x * exp(y)) + y, None),
        (exp(sqrt(a)) + y, None),
    ],
    ids=str,
)
def test_zero_or_not_or_up_to_the_laws_of_exponents(value, expected):
    assert is_zero_polynomial(value) is expected


def test_a_long_polynomial_keeps_its_value():
    long = sp.Add(*[x**p * y**q for p in range(20) for q in range(20)])
    assert factored(long).xreplace({x: 1, y: 1}) == 400


def test_an_exponent_that_hides_a_logarithm_stays_one_unknown():
    power = exp((sp.log(x + 1) * y + y * z) / y)
    assert plain(power * (x + 1)) == power * x + power
