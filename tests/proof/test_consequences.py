"""The questions that are put to the prover alone."""

import pytest
import sympy as sp

from formaldemog.proof import define, for_all
from formaldemog.proof.consequences import conditions, converges, follows, is_real, same, smooth
from formaldemog.proof.formulas import Order, formula
from formaldemog.proof.givens import Given

x, y = sp.symbols("x y", real=True)
a = sp.Symbol("a", positive=True)
f = sp.Function("f")
A = sp.MatrixSymbol("A", 1, 1)


@pytest.mark.parametrize(
    ("claim", "given", "truth"),
    [
        (lambda: "x > 0", "x > 1", True),
        (lambda: "x > 2", "x > 1", False),
        (lambda: "0 < x < 2", "x > 1", False),
        (lambda: "1/x == 1/x", [], False),  # neither side may lean on the other
        (lambda: "x > 5", "1 < x < 0", False),  # nothing is drawn from a contradiction
        (lambda: for_all(x, "x > 0"), "x > 1", False),
        (lambda: for_all(x, "x > 0", between=(1, 2)), [], True),
        (lambda: for_all(x, "x > 0", between=(-1, 2)), "x > 1", False),
        (lambda: for_all(x, "x > 0", between=("y", "oo")), ["y > 0", "x < 0"], True),
        (lambda: for_all((x, y), "x > 0", between=("y", "oo")), "y > 0", False),
        (lambda: for_all((x, y), "x > y", between=("y", "oo")), "y > 0", True),
        (lambda: for_all(a, "Abs(a) == a"), [], False),  # an equation, so at every argument
        (lambda: Given(sp.Eq(A, A, evaluate=False), ""), [], False),
        (lambda: Given(sp.Eq(Order(x), Order(x), evaluate=False), ""), [], False),
    ],
)
def test_what_follows(claim, given, truth):
    assert follows(claim(), given) is truth


def test_what_is_the_same():
    assert same("zeta", "zeta") and same("x*(1 + y)", "x + x*y") and same("x", "y", ["x == y"])
    assert not same("x", "y") and not same("x/x", "x**2/x**2 + y")


zeta = sp.zeta(x)  # outside the prover's language


def test_what_is_smooth():
    assert smooth("Abs(x)", x, -1, 1) and not smooth("Abs(x)", x, -1, 1, order=1)
    assert smooth("1/x", x, 0, 1) and not smooth("1/x", x, 0, 1, closed=True)
    assert not smooth("zeta", x, 2, 3)


def test_what_converges():
    assert converges("exp(-a*x)", x, 0, "oo") and not converges("exp(-y*x)", x, 0, "oo")
    assert converges("exp(-y*x)", x, 0, "oo", given=["y > 0"])


def test_what_a_formula_needs():
    assert [str(need) for need in conditions(formula("log(x)/a"))] == ["x > 0"]


def test_what_is_real():
    assert is_real(formula("log(x) + f(x)")) and is_real(formula("x"))
    limit = define("limit", "Limit(f(x), x, 0)")
    for odd in ("x > 0", "Matrix([x])", x + sp.I * y, sp.nan, limit, sp.Symbol("i", real=False)):
        assert not is_real(formula(odd))
