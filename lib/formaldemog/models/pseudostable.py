"""Populations whose fertility changes at a constant rate (Feichtinger, Rau and Novák, 2023)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError, Mortality, Rectangular
from ..schedules.inputs import finite, number, of_kind, positive, require_broadcast
from .interpolation import BLOCK, along
from .onset import BirthCurve, Survivors
from .peaks import highest
from .tilted_survival import OLDEST, Moments, TiltedSurvival, parabola

_LOG_LARGEST = float(np.log(np.finfo(float).max))


@dataclass(frozen=True)
class Pseudostable:
    """Fixed survival, all births at age `mu`, and a net reproduction rate of exp(k t).

    `omega`, if given, is an age that nobody outlives. Rising fertility needs one when the hazard
    levels off, as a life table's does. Values too small for a float are 0.

    With an `onset`, the population is stable until that time, at the NRR exp(k onset), and births
    follow the smooth curve that is left once their echoes are ironed out. With `sigma`, the
    standard deviation of mothers' ages, births and momentum are corrected to second order in it.
    """

    law: Mortality
    mu: float = 30.0
    k: float = -0.02
    omega: float | None = field(default=None, kw_only=True)
    onset: float | None = field(default=None, kw_only=True)
    sigma: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        of_kind(self.law, Mortality, "law", "a law of mortality or a life table")
        self.law.require_birth()
        object.__setattr__(self, "mu", positive(self.mu, "mu"))
        object.__setattr__(self, "k", number(self.k, "k"))
        if self.omega is not None:
            object.__setattr__(self, "omega", positive(self.omega, "omega"))
        if self.onset is not None:
            object.__setattr__(self, "onset", number(self.onset, "onset"))
            self._times(self.onset)
        object.__setattr__(self, "sigma", positive(self.sigma, "sigma", or_zero=True))
        if self.sigma > self.mu / 2:
            raise InputError(f"sigma, {self.sigma:g}, must be at most half of mu, {self.mu:g}")
        if self._top < self.mu or not self.law.survival(np.nextafter(self.mu, 0)):
            raise InputError(f"nobody lives to the age of childbearing, {self.mu:g}")

    def births(self, t: ArrayLike) -> Floats:
        """Births per year, relative to those at time 0."""
        times = finite(t, "t")
        if self._plain:
            with np.errstate(over="ignore"):
                logs = self._bend * times * (times + self.mu)
        else:
            self.curve.require_small_spread(self._times(times))
            logs = np.asarray(self.curve.log(times) - self.curve.log(np.zeros(())))
        if (beyond := times[logs > _LOG_LARGEST]).size:
            raise InputError(f"births at t = {beyond[0]:g} are too many for a float")
        return _exp(logs)

    def momentum(self, t: ArrayLike) -> Floats:
        """The final size over the size at t, if fertility goes to replacement at t."""
        if not self._plain:
            return _exp(self._log_momentum(self._times(t)))
        return _exp(along(self._log_momentum, self._times(t)))

    def mean_age(self, t: ArrayLike) -> Floats:
        """The mean age of the living."""
        if not self._plain:
            return self._survivors.census(self._times(t)).mean_age[()]
        return _exp(along(lambda times: np.log(self._everyone(times).mean), self._times(t)))

    def age_variance(self, t: ArrayLike) -> Floats:
        """The variance of the ages of the living."""
        if not self._plain:
            return self._survivors.census(self._times(t)).age_variance[()]
        return _exp(along(lambda times: np.log(self._centred(times)[1].variance), self._times(t)))

    def age_structure(self, age: ArrayLike, t: ArrayLike) -> Floats:
        """The share of the population per year of age. Ages and times broadcast."""
        ages, times = finite(age, "age"), self._times(t)
        require_broadcast(ages, times)
        distinct, copies = np.unique(times, return_inverse=True)
        reached = np.minimum(ages, self._top)
        if self._plain:
            anchor, total = np.empty((2, distinct.size))
            for first in range(0, distinct.size, BLOCK):
                block = slice(first, first + BLOCK)
                anchor[block], (total[block], _, _) = self._centred(distinct[block])
            born = parabola(self._bend, reached, times + self.mu / 2, anchor[copies])
        else:
            total = self._survivors.census(distinct).log_size
            born = self.curve.log(times - reached) - self.curve.log(times)
        logs = born - total[copies]
        return _exp(np.where(ages < self._top, logs - self.law.cumulative_hazard(ages), -np.inf))

    def share(self, t: ArrayLike, youngest: float = 0, oldest: float = np.inf) -> Floats:
        """The share of the population between two exact ages."""
        low = positive(youngest, "youngest", or_zero=True)
        high = np.inf if np.array_equal(oldest, np.inf) else number(oldest, "oldest")
        if high < low:
            raise InputError(f"the oldest age, {high:g}, is below the youngest, {low:g}")
        times, high = self._times(t), min(high, self._top)
        if high <= low or self.law.cumulative_hazard(low) > 1e13:
            return np.zeros(times.shape)[()]
        if not self._plain:
            return self._survivors.census(times, low, high).share[()]
        group = TiltedSurvival(self.law, self._bend, low, high)

        def log_share(times: Floats) -> Floats:
            anchor, everyone = self._centred(times)
            return group.moments(times + self.mu / 2, anchor).log_total - everyone.log_total

        return _exp(np.minimum(along(log_share, times), 0))

    def neutral_time(self) -> float:
        """The one time at which the momentum is 1."""
        if not self.k:
            raise InputError("with k = 0 the momentum is always 1: there is no one neutral time")
        if self._log_ceiling < 1e-14:
            raise InputError(
                f"life expectancy, {self.mu * np.exp(self._log_ceiling):.4g}, is not above mu, "
                f"{self.mu:g}, so the momentum never falls through 1 from e0/mu: "
                "there is no neutral time, or there are two"
            )
        if self.onset is not None and self.onset >= 0:
            raise InputError(
                f"with the onset at t = {self.onset:g} fertility never passes through replacement, "
                "and so the momentum never passes through 1"
            )
        if self._plain:
            return self._root(self._log_momentum_near_one, self.mu / 2)
        years_of_change = self.mu if self.onset is None else min(-self.onset, self.mu)
        if abs(self.k) * years_of_change < 1e-8:
            raise InputError(f"with k = {self.k:g} the momentum is too close to 1 at all times")
        # Long strides would reach the flat past, or times at which the series in sigma fails.
        return self._root(self._log_momentum, 0, stride=self.mu / 4)

    def inflection_time(self) -> float:
        """The time of steepest change on the way between e0/mu and 0.

        Deaths before age mu add a hump to the curve, whose own inflections are not meant.
        """
        if not self.k:
            raise InputError("with k = 0 the momentum is always 1: there is no inflection")
        if self._top == self.mu or not self.law.survival(self.mu):
            raise InputError("nobody outlives mu, so the momentum has no fall to inflect")
        if not self._plain:
            return self._steepest_time()

        def concavity(times: Floats) -> Floats:
            young, everyone = self._young(times), self._everyone(times)
            return everyone.variance - young.variance - (everyone.mean - young.mean) ** 2

        halved = self._log_ceiling - np.log(2)
        halfway = self._root(lambda times: self._log_momentum(times) - halved, self.mu / 2)
        return self._root(concavity, halfway)

    def _steepest_time(self) -> float:
        """The steepest change of momentum, near that of the plain model or near the onset."""
        plain = replace(self, onset=None, sigma=0).inflection_time()

        def steepness(times: Floats) -> Floats:
            census = self._survivors.census(times)
            ratio = _exp(census.log_mothers - census.log_size)
            return np.asarray(np.sign(self.k) * census.slope * ratio)

        first, last = self.curve.around(plain, 3 * self.mu)
        return highest(steepness, first, last, "the momentum's steepness")[0]

    def _root(
        self, curve: Callable[[Floats], Floats], start: float, stride: float | None = None
    ) -> float:
        """The zero next to the start, of a curve that is positive where fertility is higher."""
        # Imported here: it is slow to load, and only the two times need it.
        from scipy.optimize import brentq

        def at(time: float) -> float:
            return float(curve(self._times([time]))[0])

        side = np.sign(at(start))
        step = -side * np.copysign(stride or 1e-3 * self.mu / self.k, self.k)
        while side * at(start + step) > 0:
            start, step = start + step, 1.25 * step
        return float(brentq(at, start, start + step, xtol=1e-13))

    def _log_momentum(self, times: Floats) -> Floats:
        if self._plain:
            ratio = self._young(times).log_total - self._everyone(times).log_total
        else:
            census = self._survivors.census(times)
            ratio = census.log_mothers - census.log_size
        return self._log_ceiling + ratio if self.k else np.zeros(times.shape)

    def _log_momentum_near_one(self, times: Floats) -> Floats:
        """The same, keeping the digits of M - 1 when k is tiny: stationary means of g - 1."""
        means = []
        for ages, weights in self._stationary:
            logs = parabola(self._bend, ages, times[:, None] + self.mu / 2, np.zeros(()))
            if np.abs(logs).max() > 1:
                return self._log_momentum(times)
            means.append(np.log1p(np.expm1(logs) @ weights / weights.sum()))
        return np.asarray(means[0] - means[1])

    def _young(self, times: Floats) -> Moments:
        return self._before_mu.moments(times + self.mu / 2, self._largest_cohort(times))

    def _everyone(self, times: Floats) -> Moments:
        return self._all_ages.moments(times + self.mu / 2, self._largest_cohort(times))

    def _largest_cohort(self, times: Floats) -> Floats:
        """Its age, among those below mu. Measured against it, g keeps its digits."""
        if self.k > 0:
            return np.where(times < 0, self.mu, 0.0)
        return np.clip(times + self.mu / 2, 0, self.mu)

    def _centred(self, times: Floats) -> tuple[Floats, Moments]:
        """The mean age, and the moments with g measured against its value there."""
        mean = self._everyone(times).mean
        return mean, self._all_ages.moments(times + self.mu / 2, mean)

    def _times(self, t: ArrayLike) -> Floats:
        times = finite(t, "t")
        furthest = float(np.abs(times).max(initial=0))
        if furthest > OLDEST / 4 or abs(self.k) * (furthest / self.mu + 1) > 1e9:
            raise InputError(f"k = {self.k:g} at |t| = {furthest:g} is beyond a float's precision")
        return times

    @property
    def _bend(self) -> float:
        return self.k / (2 * self.mu)

    @property
    def _top(self) -> float:
        return min(self.omega or OLDEST, OLDEST)

    @property
    def _plain(self) -> bool:
        """Whether births are the bell, whose integrals can be had at any time, however remote."""
        return self.onset is None and not self.sigma

    @cached_property
    def curve(self) -> BirthCurve:
        """The logarithm of births and their growth rate, with the times at which that jumps."""
        return BirthCurve(self.mu, self.k, self.onset, self.sigma)

    @cached_property
    def _survivors(self) -> Survivors:
        self._require_finite()
        return Survivors(self.curve, self.law, self._top)

    @cached_property
    def _before_mu(self) -> TiltedSurvival:
        return TiltedSurvival(Rectangular(self.mu), self._bend, 0, self.mu)

    def _require_finite(self) -> None:
        if self.k <= 0 or self.onset is not None or self._top < OLDEST:
            return
        earlier, last = self.law.hazard([OLDEST / 2, OLDEST])
        if last / 2 < earlier:
            raise InputError(
                "with k > 0 and a hazard that levels off the population is infinite, as its "
                "integral over age diverges: give a last age, such as omega=110"
            )

    @cached_property
    def _all_ages(self) -> TiltedSurvival:
        self._require_finite()
        return TiltedSurvival(self.law, self._bend, 0, self._top)

    @cached_property
    def _stationary(self) -> list[tuple[Floats, Floats]]:
        """Ages and weights with g = 1, below mu and at all ages."""
        return [self._before_mu.untilted_nodes(), self._all_ages.untilted_nodes()]

    @cached_property
    def _log_ceiling(self) -> float:
        """The logarithm of e0 / mu."""
        return float(np.log(self._stationary[1][1].sum() / self.mu))


def _exp(logs: Floats) -> Floats:
    with np.errstate(under="ignore"):
        return np.exp(logs)[()]
