"""Every embedded country-year, with no sampling. A test a decade, so that cores can share them."""

import math

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.data.countries import DECADES, YEARS, country_names

pytestmark = pytest.mark.filterwarnings("error")

NEED_PEOPLE = {"population", "momentum", "support_ratio", "remaining_years_rate"}
POLICIES = ("current_rates", "constant_fertility", "constant_population", "constant_births")


@pytest.mark.parametrize("decade", DECADES)
def test_every_year_has_a_finite_summary(decade):
    for year in range(decade, min(decade + 10, YEARS.stop)):
        for name in country_names():
            summary = fd.country(name, year).summary()
            absent = {key for key, value in summary.items() if value is None}
            assert absent == (set() if year == decade else NEED_PEOPLE), (name, year)
            given = [summary[key] for key in summary.keys() - absent]
            assert all(type(value) is float and math.isfinite(value) for value in given), name


@pytest.mark.parametrize("decade", DECADES)
def test_every_age_structure_is_projected(decade):
    """The policies take turns, so each country meets each of them twice."""
    for turn, name in enumerate(country_names(), decade // 10):
        totals = fd.project(fd.country(name, decade), 100, POLICIES[turn % 4], step=1).totals
        assert (np.isfinite(totals.values) & (totals.values > 0)).all(), name
