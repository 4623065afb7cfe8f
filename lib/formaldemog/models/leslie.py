"""The Leslie matrix: renewal in age groups one step wide."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..schedules import Floats, InputError, Schedules
from ..schedules.fertility import HIGHEST_TFR
from ..schedules.inputs import Fixed, aligned, column, finite, positive
from ..schedules.vital import require_schedules

# Years lived in the first group per birth. More than this is a radix, not the width of a group.
_WIDEST = 50


class Leslie(Fixed):
    """The matrix that moves women's age groups one step on.

    `births` is its first row: the girls alive after a step, per woman in each group. `survival`
    is each group's share that reaches the next; the last group's survivors stay in it.
    """

    def __init__(self, births: ArrayLike, survival: ArrayLike) -> None:
        births, survival = _columns(births, survival, "births and survival")
        if (survival > 1).any():
            raise InputError(f"survival must be at most 1, not {survival.max():g}")
        matrix = np.diag(survival[:-1], -1)
        matrix[0] = births
        matrix[-1, -1] += survival[-1]
        self.matrix: Floats = matrix
        self._reaching = np.cumprod(np.append(1, survival[:-1]))
        self._fertile = np.flatnonzero(births * self._reaching)
        self._staying = float(survival[-1])

    @classmethod
    def from_table(
        cls, person_years: ArrayLike, maternity: ArrayLike, *, radix: float = 1
    ) -> Leslie:
        """From nLx for `radix` births, ending with the open group's Tx, and daughters' rates.

        As in Preston, Heuveline and Guillot: women bear at the mean of the rates that they start
        and end the step with, and the last two groups survive together.
        """
        years, rates = _columns(person_years, maternity, "person-years and maternity")
        years = years / positive(radix, "radix")
        if years[0] > _WIDEST:
            raise InputError(
                f"{years[0]:,.0f} years lived in the first group are too many for one birth: "
                "give the life table's radix, as in radix=100_000"
            )
        if (nrr := years @ rates) > HIGHEST_TFR:
            raise InputError(
                f"these give an NRR of {nrr:,.0f}. Maternity is in daughters per woman and year: "
                "divide rates per 1,000 by 1,000"
            )
        return cls._from_years(years, rates)

    @classmethod
    def _from_years(cls, years: Floats, rates: Floats) -> Leslie:
        entering = np.append(years[:-2], [years[-2:].sum()] * 2)
        leaving = np.append(years[1:], years[-1])
        survival = np.divide(leaving, entering, out=np.zeros(years.size), where=entering > 0)
        survival = np.where(np.isclose(survival, 1, rtol=1e-12, atol=0), 1, survival)
        births = years[0] / 2 * (rates + survival * np.append(rates[1:], rates[-1]))
        return cls(births, survival)

    @classmethod
    def from_schedules(cls, schedules: Schedules, step: float = 5, open_age: float = 100) -> Leslie:
        """Groups `step` years wide, the last of which starts at `open_age`."""
        require_schedules(schedules)
        groups = positive(open_age, "open_age") / positive(step, "step")
        if not np.isclose(groups, round(groups)):
            raise InputError(f"a step of {step:g} does not divide the open age, {open_age:g}")
        mortality, fertility = schedules.life_table, schedules.fertility
        if fertility.cumulative(open_age) < fertility.cumulative(fertility.edges[-1]):
            raise InputError(f"the open age, {open_age:g}, is below the end of childbearing")
        edges = step * np.arange(round(groups) + 1)
        beyond = mortality.survival(open_age) * mortality.life_expectancy(open_age)
        rates = np.diff(fertility.cumulative(edges)) / step * schedules.female_share
        return cls._from_years(
            np.append(mortality.person_years(edges), beyond), np.append(rates, 0)
        )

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

    @property
    def reproductive_values(self) -> Floats:
        """What a woman in each group adds to future births, relative to one in the first."""
        factor, births = self.growth_factor, self.matrix[0]
        values, moving = np.zeros(births.size), np.diag(self.matrix, -1)
        if births[-1] and self._reaching[-1]:
            values[-1] = births[-1] / (factor - self._staying)
        for group in reversed(range(moving.size)):
            values[group] = (births[group] + moving[group] * values[group + 1]) / factor
        return values

    @property
    def sensitivities(self) -> Floats:
        """The derivative of the growth factor by each entry of the matrix, zero entries too."""
        values, shares = self.reproductive_values, self.stable_structure
        return np.asarray(np.outer(values, shares) / (values @ shares))

    @property
    def elasticities(self) -> Floats:
        """The relative change in the growth factor per relative change in each entry: sum 1."""
        return self.sensitivities * self.matrix / self.growth_factor

    def __repr__(self) -> str:
        groups = f"{len(self.matrix)} age groups"
        if not self._fertile.size:
            return f"Leslie({groups}: nobody gives birth)"
        return f"Leslie({groups}, growth factor {self.growth_factor:.4f} a step)"


def _columns(first: ArrayLike, second: ArrayLike, names: str) -> tuple[Floats, Floats]:
    if hasattr(first, "loc"):
        (second,) = aligned(first, second)
    first, second = finite(column(first, names), names), finite(column(second, names), names)
    if first.ndim != 1 or first.size < 2 or first.shape != second.shape:
        raise InputError(f"{names} need one value each for the same two or more age groups")
    if (lowest := min(first.min(), second.min())) < 0:
        raise InputError(f"{names} must be zero or positive, not {lowest:g}")
    return first, second
