import numpy as np
import pytest
from scipy.integrate import quad

import formaldemog as fd
from formaldemog.models.joint_decline import JointDecline


def joint(k=-0.02, c=0.01, mu=30, alpha=1e-5, b=0.11):
    return JointDecline(fd.DecliningMortality(np.log(alpha), b, c), mu, k)


def by_quad(t, k, c, mu, alpha, b):
    def period(a):
        return alpha * np.exp(-c * t) * np.expm1(b * a) / b

    def log_women(a):
        born = t - a
        hazard = alpha * np.exp(-c * born) * np.expm1((b - c) * a) / (b - c)
        return k * (born * (born + mu) - t * (t + mu)) / (2 * mu) - hazard

    def total(log, top):
        return quad(lambda a: np.exp(log(a)), 0, top, epsabs=0, epsrel=1e-12, limit=200)[0]

    young = total(lambda a: log_women(a) + period(a), mu)
    return total(lambda a: -period(a), 250) / mu * young / total(log_women, 250)


@pytest.mark.parametrize(
    "case",
    [
        (20, -0.02, 0.01, 30, 1e-5, 0.11),
        (-200, -0.05, 0.02, 25.5, 1e-5, 0.11),
        (300, -0.05, 0.03, 27, 1e-3, 0.07),
        (0, 0, 0.15, 30, 1e-4, 0.1),
    ],
)
def test_momentum_is_the_ratio_of_integrals(case):
    assert joint(*case[1:]).momentum(case[0]) == pytest.approx(by_quad(*case), rel=1e-9, abs=0)


def test_each_factor_is_the_momentum_with_one_decline():
    model, t = joint(c=0.02, alpha=1e-3, b=0.08), 40
    factors = model.factors(t)
    fixed = fd.Pseudostable(model.mortality.period(t), 30, -0.02)
    assert factors.fertility == pytest.approx(fixed.momentum(t), rel=1e-9)
    assert factors.mortality == pytest.approx(by_quad(t, 0, 0.02, 30, 1e-3, 0.08), rel=1e-9)


def test_constant_births_and_no_early_deaths_give_guillots_momentum():
    model = joint(k=0, alpha=1e-12)
    now = model.mortality.measures(10).iloc[0]
    assert model.momentum(10) == pytest.approx(now.e0 / now.cal, rel=1e-9)


def test_times_keep_their_shape():
    times = np.array([[-10, 0, 10], [20, 30, 40]])
    assert joint().momentum(times)[1, 0] == joint().momentum(20)
    assert joint().factors(times).interaction.shape == (2, 3)
    assert joint().momentum([]).shape == (0,)
    assert isinstance(joint().momentum(0), float)


def test_the_defaults_are_those_of_the_pseudostable_model():
    assert JointDecline(joint().mortality) == joint()


@pytest.mark.parametrize("k", [-0.02, -0.0005])
def test_falling_mortality_delays_the_neutral_time(k):
    fixed = fd.Pseudostable(fd.Gompertz(1e-5, 0.11), 30, k).neutral_time()
    assert joint(k, c=0).neutral_time() == pytest.approx(fixed, abs=1e-7)
    time = joint(k).neutral_time()
    assert time > fixed + 1
    assert by_quad(time, k, 0.01, 30, 1e-5, 0.11) == pytest.approx(1, abs=1e-10)


def test_the_neutral_time_under_high_mortality():
    model = joint(-0.02, 0.01, 30, 0.02, 0.01)
    time = model.neutral_time()
    assert time != pytest.approx(joint(-0.02, 0, 30, 0.02, 0.01).neutral_time())
    assert model.momentum(time - 1) > 1 > model.momentum(time + 1)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: JointDecline(fd.Gompertz(1e-5, 0.1)), "not a Gompertz"),
        (lambda: joint(mu=0), "mu must be positive"),
        (lambda: joint(k=0.001), "must not rise"),
        (lambda: joint(k=np.nan), "k must be finite"),
        (lambda: joint().momentum(np.inf), "t must be finite"),
        (lambda: joint(mu=170).momentum(0), "nobody lives"),
        (lambda: joint(k=-2).momentum(0), "too fast"),
        (lambda: joint(k=0).neutral_time(), "k = 0"),
        (lambda: joint(k=-1e-6).neutral_time(), "does not fall through 1"),
    ],
)
def test_bad_input_names_its_cause(attempt, message):
    with pytest.raises(fd.InputError, match=message):
        attempt()


@pytest.mark.parametrize("mu", range(22, 34, 2))
def test_without_progress_the_search_starts_on_either_side_of_the_root(mu):
    assert joint(c=0, mu=mu).momentum(joint(c=0, mu=mu).neutral_time()) == pytest.approx(1)


def test_births_may_change_by_twenty_powers_of_e_in_a_panel():
    # The widest panels, 4.2 years, are above mu; the steepest is furthest from the largest cohort.
    top = np.log1p(700 * 0.11 / 1e-5) / 0.11
    width, time = (top - 30) / 32, -60
    limit = -20 * 30 / (width * (top - width / 2 - time - 15))
    assert joint(0.99 * limit, c=0).momentum(time) == pytest.approx(
        fd.Pseudostable(fd.Gompertz(1e-5, 0.11), 30, 0.99 * limit).momentum(time), rel=1e-9
    )
    with pytest.raises(fd.InputError, match="too fast"):
        joint(1.01 * limit, c=0).momentum(time)
