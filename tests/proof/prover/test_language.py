"""What a line needs in order to have a value, what lies outside, and the way back to SymPy."""

import pytest
import sympy as sp

from formaldemog import InputError
from formaldemog.proof import define
from formaldemog.proof.formulas import Formula
from formaldemog.proof.prover import Outside, Prover
from formaldemog.proof.prover.language import lower, lowered, raised
from formaldemog.proof.prover.nodes import Jump, inside_out

x, y, z = sp.symbols("x y z", real=True)
a = sp.Symbol("a", positive=True)
i = sp.Symbol("i", integer=True)
f = sp.Function("f")

NEEDS = {
    "1/x": ["x != 0"],
    "x/x": ["x != 0"],
    "x^2*y^m": [],
    "x^j": ["x != 0"],
    "sqrt(x)": ["x >= 0"],
    "x^y": ["x > 0"],
    "x^(-1/2)": ["x > 0"],
    "log(x)": ["x > 0"],
    "gamma(x)": ["x > 0"],
    "uppergamma(y, x)": ["x > 0"],
    "expint(y, x)": ["x > 0"],
    "Ei(x)": ["x != 0"],
    "tan(x)": ["cos(x) != 0"],
    "factorial(x)": ["x + 1 > 0"],
    "binomial(x, 2)": [],
    "binomial(x, y)": ["y + 1 > 0", "x + 1 > y", "x + 1 > 0"],
    "Sum(f(i), (i, 3, j))": ["j >= 2"],
    "Product(f(i), (i, j, 3))": ["j <= 4"],
    "Sum(1/i, (i, 1, oo))": ["Sum(1/i, (i, 1, oo)) < oo"],
    "Integral(1/a, (a, 0, 1))": ["Integral(1/a, (a, 0, 1)) < oo"],
    "Integral(1/f(x), (x, 1, 2))": ["f(x) != 0 for 1 < x < 2", "f(1) != 0", "f(2) != 0"],
    "Integral(x/y, (x, 1, 2))": ["y != 0"],
    "Integral(x/x, (x, 1, 2))": [],
    "Integral(x/x, (x, -1, 2))": ["x != 0 for -1 < x < 2"],
    "Sum(i/i, (i, 1, n))": [],
    "Sum((2*i - 2)/(2*i - 2), (i, 1, n))": ["2*i != 2 for 0 < i < n + 1"],
    "Integral(log(y), (y, x, 2), (x, 1, 2))": [],
    "Piecewise((log(x), x > 0), (sqrt(-x), True))": [],
    "Integral(Piecewise((log(x*y), x*y > 0), (0, True)), (x, 1, 2))": [],
    "Limit(1/(x + y), x, 1)": [],
    "Limit(x/y, x, 1)": ["y != 0"],
    "Derivative(1/x, x)": ["x != 0"],
    "Sum(1/y + f(i), (i, j, j + n))": ["y != 0"],
    "Subs(1/x, x, y - 1)": ["y != 1"],
}


@pytest.mark.parametrize(("text", "expected"), NEEDS.items(), ids=NEEDS)
def test_what_a_line_needs(ask, text, expected):
    assert set(map(str, Prover([]).conditions(ask.line(text)))) == set(expected)


@pytest.mark.parametrize(
    "value",
    [
        sp.floor(x),
        sp.I * x,
        sp.Symbol("s", complex=True),
        sp.Symbol("s", real=False),
        sp.Symbol("s", commutative=False),
        sp.Function("q", complex=True)(x),
        sp.DiracDelta(x, 1),
        sp.Sum(f(i), (i, x, 3)),
        sp.Sum(f(i), (i, 1, x)),
        sp.Product(f(i), (i, 1, sp.oo)),
        sp.Derivative(f(i), i),
        sp.Derivative(f(x), (x, i)),
        sp.Piecewise((1, sp.Contains(x, sp.S.Integers)), (0, True)),
        sp.MatrixSymbol("A", 2, 2)[i, 0],
        x > 0,
    ],
    ids=str,
)
def test_outside_the_language(value):
    with pytest.raises(Outside):
        lowered(value)


def test_a_variable_is_a_plain_symbol_with_both_limits():
    for value in (
        sp.Integral(x, x),
        sp.Derivative(f(x) ** 2, f(x)),
        sp.Integral(x, (define("named", 2 * x), 0, 1)),
    ):
        with pytest.raises(InputError):
            lowered(value)


@pytest.mark.parametrize(
    "value",
    [
        sp.Abs(x - y),
        sp.sign(x - y),
        sp.Heaviside(x - y, 7),
        sp.Max(x, y, 2 * x - 1),
        sp.Min(x, y),
        sp.Piecewise((x, x < y), (5, sp.Eq(x, 1)), (7, True)),
        sp.Piecewise((x, (x <= 1) & (y > 0) & (x + y > 1)), (7, True)),
        sp.Piecewise((x, (x >= 1) | sp.Ne(y, 1)), (7, True)),
    ],
    ids=str,
)
def test_a_kink_has_sympys_value_everywhere(value):
    def chosen(node):
        edge, below, on, above = node.args
        return below if edge < 0 else above if edge > 0 else on

    for point in ({x: sp.S(p), y: sp.S(q)} for p in range(3) for q in range(3)):
        assert inside_out(lowered(value).xreplace(point), Jump, chosen) == value.xreplace(point)
        assert raised(lowered(value), {}).xreplace(point) == value.xreplace(point)


