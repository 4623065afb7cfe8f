"""Each move of integral calculus proves a step that no other does, and refuses its false twin."""

import pytest

from formaldemog.proof.prover import moves
from formaldemog.proof.prover.nodes import Int

HAZARD = "a: l'(a) == -h(a)*l(a)"
CORNER = "a in 0, 1: f(a) == a; a in 1, 2: f(a) == 1"


def integral(body, low, high, variable="x"):
    return f"Integral({body}, ({variable}, {low}, {high}))"


def moved(ask, change, text, given=""):
    """The line after a move, and a test of whether it is some other line."""
    known = ask.known(given)
    found = change(known.worked(ask.value(text)), known)
    return found, lambda other: known.vanishes(found - known.worked(ask.value(other)))


@pytest.mark.parametrize(
    ("old", "inner", "ends", "expected"),
    [
        ("f(x), 1, 4", "u^2", "1, 2", "2*u*f(u^2)"),
        ("f(x), 1, 4", "u^2", "2, 1", "-2*u*f(u^2)"),
        ("f(x), 0, oo", "-log(u)", "0, 1", "f(-log(u))/u"),
        ("f(x), 1, oo", "1/u", "1, 0", "-f(1/u)/u^2"),
        ("f(x), 0, oo", "-1/u", "-oo, 0", "f(-1/u)/u^2"),
        ("f(x), 0, oo", "1/u", "oo, 0", "-f(1/u)/u^2"),
        ("f(x), 0, oo", "1/u", "0, oo", "f(1/u)/u^2"),
        ("f(x), 0, y^3", "u^3", "0, y", "3*u^2*f(u^3)"),
        ("f(x), 1, 4", "u^2", "-1, 2", "2*u*f(u^2)"),
        ("1/f(x), 1, 4", "u^2", "1, 2", "2*u/f(u^2)"),
        ("1/f(x), 1, 4", "u^2", "-1, -2", "2*u/f(u^2)"),
        ("1/f(x), 1, 4", "u^2", "-1, 2", None),
        ("f(x), 1, 4", "u^2", "1, 3", None),
        ("f(x), -1, -4", "u^2", "1, 2", None),
        ("f(x), 1, 4", "u^2", "0, 2", None),
        ("f(x), -1, 1", "1/u", "-1, 1", None),
        ("f(x), -2, 2", "u + sign(u)", "-1, 1", None),
        ("f(x), 1, 4", "u^2 + (u - 1)*(u - 2)*log(y)", "1, 2", None),
    ],
)
def test_a_change_of_variable(ask, old, inner, ends, expected):
    target = ask.value(f"Integral({expected or 1}, (u, {ends}))")
    formula = ask.value(f"Integral({inner}, (u, {ends}))").args[0]

    def change(node, known):
        return moves.substituted(node, formula, *target.args[1:], known)

    found, equals = moved(ask, change, integral(*old.split(", ")))
    assert equals(f"Integral({expected}, (u, {ends}))") if expected else found is None


