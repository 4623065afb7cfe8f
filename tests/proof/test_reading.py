"""Text into SymPy: what it means, what SymPy would have lost, and what is refused."""

import pytest
import sympy as sp

from formaldemog import InputError
from formaldemog.proof import define
from formaldemog.proof.formulas import Order, comparisons, exact, formula, reading_with
from formaldemog.proof.substitution import written_out

x, y, t = sp.symbols("x y t", real=True)
a, b = sp.symbols("a b", positive=True)
k = sp.Symbol("k", negative=True)
n, j = sp.symbols("n j", integer=True, positive=True)
f, l = sp.Function("f"), sp.Function("ell", positive=True)
M = sp.ImmutableMatrix([[1, 2], [3, 4]])
tenth, size, pair, span, sign = 0.1, sp.Abs(a), (x, y), (x, 0, 1), sp.Symbol("s")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" −x^2 +\n +y ", y - x**2),
        ("tenth*x + 1e-2", x / 10 + sp.Rational(1, 100)),
        ("f′(x)", sp.Derivative(f(x), x)),
        ("f'(2)", sp.Derivative(f(x), x).subs(x, 2)),
        ("f(x).diff(x, 2)", sp.Derivative(f(x), x, 2)),
        ("sp.diff(x**2, x)", sp.Derivative(x**2, x)),
        ("(x*y).subs(x, 2)", sp.Subs(x * y, x, 2)),
        ("(x*y).subs({x: 2})", 2 * y),
        ("(f(x)*y).subs(f(x), 2)", 2 * y),
        ("size.subs(size, 2)", sp.Subs(a, a, 2)),
        ("Subs(f(x)*y, f(x), 2)", 2 * y),
        ("(x*y).subs(x, 2).subs(y, 3)", sp.Subs(sp.Subs(x * y, x, 2), y, 3)),
        ("Subs(x*y, (x, y), (1, 2))", sp.Subs(x * y, (x, y), (1, 2))),
        ("sign*sign(x)", sign * sp.sign(x)),
        ("Max(*pair) + Min(*[*pair, 1])", sp.Max(x, y) + sp.Min(x, y, 1)),
        ("Max(1, *pair)", sp.Max(1, x, y)),
        ("Matrix([1, *pair])", sp.ImmutableMatrix([1, x, y])),
        ("Matrix([*pair])", sp.ImmutableMatrix([x, y])),
        ("M**2/2", M**2 / 2),
        ("M*M.T", M * M.T),
        ("Integral(x, span)", sp.Integral(x, span)),
        ("Integral(a, (a, 0, 1))", sp.Integral(a, (a, 0, 1))),
        ("Integral(2, (a, 0, 1))", sp.Integral(2, (a, 0, 1))),
        ("Limit(x, x, 0)", sp.Limit(x, x, 0, "+")),
        ("Limit(k, k, 0)", sp.Limit(k, k, 0, "-")),
        ("Limit(k, k, 1)", sp.Limit(k, k, 1, "+")),
        ("Limit(k, k, -1)", sp.Limit(k, k, -1, "+")),
        ("Limit(x, x, oo, dir='-')", sp.Limit(x, x, sp.oo)),
        (
            "Piecewise((1, (x > 0) & (y > 0)), (0, True))",
            sp.Piecewise((1, (x > 0) & (y > 0)), (0, True)),
        ),
        ("0 < x <= y", sp.And(sp.Lt(0, x), x <= y)),
        ("a > 0", sp.Gt(a, 0, evaluate=False)),
        ("0 < a < 1", sp.And(sp.Lt(0, a, evaluate=False), a < 1, evaluate=False)),
        ("factorial(100) + 2**1000 + (x/3)**100", sp.factorial(100) + 2**1000 + (x / 3) ** 100),
        ("Abs(-10**9)", 10**9),
    ],
    ids=str,
)
def test_what_text_means(text, value):
    assert formula(text).value == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (" ", "it is empty"),
        ("x = 1", "write an equation with =="),
        ("x) + (y", "does not match"),
        ("x'(y)", "only a function can take a prime"),
        ("1e999", "too large"),
        ("10**10**6", "too large to work out"),
        ("x**100000", "too large to work out"),
        ("(x/10**30)**1000", "too large to work out"),
        ("(10**30*x)**-1000", "too large to work out"),
        ("factorial(5000)", "so large a number"),
        ("binomial(10**6, 2)", "so large a number"),
        ("f + 1", "f is a function here"),
        ("f", "give it its arguments"),
        ("True + x", "True is not a quantity"),
        ("pair*2", "pair is not a quantity"),
        ("exp", "give it its arguments"),
        ("x(y)", r"write a product with \*"),
        ("(x + 1)(y)", r"write a product with \*"),
        ("Integral(x, x)", "both limits"),
        ("Integral(x, (x, 0, 1), (y, 1))", "both limits"),
        ("Integral(x, (x, 0, 1), (2*y, 0, 1))", "must be a plain symbol"),
        ("Limit(x, named, 0)", "must be a plain symbol"),
        ("O(x) + O(x)", "write the remainder once"),
        ("nobody", "not defined"),
        ("-" * 5000 + "x", "too deeply nested"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_refused(text, words):
    named = define("named", "2*x")  # noqa: F841 (read from the text)
    with pytest.raises(InputError, match=words):
        formula(text)


def lost(text, **options):
    return {str(part.value) for part in formula(text, **options).parts}


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("x/y", set()),
        ("x/x", {"1/x"}),
        ("M*x/x", {"1/x"}),
        ("x**2*x**0/1", {"1/1"}),
        ("x**-1*x", {"1/x"}),
        ("x**y*x**-y", {"x**y", "x**(-y)"}),
        ("sqrt(x)**2", {"sqrt(x)"}),
        ("exp(log(x))", {"log(x)"}),
        ("0*log(exp(x))", {"log(exp(x))", "exp(x)"}),
        ("f(x) - f(x)", {"f(x)"}),
        ("Piecewise((x/x, x > 0), (1, True))", set()),
        ("Subs(x/x, x, y)", {"Subs(1/x, x, y)"}),
        ("Limit(x/x + y/y, x, 0)", {"1/x", "1/y"}),
        ("Limit(Integral(y/y, (y, 0, x)), x, 0)", {"1/y"}),
        ("Subs(Integral(y/y, (y, 0, x)), x, 1)", {"Subs(1/y, x, 1)"}),
        ("Subs(Integral(f(y), (y, 0, x)), x, 1)", set()),
        ("Limit(Integral(x*y/y, (y, 0, 1)), x, 0)", {"1/y"}),
    ],
)
def test_what_sympy_cancels_is_kept(text, parts):
    assert lost(text) == parts


