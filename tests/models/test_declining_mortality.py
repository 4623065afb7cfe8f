import tracemalloc
from importlib.resources import files

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import exp1

from formaldemog import DecliningMortality, Gompertz, InputError

A = -11.2146081
PAPER = DecliningMortality(A=A, b=0.1, c=0.008)
COLUMNS = ["cal", "e0", "mean_age_at_death", "mean_age", "cdr", "rni", "entropy"]


@mp.workdps(32)
def by_mpmath(A, b, c, t):
    """The paper's definitions as they stand, with digits to spare for what cancels."""
    A, b, c, t = map(mp.mpf, (A, b, c, t))
    level = mp.exp(A - c * t)

    def summed(a):
        return level * (a * mp.exp(b * a) if b == c else (mp.exp(b * a) - mp.exp(c * a)) / (b - c))

    low, top = mp.mpf(0), mp.mpf(2) ** 40
    for _ in range(70):
        middle = (low + top) / 2
        low, top = (middle, top) if summed(middle) < 80 else (low, middle)
    unit = min(1 / max(b, c), top / 32)
    edges = sorted({max(top - unit * n, 0) for n in (0, 2, 4, 8, 16, 32, 64, 128, 512, mp.inf)})
    sums = mp.zeros(5, 1)
    for start, end in zip(edges, edges[1:], strict=False):
        for node, weight in RULE:
            a = (start + end + (end - start) * node) / 2
            hazard, lost = level * mp.exp(b * a), summed(a)
            people = weight * (end - start) / 2 * mp.exp(-lost)
            sums += people * mp.matrix([1, a, hazard, a * hazard, lost])
    cal, ages, deaths, ages_at_death, lost = sums
    e0 = mp.exp(level / b) * mp.e1(level / b) / b
    rni = (1 - deaths) / cal if c else 0
    values = [cal, e0, ages_at_death / deaths, ages / cal, deaths / cal, rni, lost / cal]
    return [float(value) for value in values]


RULE = mp.calculus.quadrature.GaussLegendre(mp.mp).calc_nodes(4, 110)


@pytest.mark.parametrize("t", [-50, 0, 2000])
@pytest.mark.parametrize("c", [0, 1e-9, 0.008, 0.099, 0.1 - 1e-12, 0.1, 0.1 + 1e-12, 0.13, 0.2])
def test_every_column_against_mpmath(c, t):
    ours = DecliningMortality(A, 0.1, c).measures(t).iloc[0]
    np.testing.assert_allclose(ours, by_mpmath(A, 0.1, c, t), rtol=1e-10)


@pytest.mark.parametrize(
    "case",
    [
        (A, 0.125, 0.25, -50),
        (-3, 0.15, 0.3, -50),
        (-3, 0.05, 0.05, 2000),
        (-25, 0.25, 0.5, 2000),
        (-5, 0.02, 0.2, 900),
        (-4, 1e-3, 0, 0),
    ],
)
def test_other_levels_and_slopes_against_mpmath(case):
    ours = DecliningMortality(*case[:3]).measures(case[3]).iloc[0]
    np.testing.assert_allclose(ours, by_mpmath(*case), rtol=1e-10)


def test_table_1_to_the_printed_digit():
    source = files("formaldemog.data") / "printed/schoen_table_1.csv"
    printed = pd.read_csv(source, comment="#")
    assert printed[COLUMNS].size == 574
    for c, panel in printed.groupby("c"):
        ours = DecliningMortality(A, 0.1, c).measures(panel.time)
        assert (abs(ours.to_numpy() - panel[COLUMNS].to_numpy()) <= [5e-3] * 4 + [5e-6] * 3).all()


@given(st.floats(-14, -4), st.floats(0.05, 0.2), st.floats(0, 2), st.floats(-50, 2000))
def test_growth_is_births_less_deaths_and_e0_is_never_below_cal(A, b, ratio, t):
    row = DecliningMortality(A, b, ratio * b).measures(t).iloc[0]
    assert (row.rni + row.cdr) * row.cal == pytest.approx(1, rel=1e-10)
    assert row.e0 >= row.cal * (1 - 1e-12)


def test_the_frame_has_a_row_per_time_in_the_order_given():
    times = np.linspace(900, -50, 600)
    frame = PAPER.measures(times)
    assert list(frame.columns) == COLUMNS
    assert frame.index.name == "time"
    np.testing.assert_array_equal(frame.index, times)
    z = np.exp(A - 0.008 * times) / 0.1
    np.testing.assert_allclose(frame.e0, np.exp(z) * exp1(z) / 0.1, rtol=1e-11)
    assert PAPER.measures(5).shape == (1, 7)
    assert PAPER.measures([]).shape == (0, 7)


