"""Life tables from qx, lx and nLx, and laws fitted to tables."""

from dataclasses import astuple

import numpy as np
import pytest
from scipy.integrate import quad

import formaldemog as fd
from formaldemog.schedules.columns import _exact_survivors, _smooth_survivors, _smoothed

PLACES = [("Mali", 1950), ("Peru", 1990), ("Japan", 2020)]
TABLES = [fd.country(*place).life_table for place in PLACES]
TABLES += [fd.LifeTable(range(101), table.hazard(np.arange(101) + 0.5)) for table in TABLES]
tables = pytest.mark.parametrize("table", TABLES)


@tables
@pytest.mark.parametrize("radix", [1, 1000, 100_000])
def test_each_column_gives_the_table_back(table, radix):
    frame, last = table.to_frame(radix), table.mx[-1]
    assert frame.Tx.iloc[0] == pytest.approx(radix * table.ex[0]) == frame.Lx.sum()
    for rebuilt in (
        fd.LifeTable.from_qx(frame.index, frame.qx, open_rate=last),
        fd.LifeTable.from_lx(frame.index, frame.lx, open_rate=last),
        fd.LifeTable.from_lx(frame.index, frame.lx, frame.nax, open_rate=last),
    ):
        assert rebuilt.mx == pytest.approx(table.mx, rel=1e-6)
        assert rebuilt.Lx == pytest.approx(table.Lx, rel=1e-8)
    assert fd.LifeTable.from_lx(frame.index, frame.lx).ex[0] == pytest.approx(table.ex[0], abs=0.05)
    lived = fd.LifeTable.from_Lx(frame.index, frame.Lx)
    assert lived.Lx == pytest.approx(table.Lx, rel=1e-8)
    assert lived.mx == pytest.approx(table.mx, rel=1e-4)


@tables
def test_columns_rounded_as_in_print(table):
    frame = table.to_frame(100_000).round()
    rebuilt = fd.LifeTable.from_Lx(frame.index, frame.Lx)
    assert rebuilt.ex[0] == pytest.approx(table.ex[0], abs=1e-3)
    assert rebuilt.lx == pytest.approx(table.lx[: rebuilt.lx.size], abs=3e-3)
    assert fd.LifeTable.from_lx(frame.index, frame.lx).ex[0] == pytest.approx(table.ex[0], abs=0.05)


def test_a_last_qx_below_one_closes_its_group():
    table = fd.LifeTable.from_qx([70, 80, 90], [0.3, 0.6, 0.9])
    assert table.ages.tolist() == [70, 80, 90, 100]
    assert table.lx == pytest.approx([1, 0.7, 0.28, 0.028])


def test_a0_alone_and_both_sexes():
    ages, mx = TABLES[0].ages, TABLES[0].mx
    given = fd.LifeTable(ages, mx, a0=0.2)
    assert given.nax.tolist() == [0.2, *TABLES[0].nax[1:]]
    assert given.qx[0] == pytest.approx(mx[0] / (1 + 0.8 * mx[0]))
    assert fd.LifeTable.from_lx(ages, given.lx, a0=0.2).mx[:-1] == pytest.approx(mx[:-1])
    assert fd.LifeTable(ages, mx, sex="both").nax[0] == pytest.approx((0.31411 + 0.29915) / 2)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: fd.LifeTable.from_qx([0, 50, 80], [100, 500, 1000]), "per 1,000"),
        (lambda: fd.LifeTable.from_qx([0, 50], [0, 1]), "open_rate"),
        (lambda: fd.LifeTable.from_lx([0, 50, 80], [100, 80, 90]), "rises at age 80"),
        (lambda: fd.LifeTable.from_lx([0, 50], [0, 0]), "survivors"),
        (lambda: fd.LifeTable.from_Lx([0, 5, 10, 15], [4, 4.5, 3, 9]), "at age 5"),
        (lambda: fd.LifeTable([0, 1], [0.1, 0.1], a0=1.5), "between 0 and 1"),
        (lambda: fd.LifeTable([20, 21], [0.1, 0.1], a0=0.1), "age 0"),
        (lambda: fd.Gompertz.fit(TABLES[0], ages=(30, 36)), "needs 2 closed groups"),
        (lambda: fd.Gompertz.fit(TABLES[0], ages=(0, 15)), "do not rise"),
        (lambda: fd.Gompertz.fit(fd.country("Peru", 2020)), "life table"),
    ],
)
def test_refusals(build, cause):
    with pytest.raises(fd.InputError, match=cause):
        build()


@pytest.mark.parametrize(
    "law",
    [
        fd.Gompertz(2e-5, 0.1),
        fd.Makeham(2e-5, 0.1, 0.002),
        fd.Siler(2e-5, 0.1, 0.002, 0.1, 1.3),
        fd.GammaGompertz(2e-5, 0.12, 0.5),
    ],
)
@pytest.mark.parametrize("ages", [np.arange(101), TABLES[0].ages])
def test_a_law_is_found_again_in_its_own_table(law, ages):
    fitted = type(law).fit(fd.LifeTable.from_lx(ages, law.survival(ages)))
    assert vars(fitted) == pytest.approx(vars(law), rel=1e-6)


