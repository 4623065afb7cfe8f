"""The one interface of mortality laws and life tables."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .inputs import Floats, InputError, finite, positive
from .quadrature import gauss_panels

# Survival of exp(-40) is below the rounding error of any sum that starts at 1.
_SPENT = 40.0
# A power of two, so that the strides of a search stay whole.
_AGES_AT_ONCE = 256


class Mortality(ABC):
    """A survival curve. Ages are in years, and may be arrays."""

    first_age: float = 0.0

    @abstractmethod
    def _hazard(self, age: Floats) -> Floats: ...

    @abstractmethod
    def _cumulative_hazard(self, age: Floats) -> Floats: ...

    @abstractmethod
    def _life_expectancy(self, age: Floats) -> Floats: ...

    @property
    def breaks(self) -> Floats:
        """The ages at which the hazard jumps: quadrature must not straddle them."""
        return np.empty(0)

    def hazard(self, age: ArrayLike) -> Floats:
        """The force of mortality, per year."""
        with np.errstate(over="ignore"):
            return self._hazard(self._ages(age))[()]

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """Minus the logarithm of survival, which keeps its digits where survival underflows."""
        with np.errstate(over="ignore"):
            return self._cumulative_hazard(self._ages(age))[()]

    def survival(self, age: ArrayLike) -> Floats:
        """The probability of living to this age."""
        return np.exp(-self.cumulative_hazard(age))

    def life_expectancy(self, age: ArrayLike = 0) -> Floats:
        """The mean years left to those who reach this age."""
        with np.errstate(over="ignore"):
            return self._life_expectancy(self._ages(age))[()]

    def person_years(self, edges: ArrayLike) -> Floats:
        """The years lived between successive ages, per birth: the life table's nLx."""
        ages = self._edges(edges)
        return -np.diff(self.survival(ages) * self.life_expectancy(ages))

    def top_age(self, survival: float = 1e-16) -> float:
        """The first whole age at which survival is no more than the given share."""
        target = -np.log(positive(survival, "survival"))
        low, stride = np.floor(self.first_age), 1.0
        while True:
            ages = low + stride * np.arange(_AGES_AT_ONCE + 1)
            spent = self.cumulative_hazard(ages[1:]) >= target
            if not spent.any():
                low, stride = ages[-1], stride * _AGES_AT_ONCE
            elif stride > max(1, 1e-15 * ages[-1]):
                low, stride = ages[spent.argmax()], stride / _AGES_AT_ONCE
            else:
                return float(ages[spent.argmax() + 1])

    def require_birth(self) -> None:
        """Refuse a table that starts later, where a calculation follows the newborn."""
        if self.first_age:
            raise InputError(f"the life table must start at birth, not at {self.first_age:g}")

    def _ages(self, age: ArrayLike) -> Floats:
        ages = finite(age, "age")
        if (ages < self.first_age).any():
            raise InputError(f"age {ages.min():g} is below the first age, {self.first_age:g}")
        return ages

    def _edges(self, edges: ArrayLike) -> Floats:
        ages = self._ages(edges)
        if not ages.ndim or (np.diff(ages) < 0).any():
            raise InputError("person-years need a list of ages in rising order")
        return ages


class Law(Mortality):
    """A smooth hazard given by a formula, whose life expectancy is found by quadrature."""

    @abstractmethod
    def _hazard_ahead(self, age: Floats, years: Floats) -> Floats:
        """The hazard summed over the years after an age. A difference would lose its digits."""

    def _cumulative_hazard(self, age: Floats) -> Floats:
        return self._hazard_ahead(np.zeros(()), age)

    def _life_expectancy(self, age: Floats) -> Floats:
        start = age.reshape(-1, 1)
        expectancy = np.zeros(age.size)
        alive = np.flatnonzero(np.isfinite(self._hazard(start)))
        # Panels shrink towards the start, where an infant hazard may fall steeply.
        shares = np.concatenate([[0], 2.0 ** np.arange(-16, -5), np.arange(1, 33) / 32])
        for rows in np.array_split(alive, alive.size // 1024 + 1):
            years, weights = gauss_panels(self._horizon(start[rows]) * shares)
            ahead = self._hazard_ahead(start[rows, None], years)
            expectancy[rows] = (weights * np.exp(-ahead)).sum(axis=(1, 2))
        return expectancy.reshape(age.shape)

    def _horizon(self, age: Floats) -> Floats:
        """The years after each age by which nearly all have died, by bisecting their logarithm."""
        low, high = np.full(age.shape, -1020.0), np.full(age.shape, 1020.0)
        for _ in range(16):
            middle = (low + high) / 2
            spent = self._hazard_ahead(age, 2.0**middle) > _SPENT
            low, high = np.where(spent, low, middle), np.where(spent, middle, high)
        return 2.0**high
