"""A smooth life table from deaths and exposures, as Schmertmann and Rau (2015) fit it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline
from scipy.optimize import least_squares, minimize
from scipy.special import kl_div

from .inputs import Floats, InputError, aligned, by_age, group_starts, positive
from .laws import GammaGompertz
from .life_table import LifeTable

_JOIN = 75
# The table closes here, where the law has all but reached its plateau.
_TOP = 150
_KNOT_SPACING = 5
_PENALTIES = 10 ** np.arange(6, -2.1, -0.25)


class FittedLifeTable(LifeTable):
    """Poisson P-splines below age 75 and a gamma-Gompertz law, `old_age`, from there on.

    `ages` are single years from 0. The last group is open, so it is left out of the fit. Age 0
    keeps its observed rate: no smooth curve follows the fall after infancy. `penalty` weighs the
    squared second differences of the spline's coefficients; by default the BIC chooses it.
    """

    def __init__(
        self,
        ages: ArrayLike,
        deaths: ArrayLike,
        exposure: ArrayLike,
        *,
        plateau: float = 0.7,
        penalty: float | None = None,
    ) -> None:
        starts = group_starts(ages)
        deaths, exposure = aligned(ages, deaths, exposure)
        died = by_age(starts, deaths, "the number of deaths")[:-1]
        exposed = by_age(starts, exposure, "the exposure")[:-1]
        if not np.array_equal(starts, np.arange(starts.size)):
            raise InputError("the fit needs single years of age, from 0")
        if not exposed.size or not exposed[0]:
            raise InputError("the exposure at age 0 is zero")
        # Where nobody was exposed, a death says nothing about a rate.
        died = np.where(exposed > 0, died, 0)
        for span, words in ((died[1:_JOIN], "from 1 to 74"), (died[_JOIN:], "from 75 on")):
            if np.count_nonzero(span) < 2:
                raise InputError(f"the fit needs deaths at two or more closed ages {words}")
        tried = _PENALTIES if penalty is None else np.array([positive(penalty, "penalty")])
        young, self.penalty = _p_spline(died[1:_JOIN], exposed[1:_JOIN], tried)
        self.old_age = _gamma_gompertz(died[_JOIN:], exposed[_JOIN:], positive(plateau, "plateau"))
        old = self.old_age.hazard(np.arange(_JOIN, _TOP + 1) + 0.5)
        super().__init__(np.arange(_TOP + 1), np.concatenate([died[:1] / exposed[0], young, old]))


def _p_spline(died: Floats, exposed: Floats, penalties: Floats) -> tuple[Floats, float]:
    """The rates at ages 1 to 74, and the penalty that gave them the least BIC."""
    knots = _KNOT_SPACING * np.arange(-3.0, _JOIN // _KNOT_SPACING + 4)
    basis = BSpline.design_matrix(np.arange(1, _JOIN) + 0.5, knots, 3).toarray()
    bends = np.diff(np.eye(basis.shape[1]), 2, axis=0)

    def expected(weights: Floats) -> Floats:
        return np.asarray(exposed * np.exp(basis @ weights))

    def loss(weights: Floats, roughness: Floats) -> tuple[float, Floats]:
        mean, pull = expected(weights), roughness @ weights
        return kl_div(died, mean).sum() + weights @ pull / 2, basis.T @ (mean - died) + pull

    def curvature(weights: Floats, roughness: Floats | float) -> Floats:
        return np.asarray(basis.T * expected(weights) @ basis + roughness)

    weights = np.full(basis.shape[1], np.log(died.sum() / exposed.sum()))
    fits = []
    for penalty in penalties.tolist():
        roughness = penalty * bends.T @ bends
        weights = minimize(loss, weights, (roughness,), "trust-exact", True, curvature).x
        freedom = np.trace(np.linalg.solve(curvature(weights, roughness), curvature(weights, 0)))
        deviance = 2 * kl_div(died, expected(weights)).sum()
        fits.append((deviance + np.log(np.count_nonzero(exposed)) * freedom, penalty, weights))
    _, penalty, weights = min(fits, key=lambda fit: fit[0])
    return np.exp(basis @ weights), penalty


def _gamma_gompertz(died: Floats, exposed: Floats, plateau: float) -> GammaGompertz:
    """Maximum likelihood, as least squares on the Poisson deviance residuals."""
    middles = _JOIN + np.arange(died.size) + 0.5

    def law(logs: Floats) -> GammaGompertz:
        # The level at the join is far less tied to the slope than alpha is.
        level, beta = np.exp(logs)
        return GammaGompertz(level * np.exp(-beta * _JOIN), beta, plateau)

    def residuals(logs: Floats) -> Floats:
        mean = exposed * law(logs).hazard(middles)
        return np.asarray(np.sign(died - mean) * np.sqrt(2 * kl_div(died, mean).clip(min=0)))

    bounds = np.log([[1e-9, 1e-3], [1e3, 1]])
    fit = least_squares(residuals, np.log([0.03, 0.1]), bounds=bounds, ftol=1e-13, xtol=1e-13)
    if not fit.success or np.isclose(fit.x, bounds, atol=1e-3).any():
        raise InputError(f"death rates from age 75 on do not rise towards a plateau of {plateau:g}")
    return law(fit.x)
