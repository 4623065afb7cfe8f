"""Defined, continuous, differentiable, convergent: each is granted only where it is true."""

import pytest
import sympy as sp

from formaldemog.proof.prover import smoothness
from formaldemog.proof.prover.language import Near

x = sp.Symbol("x", real=True)
STEP = "a in 0, 1: f(a) == 1; a in 1, 2: f(a) == 0"
CORNER = "a in 0, 1: f(a) == a; a in 1, 2: f(a) == 1"
LIFE = "l(0) == 1; l(omega) == 0"


def read(ask, case):
    text, _, given = case.partition(" | ")
    return ask.value(text, given), ask.known(given)


DEFINED = [
    "log(a) + sqrt(w)",
    "1/x | x > 1",
    "Integral(log(x), (x, 0, oo))",
    "Limit(1/x, x, 0)",
    "Piecewise((log(x), x > 0), (log(-x), x < 0), (sqrt(x) + sqrt(-x), True))",
]
UNDEFINED = [
    "1 + 1/x",
    "sin(log(w))",
    "x*oo",
    "Integral(log(x), (x, -1, 1))",
    "Integral(x, (x, 0, 1/y))",
    "Integral(x, (x, 1/y, 0))",
    "Piecewise((log(x), x >= 0), (0, True))",
    "sign(1/x)",
    "Piecewise((log(-x), x > 0), (0, True))",
    "Piecewise((log(x), x < 0), (0, True))",
]


@pytest.mark.parametrize("case", DEFINED + UNDEFINED)
def test_defined(ask, case):
    assert smoothness.defined(*read(ask, case)) == (case in DEFINED)


# How smooth each is in x, near 0: 1 if differentiable, 0 if only continuous, and else None.
SMOOTH = {
    "exp(x)*f(x)/(1 + x) + sign(y)": 1,
    "1/x": None,
    "log(x^2)": None,
    "(x^2 + x^4)^(1/3)": 0,
    "(x^2 + x^4)^(4/3)": 1,
    "w^(x + 1)": None,
    "(x^2 + x^4)^a": None,
    "Abs(x)": 0,
    "Abs(x - 1)": 1,
    "sign(x)": None,
    "Abs(1/x)": None,
    "Piecewise((x, y > 0), (0, True))": 1,
    "DiracDelta(x)": None,
    "Limit(exp(-x*a), a, oo)": None,
    f"f(x + 1) | {STEP}": None,
    f"f(x + 1/2) | {STEP}": 1,
    "f(x, 0) | a in 0, 1: f(a, 0) == 1; a in 1, 2: f(a, 0) == 0": None,
    "Integral(f(a), (a, x, 2*x))": 1,
    "Integral(f(a), (a, 1, Abs(x)))": 0,
    "Integral(sign(y), (y, 1, x))": None,
    "Integral(f(a*x), (a, 0, 1))": 1,
    "Integral(sign(y - x), (y, -1, 1))": None,
    "Integral(x/a, (a, 0, 1))": None,
    "Integral(exp(x*a)/sqrt(a), (a, 0, 1))": 1,
    "Integral(sin(x/a), (a, 0, 1))": 0,
    "Integral(sin(x/(1 - a)), (a, 0, 1))": 0,
    "Integral(exp((x - 1)*a), (a, 0, oo))": 1,
    "Integral(x*exp(-x^2*a), (a, 0, oo))": None,
    "Integral(sin(x*a)/a^2, (a, 1, oo))": 0,
    "Integral(sin(x*y)/y^2, (y, -oo, -1))": 0,
    "Integral(f(a), (a, x, oo))": 1,
    "Integral(sin(x*y)/(1 + y^2), (y, 0, oo))": 0,
    "Sum(f(i)*x/i, (i, 1, n))": 1,
    "Sum(sign(x)/i, (i, 1, n))": None,
    "Sum(x/i, (i, 1, oo))": None,
    "Sum(sin(x*i)/i^2, (i, 1, oo))": 0,
    "Sum(sin(x*i)/i^3, (i, 1, oo))": 1,
}


@pytest.mark.parametrize(("case", "expected"), SMOOTH.items(), ids=SMOOTH)
def test_smooth_near_zero(ask, case, expected):
    value, known = read(ask, case)
    own = sp.Dummy(real=True)
    value, near = value.xreplace({x: own}), known.within(Near(own, sp.S.Zero))
    assert smoothness.smooth(value, own, near) == (expected == 1)
    assert smoothness.continuous_at(value, own, sp.S.Zero, known) == (expected is not None)