@pytest.mark.parametrize(
    "value",
    [
        sp.Integral(f(x) * y, (x, z, 2)),
        sp.Sum(f(i), (i, 1, sp.oo)),
        sp.Product(f(i), (i, 1, 3)),
        sp.Limit(f(x), x, y, "+"),
        sp.Limit(f(x), x, y, "-"),
        sp.Limit(f(x), x, 0, "+-"),
        sp.Limit(f(i), i, sp.oo),
        sp.Subs(sp.Derivative(f(x), (x, 2)), x, y),
        sp.Abs(x) + sp.DiracDelta(x) + sp.pi,
        sp.Symbol("undeclared") + sp.MatrixSymbol("A", 2, 2)[0, 1],
    ],
    ids=str,
)
def test_there_and_back(value):
    assert raised(lowered(value), {}) == value


def test_a_symbol_with_no_assumptions_is_real():
    assert lowered(sp.Symbol("undeclared")).is_real


def test_the_way_back_for_a_derivative():
    assert raised(lowered(f(x, y)).diff(y), {}) == f(x, y).diff(y)
    for arguments, slope in [((x, x), 3 * x**2), ((y, 2 * x), 12 * x**2)]:
        found = raised(lowered(f(*arguments)).fdiff(2), {})
        assert found.replace(f, lambda p, q: p + q**3).doit() == slope


@pytest.mark.parametrize(
    ("limit", "side", "whole"),
    [
        (sp.Limit(a, a, 0, "+-"), 1, False),
        (sp.Limit(a, a, 1, "+-"), 0, False),
        (sp.Limit(a, a, 0, "-"), -1, False),
        (sp.Limit(i, i, 0), 1, False),
        (sp.Limit(i, i, sp.oo), -1, True),
        (sp.Limit(x, x, sp.oo), -1, False),
    ],
    ids=str,
)
def test_the_side_and_the_variable_of_a_limit(limit, side, whole):
    _, variable, _, found = lowered(limit).args
    assert (found, bool(variable.is_integer)) == (side, whole)


def test_a_name_is_written_out_and_spelt_again():
    rate, curve = define("rate", x + y), define("curve(z)", f(z) + y)
    line = lower(Formula(sp.exp(rate) * curve(2 * x), ""))
    assert line.value == lowered(sp.exp(x + y) * (f(2 * x) + y)) and set(line.points) == {2 * x}
    assert raised(line.value, line.spelling) == sp.exp(rate) * curve(2 * x)
    moved = lower(Formula(sp.Subs(rate, y, z), ""))
    assert raised(moved.value, moved.spelling) == x + z


def test_an_inner_variable_does_not_capture_an_outer_one_of_its_name():
    area = define("area(y)", sp.Integral(f(x, y), (x, 0, 1)))
    outer = lowered(sp.Integral(area(x), (x, 0, 1)))
    assert outer.args[0].args[0].args == (outer.args[0].args[1], outer.args[1])
    assert outer.args[0].args[1] != outer.args[1]


def test_a_mixed_derivative_keeps_each_order():
    value = lowered(sp.Derivative(f(x, y, z), (x, 2), y, (z, 3)))
    assert [value.args[3], value.args[0].args[3], value.args[0].args[0].args[3]] == [3, 1, 2]


def test_a_need_keeps_only_the_ranges_that_bear_on_it():
    line = lower(Formula(sp.Integral(f(x) / y, (x, 0, 1), (y, 1, 2), (z, 2, 3)), ""))
    (need,) = [need for need in line.needs if need.allowed]
    assert [(scope.low, scope.high) for scope in need.scopes] == [(1, 2)]


HAS_A_VALUE = [
    "x/x, x, 0, '+-'",
    "sqrt(x)^2, x, 0",
    "sqrt(w*x)^2, x, 1",
    "exp(log(-x)), x, 0, '-'",
    "(x - 5)/(x - 5), x, oo",
    "sin(x)/(2*x*f(x)^2*exp(x)), x, 0",
    "log(f(x))/sqrt(g(x)), x, 0",
    "Integral(x*y/y, (y, 1, x)), x, oo",
    "Integral(sqrt(x + y)^2, (y, 0, 1)), x, 0",
    "Derivative(1/(2*f(x)), x), x, 0",
    "Limit(sqrt(x - y)^2, y, 0), x, 0",
]
HAS_NONE = [
    "sqrt(x)^2, x, -1",
    "sqrt(x)^2, x, 0, '+-'",
    "sqrt(a)^2, a, 0, '-'",
    "sqrt(x)^2, x, y",
    "exp(log(x)), x, -oo",
    "f(x)/f(x), x, 0",
    "x*y/(x*y), x, 0",
    "1/x + sqrt(x)^2, x, -1",
    "sqrt(f(x)) + f(x)/f(x), x, 0",
    "Integral(sqrt(x - y)^2, (y, 0, 1)), x, 0",
    "Limit(sqrt(y - x)^2, y, 0), x, 0",
]


@pytest.mark.parametrize("text", HAS_A_VALUE + HAS_NONE)
def test_what_sympy_cancels_under_a_limit_must_have_a_value_near_the_point(ask, text):
    assert Prover([]).defines(ask.line(f"Limit({text})")) == (text in HAS_A_VALUE)
