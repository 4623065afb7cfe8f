"""The slip that is named is the one that was made. Exact arithmetic stands in for the witness."""

import pytest
import sympy as sp

from formaldemog.proof import slips
from formaldemog.proof.witness import Counterexample

x, y, u = sp.symbols("x y u", positive=True)
POINT = {x: sp.Rational(7321, 10007), y: sp.Rational(23173, 10007)}


def named(before, after, sign="=", boundary=(), holds=None):
    def value_of(line):
        value = sp.S(line).doit().subs(POINT)
        return float(value) if value.is_number else None

    def equal(left, _, right):
        return sp.expand((left - right).doit()) == 0

    found = Counterexample("", "", value_of(before), value_of(after), value_of)
    return slips.named(sp.S(before), sign, sp.S(after), found, holds or equal, lambda: boundary)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (x - y, y - x, "The sign is reversed."),
        (x + y**2, x - y**2, "The term -y**2 has the wrong sign."),
        (3 * x, 2 * x, "It is out by a constant factor: multiply it by 3/2."),
        (y * sp.exp(x), sp.exp(x), "It is out by a constant factor: multiply it by y."),
        (sp.exp(x) / y, sp.exp(x), "It is out by a constant factor: multiply it by 1/y."),
        (x * sp.exp(x) / y, sp.exp(x), "It is out by a constant factor: multiply it by x/y."),
        (2 * x, x, "It is out by a constant factor: multiply it by 2."),
        (x * (sp.S(1) / 20 + sp.S(10) ** -8), x, ""),
        (sp.Integral(sp.exp(u), (u, y, 2 * x)), sp.exp(2 * x) * x, ""),
        (x * 500, x, "It is out by a constant factor: multiply it by 500."),
        (x, 24 * x, "It is out by a constant factor: multiply it by 1/24."),
        (x**3, x**3 + y, "The term y is one too many."),
        (x**3 + 3 * y, x**3 + y, "The term y is out by a constant factor: multiply it by 3."),
        (x**3 + 2 * y, x**3 + y, "The term y is out by a constant factor: multiply it by 2."),
        (sp.exp(-x), sp.exp(x), "The exponent of exp(x) has the wrong sign."),
        (sp.exp(x) - 2, sp.exp(x), "A constant is missing: -2."),
        (sp.Integral(sp.exp(u), (u, 0, x)), sp.exp(x), "A boundary term is missing: -1."),
        (
            sp.Integral(sp.exp(u), (u, y, x)),
            sp.exp(x),
            "A boundary term is missing, from the lower limit: -exp(y).",
        ),
        (sp.exp(x + y), sp.exp(x) + sp.exp(y), ""),
        (x * 10**6, x, ""),  # no small fraction
        (x * (2 + sp.S(10) ** -6), x, ""),
        (sp.exp(x), 0, ""),
        (1, 0, ""),
    ],
    ids=str,
)
def test_slips_in_an_equation(before, after, words):
    assert named(before, after) == words


def test_a_boundary_term_from_the_prover():
    terms = [y, x * y**2]
    assert named(x + x * y**2, x, boundary=terms) == "A boundary term is missing: x*y**2."


def test_a_guess_must_fit_the_counterexample_and_fresh_points():
    assert named(x - y, y - x, holds=lambda *_: False) == ""
    assert named(sp.exp(x + y), sp.exp(x) + sp.exp(y), holds=lambda *_: True) == ""
    tiny = sp.S(10) ** -12
    assert named(tiny * sp.exp(x + y), tiny * sp.exp(x), holds=lambda *_: True) == ""
    assert named(x, x / 10**6 - x, holds=lambda *_: True) != "The sign is reversed."
    assert named(x, x / 10**9 - x, holds=lambda *_: True) == "The sign is reversed."


@pytest.mark.parametrize(
    ("sign", "after", "true_signs", "words"),
    [
        ("<", x, ["<="], "The two sides can be equal: write <=."),
        (">", x, [">=", "<="], "The two sides can be equal: write >=."),
        (">", x, ["<="], "The inequality runs the other way."),
        ("<", x / 2, [">=", "<="], "The inequality runs the other way."),
        ("<=", x / 2, [">="], "The inequality runs the other way."),
        (">=", 2 * x, ["<="], "The inequality runs the other way."),
        ("<", x / 2, [], ""),
    ],
)
def test_slips_in_an_inequality(sign, after, true_signs, words):
    assert named(x, after, sign, holds=lambda _, tried, __: tried in true_signs) == words


def test_a_factor_is_a_small_fraction_to_many_digits():
    for near in (sp.Rational(20001, 10000), sp.Rational(1, 20) + sp.S(10) ** -9):
        assert named(near * x, x, holds=lambda *_: True) == ""
