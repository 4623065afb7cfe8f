"""People by age."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .graduation import graduate
from .inputs import Fixed, Floats, InputError, aligned, by_age, group_starts, single_ages
from .mortality import Mortality


class AgeStructure(Fixed):
    """Counts of people. `ages` start each group, from 0; the last group is open.

    Wider groups are graduated, so the attributes `ages` and `counts` are by single year, up to
    the open group; `starts` keeps the groups as given.
    """

    def __init__(self, ages: ArrayLike, counts: ArrayLike) -> None:
        self.starts = starts = group_starts(ages)
        given = by_age(starts, aligned(ages, counts)[0], "population")
        if starts[0] != 0:
            raise InputError(f"an age structure starts at age 0, not at age {starts[0]:g}")
        if not given.any():
            raise InputError("the population is zero at every age")
        self.ages = single_ages(starts, "an age structure")
        self.counts: Floats = np.append(graduate(starts, given[:-1], self.ages), given[-1])

    @property
    def total(self) -> float:
        """The people of all ages."""
        return float(self.counts.sum())

    def single_years(self, mortality: Mortality) -> Floats:
        """Counts at ages 0, 1, 2, ..., with the open group spread as in a stationary population.

        They run until all but one in 10^12 of that group have died, and keep the total.
        """
        start = self.ages[-1]
        reaching = float(mortality.survival(start))
        top = start if reaching < 1e-280 else mortality.top_age(reaching * 1e-12)
        return self.spread_as(mortality.person_years(np.arange(start, top + 1)))

    def spread_as(self, years: Floats) -> Floats:
        """The counts, with the open group shared out like these person-years from its age on."""
        if not years.any():
            return self.counts.copy()
        return np.append(self.counts[:-1], self.counts[-1] * years / years.sum())

    def __repr__(self) -> str:
        return f"AgeStructure(ages 0 to {self.ages[-1]:g}+, {self.total:,.0f} people)"
