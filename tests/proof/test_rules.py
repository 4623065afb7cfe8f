"""The checker's rules one at a time. In a whole step, a numeric trial would hide a rule's fault."""

from itertools import islice

import mpmath as mp
import pytest
import sympy as sp

from formaldemog import InputError
from formaldemog.proof import for_all
from formaldemog.proof.algebra import _cancels, _from_zero, _standard, is_zero, normal
from formaldemog.proof.checker import _taylor
from formaldemog.proof.formulas import formula
from formaldemog.proof.givens import Hypotheses, _bounded, as_given
from formaldemog.proof.limits import _generic, by_continuity, resolve_integrals, resolve_limits
from formaldemog.proof.moves import Moves, _swapped
from formaldemog.proof.nodes import Binder, depth, lower
from formaldemog.proof.numeric import (
    Domain,
    _points,
    _require_moderate,
    _stand_in,
    confirms,
    try_out,
)
from formaldemog.proof.precision import Divergent, NoValue, _quadrature, value_at
from formaldemog.proof.signs import may_break, signs

x, y, t = sp.symbols("x y t", real=True)
a, b, c = sp.symbols("a b c", positive=True)
k, w = sp.Symbol("k", negative=True), sp.Symbol("w", nonnegative=True)
n, j = sp.symbols("n j", integer=True)
floor, sign, tan = sp.floor, sp.sign, sp.tan
f, q, l = sp.Function("f"), sp.Function("q"), sp.Function("ell", positive=True)


def read(text):
    return lower(formula(text).value)


def under(*facts):
    return Hypotheses([as_given(fact) for fact in facts])


@pytest.mark.parametrize(
    ("value", "possible"),
    [
        ("x", "-0+"),
        ("k*w", "-0"),
        ("(x - y)**2", "0+"),
        ("w*(1 + a - exp(a)) + x**2*(1 + b - exp(b))", "-0"),
        ("w*l(x) + Max(0, x) + Abs(erf(y))", "0+"),
        ("(exp(a) - 1 - a)**3*k", "-"),
        ("(exp(a) - 1 - a)**(1/x)", "+"),
        ("(exp(a) - 1 - a)**sqrt(x)", "-0+"),
        ("exp(1/x)", "+"),
        ("exp(sqrt(x))", "-0+"),
        ("exp(1/sqrt(x))", "-0+"),
        ("exp(1/x + sqrt(a))", "+"),
        ("exp(log(x)/x)", "-0+"),
        ("log(a/(a + b))", "-"),
        ("log(a)", "-0+"),
        ("erf(k)", "-"),
        ("erf(x + a) - erf(x)", "+"),
        ("erf(x) - erf(x + w)", "-0"),
        ("2*erf(x + a) - erf(x)", "-0+"),
        ("erf(a + b) - log(a)", "-0+"),
        ("log(a) - log(a + b)", "-"),
        ("exp(x) - 1 - x", "0+"),
        ("1 + a - exp(a)", "-"),
        ("a - 1 - log(a)", "0+"),
        ("exp(x) - 2 - x", "-0+"),
        ("exp(x + a) - exp(x)", "+"),
        ("exp(x) - exp(x + a)", "-"),
        ("exp(x) - exp(y)", "-0+"),
        ("a**2 - 2*a*b + b**2", "0+"),
        ("(a + b)**2 - a**2", "+"),
        ("Integral(l(x), (x, a, a + b))", "+"),
        ("Integral(l(x), (x, a + b, a))", "-"),
        ("Integral(l(x), (x, a, b))", "-0+"),
        ("Integral((x - t)*l(x), (x, t, oo))", "+"),
        ("Integral((x - t)*l(x), (x, -oo, t))", "-"),
        ("Integral(x*l(x), (x, -oo, oo))", "-0+"),
        ("Integral(l(x), (x, -oo, oo))", "+"),
        ("Integral((x - a)*(x - a - b)*l(x), (x, a, a + b))", "-"),
        ("Integral(l(x), (x, 0, a + b)) - Integral(l(x), (x, 0, a))", "+"),
        ("Integral(exp(-x*(x - a)), (x, a, a + b)) - b", "-"),
        ("Integral(f(x), (x, 0, a))", "-0+"),
    ],
)
def test_signs(value, possible):
    assert signs(read(value)) == {"-0+".index(mark) - 1 for mark in possible}


