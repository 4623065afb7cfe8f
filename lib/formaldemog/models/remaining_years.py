"""Populations by remaining years of life, after Riffe (2013).

Class y holds those with between y and y + 1 years left. A life table is closed where its classes
end: whoever reaches the last of them, or is older still, dies within the year.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ..schedules import AgeStructure, Floats, InputError, Mortality, Schedules
from ..schedules.inputs import from_age_zero, number
from .damping import damping_ratio
from .stable import lotka_root

# The share of infant deaths in the calendar year of birth: Riffe's figure for the USA.
LOWER_TRIANGLE = 0.87
_NEGLIGIBLE, _MOST_CLASSES = 1e-10, 3000


def by_age_and_remaining_years(
    counts: AgeStructure | ArrayLike, mortality: Mortality, classes: int | None = None
) -> Floats:
    """Any counts by single age from 0, split into a row per age and a column per year left.

    The classes run until all but one in 10^10 have died, unless their number is given. The open
    group of an `AgeStructure` is first spread as in a stationary population.
    """
    lived = _person_years(mortality, classes)
    if isinstance(counts, AgeStructure):
        counts = counts.spread_as(lived[counts.ages.size - 1 :])
    counts = from_age_zero(counts, "the count")
    table = np.zeros((counts.size, lived.size))
    reached = min(counts.size, np.count_nonzero(lived))
    falls_ahead = sliding_window_view(np.pad(_falls(lived), (0, lived.size)), lived.size)
    table[:reached] = falls_ahead[:reached] * (counts[:reached] / lived[:reached])[:, None]
    table[reached:, 0] = counts[reached:]
    return table


class RemainingYears:
    """Renewal when fertility depends on the years a woman has left, and not on her age.

    `exposure` (women of every age), `births` (daughters a year) and `fertility`, their ratio, are
    by class; an empty class has no fertility. `maternity` is the daughters that a newborn can
    then expect in each year of age.
    """

    def __init__(self, schedules: Schedules, classes: int | None = None) -> None:
        structure = schedules.require_age_structure("fertility by remaining years")
        self.schedules = schedules
        self._lived = _person_years(schedules.life_table, classes)
        self._falls = _falls(self._lived)
        self._ages = np.arange(self._lived.size, dtype=float) + 0.5
        women = structure.spread_as(self._lived[structure.ages.size - 1 :])
        daughters = schedules.fertility.rate(np.arange(women.size)) * schedules.female_share
        self.exposure: Floats = self._regrouped(women)
        self.births: Floats = self._regrouped(women * daughters)
        self.fertility: Floats = self.births / np.where(self.exposure > 0, self.exposure, 1)
        self.maternity: Floats = _ahead(self._falls, self.fertility)

    @property
    def nrr(self) -> float:
        """The daughters that a newborn can expect."""
        return float(self.maternity.sum())

    @cached_property
    def intrinsic_rate(self) -> float:
        """The root r of the renewal equation, discounting to the middle of each year of age."""
        return lotka_root(self._ages, self.maternity)

    @property
    def birth_rate(self) -> float:
        """Girls born per woman and year in the stable population."""
        return float(1 / self._stable_ages.sum())

    @property
    def stable_structure(self) -> Floats:
        """The stable population's shares by class."""
        return self._regrouped(self._stable_ages) * self.birth_rate

    @property
    def mothers_mean_age(self) -> float:
        """At childbirth in the stable population."""
        return float(self._ages @ (self.maternity * np.exp(-self.intrinsic_rate * self._ages)))

    @property
    def mothers_mean_years_left(self) -> float:
        """At childbirth in the stable population."""
        return float(self._ages @ (self.fertility * self.stable_structure) / self.birth_rate)

    def matrix(self, lower_triangle: float = LOWER_TRIANGLE) -> Floats:
        """Riffe's Y, which moves the counts by class on a year. `lower_triangle` is his lambda."""
        newborn, bearing = self._factors(lower_triangle)
        return np.eye(newborn.size, k=1) + np.outer(newborn, bearing)

    def growth_factor(self, lower_triangle: float = LOWER_TRIANGLE) -> float:
        """The largest eigenvalue of the matrix."""
        return float(np.exp(lotka_root(self._ages + 0.5, _ahead(*self._factors(lower_triangle)))))

    def damping_ratio(self, lower_triangle: float = LOWER_TRIANGLE) -> float:
        """The largest eigenvalue of the matrix over the modulus of the second."""
        return damping_ratio(_ahead(*self._factors(lower_triangle)))

    def leslie_damping_ratio(self) -> float:
        """The same for the Leslie matrix in single years, without its ages past childbearing."""
        daughters = self._lived * self.schedules.fertility.rate(self._ages)
        daughters *= self.schedules.female_share
        return damping_ratio((daughters + np.append(daughters[1:], 0)) / 2)

    def _factors(self, lower_triangle: float) -> tuple[Floats, Floats]:
        """The column and the row whose product is the fertility part of the matrix."""
        if not 0 <= (share := number(lower_triangle, "lower_triangle")) <= 1:
            raise InputError(f"lower_triangle must be from 0 to 1, not {share:g}")
        newborn, bearing = self._deaths.copy(), self.fertility.copy()
        newborn[0] *= 1 - share
        bearing[0] /= 2
        return newborn, bearing

    @cached_property
    def _deaths(self) -> Floats:
        return _falls(self.schedules.life_table.survival(self._ages - 0.5))

    @cached_property
    def _stable_ages(self) -> Floats:
        """Women by age, per girl born a year."""
        return np.asarray(self._lived * np.exp(-self.intrinsic_rate * self._ages))

    def _regrouped(self, counts: Floats) -> Floats:
        """The column sums of `by_age_and_remaining_years`, without the table."""
        reached = min(counts.size, np.count_nonzero(self._lived))
        totals = _ahead(self._falls, counts[:reached] / self._lived[:reached])
        totals[0] += counts[reached:].sum()
        return totals


def _person_years(mortality: Mortality, classes: int | None) -> Floats:
    """The life table's Lx in single years, one for each class."""
    mortality.require_birth()
    if classes is not None and number(classes, "classes") not in range(2, _MOST_CLASSES + 1):
        raise InputError(f"classes must be whole and from 2 to {_MOST_CLASSES}, not {classes:g}")
    for size in [classes] if classes else [200, _MOST_CLASSES]:
        # Rounding can make Lx rise where nobody dies.
        lived = np.minimum.accumulate(mortality.person_years(np.arange(size + 1)))
        if classes:
            return np.where(lived > 1e-200, lived, 0)
        if lived[-1] < _NEGLIGIBLE:
            return lived[: np.count_nonzero(lived > _NEGLIGIBLE * lived[0])]
    raise InputError(f"lives last over {_MOST_CLASSES} years: check the last death rate")


def _falls(column: Floats) -> Floats:
    """What a column of the life table loses from each age to the next, and at last all of it."""
    return np.append(column[:-1] - column[1:], column[-1])


def _ahead(column: Floats, weights: Floats) -> Floats:
    """For each k, the sum over j of weights[j] * column[j + k]."""
    return np.asarray(np.correlate(column, weights, "full")[weights.size - 1 :])
