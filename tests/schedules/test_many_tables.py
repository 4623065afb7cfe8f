"""Many tables at once, against one at a time."""

import numpy as np
import pytest

from formaldemog import LifeTable
from formaldemog.schedules.many_tables import ManyTables

AGES = np.array([0.0, 1, 5, 20, 50, 70])
RATES = np.array([[0.15, 0.03, 0.004, 0.01, 0.03, 0.2], [0.004, 2e-4, 1e-4, 1e-3, 0.01, 0.1]])


@pytest.mark.parametrize("options", [{}, {"sex": "male"}])
def test_each_row_is_a_life_table(options):
    many, ages = ManyTables(AGES, RATES, **options), np.array([0, 0.3, 1, 4.5, 33, 69.9])
    for row, rates in enumerate(RATES):
        one = LifeTable(AGES, rates, **options)
        assert many.e0[row] == pytest.approx(one.ex[0], rel=1e-12)
        assert many.survival(ages)[row] == pytest.approx(one.survival(ages), rel=1e-12)
        assert many.person_years(90)[row] == pytest.approx(one.person_years(range(91)), rel=1e-10)
