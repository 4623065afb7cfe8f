import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import formaldemog as fd
from formaldemog.models.leslie import Leslie
from formaldemog.models.remaining_years import RemainingYears, by_age_and_remaining_years
from formaldemog.models.stable import Stable
from formaldemog.schedules import Schedules

LAW = fd.Gompertz(1e-5, 0.11)
FERTILITY = fd.Fertility.normal(2.5, 28, 5)
FLAT = fd.AgeStructure(range(61), np.ones(61))
CASES = [("USA", 2010), ("Niger", 2010), ("Afghanistan", 1950), ("Japan", 2020)]


def constant(hazard):
    return fd.LifeTable([0], [hazard])


@given(
    st.lists(st.floats(0, 1e9), min_size=1, max_size=140),
    st.sampled_from([LAW, fd.Rectangular(50.5), constant(0.3)]),
    st.sampled_from([None, 2, 111, 200]),
)
def test_every_age_keeps_its_count(counts, mortality, classes):
    table = by_age_and_remaining_years(counts, mortality, classes)
    assert (table >= 0).all()
    assert_allclose(table.sum(axis=1), counts, rtol=1e-12, atol=1e-200)
    assert classes in (None, table.shape[1])


def test_under_rectangular_survival_the_leaf_is_the_pyramid_upside_down():
    table = by_age_and_remaining_years([1, 2, 3, 4, 5, 6], fd.Rectangular(4))
    expected = [[0, 0, 0, 1], [0, 0, 2, 0], [0, 3, 0, 0], *([n, 0, 0, 0] for n in (4, 5, 6))]
    assert_allclose(table, expected, atol=1e-12)


@pytest.mark.parametrize("hazard", [0.2, 0.05])
def test_a_constant_hazard_gives_geometric_years_left(hazard):
    row = by_age_and_remaining_years([0, 1], constant(hazard))[1]
    assert_allclose(row[:-2], -np.expm1(-hazard) * np.exp(-hazard * np.arange(row.size - 2)))
    assert row.size == int(np.log(1e10) / hazard) + 1


def test_a_stationary_leaf_is_its_pyramid_even_with_an_open_group():
    lived = LAW.person_years(np.arange(131))
    structure = fd.AgeStructure(range(71), np.append(lived[:70], lived[70:].sum()))
    table = by_age_and_remaining_years(structure, LAW, 130)
    assert_allclose(table.sum(axis=0), lived, atol=1e-12)
    assert_allclose(table.sum(axis=1), lived, atol=1e-12)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("classes", [None, 80])
def test_the_model_is_the_sums_of_the_table(case, classes):
    women = fd.country(*case)
    model = RemainingYears(women, classes)
    table = by_age_and_remaining_years(women.age_structure, women.life_table, classes)
    daughters = women.fertility.rate(np.arange(len(table)) + 0.5) / 2.05
    assert model.exposure.sum() == pytest.approx(women.age_structure.total)
    assert_allclose(model.exposure, table.sum(axis=0))
    assert_allclose(model.births, daughters @ table)
    assert_allclose(model.fertility * model.exposure, model.births)


def test_an_empty_class_has_no_fertility():
    counts = np.where(np.arange(61) < 20, 0, 1.0)
    women = Schedules(fd.Rectangular(70), FERTILITY, fd.AgeStructure(range(61), counts))
    model = RemainingYears(women, 111)
    assert not model.exposure[50:].any() and not model.fertility[50:].any()
    # Everybody with 39 whole years left is aged 30.
    assert model.fertility[39] == pytest.approx(FERTILITY.rate(30) / 2.05)


def test_under_a_constant_hazard_r_is_the_rate_of_natural_increase():
    model = RemainingYears(Schedules(constant(0.04), FERTILITY, FLAT, sex_ratio_at_birth=0))
    crude = 2.5 / 61
    assert_allclose(model.fertility[:100], crude)
    assert model.nrr == pytest.approx(crude / 0.04, rel=1e-6)
    assert model.intrinsic_rate == pytest.approx(crude - 0.04, abs=1e-6)
    assert model.birth_rate == pytest.approx(crude, rel=1e-6)
    assert model.mothers_mean_age == pytest.approx(1 / crude, rel=1e-3)
    assert model.mothers_mean_years_left == pytest.approx(1 / 0.04, rel=1e-3)