def test_a_cancelled_part_knows_its_ranges_outermost_first():
    for text in (
        "Integral(Integral(a/a, (a, 0, b)), (b, 1, 2))",
        "Integral(a/a, (a, 0, b), (b, 1, 2))",
    ):
        (part,) = [part for part in formula(text).parts if part.value.is_Pow]
        assert part.value == 1 / a
        assert part.ranges == ((sp.Integral, b, 1, 2), (sp.Integral, a, 0, b))
    assert "log(exp(a))" in lost("Integral(log(exp(a)), (a, 0, 1))")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Integral(Abs(a), (a, -1, 0))", sp.S.Half),
        ("Integral(sqrt(square), (a, -1, 0))", sp.S.Half),
        ("Sum(Abs(j), (j, -2, 0))", 3),
        ("Subs(Abs(a), a, -2)", 2),
        ("Limit(Abs(a), a, -2)", 2),
        ("Integral(Abs(b), (a, 0, b), (b, -1, 0))", -sp.Rational(1, 3)),
        ("Integral(Integral(Abs(a), (a, -1, 0))*Abs(a), (a, -2, 0))", 1),
        ("Integral(Abs(a)*twice, (a, -1, 0))", -sp.Rational(2, 3)),
        ("Integral(Abs(a)*times(a), (a, -1, 0))", sp.Rational(1, 4)),
    ],
)
def test_a_bound_variable_has_no_sign(text, value):
    twice, times = define("twice", "2*a"), define("times(x)", "x*a")
    read = formula(text, globals() | {"square": a**2, "twice": twice, "times": times})
    assert written_out(read.value).doit() == value


def test_a_sequence_keeps_its_whole_numbers():
    assert formula("Limit(sin(pi*n), n, oo)").value.args[0] == 0
    assert formula("Sum(sin(pi*j), (j, 1, n))").value.function == 0
    for text in ("Limit(sin(pi*n), n, 1)", "Limit(sin(pi*x), x, oo)", "Subs(sin(pi*n), n, oo)"):
        assert formula(text).value.has(sp.sin)


def test_free_symbols_lend_no_sign():
    assert formula("Abs(a)").value == a
    assert formula("a**2", free=[a]).value == a**2
    assert formula("Abs(a)", free=[a]).value.subs(a, -2).doit() == 2
    relation = formula("Abs(a) >= a/a", free=[a])
    assert isinstance(relation.value, sp.Ge) and relation.value.lhs.subs(a, -2).doit() == 2
    assert lost("Abs(a) >= a/a", free=[a]) >= {"1/a"}
    assert isinstance(formula("l(a) > 0", free=[a]).value, sp.Gt)


