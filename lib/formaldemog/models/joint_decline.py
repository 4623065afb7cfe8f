"""Fertility and mortality that fall together: pseudostable births under declining mortality."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError
from ..schedules.inputs import finite, number, of_kind, positive
from ..schedules.quadrature import gauss_panels
from .declining_mortality import DecliningMortality
from .pseudostable import Pseudostable

# Ages run until the period's cumulative hazard reaches this, in so many panels each side of mu.
_SPENT, _PANELS = 700.0, 32
# The most that the logarithm of births may change across a panel, for ten digits.
_STEEPEST = 20.0


class Factors(NamedTuple):
    """Momentum is their product."""

    fertility: Floats
    mortality: Floats
    interaction: Floats


@dataclass(frozen=True)
class JointDecline:
    """All births at age `mu`, exp(k t) daughters per girl born, and mortality that falls."""

    mortality: DecliningMortality
    mu: float = 30.0
    k: float = -0.02

    def __post_init__(self) -> None:
        of_kind(self.mortality, DecliningMortality, "mortality", "a DecliningMortality")
        object.__setattr__(self, "mu", positive(self.mu, "mu"))
        object.__setattr__(self, "k", number(self.k, "k"))
        if self.k > 0:
            raise InputError(f"fertility must not rise: k must be zero or negative, not {self.k:g}")

    def momentum(self, t: ArrayLike) -> Floats:
        """The final size over that at t, with replacement fertility and frozen mortality."""
        return np.asarray(np.prod(self.factors(t), axis=0))[()]

    def factors(self, t: ArrayLike) -> Factors:
        """Momentum had mortality always been that of t, had births been constant, and the rest."""
        times = finite(t, "t")
        logs = np.reshape([self._log_factors(time) for time in times.flat], (*times.shape, 3))
        with np.errstate(under="ignore"):
            return Factors(*np.moveaxis(np.exp(logs), -1, 0))

    def neutral_time(self) -> float:
        """When momentum falls through 1, next to where it does so under the mortality of time 0."""
        # Imported here: it is slow to load, and only this needs it.
        from scipy.optimize import brentq

        def log_momentum(time: float) -> float:
            return sum(self._log_factors(time))

        start = Pseudostable(self.mortality.period(0), self.mu, self.k).neutral_time()
        side = 1 if log_momentum(start) > 0 else -1
        for reach in 2.0 ** np.arange(11):
            end = start + side * reach
            if side * log_momentum(end) < 0:
                return float(brentq(log_momentum, start, end, xtol=1e-12))
        raise InputError(f"momentum does not fall through 1 within 1,000 years of t = {start:.0f}")

    def _log_factors(self, time: float) -> tuple[float, float, float]:
        law, mu = self.mortality.period(time), self.mu
        top = np.logaddexp(0, np.log(_SPENT * law.beta) - np.log(law.alpha)) / law.beta
        if top <= mu:
            raise InputError(f"at t = {time:g} nobody lives to the age of childbearing, {mu:g}")
        edges = np.linspace([0, mu], [mu, top], _PANELS + 1, axis=1)
        ages, weights = (part.reshape(2, -1) for part in gauss_panels(edges))
        cohorts = self.k / (2 * mu) * (edges - time - mu / 2) ** 2
        if np.abs(np.diff(cohorts)).max() > _STEEPEST:
            raise InputError(f"with k = {self.k:g}, births change too fast at t = {time:g}")
        births = self.k / (2 * mu) * ages * (ages - 2 * time - mu)
        period = -law.cumulative_hazard(ages)
        shortfall = self.mortality.log_survival(ages, time) - period

        def log_ratio(logs: Floats) -> float:
            return _log_sum(logs[0], weights[0]) - _log_sum(logs + period, weights)

        stationary = log_ratio(np.zeros(ages.shape))
        fertility, mortality, both = (
            log_ratio(logs) - stationary for logs in (births, shortfall, births + shortfall)
        )
        return fertility, mortality, both - fertility - mortality


def _log_sum(logs: Floats, weights: Floats) -> float:
    with np.errstate(under="ignore"):
        return float(logs.max() + np.log(np.vdot(weights, np.exp(logs - logs.max()))))
