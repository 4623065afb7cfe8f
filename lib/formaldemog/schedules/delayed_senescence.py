"""Mortality whose rise with age is postponed year after year."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .inputs import Floats, InputError, finite, number, positive
from .mortality import Mortality


@dataclass(frozen=True)
class DelayedSenescence:
    """Equation 20 of Schmertmann and Rau (2015), on any baseline.

    From time 0 the hazard above `onset` moves to older ages by `postponement` years a year, and
    the hazard at `onset` fills the gap. Before time 0 the baseline holds.
    """

    baseline: Mortality
    postponement: float
    onset: float = 25.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "postponement", number(self.postponement, "postponement"))
        object.__setattr__(self, "onset", positive(self.onset, "onset", or_zero=True))
        if not 0 <= self.postponement < 1:
            raise InputError(f"postponement must be from 0 to below 1, not {self.postponement:g}")
        if self.postponement and not np.isfinite(self._at_onset).all():
            raise InputError(f"nobody lives to the onset of senescence, age {self.onset:g}")

    def hazard(self, age: ArrayLike, time: ArrayLike) -> Floats:
        """The force of mortality. Ages and times broadcast."""
        delay = self.postponement * np.maximum(finite(time, "time"), 0)
        return self.baseline.hazard(self._baseline_age(finite(age, "age"), delay))

    def period(self, time: float) -> Mortality:
        """The rates of one moment, as a survival curve."""
        delay = self.postponement * number(time, "time")
        return _Period(self, delay) if delay > 0 else self.baseline

    def _baseline_age(self, age: Floats, delay: Floats | float) -> Floats:
        return np.maximum(age - delay, np.minimum(age, self.onset))

    @cached_property
    def _at_onset(self) -> tuple[float, float]:
        law = self.baseline
        return float(law.hazard(self.onset)), float(law.cumulative_hazard(self.onset))


class _Period(Mortality):
    def __init__(self, surface: DelayedSenescence, delay: float) -> None:
        self.surface, self.delay = surface, delay
        self.first_age = surface.baseline.first_age

    @property
    def breaks(self) -> Floats:
        ages, onset = self.surface.baseline.breaks, self.surface.onset
        moved = np.where(ages > onset, ages + self.delay, ages)
        return np.union1d(moved, [onset, onset + self.delay])

    def _hazard(self, age: Floats) -> Floats:
        return np.asarray(self.surface.baseline.hazard(self.surface._baseline_age(age, self.delay)))

    def _cumulative_hazard(self, age: Floats) -> Floats:
        surface = self.surface
        level, to_onset = surface._at_onset
        younger = np.asarray(surface._baseline_age(age, self.delay))
        # In a long run nearly all ages lie in the gap, where the baseline need not be asked.
        outside = younger != surface.onset
        summed = np.full(age.shape, to_onset)
        summed[outside] = surface.baseline.cumulative_hazard(younger[outside])
        return np.asarray(summed + level * (age - younger))

    def _life_expectancy(self, age: Floats) -> Floats:
        law, onset = self.surface.baseline, self.surface.onset
        level, to_onset = self.surface._at_onset
        gap = np.clip(onset + self.delay - age, 0, self.delay)
        in_gap = -np.expm1(-level * gap) / level if level else gap
        # Those who die in the gap lose what the baseline would have given them after the onset.
        gained = in_gap * (1 - level * law.life_expectancy(onset))
        reaching = np.exp(law.cumulative_hazard(np.minimum(age, onset)) - to_onset)
        younger = self.surface._baseline_age(age, self.delay)
        return np.asarray(law.life_expectancy(younger) + reaching * gained)

    def __repr__(self) -> str:
        return f"{self.surface.baseline!r} with senescence delayed by {self.delay:g} years"
