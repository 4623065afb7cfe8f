import dataclasses
import math

import pytest

import formaldemog as fd

NEED_PEOPLE = {"population", "momentum", "support_ratio", "remaining_years_rate"}
# Everyone lives to 80, and has 2.05 children, so one daughter, at age 30.
STATIONARY = fd.Population(
    fd.Rectangular(80), fd.Fertility([30], [2.05]), fd.AgeStructure(range(81), [10] * 80 + [0])
)


def absent(population):
    return {key for key, value in population.summary().items() if value is None}


def test_a_stationary_population():
    assert STATIONARY.summary() == pytest.approx(
        {
            "population": 800,
            "e0": 80,
            "tfr": 2.05,
            "nrr": 1,
            "replacement_tfr": 2.05,
            "intrinsic_rate": 0,
            "generation_length": 30.5,
            "momentum": 1,
            "support_ratio": 50 / 15,
            "remaining_years_rate": 0,
        },
        abs=1e-9,
    )


def test_doubled_fertility():
    summary = dataclasses.replace(STATIONARY, fertility=fd.Fertility([30], [4.1])).summary()
    assert (summary["nrr"], summary["replacement_tfr"]) == pytest.approx((2, 2.05))
    for rate in ("intrinsic_rate", "remaining_years_rate"):
        assert summary[rate] == pytest.approx(math.log(2) / 30.5, rel=1e-4)


def test_what_the_data_cannot_give_is_none():
    assert absent(dataclasses.replace(STATIONARY, age_structure=None)) == NEED_PEOPLE
    open_at_60 = fd.AgeStructure([0, 30, 60], [3, 3, 2])
    assert absent(dataclasses.replace(STATIONARY, age_structure=open_at_60)) == set()
    assert absent(dataclasses.replace(STATIONARY, fertility=fd.Fertility([30], [0]))) == {
        "replacement_tfr",
        "intrinsic_rate",
        "generation_length",
        "momentum",
        "remaining_years_rate",
    }


def test_it_is_frozen_and_reads_well():
    assert repr(STATIONARY) == "Population(Unnamed population: 800 females, e0 80.00, TFR 2.050)"
    with pytest.raises(dataclasses.FrozenInstanceError):
        STATIONARY.name = "Utopia"
