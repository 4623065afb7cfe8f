import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import formaldemog as fd
from formaldemog.data.countries import DECADES, country_names
from formaldemog.schedules import Schedules
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.survivorship import counts_by_step

POLICIES = ["current_rates", "constant_fertility", "constant_population", "constant_births"]
GERMANY = fd.country("Germany", 2010)


def made_up(counts, mortality=GERMANY.life_table, fertility=GERMANY.fertility, sex_ratio=1.05):
    structure = fd.AgeStructure(np.arange(len(counts)), counts)
    return Schedules(mortality, fertility, structure, sex_ratio)


@pytest.mark.parametrize("policy", POLICIES)
def test_row_zero_is_the_starting_state(policy):
    table, fertility = fd.LifeTable([0], [0.02]), fd.Fertility([20], [0.1], last_width=20)
    totals = fd.project(made_up(np.ones(86), table, fertility, 1.5), 7, policy).totals
    assert totals.index.tolist() == list(range(8))
    assert totals.loc[0].to_dict() == pytest.approx(
        {"population": 86, "births": 0.8, "deaths": 1.72, "tfr": 2, "support_ratio": 50 / 21}
    )


def test_each_policy_holds_what_it_names():
    runs = [fd.project(GERMANY, 1000, policy).totals for policy in POLICIES]
    current, fertility, population, births = runs
    table, schedule = GERMANY.life_table, GERMANY.fertility
    nrr = table.person_years(schedule.edges) @ schedule.rates / 2.05
    assert current.tfr.values == pytest.approx(schedule.tfr, rel=1e-13)
    assert fertility.tfr.values[1:] == pytest.approx(schedule.tfr / nrr, rel=1e-13)
    assert population.population.values == pytest.approx(GERMANY.age_structure.total, rel=1e-13)
    assert births.births.values == pytest.approx(current.births[0], rel=1e-13)
    for totals in (fertility, births):
        last = totals.iloc[-1]
        assert last.population == pytest.approx(last.births * table.life_expectancy(), rel=1e-9)


@settings(max_examples=20)
@given(
    name=st.sampled_from(country_names()),
    year=st.sampled_from(DECADES),
    policy=st.sampled_from(POLICIES),
    postponement=st.sampled_from([0, 0, 0.2, 0.999]),
    step=st.sampled_from([0.3, 1, 2.5, 5]),
)
def test_people_are_conserved_at_any_scale(name, year, policy, postponement, step):
    people = fd.country(name, year)
    run = fd.project(people, 23, policy, postponement, step, age_structures=True)
    totals = run.totals
    assert np.isfinite(totals.values).all()
    unexplained = (totals.population.diff() - totals.births + totals.deaths)[1:]
    assert (unexplained.abs() < 1e-13 * totals.population[1:]).all()
    assert run.age_structures.sum(axis=1).values == pytest.approx(totals.population.values)
    more = made_up(7 * people.age_structure.counts, people.life_table, people.fertility)
    scaled = fd.project(more, 23, policy, postponement, step).totals
    assert scaled.values == pytest.approx(totals.values * [7, 7, 7, 1, 1], rel=1e-11)


@pytest.mark.parametrize("postponement", [0, 0.3])
def test_second_order_with_heavy_infant_mortality(postponement):
    niger = fd.country("Niger", 1950)
    ends = [
        fd.project(niger, 50, "constant_fertility", postponement, step).totals.population[50]
        for step in (1, 0.5, 0.25, 0.125)
    ]
    changes = np.diff(ends)
    assert changes[:-1] / changes[1:] == pytest.approx(4, rel=0.05)


def test_a_long_run_grows_its_ages_and_holds_the_population():
    run = fd.project(GERMANY, 3000, "constant_population", 0.5, step=5, age_structures=[3000])
    assert run.totals.population.values == pytest.approx(GERMANY.age_structure.total, rel=1e-12)
    assert run.age_structures.loc[3000, 1500] > 100