@pytest.mark.parametrize(
    ("value", "zero"),
    [
        ("oo", False),
        ("x + oo", False),
        ("1/((x + 1)**2 - x**2 - 2*x - 1)", False),
        ("(x + 1)**2 - x**2 - 2*x - 1", True),
        ("1 + 1/(1/(x + 1) + x/(x + 1) - 1)", False),
        ("f(x) - f(y)", False),
        ("x**2 - 2*x", False),
        ("Integral(f(x), (x, 0, a)) - Integral(f(x), (x, 0, b)) + 1", False),
        ("a**x - exp(x*log(a))", True),
        ("log(exp(sqrt(x))) - sqrt(x)", False),
        ("erfc(x) + erf(x) - 1", True),
        ("sqrt(4*a**2 + 4*a) - 2*sqrt(a)*sqrt(a + 1)", True),
        ("Integral(f(x), (x, t, t))", True),
        ("Integral(x**2, (x, 1, a)) - (a**3 - 1)/3", True),
        ("Integral(x, (x, 0, oo))", False),
        ("Integral(f(x), (x, 0, a)) + Integral(f(x), (x, a, 0))", True),
        ("Integral(f(x), (x, 0, a)) - Integral(f(x), (x, 0, b))", False),
        ("Integral(f(x), (x, 0, a))**2 - Integral(f(x)**2, (x, 0, a))", False),
        ("Integral(f(x)/(2*x + 2), (x, 0, a)) - Integral(f(x)/(x + 1), (x, 0, a))/2", True),
        ("Integral(x*f(x)/(x + 1) + f(x)/(x + 1) - f(x), (x, 0, a))", True),
        ("Limit(a, x, 0) - a", True),
        ("Sum(f(j), (j, n, n + 1)) - f(n) - f(n + 1)", True),
    ],
)
def test_zero(value, zero):
    assert is_zero(normal(read(value))) is zero


@pytest.mark.parametrize(
    ("body", "breaks"),
    [
        *[(body, True) for body in ("1/(x - 1)", "log(x - 1)", "sqrt(x - 1)", "Ei(x - 1)")],
        *[(body, True) for body in ("floor(x)", "tan(x)", "sign(x - 1)")],
        *[(body, False) for body in ("1/x", "log(x)", "(x - 1)**2", "x/(y - 1)", "x*floor(y)")],
    ],
)
def test_what_may_break_between_0_and_2(body, breaks):
    assert may_break(read(body), x, sp.S.Zero, sp.Integer(2)) is breaks


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("f(x)/(1 + x)", "f(0)"),
        ("sqrt(x) + floor(y)", "floor(y)"),
        ("1/(x + y)", "1/y"),
        ("floor(x)", None),
        ("x*log(x)", None),
        ("x/(x + (y + 1)**2 - y**2 - 2*y - 1)", None),
        ("Integral(x*exp(-x*a), (a, 0, oo))", None),
        ("Integral(x/(x**2 + (y - 1)**2) + 1/(x + y - 1), (y, 0, 2))", None),
    ],
)
def test_a_limit_at_zero_by_continuity(body, value):
    assert by_continuity(read(body), x, sp.S.Zero) == (value and read(value))


@pytest.mark.parametrize(
    ("value", "resolved"),
    [
        ("Limit(exp(x), x, -oo)", "0"),
        ("Limit(x/sqrt(x**2), x, 0, '-')", "-1"),
        ("Limit(x/sqrt(x**2), x, 0)", "1"),
        ("Limit(f(y)*(2 + 1/x)**2, x, oo)", "4*f(y)"),
        ("Limit(log(f(y) + 1/x), x, oo)", "log(f(y))"),
        ("Limit(f(y)*x, x, oo)", None),
        ("Limit(f(x), x, oo)", None),
        ("Integral(f(y)*exp(-x), (x, 0, oo))", "f(y)"),
        ("Integral(1/x**2, (x, -1, 1))", None),
        ("Integral(f(x), (x, 0, 1))", None),
    ],
)
def test_values_of_limits_and_integrals(value, resolved):
    found = resolve_integrals(resolve_limits(read(value), under()))
    assert found == read(resolved) if resolved else found.has(Binder)


