"""Momentum along a fall of fertility, from simulated births and cohorts."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, Mortality, Schedules
from ..schedules.inputs import finite
from .cohort_component import cohort_component
from .renewal import renewal

_STEP = 0.25
_AGES = np.arange(_STEP / 2, 130, _STEP)


class ChangingMortality(Protocol):
    """Death rates that depend on the time."""

    def hazard(self, age: ArrayLike, time: ArrayLike) -> Floats:
        """The force of mortality at an age and a time."""

    def period(self, time: float) -> Mortality:
        """The life table of one time."""


class Path(NamedTuple):
    """Births, over those at the onset, and momentum."""

    births: Floats
    momentum: Floats


def mothers_ages(schedules: Schedules) -> tuple[float, float]:
    """The mean and standard deviation of the age of childbearing in the stationary population."""
    weights = _net_maternity(schedules, _AGES)
    mean = np.average(_AGES, weights=weights)
    return float(mean), float(np.average((_AGES - mean) ** 2, weights=weights) ** 0.5)


def decline_from(schedules: Schedules, pace: float, onset: float, times: ArrayLike) -> Path:
    """Solve the renewal equation for an NRR of exp(pace t), from a stable population at the onset.

    Survival and the age pattern of fertility are those of the schedules.
    """
    asked, weights = finite(times, "times"), _net_maternity(schedules, _AGES)
    nrr, shares = weights.sum() * _STEP, weights / weights.sum()
    rate = 0.0
    for _ in range(12):  # Newton's method, on the logarithm of Lotka's equation
        discounted = shares * np.exp(pace * onset - rate * _AGES)
        rate += np.log(discounted.sum()) / np.average(_AGES, weights=discounted)
    run = renewal(
        lambda time: np.exp(rate * (time - onset)),
        lambda age, time: _net_maternity(schedules, age) / nrr * np.exp(pace * time),
        start=onset,
        years=max(asked.max() - onset, 0) + 1,
        step=_STEP,
        oldest=schedules.fertility.edges[-1],
    )

    def births(dates: Floats) -> Floats:
        later = np.interp(dates, np.append(onset, run.midtimes), np.append(0, np.log(run.births)))
        return np.exp(np.where(dates < onset, rate * (dates - onset), later))

    cohorts, alive = births(asked[..., None] - _AGES), schedules.life_table.survival(_AGES)
    # At replacement each cohort has still to bear this many daughters for each girl born.
    ahead = 1 - shares.cumsum() + shares / 2
    return Path(births(asked), cohorts @ ahead / ahead.sum() * alive.sum() / (cohorts @ alive))


def frozen_momentum(
    births: Callable[[Floats], ArrayLike],
    mortality: ChangingMortality,
    birth_age: float,
    times: ArrayLike,
    step: float,
) -> Floats:
    """The final size over that at each time, when mortality then freezes and fertility replaces.

    All give birth at one age, which the step must divide. The final size is a mean over a cycle.
    """
    asked = finite(times, "times").ravel()
    start = asked.min() - 130
    past = cohort_component(
        [],
        mortality.hazard,
        births=births,
        start=start,
        years=asked.max() - start,
        step=step,
        keep=asked,
    )
    finals = [
        _final_size(women, mortality.period(time), birth_age, step)
        for time, women in zip(asked, past.structures, strict=True)
    ]
    return np.asarray(finals / past.structures.sum(axis=1))


def _final_size(women: Floats, law: Mortality, birth_age: float, step: float) -> float:
    cycle = round(birth_age / step)
    edges = step * np.arange(cycle + 1)
    # The births that would have left these girls, had the frozen rates always held.
    born = women[:cycle] / law.person_years(edges)
    later = renewal(
        lambda date: np.interp(-date, edges[:-1] + step / 2, born),
        lambda age, date: 1.0,
        birth_age=birth_age,
        years=200,
        step=step,
    )
    return float(later.population(law)[-cycle:].mean())


def _net_maternity(schedules: Schedules, age: Floats) -> Floats:
    return schedules.life_table.survival(age) * schedules.fertility.rate(age)
