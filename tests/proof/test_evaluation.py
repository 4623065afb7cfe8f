"""evaluate, against values that are known by another method."""

import math

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad

import formaldemog as fd
from formaldemog.models.stable import Stable
from formaldemog.proof import define, evaluate

a, x, y, t, r, k, mu, omega = sp.symbols("a x y t r k mu omega", real=True)
n = sp.Symbol("n", integer=True)
ell, h, m, f = sp.symbols("ell h m f", cls=sp.Function)
PERU = fd.country("Peru", 2020)
TABLE, LAW = PERU.life_table, fd.Gompertz(1e-5, 0.11)
AGES = np.array([0, 0.5, 1, 17.3, 65, 99.9, 100, 104])
both = pytest.mark.parametrize("law", [LAW, TABLE], ids=["law", "table"])


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


@both
def test_life_expectancy_at_many_ages(law):
    found = evaluate("Integral(ell(x), (x, a, oo))/ell(a)", {ell: law.survival, a: AGES})
    assert found == close(law.life_expectancy(AGES))


@both
def test_nested_integrals_over_an_infinite_range(law):
    e0 = "Integral(exp(-Integral(h(x), (x, 0, a))), (a, 0, oo))"
    assert evaluate(e0, {h: law.hazard}) == close(law.life_expectancy())
    lost = "Integral(h(a)*Integral(ell(x), (x, a, oo)), (a, 0, oo))"
    entropy = "-Integral(ell(a)*log(ell(a)), (a, 0, oo))"
    values = {h: law.hazard, ell: law.survival}
    assert evaluate(lost, values) == close(evaluate(entropy, values))


def test_lotkas_equation_on_real_schedules_wrapped_or_not():
    rate, lotka = Stable(PERU).intrinsic_rate, "Integral(exp(-r*a)*ell(a)*m(a), (a, 0, oo))/2.05"
    assert evaluate(lotka, {r: rate, ell: TABLE.survival, m: PERU.fertility.rate}) == close(1)
    wrapped = {ell: 1, m: lambda age: TABLE.survival(age) * PERU.fertility.rate(age)}
    assert evaluate(lotka + " - 1", wrapped | {r: rate}) == pytest.approx(0, abs=1e-9)


def test_momentum_at_many_times():
    g = define("g(a, t)", "exp(-a*k/2 + a**2*k/(2*mu) - k*t*a/mu)")
    size = define("size(t)", sp.Integral(g(a, t) * ell(a), (a, 0, omega)))
    times = np.linspace(-100, 100, 9)
    momentum = LAW.life_expectancy() / mu * sp.Integral(g(a, t) / size(t), (a, 0, mu))
    found = evaluate(momentum, {ell: LAW.survival, mu: 30, k: -0.02, omega: np.inf, t: times})
    assert found == close(fd.Pseudostable(LAW, 30, -0.02).momentum(times))


def test_an_argument_is_not_captured_by_the_integral_of_a_definition():
    area = define("area(t)", "Integral(t*a, (a, 0, 1))")
    assert evaluate(sp.Integral(area(a), (a, 0, 2)), {}) == close(1)


@both
def test_derivatives(law):
    slope = "-Derivative(log(ell(a)), a)"
    assert evaluate(slope, {ell: law.survival, a: AGES}) == close(law.hazard(AGES))
    wrapped = {ell: lambda age: law.survival(age), a: AGES[3:]}
    assert evaluate(slope, wrapped) == close(law.hazard(AGES[3:]), 1e-7)
    assert evaluate("Integral(-Derivative(ell(a), a), (a, 0, oo))", wrapped) == close(1, 1e-8)


def test_higher_and_partial_derivatives():
    found = evaluate("Derivative(h(a), a, 2)", {h: LAW.hazard, a: AGES})
    assert found == close(0.11**2 * LAW.hazard(AGES), 1e-8)
    mixed = evaluate("Derivative(f(a, 2*t), a, t)", {f: lambda u, v: np.exp(u * v / 9), a: 1, t: 1})
    assert mixed == close(2 / 9 * math.exp(2 / 9) * (1 + 2 / 9), 1e-8)


def test_a_jump_that_moves_under_an_integral_counts_in_its_slope():
    slope = "Derivative(Integral(m(a + t), (a, 0, 10)), t)"
    rate = PERU.fertility.rate
    assert evaluate(slope, {m: rate, t: 12.5}) == close(rate(22.5) - rate(12.5), 1e-7)


def test_jumps_that_nobody_announces():
    step = {f: lambda age: 1.0 if age < math.pi else 3.0, t: [4, 10]}
    assert evaluate("Integral(f(a), (a, 0, t))", step) == close(
        [12 - 2 * math.pi, 30 - 2 * math.pi]
    )


