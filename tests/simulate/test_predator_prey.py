import numpy as np
import pytest
from scipy.integrate import solve_ivp

from formaldemog.schedules import InputError
from formaldemog.simulate.predator_prey import predator_prey

RATES = {"alpha": 1.1, "beta": 0.4, "gamma": 0.1, "delta": 0.3}


def test_it_solves_the_equations_as_written():
    def change(time, numbers):
        x, y = numbers
        return 1.1 * x - 0.4 * x * y, -0.1 * y + 0.3 * x * y

    times = np.linspace(5, 45, 9)
    plain = solve_ivp(change, (5, 45), [1, 2], "DOP853", times, rtol=1e-11, atol=1e-13).y
    assert predator_prey(times, 1, 2, **RATES) == pytest.approx(plain, rel=1e-8)


def test_the_invariant_survives_a_hundred_crashes_of_the_prey():
    x, y = predator_prey(np.linspace(0, 10_000, 5001), 10, 10, **RATES | {"delta": 0.4})
    assert np.ptp(0.4 * x - 0.1 * np.log(x) + 0.4 * y - 1.1 * np.log(y)) < 1e-8
    assert 1e-23 < x.min() < 2e-23


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"times": [0, 1, 1]}, "increases"),
        ({"times": []}, "increases"),
        ({"prey": 0}, "prey must be positive"),
        ({"gamma": -1}, "gamma must be positive"),
        ({"tolerance": 1e-14}, "tolerance must be from"),
        ({"tolerance": 1}, "tolerance must be from"),
        ({"alpha": 1e200}, "too fast"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(InputError, match=cause):
        predator_prey(**{"times": [0, 1], "prey": 1, "predators": 2} | RATES | change)
