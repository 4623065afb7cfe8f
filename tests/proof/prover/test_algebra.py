"""The normal form and the test for zero, with nothing given."""

import pytest
import sympy as sp

from formaldemog.proof.prover import algebra
from formaldemog.proof.prover.algebra import is_zero, normal
from formaldemog.proof.prover.language import raised
from formaldemog.proof.prover.nodes import Int, Jump, Prod, Total

x, y, z = sp.symbols("x y z", real=True)
exp, sqrt = sp.exp, sp.sqrt

EQUAL = [
    "exp(b*x/(b - c))*exp(-c*x/(b - c)) = exp(x)",
    "exp(x/9)*(exp(x/9) + y) = exp(2*x/9) + y*exp(x/9)",
    "(exp(b/(b - c)) + 1)*exp(c/(c - b)) = exp(1) + exp(c/(c - b))",
    "(sqrt(a + 1) + 1)^2 = a + 2 + 2*sqrt(a + 1)",
    "exp((b + 2)*log(a + 1)) = (a + 1)^2*exp(b*log(a + 1))",
    "exp((b + 1)*(log(a) + log(c))) = a*c*exp(b*log(a) + b*log(c))",
    "f(x*(y + 1)) = f(x*y + x)",
    "erf(y*(1 - x)/(z - t)) = -erf((x*y - y)/(z - t))",
    "sin(y*(1 - x)/(z - t)) = sin((x*y - y)/(t - z))",
    "cos(y*(1 - x)/(z - t)) = cos((x*y - y)/(z - t))",
    "atan(1/(z*(1 - t))) = -atan(1/(z*t - z))",
    "Piecewise((1, x > y), (2, True)) = Piecewise((2, y >= x), (1, True))",
    "Integral(2*f(x) - y*g(x), (x, 0, a))"
    " = 2*Integral(f(z), (z, 0, a)) - y*Integral(g(t), (t, 0, a))",
    "Integral(exp(x + y)*f(x), (x, 0, a)) = exp(y)*Integral(exp(x)*f(x), (x, 0, a))",
    "Integral(f(x)/(y*x + y), (x, 0, a)) = Integral(f(x)/(x + 1), (x, 0, a))/y",
    "Integral(f(x)/(x + 1)*x, (x, 0, a)) = Integral(f(x) - f(x)/(x + 1), (x, 0, a))",
    "y + Integral(x/(x + 1), (x, 0, a)) = y + Integral(x^2/(x^2 + x), (x, 0, a))",
    "Integral(3*x^2 + 1, (x, a, b)) = b^3 - a^3 + b - a",
    "Integral((x + 1)^2, (x, 0, 3)) = 21",
    "Integral(f(x), (x, a*(b + 1), a*b + a)) = 0",
    "Integral(f(x), (x, a, b)) = Integral(f(x), (x, a, c)) - Integral(f(x), (x, b, c))",
    "Integral(f(x), (x, a, oo)) = Integral(f(x), (x, 0, oo)) - Integral(f(x), (x, 0, a))",
    "Integral(Integral(f(x, y), (x, 0, y)), (y, 0, 1)) = Integral(f(y, x), (y, 0, x), (x, 0, 1))",
    "Integral(x*Integral(f(y), (y, 0, 1)), (x, 0, 2)) = 2*Integral(f(x), (x, 0, 1))",
    "Sum(i^2, (i, 3, n)) = n*(n + 1)*(2*n + 1)/6 - 5",
    "Sum(y, (i, j, n)) = y*(n - j + 1)",
    "Sum(f(i), (i, 2, 4)) = f(2) + f(3) + f(4)",
    "Sum(f(i), (i, n, n - 1)) = 0",
    "Product(f(i), (i, n, n + 1)) = f(n)*f(n + 1)",
    "Product(y*(f(i) + 1), (i, 1, n)) = Product(y*f(j) + y, (j, 1, n))",
    "Sum(f(i), (i, 1, n + 2)) = Sum(f(i), (i, 1, n)) + f(n + 1) + f(n + 2)",
    "Sum(f(i), (i, 0, n - 2)) = f(0) + Sum(f(i), (i, 1, n)) - f(n) - f(n - 1)",
    "Sum(f(i), (i, 3, oo)) = Sum(f(i), (i, 1, oo)) - f(1) - f(2)",
    "Sum(f(i), (i, j, n)) = Sum(f(i), (i, 1, n)) - Sum(f(i), (i, 1, j)) + f(j)",
    "Limit(-2*f(x), x, oo) = -2*Limit(f(y), y, oo)",
    "Derivative(2*f(x) + 2*g(x), x) = Subs(Derivative(2*g(y) + 2*f(y), y), y, x)",
    "Piecewise((1, x*(y + 1) > z), (2, True)) = Piecewise((2, z >= x*y + x), (1, True))",
    "Sum(f(i), (i, 1, 2*n + 1)) = Sum(f(i), (i, 1, 2*n)) + f(2*n + 1)",
]
UNEQUAL = [
    "exp(b*x/(b - c)) = exp(x)",
    "sqrt(a + 1)*exp(x) = sqrt(a + 1)*exp(y)",
    "exp((b + 1)*log(a)) + sqrt(c + 1) = a*exp(b*log(a))",
    "exp((b + 1)*log(a)) + exp((c + 1)*log(a)) = a*exp(b*log(a)) + exp(c*log(a))",
    "exp((b + 1/2)*log(a)) = a*exp(b*log(a))",
    "erf(y*(1 - x)) = erf(x*y - y)",
    "Piecewise((1, x > y), (2, True)) = Piecewise((1, y > x), (2, True))",
    "Integral(f(x), (x, 0, a)) = Integral(f(x), (x, 0, b))",
    "Integral(f(x), (x, 1, n)) = Sum(f(i), (i, 1, n))",
    "Integral(f(x), (x, 0, a))^2 = Integral(f(x)^2, (x, 0, a))",
    "x*Integral(f(x), (x, 0, a)) = Integral(x*f(x), (x, 0, a))",
    "Integral(f(x, y), (x, 0, 1), (y, 0, 2)) = Integral(f(y, x), (x, 0, 1), (y, 0, 2))",
    "Integral(f(x, y), (x, 0, 1), (y, 0, 1)) = Integral(f(x, x), (x, 0, 1))",
    "Integral(x*exp(sqrt(x + 1)*(sqrt(x + 1) + 1)), (x, 0, 1))"
    " = Integral(x*exp(x + sqrt(x + 1)), (x, 0, 1))",
    "Product(2*f(i), (i, 1, n)) = 2*Product(f(i), (i, 1, n))",
    "Product(i - m - 1, (i, 2, m + 1)) = 0",
    "Sum(f(i), (i, 4, 1)) = 0",
    "Limit(f(n), n, oo) = Limit(f(x), x, oo)",
    "Limit(f(x), x, 0) = Limit(f(x), x, 0, '-')",
    "x*oo = x*oo + y",
    "exp(b*log(a) + 2*c) = c^2*exp(b*log(a))",
    "exp(b*log(a) + log(2*c + 1) - log(c + 1/2)) = exp(b*log(a))",
    "(sqrt(a + 1) - 1)/((x + 1)^2 - x^2 - 2*x - 1) = 0",
    "Integral(f(x), (x, 0, a)) + 1/((x + 1)^2 - x^2 - 2*x - 1) = 0",
    "y + Integral(x/(x + 1), (x, 0, a)) = Integral(x^2/(x^2 + x), (x, 0, a))",
    "sqrt(a + 1)/(1/x + 1/y - (x + y)/(x*y)) = 0",
    "sqrt(a + 1)*(exp((b + 1)*log(2)) + exp(b*log(2))) = 2*sqrt(a + 1)*exp(b*log(2))",
]


