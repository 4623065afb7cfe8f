"""The pseudostable model against mpmath, closed forms and its own limits."""

import tracemalloc
from bisect import bisect
from functools import cache
from inspect import Parameter, signature

import mpmath as mp
import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import formaldemog as fd
from formaldemog import InputError, Pseudostable
from formaldemog.models.interpolation import BLOCK, along
from formaldemog.schedules.timing_of_deaths import tilt_for

GOMPERTZ = fd.Gompertz(1e-5, 0.11)
TABLE = fd.LifeTable([0, 1, 5, 40, 70, 90], [0.06, 0.004, 0.002, 0.01, 0.07, 0.25])
LAWS = {
    "gompertz": GOMPERTZ,
    "makeham": fd.Makeham(1e-5, 0.11, 0.004),
    "siler": fd.Siler(1e-5, 0.11, 0.001, 2.0, 40.0),
    "plateau": fd.GammaGompertz(1e-5, 0.11, 0.3),
    "rectangular": fd.Rectangular(80),
    "table": TABLE,
}


def exact_summed_hazard(law):
    if isinstance(law, fd.Rectangular):
        return lambda a: 0
    if isinstance(law, fd.LifeTable):
        starts, widths = law.ages.tolist(), np.diff(law.ages)
        tilts = tilt_for(law.nax[:-1] / widths)

        def within_group(a):
            i = bisect(starts, a) - 1
            if i == len(widths):
                return law.mx[i] * (a - starts[i]) - mp.log(law.lx[i])
            dead = mp.expm1(tilts[i] * (a - starts[i]) / widths[i]) / mp.expm1(tilts[i])
            return -mp.log(law.lx[i] * (1 - law.qx[i] * dead))

        return within_group
    alpha, beta = mp.mpf(law.alpha), mp.mpf(law.beta)
    if isinstance(law, fd.GammaGompertz):
        return lambda a: law.plateau / beta * mp.log1p(alpha / law.plateau * mp.expm1(beta * a))
    constant, infant = getattr(law, "constant", 0), getattr(law, "infant", 0)
    fall = getattr(law, "infant_decline", 1)
    return lambda a: (
        alpha / beta * (mp.exp(beta * a) - 1)
        + constant * a
        + (infant and infant * (1 - mp.exp(-fall * a)) / fall)
    )


@cache
def exact_sums(law, mu, k, t, low=0.0, high=2e4):
    """The integrals of g l times 1, a and a^2, with cuts that crowd in on the highest point."""
    high = min(high, getattr(law, "omega", high))

    def depth(a):
        return np.minimum(law.cumulative_hazard(a), 1e100) - k * a * (a - mu - 2 * t) / (2 * mu)

    grid = np.linspace(low, np.nextafter(high, 0), 4001)
    best = depth(grid).argmin()
    around = grid[[max(best - 1, 0), min(best + 1, 4000)]]
    mode = minimize_scalar(depth, bounds=around, options={"xatol": 1e-9}).x
    away = 2.0 ** np.arange(-20, 15)
    away = away[
        [abs(depth(np.clip(mode + [-x, x], *grid[[0, -1]])) - depth(mode)).max() > 1 for x in away]
    ]
    cuts = np.concatenate([mode - away, mode + away, law.breaks, [0, 0.1, 1, 8, 60, 90, 110, high]])
    cuts = np.unique(np.clip(np.append(cuts, mode), low, high))
    lowest = np.minimum(depth(cuts[:-1]), depth(np.nextafter(cuts[1:], 0)))
    summed, sums = exact_summed_hazard(law), mp.zeros(3, 1)
    rule = mp.mp._gauss_legendre.get_nodes(0, 1, 4, mp.mp.prec)
    for i in np.flatnonzero(lowest < depth(mode) + 45):
        start, width = mp.mpf(cuts[i]), mp.mpf(cuts[i + 1]) - cuts[i]
        for place, weight in rule:
            a = start + width * place
            mass = width * weight * mp.exp(k * a * (a - mu - 2 * mp.mpf(t)) / (2 * mu) - summed(a))
            sums[0], sums[1], sums[2] = sums[0] + mass, sums[1] + a * mass, sums[2] + a * a * mass
    return sums


def exact(model, t):
    """Momentum, mean age, variance, and (A - A_mu)^2 / (sigma^2 - sigma_mu^2), at 25 digits."""
    law, mu, k, top = model.law, model.mu, model.k, model.omega or 2e4
    with mp.workdps(25):
        young, alive = exact_sums(fd.Rectangular(mu), mu, k, t), exact_sums(law, mu, k, t, 0, top)
        e0 = exact_sums(law, mu, 0, 0, 0, top)[0]
        means = [sums[1] / sums[0] for sums in (alive, young)]
        variances = [sums[2] / sums[0] - (sums[1] / sums[0]) ** 2 for sums in (alive, young)]
        bend = (means[0] - means[1]) ** 2 - (variances[0] - variances[1])
        return e0 / mu * young[0] / alive[0], means[0], variances[0], bend


