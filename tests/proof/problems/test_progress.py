"""The shapes of lines: the same, rearranged, padded, or a move apart."""

import pytest
import sympy as sp

from formaldemog.proof import define
from formaldemog.proof.formulas import formula
from formaldemog.proof.problems import progress

a, b, x, y = sp.symbols("a b x y", real=True)
i, j = sp.symbols("i j", integer=True)
p, q = sp.symbols("p q", positive=True)
f = sp.Function("f")
LONG = "a*b*y + a*x*y + b*x*y + a*i*j + b*i*j"


def read(*texts):
    return [formula(text).value for text in texts]


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("x == y", "y == x", True),
        ("x == y", "x == a", False),
        ("x == y", "x", False),
        ("x == y", "x + y", False),
        ("2*Integral(f(x), (x, 0, a))", "Integral(f(x), (x, 0, a))*Integral(2, (x, 0, a))", False),
        (
            "Integral(f(x), (x, 0, a))**2",
            "Integral(f(x), (x, 0, a))*Integral(f(y), (y, 0, a))",
            True,
        ),
        ("Integral(2*f(x), (x, 0, a))", "2*Integral(f(y), (y, 0, a))", True),
        ("Integral(f(x), (x, 0, a))", "Integral(f(x), (x, 0, b))", False),
        ("Integral(f(i), (i, 0, j))", "Sum(f(i), (i, 0, j))", False),
        ("b + Integral(f(x), (x, a, a)) + Integral(0, (x, 0, a))", "b", True),
        ("Sum(f(i), (i, j, j))", "0", False),
        ("Integral(x*f(y), (x, 0, y), (y, 0, 1))", "Integral(a*f(b), (a, 0, b), (b, 0, 1))", True),
        ("Integral(x*f(y), (x, 0, 1), (y, 0, 1))", "Integral(y*f(x), (x, 0, 1), (y, 0, 1))", False),
        ("Integral(f(x), (x, 0, 2), (y, 0, 1))", "Integral(f(x), (x, 0, 3), (y, 0, 1))", False),
        ("Limit(f(x), x, a)", "Limit(f(y), y, a)", True),
        ("Limit(f(x), x, a)", "Limit(f(x), x, a, '-')", False),
        ("Limit(Limit(x*f(y), x, 0), y, 0)", "Limit(Limit(y*f(x), x, 0), y, 0)", False),
        ("Limit(b, x, a)", "b", True),
        ("b + Derivative(2, x)", "b", True),
        ("Derivative(f(x, y), x)", "Derivative(f(x, y), y)", False),
        (
            "Derivative(Integral(f(y), (y, 0, x)), x)",
            "Derivative(Integral(f(a), (a, 0, x)), x)",
            True,
        ),
        ("Integral(x, (x, 0, 0)) < 1", "Integral(x, (x, 0, 0)) < 2", False),
        ("f'(a + b)", "f'(b + a)", True),
    ],
)
def test_identical(one, other, same):
    assert progress.identical(*read(one, other)) is same


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("a*(x + y)", "a*x + a*y", True),
        ("a*(x + y)", "a*x - a*y", False),
        ("(1 - exp(-a))/b", "1/b - 1/(b*exp(a))", True),
        ("(exp(a) - 1)/exp(a)", "1 - exp(-a)", True),
        ("x/(a - b)", "-x/(b - a)", True),
        ("x/(2*a + 2*b)", "x/(a + b)/2", True),
        ("(a - b)**2", "(b - a)**2", True),
        ("(a - b)**2*(x + y)", "(b - a)**2*x + (b - a)**2*y", True),
        ("x*(a + b)**2", "x*(a + b)*a + x*(a + b)*b", False),  # a square multiplied out
        (f"(a*x + b*x)/(a + b) + {LONG}", f"x + {LONG}", False),  # a divisor cancelled
        ("Matrix([a, b])", "a + b", False),
        ("x*(x + y)/x**2", "1 + y/x", True),
        ("(a + b)*(x + y)*(i + j)", "(a*x + a*y + b*x + b*y)*i + (a*x + a*y + b*x + b*y)*j", False),
        ("a*(x + y)*b", "a*b*x + a*b*y", True),  # from three operations to five
        ("a*(x + y)*b*i", "a*b*x*i + a*b*y*i", True),  # from four to seven, which is the most
        ("a*(x + y)*b*i*j", "a*b*x*i*j + a*b*y*i*j", False),
        ("a*(x + 1) - a*x", "a*(y + 1) - a*y", True),
        ("log(Abs(a)*Abs(b))", "log(Abs(a)) + log(Abs(b))", False),
        ("x == a + b", "x - a == b", True),
        ("x == a + b", "b == x - a", True),
        ("x == a + b", "x == a - b", False),
        ("x == a", "x - a", False),
        ("x > a", "x - a", False),
        ("a*(x + y) > 1", "a*x + a*y > 1", False),
        ("x**2/(x + 1)", "x - x/(x + 1)", True),
        ("Matrix([a])", "a", False),
        ("(a + b)*x/(a + b + y) + (a + b + y)", "x + a + b + y - x*y/(a + b + y)", True),
        ("(a + b)**2*(a + b + x)", "(a + b)**3 + x*(a + b)**2", False),
        ("x**2*(1 + y)", "x**2 + y*x**2", True),
        ("x*(x + y)", "x**2 + x*y", True),
        ("x*log(p*q)", "x*log(p) + x*log(q)", False),
        ("(p*q)**x", "p**x*q**x", False),
        ("Matrix([a*(x + y)])", "Matrix([a*x + a*y])", False),
    ],
)
def test_rearranged(one, other, same):
    assert progress.rearranged(*read(one, other)) is same
    assert progress.rearranged(*read(other, one)) is same


