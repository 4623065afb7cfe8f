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
        ("Integral(exp(x), (x, -oo, -500))", math.exp(-500)),
        ("Integral(exp(-x), (x, 500, oo))", math.exp(-500)),
        ("Integral(exp(x/100), (x, -oo, 300))", 100 * math.exp(3)),
        ("Integral(exp(-x/100), (x, oo, -300))", -100 * math.exp(3)),
        ("Integral(Max(x, 1 - 2*x), (x, 0, 1))", 2 / 3),
        ("Integral(Min(x, 1), (x, 0, 3))", 2.5),
        ("Integral(Piecewise((1, (x > 700) & (x < 700.5)), (0, True)), (x, 0, oo))", 0.5),
        ("Integral(Heaviside(2*x - 1400)*Heaviside(1401 - 2*x), (x, 0, 1000))", 0.5),
        ("Integral(Integral(Heaviside(x - y - 1), (y, 0, 1)), (x, 0, 3))", 1.5),
        ("Product(n, (n, 1, 5))", 120),
        ("Product(1 + 1/2**(2**n), (n, 0, 9))", 2),
        ("Sum(n*x, (n, 1, x), (x, 1, 3))", 25),
        ("Limit(Integral(exp(-x), (x, 0, t)), t, oo)", 1),
        ("Limit(Abs(x)/x, x, 0, '-')", -1),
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
        ("a", [1], "as a dict"),
        ("a", {a: TABLE.survival}, "takes numbers"),
        ("ell(a)", {ell: a, a: 1}, "is a function"),
        ("ell(a)", {ell: sp.Lambda((a, t), a), a: 1}, "has 1 arguments, but is given 2"),
        ("a", {a: t, t: a}, "in terms of itself"),
        ("x + O(x**2)", {x: 1}, "the remainder"),
        (sp.Integral(x, x), {}, "both its limits"),
        ("Integral(DiracDelta(x - 1), (x, 0, 2))", {}, "integrate it out"),
        ("Limit(ell(a), a, oo)", {ell: LAW.survival}, "cannot find the limit"),
        ("Limit(Integral(t*x, (x, 0, 1)), t, 0)", {}, "cannot find the limit"),
        ("Limit(sin(x), x, oo)", {}, "cannot find the limit"),
        ("Sum(n, (n, a, t))", {a: 0.5, t: 3}, "whole number"),
        ("Sum(n, (n, a, t))", {a: 0, t: [3, 3.5]}, "whole number"),
        ("Sum(n, (n, a, t))", {a: [1, 5], t: 3}, "run upwards"),
        ("Sum(f(n), (n, 1, oo))", {f: lambda count: 1 / count}, "diverges"),
        ("sqrt(a)", {a: [1, -1]}, "no real value at a = -1: it is undefined or too large$"),
        ("exp(a)", {a: 1000}, "too large"),
        ("Piecewise((1, a > 0))", {a: -1}, "no real value"),
        ("Integral(f(x), (x, 0, log(a)))", {f: np.cos, a: -1}, "no real value"),
        ("Derivative(f(a), a)", {f: np.sqrt, a: 0}, "accurately"),
        ("Integral(Derivative(m(60 - a), a), (a, 0, 60))", {m: PERU.fertility.rate}, "a jump"),
    ],
)
def test_refusals(text, values, cause):
    with pytest.raises(fd.InputError, match=cause):
        evaluate(text, values)


def test_a_defined_name_can_be_given_a_value_at_any_depth():
    mean = define("m_1", "Integral(a*ell(a), (a, 0, omega))")
    twice = define("twice", 2 * mean + r)
    grown = define("grown(t)", "twice*t")
    for key in (mean, "m_1"):
        assert evaluate(mean, {key: 3}) == 3
        assert evaluate(grown(t), {key: [3, 4], r: 1, t: 10}).tolist() == [70, 90]
    assert evaluate(sp.Integral(grown(a), (a, 0, 2)), {twice: 5}) == close(10)
    assert evaluate(twice, {mean: r**2, r: 3}) == 21
    area = define("area", sp.Integral(grown(a), (a, 0, 1)))
    for key in (grown, grown(t), "grown"):
        assert evaluate(area, {key: np.exp}) == close(math.e - 1)
    with pytest.raises(fd.InputError, match="no value is given for r$"):
        evaluate(twice, {mean: 3})
    with pytest.raises(fd.InputError, match="at m_1 = 0"):
        evaluate(1 / mean, {mean: 0})


