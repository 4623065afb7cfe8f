"""The top of a curve that is cheap to ask at many times at once."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..schedules import Floats, InputError

# Each round narrows the search sixteenfold. A flat top has no sharper time than the last gives.
_POINTS, _ROUNDS = 33, 5
# The first look is closer, and so many of its tops are followed up, for a curve with several.
_FIRST_POINTS, _RIVALS = 129, 3


def highest(
    curve: Callable[[Floats], Floats], first: float, last: float, name: str
) -> tuple[float, float]:
    """The time and the height of the curve's highest peak, which must lie between two times."""
    times = np.linspace(first, last, _FIRST_POINTS)
    values = curve(times)
    if last <= first or values.argmax() in (0, _FIRST_POINTS - 1):
        raise InputError(f"{name} has no clear peak")
    tops = np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])) + 1
    rivals = tops[values[tops].argsort()][-_RIVALS:]
    height, time = max(_narrowed(curve, times[top - 1], times[top + 1]) for top in rivals)
    return time, height


def _narrowed(curve: Callable[[Floats], Floats], first: float, last: float) -> tuple[float, float]:
    for _ in range(_ROUNDS):
        times = np.linspace(first, last, _POINTS)
        values = curve(times)
        best = 1 + int(values[1:-1].argmax())
        first, last = times[best - 1], times[best + 1]
    return float(values[best]), float(times[best])
