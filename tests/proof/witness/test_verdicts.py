"""When a difference counts, and when a tie is an equality."""

import math

import pytest

from formaldemog.proof.witness.balls import Doubt, arithmetic
from formaldemog.proof.witness.terms import number
from formaldemog.proof.witness.verdicts import compare, exactly, surely_equal


@pytest.mark.parametrize(
    ("left", "sign", "right", "margin", "verdict"),
    [
        ((2, 0), "<=", (2, 0), 0, "HOLDS"),
        ((2, 0), "==", (2, 0), 0, "HOLDS"),
        ((2, 0), ">=", (2, 0), 0, "HOLDS"),
        ((2, 0), "<", (2, 0), 0, "FAILS"),
        ((2, 0), "!=", (2, 0), 0, "FAILS"),
        ((1, 0.1), "<", (2, 0.1), 0, "HOLDS"),
        ((1, 0.1), ">=", (2, 0.1), 0, "FAILS"),
        ((1, 0.3), "<", (2, 0.3), 0, "BLURRED"),
        ((1, 0), "<", (math.inf, 0), 1e-9, "HOLDS"),
        ((0, 0), "<", (math.inf, 1), 0, "HOLDS"),
        ((1, 0), "==", (1.5, 0), 0.4, "TIE"),
        ((2, 1e-12), "<", (2, 0), 0, "TIE"),
        ((2, 1e-3), "==", (2, 0), 0, "BLURRED"),
        ((1e6, 1e-9), "==", (1e6 + 1e-5, 0), 0, "FAILS"),
        ((1e6, 1e-9), "==", (1e6 + 1e-5, 0), 1e-9, "TIE"),
        ((1e-20, 1e-30), "==", (2e-20, 0), 1e-9, "FAILS"),
        ((1e-17, 1e-16), "==", (0, 0), 0, "TIE"),
        ((1e-3, 1e-2), "==", (0, 0), 0, "BLURRED"),
        ((1e-12, 1e-14), "==", (1e-12, 0), 0, "BLURRED"),
        ((0.0, 1e-304), "==", (0, 0), 0, "BLURRED"),
    ],
)
def test_compare(left, sign, right, margin, verdict):
    assert compare(left, sign, right, margin).name == verdict


def test_there_is_no_margin_unless_one_is_given():
    assert compare((1, 0), "<", (1 + 1e-15, 0)).name == "HOLDS"


def test_only_floats_underflow():
    real = arithmetic(300).real
    assert compare((real(0), real(1e-299)), "==", (0, 0)).name == "TIE"


def test_only_exact_values_are_put_in(bench):
    assert exactly(bench.term("3*x"), bench.point(x="1/3")) is number(1)
    term = bench.term("x + y + z")
    assert exactly(term, bench.point(x=1, y=(1, 1e-9))).free == {bench.name(n) for n in "yz"}


@pytest.mark.parametrize(
    ("left", "right", "digits", "equal"),
    [
        ("exp(-1000)", "exp(-1000)", 30, True),
        ("sin(1)**2 + cos(1)**2", "1", 300, True),
        ("sin(1)**2 + cos(1)**2 - 1", "0", 300, True),
        ("sin(1)", "1", 300, False),
        ("1 - exp(-1000)", "1", 300, False),
        ("cos(10**-200)", "1", 300, False),
        ("atan(10**400)", "pi/2", 300, False),
        ("I(exp(a), (a, 0, 1))", "E - 1", 30, True),
        ("I(a, (a, -1, 1))", "0", 30, True),
        ("I(a, (a, 0, 1)) + exp(-9)**9", "1/2", 30, False),
        ("I(a, (a, 0, 1)) + exp(-exp(5))", "1/2", 30, False),
        ("I(a, (a, 0, 1)) + 10**-40*sin(1)", "1/2", 30, False),
        (
            "I(a, (a, 0, 1))*exp(9)*cosh(9)*cosh(8)*cosh(7)",
            "exp(9)*cosh(9)*cosh(8)*cosh(7)/2",
            30,
            True,
        ),
        ("I(exp(-a**4), (a, 0, 4))", "gamma(5/4)", 30, False),
    ],
)
def test_a_tie_is_an_equality_only_if_no_term_could_hide(bench, left, right, digits, equal):
    machine = bench.machine(digits, 1e-21, careful=True)
    assert surely_equal(machine, bench.term(left), bench.term(right)) is equal


def test_a_tie_needs_digits(bench):
    with pytest.raises(Doubt):
        surely_equal(bench.machine(60), bench.term("sin(1)**2 + cos(1)**2"), number(1))
    rough = bench.machine(30, 1e-6)
    assert not surely_equal(rough, bench.term("I(sqrt(a), (a, 0, 1))"), number("2/3"))
