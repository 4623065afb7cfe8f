"""A decline that begins, against simulations that know nothing of its closed form."""

import numpy as np
import pytest
from scipy.integrate import quad

import formaldemog as fd
from formaldemog.models.momentum import keyfitz_momentum, momentum
from formaldemog.models.onset import BirthCurve, Census, Survivors
from formaldemog.models.stable import Stable
from formaldemog.models.window import window_peak
from formaldemog.schedules import Schedules
from formaldemog.schedules.quadrature import gauss_panels
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.renewal import renewal

LAW = fd.Gompertz(1e-5, 0.11)
COLOMBIA = fd.country("Colombia", 1985)
AGES = np.arange(0.05, 55, 0.1)


def at_nrr(population, nrr):
    level = nrr / Stable(population).nrr
    return Schedules(population.life_table, population.fertility.scaled(level))


def model_of(population, k, onset, spread=True):
    weights = population.life_table.survival(AGES) * population.fertility.rate(AGES)
    mu, sigma = np.average(AGES, weights=weights), np.cov(AGES, aweights=weights, ddof=0) ** 0.5
    return fd.Pseudostable(population.life_table, mu, k, onset=onset, sigma=sigma * spread)


def test_births_are_the_mean_of_the_exact_solution_for_one_birth_age():
    model = fd.Pseudostable(LAW, 30, -0.02, onset=-40)
    run = renewal(
        lambda t: np.exp(0.8 / 30 * t),
        lambda age, t: np.exp(-0.02 * t),
        birth_age=30,
        start=-40,
        years=120,
        step=0.125,
    )
    gap = np.log(run.births / model.births(run.midtimes))
    gap -= np.log(np.exp(0.8 / 30 * -40) / model.births(-40))
    assert gap[run.midtimes < -40 + 23.6] == pytest.approx(0, abs=1e-12)
    assert gap[-240:].mean() == pytest.approx(0, abs=1e-6)
    assert gap.max() == pytest.approx(0.02 * 30 / 12, rel=0.02)


@pytest.mark.parametrize("name", ["Colombia", "Niger", "Japan"])
def test_births_and_momentum_follow_a_full_projection(name):
    population, k, onset = fd.country(name, 2000), -0.02, -40
    start, unit = Stable(at_nrr(population, np.exp(k * onset))), at_nrr(population, 1)
    times = np.arange(-40, 61, 10)
    run = cohort_component(
        start.shares(np.arange(111)),
        population.life_table,
        lambda t: unit.fertility.scaled(np.exp(k * t)),
        start=onset,
        years=100,
        keep=times,
    )
    projected = [
        momentum(Schedules(unit.life_table, unit.fertility, fd.AgeStructure(run.ages, counts)))
        for counts in run.structures
    ]
    model = model_of(population, k, onset)
    assert model.momentum(times) == pytest.approx(projected, rel=0.005)
    assert model.momentum(onset - 7) == pytest.approx(keyfitz_momentum(start.schedules), rel=0.002)
    assert model.births(run.midtimes) / model.births(onset) == pytest.approx(
        run.births / start.birth_rate, rel=0.025
    )
    one_age = model_of(population, k, onset, spread=False).momentum(times) / projected - 1
    assert np.abs(one_age).max() > 3 * np.abs(model.momentum(times) / projected - 1).max()


def test_the_spread_mends_momentum_without_an_onset():
    unit, first = at_nrr(COLOMBIA, 1), Stable(at_nrr(COLOMBIA, np.exp(6)))
    times = np.arange(-60, 61, 30)
    run = cohort_component(
        first.shares(np.arange(0, 111)),
        unit.life_table,
        lambda t: unit.fertility.scaled(np.exp(-0.02 * t)),
        start=-300,
        years=360,
        keep=times,
    )
    projected = [
        momentum(Schedules(unit.life_table, unit.fertility, fd.AgeStructure(run.ages, counts)))
        for counts in run.structures
    ]
    assert model_of(COLOMBIA, -0.02, None).momentum(times) == pytest.approx(projected, rel=0.003)