@tables
def test_laws_fitted_to_real_tables(table):
    assert fd.Siler.fit(table).life_expectancy() == pytest.approx(table.ex[0], abs=1.5)
    for law in (fd.Gompertz, fd.Makeham, fd.GammaGompertz):
        fitted = law.fit(table, ages=(60, 95))
        assert fitted.life_expectancy(60) == pytest.approx(table.life_expectancy(60), abs=0.5)
    assert fd.Rectangular.fit(table).omega == table.ex[0]


def test_the_open_group_goes_on_rising_by_a_tenth_a_year():
    table = fd.LifeTable.from_qx([60, 70, 80, 86], [0.2, 0.5, 0.6, 1])
    at_86 = -np.log(0.4) / 6 * np.exp(0.3)
    lived = quad(lambda x: np.exp(-at_86 * 10 * np.expm1(x / 10)), 0, 60)[0]
    assert table.ex[-1] == pytest.approx(lived)


def test_the_last_group_with_deaths_sets_the_open_rate():
    tables = [fd.LifeTable.from_qx([80, 85, 90, 95], [*qx, 1]) for qx in ([0, 0.7, 0], [0, 0, 0.7])]
    assert tables[0].mx[-1] == tables[1].mx[-1]


def test_the_table_ends_where_nobody_is_left():
    table = fd.LifeTable.from_lx([70, 80, 90, 100], [0.8, 0.4, 0, 0], nax=[6, 1, 1, 1])
    assert table.ages.tolist() == [70, 80] and table.nax[0] == 6
    assert fd.LifeTable.from_lx([70, 80, 90], [9, 9, 3]).qx == pytest.approx([0, 2 / 3, 1])
    assert fd.LifeTable.from_Lx([70, 80, 90, 100], [8, 5, 2, 0]).ages.tolist() == [70, 80, 90]


@pytest.mark.parametrize(("unit", "radix"), [(1, None), (100, None), (7, 7), (0.05, 0.05)])
def test_person_years_at_any_radix(unit, radix):
    lived = np.array([10, 10, 8, 5, 2])
    table = fd.LifeTable.from_Lx([50, 60, 70, 80, 90], unit * lived, radix=radix)
    assert table.Lx == pytest.approx(lived)
    assert table.lx[:2] == pytest.approx(1)


@pytest.mark.parametrize("ages", [np.arange(50, 96, 5), np.arange(60, 91)])
def test_rounded_person_years_give_the_rates_of_a_smooth_law(ages):
    law = fd.Gompertz(3e-5, 0.1)
    lived = law.person_years([*ages, 200]) / law.survival(ages[0])
    rates = -np.diff(law.survival(ages)) / law.person_years(ages)
    table = fd.LifeTable.from_Lx(ages, np.round(1e5 * lived))
    assert table.mx[:-1] == pytest.approx(rates, rel=0.01)


@pytest.mark.parametrize("ages", [np.arange(41.0), np.r_[0.0, 1, 5:91:5]])
def test_smoothing_removes_a_zigzag_and_keeps_gompertz_rates(ages):
    smooth = np.exp(-9 + 0.08 * ages)
    assert _smoothed(ages, smooth) == pytest.approx(smooth)
    jagged = smooth * 1.1 ** ((-1) ** np.arange(ages.size))
    found = _smoothed(ages, jagged)
    first = 2 if ages[2] == 2 else 3
    assert found[first:-1] == pytest.approx(smooth[first:-1])
    assert found[:first] == pytest.approx(jagged[:first])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: fd.LifeTable.from_qx([0, 50], [0.5, 1.5]), "qx at age 50 is 1.5"),
        (lambda: fd.LifeTable.from_qx([0], [0.5]), "two or more ages"),
        (lambda: fd.LifeTable.from_qx([0, 5], [0.5, 1], nax=[2]), "as many values"),
        (lambda: fd.LifeTable.from_qx([0, 5, 9], [0.5, 0.5, 1], nax=[2, 4, 1]), "at age 5 must"),
        (lambda: fd.LifeTable.from_qx([0, 5], [0.5, 1], open_rate=0), "open_rate must be pos"),
        (lambda: fd.LifeTable.from_lx([0, 5, 9], [0.9, 0.8, 0.85]), "rises at age 9"),
        (lambda: fd.LifeTable.from_Lx([0, 5], [4, 9]), "three or more"),
        (lambda: fd.LifeTable.from_Lx([0, 5, 10], [4, 0, 9]), "years lived in each"),
        (lambda: fd.LifeTable.from_Lx([0, 5, 10], [6, 4, 9], radix=1), "at age 0 needs more"),
        (lambda: fd.LifeTable([0], [0.1], a0=0.1), "closed group"),
        (lambda: fd.LifeTable([0, 1], [0.1, 0.1], [0.1, 1], a0=0.1), "not both"),
        (lambda: fd.LifeTable([0, 1, 5], [4, 0.1, 0.1], a0=0.25), "too long"),
        (lambda: fd.Gompertz.fit(TABLES[0], ages=(40, 40)), "a first and a last"),
        (lambda: fd.Gompertz.fit(TABLES[0], ages=(30, 60, 90)), "a first and a last"),
        (lambda: fd.Gompertz.fit(fd.LifeTable([40, 90], [0.1, 1])), "from 40 upwards"),
        (lambda: fd.Siler.fit(TABLES[0], ages=(30, 50)), "needs 5 closed groups .* hold 4"),
        (lambda: fd.Gompertz.fit(fd.Rectangular(60)), "hold 0"),
    ],
)
def test_refusals_at_the_edges(build, cause):
    with pytest.raises(fd.InputError, match=cause):
        build()


