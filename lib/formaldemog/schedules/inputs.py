"""Checks on the numbers that users give, with errors that name the cause."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


class InputError(ValueError):
    """Input that cannot be used. The message names the cause in one line."""


def finite(values: ArrayLike, name: str) -> Floats:
    """A number or an array of them as floats, none missing or infinite."""
    array = floats(values, name)
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, not {array[~np.isfinite(array)][0]}")
    return array


def floats(values: ArrayLike, name: str) -> Floats:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numeric: {error}") from None


def number(value: float, name: str) -> float:
    array = finite(value, name)
    if array.ndim:
        raise InputError(f"{name} must be a single number")
    return float(array)


def positive(value: float, name: str, *, or_zero: bool = False) -> float:
    value = number(value, name)
    if value < 0 or (value == 0 and not or_zero):
        raise InputError(f"{name} must be {'zero or ' * or_zero}positive, not {value:g}")
    return value


def group_starts(ages: ArrayLike) -> Floats:
    """The ages at which groups start: at least one, none negative, each above the last."""
    starts = finite(ages, "ages")
    if starts.ndim != 1 or not starts.size:
        raise InputError("ages must be a list with at least one age")
    if (unsorted := np.flatnonzero(np.diff(starts) <= 0)).size:
        before, after = starts[unsorted[0] : unsorted[0] + 2]
        raise InputError(f"ages must increase, but age {after:g} follows age {before:g}")
    if starts[0] < 0:
        raise InputError(f"age {starts[0]:g} is negative")
    starts.flags.writeable = False
    return starts


def by_age(ages: Floats, values: ArrayLike, name: str) -> Floats:
    """One value for each age, none missing or negative."""
    array = floats(values, name)
    if array.shape != ages.shape:
        raise InputError(f"{ages.size} ages need {ages.size} values of {name}, not {array.size}")
    if (bad := np.flatnonzero(~np.isfinite(array) | (array < 0))).size:
        value = array[bad[0]]
        fault = "missing" if np.isnan(value) else "negative" if value < 0 else "infinite"
        raise InputError(f"{name} at age {ages[bad[0]]:g} is {fault}")
    array.flags.writeable = False
    return array
