"""The stable population that constant rates lead to."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError, Mortality, Schedules
from ..schedules.inputs import Fixed, finite, group_starts, number
from ..schedules.quadrature import gauss_panels
from ..schedules.vital import require_schedules

# Survival is so smooth within a year of age that six nodes integrate it to about 1e-10.
_ORDER = 6


def lotka_root(ages: Floats, births: Floats) -> float:
    """The one real r with sum(births * exp(-r * ages)) = 1.

    `births` is a kernel at positive ages, times the quadrature's weights; none is negative.
    """
    fertile = births > 0
    return float(lotka_roots(ages[fertile], births[fertile]))


def lotka_roots(ages: Floats, births: Floats) -> Floats:
    """The same for each row of `births`."""
    if not (nrr := births.sum(axis=-1)).all():
        raise InputError("nobody gives birth, so there is no intrinsic rate")
    with np.errstate(divide="ignore"):
        logs = np.log(births)
    # The logarithm of the sum is convex in r, so Newton's method cannot fail from any start.
    rate = np.log(nrr) * nrr / (births @ ages)
    for _ in range(100):
        exponents = logs - rate[..., None] * ages
        largest = exponents.max(axis=-1)
        terms = np.exp(exponents - largest[..., None])
        total = terms.sum(axis=-1)
        # At replacement the rate stays at 0 exactly, whatever the rounding.
        excess = np.where(nrr == 1, 0, largest + np.log(total))
        rate += excess * total / (terms @ ages)
        if (abs(excess) < 1e-9).all():
            break
    return np.asarray(rate)


class Stable(Fixed):
    """What follows from holding women's mortality and fertility constant."""

    def __init__(self, schedules: Schedules) -> None:
        require_schedules(schedules)
        self.schedules = schedules
        mortality, fertility = schedules.life_table, schedules.fertility
        mortality.require_birth()
        self._edges = _panel_edges(mortality, fertility.edges[-1])
        self._ages, weights = gauss_panels(self._edges, _ORDER)
        self._year = self._edges[:-1].astype(int)
        daughters = np.concatenate([np.zeros(int(fertility.ages[0])), fertility.rates])
        self._maternity = daughters[self._year, None] * schedules.female_share
        self._lived = weights * mortality.survival(self._ages)
        self._births = self._lived * self._maternity
        self.nrr = float(self._births.sum())

    @property
    def replacement_tfr(self) -> float:
        """The TFR at which this age pattern of fertility gives an NRR of 1."""
        self._require_births()
        return self.schedules.fertility.tfr / self.nrr

    @cached_property
    def intrinsic_rate(self) -> float:
        """The root r of Lotka's equation, per year."""
        return lotka_root(self._ages.ravel(), self._births.ravel())

    def mean_age_of_childbearing(self, rate: float = 0) -> float:
        """Mothers' mean age where births grow at this rate; by default, mu."""
        self._require_births()
        births = self._births * np.exp(-number(rate, "rate") * self._ages)
        return float(np.vdot(self._ages, births) / births.sum())

    @property
    def generation_length(self) -> float:
        """The years in which the stable population grows by the factor NRR."""
        rate = self.intrinsic_rate
        # log(NRR) / r is 0 / 0 at replacement; it is the mean age averaged over rates 0 to r.
        if abs(rate) < 1e-6:
            return self.mean_age_of_childbearing(rate / 2)
        return math.log(self.nrr) / rate

    @cached_property
    def birth_rate(self) -> float:
        """Girls born per woman and year in the stable population."""
        return float(1 / self._discounted_years(np.zeros(1))[0])

    def age_structure(self, age: ArrayLike) -> Floats:
        """The stable population's density, per year of age."""
        return self.birth_rate * self._discounted_survival(finite(age, "age"))

    def shares(self, ages: ArrayLike) -> Floats:
        """The stable population's shares in groups that start at these ages; the last is open."""
        starts = group_starts(ages)
        years = self._discounted_years(np.union1d(0, starts))
        return np.asarray(years[-starts.size :] / years.sum())

    def reproductive_value(self, age: ArrayLike) -> Floats:
        """The daughters that a woman of this age has yet to bear, discounted at the rate r."""
        ages, mortality = finite(age, "age"), self.schedules.life_table
        summed = mortality.cumulative_hazard(ages)
        values = np.zeros(ages.shape)
        ahead = (ages < self._edges[-1]) & np.isfinite(summed)
        start = ages[ahead][:, None]
        later, weights = gauss_panels(np.maximum(self._edges, start), _ORDER)
        risk = mortality.cumulative_hazard(later) - mortality.cumulative_hazard(start[..., None])
        kept = np.exp(-risk - self.intrinsic_rate * (later - start[..., None]))
        values[ahead] = (weights * kept * self._maternity).sum(axis=(1, 2))
        return values[()]

    def fertility_sensitivity(self, age: ArrayLike) -> Floats:
        """The change in r per unit rise in the fertility rate, per year of age that it rises at."""
        mean_age = self.mean_age_of_childbearing(self.intrinsic_rate)
        return (
            self._discounted_survival(finite(age, "age")) * self.schedules.female_share / mean_age
        )

    def mortality_sensitivity(self, age: ArrayLike) -> Floats:
        """The same for the hazard: minus the share of births at later ages, over the mean age."""
        later = self._discounted_survival(finite(age, "age")) * self.reproductive_value(age)
        return -later / self.mean_age_of_childbearing(self.intrinsic_rate)

    def fertility_elasticity(self, age: ArrayLike) -> Floats:
        """The relative change in exp(r) per relative change in fertility, per year of age."""
        return self.fertility_sensitivity(age) * self.schedules.fertility.rate(age)

    def mortality_elasticity(self, age: ArrayLike) -> Floats:
        """The same for the hazard."""
        slope, hazard = self.mortality_sensitivity(age), self.schedules.life_table.hazard(age)
        return slope * np.where(slope == 0, 0, hazard)

    def equivalent_births(self, rate: float | None = None) -> float:
        """Q, where the girls born to today's women and their heirs tend to Q exp(r t) a year.

        Given a rate, fertility is first scaled to make that the intrinsic rate. Within each year
        of age, women are taken to be spread as in the stable population.
        """
        structure = self.schedules.require_age_structure("a stable equivalent")
        self._require_births()
        counts, top = structure.counts, int(self._edges[-1])
        if counts.size <= top:
            counts = np.pad(structure.single_years(self.schedules.life_table), (0, top))
        rate = self.intrinsic_rate if rate is None else number(rate, "rate")
        discount = np.exp(-rate * self._ages)
        births = self._births * discount
        lived, borne, moment = (
            np.bincount(self._year, values.sum(axis=1))
            for values in (self._lived * discount, births, births * self._ages)
        )
        # The births still ahead at each exact age, integrated over each year of age.
        ahead = np.cumsum(borne[::-1])[::-1] + moment - np.arange(1, top + 1) * borne
        alive = lived > 0
        return float(counts[:top][alive] @ (ahead[alive] / lived[alive]) / moment.sum())

    @property
    def equivalent_population(self) -> float:
        """The size today of the stable population that this one converges to."""
        return self.equivalent_births() / self.birth_rate

    def __repr__(self) -> str:
        if not self.nrr:
            return "Stable(NRR 0: nobody gives birth)"
        growth = f"r {self.intrinsic_rate:.5f}, generation length {self.generation_length:.1f}"
        return f"Stable(NRR {self.nrr:.3f}, {growth})"

    def _require_births(self) -> None:
        if not self.nrr:
            raise InputError("nobody gives birth, so there is no stable population")

    def _discounted_survival(self, age: Floats) -> Floats:
        return np.exp(-self.intrinsic_rate * age - self.schedules.life_table.cumulative_hazard(age))

    def _discounted_years(self, starts: Floats) -> Floats:
        """The integral of exp(-r a) l(a) over each group, the last of them open."""
        mortality, top = self.schedules.life_table, 128.0
        while self.intrinsic_rate * top + mortality.cumulative_hazard(top) < 40:
            if (top := 2 * top) > 20_000:
                raise InputError(
                    f"births shrink by {-self.intrinsic_rate:.3g} a year, about as fast as the "
                    "oldest die or faster, so there is no stable age structure"
                )
        edges = np.union1d(_panel_edges(mortality, top), starts)
        ages, weights = gauss_panels(edges)
        years = (weights * self._discounted_survival(ages)).sum(axis=1)
        group = np.searchsorted(starts, edges[:-1], side="right") - 1
        return np.asarray(np.bincount(group, years, starts.size), dtype=float)


def _panel_edges(mortality: Mortality, top: float) -> Floats:
    """The whole ages up to the top, and any others at which the hazard jumps."""
    return np.union1d(np.arange(top + 1), np.minimum(mortality.breaks, top))