def closed_if_needed(law, k):
    return Pseudostable(
        law, 30, k, omega=110 if k > 0 and law in (TABLE, LAWS["plateau"]) else None
    )


CASES = [(-1e-6, 1e4), (-0.02, -1e4), (-0.02, 20), (-0.02, 900), (-100, -1e4), (-100, 22)]
CASES += [(-100, 1e4), (0, 5), (0.02, -300), (3, 30)]


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
@pytest.mark.parametrize(("k", "t"), CASES)
def test_against_mpmath(law, k, t):
    model = closed_if_needed(law, k)
    momentum, mean, variance, _ = map(float, exact(model, t))
    assert model.momentum(t) == pytest.approx(momentum, rel=1e-11, abs=0)
    assert model.mean_age(t) == pytest.approx(mean, rel=1e-11, abs=0)
    assert model.age_variance(t) == pytest.approx(variance, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("name", "k"),
    [
        ("gompertz", -1e-6),
        ("gompertz", -0.02),
        ("table", -100),
        ("plateau", -1e-3),
        ("siler", 0.05),
    ],
)
def test_both_times_are_within_1e_10_of_mpmaths_roots(name, k):
    model = Pseudostable(LAWS[name], 30, k)
    sides = np.array([1 - 1e-10, 1 + 1e-10])
    before, after = (exact(model, t)[0] for t in model.neutral_time() * sides)
    assert (before < 1) != (after < 1)
    before, after = (exact(model, t)[3] for t in model.inflection_time() * sides)
    assert before * after < 0


@pytest.mark.parametrize("k", [-0.001, -0.3, -5, 0.1])
def test_the_inflection_is_the_steepest_one(k):
    model = closed_if_needed(TABLE, k)
    times = np.linspace(-300, 100, 40001)
    steepest = times[np.abs(np.gradient(model.momentum(times))).argmax()]
    assert model.inflection_time() == pytest.approx(steepest, abs=0.01)


def test_a_vanishing_decline_has_the_closed_form_neutral_time():
    assert Pseudostable(fd.Rectangular(80), 26, -1e-13).neutral_time() == pytest.approx(
        (160 - 26) / 6, rel=1e-12
    )


@pytest.mark.parametrize("law", [GOMPERTZ, TABLE], ids=["gompertz", "table"])
@pytest.mark.parametrize(("k", "reach"), [(-0.02, 300), (-0.02, 1e4), (-100, 1e4), (-100, 40)])
def test_many_times_give_what_few_do(law, k, reach):
    model = Pseudostable(law, 30, k)
    times = np.random.default_rng(1).uniform(-reach, reach, (40, 100))
    for measure in (model.momentum, model.mean_age):
        np.testing.assert_allclose(measure(times)[:, 0], measure(times[:, 0]), 3e-11, 1e-300)


def test_a_smooth_curve_costs_few_evaluations_and_a_rough_one_stays_right():
    asked = []
    times = np.linspace(-1, 2, 20_000)
    smooth = along(lambda t: asked.append(t.size) or np.sin(40 * t), times)
    np.testing.assert_allclose(smooth, np.sin(40 * times), atol=1e-11, rtol=0)
    assert sum(asked) < 800
    rough = along(lambda t: asked.append(t.size) or np.sin(1e7 * t), times)
    np.testing.assert_array_equal(rough, np.sin(1e7 * times))
    assert max(asked) == BLOCK
    assert sum(asked) < 2.1 * times.size


def test_memory_is_a_few_arrays_of_times():
    times = np.linspace(-200, 200, 200_000)
    tracemalloc.start()
    Pseudostable(GOMPERTZ).momentum(times)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 16 * times.nbytes


def test_births_solve_the_difference_equation():
    model, times = Pseudostable(GOMPERTZ, 28, -0.03), np.array([-50.0, 0, 17])
    assert model.births(0) == 1
    np.testing.assert_allclose(
        model.births(times) / model.births(times - 28), np.exp(-0.03 * times)
    )
    assert model.births(-14) == pytest.approx(np.exp(0.03 * 28 / 8))
    assert model.births(1e200) == 0
    with pytest.raises(InputError, match="t = 2000 are too many"):
        Pseudostable(GOMPERTZ, k=0.02).births([0, 2000])