def test_long_lines_are_not_rearranged():
    long = sum(x**n for n in range(100))
    assert not progress.rearranged(long + a * (x + y), long + a * x + a * y)


ONE = "(sin(x)**2 + cos(x)**2)"


@pytest.mark.parametrize(
    ("line", "core", "padded"),
    [
        (f"a + {ONE} - 1", "a", True),
        (f"a*b*{ONE}", "a*b", True),
        (f"f(a*{ONE}, b)", "f(a, b)", True),
        (f"f(a*{ONE}, b*{ONE})", "f(a, b)", False),
        (f"exp(a*{ONE})", "f(a)", False),
        ("a + b", "a", False),
        ("a + Integral(x, (x, 0, 2)) - 2", "a", False),  # to integrate is a move
        ("a", "a", False),
        (ONE, "1", False),  # here it is the whole line
        (f"{ONE} - 1", "0", False),
        ("log(6) - log(2) - log(3)", "0", True),
        ("2*a == 2*b", "a == b", True),
        ("2*a == 3*b", "a == b", False),
        ("x*a == x*b", "a == b", False),
        ("2*a == 0", "a == 0", True),
        ("2*a == b", "a == 0", False),
        (f"a*{ONE} == b", "a == b", True),
        (f"a*{ONE} == x", "a == b", False),
        ("a == b", "a", False),
        ("a", "Matrix([a])", False),
        (f"Matrix([a*{ONE}])", "Matrix([a])", False),
    ],
)
def test_padded(line, core, padded):
    assert progress.padded(*read(line, core)) is padded


AREA = "Integral(f(x), (x, 0, a))"


@pytest.mark.parametrize(
    ("text", "start", "working"),
    [
        ("a*f(x)/f(x)", "y", True),
        ("a*f(x)/f(x) + 0", "y", True),
        ("a*f'(x)/f'(x)", "y", True),
        ("f'(a + b)*x", "y", False),
        ("f'(a) + f(b) - f(b)*1", "y", False),
        ("f(a*x**2/x**2)", "y", True),
        ("a/f(x)", "y", False),
        ("a/exp(x)", "y", False),
        ("a*Matrix([1, 1]).dot(Matrix([1, 0]))", "y", False),
        ("b + a + a", "y", True),
        ("a + f(x) - f(x)", "y", False),
        ("b*(a - f(x) + f(x))", "y", False),
        ("b*(f(x) - f(x) + a)", "y", False),
        ("f(x) + a - f(x)", "y", True),
        ("f(x)*0 + a", "y", False),
        ("0*f(x) + a", "y", False),
        ("a*f(x)**0*f(y)**1", "y", False),
        ("a*b/b", "b", False),
        ("a + a", "y", True),
        ("a - 2*a", "y", False),
        ("3*a - a", "y", True),
        ("1 + a + 1", "y", False),
        ("a/a", "2*a", True),
        ("a/a", "y", False),
        ("a*exp(0)", "y", False),
        ("a*exp(0)", AREA, True),
        ("exp(0)", AREA, True),
        ("a*log(2)", AREA, False),
        ("log(2)", AREA, True),
        ("a + log(1) + log(1)", AREA, False),
        ("1 + log(1)", AREA, True),
    ],
)
def test_working_that_sympy_drops(text, start, working):
    assert bool(progress.shows_working(text, *read(text, start))) is working


def test_a_line_that_was_not_typed_shows_no_working():
    assert not progress.shows_working("", a, b)


@pytest.mark.parametrize(
    ("start", "goal", "one"),
    [
        ("a*(x + y)", "a*x + a*y", True),
        ("f((a + b)**2)", "f(a**2 + 2*a*b + b**2)", True),
        ("f(a**2 + 2*a*b + b**2)", "f((a + b)**2)", True),
        ("f((a + b)**2) + (x + y)**2", "f(a**2 + 2*a*b + b**2) + x**2 + 2*x*y + y**2", False),
        ("(a**2 - b**2)/(a - b)", "a + b", True),
        ("f((a + 1)**2, (x + 1)**2)", "f(a**2 + 2*a + 1, x**2 + 2*x + 1)", False),
        ("a/(a + b) + b/(a + b)", "1", True),
        ("x*Derivative(sin(a), a)", "x*cos(a)", True),
        ("Derivative(Integral(x, (x, 0, a)), a)", "a", False),
        ("x*twice(a)", "2*x*a", True),
        ("x + f(y)", "x + b", True),  # by the given
        ("x*a == b", "x == b/a", True),
        ("x*a == 0", "x == 0", True),
        ("exp(x)*a == 1", "exp(x) == 1/a", True),
        ("exp(x) == b", "x == log(b)", False),
    ],
)
def test_one_move(start, goal, one):
    names = globals() | {"twice": define("twice(x)", "2*x")}
    ends = [formula(text, names).value for text in (start, goal)]
    assert progress.one_move(*ends, [sp.Eq(f(y), b)]) is one