@pytest.mark.parametrize(
    ("facts", "value", "possible"),
    [
        (["x < y"], "y - x", "+"),
        (["x <= y"], "y - x", "0+"),
        (["x > y"], "y - x", "-"),
        (["x >= y"], "y - x", "-0"),
        (["-2*x > y"], "y + 2*x", "-"),
        (["a < b"], "a", "+"),
        (["k > -a"], "k", "-"),
        (["k > -a"], "k + a", "+"),
        (["w > 0"], "w", "+"),
        (["-w < 0"], "w", "+"),
        (["x == 2*y", "y == a"], "x - a", "+"),
        (["f(x) > 1"], "f(y) - 1", "-0+"),
        ([for_all(x, "f(x) > 1")], "f(y) - 1", "+"),
        ([for_all(x, "f(x) <= 1")], "f(y) - 1", "-0"),
        ([for_all(x, "f(x) > 1")], "q(y) - 1", "-0+"),
        ([for_all(x, "f(x) > 1")], "f(x, y) - 1", "-0+"),
        ([for_all(x, "Derivative(f(x), x) == a")], "f(y)", "-0+"),
        ([for_all(x, "Derivative(f(x), x) == a")], "Derivative(f(y), y, 2)", "0"),
        ([for_all((x, y), "Derivative(f(x, y), x) == a")], "Derivative(f(x, y), y)", "-0+"),
        ([for_all(x, "f(x) == 1", between=(0, 2))], "Integral(f(x), (x, 1, 2)) - 1", "0"),
        ([for_all(x, "f(x) == 1", between=(0, 2))], "Integral(f(x), (x, 1, 3)) - 2", "-0+"),
        ([for_all(x, "f(x) == 1", between=(0, 2))], "Integral(f(x), (x, -1, 1)) - 2", "-0+"),
    ],
)
def test_what_givens_settle(facts, value, possible):
    assert signs(under(*facts).reduce(read(value))) == {"-0+".index(m) - 1 for m in possible}


@pytest.mark.parametrize("fact", ["l(x) > 0", "l(x) >= 0", "-l(x) < 0", "-l(x) <= 0"])
def test_a_given_that_is_known_already_changes_nothing(fact):
    assert under(fact).reduce(read("l(x)")) == read("l(x)")


def test_a_given_for_all_arguments_needs_them_on_the_left():
    for fact in ("f(y) == x", "x*f(x) == 1"):
        with pytest.raises(InputError, match="for_all needs"):
            under(for_all(x, fact))


@pytest.mark.parametrize(
    ("integral", "primitive", "value"),
    [
        ("Integral(exp(-1/x)/x**2, (x, 0, 1))", "exp(-1/x)", "exp(-1)"),
        ("Integral(-exp(1/x)/x**2, (x, -1, 0))", "exp(1/x)", "-exp(-1)"),
        ("Integral(exp(x), (x, -oo, 0))", "exp(x)", "1"),
    ],
)
def test_a_primitive_is_approached_from_inside_the_range(integral, primitive, value):
    (line,) = Moves(read(integral), read(value), under()).by_parts(read(primitive))
    assert is_zero(normal(resolve_limits(line, under()) - read(value)))


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("x**2/3 - log(x)*erf(x) + sin(x)", "4/3 - log(2)*erf(2) + sin(2)"),
        ("Integral(Abs(y - x/3), (y, 0, 1))", "5/18"),
        ("Integral(Max(y, 1/x), (y, 1, 0))", "-5/8"),
        ("Integral(Piecewise((1, 3*y < x), (0, True)), (y, 0, 1))", "2/3"),
        ("Integral(1e-80*exp(y), (y, -oo, x))", "1e-80*exp(2)"),
        ("Integral(1e80*exp(-y**2), (y, -oo, oo))", "1e80*sqrt(pi)"),
        ("Integral(y, (y, x, x))", "0"),
        ("Integral(Abs(y - 1)*exp(-y), (y, 0, oo))", "2*exp(-1)"),
        ("Integral(1e-80*Max(0, y - 1)*sqrt(x - y), (y, 0, x))", "4e-80/15"),
        ("Integral(Max(0, y - x), (y, 0, 3))", "1/2"),
        ("Integral(1e-80*Max(0, 1 - y)**9, (y, 0, x))", "1e-81"),
        ("Integral(1e-80*sqrt(y*(x - y)), (y, 0, x))", "1e-80*pi/2"),
        ("Integral(Integral(t, (t, 0, y)), (y, 0, x))", "4/3"),
        ("Sum(j**2, (j, 1, x))", "5"),
        ("Sum(j**2, (j, 3, x))", "0"),
        ("Limit((1 + x/t)**t, t, oo)", "exp(2)"),
        ("Limit(Abs(t - x)/(t - x), t, x, '-')", "-1"),
        ("Limit(Integral(exp(t*y), (y, 0, x)), t, 0)", "2"),
        ("Limit(exp(-exp(t)), t, oo)", "0"),
    ],
)
def test_values_to_30_digits(value, expected):
    with mp.workdps(35):
        exact = mp.mpf(sp.N(read(expected), 40))
        assert abs(value_at(read(value), {x: mp.mpf(2)}) - exact) <= abs(exact) * 1e-30


