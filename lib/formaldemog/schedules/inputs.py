"""Checks on the numbers that users give, with errors that name the cause."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError as InputError

Floats = NDArray[np.float64]


def finite(values: ArrayLike, name: str) -> Floats:
    """A number or an array of them as floats, none missing or infinite."""
    array = floats(values, name)
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, not {array[~np.isfinite(array)][0]}")
    return array


def floats(values: ArrayLike, name: str) -> Floats:
    try:
        # NumPy would read a date as a count of days, and drop an imaginary part.
        if (given := np.asarray(values)).dtype.kind in "cmM":
            raise TypeError(f"{given.dtype} values are not real numbers")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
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


def whole(value: float, name: str) -> int:
    if (value := positive(value, name, or_zero=True)) % 1:
        raise InputError(f"{name} must be a whole number, not {value:g}")
    return int(value)


def one_of(value: str, allowed: Iterable[str], name: str) -> str:
    of_kind(value, str, name, "a word")
    if value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(allowed)}, not {value!r}")
    return value


def of_kind(value: object, kind: type, name: str, described: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {described}, not a {type(value).__name__}")


def exact_ages(age: ArrayLike, name: str = "age") -> Floats:
    ages = finite(age, name)
    if (ages < 0).any():
        raise InputError(f"age {ages.min():g} is negative")
    return ages


def require_broadcast(ages: Floats, times: Floats) -> None:
    try:
        np.broadcast_shapes(ages.shape, times.shape)
    except ValueError:
        raise InputError(f"ages of shape {ages.shape} do not fit times of {times.shape}") from None


def group_starts(ages: ArrayLike) -> Floats:
    """The ages at which groups start: at least one, none negative, each above the last."""
    starts = exact_ages(ages, "ages")
    if starts.ndim != 1 or not starts.size:
        raise InputError("ages must be a list with at least one age")
    if (unsorted := np.flatnonzero(np.diff(starts) <= 0)).size:
        before, after = starts[unsorted[0] : unsorted[0] + 2]
        raise InputError(f"ages must increase, but age {after:g} follows age {before:g}")
    starts.flags.writeable = False
    return starts


def single_ages(edges: Floats, name: str) -> Floats:
    """Every whole age from the first of these edges to the last."""
    if (bad := edges[(edges % 1 != 0) | (edges > 1e6)]).size:
        raise InputError(f"{name} needs whole ages up to a million, not age {bad[0]:g}")
    return np.arange(edges[0], edges[-1] + 1)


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


def from_age_zero(values: ArrayLike, name: str, width: float = 1.0) -> Floats:
    """The same for any number of equal age groups, from age 0."""
    array = floats(values, name)
    return by_age(width * np.arange(array.size, dtype=float), array, name)
