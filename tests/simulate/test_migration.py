"""Projection with net migrants."""

import numpy as np
import pandas as pd
import pytest

import formaldemog as fd
from formaldemog.proof import validate
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.migration import migrants_by_age

JAPAN = fd.country("Japan", 2020)
LAW = fd.Gompertz(1e-4, 0.09)
FLOWS = {range(20, 30): 50_000, 0: 1000, range(60, 70): -4000}


@pytest.mark.parametrize(
    "policy", ["current_rates", "replacement", "constant_population", "constant_births"]
)
@pytest.mark.parametrize("step", [0.25, 0.3, 5])
def test_people_are_conserved(policy, step):
    totals = fd.project(JAPAN, 60, policy, step=step, migration=FLOWS).totals
    assert totals.migrants.to_numpy() == pytest.approx(47_000)
    change = totals.births - totals.deaths + totals.migrants
    assert totals.population.diff()[1:].to_numpy() == pytest.approx(change[1:].to_numpy(), abs=1e-4)
    if policy == "constant_population":
        assert totals.population.to_numpy() == pytest.approx(JAPAN.age_structure.total)


def test_migrants_past_childbearing_add_their_life_expectancy():
    def added(step):
        both = [fd.project(JAPAN, 90, step=step, migration=m).totals for m in ({60: 1e5}, None)]
        return (both[0].population[90] - both[1].population[90]) / 1e5

    validate(
        "Years lived",
        JAPAN.life_table.life_expectancy(60 + (np.arange(2000) + 0.5) / 2000).mean(),
        added,
    )


def test_every_form_gives_the_same():
    by_age = np.append(np.zeros(20), np.full(15, 200))
    forms = [
        by_age,
        {range(20, 35): 3000},
        pd.Series(1000, index=[20, 25, 30]),
        lambda year: by_age,
        fd.AgeStructure(range(35), by_age),
    ]
    ends = [fd.project(JAPAN, 20, migration=form).totals.population[20] for form in forms]
    assert ends == pytest.approx([ends[0]] * 5, rel=1e-13)
    assert ends[0] > fd.project(JAPAN, 20).totals.population[20] + 60_000


def test_migration_that_changes():
    totals = fd.project(JAPAN, 3, migration=lambda year: {30: 100 * year}).totals
    assert totals.migrants.tolist() == pytest.approx([0, 0, 100, 200])


def test_replacement_has_two_names():
    new, old = (
        fd.project(JAPAN, 20, name).totals for name in ("replacement", "constant_fertility")
    )
    assert new.equals(old)


@pytest.mark.parametrize(
    ("policy", "migration", "cause"),
    [
        ("current_rates", {30: -1e7}, "year 1 .2020.: more women leave at age 30"),
        ("constant_population", {30: 1e7}, "outnumber deaths"),
        ("current_rates", 1000, "by age"),
        ("current_rates", [1, np.nan], "finite"),
        ("current_rates", {200: 1}, "from 0 to 130"),
    ],
)
def test_refusals(policy, migration, cause):
    with pytest.raises(fd.InputError, match=cause):
        fd.project(JAPAN, 5, policy, migration=migration)


@pytest.mark.parametrize("step", [0.25, 0.3, 2.5, 5])
def test_a_wave_of_one_year_arrives_at_any_step(step):
    by_year = [{30: 1000}] + [{}] * 14
    totals = fd.project(JAPAN, 15, step=step, migration=by_year.__getitem__).totals
    assert totals.migrants[1:].sum() == pytest.approx(1000)


def test_no_year_beyond_the_run_is_asked_for():
    totals = fd.project(JAPAN, 2, step=5, migration=[[10], [10]].__getitem__).totals
    assert totals.migrants.tolist() == pytest.approx([10, 10, 10])


@pytest.mark.parametrize(
    ("migration", "expected"),
    [
        ({20: 5, 25: 10}, {20: 5, 25: 10}),
        ({0: 5, 10: 15, 5: 10}, {age: 1 + age // 5 for age in range(15)}),
        ({20: 1, 25: 2, 31: 3}, {20: 1, 25: 2, 31: 3}),
        ({20: 1, 25: 2, 30: 3, range(30, 32): 2}, {20: 1, 25: 2, 30: 4, 31: 1}),
        ({range(129, 131): 4}, {129: 2, 130: 2}),
        (pd.DataFrame({"women": [7, 8]}, [3, 9]), {3: 7, 9: 8}),
        ([0] * 130 + [6], {130: 6}),
    ],
)
def test_each_form_by_single_age(migration, expected):
    assert {age: n for age, n in enumerate(migrants_by_age(migration, 0)) if n} == expected
    assert fd.project(JAPAN, 1, step=1, migration=migration).totals.migrants[1] == pytest.approx(
        sum(expected.values())
    )


@pytest.mark.parametrize(
    "migration",
    [
        [1] * 132,
        {131: 1},
        {range(-1, 5): 1},
        {range(125, 132): 1},
        {range(5, 5): 1},
        pd.DataFrame({"women": [1, 2], "men": [3, 4]}),
    ],
)
def test_ages_that_no_migrant_has(migration):
    with pytest.raises(fd.InputError, match="to 130"):
        migrants_by_age(migration, 0)


@pytest.mark.parametrize(
    ("arrivals", "cause"),
    [
        (np.ones(263), "up to age 130"),
        (np.ones((2, 2)), "a list by age group"),
        ([0, 0, 0, 0, -0.5], "leave at age 2 than"),
    ],
)
def test_the_simulator_checks_its_own_migrants(arrivals, cause):
    with pytest.raises(fd.InputError, match=cause):
        cohort_component([1], LAW, births=0, years=1, step=0.5, migration=lambda time: arrivals)


def test_half_of_a_steps_migrants_come_at_its_start_and_may_bear_or_die():
    halving, fertility = fd.LifeTable([0], [np.log(2)]), fd.Fertility([1, 2], [1, 1])
    closed = cohort_component([0, 4], halving, fertility, years=1)
    run = cohort_component([0], halving, fertility, years=1, migration=lambda time: [0, 8])
    assert [*run.births, *run.deaths] == pytest.approx([*closed.births, *closed.deaths])
    assert run.counts[:3] == pytest.approx(closed.counts[:3] + [0, 4, 0])
    assert closed.migrants is None and run.migrants.tolist() == [8]


def test_births_make_up_for_deaths_less_migrants():
    run = cohort_component(
        [0, 9], LAW, births="deaths", years=1, step=0.5, migration=lambda time: [0, 0, 0, 1e-4]
    )
    assert run.population == pytest.approx(9, rel=1e-12)
    assert run.migrants == pytest.approx(1e-4)


def test_the_oldest_migrants_arrive_in_a_young_population_and_live_on():
    law, oldest = fd.Rectangular(200), 2 * np.eye(131)[-1]
    run = cohort_component([1], law, births=0, years=1, migration=lambda time: oldest)
    assert run.counts[130:132] == pytest.approx([1, 1])
