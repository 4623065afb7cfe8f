from dataclasses import replace

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.models.postponement import LimitingMortality
from formaldemog.models.stationary_paths import POLICIES, slowest_wave, stationary_limit

GERMANY, NIGER = fd.country("Germany", 2010), fd.country("Niger", 1950)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_run_ends_at_the_limit(policy):
    limit = stationary_limit(NIGER, policy)
    end = fd.project(NIGER, 900, policy).totals.iloc[-1]
    assert limit == pytest.approx(end[list(limit)].to_dict(), rel=1e-4)


@pytest.mark.parametrize("policy", POLICIES[1:])
def test_a_run_with_postponement_ends_at_the_limit_without_senescence(policy):
    limit = stationary_limit(replace(NIGER, life_table=LimitingMortality(NIGER.life_table)), policy)
    end = fd.project(NIGER, 1200, policy, postponement=0.8, step=1).totals.iloc[-1]
    assert limit == pytest.approx(end[list(limit)].to_dict(), rel=1e-3)


def test_nobody_old():
    short = replace(GERMANY, life_table=fd.Rectangular(60))
    assert stationary_limit(short, "constant_population")["support_ratio"] == np.inf


@pytest.mark.parametrize(("policy", "years"), [(POLICIES[0], 620), (POLICIES[1], 2700)])
def test_the_wave_gives_late_births_and_the_times_to_settle(policy, years):
    wave, run = (
        slowest_wave(GERMANY, policy),
        fd.project(GERMANY, years, policy, age_structures=True),
    )
    late = np.arange(years // 2, years // 2 + 90)
    formula = (wave.amplitude * np.exp(wave.root * (late - 0.5))).real
    swing = run.totals.births[late].to_numpy() - run.totals.births.iloc[-1]
    assert swing == pytest.approx(formula, abs=0.03 * formula.max())
    changes = run.totals.population.diff().abs(), run.age_structures.diff().abs().max(axis=1)
    counted = [np.max(change.index[change >= 1].to_numpy(), initial=0) for change in changes]
    assert [wave.total_steady_after, wave.ages_steady_after] == pytest.approx(counted, rel=0.01)


def test_the_root_of_an_even_kernel():
    even = replace(GERMANY, life_table=fd.Rectangular(120))
    even = replace(even, fertility=fd.Fertility(range(20, 40), [0.1] * 20))
    r = slowest_wave(even, "constant_fertility").root
    assert (np.exp(-20 * r) - np.exp(-40 * r)) / (20 * r) == pytest.approx(1, abs=1e-4)
    assert 25 < 2 * np.pi / r.imag < 35  # the first harmonic, not a later one


@pytest.mark.parametrize("rate", [0.01, 0.2])
def test_a_constant_hazard_has_no_wave(rate):
    with pytest.raises(fd.InputError, match="no wave"):
        slowest_wave(replace(GERMANY, life_table=fd.LifeTable([0], [rate])), "constant_population")


def test_bad_input():
    with pytest.raises(fd.InputError, match="not 'constant_births'"):
        slowest_wave(GERMANY, "constant_births")
    with pytest.raises(fd.InputError, match="not 'current_rates'"):
        stationary_limit(GERMANY, "current_rates")
    with pytest.raises(fd.InputError, match="only rates"):
        stationary_limit(fd.country("Germany", 2011), "constant_births")
    with pytest.raises(fd.InputError, match="nobody gives birth"):
        slowest_wave(replace(GERMANY, fertility=GERMANY.fertility.scaled(0)), "constant_fertility")


def test_replacement_keeps_the_papers_name_for_it():
    peru = fd.country("Peru", 2020)
    assert stationary_limit(peru, "replacement") == stationary_limit(peru, "constant_fertility")
    assert slowest_wave(peru, "replacement") == slowest_wave(peru, "constant_fertility")


def test_the_wave_under_high_mortality():
    wave, late = slowest_wave(NIGER, "replacement"), np.arange(250, 300)
    births = fd.project(NIGER, 600, "replacement").totals.births
    # A year's births are the wave's mean over that year.
    formula = (wave.amplitude * np.exp(wave.root * late) * -np.expm1(-wave.root) / wave.root).real
    assert (births[late] - births[600]).to_numpy() == pytest.approx(
        formula, abs=0.01 * formula.max()
    )


def test_a_handful_of_people_is_steady_from_the_start():
    few = replace(NIGER, age_structure=fd.AgeStructure([0, 50], [1, 1]))
    wave = slowest_wave(few, "replacement")
    assert wave.total_steady_after == wave.ages_steady_after == 0
