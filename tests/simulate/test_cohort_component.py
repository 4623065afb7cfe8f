import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from formaldemog.schedules import (
    AgeStructure,
    Fertility,
    Gompertz,
    InputError,
    LifeTable,
    Rectangular,
)
from formaldemog.schedules.delayed_senescence import DelayedSenescence
from formaldemog.schedules.quadrature import gauss_panels
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.renewal import renewal
from formaldemog.simulate.survivorship import counts_by_step

AGES = np.r_[0, 1, 5:101:5]
TABLE = LifeTable(AGES, np.r_[0.06, 0.01, 0.002 + 4e-5 * np.exp(0.1 * AGES[2:])])
LAW = Gompertz(1e-4, 0.09)
FERTILITY = Fertility.normal(5, 28, 6)


def gains(error, steps=(1, 0.5, 0.25)):
    """The factors by which the error falls as the step halves."""
    errors = np.array([error(step) for step in steps])
    return errors[:-1] / errors[1:]


def stable_counts(rate, step):
    ages, weights = gauss_panels(np.arange(0, 120 + step / 2, step))
    return (weights * TABLE.survival(ages) * np.exp(-rate * ages)).sum(axis=1)


@pytest.mark.parametrize("mortality", [TABLE, lambda age, time: TABLE.hazard(age)])
def test_a_stable_population_grows_at_its_rate_to_second_order(mortality):
    ages, weights = gauss_panels(FERTILITY.edges)
    maternity = weights * TABLE.survival(ages) * FERTILITY.rate(ages) / 2.05
    rate = brentq(lambda r: (maternity * np.exp(-r * ages)).sum() - 1, 0, 1, xtol=1e-15)

    def error(step):
        run = cohort_component(stable_counts(rate, step), mortality, FERTILITY, years=40, step=step)
        assert run.tfr == pytest.approx(5)
        return run.population[-1] / run.population[0] / np.exp(40 * rate) - 1

    if mortality is TABLE:
        assert gains(error) == pytest.approx(4, rel=0.05)
    assert abs(error(0.25)) < 5e-6


def test_mortality_that_varies_in_time_is_second_order():
    def cohort_survival(age):
        return np.exp(-1e-4 * np.exp(-0.02 * (130 - age)) * np.expm1(0.07 * age) / 0.07)

    def error(step):
        run = cohort_component(
            [], lambda a, t: LAW.hazard(a) * np.exp(-0.02 * t), births=1, years=130, step=step
        )
        return run.population[-1] - quad(cohort_survival, 0, 130)[0]

    assert gains(error) == pytest.approx(4, rel=0.02)


def test_delayed_senescence_is_second_order_and_agrees_with_its_hazard():
    surface = DelayedSenescence(LAW, 0.3)

    def cohort_survival(age):
        moments = np.linspace(0, age, 2001)
        return np.exp(-np.trapezoid(surface.hazard(moments, 160 - age + moments), moments))

    ages, weights = gauss_panels([0, 25, 60, 90, 120, 160])
    exact = (weights * np.vectorize(cohort_survival)(ages)).sum()

    def error(step, mortality=surface):
        return (
            cohort_component([], mortality, births=1, years=160, step=step).population[-1] - exact
        )

    assert gains(error, (1, 0.5)) == pytest.approx(4, rel=0.03)
    assert error(1, surface.hazard) == pytest.approx(error(1), rel=0.01)


def test_fertility_that_varies_in_time_converges_to_the_renewal_equation():
    def level(time):
        return np.exp(-0.02 * (time - 1900))

    def maternity(age, time):
        return TABLE.survival(age) * FERTILITY.rate(age) * level(time) / 2

    fine = renewal(1, maternity, years=60, step=1 / 32, start=1900, oldest=50).population(TABLE)

    def error(step):
        run = cohort_component(
            stable_counts(0, step),
            TABLE,
            lambda time: FERTILITY.scaled(level(time)),
            years=60,
            step=step,
            start=1900,
            sex_ratio_at_birth=1,
        )
        assert run.tfr == pytest.approx(5 * level(run.midtimes))
        return run.population[-1] - fine[-1]

    assert gains(error) == pytest.approx(4, rel=0.05)