def test_the_onset_is_where_postponement_begins():
    plain, late, usual = (
        fd.project(GERMANY, 50, "constant_births", pace, 1, onset=onset, age_structures=[50])
        for pace, onset in ((0, 25), (0.2, 60), (0.2, 25))
    )
    plain, late, usual = (run.age_structures.loc[50] for run in (plain, late, usual))
    assert late[:59].values == pytest.approx(plain[:59].values, rel=1e-4)
    assert plain[80] * 1.1 < late[80] < usual[80]


def test_age_structures_are_by_single_age_and_only_on_request():
    assert fd.project(GERMANY, 5).age_structures.empty
    people = made_up(np.arange(1, 71), fd.Rectangular(80))
    structures = fd.project(people, 5, age_structures=[0, 3]).age_structures
    assert structures.loc[0, :68].values == pytest.approx(np.arange(1, 70))
    assert structures.loc[3, 3:71].values == pytest.approx(np.arange(1, 70))
    assert len(fd.project(GERMANY, 0, age_structures=True).age_structures) == 1


def test_a_shrinking_population_keeps_its_digits():
    totals = fd.project(GERMANY, 6000, step=5).totals
    rates = totals.births / totals.population
    assert rates[6000] == pytest.approx(rates[3000], rel=1e-9)


def test_an_impossible_path_names_its_year():
    # The only women of childbearing age turn 50 before anybody dies at 80.
    people = made_up(np.r_[np.zeros(60), 1, 0], fd.Rectangular(80))
    with pytest.raises(fd.InputError, match="constant_population fails in year 20: births are"):
        fd.project(people, 50, "constant_population")
    with pytest.raises(fd.InputError, match=r"year \d+ \(\d+\): the population passes"):
        fd.project(fd.country("Kenya", 1980), 30_000, step=5)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"population": "Germany"}, "must be a Population, not a str"),
        ({"population": fd.country("Germany", 2011)}, "needs an age structure"),
        ({"years": 2.5}, "whole number"),
        ({"years": -1}, "zero or positive"),
        ({"policy": "none"}, "one of current_rates, constant_fertility"),
        ({"postponement": 1}, "below 1"),
        ({"step": 10}, "step must be"),
        ({"age_structures": [101]}, "from 0 to 100, not 101"),
        ({"age_structures": [0.5]}, "whole years"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(fd.InputError, match=cause):
        fd.project(**{"population": GERMANY} | change)


def test_single_ages_cover_the_whole_of_the_top_group():
    law = fd.Rectangular(50)
    structures = fd.project(made_up(np.ones(10), law), 5, step=5, age_structures=[0]).age_structures
    assert structures.columns.tolist() == list(range(100))


def test_a_years_flows_are_those_of_the_steps_within_it():
    counts = counts_by_step(GERMANY.age_structure, GERMANY.life_table, 0.5)
    run = cohort_component(counts, GERMANY.life_table, GERMANY.fertility, years=3, step=0.5)
    projection = fd.project(GERMANY, 3, step=0.5, age_structures=3)
    assert projection.totals.births[1:].tolist() == pytest.approx(
        run.births.reshape(3, 2).mean(axis=1)
    )
    assert projection.age_structures.index.tolist() == [3]
    assert projection.age_structures.sum(axis=None) == pytest.approx(run.counts.sum(), rel=1e-12)


def test_a_top_group_that_ends_within_a_year_of_age_has_its_column():
    people = made_up(np.ones(10), fd.Rectangular(50))
    assert fd.project(people, 0, step=0.3, age_structures=True).age_structures.columns[-1] == 100


def test_the_defaults_are_those_of_the_manual():
    spelt_out = fd.project(GERMANY, 100, "current_rates", 0, 0.25)
    assert fd.project(GERMANY).totals.equals(spelt_out.totals)
    delayed = [fd.project(GERMANY, 5, postponement=0.5, **given) for given in ({}, {"onset": 25})]
    assert delayed[0].totals.equals(delayed[1].totals)