def test_the_age_structure_is_births_times_survival():
    model, ages, times = Pseudostable(TABLE, omega=100), np.array([0, 3, 50, 99.0]), [[-20], [60]]
    people = model.births(times - ages) * TABLE.survival(ages)
    with mp.workdps(20):
        totals = [[float(exact_sums(TABLE, 30, -0.02, t, 0, 100)[0])] for (t,) in times]
    expected = people / model.births(times) / totals
    np.testing.assert_allclose(model.age_structure(ages, times), expected, rtol=1e-11)
    assert model.age_structure([100, 1e200], 0).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("k", "t", "low", "high"),
    [(-0.02, 10, 15, 65), (-0.5, -300, 65, np.inf), (-100, 9e3, 9015, 9016)],
)
def test_shares_against_mpmath(k, t, low, high):
    with mp.workdps(25):
        part, whole = (
            exact_sums(TABLE, 30, k, t, *ends)[0] for ends in ((low, min(high, 2e4)), ())
        )
    share = Pseudostable(TABLE, 30, k).share(t, low, high)
    assert share == pytest.approx(float(part / whole), rel=1e-10, abs=0)


def test_shares_at_the_edges():
    model = Pseudostable(fd.Rectangular(80), k=0)
    assert model.share(0) == 1
    assert model.share(0, oldest=20) == pytest.approx(0.25)
    assert model.share(0, 80) == model.share(0, 5, 5) == Pseudostable(GOMPERTZ).share(0, 300) == 0


def test_shapes_follow_the_times():
    model = Pseudostable(GOMPERTZ)
    for measure in (model.births, model.momentum, model.mean_age, model.age_variance, model.share):
        assert isinstance(measure(3), float)
        assert measure([]).shape == (0,)
        np.testing.assert_allclose(measure(np.full((20, 3, 4), 3)), np.full((20, 3, 4), measure(3)))


def test_constant_fertility_has_no_momentum():
    assert (Pseudostable(TABLE, k=0).momentum([-1e4, 0, 1e4]) == 1).all()


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Pseudostable("Gompertz"), "not a str"),
        (lambda: Pseudostable(fd.LifeTable([20, 60], [0.01, 0.1])), "start at birth"),
        (lambda: Pseudostable(GOMPERTZ, mu=0), "mu must be positive"),
        (lambda: Pseudostable(GOMPERTZ, k=np.nan), "k must be finite"),
        (lambda: Pseudostable(GOMPERTZ, omega=-1), "omega must be positive"),
        (lambda: Pseudostable(GOMPERTZ, omega=29), "nobody lives to"),
        (lambda: Pseudostable(fd.Rectangular(20)), "nobody lives to"),
        (lambda: Pseudostable(GOMPERTZ).momentum([0, np.inf]), "t must be finite"),
        (lambda: Pseudostable(GOMPERTZ).momentum(1e13), "precision"),
        (lambda: Pseudostable(TABLE).momentum(1e10), "precision"),
        (lambda: Pseudostable(GOMPERTZ).share(0, 65, 15), "below the youngest"),
        (lambda: Pseudostable(GOMPERTZ).age_structure([1, 2], [1, 2, 3]), "shape"),
        (lambda: Pseudostable(GOMPERTZ).age_structure(-1, 0), "below the first age"),
        (lambda: Pseudostable(TABLE, k=0.01).momentum(0), "diverges"),
        (lambda: Pseudostable(LAWS["plateau"], k=1e-6).mean_age(0), "diverges"),
        (lambda: Pseudostable(GOMPERTZ, k=0).neutral_time(), "always 1"),
        (lambda: Pseudostable(GOMPERTZ, k=0).inflection_time(), "always 1"),
        (lambda: Pseudostable(GOMPERTZ, mu=85).neutral_time(), "79.36, is not above mu"),
        (lambda: Pseudostable(fd.Rectangular(30)).neutral_time(), "not above mu"),
        (lambda: Pseudostable(fd.Rectangular(30)).inflection_time(), "nobody outlives"),
        (lambda: Pseudostable(GOMPERTZ, omega=30).inflection_time(), "nobody outlives"),
    ],
)
def test_errors_name_their_cause(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_long_after_a_steep_rise_momentum_keeps_all_its_digits():
    model = Pseudostable(fd.Rectangular(80), 30, k=100)
    assert model.momentum(np.linspace(1e4, 1e5, 7)) == pytest.approx(80 / 30, rel=1e-13)


def test_one_remote_time_among_others_is_refused():
    with pytest.raises(InputError, match="so remote a time"):
        Pseudostable(TABLE).momentum([0, 1e10])


def test_the_limits_of_precision():
    assert Pseudostable(GOMPERTZ, k=-1).momentum(-2e10) == pytest.approx(
        GOMPERTZ.life_expectancy() / 30
    )
    for k, time in [(0, 1e15), (-1.5e9, 0)]:
        with pytest.raises(InputError, match="precision"):
            Pseudostable(GOMPERTZ, k=k).momentum(time)


def test_a_hazard_that_rises_for_ever_keeps_rising_fertility_finite():
    assert 0 < Pseudostable(GOMPERTZ, k=0.01).momentum(0) < 1


@pytest.mark.parametrize("name", ["omega", "onset", "sigma"])
def test_options_must_be_named(name):
    assert signature(Pseudostable).parameters[name].kind == Parameter.KEYWORD_ONLY
