"""Derivatives against SymPy's, and the places where a formula changes."""

import math

import pytest

from formaldemog.proof.witness import calculus
from formaldemog.proof.witness.balls import NoValue, Undefined
from formaldemog.proof.witness.terms import ONE, ZERO, Unreadable, guarded, node, number, variable

SMOOTH = """exp(3*x); log(3*x); sin(3*x); cos(3*x); atan(3*x); asin(2*x); sinh(3*x); cosh(3*x);
tanh(3*x); erf(3*x); erfc(3*x); erfi(3*x); Ei(3*x); expint(3, x); uppergamma(y, x); gamma(x);
loggamma(x); polygamma(2, x); x**y; y**x; x**x; x*y*exp(x)*sin(x) + x**3; Abs(x - 1); Abs(x**3 + 1);
Min(x**2, 3*x); Min(x**2, -x); Max(x**2, 3*x); Max(x**2, -x);
Piecewise((x**2, x < 0), (x**3, x < y), (x, True))"""


@pytest.mark.parametrize("text", [text.strip() for text in SMOOTH.split(";")])
def test_the_chain_rule(bench, text):
    slope = bench.term(f"D({text}, x)")
    assert "slope" not in slope.kinds
    truth = bench.truth(f"diff({text}, x)", x=0.3, y=1.7)
    bench.encloses(bench.ball(slope, x=0.3, y=1.7), truth, 1e-12)


@pytest.mark.parametrize(
    ("text", "value", "differenced"),
    [
        ("D(floor(x) + sign(x) + Heaviside(x), x)", "0", False),
        ("D(log(x), x, x)", "-1/x**2", False),
        ("D(Sum(x**i, (i, 1, 3)), x)", "1 + 2*x + 3*x**2", False),
        ("D(I(a*x, (a, x**2, 3*x)), x)", "27*x**2/2 - 5*x**4/2", False),
        ("D(I(x**2, (x, y, 2*x)), x)", "8*x**2", False),
        ("D(I(exp(a*x), (a, 0, 1)), x, x)", "diff((exp(x) - 1)/x, x, 2)", False),
        ("D(I(Heaviside(a - x), (a, 0, 1)), x)", "-1", True),
        ("D(LambertW(x), x)", "diff(LambertW(x), x)", True),
        ("D(binomial(x, 2), x)", "x - 1/2", True),
        ("D(Sum(x**i, (i, 0, oo)), x)", "1/(1 - x)**2", True),
    ],
)
def test_where_no_rule_is_safe_differences_are_taken(bench, text, value, differenced):
    slope = bench.term(text)
    assert (slope.op == "slope" and len(slope.args) == 2) is differenced
    width = 1e-6 if differenced else 1e-11
    bench.encloses(bench.ball(slope, x=0.3, y=1.7), bench.truth(value, x=0.3), width)


@pytest.mark.parametrize(
    "text", ["uppergamma(x, x)", "Sum(i*x, (i, 0, floor(x)))", "Sum(i*x, (i, floor(x), 9))"]
)
def test_a_rule_is_for_the_last_argument_alone(bench, text):
    assert bench.term(f"D({text}, x)").op == "slope"


@pytest.mark.parametrize(
    "text",
    [
        "Abs(x - 2)",
        "Min(x, 2)",
        "floor(x)",
        "sign(x - 2)",
        "Heaviside(x - 2)",
        "Piecewise((x, x < 2), (2, True))",
        "log(-x)",
        "x + log(y - 5)",
    ],
)
def test_no_derivative_at_a_kink_or_where_there_is_no_value(bench, text):
    with pytest.raises(Undefined):
        bench.value(f"D({text}, x)", x=2, y=1)
    with pytest.raises(Undefined):
        bench.value(f"D({text}, x, x)", x=2, y=1)


def test_a_tie_in_another_variable_is_no_kink(bench):
    assert bench.value("D(Piecewise((x, y < 2), (3*x, True)), x)", x=1, y=2) == 3


def test_a_call_counts_its_derivatives_in_each_argument(bench):
    slope = bench.term("D(p(t, x), x, x)")
    assert slope.data == (0, (0, 2))
    assert calculus.derivative(node("note", bench.term("x")), bench.name("x")).args[0].data == 1


@pytest.mark.parametrize(
    ("text", "degree"),
    [
        ("y", 0),
        ("x*y + 1", 1),
        ("(x + 1)**2 + x", 2),
        ("x*(x + 1)**2", 3),
        ("D(x**2/y, x)", 1),
        ("(x**2 + 1)**2", 4),
    ],
)
def test_the_degree_of_a_polynomial(bench, text, degree):
    assert calculus.degree(bench.term(text), bench.name("x")) == degree


def test_lines_and_their_roots(bench):
    x = bench.name("x")
    slope, intercept = calculus.line(bench.term("y*(2*x - 1) + 7"), x)
    assert (bench.value(slope, y=3), bench.value(intercept, y=3)) == (6, 4)
    assert bench.value(calculus.root(bench.term("x*y - 6"), x), y=3) == 2
    assert calculus.line(bench.term("x*log(y)"), x)[1].data == 0
    for text in ("y", "x**2", "exp(x)", "1/x", "x*exp(x)"):
        assert calculus.root(bench.term(text), x) is None


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("exp(x) + x**2", []),
        ("Abs(x - 1) + sign(x - 2) + Heaviside(x - 3, 0) + DiracDelta(x - 4)", [6, 7, 8, 9]),
        ("Min(x, 1) + Max(x, 2) + Piecewise((1, x > 3), (0, True))", [7, 8, 9]),
        ("I(Abs(a - x), (a, 1, 3))", [7, 9]),
        ("I(Abs(a - x), (a, 1, oo))", [9]),
        ("I(a*Abs(1 - x), (a, 2, 3))", [9]),
        ("I(Abs(a - 1), (a, 2, 3))", []),
    ],
)
def test_edges(bench, text, sizes):
    found = calculus.edges(bench.term(text))
    assert sorted(abs(bench.value(edge, x=10)) for edge in found) == sizes


