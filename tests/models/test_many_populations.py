from dataclasses import replace

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.models.many_populations import (
    columns,
    measures,
    renewal_measures,
    structure_measures,
)
from formaldemog.schedules.many_tables import ManyTables

PLACES = [("Niger", 1950), ("Germany", 2010), ("Qatar", 2020), ("Japan", 1970)]


def test_it_agrees_with_one_population_at_a_time():
    populations = [fd.country(*place) for place in PLACES]
    found = measures(*columns(populations))._asdict()
    tolerances = {"intrinsic_rate": 1e-5, "remaining_years_rate": 1e-7, "momentum": 1e-4}
    for name, tolerance in tolerances.items():
        expected = [population.summary()[name] for population in populations]
        assert found[name] == pytest.approx(expected, abs=tolerance)


def test_a_stationary_population_stands_still_though_its_last_ages_are_empty():
    lived = np.array([[1, 0.8, 0.5, 0.1, 0]])
    maternity = np.array([[0, 0.625, 1, 0, 0]])
    assert np.ravel(measures(lived, maternity, 7 * lived)) == pytest.approx([0, 0, 1], abs=1e-14)


def test_bad_input_is_refused():
    ones = np.ones((2, 3))
    for tables in ((ones, ones, ones[:1]), (ones, -ones, ones), (ones[0],) * 3):
        with pytest.raises(fd.InputError, match="three tables"):
            measures(*tables)
    with pytest.raises(fd.InputError, match="nobody gives birth"):
        measures(ones, ones * [[1], [0]], ones)
    with pytest.raises(fd.InputError, match="population 2 needs an age structure"):
        columns([fd.country("Peru", 2000), fd.country("Peru", 2001)])


def test_a_long_table_gives_each_row_its_own_result():
    tables = columns(fd.country(*place) for place in PLACES)
    rows = np.random.default_rng(1).integers(len(PLACES), size=1000)
    expected = np.array(measures(*tables))[:, rows]
    assert np.array(measures(*tables[:, rows])) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("at_replacement", [False, True])
def test_the_worlds_measures_are_those_of_the_summary(at_replacement):
    people = [fd.country(*place) for place in PLACES]
    if at_replacement:
        people = [replace(p, fertility=p.fertility.scaled(1 / fd.Stable(p).nrr)) for p in people]
    tables = ManyTables(people[0].life_table.ages, np.array([p.life_table.mx for p in people]))
    # Cut where rates are still high, so that the first and last fertile ages count.
    ages = np.arange(55) if at_replacement else np.arange(20, 40)
    people = [replace(p, fertility=fd.Fertility(ages, p.fertility.rate(ages))) for p in people]
    fertility = np.array([p.fertility.rate(range(55)) for p in people])
    women = np.array([p.age_structure.counts for p in people])
    found = renewal_measures(tables, fertility, 1 / 2.05)
    found |= structure_measures(tables, fertility / 2.05, women)
    for row, population in enumerate(people):
        ours = {name: values[row] for name, values in found.items()}
        assert ours == pytest.approx(population.summary(), rel=1e-7, abs=1e-9)


def test_one_bad_figure_is_enough():
    ones = np.ones((2, 3))
    with pytest.raises(fd.InputError, match="none negative"):
        measures(ones, ones, ones - 1.5 * np.eye(2, 3))
    with pytest.raises(fd.InputError, match="radix"):
        measures(1.01 * ones, ones, ones)


def test_those_who_reach_the_last_age_die_in_it():
    women = fd.Population(
        fd.Rectangular(4), fd.Fertility([1, 2], [1, 2]), fd.AgeStructure(range(4), [4, 3, 2, 1]), 0
    )
    found = measures(np.ones((1, 4)), [[0, 1, 2, 0]], [[4, 3, 2, 1]])
    assert found.remaining_years_rate == pytest.approx([women.summary()["remaining_years_rate"]])
