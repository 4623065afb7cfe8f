"""Cohort survival under delayed senescence, and its limit (Schmertmann and Rau 2015)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError, Mortality, Schedules
from ..schedules.delayed_senescence import DelayedSenescence
from ..schedules.fitting import FittedLifeTable
from ..schedules.inputs import finite, positive


def implied_deaths(population: Schedules) -> tuple[Floats, Floats]:
    """The deaths that a population's rates imply, and its women, at each age from 0 to 100."""
    table, edges = population.life_table, np.arange(102)
    women = population.require_age_structure("smoothing").single_years(table)[:101]
    rates = -np.diff(table.survival(edges)) / table.person_years(edges)
    return rates[: women.size] * women, women


def smoothed(population: Schedules) -> Schedules:
    """The population, with Schmertmann and Rau's fit to its implied deaths as its life table."""
    deaths, women = implied_deaths(population)
    return replace(population, life_table=FittedLifeTable(range(deaths.size), deaths, women))


class LimitingMortality(Mortality):
    """Equation 21: the baseline up to the onset of senescence, and its hazard there ever after."""

    def __init__(self, baseline: Mortality, onset: float = 25.0) -> None:
        self.baseline, self.onset = baseline, positive(onset, "onset", or_zero=True)
        self.first_age, self.level = baseline.first_age, float(baseline.hazard(onset))
        if not 0 < self.level < np.inf:
            raise InputError(f"a hazard of {self.level:g} at age {onset:g} leaves no limit")

    @property
    def breaks(self) -> Floats:
        """The baseline's up to the onset, and the onset."""
        return np.union1d(self.baseline.breaks.clip(max=self.onset), self.onset)

    def _hazard(self, age: Floats) -> Floats:
        return np.asarray(self.baseline.hazard(np.minimum(age, self.onset)))

    def _cumulative_hazard(self, age: Floats) -> Floats:
        young = np.minimum(age, self.onset)
        return np.asarray(self.baseline.cumulative_hazard(young) + self.level * (age - young))

    def _life_expectancy(self, age: Floats) -> Floats:
        law, young = self.baseline, np.minimum(age, self.onset)
        reaching = np.exp(law.cumulative_hazard(young) - law.cumulative_hazard(self.onset))
        gained = 1 / self.level - law.life_expectancy(self.onset)
        return np.asarray(law.life_expectancy(young) + reaching * gained)


def cohort_survival(surface: DelayedSenescence, age: ArrayLike, time: ArrayLike) -> Floats:
    """The share still alive of the cohort that reaches this age at this time."""
    law, ages = surface.baseline, finite(age, "age")
    first, last = _slowed_between(surface, ages, time)
    stretch = 1 / (1 - surface.postponement)
    waited = ages - first - stretch * (last - first)
    before, after = law.cumulative_hazard(first), law.cumulative_hazard(last)
    summed = stretch * after - (stretch - 1) * np.where(np.isfinite(before), before, 0)
    return np.asarray(np.exp(-summed - waited * law.hazard(surface.onset)))


def survival_growth(surface: DelayedSenescence, age: ArrayLike, time: ArrayLike) -> Floats:
    """The yearly growth of cohort survival to an age: equation 22, for cohorts of any age."""
    law, pace = surface.baseline, surface.postponement
    first, last = _slowed_between(surface, finite(age, "age"), time)
    if not np.isfinite(hazard := law.hazard(last)).all():
        raise InputError(f"nobody lives to age {np.max(age):g}, so survival has no growth rate")
    return np.asarray(pace / (1 - pace) * (hazard - law.hazard(first)))


def _slowed_between(
    surface: DelayedSenescence, age: Floats, time: ArrayLike
) -> tuple[Floats, Floats]:
    """The ages of the baseline that a cohort has passed through at the slower pace."""
    passed = np.maximum(finite(time, "time"), 0)
    last = np.maximum(age - surface.postponement * passed, np.minimum(age, surface.onset))
    return np.minimum(last, np.maximum(age - passed, surface.onset)), last