@pytest.mark.parametrize(
    ("value", "fault"),
    [
        ("1/(x - 2)", NoValue),
        ("exp(exp(exp(10*x)))", NoValue),
        ("Sum(j, (j, 5, x))", NoValue),
        ("Sum(j, (j, 1, x/3))", NoValue),
        ("Limit(sin(t), t, oo)", NoValue),
        ("Integral(exp(x*y), (y, 0, oo))", Divergent),
        ("Integral(y**-x, (y, 0, 1))", Divergent),
    ],
)
def test_no_value(value, fault):
    with mp.workdps(16), pytest.raises(fault):
        value_at(read(value), {x: mp.mpf(2)})


def test_confirmation_has_three_answers():
    pairs = [("x", "x*1"), ("x", "-x"), ("Limit(sin(t), t, oo)", "0")]
    assert [confirms(read(left), read(right)) for left, right in pairs] == [True, False, None]
    assert try_out(x, "=", x, Domain(), 10, 7).passed == 7


def test_points_respect_the_domain_and_spread_over_it():
    domain = Domain({t: (3, 4)}, conditions=[b > c])
    points = list(islice(_points(sp.Tuple(x * y * t * k + 700, b * c * n), domain), 60))
    assert all(3 <= p[t] <= 4 and p[b] > p[c] > 0 > p[k] and p[n].is_integer for p in points)
    assert {sp.sign(p[n]) for p in points} == {-1, 0, 1}
    assert {(sp.sign(p[x]), sp.sign(p[y])) for p in points} >= {(1, 1), (1, -1), (-1, 1), (-1, -1)}
    assert {abs(p[s]) for p in points for s in (x, y)} >= {0, 1, 700, 1400}


def test_stand_ins_keep_their_signs_and_differ_at_infinity():
    def values(function, place):
        return [float(_stand_in(function, 1, index)(place)) for index in range(6)]

    below = sp.Function("m", negative=True)
    assert min(values(l, 1)) > 0 > max(values(below, 1))
    assert [abs(far) > 0.05 for far in values(l, 50)] == [False, False, True] * 2
    assert values(f, 50)[2] > 0.05 and values(f, 50)[5] < -0.05
    assert max(map(abs, values(f, 1) + values(f, 50))) < 4


def test_the_second_symbol_changes_sign_every_other_turn():
    points = islice(_points(sp.Tuple(lower(sp.Integral(x * y * t, (j, 0, 1)))), Domain()), 4)
    assert [tuple(sp.sign(p[s]) for s in (t, x, y)) for p in points] == [
        *[(1, 1, 1), (-1, 1, -1)],
        *[(1, -1, 1), (-1, -1, -1)],
    ]


def test_a_limit_is_put_in_normal_form_without_changing_it():
    limit = normal(read("Limit(a*(1 + 1/x)*(2 + 1/x), x, oo)"))
    assert resolve_limits(limit, under()) == 2 * a


def test_only_a_function_itself_has_its_sign():
    two = sp.Function("p", positive=True)
    assert read("l(x)").is_positive and lower(two(x, y)).is_positive
    assert lower(two(x, y).diff(x)).is_positive is None
    assert lower(f(x, y).diff(x)).is_real


def test_an_infinite_limit_is_not_a_finite_value():
    assert confirms(read("Limit(x, x, oo)"), sp.S.One) is False
    assert confirms(read("Limit(-log(x), x, oo)"), -sp.oo) is True
    assert confirms(read("Limit(x*sin(x), x, oo)"), sp.oo) is None
    assert confirms(read("Limit(1 + x/10**14, x, oo)"), sp.oo) is True


