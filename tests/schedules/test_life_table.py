"""Life tables: their conventions, the cases that trip other packages, and the HMD's tables."""

import warnings
from contextlib import nullcontext

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formaldemog import Gompertz, InputError, LifeTable
from formaldemog.data.countries import extract
from formaldemog.data.human_databases import read_human_database
from formaldemog.schedules.many_tables import ManyTables
from formaldemog.schedules.quadrature import gauss_panels
from formaldemog.schedules.timing_of_deaths import default_nax, mean_share, share_dead, tilt_for

ABRIDGED = np.r_[0, 1, 5:101:5]
LAW = Gompertz(5e-5, 0.095)


def rates_of(law, ages):
    deaths = -np.diff(law.survival(ages))
    return np.append(deaths / law.person_years(ages), 1 / law.life_expectancy(ages[-1]))


def changed(ages, age, rate):
    return LifeTable(ages, np.where(ages == age, rate, rates_of(LAW, ages)))


def test_a_table_worked_by_hand():
    table = LifeTable([0, 10, 20], [0.025, 0.1, 0.25], nax=[6, 4, np.nan])
    expected = {
        "mx": [0.025, 0.1, 0.25],
        "nax": [6, 4, 4],
        "qx": [5 / 22, 5 / 8, 1],
        "lx": [1, 17 / 22, 51 / 176],
        "dx": [5 / 22, 85 / 176, 51 / 176],
        "Lx": [100 / 11, 425 / 88, 51 / 44],
        "Tx": [1327 / 88, 527 / 88, 51 / 44],
        "ex": [1327 / 88, 7.75, 4],
    }
    frame = table.to_frame()
    assert frame.to_dict("list") == {k: pytest.approx(v, rel=1e-14) for k, v in expected.items()}
    assert frame.index.tolist() == [0, 10, 20] and table.breaks.tolist() == [10, 20]
    assert repr(table) == "LifeTable(ages 0 to 20+, e0 = 15.08)"


@pytest.mark.parametrize(("width", "error"), [(1, 1e-5), (5, 3e-3)])
def test_grevilles_rule_recovers_gompertz(width, error):
    ages = np.arange(20, 101, width)
    table = LifeTable(ages, rates_of(LAW, ages))
    assert table.life_expectancy(20) == pytest.approx(LAW.life_expectancy(20), abs=error)
    between = np.arange(20, 90, 0.7)
    assert table.survival(between) == pytest.approx(
        LAW.survival(between) / LAW.survival(20), abs=error / 2
    )


@pytest.mark.parametrize(("ratio", "slope"), [(0.5, 0), (1.5, np.log(1.5) / 5), (9, 0.2)])
def test_grevilles_slope_is_kept_between_0_and_a_fifth(ratio, slope):
    table = LifeTable([60, 65, 70, 75], [0.05 / ratio, 0.05, 0.05 * ratio, 1])
    assert -np.log1p(-table.qx[1]) == pytest.approx(0.25 * (1 + 25 * 0.05 * slope / 12))


@pytest.mark.parametrize(
    ("sex", "infant", "expected"),
    [
        ("female", 0.01, [0.1284773, 1.50682]),
        ("female", 0.05, [0.2407145, 1.4461]),
        ("female", 0.1, [0.31411, 1.3702]),
        ("female", 0.2, [0.31411, 1.361]),
        ("male", 0.01, [0.1293355, 1.62284]),
        ("male", 0.05, [0.1913305, 1.5102]),
        ("male", 0.1, [0.29915, 1.3694]),
        ("male", 0.2, [0.29915, 1.352]),
    ],
)
def test_the_rules_for_children(sex, infant, expected):
    table = LifeTable([0, 1, 5, 10], [infant, 0.002, 0.001, 0.1], sex=sex)
    assert table.nax[:2] == pytest.approx(expected)


