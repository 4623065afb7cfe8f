"""What a context answers, what an attempt notes, and what may be remembered."""

from dataclasses import replace

import pytest
import sympy as sp

from formaldemog.proof.prover.context import Attempt
from formaldemog.proof.prover.facts import Allowance, Facts, margins, spare
from formaldemog.proof.prover.language import (
    ANY,
    FACTORS,
    NEGATIVE,
    NONNEGATIVE,
    ONE_FACT,
    POSITIVE,
    ZERO,
    Need,
    Range,
)


@pytest.mark.parametrize(
    ("places", "strictly", "weakly"),
    [
        ("0, a, a + b", True, True),
        ("0, w, w + 1", False, True),
        ("0, a, a + w", False, True),
        ("0, a, b", False, False),
        ("b, a, a + 1", False, False),
        ("-oo, x, oo", True, True),
        ("oo, x, oo", False, False),
        ("-oo, x, -oo", False, False),
        ("0, oo, oo", False, False),
    ],
)
def test_between(places, strictly, weakly, ask):
    known, places = ask.known(), [ask.value(x) for x in places.split(",")]
    assert known.between(*places) == strictly
    assert known.between(*places, NONNEGATIVE) == weakly


def test_only_a_lenient_attempt_goes_on_and_only_without_what_may_hold(ask):
    strict, x, a = ask.known(), ask.value("x"), ask.value("a")
    assert strict.require(a, POSITIVE) and not strict.require(x, POSITIVE)
    assert not strict.lacks("this") and not strict.attempt.missing
    lenient = replace(strict, attempt=Attempt(lenient=True))
    assert lenient.require(a, POSITIVE) and lenient.require(x, POSITIVE)
    assert not lenient.require(a, NEGATIVE) and not lenient.strictly().require(x, POSITIVE)
    assert lenient.attempt.missing == [Need(x, POSITIVE)]
    assert not Attempt().patient and not Attempt().borrowed


def test_a_value_that_divides_by_zero_has_no_sign(ask):
    assert ask.known("x == 0").signs(ask.value("1/x^2")) == ANY


def test_an_assumption_stays_in_its_own_context(ask):
    known, x = ask.known(), ask.value("x")
    assert known.signs(x) == ANY
    assert known.assuming(x, POSITIVE).signs(x) == POSITIVE
    assert known.assuming(x, NEGATIVE).signs(x) == NEGATIVE
    assert known.assuming(x, POSITIVE).assuming(x, ZERO) is None
    assert known.signs(x) == ANY


def test_givens_that_start_alike_share_nothing_else(ask):
    value = ask.value("x - z")
    assert ask.known("x > y; y > z").shows(value, POSITIVE)
    assert ask.known("x > y").signs(value) == ANY
    assert ask.known("x > y; z > x").shows(value, NEGATIVE)


def test_a_shallow_search_does_not_stand_for_a_deep_one(ask):
    known, value = ask.known("x > y; y > z; z > t"), ask.value("x - t")
    assert not known.shows(value, POSITIVE, FACTORS) and not known.shows(value, POSITIVE, ONE_FACT)
    assert known.shows(value, POSITIVE)


def test_a_search_that_was_cut_short_is_not_remembered(ask):
    known, value = ask.known("x > y"), ask.value("x - y + a")
    with known.facts.allowance.question(ONE_FACT):
        known.facts.allowance.spend(10**9)
        assert known.signs(value) == ANY
        assert known.signs(ask.value("a + b")) == POSITIVE  # a glance is free
    assert known.signs(value) == POSITIVE


def test_an_allowance_is_for_one_whole_question():
    allowance = Allowance()
    allowance.spend(10**9)
    with allowance.question(0):
        allowance.spend(1)
        assert not allowance.spent
        allowance.spend(10**9)
        with allowance.question(ONE_FACT):
            assert allowance.spent
        assert allowance.spent
    assert not allowance.spent


def test_an_interrupted_answer_is_forgotten_and_a_circular_one_ends():
    facts = Facts()
    with pytest.raises(ZeroDivisionError):
        facts.kept("key", lambda: 1 // 0, meanwhile=7)
    assert facts.kept("key", lambda: facts.kept("key", lambda: 0) + 1, meanwhile=7) == 8
    assert facts.kept("key", lambda: 0) == 8


@pytest.mark.parametrize("attempt", [Attempt(lenient=True), Attempt(patient=True)])
def test_more_effort_asks_again_only_what_may_come_out_otherwise(attempt, ask):
    strict, limit = ask.known(), ask.value("Limit(f(x), x, oo)")
    eager = replace(strict, attempt=attempt)
    for key, (first, expected) in enumerate([(True, True), (False, 2), (sp.pi, sp.pi), (limit, 2)]):
        strict.remembered(key, lambda first=first: first)
        assert eager.remembered(key, lambda: 2) == expected
        assert strict.remembered(key, lambda: 3) == first
    assert eager.remembered("new", lambda: True) and not strict.remembered("new", lambda: False)


@pytest.mark.parametrize(
    ("value", "given", "vanishes"),
    [
        ("(x + 1)^2 - x^2 - 2*x - 1", "", True),
        ("x - y", "", False),
        ("f(g(0)) - 2", "f(1) == 2; g(0) == 1", True),
        ("a*(x^2 + y^2 - 1)", "x^2 + y^2 == 1", True),
        ("(x^2 + y^2 - 1)/a", "x^2 + y^2 == 1", True),
        ("(x^2 + y^2 - 1)/z", "x^2 + y^2 == 1", False),
        ("x^2 + y^2 - 2", "x^2 + y^2 == 1", False),
        ("x - 1", "x^2 == 1", False),
        ("1/x", "x == 0; y^2 == 2", False),
    ],
)
def test_vanishes(value, given, vanishes, ask):
    assert ask.known(given).vanishes(ask.value(value)) == vanishes


@pytest.mark.parametrize(
    ("value", "given", "same"),
    [
        ("sqrt(4*a^2 + 8*a + 4)", "a > b", "2*a + 2"),
        ("f(0)", "f(0) == 1", "1"),
        ("f(0)", "x: f(x) == 1", "1"),
        ("log(a*b)", "x: f(x) > 1", "log(a) + log(b)"),
    ],
)
def test_a_value_is_put_in_the_form_of_the_facts(value, given, same, ask):
    assert ask.known(given).reduced_if_it_helps(ask.value(value)) == ask.value(same)


def test_a_granted_convergence_holds_only_in_its_scopes(ask):
    known = ask.known("Sum(Integral(u^(-i), (u, 0, 1)), (i, -n, 0)) > 1")
    (need,) = known.facts.granted
    (span,) = need.scopes
    assert known.within(span).grants(need.value)
    assert not known.within(span).grants(need.value.over(need.value.args[0] ** 2))
    assert not known.within(Range(span.variable, sp.S.One, span.high + 5)).grants(need.value)


def test_margins_and_spare_symbols(ask):
    x = ask.value("x")
    assert margins(x, sp.S.One, sp.S(3)) == [x - 1, 3 - x]
    assert margins(x, -sp.oo, sp.S(3)) == [3 - x] and margins(x, sp.S.One, sp.oo) == [x - 1]
    first = spare("s", frozenset(), positive=True)
    assert first == spare("s", frozenset({x}), positive=True) and first.is_positive
    assert spare("s", frozenset({first}), positive=True) != first