@pytest.mark.parametrize("case", CASES)
def test_rates_from_a_stable_population_give_it_back(case):
    women = fd.country(*case)
    stable = Stable(women)
    shares = fd.AgeStructure(range(126), stable.shares(range(126)))
    model = RemainingYears(Schedules(women.life_table, women.fertility, shares))
    assert model.intrinsic_rate == pytest.approx(stable.intrinsic_rate, abs=1e-5)
    assert model.birth_rate == pytest.approx(stable.birth_rate, rel=3e-4)
    assert_allclose(model.stable_structure, model.exposure, atol=1e-5)


def test_the_matrix_has_the_printed_entries():
    fertility, structure = fd.Fertility([1], [2]), fd.AgeStructure(range(3), [5, 3, 1])
    model = RemainingYears(Schedules(constant(np.log(2)), fertility, structure, 0), 3)
    (f0, f1, _), (d0, d1, d2) = model.fertility, (0.5, 0.25, 0.25)
    # Of the 5, 3 and 1 women, 2.5, 1.5 and 1 die within a year, and 1.25 and 1.5 in the next.
    assert_allclose(model.fertility, [3 / 5, 3 / 2.75, 0])
    expected = [
        [0.2 * f0 * d0 / 2, 0.2 * f1 * d0 + 1, 0],
        [f0 * d1 / 2, f1 * d1, 1],
        [f0 * d2 / 2, f1 * d2, 0],
    ]
    assert_allclose(model.matrix(0.8), expected)
    assert model.matrix()[0, 0] == pytest.approx(0.13 * f0 * d0 / 2)
    assert model.matrix(1)[0, 0] == 0 and model.matrix(0)[0, 0] == pytest.approx(f0 * d0 / 2)


@pytest.mark.parametrize("case", CASES)
def test_growth_and_damping_are_those_of_the_dense_matrices(case):
    women = fd.country(*case)
    model = RemainingYears(women, 111)
    second, first = np.sort(np.abs(np.linalg.eigvals(model.matrix(0.5))))[-2:]
    assert model.growth_factor(0.5) == pytest.approx(first, rel=1e-10)
    assert model.damping_ratio(0.5) == pytest.approx(first / second, rel=1e-9)
    leslie = Leslie.from_schedules(women, step=1)
    assert model.leslie_damping_ratio() == pytest.approx(leslie.damping_ratio, rel=1e-9)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: RemainingYears(Schedules(LAW, FERTILITY)), "needs an age structure"),
        (lambda: RemainingYears(Schedules(LAW, FERTILITY.scaled(0), FLAT)).birth_rate, "nobody"),
        (lambda: RemainingYears(Schedules(LAW, FERTILITY, FLAT)).matrix(1.1), "from 0 to 1"),
        (lambda: RemainingYears(Schedules(LAW, FERTILITY, FLAT)).matrix(-0.1), "from 0 to 1"),
        (lambda: by_age_and_remaining_years([1, -1], LAW), "age 1 is negative"),
        (lambda: by_age_and_remaining_years([1, np.nan], LAW), "age 1 is missing"),
        (lambda: by_age_and_remaining_years([1], LAW, 1), "classes must be"),
        (lambda: by_age_and_remaining_years([1], LAW, 20.5), "classes must be"),
        (lambda: by_age_and_remaining_years([1], LAW, 3001), "classes must be"),
        (lambda: by_age_and_remaining_years([1], constant(0.001)), "over 3000 years"),
        (lambda: by_age_and_remaining_years([1], fd.LifeTable([60], [0.1])), "start at birth"),
    ],
)
def test_bad_input_names_its_cause(attempt, message):
    with pytest.raises(fd.InputError, match=message):
        attempt()


@pytest.mark.parametrize("classes", [2, 3000])
def test_the_fewest_and_most_classes(classes):
    assert by_age_and_remaining_years([1], constant(0.1), classes).shape == (1, classes)


def test_an_early_open_group_is_spread_before_it_is_regrouped():
    women = Schedules(LAW, FERTILITY, FLAT)
    table = by_age_and_remaining_years(FLAT, LAW)
    assert_allclose(RemainingYears(women).exposure, table.sum(axis=0))
