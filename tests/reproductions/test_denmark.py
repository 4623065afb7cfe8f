"""The Danish figures of Jallbjørn and Jarner (2021), from single-age HMD and HFD files."""

from dataclasses import replace

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.data.human_databases import read_human_database
from formaldemog.models.stable import Stable
from formaldemog.simulate.two_sexes import project_two_sexes

FERTILE = np.arange(15, 50)


@pytest.fixture(scope="module")
def denmark(real_data):
    people = fd.read_population(
        mortality=real_data / "hmd/DNK.fltper_1x1.txt",
        fertility=real_data / "hfd/DNKasfrRR.txt",
        population=real_data / "hmd/DNK.Population.txt",
        year=2018,
    )
    fertility = fd.Fertility(FERTILE, people.fertility.rate(FERTILE))
    return replace(people, fertility=fertility, sex_ratio_at_birth=0.513 / 0.487)


def test_the_normal_curve_fits_better_as_the_years_pass(real_data):
    rates = read_human_database(real_data / "hfd/DNKasfrRR.txt").set_index(["year", "age"]).asfr
    misplaced = {}
    for year in range(1973, 2018):
        observed = fd.Fertility(FERTILE, rates[year][FERTILE])
        curve = fd.Fertility.normal(observed.tfr, observed.mean_age, observed.sd)
        misplaced[year] = 100 * np.abs(curve.rates - observed.rates).sum() / 2 / observed.tfr
    assert [round(misplaced[year]) for year in (1973, 2017)] == [9, 2]
    assert max(misplaced.values()) < 10


@pytest.mark.parametrize(
    ("factor", "crude_rate", "true_rate", "excess"),
    [(1, -0.559, -0.569, 1.4), (1.4, 0.502, 0.509, 0.0), (None, 0.001, 0, 0.7)],
)
def test_the_three_cases(denmark, factor, crude_rate, true_rate, excess):
    case = replace(denmark, fertility=denmark.fertility.scaled(factor or 1 / Stable(denmark).nrr))
    counts = case.age_structure.counts
    hazard = np.diff(case.life_table.cumulative_hazard(np.arange(counts.size + 1)))
    women, _ = project_two_sexes(
        [counts, counts],
        [lambda age, time: hazard] * 2,
        lambda age, time: case.fertility.rate(age),
        years=1000,
    )
    crude, accurate = women.sum(axis=1), fd.project(case, 1000).totals.population.to_numpy()
    rates = [100 * np.log(size[-1] / size[-2]) for size in (crude, accurate)]
    assert rates == pytest.approx([crude_rate, true_rate], abs=5e-4)
    assert rates[1] == pytest.approx(100 * Stable(case).intrinsic_rate, abs=1e-4)
    assert 100 * (crude[100] / accurate[100] - 1) == pytest.approx(excess, abs=0.05)