@pytest.mark.parametrize("ages", [[20, 21, 25, 30], [0, 5, 10, 15], [1, 5, 10, 15]])
def test_no_infant_rule_without_an_infant_group(ages):
    table = LifeTable(ages, [0.01] * 4)
    assert table.survival(ages[0] + 7.3) == pytest.approx(np.exp(-0.073), rel=1e-12)
    assert table.life_expectancy(ages[0]) == pytest.approx(100, rel=1e-12)


def test_a_five_year_rate_of_0_6_at_age_80():
    table = changed(ABRIDGED, 80, 0.6)
    assert 1 - np.exp(-3) <= table.qx[ABRIDGED == 80] < 0.98
    assert (table.lx > 0).all()


def test_a_zero_rate_at_age_8():
    table = changed(np.arange(101), 8, 0)
    assert table.qx[8] == 0 and table.hazard(8.5) == 0
    assert table.survival([8.3, 9]).tolist() == [table.survival(8)] * 2
    assert table.life_expectancy(8.3) == pytest.approx(table.ex[9] + 0.7)


@pytest.mark.parametrize(
    ("deaths", "exposure", "rates"),
    [
        ([4, 3, 0, 1], [8, 4, 0, 0.5], [0.5, 0.75, 2]),
        ([4, 3, 0, 0], [8, 4, 0, 0], [0.5, 0.75]),
        ([4, 3, 1, 0], [8, 4, 0, 0], [0.5, 1]),
        ([4, 3, 0, 0], [8, 4, 1, 1], [0.5, 0.5]),
        ([4, 3, 1, 1], [8, 4, 2, 1], [0.5, 0.75, 0.5, 1]),
    ],
)
def test_zero_exposure_at_109_is_pooled_into_the_open_group(deaths, exposure, rates):
    table = LifeTable.from_counts(range(107, 111), deaths, exposure, nax=[0.4] * 4)
    assert table.mx.tolist() == rates
    assert table.ages[-1] == 106 + len(rates) and table.nax[0] == 0.4


def test_a_table_closed_at_85_and_survival_far_past_it():
    ages = ABRIDGED[ABRIDGED <= 85]
    table = LifeTable(ages, rates_of(LAW, ages))
    assert table.life_expectancy() == pytest.approx(LAW.life_expectancy(), abs=0.005)
    rate = table.mx[-1]
    assert table.survival(150) == pytest.approx(table.lx[-1] * np.exp(-65 * rate), rel=1e-12, abs=0)
    assert table.survival(1e6) == 0
    assert (table.hazard(1e6), table.life_expectancy(1e6)) == (rate, 1 / rate)


def test_one_open_group_is_a_constant_hazard():
    table = LifeTable([0], [0.02])
    assert table.life_expectancy([0, 30]).tolist() == [50, 50]
    assert table.survival(50) == pytest.approx(np.exp(-1))


def tables(highest):
    rates = st.one_of(st.just(0), st.floats(-7, highest).map(lambda power: 10**power))
    return st.builds(
        lambda ages, mx: LifeTable(ages, [*mx, 0.5]),
        st.sampled_from([[0, 1, 5, 10, 15, 20], [0, 1, 2, 3, 4, 5], [20, 22.5, 30, 31, 50, 55]]),
        st.lists(rates, min_size=5, max_size=5),
    )


@given(tables(highest=4))
def test_any_rates_give_a_coherent_table(table):
    assert ((table.qx >= 0) & (table.qx <= 1)).all()
    assert table.dx.sum() == pytest.approx(1, rel=1e-12)
    assert table.mx * table.Lx == pytest.approx(table.dx, rel=1e-10, abs=1e-300)
    assert table.ex[0] == pytest.approx(table.Lx.sum(), rel=1e-12)
    ages = table.first_age + np.linspace(0, 40, 801)
    assert (np.diff(table.cumulative_hazard(ages)) > -1e-9).all()
    assert (table.life_expectancy(ages[table.survival(ages) > 1e-300]) > 0).all()
    assert (table.hazard(ages) >= 0).all()
    assert table.life_expectancy(table.ages) == pytest.approx(table.ex, rel=1e-9)


