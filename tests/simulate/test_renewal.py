import numpy as np
import pytest

from formaldemog.schedules import Fertility, InputError, LifeTable, Rectangular
from formaldemog.simulate.renewal import renewal


def gains(error, steps=(1, 0.5, 0.25)):
    """The factors by which the error falls as the step halves."""
    errors = np.array([error(step) for step in steps])
    return errors[:-1] / errors[1:]


def test_second_order_with_a_kernel_positive_at_birth_and_a_rate_that_varies():
    def error(step):
        run = renewal(
            lambda t: np.exp(t), lambda a, t: 0.02 + 0.001 * t, years=40, step=step, oldest=90
        )
        t = run.midtimes
        # Nobody ages out, so the number ever born, from 1, grows at the rate given.
        exact = (0.02 + 0.001 * t) * np.exp(0.02 * t + 0.0005 * t**2)
        return np.abs(run.births / exact - 1).max()

    assert gains(error, (0.5, 0.25, 0.125)) == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize("step", [5, 1, 0.3])
def test_replacement_keeps_births_and_population_constant(step):
    table = LifeTable([0, 1, 5, 30, 70], [0.2, 0.03, 0.005, 0.01, 0.2])
    fertility = Fertility.normal(1, 28, 6)
    nrr = table.person_years(fertility.edges) @ fertility.rates
    run = renewal(
        7, lambda a, t: table.survival(a) * fertility.rate(a) / nrr, years=90, step=step, oldest=50
    )
    assert run.births == pytest.approx(7, rel=1e-10)
    assert run.population(table) == pytest.approx(7 * table.life_expectancy(), rel=1e-10)


def test_a_jump_in_births_keeps_the_second_order():
    def error(step):
        run = renewal(
            lambda t: np.exp(0.03 * t),
            lambda a, t: (a > 20) / 20,
            years=1500,
            step=step,
            oldest=40,
        )
        # The integral of B(t - a) times the maternity left above a is conserved; its weight is 30.
        left = 1 / 0.03 - (np.exp(-0.6) - np.exp(-1.2)) / (20 * 0.03**2)
        return run.births[-1] - left / 30

    assert gains(error, (2, 1, 0.5)) == pytest.approx(4, rel=0.02)


def test_a_single_birth_age_is_exact_when_the_step_divides_it():
    k, mu = -0.002, 30

    def births(t):
        return np.exp(k * t * (t + mu) / (2 * mu))

    def error(step):
        run = renewal(
            births, lambda a, t: np.exp(k * t), years=200, step=step, start=-70, birth_age=mu
        )
        assert run.times[0] == -70
        return np.abs(run.births / births(run.midtimes) - 1).max()

    assert error(5) < 1e-13
    assert error(0.1) < 1e-13
    assert gains(error, (mu / 40.3, mu / 80.3)) == pytest.approx(4, rel=0.05)


def test_population_counts_the_history_and_the_run():
    run = renewal(1, lambda a, t: 2, years=40, step=5, birth_age=30)
    assert run.population(Rectangular(60))[[0, 1, 6, 8]] == pytest.approx([60, 65, 90, 120])


def test_a_long_run_crosses_blocks_of_time():
    run = renewal(1, lambda a, t: (1 + (t > 600)) / 40, years=601, step=0.25, oldest=40)
    assert run.births[:2400] == pytest.approx(1)
    assert run.births[2400] == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"oldest": None}, "give one of"),
        ({"birth_age": 30}, "give one of"),
        ({"oldest": 0}, "oldest must be positive"),
        ({"step": 0}, "step must be from"),
        ({"step": 5.5}, "step must be from"),
        ({"years": -1}, "years must be zero or positive"),
        ({"years": 1e9}, "ten million steps"),
        ({"history": lambda t: t}, "past births cannot be -"),
        ({"history": lambda t: np.exp(-100 * t)}, "past births cannot be inf"),
        ({"maternity": lambda a, t: np.where(t > 3, -1, 0)}, "cannot be -1, as at age .*time 3.5"),
        ({"maternity": lambda a, t: [1, 2]}, "one value for each age and time"),
        ({"maternity": lambda a, t: 2.1 * (t > 5)}, "replace themselves within a step"),
        ({"maternity": lambda a, t: 1, "years": 1000}, "in year 5\\d\\d births pass"),
    ],
)
def test_bad_input(change, cause):
    usual = {"history": 1, "maternity": lambda a, t: 0.02, "years": 10, "step": 1, "oldest": 50}
    with pytest.raises(InputError, match=cause):
        renewal(**usual | change)


def test_the_history_is_counted_up_to_the_start():
    run = renewal(lambda t: t, lambda a, t: 1, years=5, step=1, start=100, birth_age=30)
    assert run.population(Rectangular(10))[0] == pytest.approx(950)


def test_newborn_who_just_replace_themselves():
    with pytest.raises(InputError, match="replace themselves"):
        renewal(1, lambda a, t: 2, years=1, step=1, birth_age=0.5)


def test_by_default_quarter_years_from_time_zero():
    assert renewal(1, lambda a, t: 1, years=0.5, birth_age=30).times.tolist() == [0, 0.25, 0.5]
