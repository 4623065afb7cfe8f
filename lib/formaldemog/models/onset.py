"""Births when a steady change of fertility has a beginning, and the survivors of those births."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..schedules import Floats, InputError, Mortality
from ..schedules.quadrature import gauss_panels
from .tilted_survival import survival_edges

# In logarithms: how far below its peak an integrand has ended, and its most change in a panel.
_NEGLIGIBLE, _SMOOTH = 40.0, 8.0
_WIDEST_PANEL, _MOST_PANELS = 4.0, 2**15
# The ages counted at first. They double until the rest are negligible.
_FIRST_REACH = 160.0


@dataclass(frozen=True)
class BirthCurve:
    """Births when ln NRR is `level + k t` from the onset, and was constant before it.

    Mothers' ages have the mean `mu` and the standard deviation `sigma`. The logarithm of births is
    a line that bends at the onset, and then a parabola, to which the spread adds a small cubic.
    """

    mu: float
    k: float
    onset: float | None = None
    sigma: float = 0.0
    level: float = 0.0

    @cached_property
    def knots(self) -> Floats:
        """The onset, and the time at which the bent line meets the parabola for good."""
        if self.onset is None:
            return np.empty(0)
        # The later root of curved x^2 - falling x + 1/6, in generations: 0.79 without spread.
        spread = (self.sigma / self.mu) ** 2
        curved, falling = 1 + spread * float(self._log_nrr(self.onset)), 1 - spread
        root = (falling + max(falling**2 - 2 * curved / 3, 0) ** 0.5) / (2 * max(curved, 0.5))
        return np.array([self.onset, self.onset + root * self.mu])

    def nrr(self, t: Floats) -> Floats:
        """The net reproduction rate."""
        return np.exp(self._log_nrr(t if self.onset is None else np.maximum(t, self.onset)))

    def log(self, t: Floats) -> Floats:
        """The logarithm of births, up to a constant."""
        if self.onset is None:
            return self._settled(t)
        (onset, join), (at_onset, before, after) = self.knots, self._line
        early = at_onset + np.where(t < onset, before, after) * (t - onset)
        return np.where(t < join, early, self._settled(t))

    def growth(self, t: Floats) -> Floats:
        """The growth rate of births."""
        late = self._settled_growth(t)
        if self.onset is None:
            return late
        (onset, join), (_, before, after) = self.knots, self._line
        return np.where(t < join, np.where(t < onset, before, after), late)

    def require_small_spread(self, t: Floats) -> None:
        """Refuse the times at which a series in the spread of birth ages means nothing."""
        since = t if self.onset is None else np.maximum(t, self.onset)
        rates = np.abs(self.level + self.k * since) / self.mu + abs(self.k)
        if (beyond := t[self.sigma * rates > 1]).size:
            raise InputError(
                f"at t = {beyond[0]:g} births change too fast for the correction for sigma = "
                f"{self.sigma:g}, which needs them to change little within that many years"
            )

    def around(self, time: float, reach: float) -> tuple[float, float]:
        """The times near one that are worth searching: after the onset, and not to be refused."""
        onset = -np.inf if self.onset is None else self.onset
        first, last = max(time - reach, onset), max(time, onset) + reach
        if not self.sigma:
            return first, last
        middle, allowed = -self.level / self.k, 0.999 * self.mu * (1 / abs(self.sigma * self.k) - 1)
        return max(first, middle - allowed), min(last, middle + allowed)

    def _log_nrr(self, t: Floats | float) -> Floats:
        return np.asarray(self.level + self.k * t)

    def _settled_growth(self, t: Floats) -> Floats:
        mu, k, log_nrr = self.mu, self.k, self._log_nrr(t)
        spread = k / (2 * mu**2) + log_nrr**2 / (2 * mu**3) - k**2 / (24 * mu)
        return np.asarray(log_nrr / mu + k / 2 + self.sigma**2 * spread)

    def _settled(self, t: Floats) -> Floats:
        """The integral of that growth from time 0. The growth is a parabola in t."""
        mu, k, level, variance = self.mu, self.k, self.level, self.sigma**2
        slope = k / mu + variance * level * k / mu**3
        curvature = variance * k**2 / mu**3
        return t * (self._settled_growth(np.zeros(())) + t * (slope / 2 + t * curvature / 6))

    @cached_property
    def _line(self) -> tuple[float, float, float]:
        """Its value at the onset, and its slopes before and after."""
        onset, join = self.knots
        rate = float(self._log_nrr(onset)) / self.mu
        # The echoes that the spread irons out leave their mean behind, which is k mu / 12.
        at_onset = self._settled(onset) - self.k * self.mu / 12
        after = (self._settled(join) - at_onset) / (join - onset)
        return float(at_onset), rate + (self.sigma * rate) ** 2 / (2 * self.mu), float(after)


def yet_to_bear(
    ages: Floats, mu: Floats | float, sigma: Floats | float, width: float = 0
) -> Floats:
    """The share of births after each age, with half at mu - sigma and half at mu + sigma.

    All ages of childbearing with this mean and variance give the same momentum, to second order.
    With a width, it is the mean over a group so wide around each age.
    """
    ahead = np.array([mu - sigma - ages, mu + sigma - ages])
    return np.asarray((np.clip(ahead / width + 0.5, 0, 1) if width else ahead > 0).mean(axis=0))


class Census(NamedTuple):
    """A population at some times. Its size and its future mothers are per birth of that time.

    `slope` is the rate at which the ratio of the two grows, and so momentum.
    """

    log_size: Floats
    log_mothers: Floats
    slope: Floats
    mean_age: Floats
    age_variance: Floats
    share: Floats


class Survivors:
    """Those who are left of a curve of births, under fixed survival and below the age `top`."""

    def __init__(self, births: BirthCurve, law: Mortality, top: float) -> None:
        self.births, self.law = births, law
        self._edges = survival_edges(law, 0, top)

    def census(self, times: Floats, youngest: float = 0, oldest: float = np.inf) -> Census:
        """At each of the times, with the share that is between the two ages."""
        self.births.require_small_spread(times)
        rows = [self._count(time, youngest, oldest) for time in times.flat]
        return Census(*np.moveaxis(np.reshape(rows, (*times.shape, len(Census._fields))), -1, 0))

    def _count(self, time: float, youngest: float, oldest: float) -> tuple[float, ...]:
        births, mu, sigma = self.births, self.births.mu, self.births.sigma
        ages, weights, born, alive = self._nodes(time, [mu - sigma, mu + sigma, youngest, oldest])
        young = ages < mu + sigma
        log_size, everybody = _shares(alive, weights)
        log_mothers, mothers = _shares(born[young], (weights * yet_to_bear(ages, mu, sigma))[young])
        growth, mean = births.growth(time - ages), float(everybody @ ages)
        slope = float(mothers @ growth[young] - everybody @ growth)
        share = min(everybody[(ages > youngest) & (ages < oldest)].sum(), 1)
        return log_size, log_mothers, slope, mean, float(everybody @ (ages - mean) ** 2), share

    def _nodes(self, time: float, cuts: list[float]) -> tuple[Floats, Floats, Floats, Floats]:
        """Ages and weights, with the logarithms of each cohort's size at birth and now."""
        births, last, reach = self.births, self._edges[-1], _FIRST_REACH
        while True:
            top = max(min(reach, last), births.mu + births.sigma)
            steepest = np.abs(births.growth(time - np.array([0, top]))).max()
            panels = int(top * max(1 / _WIDEST_PANEL, steepest / _SMOOTH)) + 2
            if panels > _MOST_PANELS:
                raise InputError(
                    f"at t = {time:g} births fall about as fast as the oldest die, or faster, so "
                    "the population cannot be counted: give a last age, such as omega=110"
                    if reach > 1000
                    else f"at t = {time:g} births change too fast for a float's precision"
                )
            edges = [np.linspace(0, top, panels), self._edges, time - births.knots, np.array(cuts)]
            ages, weights = gauss_panels(np.unique(np.concatenate(edges).clip(0, top)))
            ages, weights = ages.ravel(), weights.ravel()
            born = births.log(time - ages) - births.log(np.array(time))
            alive = np.where(ages < last, born - self.law.cumulative_hazard(ages), -np.inf)
            if reach >= last or alive[-1] < min(alive.max() - _NEGLIGIBLE, alive[-2]):
                return ages, weights, born, alive
            reach *= 2


def _shares(logs: Floats, weights: Floats) -> tuple[float, Floats]:
    """The logarithm of a weighted sum of exponentials, and each term's share in it."""
    with np.errstate(under="ignore"):
        terms = weights * np.exp(logs - logs.max())
        return logs.max() + np.log(terms.sum()), terms / terms.sum()