@pytest.mark.parametrize(
    ("claim", "change", "expected"),
    [
        ("Integral(f(exp(x)), (x, 0, 1)) = Integral(f(u)/u, (u, 1, exp(1)))", "x = log(u)", True),
        ("Integral(f(exp(x)), (x, 0, 1)) = Integral(f(u)/u, (u, 1, exp(1)))", "y = log(u)", False),
        ("Integral(f(exp(x)), (x, 0, 1)) = Integral(f(u)/u, (u, 1, exp(1)))", "x = log(v)", False),
        (
            "Integral(f(y*exp(x)), (x, 0, 1), (y, 1, 2))"
            " = Integral(f(u)/u, (u, y, y*exp(1)), (y, 1, 2))",
            "x = log(u/y)",
            True,
        ),
        (
            "Integral(x, (x, 0, 1)) + Sum(f(i^2), (i, 0, n))"
            " = 1/2 + Integral(2*u*f(u^4), (u, 0, sqrt(n)))",
            "i = u^2",
            False,
        ),
    ],
)
def test_a_named_change(ask, claim, change, expected):
    assert ask.proves(claim, change=change) == expected


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("sin(x^2), 1, 3", "sin((y/2 - 1)^2)/2, 4, 8"),
        ("sin(x^2), 1, 3", "sin((5 - y/2)^2)/2, 4, 8"),
        ("exp(-x^2), 3, oo", "exp(-(y + 2)^2), 1, oo"),
        ("exp(-x^2), -oo, 3", "exp(-(y + 2)^2), -oo, 1"),
        ("exp(-x^2), -oo, 3", "exp(-(4 - y)^2), 1, oo"),
        ("exp(-x^2), 3, oo", "exp(-(4 - y)^2), -oo, 1"),
    ],
)
def test_a_linear_change_needs_no_hint(ask, old, new):
    other = integral(*new.split(", "), "y")

    def change(node, known):
        return moves.linear_change(ask.value(other), known)(node, known)

    assert moved(ask, change, integral(*old.split(", ")))[1](other)
    assert moved(ask, change, integral("exp(-x^4)", *old.split(", ")[1:]))[0] is None
    assert moved(ask, change, other)[0] is None
    assert moved(ask, change, "Sum(1/i^2, (i, 1, n))")[0] is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Integral(x*f(2*x + 1), (x, 1, 3))", "Integral((y - 1)*f(y)/4, (y, 3, 7))"),
        ("Integral(f(t - 2*x), (x, 1, oo))", "Integral(f(y)/2, (y, -oo, t - 2))"),
        ("Integral(f(a*x), (x, -oo, 1))", "Integral(f(y)/a, (y, -oo, a))"),
        ("Integral(p(t, x + 1)*l(t), (x, 0, 1))", "Integral(p(t, y)*l(t), (y, 1, 2))"),
        ("Integral(f(x + 1)*g(x), (x, 0, 1))", "Integral(f(y)*g(y - 1), (y, 1, 2))"),
        ("Integral(f(r*x), (x, 1, 2)) | r != 0", "Integral(f(y)/r, (y, r, 2*r))"),
        ("Sum(i*f(i + 2), (i, 1, oo))", "Sum((j - 2)*f(j), (j, 3, oo))"),
        ("Sum(i*f(n - i), (i, 1, n))", "Sum((n - j)*f(j), (j, 0, n - 1))"),
        ("Integral(f(r*x), (x, 1, 2))", None),
        ("Integral(f(r*x), (x, 0, oo)) | r != 0", None),
        ("Integral(f(r*x), (x, -oo, 0)) | r != 0", None),
        ("Integral(f(x^2), (x, 1, 2))", None),
        ("Integral(f(x), (x, 1, 2))", None),
        ("Integral(x*f(t), (x, 1, 2))", None),
        ("Sum(f(2*i), (i, 1, n))", None),
        ("Sum(f(i + 1/2), (i, 1, n))", None),
        ("Sum(f(-i), (i, 1, oo))", None),
    ],
)
def test_the_variable_becomes_the_argument_of_a_function(ask, text, expected):
    found, equals = moved(ask, moves.anchored, *text.split(" | "))
    assert equals(expected) if expected else found is None


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("x*exp(x^2), 0, 1", "(exp(1) - 1)/2"),
        ("(2*x + 1)^20*sqrt(2*x + 1), 0, 1", "(3^(43/2) - 1)/43"),
        ("1/(x + 1), 0, 1", "log(2)"),
        ("1/(x - 2), 0, 1", "-log(2)"),
        ("1/x^2, 1, oo", "1"),
        ("1/x, 1, oo", "oo"),
        ("1/sqrt(x), 0, 4", "4"),
        ("1/sqrt(x), 4, 0", "-4"),
        ("exp(x) + 1/x, 1, 2", "exp(2) - exp(1) + log(2)"),
        ("exp(x) + g(x), 0, 1", "exp(1) - 1 + Integral(g(x), (x, 0, 1))"),
        ("exp(x/(b + c))*exp(y/(b + c)), 0, b + c", "(b + c)*(exp(1) - 1)*exp(y/(b + c))"),
        ("f''(2*x), 0, 1", "(f'(2) - f'(0))/2"),
        ("f'(x)*f(x), 0, 1", "(f(1)^2 - f(0)^2)/2"),
        ("Derivative(p(t, x), x), 0, 1", "p(t, 1) - p(t, 0)"),
        ("l'(x)/l(x), 0, 1", "log(l(1)/l(0))"),
        ("exp(x)*(f(x) + f'(x)), 0, 1", "exp(1)*f(1) - f(0)"),
        (f"h(x)*l(x), 0, 1 | {HAZARD}", "l(0) - l(1)"),
        (f"h(x), 0, 1 | {HAZARD}", "log(l(0)/l(1))"),
        (f"h(x)*l(x)^2, 0, 1 | {HAZARD}", "(l(0)^2 - l(1)^2)/2"),
        ("2*x*exp(x^2*b/(b + c))*exp(x^2*c/(b + c)), 0, 1", "exp(1) - 1"),
        ("exp(-1/x)/x^2, 0, a", "exp(-1/a)"),
        ("exp(1/x)/x^2, 0, k", "-exp(1/k)"),
        ("exp(-1/x)/x^2, 0, oo", "1"),
        ("exp(1/x)/x^2, 0, -oo", "-1"),
        ("exp(-1/x)/x^2, oo, 0", "-1"),
        ("p(t, x), 0, 1 | y z: Derivative(p(y, z), z) == 2*p(y, z)", "(p(t, 1) - p(t, 0))/2"),
        ("exp(x) - exp(-x), -oo, oo", None),
        ("exp(x) + exp(-x), -oo, oo", "oo"),
        ("1/x^2, -1, 1", None),
        ("exp(y*x), 0, 1", None),
        ("x^y, 1, 2", None),
        ("exp(x^2), 0, 1", None),
        ("f'(x)/f(x), 0, 1", None),
        ("x, -oo, oo", None),
        ("x + g(x), 0, oo", None),
        (f"f''(x), 0, b | {CORNER}", None),
    ],
)
def test_an_evident_primitive(ask, case, expected):
    text, _, given = case.partition(" | ")
    found, equals = moved(ask, moves.evident, integral(*text.rsplit(", ", 2)), given)
    assert found == ask.value(expected) or equals(expected) if expected else found is None


