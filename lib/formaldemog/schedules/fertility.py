"""A schedule of fertility by age."""

import numpy as np
from numpy.typing import ArrayLike

from .graduation import graduate
from .inputs import Floats, InputError, by_age, finite, group_starts, positive, single_ages, whole


class Fertility:
    """Births of both sexes per woman and year, constant within each single year of age.

    `ages` start each group; the last is as wide as the one before it, unless `last_width` is
    given. Wider groups are graduated, so the attributes `ages` and `rates` are by single year.
    """

    def __init__(self, ages: ArrayLike, rates: ArrayLike, last_width: float | None = None) -> None:
        starts = group_starts(ages)
        given = by_age(starts, rates, "fertility")
        if last_width is None:
            last_width = starts[-1] - starts[-2] if starts.size > 1 else 1
        edges = np.append(starts, starts[-1] + positive(last_width, "last_width"))
        self.edges = single_ages(edges, "fertility")
        whole(last_width, "last_width")
        self.ages: Floats = self.edges[:-1]
        self.rates: Floats = graduate(edges, given * np.diff(edges), self.edges, tapered=True)

    @classmethod
    def normal(
        cls, tfr: float, mean: float, sd: float, ages: ArrayLike = range(15, 50)
    ) -> "Fertility":
        """A normal density in exact age, cut to the given single ages and scaled to the TFR."""
        starts = group_starts(ages)
        with np.errstate(over="ignore"):
            exponent = -(((starts + 0.5 - positive(mean, "mean")) / positive(sd, "sd")) ** 2) / 2
        if np.isinf(exponent).all():
            raise InputError("no age is within reach of this mean and sd")
        shape = cls(starts, np.exp(exponent - exponent.max()))
        return shape.scaled(positive(tfr, "tfr", or_zero=True) / shape.tfr)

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

    def scaled(self, factor: float) -> "Fertility":
        """The same age pattern at another level."""
        return Fertility(self.ages, self.rates * positive(factor, "factor", or_zero=True))

    def _average(self, values: Floats) -> float:
        if not self.tfr:
            raise InputError("fertility is zero at every age, so it has no mean age")
        return float(values @ self.rates / self.tfr)

    def __repr__(self) -> str:
        return f"Fertility(ages {self.ages[0]:g} to {self.ages[-1]:g}, TFR {self.tfr:.3f})"
