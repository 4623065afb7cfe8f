"""validate passes right formulas, and fails wrong ones and runs that do not converge."""

import base64
from types import SimpleNamespace

import numpy as np
import pytest

import formaldemog as fd
from formaldemog.models.momentum import momentum
from formaldemog.models.stable import Stable
from formaldemog.proof import validate, validate_random
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.lives import lifespans, mean_band, survival_band

TIMES = np.arange(0.0, 41, 2)
PERU = fd.country("Peru", 2020)


def euler(step):
    return (1 + 0.03 * step) ** (TIMES / step)


def trapezoid(step):
    return ((1 + 0.015 * step) / (1 - 0.015 * step)) ** (TIMES / step)


@pytest.mark.parametrize(("run", "order"), [(euler, 1), (trapezoid, 2)])
@pytest.mark.parametrize("steps", [(1, 0.5, 0.25), (0.1, 1, 0.4), (2, 1, 0.5, 0.25)])
def test_a_tenth_of_the_finest_error_is_caught(run, order, steps):
    right = np.exp(0.03 * TIMES)
    assert validate("Growth", right, run, steps, x=TIMES).order == pytest.approx(order, abs=0.05)
    finest = run(min(steps)) - right
    for wrong in (right + finest / 10, right - finest / 10, right + finest * (TIMES == 20) / 3):
        with pytest.raises(AssertionError, match="the runs tend to"):
            validate("Growth", wrong, run, steps, x=TIMES)


@pytest.mark.parametrize("order", [0.5, 1, 1.5, 2, 4])
def test_any_order(order):
    def run(step):
        return 3 + 0.01 * step**order

    assert validate("x", 3, run).order == pytest.approx(order, abs=0.01)
    with pytest.raises(AssertionError):
        validate("x", (3 + run(0.25)) / 2, run)


@pytest.mark.parametrize(
    "run",
    [
        lambda step: 1 + 1e-3 / step,
        lambda step: 1 + 1e-3 * np.log(step),
        lambda step: 1 + {1: 1e-3, 0.5: -1e-3, 0.25: 1e-3}[step],
        lambda step: 1 + {1: 4e-3, 0.5: -1e-3, 0.25: 1.5e-3}[step],
        lambda step: [1 + step**2, 1 + 1e-6 / step],
        lambda step: np.nan,
        lambda step: [1, np.inf],
        lambda step: 1 + 1e-3 * step**0.3,
    ],
)
def test_runs_that_do_not_converge(run):
    with pytest.raises(AssertionError, match="do not converge"):
        validate("x", 1, run)


def test_runs_that_are_exact_print_no_noise():
    first, second = (validate("x", [1, 0], lambda s, e=e: [1 + e / s, e]) for e in (1e-15, 3e-14))
    assert first.order is None
    assert first.markdown() == second.markdown()
    with pytest.raises(AssertionError):
        validate("x", 1 + 1e-7, lambda step: 1.0)


def test_momentum_and_growth_of_peru():
    def final(step):
        sizes = fd.project(PERU, 400, "constant_fertility", step=step).totals.population
        return sizes[400] / sizes[0]

    def growth(step):
        return np.log(fd.project(PERU, 600, step=step).totals.population).diff()[600]

    for right, run in ((momentum(PERU), final), (Stable(PERU).intrinsic_rate, growth)):
        assert validate("Peru", right, run).order == pytest.approx(2, abs=0.2)
        with pytest.raises(AssertionError):
            validate("Peru", (right + run(0.25)) / 2, run)


@pytest.mark.parametrize("place", [("Germany", 1950), ("Mali", 1950)])
def test_a_hazard_given_as_a_function_converges_in_infancy_too(place):
    table = fd.country(*place).life_table

    def size(step):
        run = cohort_component([], lambda age, _: table.hazard(age), births=1, years=150, step=step)
        return run.population[-1]

    assert validate("e0", table.ex[0], size).order == pytest.approx(2, abs=0.3)


def test_random_lives():
    table, ages = PERU.life_table, np.arange(0, 100, 5)
    lives = lifespans(table, 100_000, seed=1)
    band = survival_band(lives, ages)
    assert (
        validate_random("Survival", table.survival(ages), band, x=ages).picture.png()[1:4] == b"PNG"
    )
    assert "99.9 %" in validate_random("e0", table.life_expectancy(), mean_band(lives)).markdown()
    with pytest.raises(AssertionError, match="outside the band"):
        validate_random("Survival", table.survival(ages) ** 1.05, band)