def test_two_groups_with_their_ends_are_enough_for_gompertz():
    law = fd.Gompertz(2e-5, 0.1)
    for table, ages in [
        (law, (39.5, 42)),
        (fd.LifeTable.from_lx([40, 50, 60], law.survival([40, 50, 60])), (40, 60)),
    ]:
        assert vars(fd.Gompertz.fit(table, ages)) == pytest.approx(vars(law))


@pytest.mark.parametrize(("kind", "first"), [(fd.Gompertz, 30), (fd.Siler, 0)])
def test_a_fit_is_least_squares_weighted_by_deaths_at_the_usual_ages(kind, first):
    table = TABLES[3]
    edges = np.arange(first, 91)
    logs, died = np.log(np.diff(table.cumulative_hazard(edges))), table.dx[first:90]

    def loss(parameters):
        return died @ (np.log(np.diff(kind(*parameters).cumulative_hazard(edges))) - logs) ** 2

    best = np.array(astuple(kind.fit(table)))
    for nudge in 1e-5 * np.eye(best.size):
        assert loss(best) <= min(loss(best * (1 + nudge)), loss(best * (1 - nudge)))


def test_a_rectangle_fitted_from_a_later_age():
    assert fd.Rectangular.fit(fd.LifeTable([0], [0.1]), ages=(60, 90)).omega == 70


@pytest.mark.parametrize("ages", [np.arange(50.0, 96, 5), np.arange(60.0, 91)])
def test_the_smooth_survivors_of_a_gompertz_table_are_its_own(ages):
    table = fd.LifeTable(ages, 2e-5 * np.exp(0.1 * ages))
    means = table.Lx[:-1] / np.diff(ages)
    found = _smooth_survivors(ages, means, table.Lx[-1], "female")
    assert found == pytest.approx(table.lx, rel=1e-9)


@pytest.mark.parametrize("shift", [-0.3, 0.3])
def test_person_years_under_another_nax_give_rates_that_do_not_zigzag(shift):
    ages = np.arange(20.0, 91, 5)
    rates = 5e-5 * np.exp(0.09 * ages)
    table = fd.LifeTable(ages, rates, 2.6 + shift * (-1) ** np.arange(ages.size))
    found = fd.LifeTable.from_Lx(ages, table.Lx)
    assert found.Lx == pytest.approx(table.Lx)
    assert found.mx[:-2] == pytest.approx(rates[:-2], rel=0.1)


@pytest.mark.parametrize("lived", [[9, 8.9, 3, 2.9, 1], [9.9, 2, 1.99, 1.98, 9], [5, 5, 5, 5, 5]])
def test_person_years_that_no_default_nax_gives_are_kept(lived):
    table = fd.LifeTable.from_Lx([50, 60, 70, 80, 90], lived)
    assert table.Lx == pytest.approx(lived, rel=1e-5)


def test_the_radix_follows_the_first_group():
    assert fd.LifeTable.from_Lx([70, 80, 90], [500, 90, 4]).Lx == pytest.approx([5, 0.9, 0.04])


@pytest.mark.parametrize(
    ("ages", "extended"),
    [
        ([20, 25, 30, 35], False),
        ([20, 25, 30, 35, 40], True),
        ([10, 20, 25, 30, 35, 40], True),
        ([10, 20, 25, 30, 35], False),
        ([20, 25, 30, 35, 40, 45, 55], False),
    ],
)
def test_the_last_closed_rate_is_extended_from_four_even_groups(ages, extended):
    rates = np.append(np.full(len(ages) - 2, 0.01), [0.02, 0.5])
    assert (_smoothed(np.array(ages, float), rates)[-2] != pytest.approx(0.02)) == extended


def test_no_exact_survivors_where_the_default_nax_allows_none():
    ages, means = np.arange(50.0, 91, 10), np.array([0.9, 0.89, 0.3, 0.29])
    start = _smooth_survivors(ages, means, 1, "female")
    assert _exact_survivors(ages, means, 1, "female", start) is None
