"""Calls that could give a wrong number in silence give the right one, or say why not."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import formaldemog as fd
from formaldemog.data.countries import country_names, un_life_table
from formaldemog.models import many_populations
from formaldemog.models.momentum import keyfitz_momentum, momentum

MALI, JAPAN = fd.country("Mali", 1950), fd.country("Japan", 2020)
TABLE = JAPAN.life_table


@pytest.mark.parametrize("pooled", [(0, 5), (0, 10), (0, 15), (1, 10), (1, 15)])
def test_children_in_one_group_die_early_in_it(pooled):
    table = MALI.life_table
    kept = np.flatnonzero((table.ages <= pooled[0]) | (table.ages >= pooled[1]))
    rates = np.add.reduceat(table.dx, kept) / np.add.reduceat(table.Lx, kept)
    found = replace(MALI, life_table=fd.LifeTable(table.ages[kept], rates)).summary()
    # One rate cannot tell that Mali lost unusually many children after infancy.
    assert found["e0"] == pytest.approx(29.66, abs=0.6)
    assert found["intrinsic_rate"] == pytest.approx(0.0146, abs=1e-3)


def test_pooling_ages_0_to_4_costs_little_on_average():
    errors = []
    for name in country_names():
        table = un_life_table(name, 1955)
        rates = [table.dx[:2].sum() / table.Lx[:2].sum(), *table.mx[2:]]
        errors.append(fd.LifeTable(np.delete(table.ages, 1), rates).ex[0] - table.ex[0])
    assert np.abs(errors).mean() < 0.06


@pytest.mark.parametrize("ages", [range(10, 55, 5), range(10, 50, 10), range(10, 50)])
def test_a_normal_schedule_in_groups(ages):
    schedule = fd.Fertility.normal(2, 30, 5, ages=ages)
    assert (schedule.tfr, schedule.mean_age, schedule.sd) == pytest.approx((2, 30, 5), abs=0.01)


@pytest.mark.parametrize("unit", [1000, 100_000])
@pytest.mark.parametrize("place", [MALI, JAPAN])
def test_rates_per_thousand(place, unit):
    table, fertility = place.life_table, place.fertility
    for build in (
        lambda: fd.Fertility(fertility.ages, unit * fertility.rates),
        lambda: fd.LifeTable(table.ages, unit * table.mx),
        lambda: fd.LifeTable(table.ages[14:], unit * table.mx[14:]),
        lambda: fd.LifeTable.from_counts(table.ages, 1e6 * table.dx, 1e6 * table.Lx / unit),
        lambda: fd.Leslie.from_table([4.9, 4.8, 4.7, 9], [0, 0.1 * unit, 0, 0]),
    ):
        with pytest.raises(fd.InputError, match="per 1,000"):
            build()


@pytest.mark.parametrize("ratio", [105, 1050, 51.2, 0.512, 0.4886])
def test_a_sex_ratio_in_another_unit(ratio):
    for year in (2010, 2013):
        with pytest.raises(fd.InputError, match="boys for each girl"):
            fd.country("Peru", year, sex_ratio_at_birth=ratio)


def test_a_radix_is_given_or_refused():
    years, rates = np.array([4.9, 4.8, 4.7, 9]), [0, 0.1, 0.1, 0]
    with pytest.raises(fd.InputError, match="radix"):
        fd.Leslie.from_table(1e5 * years, rates)
    same = fd.Leslie.from_table(1e5 * years, rates, radix=1e5)
    assert same.matrix == pytest.approx(fd.Leslie.from_table(years, rates).matrix)
    lived, maternity, women = many_populations.columns([JAPAN])
    with pytest.raises(fd.InputError, match="radix"):
        many_populations.measures(1e5 * lived, maternity, women)


def test_series_in_different_orders():
    frame = TABLE.to_frame(1e6)
    found = fd.LifeTable.from_counts(frame.index, frame.dx, frame.Lx[::-1])
    assert found.mx == pytest.approx(TABLE.mx)
    assert fd.LifeTable(TABLE.ages, frame.mx[::-1]).mx == pytest.approx(TABLE.mx)
    rows = frame.reset_index()
    assert fd.LifeTable(rows.age, rows.mx[::-1]).mx == pytest.approx(TABLE.mx)
    unnamed, labelled = frame.rename_axis(None), frame.rename(index=str)
    for given in (unnamed, labelled, rows):
        with pytest.raises(fd.InputError, match="index"):
            fd.LifeTable.from_counts(TABLE.ages, given.dx, given.Lx[::-1])
    with pytest.raises(fd.InputError, match="index"):
        fd.LifeTable.from_counts(TABLE.ages[1:], frame.dx.iloc[1:], frame.Lx.iloc[:-1])


def test_the_row_numbers_of_a_sorted_frame_are_not_ages():
    frame = pd.DataFrame({"age": [2, 0, 1], "women": [30, 10, 20]}).sort_values("age")
    assert fd.AgeStructure(frame.age, frame.women).counts.tolist() == [10, 20, 30]


def test_an_open_group_that_hardly_dies():
    ages, deaths, exposure = [0, 60, 85], [100, 300, 1], [60_000, 15_000, 112]
    with pytest.warns(fd.DataWarning, match="age 85 and over") as caught:
        fd.LifeTable.from_counts(ages, deaths, exposure)
    assert caught[0].filename == __file__
    with pytest.warns(fd.DataWarning, match="112 more years"):
        fd.LifeTable(ages, np.divide(deaths, exposure))


def test_the_support_ratio_under_an_early_open_group():
    counts = JAPAN.age_structure.counts
    early = replace(
        JAPAN, age_structure=fd.AgeStructure(range(61), [*counts[:60], counts[60:].sum()])
    )
    assert early.summary()["support_ratio"] == fd.project(early, 1).totals.support_ratio[0]


@pytest.mark.parametrize(
    "model", [fd.Stable, momentum, keyfitz_momentum, fd.Leslie.from_schedules, fd.project]
)
def test_a_table_in_the_place_of_a_population(model):
    with pytest.raises(fd.InputError, match="not a LifeTable"):
        model(TABLE)


def test_a_frame_of_one_column():
    frame = TABLE.to_frame().reset_index()
    assert fd.LifeTable(frame[["age"]], frame[["mx"]], frame[["nax"]]).ex == pytest.approx(TABLE.ex)
    with pytest.raises(fd.InputError, match=r"shape \(22, 2\)"):
        fd.LifeTable(frame.age, frame[["mx", "qx"]])


def test_a_table_from_age_20_has_no_e0():
    adults = replace(JAPAN, life_table=fd.LifeTable(TABLE.ages[5:], TABLE.mx[5:]))
    assert f"e20 {TABLE.ex[5]:.2f}" in repr(adults)


def test_numpys_booleans():
    assert len(fd.project(JAPAN, 3, age_structures=np.True_).age_structures) == 4
    assert len(fd.project(JAPAN, 3, age_structures=np.False_).age_structures) == 0
    with pytest.raises(fd.InputError, match="mask"):
        fd.project(JAPAN, 3, age_structures=[True, False, False, True])


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (TABLE, "mx"),
        (TABLE, "lx"),
        (TABLE, "ex"),
        (JAPAN.fertility.scaled(2), "rates"),
        (JAPAN.age_structure, "counts"),
        (fd.Leslie.from_schedules(JAPAN), "matrix"),
    ],
)
def test_columns_cannot_go_stale(owner, name):
    with pytest.raises(fd.InputError, match="cannot be changed"):
        setattr(owner, name, 2 * getattr(owner, name))
    with pytest.raises(ValueError, match="read-only"):
        getattr(owner, name)[0] = 1
