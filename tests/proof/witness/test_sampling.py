"""Drawn values respect a symbol's assumptions, and cover the sizes that demography meets."""

import math
import random
from fractions import Fraction

import pytest
import sympy as sp

from formaldemog.proof.witness.sampling import Domain, rounded

STYLES = ("plain", "lifelike", "wide")


def drawn(domain, style, count=300):
    dice = random.Random(1)
    return [domain.draw(dice, style) for _ in range(count)]


@pytest.mark.parametrize(
    "facts",
    [
        {"real": True},
        {"positive": True},
        {"negative": True},
        {"nonnegative": True},
        {"nonpositive": True},
        {"nonzero": True},
        {"integer": True, "negative": True},
        {"integer": False, "real": True},
        {"odd": True},
        {"prime": True},
    ],
    ids=str,
)
def test_a_domain_allows_just_what_sympy_does(facts):
    domain = Domain.of(sp.Symbol("x", **facts))

    def fits(value):
        return all(getattr(sp.Rational(value), f"is_{fact}") == facts[fact] for fact in facts)

    for value in map(Fraction, ("-3", "-2", "-1/2", "0", "1/2", "1", "2", "9")):
        assert domain.allows(value) == fits(value)
    assert all(fits(value) for style in STYLES for value in drawn(domain, style, 20))


@pytest.mark.parametrize(
    ("facts", "span", "special"),
    [
        ({}, None, {-1, 0, 1}),
        ({"positive": True}, (-5, 0.7), {Fraction("0.7")}),
        ({"nonpositive": True}, (-5, 3), {-5, -1, 0}),
        ({}, (0.1, sp.oo), {Fraction("0.1"), 1}),
    ],
)
def test_the_ends_of_a_range_are_special(facts, span, special):
    assert set(Domain.of(sp.Symbol("x", **facts), span).special()) == special


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("span", "whole"),
    [
        ((2020, 2020.01), False),
        ((2020, 2030), False),
        ((-0.1, -0.001), False),
        ((40, 45), True),
        ((1e9, math.inf), False),
        ((-math.inf, -5000), True),
    ],
)
def test_a_range_is_kept_and_not_at_one_value(span, whole, style):
    values = drawn(Domain.of(sp.Symbol("x"), span, whole), style, 12)
    assert all(span[0] <= float(value) <= span[1] for value in values)
    assert len(set(values)) > 2
    assert not whole or all(value.denominator == 1 for value in values)


def test_a_bounded_range_is_covered_evenly_and_in_the_wide_style_at_every_scale():
    domain = Domain(Fraction(0), Fraction(100))
    assert 45 < sum(drawn(domain, "plain")) / 300 < 55
    assert sum(value < 0.1 for value in drawn(domain, "wide")) > 30


def test_with_no_bounds_every_value_is_allowed():
    assert all(Domain().allows(Fraction(x)) for x in (-(10**9), 0, 10**9))


def test_a_wide_draw_from_a_large_range_is_even_at_times():
    assert sum(x > 1e7 for x in drawn(Domain(Fraction(10**4), Fraction(10**9)), "wide")) > 100


def test_a_single_value_or_none():
    assert drawn(Domain(Fraction(1, 3), Fraction(1, 3)), "plain", 1) == [Fraction(1, 3)]
    assert drawn(Domain(Fraction(1, 3), Fraction(2, 3), whole=True), "plain", 1) == [None]


@pytest.mark.parametrize(
    ("name", "style", "low", "high"),
    [
        ("x", "plain", 0.3, 3.2),
        ("r", "plain", 0.3, 3.2),
        ("a", "lifelike", 12, 120),
        ("r", "lifelike", 0.005, 0.2),
        ("beta_1", "lifelike", 0.005, 0.2),
        ("k2", "lifelike", 0.005, 0.2),
    ],
)
def test_a_style_gives_the_sizes_of_a_symbols_role(name, style, low, high):
    values = drawn(Domain.of(sp.Symbol(name, real=True)), style)
    sizes = sorted(abs(x) for x in values if low <= abs(x) <= high)
    assert len(sizes) >= (300 if style == "plain" else 240)
    assert sizes[0] < 1.3 * low
    assert sizes[-1] > high / 1.3
    assert 90 < sum(x < 0 for x in values) < 180
    assert all(x == rounded(float(x), 2) for x in sizes)


def test_the_wide_style_reaches_slight_rates_shares_years_and_counts():
    values = drawn(Domain(low=0), "wide", 800)
    for low, high in [(1e-5, 3e-5), (0.001, 0.004), (0.9, 0.999), (4, 10), (3e6, 1e7)]:
        assert any(low <= x <= high for x in values)
    # Each of eight roles has its turn.
    for low, high, least, most in [(0, 0.005, 75, 130), (0.1, 1, 140, 220), (130, 1e7, 160, 240)]:
        assert least < sum(low < x <= high for x in values) < most
    years = [x for x in values if 1790 < x < 2140 and x % 100]
    assert len(years) > 60
    assert min(years) < 1850
    assert max(years) > 2100
    assert 1e-5 <= min(values) < max(values) <= 1e7


def test_whole_numbers_start_from_zero_and_reach_far():
    domain = Domain(low=0, whole=True)
    plain, lifelike, wide = (set(drawn(domain, style)) for style in STYLES)
    assert {0, 1, 2, 3} <= plain
    assert max(plain) < 10 < max(lifelike) < 50
    assert {0, 1, 2, 120, 1000} <= wide


def test_a_range_that_ends_just_above_zero_has_values_of_both_signs():
    dice = random.Random(0)
    values = [Domain(high=1).draw(dice, "plain") for _ in range(40)]
    assert min(values) < 0 < max(values) <= 1