def test_an_end_is_approached_from_both_sides_if_the_range_may_lie_on_either(ask):
    assert not moved(ask, moves.evident, "Integral(exp(-1/x)/x^2, (x, 0, y))", "y != 0")[1](
        "exp(-1/y)"
    )


def test_a_sum_has_no_primitive_and_a_move_reaches_inner_integrals(ask):
    assert moved(ask, moves.evident, "Sum(exp(i), (i, 0, n))")[0] is None

    def change(line, known):
        return moves.everywhere(moves.evident, line, known)

    assert moved(ask, change, "1 + Integral(1/y^2, (y, x, oo), (x, 1, 2))")[1]("1 + log(2)")


@pytest.mark.parametrize(
    ("claim", "primitive", "expected"),
    [
        ("Integral(cos(2*x), (x, 0, 1)) = sin(2)/2", "sin(2*x)", True),
        ("Integral(x*cos(x), (x, 0, 1)) = sin(1) - Integral(sin(x), (x, 0, 1))", "x*sin(x)", True),
        ("Integral(x*cos(x), (x, 0, 1)) = sin(1) - Integral(sin(x), (x, 0, 1))", "-x*sin(x)", True),
        (
            "a*Integral(x*cos(x), (x, 0, 1)) = a*sin(1) - a*Integral(sin(x), (x, 0, 1))",
            "a*x*sin(x)",
            True,
        ),
        (
            "y^2 + 2*Integral(sin(x)*exp(x), (x, 0, 1))"
            " = y^2 + 2*exp(1)*sin(1) - 2*Integral(cos(x)*exp(x), (x, 0, 1))",
            "-2*sin(x)*exp(x)",
            True,
        ),
        (
            "Integral(x*cos(x), (x, 0, 1))^2 + Integral(g(x), (x, 0, 2))"
            " = (sin(1) - Integral(sin(x), (x, 0, 1)))^2 + Integral(g(x), (x, 0, 2))",
            "-x*sin(x)",
            True,
        ),
        ("Integral(1/(1 + x^2), (x, -1, 1)) = -pi/2", "-atan(1/x)", False),
        ("Integral(cos(x), (x, -1, 1)) = 2*sin(1) + 2", "sin(x) + sign(x)", False),
        ("Integral(sin(x), (x, 0, oo)) = 1", "-cos(x)", False),
        ("Integral(cos(y*x), (x, 0, 1)) = sin(y)/y", "sin(y*x)", False),
    ],
)
def test_a_named_primitive(ask, claim, primitive, expected):
    assert ask.proves(claim, primitive=primitive) == expected


