"""The fit of a country's decline, and the machinery of the test on real countries."""

import numpy as np
import pandas as pd
import pytest

import formaldemog as fd
from formaldemog.data.countries import country_names
from formaldemog.models.onset import BirthCurve
from formaldemog.models.stable import Stable
from formaldemog.report import trial
from formaldemog.report.decline import AGES, FIFTH_YEARS, Decline, spans
from formaldemog.simulate.cohort_component import cohort_component


@pytest.fixture
def peru():
    return Decline("PER")


def test_the_cases_are_those_of_the_rule():
    assert tuple(spans()) == country_names()
    groups = pd.Series(
        span.group
        for span in spans().values()
        for year in range(1950, 2021, 10)
        if span.highest <= year <= span.lowest
    )
    assert groups.value_counts().to_dict() == {"other": 469, "steady": 273, "uneven": 211}


def test_the_fit_recovers_a_known_onset_and_pace(peru):
    wanted = 2.2 * np.exp(-0.017 * np.maximum(FIFTH_YEARS - 1973, 0))
    peru.maternity *= (wanted / peru.nrr())[:, None]
    curve = peru.fit()
    assert (curve.onset, curve.k) == pytest.approx((1973, -0.017))
    assert curve.nrr(FIFTH_YEARS) == pytest.approx(wanted)


def test_the_period_nrr_is_lotkas_and_the_cohorts_lags_it(peru):
    exact = [Stable(fd.country("Peru", year)).nrr for year in (1970, 2000)]
    assert peru.nrr(cohort=False)[[4, 10]] == pytest.approx(exact, rel=1e-3)
    assert (peru.nrr() < peru.nrr(cohort=False))[1:].all()


def test_with_period_survival_momentum_is_that_of_pseudostable(peru):
    table, stable = peru.women(2000).life_table, Stable(peru.women(2000))
    mu = stable.mean_age_of_childbearing()
    ours = peru.momentum(BirthCurve(mu, -0.02, 1970, level=0.02 * 2010), 2000, cohort=False)
    assert ours == pytest.approx(fd.Pseudostable(table, mu, onset=-40).momentum(-10), rel=1e-3)


def test_survival_and_the_closed_country_agree_with_the_simulator(peru):
    def hazard(age, time):
        return np.broadcast_to(
            peru.hazard(np.full(110, time))[np.minimum(age, 109).astype(int)], age.shape
        )

    def fertility(time):
        rates = [np.interp(time, FIFTH_YEARS, each) for each in peru.maternity.T[10:55]]
        return fd.Fertility(range(10, 55), np.array(rates) * 2.05)

    women = trial.closed_women(peru)
    run = cohort_component(women[0], hazard, fertility, start=1950, years=70)
    assert women[-1][:80] == pytest.approx(run.counts[:80], rel=0.005)
    first = peru.period_survival(1950)
    steady = cohort_component(first, hazard, births=1, start=1950, years=70)
    assert peru.cohort_survival(2020)[AGES < 80] == pytest.approx(steady.counts[:80], rel=0.005)


def test_intervals_resample_whole_countries():
    names = np.repeat(list("abcdefg"), [1, 5, 2, 3, 8, 2, 4])
    index = pd.MultiIndex.from_arrays([names, range(25)], names=["country", "year"])
    values = np.random.default_rng(1).normal(size=25)
    misses = pd.DataFrame({"theory": values, "worse": abs(values) + 1, "better": values / 2}, index)
    draws = np.random.default_rng(0).choice(list("abcdefg"), (2000, 7))
    plain = [np.median(np.concatenate([abs(values[names == n]) for n in draw])) for draw in draws]
    found = trial.scores(misses)
    assert found.loc["theory", ["low", "high"]].tolist() == pytest.approx(
        np.quantile(plain, [0.025, 0.975])
    )
    assert found.verdict.tolist() == ["ties", "beats", "loses"]


@pytest.mark.parametrize("year", [1949, 2000.5, 2021])
def test_a_year_without_rates_is_refused(peru, year):
    with pytest.raises(fd.InputError, match="whole year from 1950 to 2020"):
        peru.momentum(peru.fit(), year)


def test_the_factors_multiply_to_momentum_and_wait_for_mortality_to_change(peru):
    years = [1950, 1990]
    factors = peru.factors(years)
    assert np.prod(factors, axis=0) == pytest.approx(peru.momentum(peru.fit(), years))
    assert (factors.mortality[0], factors.interaction[0]) == pytest.approx((1, 1))
    assert factors.mortality[1] > 1.1
