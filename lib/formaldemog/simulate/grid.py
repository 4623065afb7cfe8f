"""The steps of a simulation, and the rates that a user's function gives on them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError
from ..schedules.inputs import floats, number, positive

# A function of age and time, given arrays that broadcast.
Surface = Callable[[Any, Any], ArrayLike]

# Tabulated rates jump at whole ages and fall steeply after birth, so panels of age end there too.
KNOTS = np.union1d(np.linspace(0, 1, 65) ** 2, np.arange(121.0))

# Stands in for an infinite hazard, whose differences would be NaN.
FATAL = 1e12

# Counts stop here, well short of overflow within a step.
TOO_MANY = 1e280


def checked_step(step: float) -> float:
    """A step that a simulation can take."""
    step = number(step, "step")
    if not 1e-4 <= step <= 5:
        raise InputError(f"step must be from 0.0001 to 5 years, not {step:g}")
    return step


def steps_in(years: float, step: float) -> int:
    """The fewest steps that cover the years, forgiving rounding."""
    return int(np.ceil(years / step - 1e-9))


def time_grid(start: float, years: float, step: float) -> Floats:
    """The ends of the steps that cover the years."""
    steps = steps_in(positive(years, "years", or_zero=True), step)
    if steps > 1e7:
        raise InputError(f"{years:g} years are more than ten million steps of {step:g}")
    return number(start, "start") + step * np.arange(steps + 1.0)


def rates_on(
    function: Callable[..., ArrayLike] | float, name: str, cap: float = np.inf, **where: Any
) -> Floats:
    """A function's values, or a constant, at the given ages or times. An error names the place."""
    with np.errstate(over="ignore"):
        values = floats(function(*where.values()) if callable(function) else function, name)
    shape = np.broadcast_shapes(*map(np.shape, where.values()))
    try:
        values = np.broadcast_to(np.minimum(values, cap), shape)
    except ValueError:
        raise InputError(f"{name} must give one value for each {' and '.join(where)}") from None
    if (bad := ~(np.isfinite(values) & (values >= 0))).any():
        place = ", ".join(
            f"{key} {np.broadcast_to(at, shape)[bad][0]:g}" for key, at in where.items()
        )
        raise InputError(f"{name} cannot be {values[bad][0]:g}, as at {place}")
    return values
