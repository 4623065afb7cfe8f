"""Terms fold fractions, rewrite nothing else, and never capture a variable."""

from fractions import Fraction

import pytest

from formaldemog.proof.witness import terms
from formaldemog.proof.witness.terms import FALSE, ONE, TRUE, ZERO, function, number, relation

x, y, b = map(terms.variable, ("s0", "s1", "b0"))


def test_fractions_are_folded():
    two, third = number(2), number("1/3")
    assert two + third is number("7/3")
    assert two - third is number("5/3")
    assert two * third is number("2/3")
    assert two / third is number(6)
    assert third**-2 is number(9)
    assert ZERO**0 is terms.exp(ZERO) is terms.mul() is ONE
    assert ZERO**2 is function("log", ONE) is terms.add() is ZERO
    assert terms.add(x, two, y, third).args == (number("7/3"), x, y)
    assert x + ZERO is x * ONE is x**1 is terms.add(two, x, -two) is x


@pytest.mark.parametrize(
    ("name", "arguments", "value"),
    [
        ("abs", ["-1/2"], "1/2"),
        ("min", [3, 2], 2),
        ("max", [3, 2], 3),
        ("floor", ["-1/2"], -1),
        ("sign", ["-1/2"], -1),
        ("sign", [3], 1),
        ("sign", [0], 0),
    ],
)
def test_kinked_functions_of_fractions_are_exact(name, arguments, value):
    assert function(name, *map(number, arguments)) is number(value)


def test_nothing_else_is_folded():
    assert (ZERO * x).op == "mul"
    assert terms.times(ZERO, x) is ZERO
    assert terms.times(y, x) is y * x
    assert (x - x).op == "add"
    assert function("min", ONE, x).op == function("exp", ONE).op == "function"
    for power in (ZERO**-1, terms.power(number(4), terms.HALF), number(3) ** 5000):
        assert power.op == "power"
    assert (number(Fraction(2**99, 3**62)) ** 100).op == "power"


def test_a_relation_of_fractions_is_decided_unless_it_is_a_kink():
    assert relation(ONE, "<=", ONE) is relation(ZERO, "<", ONE, "undefined") is TRUE
    assert relation(ONE, "<", ONE) is FALSE
    assert relation(ONE, "<", ONE, "undefined").op == relation(x, "<", ONE).op == "relation"


def test_truth_has_its_value(bench):
    assert bench.value(terms.cases((FALSE, ZERO), (TRUE, ONE))) == 1


def test_a_guard_is_kept_only_where_it_may_fail():
    assert terms.guarded(ONE, terms.exp(x) * y) is ONE
    guard = terms.guarded(y, ONE / x)
    assert guard.args == (y, ONE / x)
    assert terms.substitute(guard, {"s0": number(2)}) is y


def test_substitution_folds_what_it_can():
    term = function("abs", x + ONE) * x**2
    assert terms.substitute(term, {"s0": number(-3)}) is number(18)
    assert terms.substitute(relation(x, "<", y), {"s0": ZERO, "s1": ONE}) is TRUE
    assert terms.substitute(x / y, {"s0": y, "s1": x}) is y / x


def test_a_binder_binds_in_its_body_alone():
    area = terms.bind("integral", "s0", x * y, ZERO, x)
    assert area.free == {"s0", "s1"}
    assert terms.substitute(area, {"s0": ONE}).args == (b * y, ZERO, ONE)
    moved = terms.substitute(area, {"s1": b})
    assert moved.free == {"s0", "b0"}
    assert moved.args[0] is terms.variable(moved.bound[0]) * b
    assert terms.bind("integral", "s0", x * b, ZERO, ONE).free == {"b0"}


def test_a_transformation_works_from_the_inside_out():
    doubled = terms.transform(terms.exp(y + terms.exp(x)), "exp", lambda part: part.args[0] ** 2)
    assert doubled is (y + x**2) ** 2
    assert [*terms.parts(x * y + x, y)] == [x * y + x, x * y, x, y]


@pytest.mark.parametrize(
    ("text", "closed", "plain", "nested"),
    [
        ("exp(x) + Sum(i, (i, 1, n))", True, True, False),
        ("Limit(1/x, x, 1)", True, False, False),
        ("I(a, (a, 0, 1))", False, False, False),
        ("Sum(1/i**2, (i, 1, oo))", False, False, False),
        ("1 + Limit(I(a*x, (a, 0, 1)), x, 1)", False, False, True),
    ],
)
def test_how_costly_a_term_is(bench, text, closed, plain, nested):
    both = ONE, bench.term(text)
    assert terms.is_closed(*both) is closed
    assert terms.is_plain(*both) is plain
    assert terms.is_nested(*both) is nested


def test_calls_and_keys(bench):
    term = bench.term("f(g(x), y)")
    assert terms.calls(term) == [term, term.args[0]]
    assert terms.keys(term) == [0, 1]
