import numpy as np
import pytest

from formaldemog.schedules import InputError
from formaldemog.simulate.two_sexes import project_two_sexes

USUAL = {
    "counts": [[100, 200, 40], [80, 160, 16]],
    "hazards": [lambda age, time: np.log(2), lambda age, time: age * np.log(2)],
    "fertility": lambda age, time: (age == 1) * (time - 1999),
    "years": 2,
    "start": 2000,
    "female_share": 0.4,
}


def test_two_years_worked_out_in_full():
    women, men = project_two_sexes(**USUAL)
    assert women == pytest.approx(np.array([[100, 200, 40], [80, 50, 120], [40, 40, 85]]))
    assert men == pytest.approx(np.array([[80, 160, 16], [120, 80, 84], [60, 120, 61]]))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"counts": [1, 2]}, "must each be a pair"),
        ({"counts": [[1], [2]]}, "two ages or more"),
        ({"hazards": [0.1]}, "must each be a pair"),
        ({"counts": [[1, 1], [1, -1]]}, "count at age 1 is negative"),
        ({"female_share": 1.05}, "from 0 to 1"),
        ({"fertility": lambda age, time: 2000 - time}, "cannot be -1, as at age 0, time 2001"),
        ({"fertility": lambda age, time: 1e10, "years": 50}, "in year 2028 births pass"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(InputError, match=cause):
        project_two_sexes(**USUAL | change)


@pytest.mark.parametrize("share", [0, 1])
def test_all_births_may_be_of_one_sex(share):
    newborn = project_two_sexes(**USUAL | {"female_share": share})[:, 1, 0]
    assert newborn.tolist() == [200 * share, 200 * (1 - share)]


def test_by_default_time_starts_at_zero_and_487_in_1000_are_girls():
    people = project_two_sexes([[1, 0], [0, 0]], [0, 0], lambda age, time: 1000 + time, years=1)
    assert people[:, 1, 0] == pytest.approx([487, 513])