def test_the_figure_can_be_left_out():
    assert validate("x", 1, lambda step: 1 + step, figure=False).picture is None
    assert validate("x", 1, lambda step: 1 + step).picture is not None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2], lambda step: [1, 2, 3]), "shape"),
        ((1, lambda step: np.ones(int(1 / step))), "shape"),
        ((1, lambda step: 1, (1, 0.5)), "three or more"),
        ((1, lambda step: 1, (1, 1, 0.5)), "1.2 times"),
        ((1, 1.0), "function of the step"),
        ((np.nan, lambda step: 1), "finite"),
        (([], lambda step: []), "no values"),
        ((1, lambda step: []), "shape"),
        ((1, lambda step: 1, (1, 0.5, 0)), "positive steps"),
        ((1, lambda step: 1, [(1, 0.5, 0.25)]), "three or more"),
        ((1, lambda step: 1, (4, 2, 1.9)), "1.2 times"),
    ],
)
def test_bad_calls(arguments, cause):
    with pytest.raises(fd.InputError, match=cause):
        validate("x", *arguments)


def test_places_must_match_the_values():
    with pytest.raises(fd.InputError, match="an entry for each value"):
        validate("x", np.ones((3, 2)), lambda step: np.ones((3, 2)), x=[1, 2, 3])
    assert validate("x", np.ones((3, 2)), lambda step: np.ones((3, 2)), x=[1, 2]).order is None
    assert validate("x", 1, lambda step: 1 + step, (1.44, 1.2, 1)).order == pytest.approx(1)


# The tolerance, worked out by hand from the rules in docs/validation.md. Steps are 1, 1/2 and 1/4.


@pytest.mark.parametrize(
    ("run", "limit", "tolerance"),
    [
        # Both extrapolations are exact, so 2 % of the finest run's error is left.
        (lambda h: 5 + h**2, 5, 0.02 / 16),
        # At first order, a term c*h^2 leaves -2*c*h^2: -1/160 from the finer runs, -4/160 before.
        (lambda h: 5 + h + h**2 / 20, 5 - 1 / 160, 0.6 * 3 / 160),
        (lambda h: 5 + h**1.5, 5, 0.45 / 8),
        (lambda h: 5 + h**0.5, 5, 0.45 / 2),
        (lambda h: 5.0, 5, 5e-9),
        (lambda h: 5e-6, 5e-6, 5e-15),
        (lambda h: 0.0, 0, 1e-9),
    ],
)
def test_the_tolerance_of_one_value(run, limit, tolerance):
    found = validate("x", limit, run)
    assert found.simulated == pytest.approx(limit, rel=1e-5)
    assert found.tolerance == pytest.approx(tolerance, rel=1e-4, abs=0)
    for side in (1, -1):
        validate("x", limit + 0.99 * side * tolerance, run)
        with pytest.raises(AssertionError, match="the runs tend to"):
            validate("x", limit + 1.01 * side * tolerance, run)


def test_a_fourth_step_tells_a_fractional_order_from_two_orders_mixed():
    steps = (2, 1, 0.5, 0.25)
    fractional = validate("x", 5, lambda h: 5 + h**1.5, steps)
    assert fractional.tolerance == pytest.approx(0.02 / 8, rel=1e-3)

    def mixed(h):
        return 5 + h**0.5 + h**2

    def aitken(first, second, third):
        return third - (third - second) ** 2 / (third - 2 * second + first)

    runs = [mixed(h) for h in steps]
    gap = abs(aitken(*runs[1:]) - aitken(*runs[:3]))
    assert 2 * gap > 0.9 * abs(aitken(*runs[1:]) - runs[-1])
    with pytest.raises(AssertionError, match="no steady order"):
        validate("x", 5, lambda h: [mixed(h), 5], steps)
    runs = [5 + h**1.5 + h**2 / 10 for h in steps]
    found = validate("x", 5, dict(zip(steps, runs, strict=True)).get, steps)
    assert found.simulated == pytest.approx(aitken(*runs[1:]), abs=1e-5)
    assert found.tolerance == pytest.approx(2 * abs(aitken(*runs[1:]) - aitken(*runs[:3])), 1e-2)


def test_only_the_finest_runs_count_and_their_steps_need_not_halve():
    def run(h):
        return {9: 100.0}.get(h, 5 + h**1.5)

    found = validate("x", 5, run, (9, 3, 1, 0.6, 0.25))
    assert found.simulated == pytest.approx(5, abs=1e-5)
    assert found.tolerance == pytest.approx(0.02 / 8, rel=1e-3)


