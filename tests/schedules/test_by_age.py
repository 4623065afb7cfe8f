"""Fertility, age structure, and the graduation that both use."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

from formaldemog import AgeStructure, Fertility, InputError, LifeTable, Rectangular
from formaldemog.schedules import Schedules
from formaldemog.schedules.graduation import graduate

FIVES, ONES = np.arange(0.0, 31, 5), np.arange(31.0)


@given(st.lists(st.sampled_from([0, 1e-3, 1, 7, 1e4]), min_size=6, max_size=6), st.booleans())
def test_graduation_keeps_each_total_and_is_never_negative(totals, tapered):
    single = graduate(FIVES, np.array(totals, dtype=float), ONES, tapered=tapered)
    assert (single >= 0).all()
    assert single.reshape(6, 5).sum(axis=1) == pytest.approx(totals, rel=1e-12, abs=0)


def test_graduation_leaves_a_level_schedule_level():
    edges = np.array([0.0, 1, 5, 15, 30])
    assert graduate(edges, 3 * np.diff(edges), ONES) == pytest.approx(3, rel=1e-12)


def test_a_tapered_parabola_is_recovered_exactly():
    exact = np.diff(15 * ONES**2 - ONES**3 / 3)
    grouped = exact.reshape(6, 5).sum(axis=1)
    assert graduate(FIVES, grouped, ONES, tapered=True) == pytest.approx(exact, rel=1e-12)
    assert Fertility(FIVES[:-1], grouped / 5e3).rates == pytest.approx(exact / 1e3, rel=1e-12)


def test_a_steep_slope_is_limited_to_three_times_the_smaller_mean():
    single = graduate(np.array([0.0, 2, 4]), np.array([8.0, 800]), np.arange(5.0))
    assert single[:2] == pytest.approx([1, 7])


def test_nothing_is_graduated_beyond_the_groups():
    single = graduate(np.array([1.0, 3]), np.array([4.0]), np.arange(5.0))
    assert single == pytest.approx([0, 2, 2, 0])


def test_fertility_by_single_years():
    fertility = Fertility([20, 21, 22], [0.1, 0, 0.3])
    assert [fertility.tfr, fertility.mean_age, fertility.sd] == pytest.approx([0.4, 22, 0.75**0.5])
    assert fertility.rate([19.9, 20, 20.9, 21, 22.9, 23]).tolist() == [0, 0.1, 0.1, 0, 0.3, 0]
    assert fertility.cumulative([0, 20.5, 22.5, 90]) == pytest.approx([0, 0.05, 0.25, 0.4])
    assert fertility.scaled(2).rates.tolist() == [0.2, 0, 0.6]
    assert repr(fertility) == "Fertility(ages 20 to 22, TFR 0.400)"


@pytest.mark.parametrize(
    ("ages", "last_width", "end"), [([15, 20], None, 25), ([15, 20], 10, 30), ([15], None, 16)]
)
def test_the_width_of_the_last_fertile_group(ages, last_width, end):
    fertility = Fertility(ages, [0.1] * len(ages), last_width)
    assert fertility.edges[-1] == end
    assert fertility.tfr == pytest.approx(0.1 * (end - 15))


def test_normal_fertility():
    fertility = Fertility.normal(tfr=1.8, mean=32, sd=2.5)
    assert [fertility.tfr, fertility.mean_age, fertility.sd] == pytest.approx([1.8, 32, 2.5])
    assert Fertility.normal(2, 90, 0.1).rates[-1] == 2


def test_an_age_structure_keeps_its_groups():
    structure = AgeStructure([0, 5, 10], [50, 40, 1000])
    assert structure.ages.tolist() == list(range(11))
    assert np.add.reduceat(structure.counts, [0, 5, 10]) == pytest.approx([50, 40, 1000])
    assert (np.diff(structure.counts[:10]) < 0).all()
    assert repr(structure) == "AgeStructure(ages 0 to 10+, 1,090 people)"


def test_the_open_group_is_spread_as_in_a_stationary_population():
    structure = AgeStructure([0, 1, 2], [5, 6, 10])
    assert structure.single_years(Rectangular(4.5)) == pytest.approx([5, 6, 4, 4, 2])
    assert structure.single_years(Rectangular(1)).tolist() == [5, 6, 10]
    halving = structure.single_years(LifeTable([0], [np.log(2)]))
    assert halving[2:] == pytest.approx(10 / 2 ** np.arange(1, 41))


def test_everybody_in_one_open_group():
    assert AgeStructure([0], [6]).single_years(Rectangular(3)) == pytest.approx([2, 2, 2])


def test_the_share_of_girls():
    rates = Rectangular(80), Fertility([30], [2])
    assert Schedules(*rates).female_share == 1 / 2.05
    assert Schedules(*rates, sex_ratio_at_birth=0).female_share == 1


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Fertility([15, 20], [0.1, -1]), "fertility at age 20 is negative"),
        (lambda: Fertility([15, 17.5], [0.1, 0.1]), "whole ages.*not age 17.5"),
        (lambda: Fertility([15], [0.1], last_width=0), "last_width must be positive"),
        (lambda: Fertility([15], [0]).mean_age, "no mean age"),
        (lambda: Fertility([15], [1]).scaled(-1), "factor must be zero or positive"),
        (lambda: Fertility.normal(2, 30, 0), "sd must be positive"),
        (lambda: AgeStructure([5, 10], [1, 1]), "not at age 5"),
        (lambda: AgeStructure([0, 2.5], [1, 1]), "whole ages.*not age 2.5"),
        (lambda: AgeStructure([0, 5], [0, 0]), "zero at every age"),
        (lambda: AgeStructure([0, 5], [1, np.nan]), "population at age 5 is missing"),
        (lambda: Schedules(Rectangular(9), Fertility([3], [1]), None, -1), "sex_ratio_at_birth"),
    ],
)
def test_bad_input(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_a_normal_schedule_covers_ages_15_to_49_unless_told():
    assert Fertility.normal(2, 30, 8).ages.tolist() == list(range(15, 50))


@pytest.mark.parametrize(("tapered", "ends"), [(False, "natural"), (True, "clamped")])
def test_graduation_is_scipys_spline_where_no_slope_is_limited(tapered, ends):
    edges, totals = np.array([0.0, 2, 5, 15, 30]), np.array([[7.0, 12, 45, 50], [4, 6, 15, 25]])
    cumulated = np.pad(totals.cumsum(axis=1), ((0, 0), (1, 0)))
    expected = np.diff(CubicSpline(edges, cumulated, axis=1, bc_type=ends)(ONES))
    assert graduate(edges, totals, ONES, tapered=tapered) == pytest.approx(expected, rel=1e-11)


def test_one_group_of_fertility_is_a_parabola():
    assert Fertility([20], [0.1], last_width=3).rates == pytest.approx(np.array([7, 13, 7]) / 90)


def test_the_highest_tfr():
    assert Fertility([20, 21], [25, 25]).tfr == 50
    with pytest.raises(InputError, match="TFR of 51"):
        Fertility([20, 23], [8.5, 8.5])
    assert Fertility([20], [2]).scaled(100).tfr == 200
    assert Fertility.normal(0, 30, 5).tfr == 0


def test_some_ages_may_be_empty_or_out_of_reach():
    assert AgeStructure([0, 1], [0, 3]).total == 3
    assert Fertility.normal(2, 30.5, 1e-200).rate([29, 30]).tolist() == [0, 2]