def test_memory_is_little_more_than_the_result():
    times = np.linspace(0, 2000, 20_000)
    PAPER.measures(0)
    tracemalloc.start()
    PAPER.measures(times)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8e6


def test_the_mean_age_at_death_outlasts_the_number_of_deaths():
    row = DecliningMortality(A, 0.1, 0.2).measures(20_000).iloc[0]
    assert row.cdr == 0
    # The same curve as at time 2,000, moved by a year of age each year.
    earlier = by_mpmath(A, 0.1, 0.2, 2000)[2]
    assert row.mean_age_at_death == pytest.approx(earlier + 18_000, rel=1e-11)


@pytest.mark.parametrize("c", [0, 0.008, 0.1, 0.1 + 1e-13, 0.2])
def test_survival_sums_the_hazard_along_the_cohort(c):
    model = DecliningMortality(A, 0.1, c)
    assert model.hazard(50, 10) == pytest.approx(0.002 * np.exp(-10 * c), rel=1e-7)
    summed = quad(lambda x: model.hazard(x, 30 - 70 + x), 0, 70)[0]
    assert model.log_survival(70, 30) == pytest.approx(-summed, rel=1e-12)
    assert model.survival([0, 70], 30) == pytest.approx([1, np.exp(-summed)], rel=1e-12)


def test_extreme_ages_give_no_warning():
    assert PAPER.hazard(1e5, 0) == np.inf
    assert PAPER.survival(1e5, 0) == PAPER.older_than(1e5, 0) == 0
    assert PAPER.log_survival(300, 0) == pytest.approx(-np.exp(A + 30) / 0.092)


def test_the_period_law():
    assert PAPER.period(100) == Gompertz(np.exp(A - 0.8), 0.1)


def test_people_above_an_age():
    ages, times = np.array([[0], [20], [65], [110]]), [0, 150]
    expected = [[quad(PAPER.survival, a, 160, t)[0] for t in times] for a in ages[:, 0]]
    np.testing.assert_allclose(PAPER.older_than(ages, times), expected, rtol=1e-10)


def test_the_papers_retirement_ages():
    assert PAPER.retirement_age([100, 200]) == pytest.approx([70.4, 75.9], abs=0.05)
    assert PAPER.retirement_age(0) == pytest.approx(65, rel=1e-13)


@pytest.mark.parametrize(("c", "initial", "entry"), [(0.02, 60, 15), (0.1, 85, 0)])
def test_the_retirement_age_keeps_the_ratio(c, initial, entry):
    model, times = DecliningMortality(A, 0.1, c), np.array([0, -20, 70, 2000])
    ages = model.retirement_age(times, initial, entry)
    shares = model.older_than(ages, times) / model.older_than(entry, times)
    assert ages[0] == pytest.approx(initial, rel=1e-12)
    np.testing.assert_allclose(shares, shares[0], rtol=1e-10)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: DecliningMortality(A, 0, 0.01), "b, the rise .* must be positive"),
        (lambda: DecliningMortality(A, 0.1, -0.01), "c, the fall .* zero or positive"),
        (lambda: DecliningMortality(np.nan, 0.1, 0.01), "A must be finite"),
        (lambda: DecliningMortality(1e-5, 0.1, 0.01), "A is the logarithm"),
        (lambda: DecliningMortality(0, 0.1, 0.01), "must be negative"),
        (lambda: DecliningMortality(A, "steep", 0.01), "numeric"),
        (lambda: PAPER.measures([0, np.inf]), "time must be finite"),
        (lambda: PAPER.measures([[0, 1]]), "flat list"),
        (lambda: PAPER.measures([0, -1e5]), "time -100000 is out of reach"),
        (lambda: PAPER.measures(1e9), "out of reach"),
        (lambda: PAPER.period(1e5), "too small"),
        (lambda: PAPER.period([0, 1]), "single number"),
        (lambda: PAPER.hazard(-1, 0), "age -1 is negative"),
        (lambda: PAPER.survival([1, 2], [1, 2, 3]), "do not fit"),
        (lambda: PAPER.retirement_age(0, 20, 20), "must come after"),
        (lambda: PAPER.retirement_age(0, 200, 190), "almost nobody"),
        (lambda: PAPER.retirement_age([0, -2000]), "almost nobody"),
    ],
)
def test_bad_input_names_its_cause(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_the_ratio_is_kept_where_less_than_one_person_is_adult():
    model = DecliningMortality(-2, 0.1, 0.01)
    assert model.retirement_age(0, initial=12, entry=10) == pytest.approx(12)
