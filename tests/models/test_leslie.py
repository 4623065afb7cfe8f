"""The Leslie matrix: reducible, periodic, and real."""

import numpy as np
import pytest

from formaldemog import Fertility, InputError, Rectangular, country
from formaldemog.models.leslie import Leslie
from formaldemog.models.stable import Stable
from formaldemog.schedules import Schedules

PERU = country("Peru", 1990)


def test_fibonacci_with_an_old_age():
    leslie, golden = Leslie([1, 1, 0], [1, 0.5, 0.25]), (1 + 5**0.5) / 2
    assert leslie.matrix.tolist() == [[1, 1, 0], [1, 0, 0], [0, 0.5, 0.25]]
    assert leslie.growth_factor == pytest.approx(golden)
    # The second root is negative: by real part, the ratio would be another.
    assert leslie.damping_ratio == pytest.approx(golden**2)
    assert leslie.converges


def test_the_textbooks_conventions():
    leslie = Leslie.from_table([4, 3, 2, 1], [0, 0.2, 0.1, 0])
    first_row = [2 * 0.75 * 0.2, 2 * (0.2 + 0.1 * 2 / 3), 2 * 0.1, 0]
    expected = [first_row, [0.75, 0, 0, 0], [0, 2 / 3, 0, 0], [0, 0, 1 / 3, 1 / 3]]
    assert leslie.matrix == pytest.approx(np.array(expected))


def test_a_human_matrix_is_reducible_and_converges():
    leslie = Leslie.from_schedules(PERU)
    assert leslie.matrix.shape == (21, 21) and not leslie.matrix[0, 11:].any()
    moduli = np.sort(np.abs(np.linalg.eigvals(leslie.matrix)))
    assert leslie.damping_ratio == pytest.approx(moduli[-1] / moduli[-2])
    final = np.linalg.matrix_power(leslie.matrix, 200)[:, 3]
    assert leslie.stable_structure == pytest.approx(final / final.sum(), rel=1e-10)
    assert leslie.stable_structure == pytest.approx(Stable(PERU).shares(range(0, 101, 5)), abs=2e-4)


def test_the_growth_rate_tends_to_lotkas_at_second_order():
    rates = [np.log(Leslie.from_schedules(PERU, step).growth_factor) / step for step in (1, 0.5)]
    coarse, fine = np.array(rates) - Stable(PERU).intrinsic_rate
    assert abs(coarse) < 5e-6 and coarse / fine == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize(
    ("births", "converges"),
    [
        ([0, 0, 2, 0, 0], False),
        ([0, 1, 0, 1, 0], False),
        ([0, 0, 0, 0, 2], False),
        ([0, 1, 1, 0, 0], True),
        ([2, 0, 0, 0, 0], True),
    ],
)
def test_fertile_ages_with_a_common_divisor_never_converge(births, converges):
    leslie = Leslie(births, [0.9, 0.9, 0.9, 0.9, 0])
    assert leslie.converges is converges
    assert converges or leslie.damping_ratio == 1
    shares = leslie.stable_structure
    assert leslie.matrix @ shares == pytest.approx(leslie.growth_factor * shares)


def test_a_fertile_open_group_breaks_the_period():
    leslie = Leslie([0, 2], [1, 1])
    assert [leslie.growth_factor, leslie.damping_ratio] == pytest.approx([2, 2])
    assert leslie.stable_structure == pytest.approx([0.5, 0.5])


def test_ages_that_nobody_reaches_do_not_count():
    assert not Leslie([0, 2, 2], [1, 0, 0]).converges


def test_an_open_group_that_outlasts_the_births():
    leslie = Leslie([0.4, 0], [1, 0.8])
    assert leslie.damping_ratio == pytest.approx(0.5) and not leslie.converges
    with pytest.raises(InputError, match="no structure is stable"):
        leslie.stable_structure  # noqa: B018


def test_rectangular_survival_on_a_step_that_floats_cannot_hold():
    schedules = Schedules(Rectangular(6), Fertility([2, 3], [1, 1]), sex_ratio_at_birth=1)
    leslie = Leslie.from_schedules(schedules, step=0.1, open_age=8)
    assert leslie.growth_factor == pytest.approx(1)
    assert leslie.stable_structure == pytest.approx([1 / 60] * 60 + [0] * 21)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Leslie([1, 1], [1.1, 0]), "at most 1, not 1.1"),
        (lambda: Leslie([1, -1], [1, 0]), "zero or positive, not -1"),
        (lambda: Leslie([1, 1, 1], [1, 0]), "one value each"),
        (lambda: Leslie([1], [0]), "two or more"),
        (lambda: Leslie([0, 0], [1, 0]).growth_factor, "nobody gives birth"),
        (lambda: Leslie.from_schedules(PERU, step=3), "step of 3 does not divide"),
        (lambda: Leslie.from_schedules(PERU, open_age=40), "below the end of childbearing"),
    ],
)
def test_bad_input(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_the_open_age_must_follow_the_last_fertile_group_whole():
    schedules = Schedules(Rectangular(80), Fertility([20, 30], [0.1, 0.1], last_width=10))
    with pytest.raises(InputError, match="below the end of childbearing"):
        Leslie.from_schedules(schedules, 1, open_age=39)


def test_one_negative_survival_is_refused():
    with pytest.raises(InputError, match=r"zero or positive, not -0\.5"):
        Leslie([1, 1], [0.5, -0.5])


@pytest.mark.parametrize(
    ("births", "survival", "values"),
    [
        ([1, 0], [1, 1], [1, 0]),
        ([0, 0, 4], [1, 0.5, 0], 2 ** (np.array([0, 1, 5]) / 3)),
        ([0, 0, 0, 1], [1, 1, 0.5, 0.5], [1, 1, 1, 2]),
        ([0, 2, 2], [0.5, 0, 0.5], [1, 2, 0]),
        ([0, 2, 0], [0.5, 1, 1], [1, 2, 0]),
    ],
)
def test_reproductive_values_count_only_those_who_are_reached(births, survival, values):
    assert Leslie(births, survival).reproductive_values == pytest.approx(values)


def test_an_open_group_that_shrinks_just_as_births_do():
    with pytest.raises(InputError, match="no structure is stable"):
        Leslie([0.5, 0], [1, 0.5]).stable_structure  # noqa: B018


@pytest.mark.parametrize("groups", range(2, 9))
def test_one_fertile_age_is_periodic_whatever_the_old_do(groups):
    births = 2.3 * np.eye(groups)[-1]
    assert Leslie(births, [0.9] * (groups - 1) + [0]).damping_ratio == 1
    assert Leslie([*births, 0], [0.9] * groups + [0.5]).damping_ratio == 1


def test_the_first_group_tells_a_radix_and_the_last_two_survive_together():
    leslie = Leslie.from_table([50, 40, 30, 20, 60], [0, 0.01, 0, 0, 0])
    assert leslie.matrix[-1, -2:] == pytest.approx([0.75, 0.75])
    with pytest.raises(InputError, match="radix"):
        Leslie.from_table([51, 40, 30], [0, 0.01, 0])
