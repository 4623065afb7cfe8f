"""What a user may hand to the public names: a result, or an error that names the cause."""

import numpy as np
import pandas as pd
import pytest

import formaldemog as fd
from formaldemog.schedules.inputs import aligned

LAW, FERTILITY = fd.Gompertz(1e-5, 0.11), fd.Fertility([30], [2])
PEOPLE = fd.AgeStructure([0], [1])
ADULTS = fd.Population(fd.LifeTable([20], [0.02]), FERTILITY, PEOPLE)


@pytest.mark.parametrize("kind", [list, tuple, np.array, np.ma.array, pd.Series, pd.Index])
def test_any_sequence_will_do(kind):
    table = fd.LifeTable(kind([0, 10]), kind([0.01, 0.01]))
    assert table.survival(kind([0, 50])) == pytest.approx([1, np.exp(-0.5)])


def test_checked_values_cannot_be_changed_afterwards():
    rates = np.array([0.1])
    table = fd.LifeTable([0], rates)
    rates[0] = -1
    assert table.mx[0] == 0.1
    assert not table.mx.flags.writeable and not table.ages.flags.writeable


def test_numbers_given_as_text_are_kept_as_numbers():
    assert fd.Population(LAW, FERTILITY, sex_ratio_at_birth="3").female_share == 0.25


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: LAW.survival(np.array([1j])), "complex128 values are not real"),
        (lambda: LAW.survival(np.datetime64("2010")), "datetime64.* not real"),
        (lambda: LAW.survival(10**400), "age must be numeric"),
        (lambda: LAW.survival([[1], [1, 2]]), "age must be numeric"),
        (lambda: LAW.person_years(5), "list of ages"),
        (lambda: LAW.person_years([5, 4.5]), "rising order"),
        (lambda: fd.LifeTable([0, 5], np.ma.array([1, 1], mask=[0, 1])), "age 5 is missing"),
        (lambda: fd.LifeTable([0], [1], sex=pd.Series([1, 2])), "a word, not a Series"),
        (lambda: fd.LifeTable.from_counts([0, 5], [1, 1], [9, 9], nax=2), "values of nax"),
        (lambda: fd.Fertility([20], [1], last_width=1e-300), "last_width must be a whole"),
        (lambda: fd.AgeStructure([0, 1e6 + 1], [1, 1]), "up to a million"),
        (lambda: fd.Fertility.normal(2, 30, 1e-300), "no age is within reach"),
        (lambda: fd.Population([0.1], FERTILITY), "life_table must be .*not a list"),
        (lambda: fd.Population(LAW, 2.1), "fertility must be .*not a float"),
        (lambda: fd.Population(LAW, FERTILITY, pd.Series([1])), "AgeStructure, not a Series"),
        (lambda: ADULTS.summary(), "must start at birth, not at 20"),
        (lambda: fd.project(ADULTS), "must start at birth, not at 20"),
    ],
)
def test_bad_input_names_its_cause(attempt, message):
    with pytest.raises(fd.InputError, match=message):
        attempt()


@pytest.mark.parametrize("ratio", [0, 0.45, 0.55, 5])
def test_odd_sex_ratios_that_are_in_no_other_unit(ratio):
    assert fd.Population(LAW, FERTILITY, sex_ratio_at_birth=ratio).sex_ratio_at_birth == ratio


@pytest.mark.parametrize("ratio", [0.46, 0.54, 5.1])
def test_sex_ratios_that_are(ratio):
    with pytest.raises(fd.InputError, match="boys for each girl"):
        fd.Population(LAW, FERTILITY, sex_ratio_at_birth=ratio)


def series(index, name=None, values=(1, 2, 3)):
    return pd.Series(values, pd.Index(index, name=name))


@pytest.mark.parametrize(
    ("ages", "columns", "expected"),
    [
        ([0, 5, 9], [series([0, 5, 9])], [[1, 2, 3]]),
        ([0, 5, 9], [series([9, 0, 5], "age")], [[2, 3, 1]]),
        ([0, 5, 9], [series([7, 8, 6]), [4, 5, 6]], [[1, 2, 3], [4, 5, 6]]),
        (series([*"abc"], values=[0, 5, 9]), [series([*"cab"])], [[2, 3, 1]]),
        (series([*"abc"], values=[0, 5, 9]), [series([9, 0, 5], "age")], [[2, 3, 1]]),
        # Rows from two parts of one table, or numbered afresh, lie side by side.
        ([0, 5, 9], [series([1, 2, 3]), series([3, 4, 5])], [[1, 2, 3]] * 2),
        ([0, 5, 9], [series([0, 1, 2]), series([0, 5, 9], "age")], [[1, 2, 3]] * 2),
        ([0, 5, 9], [series([6, 7, 8]), series([0, 5, 9], "age")], [[1, 2, 3]] * 2),
        ([0, 5, 9], [series([0, 5, 9], "age"), series([0, 5], "age", [1, 2])], [[1, 2, 3], [1, 2]]),
        ([0, 5, 9], [series([9, 0, 5, 5], "age", range(4))], [[0, 1, 2, 3]]),
    ],
)
def test_series_are_put_in_the_order_of_the_ages(ages, columns, expected):
    assert [list(column) for column in aligned(ages, *columns)] == expected


@pytest.mark.parametrize(
    ("ages", "columns", "message"),
    [
        ([0, 5, 9], [series([9, 0, 5])], "another order"),
        ([0, 5, 9], [series([*"abc"]), series([*"cab"])], "different indexes"),
        ([0, 5, 9], [series([0, 5, 9]), [1, 2, 3], series([5, 9, 14], "Age")], "different indexes"),
        (series([3, 4, 5], values=[3, 4, 5]), [series([4, 5, 6], "age")], "different indexes"),
    ],
)
def test_series_whose_order_is_in_doubt(ages, columns, message):
    with pytest.raises(fd.InputError, match=message):
        aligned(ages, *columns)
