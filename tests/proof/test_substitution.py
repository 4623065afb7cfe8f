"""A value that is put in is never captured by a bound variable, nor lost inside a name."""

import pytest
import sympy as sp

from formaldemog.proof import define
from formaldemog.proof.substitution import substitute, unfolded, written_out

x, y, z, t = sp.symbols("x y z t", real=True)
i, j = sp.symbols("i j", integer=True)
f = sp.Function("f")


def slope(body, *variables):
    return sp.Derivative(body, *variables, evaluate=False)


@pytest.mark.parametrize(
    ("value", "values", "worked"),
    [
        (x - y, {x: y, y: x}, y - x),
        (x + y, {x: x, y: 2}, x + 2),
        (sp.Integral(x * y, (x, 0, 1)), {y: x}, x / 2),
        (sp.Integral(x * y, (x, 0, x)), {x: 2, y: 3}, 6),
        (sp.Integral(x * y, (x, y, 3)), {y: 1}, 4),
        (sp.Integral(x * z, (x, 0, y), (y, 0, 1)), {z: y}, y / 6),
        (sp.Integral(x * z, (x, 0, y), (y, 0, 1)), {z: x}, x / 6),
        (sp.Sum(i * j, (i, 1, 3)), {j: i}, 6 * i),
        (sp.Product(i + j, (i, 1, 2)), {j: i}, (1 + i) * (2 + i)),
        (sp.Limit(x + y, x, z), {y: x, z: 2}, 2 + x),
        (sp.Limit(y * sp.sign(x), x, 0, "-"), {y: x}, -x),
        (sp.Subs(x * y, x, z), {y: x, z: 3}, 3 * x),
        (sp.Subs(x * y**2 * z, (x, y), (2, t)), {z: y, t: 3}, 18 * y),
        (slope(x**2 * y, x), {y: x}, 2 * x**2),
        (slope(x**2 * y, x), {x: y}, 2 * y**2),
        (slope(x**2 * y, x), {x: z, y: z}, 2 * z**2),
        (slope(x**3, (x, 2)), {x: 2 * t}, 12 * t),
        (slope(x**2 * y**2, x, y), {x: 3, y: 5}, 60),
        (slope(x**2 * y, x), {y: 3}, 6 * x),
    ],
    ids=str,
)
def test_the_value_afterwards(value, values, worked):
    assert sp.expand(substitute(value, values).doit().doit() - worked) == 0


def test_a_variable_is_renamed_only_if_it_must_be():
    assert substitute(sp.Integral(x * y, (x, 0, x)), {x: 1, y: z}) == sp.Integral(x * z, (x, 0, 1))
    assert substitute(slope(f(x), x), {x: t}) == slope(f(t), t)
    assert isinstance(substitute(slope(f(x), x), {x: 1}), sp.Subs)
    assert not substitute(slope(x**2, x), {x: t}).has(2 * t)  # nothing is worked out


def test_names():
    rate = define("rate", "2*t")
    grown = define("grown(x)", "x*rate")
    assert unfolded(grown(y)) == y * rate and unfolded(x) == x
    assert written_out(grown(rate) + 1) == 4 * t**2 + 1
    assert substitute(grown(x) + rate, {x: 3}) == grown(3) + rate
    assert substitute(grown(x) + rate, {t: 3}) == 6 * x + 6
    assert substitute(grown(x), {t: t}) == grown(x)
    assert written_out(substitute(sp.Integral(t * y, (t, 0, 1)), {y: rate})).doit() == t
    assert written_out(substitute(slope(x**2, x), {x: rate})).doit() == 4 * t


def test_an_inner_derivative_is_not_worked_out():
    mixed = substitute(slope(x**2 * y**2, x, y), {y: t})
    assert mixed == slope(x**2 * t**2, x, t)
