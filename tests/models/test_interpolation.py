import numpy as np
import pytest

from formaldemog.models.interpolation import along


@pytest.mark.parametrize("curve", [np.abs, np.sin, lambda t: np.cos(20 * t), np.tanh])
def test_a_symmetric_curve_is_not_mistaken_for_a_settled_one(curve):
    """Every other term of its series is zero, however slowly the rest fall."""
    times = np.linspace(-40, 40, 3001)
    assert along(curve, times) == pytest.approx(curve(times), abs=1e-11)
