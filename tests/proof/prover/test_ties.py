"""A series holds all else fixed. However a given is written, it may not move that with x."""

import pytest
import sympy as sp

from formaldemog.proof import Derivation, StepError, define
from formaldemog.proof.givens import as_givens
from formaldemog.proof.prover.ties import approaches, moving_with

a, b, c = sp.symbols("a b c", positive=True)
x, y = sp.symbols("x y", real=True)


# The givens, and what of b, y and f they move as the positive a goes to 0.
@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("y == 1/a", "y"),
        ("1/a == y", "y"),
        ("a*y == 1", "y"),
        ("a == 1/y", "y"),
        ("a*y == c", "y"),
        ("y == b/a", "y"),
        ("y == y^2*a", "y"),
        ("y == 2*z; z == 1/a", "y"),
        ("z == 2*y; z == 1/a", "y"),
        ("y > z; z == 1/a", "y"),
        ("y > 1/a", "y"),
        ("b < a", "b"),
        ("a*b >= 1", "b"),
        ("y > z; z > 1/a", "y"),
        ("f(0) == 1/a", "f"),
        ("f(a) == y", "f y"),
        ("u: f(u) == u/a", "f"),
        ("u in 0, 1/a: f(u) == 1", "f"),
        ("Integral(a*f(u), (u, 0, 1)) == 1", "f"),
        ("z == a*y", ""),
        ("u: g(u) == exp(a*b*u)", ""),
        ("a: f(a) == b*a", ""),
        ("y == 2*b", ""),
        ("a < b", ""),
        ("a < y", ""),
        ("a*b > 0", ""),
        ("a != y", ""),
        ("a > 1", ""),
        ("f(a) > 0", ""),
    ],
)
def test_what_moves_towards_zero(ask, given, expected):
    found = moving_with(a, 1, ask.line("a*b*y*f(1)").value, ask.givens(given))
    assert " ".join(map(str, found)) == expected


@pytest.mark.parametrize(
    ("name", "power", "given", "tied"),
    [
        ("a", -1, "a < b", True),
        ("a", -1, "a > b", False),
        ("k", -1, "k < b", False),
        ("k", -1, "k > -b", True),
        ("k", 1, "b/k < -1", False),
        ("x", 1, "b/x > 1", False),
        ("x", 1, "b/x < -1", False),
        ("x", 1, "x^2 > b", True),
    ],
)
def test_an_inequality_is_tried_where_the_symbol_goes(ask, name, power, given, tied):
    assert bool(moving_with(ask.line(name).value, power, b, ask.givens(given))) == tied


def test_names_are_seen_through_and_what_is_outside_the_language_counts():
    rate = define("rate", x * y)
    assert moving_with(x, 1, rate, as_givens(sp.Eq(rate, 1))) == [y]
    assert moving_with(x, 1, rate, as_givens(sp.Eq(rate, x * y, evaluate=False))) == []
    assert moving_with(x, 1, rate, as_givens(y > sp.floor(1 / x))) == [y]


def test_an_identity_that_was_shown_ties_nothing():
    square = Derivation("(x + y)^2").step("x^2 + 2*x*y + y^2", "expand")
    assert moving_with(x, 1, x * y, as_givens(square)) == []


def test_where_a_symbol_goes():
    assert approaches(x, 2) == [(0, 1), (0, -1)] and approaches(a, 1) == [(0, 1)]
    assert approaches(-a, 1) == [(0, -1)] == approaches(-a, 0)
    assert approaches(x, -1) == [(sp.oo, -1)] and approaches(-a, -1) == [(-sp.oo, 1)]


def test_a_series_under_a_tie_is_refused_with_its_cause():
    with pytest.raises(StepError, match="y moves with x"):
        Derivation("x*y", given=["x*y == 1"]).step("O(x)", "it is small")