@pytest.mark.parametrize(
    ("values", "right"),
    [
        ({f: sp.Lambda(x, x**2), a: 3}, 9),
        ({f: sp.Lambda(x, x * t), a: 3, t: 2}, 6),
        ({f: sp.exp, a: 3}, math.exp(3)),
        ({f: math.exp, a: [3, 1]}, [math.exp(3), math.e]),
        ({f: 2.5, a: 0}, 2.5),
        ({f(x): np.exp, a: 2 * t, t: 1.5}, math.exp(3)),
        ({"f": np.exp, "a": sp.pi}, math.exp(math.pi)),
        ({f: np.exp, a: []}, []),
    ],
)
def test_the_kinds_of_value(values, right):
    assert evaluate("f(a)", values) == close(right)


def test_a_value_at_one_place_does_not_stand_for_the_function():
    with pytest.raises(fd.InputError, match="no value is given for f"):
        evaluate("f(a)", {f(0): 1, a: 2})


def test_a_matrix_has_its_entries_last():
    found = evaluate(sp.Matrix([[a, 1, 2 * a], [0, a**2, 5]]), {a: [1, 3]})
    assert found.tolist() == [[[1, 1, 2], [0, 1, 5]], [[3, 1, 6], [0, 9, 5]]]


@pytest.mark.parametrize(
    ("method", "slope"),
    [
        (TABLE.survival, lambda age: -TABLE.hazard(age) * TABLE.survival(age)),
        (TABLE.cumulative_hazard, TABLE.hazard),
        (LAW.life_expectancy, None),
        (PERU.fertility.cumulative, PERU.fertility.rate),
    ],
)
def test_the_exact_slopes_of_a_schedule(method, slope):
    ages = np.array([17.3, 33.0, 41.9])
    differenced = (method(ages + 1e-4) - method(ages - 1e-4)) / 2e-4
    found = evaluate("Derivative(f(a), a)", {f: method, a: ages})
    assert found == close(slope(ages) if slope else differenced, 1e-6)


def test_a_slope_is_taken_on_the_side_that_has_room():
    def wrapped(age):
        return TABLE.cumulative_hazard(age)

    ages = np.array([0, 1e-3, 5 - 1e-7, 5, 5 + 1e-7, 60])
    assert evaluate("Derivative(f(a), a)", {f: wrapped, a: ages}) == close(TABLE.hazard(ages), 1e-7)
    assert evaluate("Derivative(f(a), a)", {f: lambda age: 3 + 0 * age, a: 2}) == 0
    fast = evaluate("Derivative(f(a), a)", {f: lambda age: np.sin(40 * age), a: [0.1, -0.2]})
    assert fast == close(40 * np.cos([4, -8]), 1e-8)


def test_the_slope_of_a_slope_whose_point_moves():
    # By hand: the slope of f(t, t) = t^3 + sin(t)*t twice over.
    found = evaluate("Derivative(f(t, t), t, 2)", {f: lambda u, v: u**2 * v + np.sin(u) * v, t: 2})
    assert found == close(12 + 2 * math.cos(2) - 2 * math.sin(2), 1e-6)


def test_a_slope_may_be_integrated_up_to_a_jump():
    def stepped(age):
        return age**2 + (age >= 5)

    area = "Integral(Derivative(f(x), x), (x, a, t))"
    assert evaluate(area, {f: stepped, a: [1, 5], t: [4.5, 7]}) == close([19.25, 24], 1e-7)
    with pytest.raises(fd.InputError, match="across a jump"):
        evaluate(area, {f: stepped, a: 1, t: [4, 7]})


def test_sums_and_products_over_ranges_of_their_own():
    counts = np.array([0, 1, 128, 129, 5000])
    assert evaluate("Sum(f(n), (n, 1, t))", {f: np.abs, t: counts}) == close(
        counts * (counts + 1) / 2
    )
    rising = evaluate("Product(f(n), (n, 1, t))", {f: lambda count: 1 + 1 / count, t: counts})
    assert rising == close(counts + 1)
    slow = evaluate("Sum(f(n)**n, (n, a, oo))", {f: lambda count: 0.99, a: [0, 2]})
    assert slow == close([100, 98.01])
    late = evaluate(
        "Sum(f(n), (n, 0, 1000))", {f: lambda count: (count == 0) + 2.0 * (count == 900)}
    )
    assert late == 3