def test_the_newborn_can_bear_children():
    everyone, table = Fertility(range(90), [0.2] * 90), LifeTable([0], [0.04])

    def run(step, births=None):
        return cohort_component(
            [1], table, everyone, years=20, step=step, births=births, sex_ratio_at_birth=1
        )

    assert gains(lambda step: run(step).population[-1] - np.exp(1.2)) == pytest.approx(4, rel=0.02)
    assert run(1, lambda time: run(1).births).tfr == pytest.approx(18)
    stationary = cohort_component(
        table.person_years(np.arange(900)), table, everyone, years=3, births="replacement"
    )
    assert stationary.births == pytest.approx(1)


@pytest.mark.parametrize("step", [5, 1, 0.3])
@pytest.mark.parametrize("births", [1, "deaths", "replacement"])
def test_a_stationary_population_stays_so(step, births):
    counts = TABLE.person_years(np.arange(0, 160, step))
    run = cohort_component(counts, TABLE, FERTILITY, years=30, step=step, births=births)
    assert run.population == pytest.approx(TABLE.life_expectancy(), rel=1e-12)
    assert run.births == pytest.approx(1, rel=1e-12)
    assert run.deaths == pytest.approx(1, rel=1e-12)
    nrr = TABLE.person_years(FERTILITY.edges) @ FERTILITY.rates / 2.05
    assert run.tfr == pytest.approx(5 / nrr, rel=1e-4 * step**2)
    working, old = TABLE.person_years([15, 65, 200])
    assert run.support_ratio == pytest.approx(working / old, rel=1e-3 * step**2)


def test_replacement_follows_the_survival_of_cohorts():
    def halved(age, time):
        return 0.01 if time > 0 else 0.02

    at_thirty = Fertility([30], [1])
    run = cohort_component(np.ones(50), halved, at_thirty, years=40, births="replacement")
    suffered = 0.01 * 30.5 + 0.01 * np.maximum(30.5 - run.midtimes, 0)
    assert run.tfr == pytest.approx(2.05 * np.exp(suffered), rel=3e-3)


@given(
    seed=st.integers(0, 2**32 - 1),
    step=st.floats(0.4, 5),
    mortality=st.sampled_from(
        [TABLE, Rectangular(61.3), DelayedSenescence(LAW, 0.9), lambda a, t: 0.01 * (1 + np.sin(t))]
    ),
    births=st.sampled_from([None, 3, "deaths", "replacement"]),
    scale=st.sampled_from([1e-30, 1e9]),
)
def test_people_are_conserved_at_any_scale(seed, step, mortality, births, scale):
    counts = np.random.default_rng(seed).random(int(130 / step))
    run = cohort_component(counts, mortality, FERTILITY, years=12, step=step, births=births)
    change = step * (run.births - run.deaths)
    assert np.diff(run.population) == pytest.approx(change, abs=1e-14 * run.population.max())
    assert run.counts.min() >= 0
    assert run.counts.sum() == pytest.approx(run.population[-1], rel=1e-14)
    births = 3 * scale if births == 3 else births
    scaled = cohort_component(
        counts * scale, mortality, FERTILITY, years=12, step=step, births=births
    )
    assert scaled.population / scale == pytest.approx(run.population, rel=1e-12)
    assert scaled.tfr == pytest.approx(run.tfr, rel=1e-12)


def test_nobody_drops_off_the_top_age():
    run = cohort_component([0, 1], LifeTable([0], [0.01]), births=0, years=3000, step=5)
    assert np.log(run.population) == pytest.approx(-0.01 * run.times, abs=1e-9)
    assert run.ages[run.counts > 0].tolist() == [3005]
    assert run.tfr is None


def test_the_range_stops_growing_once_all_have_died():
    run = cohort_component([], LAW, births=1, years=2000)
    assert 120 < run.ages.size < 135
    assert run.structures.size == 0


def test_an_infinite_hazard_kills_everybody():
    for mortality in (Rectangular(60), lambda age, time: Rectangular(60).hazard(age)):
        run = cohort_component([], mortality, births=lambda time: time, years=100, step=5)
        assert run.population[-1] == pytest.approx((100**2 - 40**2) / 2)
        assert run.deaths[-1] == pytest.approx(37.5)
    assert np.isnan(run.support_ratio[0])


def test_structures_are_kept_at_the_times_asked():
    run = cohort_component(
        [4], Rectangular(80), births=0, years=2.5, start=10, keep=[13, 10, 11.25]
    )
    assert run.times.tolist() == [10, 11, 12, 13]
    assert run.structures[:, :4].tolist() == [[0, 0, 0, 4], [4, 0, 0, 0], [0, 3, 1, 0]]