def test_by_parts(ask):
    known, line = ask.known(), ask.value("1 + Integral(2*x*f'(x), (x, 0, b))")
    (found,) = moves.by_parts(known.worked(line), known)
    assert known.vanishes(found - ask.value("1 + 2*b*f(b) - 2*Integral(f(x), (x, 0, b))"))
    for body in ("f'(x)/l(x)", "f'(x)*sign(x - y)", "f(x)"):
        assert not list(moves.by_parts(known.worked(ask.value(integral(body, 0, 1))), known))


@pytest.mark.parametrize(
    ("line", "other"),
    [
        ("exp(y) + 2*Integral(cos(x), (x, 0, y))", "exp(y) + 2*sin(y)"),
        ("Integral(cos(x), (x, y, 1)) + z", "z + sin(1) - sin(y)"),
    ],
)
def test_a_primitive_is_read_off_the_other_line(ask, line, other):
    known = ask.known()
    (found,) = moves.read_off(ask.value(line), ask.value(other), known)
    assert known.vanishes(found - ask.value(other))
    assert not list(moves.read_off(ask.value(line), ask.value("sin(1)"), known))
    assert not list(moves.read_off(ask.value(line), ask.value(f"y*({line})"), known))
    assert not list(moves.read_off(ask.value(f"exp({line})"), ask.value(other), known))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("x: f'(x) == g(x)", "f(0) + Integral(g(x), (x, 0, b))"),
        ("x: f'(x) == g(x)*f(x)", "f(0)*exp(Integral(g(x), (x, 0, b)))"),
        ("x in 0, b: f'(x) == 2", "f(0) + 2*b"),
        ("x in 0, c: f'(x) == 2", None),
        ("x in 0, b: f'(x) == 1/x", None),
        ("x: f'(x) == f(x) + 1", None),
        ("x: f'(x) == f(x)^2", None),
        ("x: f'(x) == f(x - 1)", None),
        ("x: f''(x) == 1", None),
        ("x: f'(2*x) == x", None),
        ("x in 0, oo: f'(x) == 0; f(0) == 0; x in 0, 1: f(x) == 1", None),
    ],
)
def test_a_function_from_its_slope(ask, given, expected):
    known = ask.known(given)
    found = moves.from_slopes(ask.value("f(b)"), known)
    if expected:
        assert known.vanishes(found - ask.value(expected))
    else:
        assert not found.has(Int)


def test_a_function_at_zero_stays_and_at_one_does_not(ask):
    known = ask.known("x: f'(x) == g(x)")
    found = moves.from_slopes(ask.value("f(1) - f(0)"), known)
    assert known.vanishes(found - ask.value("Integral(g(x), (x, 0, 1))"))


def test_a_function_that_ends_in_zero_is_no_exponential(ask):
    given = f"{HAZARD}; l(omega) == 0"
    assert not moves.from_slopes(ask.value("l(b)", given), ask.known(given)).has(Int)


SPIKE = "(x^2 - y^2)/(x^2 + y^2)^2"
ESCAPING = "f(x)*(2 - x*y)*x*y*exp(-x*y)"


