import numpy as np
import pytest
from scipy import stats

from formaldemog.schedules import Gompertz, InputError, LifeTable, Rectangular
from formaldemog.schedules.delayed_senescence import DelayedSenescence
from formaldemog.simulate.lives import lifespans, mean_band, share_band, survival_band

LAW = Gompertz(1e-4, 0.09)
TABLE = LifeTable([0, 1, 5, 40, 70], [0.05, 0.01, 0.002, 0.01, 0.15])
DRAWS = np.random.default_rng(1).standard_exponential(2000)


@pytest.mark.parametrize("mortality", [LAW, TABLE, LifeTable([0], [2e-4])])
@pytest.mark.parametrize("age", [0, 90, np.linspace(0, 100, 2000)])
def test_each_life_ends_where_its_summed_hazard_meets_its_draw(mortality, age):
    for given in (mortality, lambda age, time: mortality.hazard(age)):
        ends = lifespans(given, 2000, seed=1, age=age)
        summed = mortality.cumulative_hazard(ends) - mortality.cumulative_hazard(age)
        assert summed == pytest.approx(DRAWS, abs=2e-3, rel=1e-4)


@pytest.mark.parametrize("born", [-30, np.linspace(-50, 50, 2000), np.repeat([0, 5000], 1000)])
def test_a_life_follows_its_own_cohort(born):
    ends = lifespans(lambda a, t: LAW.hazard(a) * np.exp(-0.002 * t), 2000, seed=1, born=born)
    summed = 1e-4 * np.exp(-0.002 * born) * np.expm1(0.088 * ends) / 0.088
    assert summed == pytest.approx(DRAWS, rel=1.5e-3)
    assert np.mean(summed / DRAWS) == pytest.approx(1, abs=1e-4)


def test_delayed_senescence_stretches_lives_after_the_onset():
    plain = lifespans(LAW, 2000, seed=1, age=25)
    delayed = lifespans(DelayedSenescence(LAW, 0.2), 2000, seed=1, born=-25, age=25)
    summed = LAW.cumulative_hazard(25 + 0.8 * (delayed - 25)) - LAW.cumulative_hazard(25)
    assert summed / 0.8 == pytest.approx(DRAWS, rel=1e-4)
    assert (delayed > plain).all()


def test_the_ends_of_life():
    ends = lifespans(Rectangular(80.5), 3, seed=1, age=[0, 80, 90])
    assert ends == pytest.approx([80.5, 80.5, 90], rel=1e-14)
    assert mean_band(lifespans(Rectangular(80), 1000, seed=1)).contains(80)
    fading = lifespans(lambda age, time: np.exp(-age), 2000, seed=1)
    assert (np.isinf(fading) == (DRAWS > 1)).all()
    assert lifespans(LAW, 0, seed=1).size == 0


def test_a_seed_repeats_and_a_generator_moves_on():
    random = np.random.default_rng(3)
    first, second = (lifespans(LAW, 5, seed=random) for _ in range(2))
    assert (first == lifespans(LAW, 5, seed=3)).all()
    assert (first != second).all()


def test_bands_hold_the_true_curve_and_reject_a_near_one():
    lives, ages = lifespans(TABLE, 200_000, seed=2), np.arange(0, 200, 5)
    band = survival_band(lives, ages)
    assert band.contains(TABLE.survival(ages))
    assert not band.contains(TABLE.survival(ages * 1.01))
    assert not band.contains(TABLE.survival(ages * 0.99))
    assert mean_band(lives).contains(TABLE.life_expectancy())
    assert survival_band([1, 2, 3, np.inf], [2, 9]).estimate.tolist() == [0.5, 0.25]


def test_limits_match_scipy():
    band = share_band([0, 7, 20], 20)
    for count, low, high in zip([0, 7, 20], band.low, band.high, strict=True):
        assert (low, high) == pytest.approx(stats.binomtest(count, 20).proportion_ci(1 - 0.001 / 3))
    band = mean_band([1, 2, 6])
    limits = stats.ttest_1samp([1, 2, 6], 0).confidence_interval(0.999)
    assert (band.low, band.estimate, band.high) == pytest.approx((limits.low, 3, limits.high))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lifespans(LAW, 1.5, seed=1), "whole number"),
        (lambda: lifespans(LAW, 3, seed=1, born=[1, 2]), "born must be one number or 3"),
        (lambda: lifespans(LAW, 3, seed=1, age=-1), "age -1 is negative"),
        (lambda: lifespans(lambda a, t: -1, 3, seed=1), "hazard cannot be -1"),
        (lambda: share_band([4], 3), "from 0 to 3"),
        (lambda: share_band([-1], 3), "from 0 to 3"),
        (lambda: survival_band([1, np.nan], [0]), "missing"),
        (lambda: mean_band([1]), "at least two"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize("lives", [[70, np.nan, 80], [np.nan]])
def test_one_missing_lifespan_is_refused(lives):
    with pytest.raises(InputError, match="missing"):
        survival_band(lives, [75])


def test_the_long_lived_are_followed_to_the_end_from_any_age():
    ends = lifespans(LifeTable([0], [0.01]), 2000, seed=1, age=2000)
    assert ends == pytest.approx(2000 + 100 * DRAWS)


def test_every_one_of_many_lives_gets_its_own_draw():
    draws = np.random.default_rng(1).standard_exponential(150_000)
    ends = lifespans(LifeTable([0], [0.5]), draws.size, seed=1)
    np.testing.assert_allclose(ends, 2 * draws, rtol=1e-6)


@pytest.mark.parametrize("counts", [[3, -1], [3, 11]])
def test_one_impossible_count_is_refused(counts):
    with pytest.raises(InputError, match="from 0 to 10"):
        share_band(counts, 10)


def test_limits_next_to_the_ends():
    for count in (1, 19):
        band = share_band(count, 20)
        assert (band.low, band.high) == pytest.approx(
            stats.binomtest(count, 20).proportion_ci(0.999)
        )
    assert share_band(0, 20).contains(0) and share_band(20, 20).contains(1)
    assert mean_band([1, 3]).estimate == 2
    assert not mean_band([5, 5]).contains(5.001)


def test_under_fixed_rates_the_date_of_birth_changes_nothing():
    apart = lifespans(LAW, 2, seed=1, born=[0, 50])
    assert (apart == lifespans(LAW, 2, seed=1)).all()


def test_lives_born_close_together():
    ends = lifespans(lambda age, time: 0.1, 2000, seed=1, born=np.linspace(0, 1, 2000))
    assert ends == pytest.approx(10 * DRAWS)


def test_the_oldest_of_very_different_ages_is_followed_to_the_end():
    ends = lifespans(LifeTable([0], [0.005]), 3, seed=1, age=[0, 0, 5000])
    assert ends == pytest.approx([0, 0, 5000] + 200 * DRAWS[:3])


def test_by_default_lives_start_at_time_zero():
    assert lifespans(lambda age, time: 2 * time, 5, seed=1) == pytest.approx(DRAWS[:5] ** 0.5, 1e-4)
