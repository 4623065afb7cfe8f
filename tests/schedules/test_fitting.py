import numpy as np
import pytest
from scipy.interpolate import BSpline

import formaldemog as fd
from formaldemog.schedules.fitting import FittedLifeTable

AGES = np.arange(111)
OLD = fd.GammaGompertz(2e-7, 0.15, 0.7)
RATES = np.where(AGES < 75, 1e-4 * np.exp(0.065 * (AGES + 0.5)), OLD.hazard(AGES + 0.5))
RATES[0] = 0.004
EXPOSURE = 4e5 * np.exp(-np.cumsum(RATES))
BUMPY = RATES * (1 + np.exp(-(((AGES - 20) / 6) ** 2)))
BASIS = BSpline.design_matrix(AGES[1:75] + 0.5, np.arange(-15.0, 91, 5), 3).toarray()


def drawn(scale=1.0, rates=BUMPY):
    return np.random.default_rng(6).poisson(scale * EXPOSURE * rates), scale * EXPOSURE


def test_rates_that_follow_the_model_come_back():
    fit = FittedLifeTable(AGES, EXPOSURE * RATES, EXPOSURE)
    assert fit.mx[:111] == pytest.approx(RATES, rel=1e-6)
    assert (fit.old_age.alpha, fit.old_age.beta) == pytest.approx((2e-7, 0.15), rel=1e-6)
    assert fit.mx[-1] == pytest.approx(0.7, rel=1e-3)
    # A straight line has no bends, so the BIC takes the stiffest curve.
    assert fit.penalty == pytest.approx(1e6)


@pytest.mark.parametrize("plateau", [0.7, 1.2])
def test_the_old_ages_solve_the_likelihood_equations(plateau):
    deaths, exposure = drawn(0.02)
    law = FittedLifeTable(AGES, deaths, exposure, plateau=plateau, penalty=10).old_age
    ages = AGES[75:-1] + 0.5
    missed = deaths[75:-1] - exposure[75:-1] * law.hazard(ages)
    for alpha, beta in ((1 + 1e-7, 1), (1, 1 + 1e-8)):
        moved = fd.GammaGompertz(law.alpha * alpha, law.beta * beta, plateau)
        slope = np.log(moved.hazard(ages) / law.hazard(ages))
        assert abs(missed @ slope) < 1e-4 * (abs(missed) @ slope)


def test_the_young_ages_solve_the_penalised_likelihood_equations():
    deaths, exposure = drawn()
    rates = FittedLifeTable(AGES, deaths, exposure, penalty=30).mx[1:75]
    weights = np.linalg.lstsq(BASIS, np.log(rates))[0]
    pull = 30 * np.convolve(np.diff(weights, 2), [1, -2, 1])
    assert BASIS.T @ (deaths[1:75] - exposure[1:75] * rates) == pytest.approx(pull, abs=1e-3)


def test_the_chosen_penalty_beats_noise_and_keeps_the_bump():
    deaths, exposure = drawn()

    def error(rates):
        return np.sqrt(np.mean(np.log(rates[1:75] / BUMPY[1:75]) ** 2))

    chosen, loose, stiff = (
        error(FittedLifeTable(AGES, deaths, exposure, penalty=x).mx) for x in (None, 0.01, 1e6)
    )
    assert chosen < min(loose, stiff / 2, error(deaths / exposure) / 2)


def test_zero_deaths_and_empty_old_ages():
    deaths, exposure = drawn(0.003)
    deaths[0], exposure[104:], deaths[106] = 0, 0, 1
    assert (deaths[1:75] == 0).sum() > 10
    fit = FittedLifeTable(AGES, deaths, exposure)
    assert fit.mx[0] == 0 and (fit.mx[1:] > 0).all()
    assert exposure[1:75] @ fit.mx[1:75] == pytest.approx(deaths[1:75].sum(), rel=1e-5)
    assert fit.ex[0] == pytest.approx(fd.LifeTable(AGES, BUMPY).ex[0], abs=1.5)


def test_the_open_group_is_left_out():
    deaths = (EXPOSURE * RATES)[:86] * np.append(np.ones(85), 3)
    assert FittedLifeTable(AGES[:86], deaths, EXPOSURE[:86]).old_age.beta == pytest.approx(0.15)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"ages": 5 * AGES}, "single years"),
        ({"ages": AGES + 1}, "single years"),
        ({"deaths": -RATES}, "number of deaths"),
        ({"exposure": EXPOSURE * (AGES > 0)}, "age 0"),
        ({"deaths": 1.0 * (AGES >= 74)}, "from 1 to 74"),
        ({"deaths": 1.0 * (AGES <= 75)}, "from 75 on"),
        ({"deaths": EXPOSURE * RATES[::-1]}, "do not rise"),
        ({"plateau": 0}, "plateau"),
        ({"penalty": -1}, "penalty"),
    ],
)
def test_bad_input(change, cause):
    given = {"ages": AGES, "deaths": EXPOSURE * RATES, "exposure": EXPOSURE, "penalty": 10}
    with pytest.raises(fd.InputError, match=cause):
        FittedLifeTable(**given | change)


def test_jagged_rates_on_vast_exposures_take_the_least_penalty():
    jagged = RATES * np.exp(3 * np.sin(AGES / 2) * (AGES < 75))
    assert FittedLifeTable(AGES, *drawn(1e4, jagged)).penalty == pytest.approx(0.01)


@pytest.mark.parametrize("scale", [0.001, 0.003, 0.01, 0.1])
def test_the_chosen_penalty_has_the_least_bic(scale):
    deaths, exposure = drawn(scale)
    died, exposed = deaths[1:75], exposure[1:75]
    bends = np.diff(np.eye(18), 2, axis=0)

    def bic(penalty):
        mean = exposed * FittedLifeTable(AGES, deaths, exposure, penalty=penalty).mx[1:75]
        weighted = np.sqrt(mean)[:, None] * BASIS
        hat = weighted @ np.linalg.inv(weighted.T @ weighted + penalty * bends.T @ bends)
        return -2 * (died @ np.log(mean) - mean.sum()) + np.log(74) * np.trace(hat @ weighted.T)

    chosen = FittedLifeTable(AGES, deaths, exposure).penalty
    assert bic(chosen) <= min(bic(chosen / 10**0.25), bic(min(chosen * 10**0.25, 1e6))) + 1e-6


def test_deaths_at_ages_1_and_40_are_enough_for_the_young():
    deaths = np.where(np.isin(AGES, [1, 40]) | (AGES >= 75), EXPOSURE * RATES, 0)
    fitted = FittedLifeTable(AGES, deaths, EXPOSURE, penalty=1e6).mx[1:75]
    assert fitted @ EXPOSURE[1:75] == pytest.approx(deaths[1:75].sum(), rel=1e-4)


def test_counts_in_any_unit_give_the_same_rates():
    fit = FittedLifeTable(AGES, 1e-6 * EXPOSURE * RATES, 1e-6 * EXPOSURE, penalty=1)
    assert fit.mx[:111] == pytest.approx(RATES, rel=1e-2)