@pytest.mark.parametrize(
    "text", ["sign(l(x))", "Heaviside(l(x))", "Piecewise((1, l(x) > 0), (2, f(y) > 0), (0, True))"]
)
def test_a_positive_function_may_yet_be_given_as_zero(text):
    assert formula(text, globals()).value.has(l(x))


def test_other_signs_are_worked_out():
    assert formula("Heaviside(a) + Abs(l(x))").value == 1 + l(x)
    assert formula("Piecewise((1, True), (2, f(x) > 0))").value == 1


def test_a_prime_on_a_name_leaves_alone_what_the_name_hides():
    grown, twice = define("grown(x)", "x*t"), define("twice", "2*y")  # noqa: F841
    assert written_out(formula("grown'(t)").value).doit() == t
    assert isinstance(formula("f'(twice)").value, sp.Subs)


def test_sympy_objects_are_made_exact():
    assert exact(0.1 * x) == x / 10
    assert exact(0.1 + 0.2) == sp.Rational("0.30000000000000004")
    assert exact(sp.Float("0.12345678901234567890123")) == sp.Rational("0.12345678901234567890123")
    assert exact(1 + x + sp.O(x**2)) == 1 + x + Order(x**2)
    assert exact(1 + sp.O(1 / x, (x, sp.oo))) == 1 + Order(1 / x)
    with pytest.raises(InputError, match="at zero, or"):
        exact(sp.O(x, (x, sp.oo)))
    with pytest.raises(InputError, match="not a SymPy expression"):
        exact("x")
    for symbol, point, side in ((k, 0, "-"), (k, -1, "+"), (x, 0, "+")):
        assert exact(sp.Limit(f(symbol), symbol, point)) == sp.Limit(f(symbol), symbol, point, side)


def test_a_chain_of_comparisons_comes_apart():
    assert comparisons("0 < x <= y != 2") == ["0 < x", "x <= y", "y != 2"]
    for whole in ("x<1", "x+1", "x <", x > 1):
        assert comparisons(whole) == [whole]


def test_whose_names_are_read():
    x = sp.Symbol("local")
    assert formula("x").value == x and formula("x", {"x": y}).value == y
    with reading_with({"x": t}):
        assert formula("exp(x)").value == sp.exp(t) and formula("x", {"x": y}).value == y
        assert define("g(x)", "x").parameters == (t,)
    assert formula("x").value == x
    with pytest.raises(InputError, match="name 'y' is not defined"):
        formula("y", {})
    assert formula("x+1") == formula("x + 1")


def test_a_cancelled_root_or_power_is_kept_as_written():
    assert lost("sqrt(a**2)") == {"sqrt(a**2)"} and lost("(a**2)**(1/2)") >= {"sqrt(a**2)"}
    assert "sqrt(x)" in lost("sqrt(x)*sqrt(x)") and not lost("M**-1")


def test_all_that_is_bound_by_subs_has_no_sign():
    assert formula("Subs(Abs(a)*Abs(b), (a, b), (-1, -2))").value.doit() == 2
    assert formula("Subs(Abs(a), (a,), (-1,))").value.doit() == 1
    assert formula("(x*y).subs([(x, 1)])").value == y
    assert formula("Integral(a, (a, 0, 1)).subs(x, 1)").value.func is sp.Subs


def test_a_free_symbol_is_no_count_and_leaves_a_relation_standing():
    assert formula("sin(pi*a)", free=[a]).value == sp.sin(sp.pi * a)
    assert isinstance(formula("Abs(a) + 1 > 0", free=[a]).value, sp.Gt)
    assert isinstance(formula("l(a) > Abs(a) - Abs(a)", free=[a]).value, sp.Gt)
    assert isinstance(formula("a == a", free=[a]).value, sp.Eq)


def test_the_place_of_a_prime_is_real():
    assert formula("f'(2)").value.variables[0].is_real
    times = define("times(x)", "Abs(x)*a")
    inside = formula("Integral(Abs(a)*times(a), (a, -1, 0))", {"a": a, "times": times}).value
    (moved,) = inside.atoms(sp.Subs)
    assert all(variable.is_real for variable in moved.variables)


def test_only_the_six_comparisons_are_read():
    with pytest.raises(InputError, match="is not part of a formula"):
        formula("0 < x in y", {"x": x, "y": y})


def test_a_remainder_in_two_symbols():
    assert exact(sp.O(x * y, (x, 0), (y, 0))) == Order(x * y)


def test_a_negative_symbol_nears_zero_from_below_as_it_is_read():
    assert formula("Limit(Abs(k)/k, k, 0)").value.args[3] == sp.Symbol("-")
    assert formula("Limit(Abs(k)/k, k, 1)").value.args[3] == sp.Symbol("+")