def test_a_power_is_not_a_multiple():
    assert not _cancels(x**2 - 2 * x)
    assert _cancels((x**2 - 1) / (x - 1) - x - 1)


def test_an_integral_is_a_number_like_any_other():
    first, second = read("Integral(f(x), (x, 0, a))"), read("Integral(q(x), (x, 0, a))")
    assert first * second == second * first
    assert first.diff(t) == 0 and first.diff(a) == read("f(a)")
    assert read("Integral(t + f(x), (x, 0, a))").diff(t).has(Binder)


def test_a_bound_variable_keeps_its_sign_in_normal_form():
    assert _standard(0, True).is_positive and _standard(0, False, True).is_negative
    assert _standard(0, False).is_positive is None


def test_an_integral_from_zero_has_no_second_part():
    whole = _from_zero(read("Integral(f(x), (x, 0, a))"))
    assert isinstance(whole, Binder) and whole.args[2:] == (0, a)


def test_a_bound_of_zero_is_passed_by_adding_the_gap():
    assert _bounded(a, ">", sp.S.Zero, w) == w
    assert _bounded(a, "<", b, w) == b / (1 + w) and _bounded(x, "<", b, w) == b - w


@pytest.mark.parametrize("infinity", [sp.oo, -sp.oo])
def test_a_condition_of_being_finite_is_generic(infinity):
    assert _generic(sp.And(sp.Ne(x, 0), sp.Lt(sp.Symbol("z"), infinity, evaluate=False)))
    assert not _generic(x > 0)


def test_a_point_is_too_far_out_if_any_exponent_is_vast():
    _require_moderate(sp.exp(x), {x: sp.Integer(900)})
    with pytest.raises(NoValue, match="too far out"):
        _require_moderate(sp.exp(x), {x: sp.Integer(1100)})


def test_a_series_may_be_taken_under_an_integral_to_infinity():
    (term,) = _taylor(read("Integral(exp(-t*a)*l(a), (a, 0, oo))"), t, 1)
    assert is_zero(normal(term - read("Integral(l(a), (a, 0, oo))")))


def test_a_limit_at_infinity_knows_the_sign_of_its_variable():
    assert resolve_limits(read("Limit(Abs(x)/x + sqrt(x**2)/x, x, oo)"), under()) == 2


@pytest.mark.parametrize("ends", ["oo, a", "a, -oo"])
def test_an_integral_back_from_infinity_is_not_called_positive(ends):
    assert -1 in signs(read(f"Integral(l(x), (x, {ends}))"))


def test_a_limit_from_below_zero_has_a_negative_variable():
    assert read("Limit(f(x), x, 0, '-')").args[1].is_negative
    assert read("Limit(f(x), x, 0)").args[1].is_positive


def test_depth_is_that_of_the_deepest_integral():
    single, double = "Integral(q(x), (x, 0, a))", "Integral(Integral(f(y), (y, 0, x)), (x, 0, a))"
    assert depth(read(f"{single} + {double}")) == 2


def test_integrals_to_infinity_can_cancel():
    whole = "Integral(f(x), (x, 0, oo))"
    assert is_zero(normal(read(f"{whole}/(1 + a) + a*{whole}/(1 + a) - {whole}")))


def test_swapping_integrals_carries_the_outer_factor_in():
    swapped = _swapped(read("Integral(l(x)*Integral(f(y), (y, x, a)), (x, 0, a))"))
    expected = read("Integral(Integral(l(x)*f(y), (x, 0, y)), (y, 0, a))")
    assert is_zero(normal(swapped - expected))


def test_one_given_about_a_function_leads_to_an_earlier_one():
    chain = under(for_all(x, "l(x) == 2*q(x)"), for_all(x, "f(x) == 3*l(x)"))
    assert chain.with_functions(read("f(y)")) == read("6*q(y)")


@pytest.mark.parametrize(("low", "high"), [(1, 2), (1, mp.inf), (-mp.inf, -1)])
def test_an_integrand_is_never_asked_for_outside_its_range(low, high):
    def bell(point):
        assert low <= point <= high
        return mp.exp(-(point**2))

    exact = mp.sqrt(mp.pi) / 2 * (mp.erf(high) - mp.erf(low))
    assert mp.almosteq(_quadrature(bell, [mp.mpf(low), mp.mpf(high)]), exact, 1e-10)