def test_one_odd_year_on_a_surface():
    crisis = {f: lambda age, time: time + (age // 1 == 33), t: 1}
    assert evaluate("Integral(f(a, t), (a, 0, 100))", crisis) == close(101)


def test_a_convolution_with_a_table():
    found = evaluate(
        "Integral(exp(r*x)*ell(t - x), (x, 0, t))", {ell: TABLE.survival, r: 0.01, t: [3, 70]}
    )
    second = quad(
        lambda u: math.exp(0.01 * (70 - u)) * TABLE.survival(u), 0, 70, points=TABLE.ages[1:15]
    )
    assert found[1] == close(second[0])


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("Integral(exp(-x**2), (x, -oo, oo))", math.sqrt(math.pi)),
        ("Integral(1/(1 + x**2), (x, 0, oo))", math.pi / 2),
        ("Integral(exp(-x/100000), (x, 0, oo))", 1e5),
        ("Integral(exp(-(x - 900)**2/50), (x, 0, oo))", math.sqrt(50 * math.pi)),
        ("Integral(1/sqrt(x), (x, 0, 1))", 2),
        ("Integral(1/sqrt(1 - x), (x, 0, 1))", 2),
        ("Integral(log(x), (x, 1, 0))", 1),
        ("Integral(Abs(x - 0.3), (x, 0, 1))", 0.29),
        ("Integral(x*y, (y, 0, x), (x, 0, 2))", 2),
        ("Integral(Piecewise((1, x < 0.001), (0, True)), (x, 0, oo))", 0.001),
        ("Sum(1/2**n, (n, 0, oo))", 2),
        ("Sum(n, (n, 1, 1000))", 500500),
        ("Limit((1 - exp(-x))/x, x, 0)", 1),
        ("Subs(Derivative(x**3, x), x, 2)", 12),
        ("expint(1.5, 2)", float(sp.expint(1.5, 2))),
    ],
)
def test_known_values(text, right):
    found = evaluate(text, {})
    assert type(found) is float
    assert found == close(right)


def test_cancellation_is_mended_where_it_can_be_and_refused_where_not():
    rates = np.array([1e-30, 1e-12, 0.5])
    assert evaluate("(1 - exp(-r))/r", {r: rates}) == close(-np.expm1(-rates) / rates)
    assert evaluate("(1 - exp(-r))/r", {r: 1e-30}, digits=50) == 1
    assert evaluate("sin(x)**2 + cos(x)**2 - 1", {x: [0.3, 2]}).tolist() == [0, 0]
    with pytest.raises(fd.InputError, match="accurately"):
        evaluate("(ell(a) - ell(a + x))/x", {ell: LAW.survival, a: 50, x: 1e-13})


def test_arrays_broadcast_and_pieces_stay_in_their_domain():
    pieces = "Piecewise((ell(t - a), t >= a), (0, True))"
    found = evaluate(pieces, {ell: LAW.survival, t: [[10], [50]], a: [0, 20, 60]})
    assert found == close(LAW.survival([[10, 0, 0], [50, 30, 0]]) * [[1, 0, 0], [1, 1, 0]])
    assert evaluate("Derivative(2*t, t)", {t: [1, 2]}).tolist() == [2, 2]


@pytest.mark.parametrize(
    ("text", "values", "cause"),
    [
        ("Integral(1/x, (x, 1, oo))", {}, "diverges"),
        ("Integral(1/x, (x, 0, 1))", {}, "diverges"),
        ("Integral(1/x, (x, -1, 1))", {}, "diverges"),
        ("Integral(log(x), (x, -1, 1))", {}, "no real value"),
        ("Integral(exp(a)*ell(a), (a, 0, oo))", {ell: TABLE.survival}, "diverges"),
        (
            "Integral(h(a)*ell(a), (a, 0, oo))",
            {h: fd.Rectangular(80).hazard, ell: fd.Rectangular(80).survival},
            "infinite",
        ),
        (
            "Integral(exp(a/50)*ell(a), (a, 0, oo))",
            {ell: lambda age: np.exp(-age / 50)},
            "diverges",
        ),
        ("Integral(a*Derivative(m(a), a), (a, 0, 60))", {m: PERU.fertility.rate}, "across a jump"),
        ("1/t", {t: [1, 0]}, "at t = 0"),
        ("ell(a)", {ell: TABLE, a: 1}, "table.survival"),
        ("ell(a)", {ell: TABLE.survival, a: -1}, "ell fails: age -1"),
        ("ell(a)", {}, "no value is given for a, ell"),
        ("a*t", {a: [1, 2], t: [1, 2, 3]}, "do not fit"),
        ("a", {a: [1, np.nan]}, "missing"),
        ("a == 1", {a: 1}, "statement"),
    ],
)
def test_refusals(text, values, cause):
    with pytest.raises(fd.InputError, match=cause):
        evaluate(text, values)
