"""Givens and definitions: what they state, and how they read."""

import sys
from types import SimpleNamespace

import pytest
import sympy as sp

from formaldemog import InputError
from formaldemog.proof import assume, define, for_all
from formaldemog.proof.givens import arguments_in, as_given, as_givens, condition, range_of
from formaldemog.proof.problems import Earlier
from formaldemog.proof.substitution import written_out

x, y, t = sp.symbols("x y t", real=True)
a = sp.Symbol("a", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
f = sp.Function("f")


def stated(givens):
    return [str(given) for given in givens]


def test_givens_come_in_any_wrapping():
    found = as_givens(
        ["0 < x < 1", [y > 2, (a > 0,)], sp.And(t > 0, t > 0), Earlier("t < 1", "proved")]
    )
    assert stated(found) == ["0 < x", "x < 1", "y > 2", "t > 0", "t < 1"]


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (a < 0, "to be false"),
        ("x + 1", "an equation or an inequality"),
        (sp.ImmutableMatrix([x]), "an equation or an inequality"),
        ("x == O(y)", "cannot be given"),
        ("0 < x < 1", "one relation, not 2"),
        ([], "one relation, not 0"),
    ],
)
def test_what_is_no_given(written, words):
    with pytest.raises(InputError, match=words):
        as_given(written)


def test_the_arguments_among_givens_are_found_once():
    one, other = Earlier("x > 0", "proved"), Earlier("y > 0", "proved")
    assert arguments_in([one, as_given("t > 0"), "t > 1", (other.facts(), one)]) == [one, other]


@pytest.mark.parametrize(
    ("variables", "ends", "words", "tex"),
    [
        ((), None, "", ""),
        ((x, y), None, " for all x, y", r"\ \text{ for all } x, y"),
        ((x,), (0, a), " for 0 < x < a", r"\ \text{ for } 0 < x < a"),
        ((x, y), (0, a), " for 0 < x < a and all y", r"\ \text{ for } 0 < x < a\text{ and all } y"),
    ],
)
def test_a_given_in_words_and_in_tex(variables, ends, words, tex):
    given = condition(sp.Ge(x, y), variables, ends)
    assert (str(given), given.tex) == (f"x >= y{words}", rf"x \ge y{tex}")
    assert given.symbols == {x, y, *(ends or ())} - {0, *variables}


def test_a_range_states_only_its_finite_ends():
    assert stated(range_of(a, (0, y))) == ["0 < a", "a < y"]
    assert stated(range_of(x, (-sp.oo, y))) == ["x < y"]
    assert range_of(x, None) == []


def test_a_given_equation_holds_at_every_real_argument():
    meant = for_all((a, n), "f(a, n) == a").as_meant()
    anywhere, count = meant.variables
    assert anywhere.is_real and anywhere.is_positive is None and count == n
    assert meant.relation.args == (f(anywhere, n), anywhere) and meant.as_meant() is meant
    assert for_all(a, "f(a) > a").as_meant().variables == (a,)
    assert isinstance(for_all(a, "a == a").as_meant().relation, sp.Eq)


def test_a_name_depends_on_what_it_hides():
    rate = define("rate", "2*t")
    grown = define("grown(x)", "x*rate")
    assert rate.free_symbols == {rate, t} and grown(y).free_symbols == {y, t}
    assert rate.diff(x) == 0 and grown(y).diff(x) == 0 and rate.diff(rate) == 1
    for name, variable, slope in ((rate, t, 2), (grown(y), t, 2 * y), (grown(y), y, 2 * t)):
        assert isinstance(name.diff(variable), sp.Derivative)
        assert written_out(name.diff(variable)).doit() == slope
    assert written_out((rate**2).diff(t)).doit() == 8 * t
    assert not define("one(x)", "x")(1).is_number
    assert rate != define("rate", "3*t")
    assert (rate.meaning(), grown.meaning(3)) == (2 * t, 6 * t)


def test_a_definition_is_right_whatever_the_signs():
    assert written_out(define("size(a)", "Abs(a)")(-2)).doit() == 2
    assert define("size", "Abs(a)").body.subs(a, -2).doit() == 2
    assert define("size", "log(a**2) + Abs(x)").body == sp.log(a**2) + sp.Abs(x)
    assert define("root", "sqrt(a)**3*a**x*(a**y)**t").body.atoms(sp.Subs) == set()


@pytest.mark.parametrize(
    ("name", "meaning", "words"),
    [
        (x, "x", "needs a name"),
        (" (x)", "x", "needs a name"),
        ("g(x, x)", "x", "must differ"),
        ("g(x, f)", "x", "names of SymPy symbols"),
        ("g", "x > 0", "only a quantity"),
    ],
)
def test_what_cannot_be_defined(name, meaning, words):
    with pytest.raises(InputError, match=words):
        define(name, meaning)


@pytest.mark.parametrize(("name", "tex"), [("TF", r"\mathrm{TF}"), ("Tf", "Tf"), ("T", "T")])
def test_an_abbreviation_stands_upright(name, tex):
    assert define(name, "x").tex == tex


@pytest.mark.parametrize("in_notebook", [True, False])
def test_a_statement_shows_at_once_in_a_notebook(monkeypatch, in_notebook):
    shown = []
    display = SimpleNamespace(display=shown.append)
    ipython = SimpleNamespace(get_ipython=lambda: in_notebook, display=display)
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    statement = assume("x > 0", number="2.1")
    assert shown == ([statement] if in_notebook else [])
    assert "x > 0" in statement.text and "(2.1)" in statement.text
    assert repr(statement) == "<definition: assumed>"


def test_a_given_keeps_to_its_signs_unless_it_says_otherwise():
    law = condition(sp.Eq(f(a), a), (a,))
    assert law.as_meant() is law


def test_the_slope_of_a_name_inside_a_function_is_the_first():
    rate = define("rate", "t**3")
    assert written_out(rate._eval_derivative(t)).doit() == 3 * t**2