@pytest.mark.parametrize(
    "own", [lambda h: h**1.3, lambda h: h**0.7, lambda h: -(h**2) + 1.3 * h**3]
)
def test_a_measure_with_no_whole_order_takes_that_of_the_largest_change(own):
    second = 2 + (4 * own(0.25) - own(0.5)) / 3000
    found = validate("x", [1, second], lambda h: [1 + h**2, 2 + own(h) / 1000])
    assert found.simulated[1] == pytest.approx(second, rel=1e-12)


def test_one_measure_that_stops_settling_at_the_last_step_is_noticed():
    wandering = {2: 9e-6, 1: 1e-6, 0.5: 0, 0.25: -3e-6}
    with pytest.raises(AssertionError, match="one of the values"):
        validate("x", 1, lambda h: [1 + h**2, 1 + wandering[h]], tuple(wandering))


def test_separate_measures_have_orders_of_their_own():
    found = validate("x", [1, 2, 3], lambda h: [1 + h**2, 2 + h / 1000, 3], x=list("abc"))
    assert found.simulated == pytest.approx([1, 2, 3], rel=1e-12)
    assert found.tolerance == pytest.approx([0.02 / 16, 0.02 / 4000, 3e-9], rel=1e-3)


def test_on_a_curve_a_value_takes_the_tolerance_of_its_neighbours():
    def run(h):
        return 1 + h**2 * np.array([1, 0, 0, 0, 0, 2, 0, 0, 0])

    wide = 0.02 / 16 * np.array([1, 1, 0, 0, 2, 2, 2, 0, 0])
    assert validate("x", 1, run).tolerance == pytest.approx(wide, abs=1e-8)
    assert validate("x", 1, lambda h: run(h)[:2], x=[0, 5]).tolerance[1] > 1e-3
    for options in ({"x": list("abcdefgh")}, {}):
        assert validate("x", 1, lambda h: run(h)[:8], **options).tolerance[1] < 1e-8


def test_on_a_curve_the_estimate_of_the_error_may_not_pass_through_zero():
    def run(h):
        return 5 + h + h**2 / 20 * np.array([1, 0, 0, 0])

    # As above: the first value's tolerance is 0.6*3/160, and its finest run is off by 83/320.
    share = 0.6 * 3 / 160 / (83 / 320)
    assert validate("x", 5, run, x=range(4)).tolerance[3] == pytest.approx(share / 2 / 4, rel=1e-3)


def test_a_zero_is_measured_against_the_largest_value():
    assert validate("x", [4e6, 0], lambda h: [4e6, 0]).tolerance == pytest.approx([4e-3, 4e-3])
    tiny = validate("x", [1e-20, 2e-20], lambda h: [1e-20, 2e-20], x=[0, 1])
    assert tiny.tolerance == pytest.approx([2e-29, 2e-29], abs=0, rel=1e-6)
    small = validate("x", [1e-3, 1e-14], lambda h: [1e-3, 1e-14]).tolerance
    assert small == pytest.approx([1e-12, 1e-23], abs=0, rel=1e-6)
    vanishing = validate("x", 0, lambda h: [h, h], x=[0, 1])
    assert "| 0.25 | 50 % |" in vanishing.markdown()
    assert validate("x", [4e6, 1e-9], lambda h: [4e6, 1e-9]).tolerance[1] < 2e-18


@pytest.mark.parametrize(
    ("formula", "x", "where"),
    [
        (3, None, "gives 3, but"),
        ([1, 1, 3], None, "gives 3 for value 3 of 3"),
        ([3, 1], None, "gives 3 for value 1 of 2"),
        ([1, 3, 1.5], [10, 20, 30], "gives 3 at 20,"),
        ([[1, 1], [3, 1]], ["women", "men"], "gives 3 at women,"),
    ],
)
def test_a_miss_names_the_worst_place(formula, x, where):
    with pytest.raises(AssertionError, match=where):
        validate("x", formula, lambda h: np.ones(np.shape(formula)) + h / 100, x=x)


