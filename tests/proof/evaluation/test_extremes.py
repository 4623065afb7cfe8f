"""evaluate where numbers overflow or vanish, ranges shrink, or one value is the odd one out."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

import formaldemog as fd
from formaldemog.proof import evaluate
from formaldemog.proof.evaluation.calculus import integrate

x, y, t, r = sp.symbols("x y t r", real=True)
n = sp.Symbol("n", integer=True)
f, g = sp.symbols("f g", cls=sp.Function)


def close(value, rel=1e-8):
    return pytest.approx(value, rel=rel, abs=0)


def half(at):
    return np.full(np.shape(at), 0.5)


@pytest.mark.parametrize(
    ("text", "values", "right"),
    [
        # Of two kinks only one moves.
        ("Derivative(Integral(Heaviside(t - x)*Abs(x - 1), (x, 0, 5)), t)", {t: 3}, 2),
        # A kink that stays put leaves the slope exact, at an order that differences cannot reach.
        ("Derivative(Integral(Abs(x)*exp(t*x), (x, -1, 1)), t, 6)", {t: 0}, 1 / 4),
        ("(exp(r) - 1)/r", {r: 1e-50}, 1),
        ("sin(exp(r) - 1)", {r: [1e-12, 1]}, np.sin(np.expm1([1e-12, 1]))),
        ("Integral(2*f(x), (x, 0, 3))", {f: half}, 3),
        ("Integral(f(x), (x, t, -oo))", {f: np.exp, t: [-np.inf, 0]}, [0, -1]),
        ("Limit(r + exp(-t), t, oo)", {r: [1, 2]}, [1, 2]),
        ("x + Integral(Limit(x + exp(-t), t, oo), (x, 0, 2))", {x: 5}, 7),
        ("Sum(f(n), (n, 3, t))", {f: np.square, t: 3}, 9),
        ("Sum(f(n), (n, 0, oo))", {f: lambda count: 1e-20 * 0.99**count}, 1e-18),
        (
            "Integral(exp(x)*f(x), (x, -1000, 1000))",
            {f: lambda at: np.exp(-(at**2))},
            math.sqrt(math.pi) * math.exp(0.25),
        ),
    ],
)
def test_known_values(text, values, right):
    assert evaluate(text, values) == close(right)


@pytest.mark.parametrize(
    ("text", "values", "cause"),
    [
        ("Integral(f(x)*sqrt(x), (x, -1, 1))", {f: half}, "no real value"),
        ("Integral(log(f(x)), (x, 0, 1))", {f: np.zeros_like}, "no real value"),
        ("Sum(n, (n, t, 3))", {t: [0, 0.5]}, "whole number"),
        ("f(x, t)", {f(x, 0): np.add, x: 1, t: 1}, "no value is given for f"),
    ],
)
def test_refusals(text, values, cause):
    with pytest.raises(fd.InputError, match=cause):
        evaluate(text, values)


def test_all_dying_at_the_last_of_several_breaks_is_refused_on_a_finite_range_too():
    class Closed:
        breaks = np.array([10.0, 80.0])

        def hazard(self, age):
            return np.where(age < 80, 0, np.inf)

    with pytest.raises(fd.InputError, match="infinite within the range"):
        evaluate("Integral(f(x)*g(x), (x, 0, 100))", {f: Closed().hazard, g: lambda age: age < 80})


@pytest.mark.parametrize("width", [2.0**-51, 2.0**-43])
def test_a_function_is_not_asked_beyond_the_narrowest_range(width):
    def inside(at):
        return np.where((at >= 1) & (at <= 1 + width), 1.0, np.nan)

    assert evaluate("Integral(f(x), (x, 1, t))", {f: inside, t: 1 + width}) == close(width)


def test_integrals_over_one_range_share_their_calls():
    def asked(rates):
        sizes = []

        def counted(at):
            sizes.append(at.size)
            return half(at)

        found = evaluate("Integral(f(x)*exp(r*x), (x, 0, 1))", {f: counted, r: rates})
        assert found == close(np.expm1(rates) / rates / 2)
        return sum(sizes)

    assert asked(np.linspace(0.1, 1, 50)) == asked(np.array([1.0]))


def test_one_table_among_laws_lowers_the_promise():
    table = fd.country("Peru", 2020).life_table
    values = {f: table.survival, g: half, x: 52, y: 1e-6, t: 2e6}
    found = evaluate("t*g(x)*(f(x) - f(x + y))/y", values)
    assert found == close(1e6 * table.hazard(52) * table.survival(52), 1e-6)


def test_a_matrix_follows_a_single_value_or_a_grid():
    row = sp.Matrix([[x, 10 * x]])
    assert evaluate(row, {x: 1}).tolist() == [[1, 10]]
    grid = np.array([[1, 2], [3, 4]])
    assert (evaluate(row, {x: grid}) == grid[..., None, None] * [1, 10]).all()


@pytest.mark.parametrize("name", ["e", "pi", "exp", r"\mu_{0}"])
def test_a_symbol_may_have_the_name_of_a_constant_or_a_function(name):
    odd = sp.Symbol(name)
    found = evaluate((sp.E + sp.pi) * (sp.exp(odd) - 1), {odd: 1e-12})
    assert found == close((math.e + math.pi) * math.expm1(1e-12))


def test_more_digits_outlast_a_deeper_cancellation():
    assert evaluate("(exp(r) - 1)/r", {r: 1e-100}, digits=120) == close(1)


def test_an_integrals_error_covers_its_rounding():
    ends = np.zeros(1), np.full(1, 3.0)
    found, error = integrate(lambda *_: 0.1, *ends, np.empty((1, 0)), 1, 1e-12)
    assert abs(Fraction(found.item()) - 3 * Fraction(0.1)) <= error.item() < 1e-14
