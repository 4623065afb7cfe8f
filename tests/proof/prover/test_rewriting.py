"""Givens put in, derivatives taken, kinks resolved, logarithms split: each only where it may be."""

import pytest
import sympy as sp

from formaldemog.proof.prover.nodes import Der, Impulse, Int, Jump
from formaldemog.proof.prover.rewriting import tidy

CORNER = "a in 0, 1: f(a) == a; a in 1, 2: f(a) == 1"
STEP = "a in 0, 1: f(a) == 1; a in 1, 2: f(a) == 0"
CUBE = "a in 0, 2: f(a) == a^3"

EQUAL = [
    # Givens
    f"f(1/2) + f''(1) = 49/8 | {CUBE}",
    f"f(2) + f'(2) = 20 | {CUBE}",
    f"f(1) = 1 | {CORNER}",
    f"f'(0) = 1 | {CORNER}",
    "f'''(y) = 2 | x: f'(x) == x^2",
    "Derivative(p(y, z), y, z) = 2*y | x t: p(x, t) == x^2*t",
    "Derivative(p(0, y), y) = 2*y | t: p(0, t) == t^2",
    "Sum(f(i), (i, 1, n)) = n | j: f(j) == 1",
    "f(0) = 2 | a: f(a) == 1/a; f(0) == 2",
    # Derivatives
    "Derivative(x^4, x, 3) = 24*x",
    "Derivative(Abs(x - 1), x) = -1 | x < 1",
    "Subs(Derivative(Integral(exp(-x*a), (a, 0, oo)), x), x, 1) = -Integral(a*exp(-a), (a, 0, oo))",
    # Kinks and impulses
    "Abs(x) = x | x >= 0",
    "Max(x, y) = y | x <= y",
    "sign(x - y) = -1 | x < z; z < y",
    "Heaviside(x) = 1/2 | x == 0",
    "Piecewise((Abs(x), x < 0), (x, True)) = Piecewise((-x, x < 0), (x, True))",
    "Piecewise((sign(x), x > 0), (sign(x), True)) = sign(x)",
    "Limit(f(Abs(x)), x, oo) = Limit(f(x), x, oo)",
    "Integral(Abs(2*x - 2), (x, 0, 3)) = 5",
    "Integral(Abs(x - 1), (x, 3, 0)) = -5/2",
    "Integral(Abs(x^2 - 1), (x, 0, 2)) = 2",
    "Integral(Min(x, w), (x, 0, w + 1)) = w^2/2 + w",
    "Integral(f(x)*Heaviside(x - y), (x, -oo, oo)) = Integral(f(x), (x, y, oo))",
    f"Integral(f(x), (x, 1/2, 2)) = 1/2 | {STEP}",
    "Integral(f(x)*DiracDelta(4 - 2*x) + x, (x, 0, 4)) = f(2)/2 + 8",
    "Integral(DiracDelta(x - 1) + Abs(x - 2)*DiracDelta(x - 2), (x, 0, 3)) = 1",
    "Integral(DiracDelta(x - 2) + DiracDelta(x + 1) + 1, (x, 0, 1)) = 1",
    "Integral(Integral(Abs(y - x), (y, 0, 1)), (x, 0, 1)) = 1/3",
    # Sums and products
    "Sum(Abs(i), (i, -1, 2)) = 4",
    "Product(f(i), (i, 1, m + 1)) = f(m + 1)*Product(f(i), (i, 1, m))",
    "Product(f(i), (i, j, n + 1)) = f(n + 1)*Product(f(i), (i, j, n)) | j <= n + 1",
    "log(Product(l(i), (i, 1, n))) = Sum(log(l(i)), (i, 1, n))",
    # Powers and logarithms
    "log(12*a^2/(b + c)) = 2*log(2) + log(3) + 2*log(a) - log(b + c)",
    "log(a^2*b + a*b^2) = log(a) + log(b) + log(a + b)",
    "log(x*y) = log(-x) + log(-y) | x < 0; y < 0",
    "log(k^2*x) = 2*log(-k) + log(x)",
    "log(k^3*x) = 3*log(-k) + log(-x)",
    "log(exp(x)*y) = x + log(y)",
    "log(x^2/3) = 2*log(x) - log(3) | x > 0",
    "(x*y)^z = x^z*y^z | x > 0; y > 0",
    "1/(1 + 2^(2*x)) = 1/(1 + 4^x)",
    "sqrt(x^2*y) = x*sqrt(y) | x > 0",
    "sqrt(x^2 + 2*x + 1) = Abs(x + 1)",
    "(exp(x)*y + exp(x))^(1/3) = exp(x/3)*(y + 1)^(1/3)",
    "Integral(log(x^2), (x, 1, 2)) = 2*Integral(log(x), (x, 1, 2))",
    "Piecewise((log(x^2), x > 0), (0, True)) = Piecewise((2*log(x), x > 0), (0, True))",
    "erfc(x) + erf(x) = 1",
    "cosh(x) - sinh(x) = exp(-x)",
    "tanh(x)*cosh(x) = sinh(x)",
    "tan(x)*cos(x) = sin(x)",
    "expint(1, a) = -Ei(-a)",
    "f''(y) = 2*y | x: f'(x) == x^2",
    "(exp(1/x)*y + exp(1/x))^(1/3) = exp(1/(3*x))*(y + 1)^(1/3)",
    "(x^2*y + x^2)^(1/3) = x^(2/3)*(y + 1)^(1/3) | x > 0",
    "Derivative(Derivative(x^3, x)*x, x) = 9*x^2",
]
# Each is false, or has no value, for something that the givens allow.
UNEQUAL = [
    f"f(3) = 27 | {CUBE}",
    f"f(1) = 1 | {STEP}",
    f"f(1) = 0 | {STEP}",
    f"f'(1) = 1 | {CORNER}",
    f"Limit(f'(x), x, 1) = f'(1) | {CORNER}",
    "f(y) = y^2 | x: f'(x) == x^2",
    "f(0) = 0 | a in 0, 1: f(a) == sign(a)",
    "f(0) = 0 | a in 0, 1: f(a) == a/(a + w)",
    "f(0) = 0 | a in 0, 1: f(a) == Integral(a*exp(-a*u), (u, 0, oo))",
    "f'(1) = 0 | j: f(j) == 0",
    "Subs(Derivative(p(x, y), x), x, y) = 0 | t: p(t, t) == 1",
    "Subs(Derivative(p(x, y), x), x, z) = 0 | t: p(z, t) == 1",
    "Derivative(Abs(x), x) = 1 | x >= 0",
    "Subs(Derivative(x*Abs(x), x, 2), x, 0) = 0",
    "Abs(x) = x | x != 0",
    "sign(w) = 1",
    "Limit(sin(1/Abs(x)), x, 0, '+-') = Limit(sin(1/x), x, 0, '+-')",
    "Integral(Abs(x - y), (x, 0, 1)) = y^2 - y + 1/2",
    "Integral(Abs(y*x - y), (x, 0, 2)) = y",
    "Integral(DiracDelta(x), (x, 0, 1)) = 1",
    "Integral(DiracDelta(x), (x, 0, 1)) = 0",
    "Integral(DiracDelta(x - 1), (x, 2, 0)) = 0",
    "Integral(DiracDelta(x - 1), (x, 2, 0)) = 1",
    "Integral(DiracDelta(x - a), (x, 0, 1)) = 0",
    "Integral(sign(x)*DiracDelta(x), (x, -1, 1)) = 0",
    "Integral(DiracDelta(x)^2, (x, -1, 1)) = 1",
    "Integral(DiracDelta(x)*DiracDelta(x - y), (x, -1, 1)) = DiracDelta(y)",
    "Integral(DiracDelta(y*x), (x, -1, 1)) = 1/Abs(y)",
    "Integral(DiracDelta(x^2 - 1), (x, 0, 2)) = 1",
    "Product(i - m - 1, (i, 2, m + 1)) = 0",
    "log(Product(f(i), (i, 1, n))) = Sum(log(f(i)), (i, 1, n))",
    "log(x*y) = log(x) + log(y)",
    "log(x^2) = 2*log(x)",
    "w^a = exp(a*log(w))",
    "sqrt(x*y) = sqrt(x)*sqrt(y)",
    "sqrt(k^2*x + 2*k*x + x) = (k + 1)*sqrt(x)",
    "expint(b, a) = -Ei(-a)",
    "p(0, 1) = 0 | a t in 0, 1: p(a, t) == Integral(a*exp(-a*u), (u, 0, oo))",
]