@pytest.mark.parametrize("law", [LAW, COLOMBIA.life_table, fd.Rectangular(80)])
@pytest.mark.parametrize("k", [-0.02, 0.01])
def test_it_starts_at_keyfitzs_value(law, k):
    r, model = k * -40 / 30, fd.Pseudostable(law, 30, k, onset=-40)
    per_birth = quad(
        lambda a: np.exp(-r * a) * law.survival(a), 0, 170, points=[1, *range(5, 105, 5)]
    )[0]
    keyfitz = law.life_expectancy() / 30 * (1 - np.exp(-30 * r)) / (r * per_birth)
    assert model.momentum([-1e4, -41, -40]) == pytest.approx(keyfitz, rel=1e-6)
    assert model.momentum(model.neutral_time()) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("law", [LAW, COLOMBIA.life_table, fd.Rectangular(80)])
@pytest.mark.parametrize("onset", [-250, -1e4])
def test_every_method_ends_on_the_pseudostable_curve(law, onset):
    begun, always = fd.Pseudostable(law, onset=onset), fd.Pseudostable(law)
    times = np.array([[-20, 0], [90, 1500]])
    for method in ("momentum", "mean_age", "age_variance"):
        expected = getattr(always, method)(times)
        assert getattr(begun, method)(times) == pytest.approx(expected, rel=1e-8, abs=0)
    assert begun.births(times[0]) == pytest.approx(always.births(times[0]))
    assert begun.share(times, 15, 65) == pytest.approx(always.share(times, 15, 65), rel=1e-8)
    assert begun.age_structure([[3], [70]], times[0]) == pytest.approx(
        always.age_structure([[3], [70]], times[0]), rel=1e-8
    )
    assert begun.neutral_time() == pytest.approx(always.neutral_time())
    assert begun.inflection_time() == pytest.approx(always.inflection_time(), abs=1e-4)
    assert window_peak(begun) == pytest.approx(window_peak(always), abs=1e-3)


@pytest.mark.parametrize("sigma", [0, 6])
def test_the_ages_are_those_of_the_survivors_of_its_births(sigma):
    model = fd.Pseudostable(LAW, 28, -0.03, onset=-25, sigma=sigma)
    ages = np.arange(0.005, 130, 0.01)
    alive = model.births(10 - ages) * LAW.survival(ages)
    alive /= alive.sum()
    assert model.age_structure(ages, 10) == pytest.approx(100 * alive, rel=1e-6)
    assert model.mean_age(10) == pytest.approx(alive @ ages)
    assert model.age_variance(10) == pytest.approx(alive @ ages**2 - (alive @ ages) ** 2)
    assert model.share(10, 15, 65) == pytest.approx(alive[1500:6500].sum())
    assert model.share(10) == pytest.approx(1)
    times = np.arange(-25, 80, 0.25)
    steepest = times[np.gradient(model.momentum(times)).argmin()]
    assert model.inflection_time() == pytest.approx(steepest, abs=0.25)
    widest = times[model.share(times, 15, 65).argmax()]
    assert window_peak(model).time == pytest.approx(widest, abs=0.25)


