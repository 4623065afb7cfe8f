"""The curve of births after an onset, against the renewal equation that it approximates."""

import numpy as np
import pytest

from formaldemog import InputError
from formaldemog.models.onset import BirthCurve, yet_to_bear

TIMES = np.array([-70.0, -39.5, -20, 5, 40])


@pytest.mark.parametrize("onset", [None, -40])
def test_growth_is_the_slope_of_log_births(onset):
    curve = BirthCurve(28, -0.03, onset, 6, 0.3)
    slopes = (curve.log(TIMES + 1e-4) - curve.log(TIMES - 1e-4)) / 2e-4
    assert curve.growth(TIMES) == pytest.approx(slopes, abs=1e-9)


def test_the_nrr_is_level_until_the_onset():
    assert BirthCurve(28, -0.02, -20, level=0.1).nrr(np.array([-50, 10])) == pytest.approx(
        np.exp([0.5, -0.1])
    )
    assert BirthCurve(28, -0.02).nrr(np.array(-50)) == pytest.approx(np.e)


@pytest.mark.parametrize(("onset", "times"), [(None, TIMES), (-40, np.array([-70.0, -41]))])
def test_births_renew_themselves_to_second_order_in_the_spread(onset, times):
    def miss(sigma):
        curve = BirthCurve(28, -0.03, onset, sigma, 0.3)
        mothers = np.exp([curve.log(times - 28 + side * sigma) for side in (-1, 1)]).mean(axis=0)
        return np.log(curve.nrr(times) * mothers) - curve.log(times)

    assert miss(0) == pytest.approx(0, abs=1e-13)
    assert miss(1) / miss(0.5) == pytest.approx(16, rel=0.01)


def test_without_spread_the_line_meets_the_parabola_where_the_ripple_has_its_mean():
    assert not BirthCurve(30, -0.02).knots.size
    assert BirthCurve(30, -0.02, -40).knots == pytest.approx([-40, -40 + 30 * (0.5 + 12**-0.5)])


@pytest.mark.parametrize("level", [-0.5, 0.3])
def test_with_spread_births_first_grow_by_the_stable_rate_plus_the_pace(level):
    """So says the renewal equation, until the first cohorts of the decline bear children."""

    def miss(sigma):
        before, after = BirthCurve(28, -0.03, -40, sigma, level).growth(np.array([-41, -39]))
        return after - before + 0.03

    assert miss(0) == pytest.approx(0, abs=1e-15)
    assert abs(miss(6)) < 1e-4


def test_the_series_is_refused_once_births_change_by_e_within_sigma():
    # The rate is |1 - t / 10| / 20 + 1 / 10, which is 1 / 5 at t = -10 and at t = 30.
    curve = BirthCurve(20, -0.1, sigma=5, level=1)
    curve.require_small_spread(np.array([-9.9, 29.9]))
    for time in (-10.1, 30.1):
        with pytest.raises(InputError, match=f"at t = {time} births change too fast"):
            curve.require_small_spread(np.array([0, time]))
    assert curve.around(0, 100) == pytest.approx((-10, 30), abs=0.05)
    assert BirthCurve(20, -0.1, 0, 5, 1).around(5, 10) == (0, 15)
    curve.require_small_spread(np.array(curve.around(0, 100)))
    BirthCurve(20, -0.1, 0, 5, 1).require_small_spread(np.array([-1000]))


@pytest.mark.parametrize(
    ("onset", "sigma", "expected"),
    [(None, 0, (-5, 15)), (None, 1, (-5, 15)), (0, 0, (0, 15)), (50, 0, (50, 60))],
)
def test_a_search_starts_at_the_onset_or_later(onset, sigma, expected):
    assert BirthCurve(30, -0.02, onset, sigma).around(5, 10) == expected


def test_half_bear_a_sigma_before_the_mean_age_and_half_after():
    ages = np.array([24.5, 25.25, 25.5, 34.5, 35.5, 36.5])
    assert yet_to_bear(ages, 30.2, 5).tolist() == [1, 0.5, 0.5, 0.5, 0, 0]
    assert yet_to_bear(ages, 30.2, 5, width=2) == pytest.approx(
        [0.925, 0.7375, 0.675, 0.425, 0.175, 0]
    )
