"""The quadrature, the slopes and the bounds on error beneath evaluate."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from scipy.special import lambertw

import formaldemog as fd
from formaldemog.proof import evaluate
from formaldemog.proof.evaluation import arrays
from formaldemog.proof.evaluation.binding import Binding, Source, edges
from formaldemog.proof.evaluation.calculus import differentiate, integrate

x, y, z, t = sp.symbols("x y z t", real=True)
n = sp.Symbol("n", integer=True)
f = sp.Function("f")


def integral(function, low, high, breaks=(), columns=1):
    """The values, their errors, and how many points were tried."""
    tried = []

    def integrand(rows, nodes):
        tried.append(nodes.size)
        return function(nodes[..., None])

    ends = np.array([low], float), np.array([high], float)
    with np.errstate(all="ignore"):
        found, error = integrate(integrand, *ends, np.array([breaks], float), columns, 1e-12)
    return found[0], error[0], sum(tried)


@pytest.mark.parametrize(
    ("low", "high"),
    [(0, 1), (-7, -3), (-1, 1), (1e-20, 3e-20), (50, 50 + 1e-6), (1e6, 1e6 + 1e-4), (-1e9, 1e9)],
)
def test_a_range_is_seen_from_just_inside_its_ends(low, high):
    def inside(at):
        return np.where((low < at) & (at < high), 1.0, np.nan)

    assert integral(inside, low, high)[0] == pytest.approx(high - low, rel=1e-12, abs=0)


@pytest.mark.parametrize(("low", "high"), [(0, 1e-15), (-3, -1), (50, 51)])
def test_the_step_inside_is_too_small_to_matter(low, high):
    cube = integral(lambda at: (at - low) ** 2, low, high)[0]
    assert cube == pytest.approx((high - low) ** 3 / 3, rel=1e-10, abs=0)


@pytest.mark.parametrize("jump", [1e-9, 0.3, 0.5, 1 - 1e-9])
def test_no_jump_hides_near_an_end(jump):
    found, error, _ = integral(lambda at: 1.0 + (at > jump), 0, 1)
    assert abs(found - (2 - jump)) < 1e-11 and error < 1e-11


def test_a_known_break_spares_the_search_even_if_it_is_rounded():
    def stepped(at):
        return 1.0 + (at + 0.1 >= 30)

    blind, told = (integral(stepped, 0, 100, breaks) for breaks in ((), (29.9, 29.9 + 1e-14, 500)))
    assert [blind[0], told[0]] == pytest.approx([170.1, 170.1], rel=1e-10)
    assert told[2] < blind[2] / 10


def test_one_rough_column_has_the_panels_halved_for_all():
    found, _, _ = integral(lambda at: np.cos(at * [0, 200]), 0, 1, columns=2)
    assert found == pytest.approx([1, math.sin(200) / 200], rel=1e-10)
    found, _, _ = integral(lambda at: np.exp(-at * [1, 1e-4]), 0, np.inf, columns=2)
    assert found == pytest.approx([1, 1e4], rel=1e-10)


@pytest.mark.parametrize(
    ("function", "low", "high"),
    [(np.ones_like, 0, np.inf), (np.ones_like, np.nan, 1), (lambda at: np.sin(1e9 * at), 0, 1)],
)
def test_an_integral_that_does_not_settle_has_no_value(function, low, high):
    assert np.isnan(integral(function, low, high)[0])


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("room", [8.0, -8.0, 0.1])
def test_a_slope_is_within_its_own_error(order, room):
    at = np.array([-1.0, 2.0])
    found, error = differentiate(lambda _, nodes: np.exp(3 * nodes), at, order, np.full(2, room))
    right = 3**order * np.exp(3 * at)
    assert (np.abs(found - right) <= error).all()
    assert (error < right * 1e-11 * 1000**order).all()


def with_error(formula, values):
    binding = Binding(values)
    written = binding.written_out(formula)
    point = {symbol: np.asarray(given, float) for symbol, given in binding.given.items()}
    return arrays.Calculator().with_error(written, point)


GAP = 1 + 3e-9
LOSS = Fraction(1) + Fraction(3, 10**9) - 1


@pytest.mark.parametrize(
    ("formula", "right"),
    [
        (x - 1, LOSS),
        (7 * y * (x - 1), 21 * LOSS),
        (y / (x - 1), 3 / LOSS),
        ((x - 1) ** 3, LOSS**3),
        (sp.log(x), math.log1p(LOSS)),
        (sp.sin(x - 1), LOSS),
        (sp.Integral((x - 1) * z, (z, 0, 4)), 8 * LOSS),
    ],
)
def test_the_bound_on_the_error_holds_and_is_not_idle(formula, right):
    found, error = with_error(formula, {x: GAP, y: 3})
    assert abs(found - float(right)) <= error < 1e-6 * float(right)


def test_a_sum_that_cancels_keeps_the_error_of_its_terms():
    terms = {f: lambda place: np.where(place == 0, 1e8, np.where(place == 1, 0.1, -1e8))}
    found, error = with_error(sp.Sum(f(n), (n, 0, 2)), terms)
    assert 0 < abs(found - 0.1) <= error < 1e-5
    found, error = with_error(sp.Product(f(n), (n, 1, 30)), {f: lambda place: 10.0})
    assert abs(Fraction(float(found)) - 10**30) <= error < 1e17


def test_a_rounded_age_is_not_pushed_over_a_jump():
    assert evaluate("f(x)", {f: lambda age: 1.0 * (age > 5), x: 5}) == 0


def test_long_arithmetic_gives_the_last_digit_when_asked():
    rates = np.array([1e-5, 1e-6])
    found = evaluate("exp(x) - 1", {x: rates}, digits=30)
    assert found == pytest.approx(np.expm1(rates), rel=1e-15, abs=0)
    assert evaluate("exp(x) - 1", {x: 1e-6}) == pytest.approx(math.expm1(1e-6), rel=1e-15, abs=0)


def test_a_special_function_counts_only_where_it_is_real():
    formula = sp.LambertW(f(x))
    assert evaluate(formula, {f: np.positive, x: 2}) == pytest.approx(lambertw(2).real)
    with pytest.raises(fd.InputError, match="no real value"):
        evaluate(formula, {f: np.positive, x: -2})


def test_three_integrals_or_sums_in_one():
    simplex = sp.Integral(f(z), (z, 0, y), (y, 0, x), (x, 0, 1))
    assert evaluate(simplex, {f: 1}) == evaluate(simplex, {f: np.ones_like}) == pytest.approx(1 / 6)
    counted = sp.Sum(f(z), (z, 1, y), (y, 1, x), (x, 1, 4))
    assert evaluate(counted, {f: np.ones_like}) == math.comb(6, 3)


def test_work_without_end_is_refused(monkeypatch):
    monkeypatch.setattr(arrays, "_MOST_VALUES", 2000)
    area = sp.Integral(f(x * t), (x, 0, 1))
    assert evaluate(sp.Integral(f(x), (x, 0, 1)), {f: np.exp}) == pytest.approx(math.e - 1)
    for formula in (area, sp.Integral(f(x) * sp.exp(x * t), (x, 0, 1))):
        with pytest.raises(fd.InputError, match="too deeply nested"):
            evaluate(formula, {f: np.exp, t: np.linspace(1, 2, 1000)})


@pytest.mark.parametrize(
    ("function", "breaks", "jumps"),
    [
        (lambda age: np.exp(age / 10), [], []),
        (lambda age: age - 20, [], []),
        (lambda age: np.sin(np.pi * (age + 0.3)), [], []),
        (lambda age: np.abs(age - 1) + (age >= 110), [1, 110], [110]),
        (lambda age: math.sqrt(-1 - age), [], []),
    ],
)
def test_where_a_callable_bends_and_jumps(function, breaks, jumps):
    source = Source("f", function, 1)
    assert source.breaks.tolist() == breaks
    assert not breaks or source.jumps.tolist() == jumps


def test_where_a_formula_may_bend():
    def places(formula):
        return {place for place, _ in edges(Binding({f: np.exp}).written_out(formula))}

    assert places(sp.Abs(x - 1) + sp.Max(x, y)) == {x - 1, x - y, y - x}
    assert places(sp.Derivative(f(2 * x), x)) == {2 * x}
    assert places(sp.Integral(f(t - x), (x, 3, sp.oo))) == {t - 3}


def test_a_schedule_without_a_hazard_has_its_slope_found_by_numbers():
    class Curve:
        breaks = np.empty(0)

        def survival(self, age):
            return np.exp(-age / 4)

    slope = evaluate("Derivative(f(x), x)", {f: Curve().survival, x: 4})
    assert slope == pytest.approx(-1 / (4 * math.e))
