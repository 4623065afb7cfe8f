import numpy as np
import pytest
from scipy.integrate import quad

import formaldemog as fd
from formaldemog.models.postponement import (
    LimitingMortality,
    cohort_survival,
    smoothed,
    survival_growth,
)
from formaldemog.schedules.delayed_senescence import DelayedSenescence

LAW = fd.Siler(2e-5, 0.1, 1e-3, 0.02, 1.0)
SURFACE = DelayedSenescence(LAW, 0.3, 20)
# Below the onset; locked in; born after time 0, just before it, and long before; before time 0.
POINTS = [(10, 5), (40, 90), (90, 120), (70, 60), (80, 10), (60, -4)]


@pytest.mark.parametrize(("age", "time"), POINTS)
def test_survival_is_the_hazard_summed_along_a_life(age, time):
    summed = quad(lambda x: SURFACE.hazard(x, time - age + x), 0, age, limit=200, epsabs=1e-11)[0]
    assert cohort_survival(SURFACE, age, time) == pytest.approx(np.exp(-summed), rel=1e-7)


def test_growth_is_the_slope_of_log_survival():
    ages, times = np.transpose(POINTS)
    before, after = np.log(cohort_survival(SURFACE, ages, times + [[-1e-4], [1e-4]]))
    assert survival_growth(SURFACE, ages, times) == pytest.approx((after - before) / 2e-4, abs=1e-9)


def test_an_age_locks_in_when_the_flat_stretch_reaches_it():
    before, after = cohort_survival(SURFACE, 80, [199, 200])
    assert before < after == pytest.approx(LimitingMortality(LAW, 20).survival(80), rel=1e-14)


def test_the_limit_is_the_period_schedule_of_a_distant_time():
    limit, distant = LimitingMortality(LAW, 20), SURFACE.period(1e6)
    for method in ("hazard", "cumulative_hazard", "life_expectancy"):
        ours, theirs = (getattr(law, method)([0, 12, 20, 500]) for law in (limit, distant))
        assert ours == pytest.approx(theirs, rel=1e-10)


def test_the_limit_keeps_only_the_young_breaks():
    table = fd.LifeTable([0, 10, 20, 30], [0.01, 0.01, 0.02, 0.1])
    assert LimitingMortality(table).breaks.tolist() == [10, 20, 25]


def test_beyond_the_last_survivor():
    surface = DelayedSenescence(fd.Rectangular(80), 0.5)
    assert cohort_survival(surface, [84, 86, 200], 10).tolist() == [1, 0, 0]
    with pytest.raises(fd.InputError, match="nobody lives to age 86"):
        survival_growth(surface, [84, 86], 10)


@pytest.mark.parametrize("onset", [25, 90])
def test_no_limit_without_a_finite_positive_hazard(onset):
    with pytest.raises(fd.InputError, match=f"at age {onset}"):
        LimitingMortality(fd.Rectangular(80), onset)


def test_smoothing_keeps_life_expectancy_and_removes_the_steps():
    rough = fd.country("Germany", 2010)
    tables = rough.life_table, smoothed(rough).life_table
    assert tables[1].life_expectancy() == pytest.approx(tables[0].life_expectancy(), abs=0.1)
    ages = np.arange(5.5, 70)
    bends = [np.abs(np.diff(np.log(table.hazard(ages)), 2)).max() for table in tables]
    assert bends[1] < bends[0]


def test_senescence_may_be_postponed_from_birth():
    assert LimitingMortality(LAW, 0).life_expectancy() == pytest.approx(1 / LAW.hazard(0))