@pytest.mark.parametrize("claim", EQUAL + UNEQUAL)
def test_zero_only_if_equal(ask, claim):
    before, after = map(ask.value, claim.split(" = "))
    assert is_zero(normal(before - after)) == (claim in EQUAL)


@pytest.mark.parametrize("text", ["x", "1/x", "sqrt(x)", "2^x", "x*f(x)"])
def test_only_a_whole_power_on_a_finite_range_is_integrated(ask, text):
    for ends in ("1, oo", "-oo, 1") if text == "x" else ("1, 2",):
        assert isinstance(normal(ask.value(f"Integral({text}, (x, {ends}))")), Int)


@pytest.mark.parametrize(
    "text",
    [
        "erf(y*(1 - x)/(z + 3)) + 2*sin((x - y)/(z - x)) + 3*cos(y*(1 - x)/z)",
        "Piecewise((1, x > y), (2, x == y), (4, True)) + Piecewise((8, y > x), (16, True))",
        "Limit(3*y*t*(t + z), t, 2)",
        "Subs(Derivative(2*y*t^3, t), t, 2)",
        "Product(2*y*i, (i, 1, n + 1)) + Sum(y*i^3 + 2^i, (i, 2, n + 2))",
    ],
)
def test_the_normal_form_has_the_same_value(ask, text):
    for point in ({x: 2, y: 5, z: 7}, {x: 5, y: 2, z: -1}):
        point[ask.value("n")] = 3
        forms = raised(normal(ask.value(text)), {}), ask.line(text).value
        found, expected = (float(form.doit().subs(point).doit()) for form in forms)
        assert found == pytest.approx(expected, rel=1e-12)


