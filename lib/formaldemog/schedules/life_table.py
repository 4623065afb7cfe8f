"""A life table from death rates, as a continuous survival curve."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .inputs import Floats, InputError, by_age, floats, group_starts, one_of
from .mortality import Mortality
from .timing_of_deaths import default_nax, mean_share, share_dead, tilt_for

if TYPE_CHECKING:
    import pandas as pd

# Below this age an empty group is a fault in the data, not the end of life.
_OLD_AGE = 80
_TINY = np.finfo(float).tiny


class LifeTable(Mortality):
    """Survival from central death rates. `ages` start each group; the last group is open.

    `nax`, the years lived in a group by those who die in it, follows `default_nax` unless given.
    Within a group the density of deaths is exponential in age, tilted so that the curve has
    exactly the table's lx and nLx. The open group has a constant hazard.
    """

    def __init__(
        self, ages: ArrayLike, mx: ArrayLike, nax: ArrayLike | None = None, sex: str = "female"
    ) -> None:
        self.ages = group_starts(ages)
        self.mx = by_age(self.ages, mx, "the death rate")
        self.first_age = float(self.ages[0])
        one_of(sex, ("female", "male"), "sex")
        if self.mx[-1] == 0:
            raise InputError(
                f"the death rate in the open group, age {self.ages[-1]:g} and over, is zero: "
                "nobody would ever die. Close the table at an earlier age"
            )
        widths, rates = np.diff(self.ages), self.mx[:-1]
        if nax is None:
            lived, hazards = default_nax(self.ages, self.mx, sex)
        else:
            lived = self._checked_nax(nax)
            hazards = np.log1p(widths * rates / (1 - lived * rates))
        self._widths, self._surviving = widths, np.exp(-hazards)
        self._summed = np.concatenate([[0], np.cumsum(hazards)])
        self.nax: Floats = np.append(lived, 1 / self.mx[-1])
        self.qx: Floats = np.append(-np.expm1(-hazards), 1)
        self.lx: Floats = np.exp(-self._summed)
        self.dx: Floats = self.lx * self.qx
        self._years_each = np.append(widths * self._surviving, 0) + self.nax * self.qx
        self.Lx: Floats = self.lx * self._years_each

    @classmethod
    def from_counts(
        cls,
        ages: ArrayLike,
        deaths: ArrayLike,
        exposure: ArrayLike,
        nax: ArrayLike | None = None,
        sex: str = "female",
    ) -> "LifeTable":
        """A table from deaths and person-years.

        The oldest ages are pooled into the open group until no group lacks exposure and the
        open one has a death.
        """
        starts = group_starts(ages)
        died = by_age(starts, deaths, "the number of deaths")
        exposed = by_age(starts, exposure, "the exposure")
        empty = np.flatnonzero(exposed == 0)
        if empty.size and starts[empty[0]] < _OLD_AGE:
            raise InputError(f"the exposure at age {starts[empty[0]]:g} is zero")
        died_above, exposed_above = np.cumsum(died[::-1])[::-1], np.cumsum(exposed[::-1])[::-1]
        usable = np.flatnonzero((died_above > 0) & (exposed_above > 0))
        if not usable.size:
            raise InputError("there are no deaths at any age with exposure")
        last = min(usable[-1], *empty[:1], starts.size)
        mx = np.append(died[:last] / exposed[:last], died_above[last] / exposed_above[last])
        lived = None if nax is None else np.atleast_1d(floats(nax, "nax"))[: last + 1]
        return cls(starts[: last + 1], mx, lived, sex)

    @property
    def breaks(self) -> Floats:
        return self.ages[1:]

    @cached_property
    def ex(self) -> Floats:
        """Life expectancy at the start of each group."""
        # Built from the top down, because Tx / lx is 0 / 0 where survival underflows.
        years, surviving = self._years_each.tolist(), self._surviving.tolist()
        for group in reversed(range(len(surviving))):
            years[group] += surviving[group] * years[group + 1]
        return np.array(years)

    def to_frame(self) -> "pd.DataFrame":
        """The usual columns, a row per age group, for a radix of 1."""
        import pandas as pd

        columns = {
            name: getattr(self, name) for name in ("mx", "nax", "qx", "lx", "dx", "Lx", "ex")
        }
        return pd.DataFrame(columns, index=pd.Index(self.ages, name="age"))

    def _checked_nax(self, nax: ArrayLike) -> Floats:
        given = floats(nax, "nax")
        if given.shape != self.ages.shape:
            raise InputError(f"{self.ages.size} ages need as many values of nax, not {given.size}")
        lived = by_age(self.ages[:-1], given[:-1], "nax")
        for age, width, years, rate in zip(self.ages, np.diff(self.ages), lived, self.mx):  # noqa: B905
            if not 0 < years < width:
                raise InputError(f"nax at age {age:g} must lie between 0 and {width:g}")
            if years * rate >= 1:
                raise InputError(
                    f"nax of {years:g} at age {age:g} is too long for a death rate of {rate:g}: "
                    "nobody would be left. Leave nax out, or close the table at that age"
                )
        return lived

    @cached_property
    def _tilts(self) -> Floats:
        return tilt_for(self.nax[:-1] / self._widths)

    def _place(self, age: Floats) -> tuple[NDArray[np.intp], Floats, Floats, Floats]:
        """For ages in closed groups: the group, the share of it passed, and two shares of its
        entrants: those still alive, and those of them who will yet die in it."""
        group = self.ages.searchsorted(age, side="right") - 1
        passed = (age - self.ages[group]) / self._widths[group]
        doomed = self.qx[group] * share_dead(-self._tilts[group], 1 - passed)
        return group, passed, np.maximum(self._surviving[group] + doomed, _TINY), doomed

    def _cumulative_hazard_within(self, age: Floats) -> Floats:
        group, passed, alive, _ = self._place(age)
        dead = self.qx[group] * share_dead(self._tilts[group], passed)
        # Whichever of the dead and the living are fewer keeps more digits.
        logs = np.where(dead < 0.5, np.log1p(-np.minimum(dead, 0.5)), np.log(alive))
        return np.asarray(self._summed[group] - logs)

    def _hazard_within(self, age: Floats) -> Floats:
        group, passed, alive, _ = self._place(age)
        tilt = self._tilts[group]
        steep = np.maximum(np.abs(tilt), 1e-200)
        density = steep / -np.expm1(-steep) * np.exp(tilt * passed - np.maximum(tilt, 0))
        return np.asarray(self.qx[group] * density / self._widths[group] / alive)

    def _life_expectancy_within(self, age: Floats) -> Floats:
        group, passed, alive, doomed = self._place(age)
        left = self._widths[group] * (1 - passed)
        years = self._surviving[group] * (left + self.ex[group + 1])
        years += doomed * left * mean_share(self._tilts[group] * (1 - passed))
        return np.asarray(years / alive)

    def _piecewise(
        self, age: Floats, within: Callable[[Floats], Floats], open_group: Floats | float
    ) -> Floats:
        values = np.full(age.shape, open_group)
        closed = age < self.ages[-1]
        values[closed] = within(age[closed])
        return values

    def _cumulative_hazard(self, age: Floats) -> Floats:
        beyond = self._summed[-1] + self.mx[-1] * (age - self.ages[-1])
        return self._piecewise(age, self._cumulative_hazard_within, beyond)

    def _hazard(self, age: Floats) -> Floats:
        return self._piecewise(age, self._hazard_within, self.mx[-1])

    def _life_expectancy(self, age: Floats) -> Floats:
        if not age.ndim and age == self.first_age:
            return np.array(self.ex[0])
        return self._piecewise(age, self._life_expectancy_within, self.nax[-1])

    def __repr__(self) -> str:
        span = f"ages {self.ages[0]:g} to {self.ages[-1]:g}+"
        return f"LifeTable({span}, e{self.first_age:g} = {self.ex[0]:.2f})"