def test_the_report_gives_each_runs_error():
    text = validate("Size", [4, 4], lambda h: [4 + h**2 / 25, 4]).markdown()
    assert r"**Size**: the simulation converges to the formula, within $1.2 \times 10^{-5}$" in text
    for row in ("(2 values)", "order 2.0", "| 1 | 0.99 % |", "| 0.25 | 0.062 % |"):
        assert row in text
    assert "| 0, extrapolated | $10^{-8}$ or less |" in text
    off = validate("Size", 4.1, lambda h: 4 + 96 * h).markdown()
    assert "| 0, extrapolated | 0.1 % |" in off and r"| 1 | 96 % |" in off
    assert r"| 1 | $1.0 \times 10^{0}$ |" in validate("Size", 0, lambda h: h).markdown()
    assert "to rounding." in validate("Size", 1, lambda h: 1).markdown()


BAND = SimpleNamespace(estimate=[10, 20], low=[9, 17], high=[12, 21])


def test_a_band_includes_its_edges_and_nothing_beyond():
    found = validate_random("x", [9, 21], BAND, figure=False)
    assert (found.tolerance.tolist(), found.simulated.tolist()) == ([2, 3], [10, 20])
    assert "at most 3 from the simulated value, and the formula lies at most 1 " in found.text
    assert found.picture is None
    for formula, band in (([8.9, 20], "9 to 12"), ([10, 21.1], "17 to 21")):
        with pytest.raises(AssertionError, match=f"outside the band from {band}"):
            validate_random("x", formula, BAND)
    with pytest.raises(fd.InputError, match="give a band"):
        validate_random("x", [10, 20], SimpleNamespace(estimate=[10, 20]))


def drawn(line):
    return np.array(line.get_data()).tolist()


def test_the_figure_of_a_curve():
    ages = np.arange(60.0, 0, -1)
    found = validate("Size", 2 * ages, lambda h: 2 * ages * (1 + h / 100), x=ages, xlabel="Age")
    values, errors = found.picture.draw().axes
    formula, dots = values.lines
    assert drawn(formula) == [sorted(ages), sorted(2 * ages)] and formula.get_linestyle() == "-"
    assert 10 < len(dots.get_xdata()) < 30
    assert dots.get_ydata() == pytest.approx(2.005 * dots.get_xdata())
    assert (values.get_xlabel(), values.get_ylabel()) == ("Age", "Size")
    assert values.get_ylim()[0] < 2 < 120 < values.get_ylim()[1] < 130
    falling, tolerance = errors.lines
    assert drawn(falling) == [[1, 0.5, 0.25], [0.01, 0.005, 0.0025]]
    assert tolerance.get_ydata()[0] == 5e-5
    assert errors.get_ylim() == pytest.approx((1e-5, 1e-2)) and errors.xaxis_inverted()


@pytest.mark.parametrize(
    ("formula", "x", "ticks", "xlabel"),
    [
        (3, None, [""], ""),
        ([3, 5], None, ["1", "2"], "Value number"),
        ([3, 5], [2020, 1950], ["2020", "1950"], ""),
        ([3, 5, 4], list("cab"), list("cab"), ""),
    ],
)
def test_the_figure_of_separate_values(formula, x, ticks, xlabel):
    (values,) = (
        validate("A label too long for an axis to hold", formula, lambda h: formula, x=x)
        .picture.draw()
        .axes
    )
    marks, dots = values.lines
    assert drawn(marks) == drawn(dots) == [list(range(len(ticks))), np.ravel(formula).tolist()]
    assert marks.get_linestyle() == "None"
    assert [tick.get_text() for tick in values.get_xticklabels()] == ticks
    assert values.get_xlim() == (-0.5, len(ticks) - 0.5)
    assert (values.get_xlabel(), values.get_ylabel()) == (xlabel, "Value")


@pytest.mark.parametrize("slope", [0.03, 0.0205, 0.018])
def test_the_errors_and_the_tolerance_lie_clear_of_the_frame(slope):
    _, errors = validate("x", 1, lambda h: 1 + slope * h).picture.draw().axes
    low, high = errors.get_ylim()
    assert slope / 200 / 20 < low < slope / 200 / 1.2 and slope < high < 10 * slope


@pytest.mark.parametrize(("slope", "limits"), [(0.01, (95, 105)), (20, (90, 110))])
def test_the_axis_does_not_magnify_a_small_difference(slope, limits):
    values, _ = validate("x", 100, lambda h: [100 + slope * h, 100]).picture.draw().axes
    assert values.get_ylim() == pytest.approx(limits)


def test_the_figure_of_a_band():
    _, gaps = validate_random("x", [9, 21], BAND).picture.draw().axes
    assert drawn(gaps.lines[0]) == [[0, 1], [-1, 1]]
    assert [bar[:, 1].tolist() for bar in gaps.collections[0].get_segments()] == [[-1, 2], [-3, 1]]


