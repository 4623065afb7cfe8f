"""The laws of mortality, against their textbook forms in mpmath."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from formaldemog import GammaGompertz, Gompertz, InputError, LifeTable, Makeham, Rectangular, Siler
from formaldemog.schedules.quadrature import gauss_panels


def senescence(age):
    return mp.mpf("2e-5") / mp.mpf("0.1") * mp.expm1(age / 10)


SUMMED = {
    Gompertz(2e-5, 0.1): senescence,
    Makeham(2e-5, 0.1, 0.003): lambda age: senescence(age) + 0.003 * age,
    Siler(2e-5, 0.1, 0.003, 0.4, 8): lambda age: (
        senescence(age) + 0.003 * age - 0.05 * mp.expm1(-8 * age)
    ),
    GammaGompertz(2e-5, 0.1, 0.6): lambda age: 6 * mp.log1p(senescence(age) / 6),
}


@pytest.mark.parametrize("law", SUMMED, ids=lambda law: type(law).__name__)
@pytest.mark.parametrize("age", [0, 0.1, 65, 120])
def test_each_law_against_mpmath(law, age):
    summed, start = SUMMED[law], mp.mpf(age)
    ahead = [0, 0.1, 1, 5, 20, 50, 80, 110, 200]
    left = mp.quad(lambda x: mp.exp(summed(start) - summed(start + x)), ahead)
    assert law.hazard(age) == pytest.approx(float(mp.diff(summed, start)), rel=1e-12, abs=0)
    assert law.survival(age) == pytest.approx(float(mp.exp(-summed(start))), rel=1e-12, abs=0)
    assert law.life_expectancy(age) == pytest.approx(float(left), rel=1e-12, abs=0)


@given(st.floats(-12, 0), st.floats(0.01, 0.5), st.floats(0, 300))
def test_gompertz_life_expectancy_is_the_exponential_integral(power, beta, age):
    level = mp.mpf(10**power) / beta * mp.exp(mp.mpf(beta) * age)
    # The product e^z E1(z), which this function gives without overflow.
    exact = float(mp.hyperu(1, 1, level) / beta)
    found = Gompertz(10**power, beta).life_expectancy(age)
    assert found == pytest.approx(exact, rel=1e-11, abs=0)


@pytest.mark.parametrize("law", [*SUMMED, Rectangular(80)], ids=lambda law: type(law).__name__)
def test_far_past_110_nothing_overflows(law):
    ages = np.array([110, 150, 200, 1e3, 1e4, 1e6])
    survival, left = law.survival(ages), law.life_expectancy(ages)
    assert (np.diff(survival) <= 0).all() and survival[-1] == 0
    assert ((left >= 0) & (left < 3)).all()
    assert (law.hazard(ages) > 0.3).all()


def test_the_plateau():
    law = GammaGompertz(1e-5, 0.11)
    assert law.hazard(1e4) == pytest.approx(0.7)
    assert law.life_expectancy(1e4) == pytest.approx(1 / 0.7, rel=1e-12)


def test_rectangular():
    law = Rectangular(70.5)
    assert law.survival([0, 70.4, 70.5]).tolist() == [1, 1, 0]
    assert law.hazard([70.4, 70.5]).tolist() == [0, np.inf]
    assert law.life_expectancy([0, 70, 71]).tolist() == [70.5, 0.5, 0]
    assert law.person_years([0, 70, 71, 72]).tolist() == [70, 0.5, 0]
    assert (law.top_age(), law.breaks.tolist()) == (71, [70.5])


def test_without_their_extra_terms_the_laws_are_gompertz():
    expected = Gompertz(1e-5, 0.11).life_expectancy()
    assert Siler(1e-5, 0.11, 0, 0, 1).life_expectancy() == expected
    assert Makeham(1e-5, 0.11, 0).life_expectancy() == expected


@pytest.mark.parametrize(
    "law", [Gompertz(1e-5, 0.11), Makeham(1e-9, 0.01, 0.02), Gompertz(1e-9, 1e-6)]
)
@pytest.mark.parametrize("share", [0.5, 1e-6, 1e-16])
def test_the_top_age_is_the_first_that_so_few_reach(law, share):
    top = law.top_age(share)
    assert law.survival(top) <= share < law.survival(top - 1)


def test_shapes_are_kept():
    law = Gompertz(1e-5, 0.11)
    ages = np.linspace(0, 100, 2200).reshape(2, -1)
    for method in (law.hazard, law.survival, law.life_expectancy):
        assert isinstance(method(100), float)
        assert method(ages).shape == ages.shape
        assert method(ages)[1, -1] == pytest.approx(method(100), rel=1e-14)
        assert method([]).size == 0


def test_gauss_panels_are_exact_for_polynomials():
    nodes, weights = gauss_panels([0, 1, 3], order=3)
    assert (weights * nodes**5).sum(axis=1) == pytest.approx([1 / 6, 728 / 6], rel=1e-14)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Gompertz(0, 0.1), "alpha must be positive, not 0"),
        (lambda: Gompertz(1e-5, np.nan), "beta must be finite"),
        (lambda: Gompertz([1, 2], 0.1), "alpha must be a single number"),
        (lambda: Makeham(1e-5, 0.1, -1), "constant must be zero or positive, not -1"),
        (lambda: Siler(1e-5, 0.1, 0, 0.1, 0), "infant_decline must be positive"),
        (lambda: GammaGompertz(1e-5, 0.1, "high"), "plateau must be numeric"),
        (lambda: Rectangular(-3), "omega must be positive"),
        (lambda: Gompertz(1e-5, 0.1).survival([3, -2]), "age -2 is below the first age, 0"),
        (lambda: Gompertz(1e-5, 0.1).hazard(np.inf), "age must be finite"),
    ],
)
def test_bad_input(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


@pytest.mark.parametrize("omega", [0.5, 1, 256, 256.5, 257, 512, 65_792, 65_793, 1e12])
def test_the_top_age_at_any_scale(omega):
    assert Rectangular(omega).top_age() == np.ceil(omega)


def test_the_top_age_where_floats_are_not_whole_numbers_apart():
    assert Rectangular(1e200).top_age() == pytest.approx(1e200, rel=1e-14)


def test_the_top_age_may_be_reached_exactly_or_follow_a_late_start():
    assert LifeTable([0], [np.log(2)]).top_age(0.25) == 2
    assert LifeTable([20.5], [4]).top_age(0.5) == 21


def test_an_infant_hazard_that_is_over_in_hours():
    law = Siler(1e-5, 0.11, 0, 500, 5000)
    later = Gompertz(1e-5, 0.11).life_expectancy()
    first_hours = quad(lambda a: np.expm1(0.1 * np.exp(-5000 * a)), 0, 0.01)[0]
    assert law.life_expectancy() == pytest.approx(np.exp(-0.1) * (later + first_hours), rel=1e-9)


def test_by_default_the_top_age_is_below_rounding():
    assert LifeTable([0], [np.log(10) / 2.01]).top_age() == 33