@pytest.mark.parametrize("step", [5, 1, 0.25, 0.3, 0.1])
def test_counts_by_step_spread_people_as_survivors_are(step):
    years = np.append(np.arange(101), 500)
    counts = counts_by_step(AgeStructure(years[:-1], TABLE.person_years(years)), TABLE, step)
    assert counts == pytest.approx(TABLE.person_years(step * np.arange(counts.size + 1)), abs=1e-12)


def test_counts_by_step_keep_those_whom_the_schedule_does_not_allow():
    counts = counts_by_step(AgeStructure([0, 1, 2], [2, 4, 6]), Rectangular(1), 0.5)
    assert counts == pytest.approx([1, 1, 2, 2, 3, 3])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"counts": [1, -1]}, "the count at age 1 is negative"),
        ({"fertility": None}, "either a fertility schedule or the births"),
        ({"fertility": [0.1, 0.2]}, "a Fertility, or a function of time"),
        ({"births": "many"}, "not 'many'"),
        ({"births": lambda time: 7 - time}, "births cannot be -0.5, as at year 7.5"),
        ({"mortality": lambda age, time: 0.1 - age / 500}, "hazard cannot be -.*at age 50"),
        ({"mortality": lambda age, time: np.nan}, "hazard cannot be nan"),
        ({"keep": [11]}, "time 11 is outside the run, 0 to 10"),
        ({"keep": [-1]}, "time -1 is outside"),
        ({"counts": [1], "births": 1, "start": 2000}, "in year 2000 births are needed"),
        ({"mortality": Rectangular(10), "births": "replacement"}, "no level of fertility"),
        ({"fertility": Fertility([0], [5])}, "replace themselves within a step"),
        ({"counts": np.full(50, 1e278), "years": 100}, "population passes 1e\\+280"),
    ],
)
def test_bad_input(change, cause):
    usual = {"counts": np.ones(50), "mortality": LAW, "fertility": FERTILITY, "years": 10}
    with pytest.raises(InputError, match=cause):
        cohort_component(**usual | change)


def test_the_shortest_step_is_allowed():
    run = cohort_component([1.0], Rectangular(0.01), years=2e-4, step=1e-4, births=0.0)
    assert run.population == pytest.approx([1, 1, 1])


@pytest.mark.parametrize(("later", "women", "births"), [(0.1, 5, 2), (0.01, 10, 5)])
def test_newborn_who_all_die_can_be_prescribed_but_replace_nobody(later, women, births):
    def hazard(age, time):
        return np.where(age < 1, np.inf, later)

    with pytest.raises(InputError, match="no newborn survives"):
        cohort_component([0, 0, women], hazard, years=1, births="deaths")
    run = cohort_component([0, 0, women], hazard, years=1, births=births)
    assert run.population[-1] == pytest.approx(women * np.exp(-later), rel=1e-6)


def test_deaths_in_the_first_days_of_life_are_not_missed():
    def hazard(age, time):
        return 30 * np.exp(-1000 * age)

    lived = quad(lambda a: np.exp(0.03 * np.expm1(-1000 * a)), 0, 1, points=[0.01])[0]
    run = cohort_component([0], hazard, years=1, births=1)
    assert run.population[-1] == pytest.approx(lived, rel=1e-4)


def test_the_support_ratio_counts_from_15_and_from_65():
    run = cohort_component(np.arange(140), Rectangular(90), births=0, years=0, step=0.5)
    assert run.support_ratio == pytest.approx(sum(range(30, 130)) / sum(range(130, 140)))


def test_times_to_keep_are_in_years_whatever_the_step():
    run = cohort_component([4], Rectangular(80), births=0, years=2, step=0.5, keep=[1.5])
    assert run.structures[0, :5].tolist() == [0, 0, 0, 4, 0]


def test_no_births_need_no_fertility():
    run = cohort_component([1], LAW, FERTILITY, births=0, years=2)
    assert run.tfr.tolist() == [0, 0]


def test_newborn_who_just_replace_themselves_within_a_step():
    with pytest.raises(InputError, match="replace themselves"):
        cohort_component([1], Rectangular(80), Fertility([0], [2]), years=1, sex_ratio_at_birth=0)
