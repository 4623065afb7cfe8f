"""Individual lives drawn at random, and confidence bands for what they show."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, stdtrit

from ..schedules import Floats, InputError, Mortality
from ..schedules.delayed_senescence import DelayedSenescence
from ..schedules.inputs import exact_ages, finite, floats, positive, whole
from .grid import FATAL, KNOTS, Surface, rates_on

_LAST_AGE = 1e6
# Few enough for the working arrays to stay in the processor's cache.
_LIVES_AT_ONCE = 65_536
# The chance that a band misses on each side, for a confidence of 99.9 %.
_TAIL = 0.0005


def lifespans(
    mortality: Mortality | DelayedSenescence | Surface,
    size: int,
    *,
    seed: int | np.random.Generator,
    born: ArrayLike = 0.0,
    age: ArrayLike = 0.0,
) -> Floats:
    """The ages at death of people born at time `born` and known to have reached `age`.

    Both may be one number, or one for each life. Each life ends when its summed hazard reaches a
    unit exponential draw; under a hazard that fades so fast that it never does, it is infinite.
    """
    size, random = whole(size, "size"), np.random.default_rng(seed)
    births, reached = _each(born, size, "born"), _each(exact_ages(age), size, "age")
    draws = random.standard_exponential(size)
    if isinstance(mortality, DelayedSenescence):
        mortality = mortality.hazard
    if not size:
        return draws
    if isinstance(mortality, Mortality) or not np.ptp(births):
        return _ages_at_death(mortality, births[0], reached, draws)
    # Each life takes the hazard of one of the two nearest cohorts on a grid, the nearer more
    # often: right to second order, at a cost that does not grow with the number of lives.
    cohorts = np.linspace(births.min(), births.max(), int(min(2 * np.ptp(births), 2000)) + 17)
    places = np.interp(births, cohorts, np.arange(cohorts.size)) + random.random(size)
    chosen = np.minimum(places, cohorts.size - 1).astype(np.int16)
    members = np.split(np.argsort(chosen, kind="stable"), np.cumsum(np.bincount(chosen))[:-1])
    for cohort, lives in zip(cohorts, members, strict=False):
        if lives.size:
            draws[lives] = _ages_at_death(mortality, cohort, reached[lives], draws[lives])
    return draws


def _each(values: ArrayLike, size: int, name: str) -> Floats:
    array = finite(values, name)
    if array.shape not in ((), (size,)):
        raise InputError(f"{name} must be one number or {size}, not {array.size}")
    return np.broadcast_to(array, size)


def _ages_at_death(
    mortality: Mortality | Surface, born: float, reached: Floats, draws: Floats
) -> Floats:
    youngest, span = reached.min(), 128.0 + np.ptp(reached)
    while True:
        ages = youngest + np.expm1(np.linspace(0, np.log1p(span), 4096))
        jumps = mortality.breaks if isinstance(mortality, Mortality) else KNOTS
        jumps = jumps[(jumps > youngest) & (jumps < ages[-1])]
        ages = np.union1d(ages, [jumps, np.nextafter(jumps, 0)])
        if isinstance(mortality, Mortality):
            summed = np.minimum(mortality.cumulative_hazard(ages), FATAL)
        else:
            middles = (ages[:-1] + ages[1:]) / 2
            hazard = rates_on(mortality, "the hazard", FATAL, age=middles, time=born + middles)
            summed = np.append(0, np.cumsum(hazard * np.diff(ages)))
        needed = draws.max() + np.interp(reached.max(), ages, summed)
        if (ended := summed[-1] >= min(needed, FATAL)) or span > _LAST_AGE:
            break
        span *= 4
    last = np.searchsorted(summed, FATAL) + 1
    deaths = np.empty_like(draws)
    for first in range(0, draws.size, _LIVES_AT_ONCE):
        some = slice(first, first + _LIVES_AT_ONCE)
        targets = draws[some] + np.interp(reached[some], ages, summed)
        found = np.interp(targets, summed[:last], ages[:last], right=None if ended else np.inf)
        deaths[some] = np.maximum(found, reached[some])
    return deaths


@dataclass(frozen=True)
class Band:
    """Estimates, and limits that hold for all of them at once with 99.9 % confidence."""

    estimate: Floats
    low: Floats
    high: Floats

    def contains(self, values: ArrayLike) -> bool:
        """Whether every value is within its limits."""
        given = finite(values, "values")
        return bool(((self.low <= given) & (given <= self.high)).all())


def share_band(counts: ArrayLike, size: int) -> Band:
    """The shares that these counts are of `size` independent lives.

    Clopper and Pearson's exact limits, widened by Bonferroni's rule.
    """
    some = finite(counts, "counts")
    rest, tail = positive(size, "size") - some, _TAIL / max(some.size, 1)
    if (some < 0).any() or (rest < 0).any():
        raise InputError(f"counts must be from 0 to {size}")
    low = np.where(some > 0, betaincinv(some, rest + 1, tail), 0)
    high = np.where(rest > 0, 1 - betaincinv(rest, some + 1, tail), 1)
    return Band(some / size, low[()], high[()])


def survival_band(lifespans: ArrayLike, ages: ArrayLike) -> Band:
    """The share of the lives that outlast each age."""
    ordered = np.sort(floats(lifespans, "lifespans"), axis=None)
    if np.isnan(ordered[-1:]).any():
        raise InputError("a lifespan is missing")
    dead = np.searchsorted(ordered, finite(ages, "ages"), side="right")
    return share_band(ordered.size - dead, ordered.size)


def mean_band(values: ArrayLike) -> Band:
    """The mean of independent values, such as lifespans, with Student's limits."""
    sample = finite(values, "values")
    if sample.size < 2:
        raise InputError("a band for a mean needs at least two values")
    mean, error = sample.mean(), sample.std(ddof=1) / np.sqrt(sample.size)
    # Equal values have no sampling error, but their mean is still rounded.
    reach = max(-stdtrit(sample.size - 1, _TAIL) * error, 1e-14 * abs(mean))
    return Band(np.asarray(mean)[()], mean - reach, mean + reach)