@pytest.mark.parametrize(
    ("body", "old", "new"),
    [
        ("p(x, y)", "(y, 1, 2), (x, 3, oo)", "(x, 3, oo), (y, 1, 2)"),
        ("p(x, y)", "(y, x, 3), (x, 1, 3)", "(x, 1, y), (y, 1, 3)"),
        ("p(x, y)", "(y, 1, x), (x, 1, oo)", "(x, y, oo), (y, 1, oo)"),
        ("p(x, y)", "(y, 2, 7 - x), (x, 1, 5)", "(x, 1, 7 - y), (y, 2, 6)"),
        ("sin(x*y)", "(y, 0, 1), (x, 0, 2)", "(x, 0, 2), (y, 0, 1)"),
        ("1/(x + y)", "(y, 0, 1), (x, 0, 2)", "(x, 0, 2), (y, 0, 1)"),
        ("-exp(-x*y)", "(y, 0, oo), (x, 1, 2)", "(x, 1, 2), (y, 0, oo)"),
        ("f(x)*exp(-x*y)", "(y, 0, oo), (x, 1, 2)", "(x, 1, 2), (y, 0, oo)"),
        ("f(y)*exp(-x)", "(y, 0, x), (x, 0, oo)", "(x, y, oo), (y, 0, oo)"),
        ("f(y)*exp(-x)", "(y, 0, oo), (x, 0, oo)", "(x, 0, oo), (y, 0, oo)"),
        ("p(x, y)", "(y, x, 4), (x, 1, 3)", None),
        ("p(x, y)", "(y, 0, x), (x, 1, 3)", None),
        ("p(x, y)", "(y, 2, 8 - x), (x, 1, 5)", None),
        ("p(x, y)", "(y, x - 1, 4), (x, 1, 5)", None),
        (SPIKE, "(y, 0, 1), (x, 0, 1)", None),
        (SPIKE, "(y, -1, 0), (x, -1, 0)", None),
        (SPIKE, "(y, 0, 1), (x, -1, 1)", None),
        (SPIKE, "(y, -1, 1), (x, 0, 1)", None),
        (f"Piecewise(({SPIKE}, x > 0), (0, True))", "(y, 0, 1), (x, -1, 1)", None),
        ("(x - y)/(x + y)^3", "(y, 1, oo), (x, 1, oo)", None),
        (f"Piecewise(({SPIKE}, x < 0), (0, True))", "(y, 0, 1), (x, -1, 1)", None),
        (ESCAPING, "(y, 0, oo), (x, 0, 1)", None),
        (ESCAPING, "(x, 0, 1), (y, 0, oo)", None),
        (ESCAPING, "(y, -oo, 0), (x, -1, 0)", None),
    ],
)
def test_the_order_of_integration(ask, body, old, new):
    found, equals = moved(ask, moves.swapped, f"Integral({body}, {old})")
    assert equals(f"Integral({body}, {new})") if new else found is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Integral(x + 2*g(x)*Integral(f(y), (y, 0, x)), (x, 0, 1))",
            "1/2 + Integral(2*g(x)*f(y), (x, y, 1), (y, 0, 1))",
        ),
        (
            "Integral(1 + Integral(f(y), (y, 0, x)), (x, 0, 1))",
            "1 + Integral(f(y), (x, y, 1), (y, 0, 1))",
        ),
        ("Sum(p(i, j), (j, i, n), (i, 1, n))", "Sum(p(i, j), (i, 1, j), (j, 1, n))"),
        (
            "Sum(Integral(p(i, x), (x, 0, 1)), (i, 1, n))",
            "Integral(Sum(p(i, x), (i, 1, n)), (x, 0, 1))",
        ),
        (
            "Integral(p(x, y)/x, (y, 0, 1), (x, 0, 1))"
            " | Integral(Abs(p(x, y)/x), (y, 0, 1), (x, 0, 1)) < oo",
            "Integral(p(x, y)/x, (x, 0, 1), (y, 0, 1))",
        ),
        ("Integral(p(x, y)/x, (y, 0, 1), (x, 0, 1))", None),
        ("Sum(Integral(p(i, x), (x, i, n)), (i, 1, n))", None),
        ("Integral(Integral(f(y), (y, 0, x))^2, (x, 0, 1))", None),
        ("Integral(Integral(f(y), (y, 0, x)) + Integral(g(y), (y, 0, x)), (x, 0, 1))", None),
        ("Integral(x*Integral(f(y), (y, 0, 1)), (x, 0, 1))", None),
    ],
)
def test_other_double_integrals_and_sums(ask, text, expected):
    found, equals = moved(ask, moves.swapped, *text.split(" | "))
    assert equals(expected) if expected else found is None
