"""The stable population, against closed forms and mpmath."""

from dataclasses import replace

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formaldemog import AgeStructure, Fertility, InputError, LifeTable, Rectangular, country
from formaldemog.models.stable import Stable, lotka_root, lotka_roots
from formaldemog.schedules import Schedules
from formaldemog.schedules.quadrature import gauss_panels

NIGER = country("Niger", 1960)
LEVEL = Fertility(range(20, 40), [0.3] * 20)


def with_nrr(nrr, schedules=NIGER):
    fertility = schedules.fertility.scaled(nrr / Stable(schedules).nrr)
    return Stable(replace(schedules, fertility=fertility))


def test_a_constant_hazard_against_mpmath():
    stable = Stable(Schedules(LifeTable([0], [0.02]), LEVEL, sex_ratio_at_birth=2))

    def moment(rate, power=0, start=20):
        return mp.quad(lambda a: a**power * mp.exp(-(rate + 0.02) * a) / 10, [start, 40])

    rate = mp.findroot(lambda rate: moment(rate) - 1, 0)
    pairs = [
        (stable.nrr, moment(0)),
        (stable.replacement_tfr, 6 / moment(0)),
        (stable.intrinsic_rate, rate),
        (stable.generation_length, mp.log(moment(0)) / rate),
        (stable.mean_age_of_childbearing(), moment(0, 1) / moment(0)),
        (stable.mean_age_of_childbearing(float(rate)), moment(rate, 1)),
        (stable.birth_rate, rate + 0.02),
        (stable.age_structure(50), (rate + 0.02) * mp.exp(-50 * (rate + 0.02))),
        (stable.shares([10, 30.5])[1], mp.exp(-30.5 * (rate + 0.02))),
        (stable.reproductive_value(25.5), moment(rate, 0, 25.5) * mp.exp(25.5 * (rate + 0.02))),
    ]
    found, exact = np.array(pairs, dtype=float).T
    assert found == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize("nrr", [0.01, 0.3, 0.999, 1.001, 3, 20])
def test_r_solves_lotkas_equation(nrr):
    stable = with_nrr(nrr)
    ages, weights = gauss_panels(np.arange(60))
    kernel = NIGER.life_table.survival(ages) * stable.schedules.fertility.rate(ages) / 2.05
    assert (weights * kernel * np.exp(-stable.intrinsic_rate * ages)).sum() == pytest.approx(
        1, rel=1e-13
    )
    assert stable.reproductive_value([0, 55, 1e4]) == pytest.approx([1, 0, 0], rel=1e-12)


def test_replacement():
    stable = with_nrr(1)
    assert abs(stable.intrinsic_rate) < 1e-16
    assert stable.replacement_tfr == pytest.approx(stable.schedules.fertility.tfr, rel=1e-14)
    assert stable.birth_rate * NIGER.life_table.life_expectancy() == pytest.approx(1, rel=1e-11)
    assert lotka_root(np.array([20.0, 30]), np.array([0.25, 0.75])) == 0


@pytest.mark.parametrize("excess", [0, 1e-15, -1e-12, 1e-8, 2e-5, -2e-5, 1e-4])
def test_generation_length_is_smooth_through_replacement(excess):
    # With no deaths, childbearing is uniform from 20 to 40: mean 30, variance 100 / 3.
    stable = with_nrr(1 + excess, Schedules(Rectangular(80), LEVEL))
    assert stable.generation_length == pytest.approx(30 - 50 / 3 * np.log1p(excess) / 30, abs=1e-9)


@given(st.lists(st.tuples(st.floats(0.01, 120), st.floats(-100, 100)), min_size=1, max_size=6))
def test_the_root_of_any_kernel(pairs):
    ages, logs = np.array(pairs).T
    rate = lotka_root(np.append(ages, 7), np.append(np.exp(logs), 0))
    assert np.exp(logs - rate * ages).sum() == pytest.approx(1, rel=1e-10)


def test_survival_that_ends_during_childbearing():
    stable = Stable(Schedules(Rectangular(30.25), LEVEL, sex_ratio_at_birth=1))
    assert stable.nrr == pytest.approx(0.15 * 10.25, rel=1e-14)
    rate = stable.intrinsic_rate
    assert stable.birth_rate == pytest.approx(rate / -np.expm1(-30.25 * rate), rel=1e-13)
    assert stable.reproductive_value([0, 31]) == pytest.approx([1, 0])


@pytest.mark.parametrize("nrr", [0.4, 1, 3])
def test_a_stable_population_is_its_own_equivalent(nrr):
    stable = with_nrr(nrr)
    structure = AgeStructure(range(86), 500 * stable.shares(range(86)))
    counted = Stable(replace(stable.schedules, age_structure=structure))
    assert counted.equivalent_population == pytest.approx(500, rel=1e-8)


def test_equivalent_births_are_total_reproductive_value_over_mothers_age():
    stable = Stable(NIGER)
    ages, weights = gauss_panels(np.arange(56), 8)
    spread = weights * stable.age_structure(ages)
    values = (spread * stable.reproductive_value(ages)).sum(axis=1) / spread.sum(axis=1)
    mothers_age = stable.mean_age_of_childbearing(stable.intrinsic_rate)
    expected = NIGER.age_structure.counts[:55] @ values / mothers_age
    assert stable.equivalent_births() == pytest.approx(expected, rel=1e-9)
    assert with_nrr(0.5).equivalent_births(stable.intrinsic_rate) == pytest.approx(expected)


@pytest.mark.parametrize(
    "quantity", ["replacement_tfr", "intrinsic_rate", "generation_length", "equivalent_population"]
)
def test_no_births(quantity):
    barren = with_nrr(0)
    assert barren.nrr == 0
    with pytest.raises(InputError, match="nobody gives birth"):
        getattr(barren, quantity)


def test_bad_input():
    with pytest.raises(InputError, match="must start at birth, not at 20"):
        Stable(Schedules(LifeTable([20], [0.02]), LEVEL))
    with pytest.raises(InputError, match="needs an age structure"):
        Stable(Schedules(Rectangular(80), LEVEL)).equivalent_births()
    with pytest.raises(InputError, match="no stable age structure"):
        with_nrr(0.01, Schedules(LifeTable([0, 60], [0.001, 0.1]), LEVEL)).shares([0])


def test_every_row_is_solved_though_one_needs_no_search():
    ages, births = np.array([1.0, 50]), np.array([[0.5, 0.5], [0.9, 900]])
    rates = lotka_roots(ages, births)
    assert (births * np.exp(-rates[:, None] * ages)).sum(axis=1) == pytest.approx(1, rel=1e-12)


def test_no_elasticity_to_an_infinite_hazard():
    assert Stable(Schedules(Rectangular(30), LEVEL)).mortality_elasticity([35, 90]).tolist() == [
        0,
        0,
    ]
