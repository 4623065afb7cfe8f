"""The demographic window: the peak in the share of a pseudostable population of working age."""

from typing import NamedTuple

import numpy as np

from ..schedules import InputError
from ..schedules.inputs import positive
from .peaks import highest
from .pseudostable import Pseudostable


class Peak(NamedTuple):
    """The time of the highest share, and that share."""

    time: float
    share: float


def window_peak(model: Pseudostable, youngest: float = 15, oldest: float = 65) -> Peak:
    """When the share between two ages is highest, and how high it is then."""
    youngest, oldest = positive(youngest, "youngest"), positive(oldest, "oldest")
    if model.k >= 0:
        raise InputError(f"the window needs falling fertility, not k = {model.k:g}")
    if oldest <= youngest:
        raise InputError(f"the oldest age, {oldest:g}, must be above the youngest, {youngest:g}")
    if not model.law.survival(oldest) or oldest >= (model.omega or np.inf):
        raise InputError(f"nobody outlives age {oldest:g}, so the window never closes")
    # The times when the largest cohort is of working age, and growth rates of 50 % either side.
    time = (youngest + oldest - model.mu) / 2
    reach = (oldest - youngest) / 2 - 0.5 * model.mu / model.k
    first, last = model.curve.around(time, reach)
    name = f"the share aged {youngest:g} to {oldest:g}"
    return Peak(*highest(lambda times: model.share(times, youngest, oldest), first, last, name))