def test_an_unknown_tail_is_taken_to_have_a_slope_but_no_limit_passes_inside(ask):
    value, known = read(ask, "Integral(exp(-x*a)*l(a), (a, 0, oo))")
    assert smoothness.smooth(value, x, known)
    assert not smoothness.smooth(value, x, known, 0)


def test_a_slope_may_jump_where_two_pieces_join(ask):
    value, known = read(ask, f"f(x) | {CORNER}")
    for point, expected in [(sp.S.One, False), (sp.S.Half, True), (sp.S(2), True)]:
        assert smoothness.continuous_at(value, x, point, known)
        assert smoothness.continuous_at(value.diff(x), x, point, known) == expected


def test_a_slope_may_jump_at_each_of_several_joints(ask):
    value, known = read(ask, f"f(x) | {CORNER}; a in 2, 3: f(a) == a - 1")
    assert not smoothness.continuous_at(value.diff(x), x, sp.S(2), known)


def test_neither_a_count_nor_sympys_own_corner_is_smooth(ask):
    total, known = read(ask, "Sum(f(i), (i, 1, n))")
    assert not smoothness.smooth(total, total.args[3], known)
    assert not smoothness.smooth(sp.Abs(x), x, known)


@pytest.mark.parametrize(
    ("text", "low", "high", "expected"),
    [
        ("log(x)", 1, sp.oo, True),
        ("log(x)", 0, 1, False),
        ("log(1 - x)", 0, 1, False),
        ("Abs(x)", 0, 1, True),
        ("Abs(x)", -1, 1, False),
    ],
)
def test_smooth_across_a_range(ask, text, low, high, expected):
    value, known = read(ask, text)
    assert smoothness.smooth_across(value, x, sp.S(low), sp.S(high), known) == expected


CONVERGE = [
    "1/sqrt(x), 0, 1",
    "1/sqrt(x), 1, 0",
    "1/sqrt(-x), -1, 0",
    "1/sqrt(x), 0, a",
    "log(x), 0, 1",
    "exp(-1/x)/x^2, 0, 1",
    "exp(-1/x)/x^2, 0, oo",
    "exp(1/x)/x^2, -oo, 0",
    "x^(-3/2), 1, oo",
    "exp(x), -oo, 0",
    "sin(x)/x^2, 1, oo",
    "sin(1/x), 0, 1",
    "x^(a - 1), 0, 1",
    "exp(-y*x)*exp(-exp(x)), 0, oo",
    "exp(-y*x), 0, oo | y > 0",
    "exp(-y^2*x)/x^2, 1, oo",
    "0, 1, oo",
    "sign(x - y)*f(x), 0, 1",
    "DiracDelta(x - y), 0, oo",
    "f(x)*exp(x), 0, oo",
    "1 + f(x), 0, oo",
    "exp(-x) + l(x), 0, oo",
    "exp(-Integral(h(u), (u, 0, x))), 0, oo",
    "f(x), 0, oo | Limit(f(t), t, oo) == 0",
    "l(x), 0, oo | Integral(h(u), (u, 0, oo)) == oo",
    "1/f(x), 0, 1 | Integral(1/f(x), (x, 0, 1)) < oo",
    "sqrt(Integral(l(u), (u, x, oo))), 0, 1",
    "1/Integral(l(u), (u, x, oo)), 0, 1",
    "Integral(l(u*x + u), (u, 0, oo)), 0, 1",
    f"l'(x)*log(l(x)), 0, omega | {LIFE}",
    "1/sqrt(Integral(l(u), (u, x, oo))), 0, 1",
    "sqrt(sign(x - y) + 1), 0, 1",
    "1/Integral(l(u)*exp(-x*u), (u, 0, oo)), 0, 1",
]
DIVERGE = [
    "1/x, 0, 1",
    "1/x, 1, 0",
    "1/(1 - x)^2, 0, 1",
    "1/x, 1, oo",
    "y^2 + 1, -oo, 0",
    "exp(x), 0, oo",
    "exp(1/x), 0, 1",
    "exp(1/x)/x^2, 0, oo",
    "exp(-1/x)/x^2, -oo, 0",
    "exp(-1/x), -1, 0",
    "l(x)/x, 0, 1",
    "1 + f(x)^2, 0, oo",
    "-1 - l(x), -oo, 0",
    "x + l(x), 0, oo",
    "l(x) + 1/(1 + x), 0, oo",
    "exp(l(x)), 0, oo",
    "l(y) + l(x), 0, oo",
    "f(x), 0, oo | Limit(f(t), t, oo) == 1",
    "2*h(x) + l(x), 1, oo | Integral(h(u), (u, 0, oo)) == oo",
    f"l(x)/x, 0, omega | {LIFE}",
    f"l(x)/(1 - l(x)), 0, omega | {LIFE}; l'(0) == -1",
    "1/x, 0, 1 | Integral(l(x), (x, 0, oo)) < oo",
]
# These turn on a parameter or a function, or are too fine for the rules.
UNSETTLED = [
    "x^y, 0, 1",
    "exp(-y*x), 0, oo",
    "exp(-w*x), 0, oo",
    "f(x)/x, 0, 1",
    "y/x, 1, oo",
    "sin(x)/x, 1, oo",
    "1/(x*log(x)), 2, oo",
    "1/(x*log(x)^2), 2, oo",
    "exp(-1/x), 0, y",
    "1/x, 0, 0",
    "Piecewise((1/x, x > y), (0, True)), 0, 1",
    "Integral(l(u)/u^2, (u, x, 1)), 0, 1",
    "Integral(l(u*x), (u, 0, oo)), 0, 1",
    "Integral(l(u), (u, 0, 1/x)), 0, 1",
    "Integral(l(u)/x, (u, 0, oo)), 0, 1",
    "1/Integral(l(u), (u, 0, x)), 0, 1",
    f"l(x)/(omega - x)^2, 0, omega | {LIFE}",
    "Piecewise((1/x, x < y), (0, True)), 0, 1",
    "Integral(l(u)/u^2, (u, 1/x, 0)), 0, 1",
    "Integral(l(u)*u, (u, 1/x, 1)), 0, 1",
    "exp(-1/x), y, 0",
    "1/(x*log(x)^a), 2, oo",
    "exp(-1/x), 0, y | y != 0",
    "Integral(l(u)*x/(x^2 + u^2)^2, (u, 0, 1)), 0, 1",
]


