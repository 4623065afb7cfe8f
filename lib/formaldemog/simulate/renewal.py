"""The renewal equation, B(t) = integral of maternity(a, t) B(t - a) da, solved step by step."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError, Mortality
from ..schedules.inputs import positive
from ..schedules.quadrature import gauss_panels
from .grid import KNOTS, TOO_MANY, Surface, checked_step, rates_on, steps_in, time_grid

History = float | Callable[[Floats], ArrayLike]


@dataclass(frozen=True)
class Renewal:
    """`births`, per year, are at `midtimes`: the middle of the steps that `times` bound."""

    times: Floats
    births: Floats
    history: History
    step: float

    @property
    def midtimes(self) -> Floats:
        """The middle of each step."""
        return self.times[:-1] + self.step / 2

    def population(self, mortality: Mortality) -> Floats:
        """The survivors of all births, those of the history included, at each of `times`."""
        groups = steps_in(mortality.top_age(), self.step)
        births = np.append(_past(self.history, self.times[0], groups, self.step), self.births)
        lived = mortality.person_years(self.step * np.arange(groups + 1))
        return np.convolve(births, lived, "valid")


def renewal(
    history: History,
    maternity: Surface,
    *,
    years: float,
    step: float = 0.25,
    start: float = 0.0,
    oldest: float | None = None,
    birth_age: float | None = None,
) -> Renewal:
    """Carry on the births per year that `history`, a function of time, gives before `start`.

    `maternity(age, time)` is survival to that age times daughters per year at it, up to age
    `oldest`; it is given arrays that broadcast. With `birth_age` instead, all daughters are born at
    that age, and `maternity` is their number per newborn girl. That case is exact if the step
    divides the age. Jumps in time keep the second order if they fall between steps.
    """
    step = checked_step(step)
    times = time_grid(start, years, step)
    if oldest is not None and birth_age is None:
        ages, spread = _spread_ages(positive(oldest, "oldest"), step)
    elif birth_age is not None and oldest is None:
        ages, spread = _one_age(positive(birth_age, "birth_age"), step)
    else:
        raise InputError("give one of oldest, the last age of childbearing, and birth_age")
    lags = spread(np.zeros((1, ages.size))).size - 1
    middles = times[:-1] + step / 2
    births = np.append(_past(history, times[0], lags, step), np.zeros(middles.size))
    block = 2**18 // ages.size + 1
    for first in range(0, middles.size, block):
        moments = middles[first : first + block]
        weights = spread(rates_on(maternity, "maternity", age=ages, time=moments[:, None]))
        if (weights[:, 0] >= 1).any():
            raise InputError(f"the newborn replace themselves within a step of {step:g}")
        # Mothers born in the step itself put the unknown on both sides of the equation.
        weights = weights[:, :0:-1] / (1 - weights[:, :1])
        for index, row in enumerate(weights, first):
            births[index + lags] = born = row.dot(births[index : index + lags])
            if not born < TOO_MANY:
                raise InputError(f"in year {middles[index]:.0f} births pass {TOO_MANY:g}")
    return Renewal(times, births[lags:], history, step)


def _past(history: History, start: float, steps: int, step: float) -> Floats:
    return rates_on(history, "past births", time=start - step * (np.arange(steps, 0, -1) - 0.5))


def _spread_ages(oldest: float, step: float) -> tuple[Floats, Callable[[Floats], Floats]]:
    """Ages at which to ask for maternity, and its integral over the mothers born in each step."""
    edges = np.append(0, np.arange(step / 2, oldest, step))
    panels = np.union1d(np.append(edges, oldest), KNOTS[oldest > KNOTS])
    ages, weights = gauss_panels(panels, 3)
    firsts = 3 * np.searchsorted(panels, edges)
    return ages.ravel(), lambda values: np.add.reduceat(values * weights.ravel(), firsts, axis=1)


def _one_age(age: float, step: float) -> tuple[Floats, Callable[[Floats], Floats]]:
    """The same for a single age, shared between the two steps nearest to it."""
    shares = np.maximum(1 - np.abs(np.arange(steps_in(age, step) + 1) - age / step), 0)
    return np.full(shares.size, age), lambda values: values * shares
