"""One birth a year, under Gompertz mortality that falls at a constant rate for ever.

The model is that of Schoen, Jonsson and Tufis, "A population with continually declining mortality".
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, Gompertz, InputError
from ..schedules.inputs import exact_ages, finite, number, positive, require_broadcast
from ..schedules.quadrature import gauss_panels

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ("cal", "e0", "mean_age_at_death", "mean_age", "cdr", "rni", "entropy")
# Panels of age end where the log of the cumulative hazard reaches these levels, so they follow
# the fall of the survival curve wherever it has moved. At the last, survival is exp(-45).
_LEVELS = (-36.0, -15.0, -6.0, -1.5, 1.0, 2.7, 3.8)
# The log of the hazard at birth. Below, rounding spoils the ninth digit; above, floats overflow.
_LOWEST, _HIGHEST = -1e6, 300.0
_TIMES_AT_ONCE = 256


@dataclass(frozen=True)
class DecliningMortality:
    """The hazard exp(A + b * age - c * time), in a population with one birth a year.

    `b` is the rate at which mortality rises with age, and `c` that at which it falls with time.
    `c` may be zero, equal to `b`, or above it.
    """

    A: float
    b: float
    c: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "A", number(self.A, "A"))
        object.__setattr__(self, "b", positive(self.b, "b, the rise of mortality with age,"))
        fall = positive(self.c, "c, the fall of mortality with time,", or_zero=True)
        object.__setattr__(self, "c", fall)
        if self.A >= 0:
            raise InputError(
                f"A is the logarithm of the hazard at birth at time 0, so it must be negative, "
                f"not {self.A:g}"
            )

    def hazard(self, age: ArrayLike, time: ArrayLike) -> Floats:
        """The force of mortality. Ages and times broadcast."""
        ages, level = self._points(age, time)
        with np.errstate(over="ignore"):
            return np.exp(level + self.b * ages)

    def log_survival(self, age: ArrayLike, time: ArrayLike) -> Floats:
        """The logarithm of `survival`, which keeps its digits where survival is 0 or 1."""
        with np.errstate(over="ignore"):
            return -_cumulative_hazard(*self._points(age, time), self.b, self.c)

    def survival(self, age: ArrayLike, time: ArrayLike) -> Floats:
        """The share still alive of the cohort that reaches this age at this time."""
        return np.exp(self.log_survival(age, time))

    def period(self, time: float) -> Gompertz:
        """The rates of one moment, as a survival curve."""
        level = self._level(number(time, "time"))
        if level < -700:
            raise InputError(f"the hazard at birth at time {time:g} is too small for a float")
        return Gompertz(alpha=float(np.exp(level)), beta=self.b)

    def measures(self, t: ArrayLike) -> pd.DataFrame:
        """A row per time: the size `cal`, period `e0`, mean ages, crude rates and entropy."""
        import pandas as pd

        times = np.atleast_1d(finite(t, "time"))
        if times.ndim > 1:
            raise InputError("time must be a number or a flat list of numbers")
        levels, rows = self._level(times), np.empty((times.size, len(_COLUMNS)))
        for first in range(0, times.size, _TIMES_AT_ONCE):
            some = slice(first, first + _TIMES_AT_ONCE)
            rows[some] = self._measures(levels[some, None])
        return pd.DataFrame(rows, pd.Index(times, name="time"), _COLUMNS)

    def older_than(self, age: ArrayLike, time: ArrayLike) -> Floats:
        """The number of people above an age, to within 1e-15 of the whole population."""
        youngest, level = (part[..., None] for part in self._points(age, time))
        edges = np.maximum(_edges(level, self.b, self.c, _LEVELS), youngest)
        ages, weights = _nodes(edges)
        with np.errstate(over="ignore"):
            return np.asarray(
                np.vecdot(weights, np.exp(-_cumulative_hazard(ages, level, self.b, self.c)))
            )[()]

    def retirement_age(self, t: ArrayLike, initial: float = 65, entry: float = 20) -> Floats:
        """The age that keeps the ratio of retired to active people as it is at time 0.

        People are active from age `entry`, and at time 0 they retire at age `initial`.
        """
        initial, entry = number(initial, "initial"), positive(entry, "entry", or_zero=True)
        if initial <= entry:
            raise InputError(f"retirement at age {initial:g} must come after entry at {entry:g}")
        share = self.older_than(initial, 0) / max(float(self.older_than(entry, 0)), 1e-300)
        retired = share * self.older_than(entry, t)
        if (retired < 1e-9).any():
            raise InputError("almost nobody lives to retire, so no age keeps the ratio")
        # The number above an age is convex in that age, so Newton's steps rise to the root.
        age, step = np.full(retired.shape, entry), np.ones(retired.shape)
        while (step > 1e-8 * age).any():
            step = (self.older_than(age, t) - retired) / self.survival(age, t)
            age = age + step
        return age

    def _level(self, time: Floats | float) -> Floats:
        """The logarithm of the hazard at birth: all that the measures need to know of time."""
        with np.errstate(over="ignore"):
            level = self.A - self.c * np.asarray(time)
        if (outside := (level < _LOWEST) | (level > _HIGHEST)).any():
            raise InputError(
                f"time {np.asarray(time)[outside][0]:g} is out of reach: "
                f"A - c * time must lie between {_LOWEST:,.0f} and {_HIGHEST:g}"
            )
        return level

    def _points(self, age: ArrayLike, time: ArrayLike) -> tuple[Floats, Floats]:
        ages, level = exact_ages(age), self._level(finite(time, "time"))
        require_broadcast(ages, level)
        return ages, np.asarray(level)

    @cached_property
    def _levels(self) -> tuple[float, ...]:
        """When c > b, deaths spread c / b times further below the fall of the survival curve."""
        doublings = int(np.ceil(np.log2(max(self.c / self.b, 1))))
        return (*(_LEVELS[0] * 2.0**n for n in range(doublings, 0, -1)), *_LEVELS)

    def _measures(self, level: Floats) -> Floats:
        b, c = self.b, self.c
        edges = _edges(level, b, c, self._levels)
        ages, weights = _nodes(edges)
        summed = _cumulative_hazard(ages, level, b, c)
        people = weights * np.exp(-summed)
        cal = people.sum(axis=1)
        entropy = np.vecdot(people / cal[:, None], summed)
        # Deaths in units of the hazard at the top age: for c > b their number underflows.
        dying = people * np.exp(b * (ages - edges[:, -1:]))
        deaths = dying.sum(axis=1)
        cdr = deaths / cal * np.exp(level[:, 0] + b * edges[:, -1])
        # A period life table is a cohort's in which mortality has stopped falling.
        years, spans = _nodes(_edges(level, b, 0.0, _LEVELS))
        e0 = np.vecdot(spans, np.exp(-_cumulative_hazard(years, level, b, 0.0)))
        mean_ages = np.vecdot(dying, ages) / deaths, np.vecdot(people, ages) / cal
        # Growth is exactly c times entropy. Births less deaths would cancel as c nears zero.
        return np.column_stack([cal, e0, *mean_ages, cdr, c * entropy, entropy])


def _discounted(years: Floats, rate: float) -> Floats:
    """The integral of exp(-rate * x) over these years, continuous through a rate of zero."""
    return np.expm1(-rate * years) / -rate if rate > 1e-100 else years


def _cumulative_hazard(age: Floats, level: Floats, b: float, c: float) -> Floats:
    """exp(level) (exp(b age) - exp(c age)) / (b - c), which is symmetric in b and c."""
    return np.exp(level + max(b, c) * age) * _discounted(age, abs(b - c))


def _edges(level: Floats, b: float, c: float, levels: tuple[float, ...]) -> Floats:
    """Age 0, and roughly the ages at which the log of the cumulative hazard has these levels."""
    # The cumulative hazard is that of a Gompertz law of this slope, times a factor that changes
    # slowly with age. That law can be inverted, and the factor is matched at the top age.
    slope = max(b, c)
    start = shift = np.log(slope) - level
    for _ in range(4):
        top = np.logaddexp(0, shift + levels[-1]) / slope
        shift = start + np.log(_discounted(top, slope) / _discounted(top, abs(b - c)))
    return np.asarray(np.logaddexp(0, shift + np.array([-np.inf, *levels])) / slope)


def _nodes(edges: Floats) -> tuple[Floats, Floats]:
    ages, weights = gauss_panels(edges)
    shape = (*ages.shape[:-2], ages.shape[-2] * ages.shape[-1])
    return ages.reshape(shape), weights.reshape(shape)