@pytest.mark.parametrize("case", EQUAL + UNEQUAL)
def test_rewritten_alike_only_if_equal(ask, case):
    claim, _, given = case.partition(" | ")
    before, after = (ask.value(line) for line in claim.split(" = "))
    known = ask.known(given)
    assert known.vanishes(known.worked(before) - known.worked(after)) == (case in EQUAL)


@pytest.mark.parametrize(
    "text",
    [
        "log(12*a^2/(5*a + 5)) + log(k^3*x) + log(k^2*a + k^2)",
        "(k^2*a + k^2)^(1/3) + (k*x*a + k*x)^(3/2) + (4*a + 4)^x",
        "log(1000003*a) + tanh(x) + erfc(x) + tan(x)",
    ],
)
def test_tidying_keeps_the_value(ask, text):
    point = {ask.value("a"): 7, ask.value("k"): -3, ask.value("x"): -2}
    found, expected = (
        complex(form.subs(point)) for form in (tidy(ask.value(text), ask.known()), ask.value(text))
    )
    assert found == pytest.approx(expected, rel=1e-12)


def test_a_variable_that_an_end_holds_too_is_renamed(ask):
    x = ask.value("x")
    inner = Int(ask.value("sign(x - 1)"), x, sp.S.Zero, x)
    found = ask.known().worked(Int(inner, x, sp.S(2), sp.S(3)))
    assert ask.known().vanishes(found - sp.S.Half)


def test_a_given_slope_is_differentiated_as_often_as_is_lacking(ask):
    y = ask.value("y")
    assert ask.known("x: f'(x) == x^4").worked(ask.value("f(y)").diff(y, 3)) == 12 * y**2


def test_a_derivative_is_taken_as_far_as_it_exists(ask):
    found = ask.known().worked(ask.value("Subs(Derivative((x^2 + x^4)^(4/3), x, 3), x, 0)"))
    assert isinstance(found, Der) and found.args[3] == 2


def test_a_derivative_is_left_where_its_integral_diverges(ask):
    value = ask.value("Subs(Derivative(Integral(l(x*a), (a, 0, oo)), x), x, 0)")
    assert isinstance(ask.known().worked(value), Der)


def test_what_is_not_resolved_is_kept(ask):
    for text, kind in [
        ("Abs(x)", Jump),
        ("Integral(Limit(DiracDelta(x*t), t, oo), (x, 0, 1))", Impulse),
    ]:
        assert ask.known().worked(ask.value(text)).has(kind)