def test_scalars_stay_scalars_and_no_change_means_no_momentum():
    model = fd.Pseudostable(LAW, onset=-40)
    for value in (model.births(1), model.momentum(1), model.mean_age(1), model.share(1, 0, 9)):
        assert isinstance(value, float)
    assert model.momentum([]).shape == (0,)
    assert fd.Pseudostable(LAW, k=0, onset=-40, sigma=5).momentum(3) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fd.Pseudostable(LAW, onset=np.nan), "onset"),
        (lambda: fd.Pseudostable(LAW, onset="early"), "onset"),
        (lambda: fd.Pseudostable(LAW, sigma=-1), "sigma"),
        (lambda: fd.Pseudostable(LAW, sigma=15.5), "half of mu"),
        (lambda: fd.Pseudostable(LAW, onset=0).neutral_time(), "never passes"),
        (lambda: fd.Pseudostable(LAW, k=-1e-12, onset=-5).neutral_time(), "too close to 1"),
        (lambda: fd.Pseudostable(LAW, k=-1e-8, onset=-0.5).neutral_time(), "too close to 1"),
        (lambda: fd.Pseudostable(LAW, sigma=6).momentum(900), "too fast for the correction"),
        (lambda: fd.Pseudostable(LAW, sigma=6).births(900), "too fast for the correction"),
        (lambda: fd.Pseudostable(LAW, onset=0).momentum(1e9), "precision"),
        (lambda: fd.Pseudostable(COLOMBIA.life_table, onset=2000).momentum(0), "omega=110"),
        (lambda: fd.Pseudostable(COLOMBIA.life_table, k=0.01, sigma=5).momentum(0), "omega=110"),
    ],
)
def test_what_cannot_be_answered_is_refused(call, message):
    with pytest.raises(fd.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("law", "k", "onset", "sigma", "time"),
    [
        (LAW, -0.03, -25, 6, 10),
        (fd.Rectangular(32), -0.03, -25, 6, 3.3),
        (fd.LifeTable([0], [0.03]), -0.001, 300, 0, 320),
        (LAW, -4, -45, 0, 10),
        (LAW, 0.5, -45, 0, 10),
    ],
)
def test_a_census_is_the_sums_over_the_survivors_of_the_births(law, k, onset, sigma, time):
    curve = BirthCurve(28, k, onset, sigma)
    cuts = [*np.arange(0, 130, 0.25), *range(130, 3000, 10), *(time - curve.knots)]
    ages, weights = (part.ravel() for part in gauss_panels(np.unique(np.clip(cuts, 0, None))))

    def counted(t):
        born = np.log(weights) + curve.log(t - ages) - curve.log(np.array(t))
        mothers = [np.exp(born[ages < last]).sum() for last in (28 - sigma, 28 + sigma)]
        return np.exp(born - law.cumulative_hazard(ages)), np.mean(mothers)

    census = Survivors(curve, law, 1e4).census(np.array([time, time - 1e-5, time + 1e-5]), 15, 25)
    alive, mothers = counted(time)
    expected = Census(
        log_size=np.log(alive.sum()),
        log_mothers=np.log(mothers),
        slope=np.diff(census.log_mothers - census.log_size)[1] / 2e-5,
        mean_age=np.average(ages, weights=alive),
        age_variance=float(np.cov(ages, aweights=alive, ddof=0)),
        share=alive[(ages > 15) & (ages < 25)].sum() / alive.sum(),
    )
    assert [column[0] for column in census] == pytest.approx(list(expected), rel=1e-6, abs=1e-8)


def test_births_count_from_time_zero_after_any_onset():
    assert fd.Pseudostable(LAW, onset=-5).births(0) == 1
    assert fd.Pseudostable(LAW, sigma=15, k=-0.001).births(0) == 1


@pytest.mark.parametrize(
    "options", [{"onset": -0.5}, {"sigma": 6}, {"k": -1e-8, "onset": -2}, {"k": 0.03, "sigma": 6}]
)
def test_the_neutral_time_with_a_late_onset_or_a_spread(options):
    model = fd.Pseudostable(LAW, **options)
    before, after = model.momentum(model.neutral_time() + np.array([-0.01, 0.01]))
    assert (before > 1) != (after > 1)


def test_a_census_follows_deaths_in_the_first_days():
    law = fd.Siler(1e-5, 0.11, 0, 50, 100)
    begun, always = fd.Pseudostable(law, onset=-1e4), fd.Pseudostable(law)
    assert begun.mean_age(0) == pytest.approx(always.mean_age(0), rel=1e-10)