@pytest.mark.parametrize("case", CONVERGE + DIVERGE + UNSETTLED)
def test_an_integral_converges_or_diverges(ask, case):
    text, _, given = case.partition(" | ")
    body, low, high = text.rsplit(", ", 2)
    node, known = read(ask, f"Integral({body}, (x, {low}, {high})) | {given}")
    node = node.over(known.worked(node.args[0]))
    if case in CONVERGE + DIVERGE:
        assert smoothness.converges(node, known) == (case in CONVERGE)
        assert smoothness.diverges(node, known) == (case in DIVERGE)
    elif low == high:
        assert not smoothness.diverges(node, known)
    else:
        assert not smoothness.converges(node, known)


@pytest.mark.parametrize("body", ["f(x)/x", "y/x", "x^y", "exp(-1/x)*y^2 + exp(-1/x)"])
def test_what_may_converge_is_not_said_to_diverge(ask, body):
    assert not smoothness.diverges(*read(ask, f"Integral({body}, (x, 0, y^3 + 2*y))"))


@pytest.mark.parametrize(
    ("term", "expected"), [("1/i^2", True), ("l(i)/(i - 1/2)^2", True), ("1/i", False)]
)
def test_a_sum_has_only_its_far_end_to_fear(ask, term, expected):
    node, known = read(ask, f"Sum({term}, (i, 1, oo))")
    assert smoothness.converges(node, known) == expected != smoothness.diverges(node, known)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Integral(2*l(x), (x, 5, oo))", True),
        ("Integral(l(x) + exp(-x), (x, 0, oo))", True),
        ("Integral(h(x), (x, 0, 1))", True),
        ("Integral(l(x) + h(x), (x, 0, oo))", False),
        ("Integral(x*l(x), (x, 0, oo))", False),
        ("Integral(l(x), (x, -oo, 0))", False),
    ],
)
def test_only_a_tail_that_is_written_counts_as_such(ask, text, expected):
    assert smoothness.is_written(*read(ask, f"{text} | Integral(l(a), (a, 0, oo)) > 1")) == expected