@given(tables(highest=-0.5))
def test_the_curve_has_the_tables_own_columns(table):
    ages, weights = gauss_panels(table.ages, 32)
    alive = weights * table.survival(ages)
    assert table.survival(table.ages) == pytest.approx(table.lx, rel=1e-12)
    assert alive.sum(axis=1) == pytest.approx(table.Lx[:-1], rel=1e-9)
    assert (alive * table.hazard(ages)).sum(axis=1) == pytest.approx(table.dx[:-1], rel=1e-9)
    inner, weights = gauss_panels(table.ages[1] + np.array([0.2, 0.7]))
    lived = table.person_years(table.ages[1] + np.array([0.2, 0.7]))
    assert lived == pytest.approx((weights * table.survival(inner)).sum(), rel=1e-10)


@pytest.mark.parametrize("tilt", [-300, -7, -0.11, -0.099, 1e-9, 0.05, 2, 40])
def test_the_timing_of_deaths_against_mpmath(tilt):
    with mp.workdps(50):
        exact = mp.mpf(tilt)
        mean = float(-1 / mp.expm1(-exact) - 1 / exact)
        dead = float(mp.expm1(exact / 4) / mp.expm1(exact))
    assert mean_share(np.array(tilt)) == pytest.approx(mean, rel=1e-14, abs=0)
    assert share_dead(np.array(tilt), np.array(0.25)) == pytest.approx(dead, rel=1e-13, abs=0)
    assert tilt_for(np.array(mean)) == pytest.approx(tilt, rel=1e-10, abs=1e-13)


