"""A schedule of fertility by age."""

from __future__ import annotations

from copy import copy

import numpy as np
from numpy.typing import ArrayLike

from .graduation import graduate
from .inputs import (
    Fixed,
    Floats,
    InputError,
    aligned,
    by_age,
    finite,
    group_starts,
    positive,
    read_only,
    single_ages,
    whole,
)

# Far above any human TFR, and below any that is given per 100 or per 1,000 women.
HIGHEST_TFR = 50


class Fertility(Fixed):
    """Births of both sexes per woman and year, constant within each single year of age.

    `ages` start each group; the last is as wide as the one before it, unless `last_width` is
    given. Wider groups are graduated, so the attributes `ages` and `rates` are by single year.
    """

    def __init__(self, ages: ArrayLike, rates: ArrayLike, last_width: float | None = None) -> None:
        starts = group_starts(ages)
        given = by_age(starts, aligned(ages, rates)[0], "fertility")
        if last_width is None:
            last_width = starts[-1] - starts[-2] if starts.size > 1 else 1
        edges = np.append(starts, starts[-1] + positive(last_width, "last_width"))
        self.edges = single_ages(edges, "fertility")
        whole(last_width, "last_width")
        if (tfr := given @ np.diff(edges)) > HIGHEST_TFR:
            raise InputError(
                f"these rates give a TFR of {tfr:,.0f}. Fertility is in births per woman and "
                "year: divide rates per 1,000 women by 1,000"
            )
        self.ages: Floats = self.edges[:-1]
        self.rates: Floats = graduate(edges, given * np.diff(edges), self.edges, tapered=True)

    @classmethod
    def normal(
        cls, tfr: float, mean: float, sd: float, ages: ArrayLike = range(15, 50)
    ) -> Fertility:
        """A normal density in exact age, cut to the given age groups and scaled to the TFR."""
        starts = cls(ages, np.zeros(group_starts(ages).size)).ages
        with np.errstate(over="ignore"):
            exponent = -(((starts + 0.5 - positive(mean, "mean")) / positive(sd, "sd")) ** 2) / 2
        if np.isinf(exponent).all():
            raise InputError("no age is within reach of this mean and sd")
        density = np.exp(exponent - exponent.max())
        return cls(starts, density / density.sum()).scaled(positive(tfr, "tfr", or_zero=True))

    @property
    def tfr(self) -> float:
        """The total fertility rate."""
        return float(self.rates.sum())

    @property
    def mean_age(self) -> float:
        """The mean exact age of the schedule, mortality apart."""
        return self._average(self.ages + 0.5)

    @property
    def sd(self) -> float:
        """The standard deviation of the single years of age, mortality apart."""
        return float(np.sqrt(self._average((self.ages + 0.5 - self.mean_age) ** 2)))

    @property
    def breaks(self) -> Floats:
        """The ages at which the rate jumps."""
        return self.edges

    def rate(self, age: ArrayLike) -> Floats:
        """The rate at an exact age; zero outside the schedule."""
        group = np.searchsorted(self.edges, finite(age, "age"), side="right")
        rates: Floats = np.pad(self.rates, 1)[group]
        return rates

    def cumulative(self, age: ArrayLike) -> Floats:
        """The children borne by this age to a woman who survives."""
        borne = np.concatenate([[0], np.cumsum(self.rates)])
        children: Floats = np.interp(finite(age, "age"), self.edges, borne)
        return children

    def scaled(self, factor: float) -> Fertility:
        """The same age pattern at another level."""
        # A copy, since a model may scale fertility to a level that would be refused as data.
        other = copy(self)
        rates = self.rates * positive(factor, "factor", or_zero=True)
        vars(other)["rates"] = read_only(finite(rates, "the scaled rates"))
        return other

    def _average(self, values: Floats) -> float:
        if not self.tfr:
            raise InputError("fertility is zero at every age, so it has no mean age")
        return float(values @ self.rates / self.tfr)

    def __repr__(self) -> str:
        return f"Fertility(ages {self.ages[0]:g} to {self.ages[-1]:g}, TFR {self.tfr:.3f})"
