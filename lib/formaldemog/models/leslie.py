"""The Leslie matrix: renewal in age groups one step wide."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..schedules import Floats, InputError, Schedules
from ..schedules.inputs import finite, positive


class Leslie:
    """The matrix that moves women's age groups one step on.

    `births` is its first row: the girls alive after a step, per woman in each group. `survival`
    is each group's share that reaches the next; the last group's survivors stay in it.
    """

    def __init__(self, births: ArrayLike, survival: ArrayLike) -> None:
        births, survival = _columns(births, survival, "births and survival")
        if (survival > 1).any():
            raise InputError(f"survival must be at most 1, not {survival.max():g}")
        self.matrix: Floats = np.diag(survival[:-1], -1)
        self.matrix[0] = births
        self.matrix[-1, -1] += survival[-1]
        self._reaching = np.cumprod(np.append(1, survival[:-1]))
        self._fertile = np.flatnonzero(births * self._reaching)
        self._staying = float(survival[-1])

    @classmethod
    def from_table(cls, person_years: ArrayLike, maternity: ArrayLike) -> "Leslie":
        """From nLx for a radix of 1, ending with the open group's Tx, and daughters' rates.

        As in Preston, Heuveline and Guillot: women bear at the mean of the rates that they start
        and end the step with, and the last two groups survive together.
        """
        years, rates = _columns(person_years, maternity, "person-years and maternity")
        entering = np.append(years[:-2], [years[-2:].sum()] * 2)
        leaving = np.append(years[1:], years[-1])
        survival = np.divide(leaving, entering, out=np.zeros(years.size), where=entering > 0)
        survival = np.where(np.isclose(survival, 1, rtol=1e-12, atol=0), 1, survival)
        births = years[0] / 2 * (rates + survival * np.append(rates[1:], rates[-1]))
        return cls(births, survival)

    @classmethod
    def from_schedules(
        cls, schedules: Schedules, step: float = 5, open_age: float = 100
    ) -> "Leslie":
        """Groups `step` years wide, the last of which starts at `open_age`."""
        groups = positive(open_age, "open_age") / positive(step, "step")
        if not np.isclose(groups, round(groups)):
            raise InputError(f"a step of {step:g} does not divide the open age, {open_age:g}")
        mortality, fertility = schedules.life_table, schedules.fertility
        if fertility.cumulative(open_age) < fertility.cumulative(fertility.edges[-1]):
            raise InputError(f"the open age, {open_age:g}, is below the end of childbearing")
        edges = step * np.arange(round(groups) + 1)
        beyond = mortality.survival(open_age) * mortality.life_expectancy(open_age)
        rates = np.diff(fertility.cumulative(edges)) / step * schedules.female_share
        return cls.from_table(np.append(mortality.person_years(edges), beyond), np.append(rates, 0))

    @cached_property
    def _roots(self) -> NDArray[np.complex128]:
        """The eigenvalues of the groups up to the last fertile one, which are irreducible."""
        if not self._fertile.size:
            raise InputError("nobody gives birth, so there is no stable population")
        size = self._fertile[-1] + 1
        return np.linalg.eigvals(self.matrix[:size, :size]).astype(complex)

    @property
    def growth_factor(self) -> float:
        """The factor by which stable births grow in a step: the one positive root."""
        return float(self._roots.real.max())

    @property
    def damping_ratio(self) -> float:
        """The growth factor over the largest modulus of the other eigenvalues.

        The waves of a starting structure shrink by this factor a step, if it is above 1.
        """
        factor, open_is_fertile = self.growth_factor, self._roots.size == len(self.matrix)
        second = np.abs(np.delete(self._roots, self._roots.real.argmax())).max(initial=0)
        # Rounding must not decide whether a periodic matrix converges.
        if np.gcd.reduce(self._fertile + 1) > 1 and not (open_is_fertile and self._staying):
            second = factor
        if not open_is_fertile:
            second = max(second, self._staying)
        return float(factor / second) if second else np.inf

    @property
    def converges(self) -> bool:
        """Whether every population that has any births tends to the stable structure."""
        return self.damping_ratio > 1

    @property
    def stable_structure(self) -> Floats:
        """The shares by age group that a step leaves unchanged."""
        factor = self.growth_factor
        if self._staying >= factor:
            raise InputError("births shrink faster than the oldest die: no structure is stable")
        counts = self._reaching * factor ** -np.arange(self._reaching.size, dtype=float)
        counts[-1] /= 1 - self._staying / factor
        return np.asarray(counts / counts.sum())


def _columns(first: ArrayLike, second: ArrayLike, names: str) -> tuple[Floats, Floats]:
    first, second = finite(first, names), finite(second, names)
    if first.ndim != 1 or first.size < 2 or first.shape != second.shape:
        raise InputError(f"{names} need one value each for the same two or more age groups")
    if (lowest := min(first.min(), second.min())) < 0:
        raise InputError(f"{names} must be zero or positive, not {lowest:g}")
    return first, second