def test_more_problems_than_are_solved_at_once():
    ends = np.linspace(0, 3, 5000)
    assert evaluate("Integral(f(x), (x, 0, t))", {f: np.exp, t: ends}) == close(np.expm1(ends))
    assert evaluate("Integral(f(x)*exp(t*x), (x, 0, 1))", {f: np.exp, t: ends}) == close(
        np.expm1(1 + ends) / (1 + ends)
    )


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("Integral(f(x), (x, -oo, oo))", math.sqrt(math.pi)),
        ("Integral(f(x/1000), (x, -oo, 0))", 500 * math.sqrt(math.pi)),
        ("Integral(f((x - 5000)/100), (x, 0, oo))", 100 * math.sqrt(math.pi)),
        ("Integral(f((x + 5000)/100), (x, -oo, 0))", 100 * math.sqrt(math.pi)),
        ("Integral(f((x - 900)/50), (x, 900, oo))", 25 * math.sqrt(math.pi)),
        ("Integral(f((x + 900)/50), (x, -oo, -900))", 25 * math.sqrt(math.pi)),
        ("Integral(f(x), (x, oo, 0))", -math.sqrt(math.pi) / 2),
        ("Integral(f(x), (x, oo, oo))", 0),
        ("Integral(f(sqrt(x))/sqrt(x), (x, 0, oo))", math.sqrt(math.pi)),
        ("Integral(f(x)*exp(x), (x, -oo, oo))", math.sqrt(math.pi) * math.exp(0.25)),
        ("Integral(f(x) + Heaviside(x - 9000)*Heaviside(9001 - x), (x, 0, oo))", 1.886226925452758),
        (
            "Integral(f(x) + Heaviside(x + 9001)*Heaviside(-9000 - x), (x, -oo, 0))",
            1.886226925452758,
        ),
        ("Integral(f(x) + Max(0, 1 - 1000*Abs(x - 70)), (x, 0, 100))", 0.887226925452758),
        ("Integral(f(x)*f(y)*f(1), (y, 0, x), (x, 0, oo))", math.pi / 8 / math.e),
        ("log(f(3))*Min(f(0), 2)*Max(f(0), 2)", -18),
    ],
)
def test_known_values_that_mpmath_cannot_make_good(text, right):
    assert evaluate(text, {f: lambda value: np.exp(-(value**2))}) == close(right)


def test_a_limit_takes_the_signs_of_the_values_given():
    assert evaluate("Limit(1/(1 + exp(r*t)), t, oo) + t", {r: -1, t: 5}) == 6
    assert evaluate("Limit(1/(1 + exp(r*t)), t, oo) + t", {r: 1, t: 5}) == 5


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("log(1 + r)", np.log1p),
        ("sqrt(1 + r) - 1", lambda rate: rate / (np.sqrt(1 + rate) + 1)),
        ("sin(exp(r) - 1)", lambda rate: np.sin(np.expm1(rate))),
        ("Piecewise((exp(r) - 1, r > 0), (0, True))", np.expm1),
        ("1e12*(exp(r) - 1)*Integral(x, (x, 0, 2))", lambda rate: 2e12 * np.expm1(rate)),
    ],
)
def test_rounding_is_followed_through_each_operation(text, right):
    rates = np.array([1e-10, 1e-3])
    assert evaluate(text, {r: rates}) == close(right(rates), 1e-8)


@pytest.mark.parametrize(
    ("text", "values", "right"),
    [
        ("f(a)", {f: np.exp, a: [1]}, [math.e]),
        ("Derivative(Abs(a)**3, a)", {a: [-2, 1]}, [-12, 3]),
        ("Integral(Max(f(x), x), (x, 0, 3))", {f: np.ones_like}, 5),
        ("Integral(Derivative(f(x, t), x), (x, 0, 15))", {f: np.hypot, t: 8}, 9),
        ("Integral(x*Derivative(f(t), t) + 1, (x, 0, 2))", {f: np.floor, t: 1.5}, 2),
        ("Integral(Derivative(f(x + y), x), (x, 0, 1), (y, 0, 1))", {f: np.square}, 2),
        ("Product(f(n), (n, 0, oo))", {f: lambda count: np.exp(0.5**count)}, math.exp(2)),
        # At 10 the slope is that of the one year after, though there is more room before.
        ("Derivative(f(a), a)", {f: lambda age: np.clip(age, 10, 11), a: [10, 11]}, [1, 0]),
    ],
)
def test_known_values_of_callables(text, values, right):
    assert evaluate(text, values) == close(right, 1e-8)


def test_a_defined_symbol_with_a_value_is_real():
    level = define("level", "x + 1")
    assert evaluate("Max(level, 2)", {level: [1, 3]}).tolist() == [2, 3]


def test_a_table_is_promised_fewer_digits_than_a_law():
    # Rounding costs this quotient about 1e-13/x of its value.
    quotient, at = "t*(ell(a) - ell(a + x))/x", {a: 52, t: 1e6}
    found = evaluate(quotient, at | {ell: TABLE.survival, x: 1e-6})
    assert found == close(1e6 * TABLE.hazard(52) * TABLE.survival(52), 1e-6)
    for law, width in ((LAW, 1e-6), (TABLE, 1e-9)):
        with pytest.raises(fd.InputError, match="accurately"):
            evaluate(quotient, at | {ell: law.survival, x: width})
