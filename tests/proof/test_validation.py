"""validate passes right formulas, and fails wrong ones and runs that do not converge."""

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
    assert validate("x", 1, lambda step: 1 + step).picture.png()[1:4] == b"PNG"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2], lambda step: [1, 2, 3]), "shape"),
        ((1, lambda step: np.ones(int(1 / step))), "shape"),
        ((1, lambda step: 1, (1, 0.5)), "three or more"),
        ((1, lambda step: 1, (1, 1, 0.5)), "1.2 times"),
        ((1, 1.0), "function of the step"),
        ((np.nan, lambda step: 1), "finite"),
    ],
)
def test_bad_calls(arguments, cause):
    with pytest.raises(fd.InputError, match=cause):
        validate("x", *arguments)