def test_a_notebook_gets_the_text_and_then_the_figure(monkeypatch):
    outputs = []
    monkeypatch.setattr("IPython.display.publish_display_data", lambda *each: outputs.append(each))
    found = validate("Size", 1, lambda h: 1 + h)
    found._ipython_display_()
    (text,), (figure, metadata) = outputs
    assert text["text/markdown"] == found.markdown()
    assert base64.b64decode(figure["image/png"])[1:4] == b"PNG"
    pixels = int.from_bytes(base64.b64decode(figure["image/png"])[16:20], "big")
    assert pixels / 2 <= metadata["image/png"]["width"] <= pixels
    assert metadata["image/png"]["alt"].endswith("Their error falls with the step.")


FOUR = (2, 1, 0.5, 0.25)


def test_runs_are_exact_once_the_two_finest_agree_and_no_sooner():
    found = validate("x", 5, {2: 7, 1: 6, 0.5: 5 + 1e-11, 0.25: 5}.get, FOUR)
    assert (found.order, found.simulated) == (None, 5)
    faint = validate("x", 1, lambda h: 1 + 2e-8 * h**2)
    assert faint.order == pytest.approx(2) and faint.simulated == pytest.approx(1, abs=1e-14)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_the_verdict_does_not_depend_on_the_unit(unit):
    found = validate("x", 5 * unit, lambda h: unit * (5 + h**2))
    assert found.tolerance / unit == pytest.approx(0.02 / 16, rel=1e-4)
    with pytest.raises(AssertionError, match="no steady order"):
        validate("x", 5 * unit, lambda h: unit * (5 + h**0.5 + h**2), FOUR)
    exact = unit * np.array([1, 1e-3])
    assert validate("x", exact, lambda h: exact).tolerance / exact == pytest.approx(1e-9, abs=1e-15)


def test_runs_of_nothing_but_rounding_are_zero():
    assert validate("x", 0, lambda h: 1e-15 / h).order is None
    assert (validate("x", 0, lambda h: [0, 0], x=[0, 1]).tolerance > 0).all()


@pytest.mark.parametrize("drift", [(0, 0, 0, 1), (0, 1, 2, 3)], ids=["late", "steady"])
def test_a_small_measure_may_not_drift_behind_a_large_one_that_settles(drift):
    with pytest.raises(AssertionError, match="one of the values"):
        validate("x", 1, lambda h: [1 + h**2, 1 + drift[FOUR.index(h)] / 2**20], FOUR)


def test_each_measure_is_judged_by_its_last_changes():
    wobble = dict(zip(FOUR, (0, -4e-6, 1e-6, 0), strict=True))
    found = validate("x", 1, lambda h: [1 + h**2, 1 + h / 1000, 1 + wobble[h]], FOUR)
    assert found.simulated[:2] == pytest.approx(1, rel=1e-12)


def test_the_worst_value_is_the_worst_for_its_size():
    with pytest.raises(AssertionError, match="gives 1.5 for value 2"):
        validate("x", [1001, 1.5], lambda h: [1000, 1])
    text = validate("x", [4.1, 4], lambda h: [4 + 96 * h] * 2).markdown()
    assert "| 0, extrapolated | 0.1 % |" in text


def test_the_figure_has_a_line_for_each_row_and_shows_small_values_whole():
    rows = np.array([[1, 2, 3], [4, 5, 6]]) / 1e4
    (values,) = validate("x", rows, lambda h: rows, x=[0, 5, 10]).picture.draw().axes
    assert [drawn(line) for line in values.lines[:2]] == [[[0, 5, 10], list(row)] for row in rows]
    low, high = values.get_ylim()
    assert low < rows.min() and rows.max() < high


def test_the_figure_of_a_band_along_a_curve(monkeypatch):
    band = SimpleNamespace(estimate=[10, 20, 30], low=[9, 18, 27], high=[14, 25, 36])
    picture = validate_random("x", [10, 20, 30], band, x=[0, 5, 10]).picture
    (shade,) = picture.draw().axes[1].collections
    corners = {(0, -1), (5, -2), (10, -3), (0, 4), (5, 5), (10, 6)}
    assert set(map(tuple, shade.get_paths()[0].vertices)) == corners
    monkeypatch.setattr(picture, "png", bytes)
    assert picture.output()[0]["text/plain"].endswith("inside the confidence band.")