@pytest.mark.parametrize(("nax", "halfway"), [(1e-99, 0), (1e-300, 0), (1 - 1e-15, 1)])
def test_deaths_at_the_very_edge_of_a_group(nax, halfway):
    table = LifeTable([0, 1], [0.1, 0.1], nax=[nax, 10])
    assert table.survival(0.5) == pytest.approx(table.survival(1 - halfway))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: changed(ABRIDGED, 35, -0.1), "the death rate at age 35 is negative"),
        (lambda: LifeTable([0, 5, 9], [0.1] * 3, nax=[2, -1, 1]), "nax at age 5 is negative"),
        (lambda: changed(ABRIDGED, 40, np.nan), "the death rate at age 40 is missing"),
        (lambda: changed(ABRIDGED, 45, np.inf), "the death rate at age 45 is infinite"),
        (lambda: changed(ABRIDGED, 100, 0), "age 100 and over, is zero"),
        (lambda: LifeTable([0, 5], [None, 0.1]), "at age 0 is missing"),
        (lambda: LifeTable([0, 10, 5], [0.1] * 3), "age 5 follows age 10"),
        (lambda: LifeTable([0, 5, 5], [0.1] * 3), "age 5 follows age 5"),
        (lambda: LifeTable([-1, 5], [0.1] * 2), "age -1 is negative"),
        (lambda: LifeTable([], []), "at least one age"),
        (lambda: LifeTable([0, 5], [0.1]), "2 ages need 2 values of the death rate, not 1"),
        (lambda: LifeTable([0, 5], [0.1] * 2, sex="f"), "sex must be"),
        (lambda: LifeTable([0, 5], [0.1] * 2, nax=[2]), "as many values of nax"),
        (lambda: LifeTable([0, 5], [0.1] * 2, nax=[5, 1]), "age 0 must lie between 0 and 5"),
        (lambda: LifeTable([0, 5], [0.1] * 2, nax=[0, 1]), "age 0 must lie between 0 and 5"),
        (lambda: LifeTable([80, 85], [0.4] * 2, nax=[2.5, 1]), "at age 80 is too long"),
        (lambda: LifeTable([20, 25], [0.1] * 2).survival(10), "age 10 is below the first age, 20"),
        (lambda: LifeTable.from_counts([79, 80], [0, 1], [0, 1]), "exposure at age 79 is zero"),
        (lambda: LifeTable.from_counts([0, 5], [0, 0], [9, 9]), "no deaths"),
    ],
)
def test_bad_input_names_the_age(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


@pytest.mark.parametrize(
    ("name", "years", "error"),
    [
        ("DNK.fltper_1x1", 188, 0.01),
        ("DNK.mltper_1x1", 188, 0.01),
        ("USA.fltper_1x1", 89, 0.01),
        ("USA.mltper_1x1", 89, 0.01),
        ("GBRTENW.fltper_5x1", 171, 0.06),
        ("GBRTENW.fltper_5x5", 35, 0.06),
    ],
)
def test_the_hmds_life_expectancy_in_every_year(real_data, name, years, error):
    published = read_human_database(real_data / "hmd" / f"{name}.txt").groupby("year")
    sex = "male" if ".mlt" in name else "female"
    ours = [LifeTable(rows.age, rows.mx, sex=sex).life_expectancy() for _, rows in published]
    assert len(ours) == years
    assert ours == pytest.approx(published.ex.first().tolist(), abs=error)


def test_grevilles_slope_is_taken_between_the_middles_of_unequal_groups():
    ages = np.array([40.0, 41, 46, 56, 58])
    rates = 0.01 * np.exp(0.1 * (ages + np.diff(ages, append=60) / 2 - 40))
    widths, closed = np.diff(ages), rates[:-1]
    _, hazards = default_nax(ages, rates, "female")
    assert hazards == pytest.approx(widths * closed * (1 + widths**2 * closed * 0.1 / 12))


def test_life_may_end_at_80_but_not_before():
    assert LifeTable.from_counts([0, 40, 80], [1, 5, 0], [100, 100, 0]).mx.tolist() == [0.01, 0.05]
    with pytest.raises(InputError, match="exposure at age 79 is zero"):
        LifeTable.from_counts([0, 40, 79], [1, 5, 0], [100, 100, 0])


def doubts(build, *arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        build(*arguments)
    return " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("open_age", "reaching", "years_left", "doubted"),
    [
        (80, 1, 25.4, False),
        (80, 1, 25.6, True),
        (110, 1, 5.4, False),
        (110, 1, 5.6, True),
        (100, 0.1, 9.9, False),
        (100, 0.1, 10.1, True),
    ],
)
def test_a_long_lived_open_group_is_doubted_if_it_adds_half_a_year(
    open_age, reaching, years_left, doubted
):
    ages, rates = [open_age - 10, open_age], [-np.log(reaching) / 10, 1 / years_left]
    assert ("check it" in doubts(LifeTable, ages, rates)) == doubted
    assert not doubts(LifeTable, ages[1:], rates[1:])


@pytest.mark.parametrize(
    ("deaths", "years_left", "doubted"), [(9, 6.1, True), (9, 5.9, False), (10, 9, False)]
)
def test_few_deaths_in_the_open_group_are_doubted(deaths, years_left, doubted):
    counts = [60, 80], [0, deaths], [50, deaths * years_left]
    assert ("so few deaths" in doubts(LifeTable.from_counts, *counts)) == doubted
    assert not doubts(LifeTable.from_counts, *(column[1:] for column in counts))


@pytest.mark.parametrize(
    ("ages", "rates", "refused"),
    [
        ([0, 19.5], [0, 8.5], True),
        ([0, 19.5], [0, 8], False),
        ([0, 20.5], [0, 8.5], False),
        ([79.5, 85, 90], [1, 1, 8.5], True),
        ([80, 85, 90], [8, 9, 9], False),
        ([80, 85, 90], [8.5, 1, 9], True),
    ],
)
def test_rates_above_8_are_in_another_unit_unless_lives_are_long(ages, rates, refused):
    with pytest.raises(InputError, match="per 1,000") if refused else nullcontext():
        assert LifeTable(ages, rates).mx.tolist() == rates


def test_person_years_between_the_tables_own_ages():
    table = LifeTable([0, 10, 20], [0.025, 0.1, 0.25], nax=[6, 4, np.nan])
    assert table.person_years([0, 10, 10, 20]) == pytest.approx([100 / 11, 0, 425 / 88])


def test_grevilles_slope_is_numpys_gradient():
    ages, rates = np.array([40.0, 41, 46, 56, 58, 75]), np.array([9, 10, 16, 30, 80, 99]) / 1e3
    widths, closed = np.diff(ages), rates[:-1]
    slopes = np.gradient(np.log(closed), ages[:-1] + widths / 2)
    expected = widths * closed * (1 + widths**2 * closed * slopes / 12)
    assert default_nax(ages, rates, "female")[1] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("ages", "rates", "slope"), [([40, 60, 80], [1e-4, 0.1, 1], 0.1), ([40, 45], [0.01, 1], 0)]
)
def test_grevilles_slope_in_wide_or_lone_groups(ages, rates, slope):
    width, rate = ages[-1] - ages[-2], rates[-2]
    summed = -np.log1p(-LifeTable(ages, rates).qx[-2])
    assert summed == pytest.approx(width * rate * (1 + width**2 * rate * slope / 12))


