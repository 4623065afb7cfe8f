import numpy as np
import pytest

from formaldemog import InputError
from formaldemog.models.peaks import highest


@pytest.mark.parametrize("top", [0.8, 0.9, 37.123456, 50, 99.2])
def test_a_peak_anywhere_inside_is_found(top):
    found = highest(lambda t: 3 - abs(t - top), 0, 100, "it")
    assert found == pytest.approx((top, 3), abs=2e-6)


@pytest.mark.parametrize("narrow", [20.3, 80.1])
def test_a_narrow_peak_beats_wide_ones_that_first_look_higher(narrow):
    def curve(t):
        wide = [
            height - (t - top) ** 2 / 50
            for top, height in [(5, 0.2), (40, 0.99), (60, 0.98), (95, 0.3)]
        ]
        return np.max([*wide, 1 - abs(t - narrow)], axis=0)

    assert highest(curve, 0, 128, "it") == pytest.approx((narrow, 1), abs=1e-5)


def test_a_top_midway_between_two_points():
    assert highest(lambda t: -abs(t - 40.5), 0, 128, "it") == pytest.approx((40.5, 0), abs=1e-6)


@pytest.mark.parametrize(
    ("curve", "first", "last"), [(np.exp, 0, 1), (np.negative, 0, 1), (np.cos, 1, -1)]
)
def test_no_peak_at_an_end_or_in_no_range(curve, first, last):
    with pytest.raises(InputError, match="the curve has no clear peak"):
        highest(curve, first, last, "the curve")
