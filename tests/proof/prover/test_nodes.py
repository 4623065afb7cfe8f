"""The prover's nodes: binding without capture, derivatives, and the questions asked of a tree."""

import pytest
import sympy as sp

from formaldemog.proof.prover import nodes
from formaldemog.proof.prover.nodes import Der, Int, Jump, Kink, Lim, Outside, Prod, Total, Unknown

x, y, z, t = sp.symbols("x y z t", real=True)
ZERO, ONE = sp.S.Zero, sp.S.One


def test_a_variable_is_bound_in_the_body_and_free_in_the_ends():
    assert Int(x * y, x, z, t).free_symbols == {y, z, t}
    assert nodes.free(1 + Int(x * y, x, ZERO, x)) == {x, y}
    assert Int(x * y, x, ZERO, x).xreplace({x: t}) == Int(x * y, x, ZERO, t)


def test_substitution_reaches_every_part_and_captures_nothing():
    assert 1 + Int(x * t, x, t, t + 1) == (1 + Int(x * y, x, y, y + 1)).xreplace({y: t})
    body, own, _, _ = Int(x * y, x, ZERO, ONE).xreplace({y: x, z: t}).args
    assert own != x and own.is_real and body == own * x
    body, own, _, _ = Int(x * y * z, x, ZERO, ONE).xreplace({y: x, z: t}).args
    assert body == own * x * t
    assert (2 * Int(x * y, x, ZERO, ONE)).xreplace({Int(x * y, x, ZERO, ONE): z}) == 2 * z
    assert Int(x * y, x, ZERO, x).xreplace({x * y: z}) == Int(x * y, x, ZERO, x)


def test_the_nodes_are_real_and_commute(ask):
    for node in (Int(x, x, ZERO, t), ask.value("f(1)"), Jump(ONE, x, y, z)):
        assert node.is_real and node.is_commutative and not node.evalf().is_Float
    assert not ask.value("f(1)").is_number


@pytest.mark.parametrize(
    "text",
    [
        "y*x^3*exp(2*x)/(1 + x^2) - 5",
        "sqrt(x*y + 1)*log(x^2) + 2^x*sin(x)",
        "p(x^2, 3*x)*f(y)",
    ],
)
def test_a_derivative_agrees_with_sympys(ask, text):
    value = ask.value(text)
    assert sp.expand(nodes.derivative(value, x) - value.diff(x)) == 0


def test_leibniz_rule():
    slope = Int(x * t**2, x, 2 * t, 5 * t).diff(t)
    assert slope == Int(2 * x * t, x, 2 * t, 5 * t) + (25 - 4) * t**3
    assert Int(x**2, x, ZERO, x).diff(x) == x**2
    assert Total(x * t**2, x, ONE, y).diff(t) == Total(2 * x * t, x, ONE, y)


@pytest.mark.parametrize("kind", [Lim, Prod, Der])
def test_other_binders_have_no_derivative(kind):
    with pytest.raises(Outside):
        kind(x * t, x, ZERO, ONE).diff(t)


def test_the_slope_of_a_kink_is_a_jump():
    assert Kink(x, -x, ZERO, x**2).diff(x) == Jump(x, -1, 0, 2 * x)


def test_an_unknown_function_counts_its_derivatives(ask):
    call = ask.value("p(x, 2*y)")
    assert call.diff(x).orders == (1, 0)
    number, slope = call.diff(y, 2).as_coeff_Mul()
    assert (number, slope.orders, slope.primitive(1).orders) == (4, (0, 2), (0, 1))
    assert slope.underived() == call == call.fdiff().primitive(0)


def test_a_sign_belongs_to_the_function_and_not_to_its_slope(ask):
    assert ask.value("l(x)").is_positive and ask.value("l(x)").diff(x).is_positive is None
    fading = ask.value("l(x)", "l(omega) == 0")
    assert fading.is_nonnegative and fading.is_positive is None


def test_bound_variables_are_the_same_for_the_same_place():
    assert nodes.bound_variable("a", 0) is nodes.bound_variable("a", 0)
    assert nodes.bound_variable("a", 0) != nodes.bound_variable("a", 1)
    assert nodes.bound_variable("a", 0).is_real and not nodes.bound_variable("a", 0).is_integer
    assert nodes.bound_variable("a", 0, True).is_integer


def test_walks_of_a_tree():
    inner = Int(sp.sin(y), y, ZERO, x)
    outer = Int(inner, x, sp.sin(z), sp.sin(sp.sin(t)))
    assert nodes.outermost(1 + outer, Int) == [outer]
    assert nodes.exposed(1 + outer, sp.sin) == [sp.sin(z), sp.sin(sp.sin(t)), sp.sin(t)]
    assert [nodes.depth(v) for v in (x, inner, outer + inner)] == [0, 1, 2]
    assert nodes.holds(outer, Lim, (Total, sp.sin)) and not nodes.holds(outer, Lim, Total)
    assert nodes.inside_out(1 + sp.sin(sp.sin(x)), sp.sin, lambda n: 2 * n.args[0]) == 1 + 4 * x


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("y + f(t)", True),
        ("t*f(y)", False),
        ("Integral(f(a), (a, 0, t))", True),
        ("Integral(f(t), (a, t, 0))", True),
        ("Integral(a*f(y), (a, 0, t))", False),
        ("Integral(t*f(a), (a, 0, 1))", False),
        ("Integral(f(a*t), (a, 0, 1))", True),
    ],
)
def test_whether_an_unknown_function_varies(ask, text, expected):
    assert nodes.varies(ask.value(text), Unknown, t) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sign(t)", True),
        ("t*sign(y)", False),
        ("Limit(exp(-t*a), a, oo)", True),
        ("Integral(t*exp(-t*a), (a, 0, oo)) + Integral(a, (a, 0, 1))", True),
        ("Integral(t*f(a), (a, 0, oo))", False),
        ("Integral(a, (a, 0, t))", False),
    ],
)
def test_what_may_jump(ask, text, expected):
    assert nodes.may_jump(ask.value(text), t) == expected


def test_an_infinity_is_defined_only_as_an_end():
    assert not nodes.undefined(1 + Int(x, x, -sp.oo, sp.oo))
    for value in (sp.oo, -sp.oo, x * sp.oo, sp.nan, sp.I * x, Int(sp.zoo * x, x, ZERO, ONE)):
        assert nodes.undefined(value)
    assert nodes.undefined(sp.sin(sp.oo))