def test_a_step_is_the_same_seen_from_either_side():
    assert normal(Jump(x - y, 1, 2, 3)) == normal(Jump(y - x, 3, 2, 1)) == Jump(x - y, 1, 2, 3)


def test_merging_captures_no_variable(ask):
    inner = normal(ask.value("Integral(f(x), (x, 0, 1))"))
    own = inner.args[1]
    merged = algebra.merge(own * inner + y)
    assert merged.free_symbols == {own, y} and normal(merged) == own * inner + y
    assert algebra.merge(inner**2) == inner**2


@pytest.mark.parametrize(
    ("value", "unknowns", "expected"),
    [
        (2 * x * y + z * (x + 3) + 1, [x], [2 * y + z, 3 * z + 1]),
        (z * exp(x) - y + x, [exp(x), y], [z, -1, x]),
        (y, [x], [0, y]),
        (x * y, [x, y], None),
        (x**2 + x, [x], None),
        (x * (x + 1), [x], None),
        (y * (sp.sin(x) + 1), [x], None),
    ],
    ids=str,
)
def test_linear_parts(value, unknowns, expected):
    assert algebra.linear(value, *unknowns) == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (y * (x + z) ** 2, {x**2: y, x: 2 * y * z, 1: y * z**2}),
        (exp(x + y) * (exp(x) + z), {exp(2 * x): exp(y), exp(x): z * exp(y)}),
        (y * x + z * x + 1, {x: y + z, 1: 1}),
        (1 / (x * y + y) ** 2, {(x + 1) ** -2: y**-2}),
        (sqrt(x + y), {sqrt(x + y): 1}),
    ],
    ids=str,
)
def test_terms_in_a_variable(value, expected):
    assert algebra.terms(value, x) == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (1 + y * (x + 1) ** 2, 1 + x**2 * y + 2 * x * y + y),
        ((x + y) / (z * (z + 1) ** 2), x / (z**3 + 2 * z**2 + z) + y / (z**3 + 2 * z**2 + z)),
        (y * sqrt(x + 1) * (sqrt(x + 1) + 1), x * y + y + y * sqrt(x + 1)),
        (2 ** (x + 1), 2 * 2**x),
        (sp.sin(x * (y + 1)) * (z + 1), z * sp.sin(x * (y + 1)) + sp.sin(x * (y + 1))),
    ],
    ids=str,
)
def test_multiplying_out(value, expected):
    assert algebra.expanded(value) == expected


def test_sympy_does_not_see_into_what_is_masked():
    node = Int(x * (x + 1), x, y, z)
    assert algebra.masked(node * (y + 1), sp.expand) == node * y + node
    assert (algebra.size(node + y), algebra.weight(node + y)) == (3, 11)


@pytest.mark.parametrize("kind", [Total, Prod])
def test_a_long_sum_is_not_written_out(kind):
    assert algebra.in_full(kind(x, x, sp.S.One, sp.S(10**6))) is None
    assert algebra.peeled(kind(x, x, sp.S.One, y + 10**6)) is None