@pytest.mark.parametrize(
    ("ages", "rates", "pooled"),
    [
        ([0, 2, 80], [0.02, 0.01, 0.2], True),
        ([0, 20, 80], [0.02, 0.01, 0.2], True),
        ([0, 21, 80], [0.02, 0.01, 0.2], False),
        ([0, 1.5, 80], [0.02, 0.01, 0.2], False),
        ([0, 5, 80], [0.01, 0.01, 0.2], False),
        ([0, 5, 80], [1, 0.01, 0.2], False),
        ([1, 10, 80], [0.02, 0.01, 0.2], True),
        ([2, 11, 80], [0.02, 0.01, 0.2], False),
    ],
)
def test_which_groups_count_as_pooled_children(ages, rates, pooled):
    """The others have a constant hazard, since their rates do not rise."""
    constant = LifeTable(ages, rates).qx[0] == pytest.approx(
        -np.expm1(-np.diff(ages)[0] * rates[0])
    )
    assert constant != pooled


@pytest.mark.parametrize(
    ("first", "end"), [(0, 2), (0, 5), (0, 10), (0, 15), (0, 20), (1, 10), (1, 15), (1, 20)]
)
def test_pooled_children_die_when_they_do_in_the_embedded_tables(first, end):
    """At each level of mortality, the median error in nax is a small part of it."""
    ages, rates = np.array(ABRIDGED, float), extract("mortality")[:, :8].reshape(-1, 22)
    tables = ManyTables(ages, rates, "both")
    alive = tables.survival(np.array([first, end], float))
    lived = tables.person_years(101)[:, first:end].sum(axis=1)
    died = alive[:, 0] - alive[:, 1]
    true = (lived - (end - first) * alive[:, 1]) / died
    pooled = np.column_stack([died / lived, np.zeros(died.size)])
    ours = default_nax(np.array([first, end], float), pooled, "female")[0][:, 0]
    level = np.round(np.log((end - first) * died / lived))
    for each in np.unique(level):
        if (band := level == each).sum() > 20:
            assert abs(np.median(ours[band] / true[band]) - 1) < 0.12, each


def test_the_doubt_about_an_open_group_counts_those_who_reach_it():
    assert not doubts(LifeTable, [80, 90, 100], [0, 0.3, 1 / 10])


def test_the_rule_for_ages_1_to_4_holds_though_later_rates_are_higher():
    table = LifeTable([0, 1, 5, 10, 15], [0.2, 0.002, 0.3, 0.3, 0.3])
    assert table.nax[:2] == pytest.approx([0.31411, 1.361])
    assert LifeTable([0, 1, 5], [0.2, 0.3, 0.3]).nax[0] == 0.31411
