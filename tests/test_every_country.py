"""Every embedded country-year, with no sampling."""

import math

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.data.countries import DECADES, YEARS, country_names

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]

NEED_PEOPLE = {"population", "momentum", "support_ratio", "remaining_years_rate"}
POLICIES = ("current_rates", "constant_fertility", "constant_population", "constant_births")


@pytest.fixture(scope="module")
def world():
    return fd.world().set_index(["year", "country"])


@pytest.mark.parametrize("decade", DECADES)
def test_every_year_has_a_summary_and_every_age_structure_is_projected(world, decade):
    for year in range(decade, min(decade + 10, YEARS.stop)):
        summaries = []
        for turn, name in enumerate(country_names(), decade // 10):
            population = fd.country(name, year)
            summaries.append(checked_summary(population))
            if year == decade:
                # The policies take turns, so each country meets each of them twice.
                totals = fd.project(population, 100, POLICIES[turn % 4], step=1).totals.values
                assert (np.isfinite(totals) & (totals > 0)).all(), name
        np.testing.assert_allclose(world.loc[year], np.array(summaries, float), 1e-7, 1e-9)


def checked_summary(population):
    summary = population.summary()
    absent = {key for key, value in summary.items() if value is None}
    assert absent == (set() if population.year in DECADES else NEED_PEOPLE), population
    given = [summary[key] for key in summary.keys() - absent]
    assert all(type(value) is float and math.isfinite(value) for value in given), population
    return list(summary.values())
