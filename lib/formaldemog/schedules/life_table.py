"""A life table from death rates, as a continuous survival curve."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .columns import rates_from_Lx, rates_from_qx
from .inputs import (
    Fixed,
    Floats,
    InputError,
    aligned,
    by_age,
    column,
    group_starts,
    number,
    one_of,
    positive,
    read_only,
    warn,
)
from .mortality import Mortality
from .timing_of_deaths import SEXES, default_nax, mean_share, share_dead, tilt_for

if TYPE_CHECKING:
    import pandas as pd

# Below this age an empty group is a fault in the data, not the end of life.
_OLD_AGE = 80
# Years of life expectancy that may hang on a doubtful open group without a warning.
_DOUBT = 0.5
_TINY = np.finfo(float).tiny


class LifeTable(Fixed, Mortality):
    """Survival from central death rates. `ages` start each group; the last group is open.

    `nax`, the years lived in a group by those who die in it, follows `default_nax` unless given.
    `a0` gives it for the first group alone. `sex` is "female", "male" or "both".
    Within a group the density of deaths is exponential in age, tilted so that the curve has
    exactly the table's lx and nLx. The open group has a constant hazard.
    """

    def __init__(
        self,
        ages: ArrayLike,
        mx: ArrayLike,
        nax: ArrayLike | None = None,
        sex: str = "female",
        *,
        a0: float | None = None,
    ) -> None:
        self.ages = group_starts(ages)
        mx, nax = aligned(ages, mx, nax)
        self.mx = by_age(self.ages, mx, "the death rate")
        self.first_age = float(self.ages[0])
        one_of(sex, SEXES, "sex")
        if self.mx[-1] == 0:
            raise InputError(
                f"the death rate in the open group, age {self.ages[-1]:g} and over, is zero: "
                "nobody would ever die. Close the table at an earlier age"
            )
        widths, rates = np.diff(self.ages), self.mx[:-1]
        if nax is None:
            lived, hazards = default_nax(self.ages, self.mx, sex)
        else:
            lived = _checked_nax(self.ages, rates, _closed_nax(self.ages, nax))
            hazards = np.log1p(widths * rates / (1 - lived * rates))
        if a0 is not None:
            lived[0] = _checked_nax(self.ages[:2], rates[:1], _infant_nax(self.ages, a0, nax))[0]
            hazards[0] = np.log1p(widths[0] * rates[0] / (1 - lived[0] * rates[0]))
        self._widths, self._surviving = widths, np.exp(-hazards)
        self._summed = np.concatenate([[0], np.cumsum(hazards)])
        self.nax: Floats = np.append(lived, 1 / self.mx[-1])
        self.qx: Floats = np.append(-np.expm1(-hazards), 1)
        self.lx: Floats = np.exp(-self._summed)
        self.dx: Floats = self.lx * self.qx
        self._years_each = np.append(widths * self._surviving, 0) + self.nax * self.qx
        self.Lx: Floats = self.lx * self._years_each
        self._check_plausible()

    def _check_plausible(self) -> None:
        ages, mx = self.ages, self.mx
        # A steep law also ends in rates above 8 a year, but it lets people live for a while first.
        if mx[-1] > 8 and self.Lx.sum() < 20 and (ages[0] < _OLD_AGE or mx[0] > 8):
            raise InputError(
                f"the death rate at age {ages[-1]:g} and over is {mx[-1]:g}. Rates are in deaths "
                "per person and year: divide rates per 1,000 by 1,000, and likewise other units"
            )
        # Nowhere do people at the open age live, on average, to 100 and another five years.
        excess = self.nax[-1] - max(100 - self.ages[-1], 0) - 5
        if self.ages.size > 1 and self.lx[-1] * excess > _DOUBT:
            warn(
                f"the death rate at age {self.ages[-1]:g} and over, {self.mx[-1]:.3g}, gives those "
                f"who reach it {self.nax[-1]:.0f} more years, and e{self.first_age:g} is "
                f"{self.ex[0]:.1f}: check it, or close the table at an earlier age"
            )

    @classmethod
    def from_counts(
        cls,
        ages: ArrayLike,
        deaths: ArrayLike,
        exposure: ArrayLike,
        nax: ArrayLike | None = None,
        sex: str = "female",
        *,
        a0: float | None = None,
    ) -> LifeTable:
        """A table from deaths and person-years.

        The oldest ages are pooled into the open group until no group lacks exposure and the
        open one has a death.
        """
        starts = group_starts(ages)
        deaths, exposure, nax = aligned(ages, deaths, exposure, nax)
        died = by_age(starts, deaths, "the number of deaths")
        exposed = by_age(starts, exposure, "the exposure")
        empty = np.flatnonzero(exposed == 0)
        if empty.size and starts[empty[0]] < _OLD_AGE:
            raise InputError(f"the exposure at age {starts[empty[0]]:g} is zero")
        died_above, exposed_above = np.cumsum(died[::-1])[::-1], np.cumsum(exposed[::-1])[::-1]
        usable = np.flatnonzero((died_above > 0) & (exposed_above > 0))
        if not usable.size:
            raise InputError("there are no deaths at any age with exposure")
        last = min(usable[-1], empty[0]) if empty.size else usable[-1]
        mx = np.append(died[:last] / exposed[:last], died_above[last] / exposed_above[last])
        lived = None if nax is None else np.atleast_1d(column(nax, "nax"))[: last + 1]
        table = cls(starts[: last + 1], mx, lived, sex, a0=a0)
        doubt = table.Lx[-1] / np.sqrt(died_above[last])
        if last and died_above[last] < 10 and doubt > 2:
            warn(
                f"the open group, age {starts[last]:g} and over, has so few deaths "
                f"({died_above[last]:g}) that life expectancy is uncertain by {doubt:.0f} years: "
                "close the table at an earlier age"
            )
        return table

    @classmethod
    def from_qx(
        cls,
        ages: ArrayLike,
        qx: ArrayLike,
        nax: ArrayLike | None = None,
        sex: str = "female",
        *,
        a0: float | None = None,
        open_rate: float | None = None,
    ) -> LifeTable:
        """A table with exactly these probabilities of dying.

        The group whose qx is 1 is open; if there is none, one follows the last, which is as wide
        as the one before it. The open group's death rate is extrapolated, unless it is given.
        """
        starts = group_starts(ages)
        qx, nax = aligned(ages, qx, nax)
        dying = by_age(starts, qx, "qx")
        if dying.max() > 1:
            raise InputError(
                f"qx at age {starts[dying.argmax()]:g} is {dying.max():g}, but a probability is at "
                "most 1: divide figures per 1,000 by 1,000"
            )
        closed = min([*np.flatnonzero(dying == 1), dying.size])
        if not closed or starts.size < 2:
            raise InputError("a life table needs two or more ages, and survivors of the first")
        edges = np.append(starts, 2 * starts[-1] - starts[-2])[: closed + 1]
        known = np.empty(0) if a0 is None else _infant_nax(edges, a0, nax)
        if nax is not None:
            _closed_nax(starts, nax)
            known = by_age(edges[:-1], column(nax, "nax")[:closed], "nax")
        _checked_nax(edges[: known.size + 1], np.zeros(known.size), known)
        last = None if open_rate is None else positive(open_rate, "open_rate")
        mx, lived = rates_from_qx(edges, dying[:closed], known, one_of(sex, SEXES, "sex"), last)
        return cls(edges, mx, lived, sex)

    @classmethod
    def from_lx(
        cls,
        ages: ArrayLike,
        lx: ArrayLike,
        nax: ArrayLike | None = None,
        sex: str = "female",
        *,
        a0: float | None = None,
        open_rate: float | None = None,
    ) -> LifeTable:
        """A table with these survivors, at any radix. The last age with survivors is open."""
        starts = group_starts(ages)
        lx, nax = aligned(ages, lx, nax)
        alive = by_age(starts, lx, "lx")
        if (rises := np.flatnonzero(np.diff(alive) > 0)).size:
            raise InputError(f"lx rises at age {starts[rises[0] + 1]:g}: survivors can only fall")
        later = np.append(alive[1:], 0)
        dying = np.divide(alive - later, alive, out=np.ones(alive.size), where=alive > 0)
        return cls.from_qx(starts, dying, nax, sex, a0=a0, open_rate=open_rate)

    @classmethod
    def from_Lx(
        cls, ages: ArrayLike, Lx: ArrayLike, sex: str = "female", *, radix: float | None = None
    ) -> LifeTable:
        """A table with these person-years, nLx, the last of which is the open group's Tx.

        The radix is the next power of ten above the first group's mean survivors, unless given.
        """
        starts = group_starts(ages)
        lived = np.trim_zeros(by_age(starts, aligned(ages, Lx)[0], "Lx"), "b")
        births = None if radix is None else positive(radix, "radix")
        starts = starts[: lived.size]
        mx, nax = rates_from_Lx(starts, lived, births, one_of(sex, SEXES, "sex"))
        return cls(starts, mx, nax, sex)

    @property
    def breaks(self) -> Floats:
        """The ages at which the hazard jumps."""
        return self.ages[1:]

    @cached_property
    def ex(self) -> Floats:
        """Life expectancy at the start of each group."""
        # Built from the top down, because Tx / lx is 0 / 0 where survival underflows.
        years, surviving = self._years_each.tolist(), self._surviving.tolist()
        for group in reversed(range(len(surviving))):
            years[group] += surviving[group] * years[group + 1]
        return read_only(np.array(years))

    @property
    def Tx(self) -> Floats:
        """The years lived from the start of each group on, for a radix of 1."""
        return read_only(self.lx * self.ex)

    def person_years(self, edges: ArrayLike) -> Floats:
        """The years lived between successive ages, per birth: the life table's nLx."""
        ages = self._edges(edges)
        groups = self.ages.searchsorted(ages, side="right") - 1
        # Between the table's own ages the curve within the groups, which is costly, is not needed.
        if np.array_equal(self.ages[groups], ages):
            return -np.diff(self.Tx[groups])
        return super().person_years(ages)

    def to_frame(self, radix: float = 1) -> pd.DataFrame:
        """The usual columns, a row per age group. lx, dx, Lx and Tx are for `radix` births."""
        import pandas as pd

        names = ("mx", "nax", "qx", "lx", "dx", "Lx", "Tx", "ex")
        columns = {name: getattr(self, name) for name in names}
        frame = pd.DataFrame(columns, index=pd.Index(self.ages, name="age"))
        frame[["lx", "dx", "Lx", "Tx"]] *= positive(radix, "radix")
        return frame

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


def _closed_nax(ages: Floats, nax: ArrayLike) -> Floats:
    given = column(nax, "nax")
    if given.shape != ages.shape:
        raise InputError(
            f"{ages.size} ages need as many values of nax, not {given.size} (a0= takes one)"
        )
    return by_age(ages[:-1], given[:-1], "nax")


def _infant_nax(ages: Floats, a0: float, nax: ArrayLike | None) -> Floats:
    if nax is not None:
        raise InputError("give a0 or nax, not both")
    if ages[0] != 0 or ages.size < 2:
        raise InputError("a0 needs a closed group that starts at age 0")
    return np.array([number(a0, "a0")])


def _checked_nax(ages: Floats, rates: Floats, lived: Floats) -> Floats:
    for age, width, years, rate in zip(ages[:-1], np.diff(ages), lived, rates, strict=True):
        if not 0 < years < width:
            raise InputError(f"nax at age {age:g} must lie between 0 and {width:g}")
        if years * rate >= 1:
            raise InputError(
                f"nax of {years:g} at age {age:g} is too long for a death rate of {rate:g}: "
                "nobody would be left. Leave nax out, or close the table at that age"
            )
    return lived
