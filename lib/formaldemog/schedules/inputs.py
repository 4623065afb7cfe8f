"""Checks on the numbers that users give, with errors that name the cause."""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError as InputError

Floats = NDArray[np.float64]


class DataWarning(UserWarning):
    """Input that can be used, but gives a figure that is hard to believe."""


class Fixed:
    """Attributes are set once and arrays are read-only, since others are computed from them."""

    def __setattr__(self, name: str, value: object) -> None:
        if name in self.__dict__ or isinstance(getattr(type(self), name, None), cached_property):
            kind = type(self).__name__
            raise FixedError(f"{name} cannot be changed: make a new {kind} with the new values")
        super().__setattr__(name, read_only(value) if isinstance(value, np.ndarray) else value)


class FixedError(InputError, AttributeError):
    """An assignment that would leave other attributes stale."""


def read_only(array: Floats) -> Floats:
    """The same array, closed to writing."""
    array.flags.writeable = False
    return array


def warn(message: str) -> None:
    """Give a DataWarning, at the line of the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("formaldemog."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)


def finite(values: ArrayLike, name: str) -> Floats:
    """A number or an array of them as floats, none missing or infinite."""
    array = floats(values, name)
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, not {array[~np.isfinite(array)][0]}")
    return array


def floats(values: ArrayLike, name: str) -> Floats:
    """A copy of numbers as floats, in which a masked value is NaN."""
    try:
        # NumPy would read a date as a count of days, and drop an imaginary part.
        if (given := np.asarray(values)).dtype.kind in "cmM":
            raise TypeError(f"{given.dtype} values are not real numbers")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be numeric: {error}") from None


def column(values: ArrayLike, name: str) -> Floats:
    """The same, with a table of one column taken as a list."""
    array = floats(values, name)
    return array[:, 0] if array.shape[1:] == (1,) else array


def aligned(ages: ArrayLike, *columns: Any) -> list[Any]:
    """Columns in the order of the ages. NumPy alone would drop a Series' index, and mix ages up."""
    own = earlier = _labels(ages)
    found = []
    for values in columns:
        labels = _labels(values)
        if labels is not None and labels != own:
            starts = column(ages, "ages").ravel().tolist()
            order = own if own is not None and set(own) == set(labels) else starts
            if labels != order and len(labels) == len(order) and set(labels) == set(order):
                if order is starts and values.index.name is None:
                    raise InputError(
                        "a Series' index holds the ages in another order: give .sort_index() "
                        "if it is the age, or .to_numpy() if it only numbers the rows"
                    )
                values, labels = values.loc[order], order
            if earlier not in (None, labels) and _clash(labels, earlier, values.index.name):
                raise InputError("the Series have different indexes: align them by age first")
            earlier = earlier if own else labels
        found.append(values)
    return found


def _labels(values: Any) -> list[Any] | None:
    return values.index.tolist() if hasattr(values, "loc") else None


def _clash(labels: list[Any], others: Any, name: object) -> bool:
    """Rows from two parts of one table have different labels, and yet belong side by side."""
    same_rows = set(labels) == set(others)
    shifted = str(name).lower() == "age" and bool(set(labels) & set(others))
    return len(labels) == len(others) and (
        same_rows or (shifted and others != [*range(len(others))])
    )


def sex_ratio(value: float) -> float:
    """Boys born for each girl. Zero stands for a model in which all births are girls."""
    ratio = positive(value, "sex_ratio_at_birth", or_zero=True)
    if ratio > 5 or 0.45 < ratio < 0.55:
        raise InputError(
            f"sex_ratio_at_birth is boys for each girl, such as 1.05, not {ratio:g}: "
            "it is neither a figure per 100 nor a share of the births"
        )
    return ratio


def number(value: float, name: str) -> float:
    """One finite number."""
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    array = finite(value, name)
    if array.ndim:
        raise InputError(f"{name} must be a single number")
    return float(array)


def positive(value: float, name: str, *, or_zero: bool = False) -> float:
    """One number above zero."""
    value = number(value, name)
    if value < 0 or (value == 0 and not or_zero):
        allowed = "zero or positive" if or_zero else "positive"
        raise InputError(f"{name} must be {allowed}, not {value:g}")
    return value


def whole(value: float, name: str) -> int:
    """One of 0, 1, 2, ..."""
    if (value := positive(value, name, or_zero=True)) % 1:
        raise InputError(f"{name} must be a whole number, not {value:g}")
    return int(value)


def one_of(value: str, allowed: Iterable[str], name: str) -> str:
    """One of the allowed words."""
    of_kind(value, str, name, "a word")
    if value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(allowed)}, not {value!r}")
    return value


def of_kind(value: object, kind: type, name: str, described: str) -> None:
    """Refuse an object of another class."""
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {described}, not a {type(value).__name__}")


def exact_ages(age: ArrayLike, name: str = "age") -> Floats:
    """Ages, none negative."""
    ages = finite(age, name)
    if (ages < 0).any():
        raise InputError(f"age {ages.min():g} is negative")
    return ages


def require_broadcast(ages: Floats, times: Floats) -> None:
    """Refuse ages and times whose shapes do not fit together."""
    try:
        np.broadcast_shapes(ages.shape, times.shape)
    except ValueError:
        raise InputError(f"ages of shape {ages.shape} do not fit times of {times.shape}") from None


def group_starts(ages: ArrayLike) -> Floats:
    """The ages at which groups start: at least one, none negative, each above the last."""
    starts = exact_ages(column(ages, "ages"), "ages")
    if starts.ndim != 1 or not starts.size:
        raise InputError("ages must be a list with at least one age")
    if (unsorted := starts[1:] <= starts[:-1]).any():
        before, after = starts[:-1][unsorted][0], starts[1:][unsorted][0]
        raise InputError(f"ages must increase, but age {after:g} follows age {before:g}")
    return read_only(starts)


def single_ages(edges: Floats, name: str) -> Floats:
    """Every whole age from the first of these edges to the last."""
    if (bad := edges[(edges % 1 != 0) | (edges > 1e6)]).size:
        raise InputError(f"{name} needs whole ages up to a million, not age {bad[0]:g}")
    return np.arange(edges[0], edges[-1] + 1)


def by_age(ages: Floats, values: ArrayLike, name: str) -> Floats:
    """One value for each age, none missing or negative."""
    array = column(values, name)
    if array.shape != ages.shape:
        given = f"a table of shape {array.shape}" if array.ndim > 1 else array.size
        raise InputError(f"{ages.size} ages need {ages.size} values of {name}, not {given}")
    if (bad := ~np.isfinite(array) | (array < 0)).any():
        value = array[bad][0]
        fault = "missing" if np.isnan(value) else "negative" if value < 0 else "infinite"
        raise InputError(f"{name} at age {ages[bad][0]:g} is {fault}")
    return read_only(array)


def from_age_zero(values: ArrayLike, name: str, width: float = 1.0) -> Floats:
    """The same for any number of equal age groups, from age 0."""
    array = floats(values, name)
    return by_age(width * np.arange(array.size, dtype=float), array, name)
