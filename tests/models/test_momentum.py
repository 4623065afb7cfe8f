"""Momentum, against hand calculation and projection."""

from dataclasses import replace

import numpy as np
import pytest

from formaldemog import AgeStructure, Fertility, InputError, Rectangular, country, project
from formaldemog.models.momentum import keyfitz_momentum, momentum, momentum_of_both_sexes
from formaldemog.models.stable import Stable
from formaldemog.schedules import Schedules

AT_29 = Fertility([29], [3])


def by_hand(counts, omega=80):
    return Schedules(Rectangular(omega), AT_29, AgeStructure(range(len(counts)), counts))


@pytest.mark.parametrize(("age", "value"), [(0, 1), (28, 1), (29, 0.5), (30, 0)])
def test_one_cohort(age, value):
    assert momentum(by_hand(7 * np.eye(50)[age])) == pytest.approx(value * 80 / 29.5)


@pytest.mark.parametrize("open_age", [0, 10, 29, 30, 79])
def test_a_stationary_population_wherever_its_open_group_starts(open_age):
    assert momentum(by_hand([1] * open_age + [80 - open_age])) == pytest.approx(1, rel=1e-12)


def test_women_older_than_the_life_table_allows_bear_no_children():
    schedules = replace(by_hand([1] * 60, omega=30), fertility=Fertility([29, 30, 31], [1] * 3))
    assert momentum(schedules) == pytest.approx(0.5)


def test_both_sexes():
    found = momentum_of_both_sexes(by_hand([59, 0]), Rectangular(70), AgeStructure([0], [41]))
    assert found == pytest.approx(2 * (80 + 1.05 * 70) / 100)


@pytest.mark.parametrize(("name", "year"), [("Japan", 2010), ("Guatemala", 2010), ("Mali", 1950)])
def test_against_projection(name, year):
    population = country(name, year)
    sizes = project(population, years=400, policy="constant_fertility").totals.population
    assert momentum(population) == pytest.approx(sizes.iloc[-1] / sizes.iloc[0], rel=5e-5)


@pytest.mark.parametrize("nrr", [0.5, 1 - 1e-13, 1, 2.5])
def test_preston_and_guillot_reduce_to_keyfitz(nrr):
    mali = country("Mali", 2000)
    rates = replace(mali, fertility=mali.fertility.scaled(nrr / Stable(mali).nrr))
    structure = AgeStructure(range(101), Stable(rates).shares(range(101)))
    expected = momentum(replace(rates, age_structure=structure))
    # Counts by whole years hide growth within the year, an error of second order in r.
    error = Stable(rates).intrinsic_rate ** 2 / 4 + 1e-8
    assert keyfitz_momentum(rates) == pytest.approx(expected, rel=error)


def test_bad_input():
    with pytest.raises(InputError, match="momentum needs an age structure"):
        momentum(country("Mali", 2001))
    with pytest.raises(InputError, match="men's life table"):
        momentum_of_both_sexes(by_hand([1, 1]), Rectangular(70), None)
    with pytest.raises(InputError, match="nobody gives birth"):
        momentum(by_hand([1, 1], omega=20))


def test_keyfitz_at_exact_replacement():
    rates = Schedules(Rectangular(80), Fertility([29], [1]), sex_ratio_at_birth=0)
    assert keyfitz_momentum(rates) == pytest.approx(1)