@pytest.mark.parametrize(
    ("text", "marks", "stairs", "curves"),
    [
        ("(x - 3)**2 + exp(y)", [], 0, 0),
        ("Abs(x - y)", [0, 5], 0, 0),
        ("1/(x - 3)", [0, 3], 0, 0),
        ("sqrt(x - 3)", [0, 3], 0, 0),
        ("(x - 3)**y", [0, 3], 0, 0),
        ("log(x - 3)", [0, 3, 4], 0, 0),
        ("exp(8*x - x**2)", [0, 4], 0, 0),
        ("exp(-(log(x) - log(y))**2)", [0, 1, 5], 0, 0),
        ("exp((x - 3)**2*x)", [0, 3], 0, 0),
        ("floor(x/2)", [0], 1, 0),
        ("floor(x**2)", [0], 0, 2),
        ("Abs(exp(x) - 3)", [0], 0, 2),
        ("Abs(I(exp(a), (a, 0, x)) - 3)", [0], 0, 0),
        ("I(exp(a - x + 2), (a, 0, 1))", [], 0, 0),
        ("exp(I(exp(a - x + 2), (a, 0, 1)))", [0], 0, 0),
    ],
)
def test_landmarks_of_an_integrand(bench, text, marks, stairs, curves):
    found = calculus.landmarks(bench.term(text), bench.name("x"))
    assert sorted({round(bench.value(mark, y=5), 9) for mark in found[0]}) == marks
    assert (len(found[1]), len(found[2])) == (stairs, curves)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("I(x**2*DiracDelta(x - 3), (x, 0, 5))", 9),
        ("I(x**2*DiracDelta(6 - 2*x), (x, 0, 5))", 4.5),
        ("I(x**2*DiracDelta(x - 3), (x, 5, 0))", -9),
        ("I(x**2*DiracDelta(x - 3), (x, 0, 2))", 0),
        ("I(x**2*DiracDelta(x - 3), (x, 4, 5))", 0),
        ("I(x*DiracDelta(x - 3) + DiracDelta(x - 1) + x, (x, 0, 4))", 12),
        ("I(x*D(sign(x - 3), x), (x, 0, 4))", 6),
        ("I(x*DiracDelta(y), (x, 0, 4))", 0),
    ],
)
def test_an_impulse_picks_out_a_value(bench, text, value):
    assert bench.value(text, y=1) == pytest.approx(value)


def test_an_impulse_at_a_jump_has_no_value(bench):
    body = bench.term("Piecewise((1, x > y), (0, True))") * bench.term("DiracDelta(x - y)")
    with pytest.raises(Undefined):
        bench.value(calculus.integral(body, bench.name("x"), ZERO, ONE), y=0.5)


@pytest.mark.parametrize(
    ("integrand", "error"),
    [
        ("DiracDelta(x)", NoValue),
        ("DiracDelta(x**2 - 1)", Unreadable),
        ("exp(DiracDelta(x - 1))", Unreadable),
        ("DiracDelta(x - 1)*DiracDelta(2*x - 2)", Unreadable),
    ],
)
def test_an_impulse_at_an_end_or_inside_a_function_has_no_value(bench, integrand, error):
    with pytest.raises(error):
        bench.value(f"I({integrand}, (x, 0, 2))")


def test_the_slope_of_a_stepped_solution_is_its_law(bench):
    t, y, v, x = map(variable, ("bt", "by", "bv", bench.name("x")))

    def flow(law, end, *start, component=0):
        return node(
            "flow",
            node("vector", v, law),
            end,
            *start,
            data=("ode", component),
            bound=("bt", "by", "bv"),
        )

    def slope(term):
        found = calculus.derivative(term, x.data)
        return bench.value(found, x=0.5), "slope" in found.kinds

    # y'' = t - y from (0, 2), so y = t + sin t.
    start = ZERO, ZERO, number(2)
    assert slope(flow(t - y, x**2, *start)) == (pytest.approx(1 + math.cos(0.25)), False)
    assert slope(flow(t - y, x**2, *start, component=1)) == (pytest.approx(-math.sin(0.25)), False)
    assert slope(flow(x, ONE, ZERO, ZERO, ZERO)) == (pytest.approx(0.5), True)
    assert slope(flow(ONE, ONE, x, ZERO, ZERO)) == (pytest.approx(-0.5), True)
    assert slope(flow(ONE, ONE, ZERO, x, ZERO)) == (pytest.approx(1), True)


def test_a_line_need_not_have_a_value_at_zero_but_keeps_its_other_conditions(bench):
    x = bench.name("x")
    assert bench.value(calculus.root(guarded(bench.term("x - 3"), bench.term("1/x")), x)) == 3
    zero = calculus.root(bench.term("x") - guarded(ONE, bench.term("log(y)")), x)
    assert bench.value(zero, y=2) == 1
    with pytest.raises(Undefined):
        bench.value(zero, y=-2)
