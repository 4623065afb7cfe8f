"""The Lotka-Volterra equations, integrated numerically."""

from __future__ import annotations

import warnings
from math import exp

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import ODEintWarning, odeint

from ..schedules import Floats, InputError
from ..schedules.inputs import finite, positive


def predator_prey(
    times: ArrayLike,
    prey: float,
    predators: float,
    *,
    alpha: float,
    beta: float,
    gamma: float,
    delta: float,
    tolerance: float = 1e-13,
) -> Floats:
    """Rows of prey x and predators y, from their numbers at the first of the times.

    x' = alpha x - beta x y and y' = delta x y - gamma y. The logarithms are integrated, so a
    population of 1e-23 keeps its digits and never turns negative.
    """
    moments = finite(times, "times")
    if moments.ndim != 1 or not moments.size or (np.diff(moments) <= 0).any():
        raise InputError("times must be a list that increases")
    start = np.log([positive(prey, "prey"), positive(predators, "predators")])
    alpha, beta = positive(alpha, "alpha"), positive(beta, "beta")
    gamma, delta = positive(gamma, "gamma"), positive(delta, "delta")
    if not 1e-13 <= positive(tolerance, "tolerance") < 1:
        raise InputError(f"tolerance must be from 1e-13 to below 1, not {tolerance:g}")

    def growth(logs: Floats, time: float) -> tuple[float, float]:
        x, y = logs.tolist()
        # A trial step out of a long trough can overshoot far enough to overflow.
        return alpha - beta * exp(min(y, 300)), delta * exp(min(x, 300)) - gamma

    with warnings.catch_warnings(action="error", category=ODEintWarning):
        try:
            logs = odeint(growth, start, moments, rtol=tolerance, atol=tolerance, mxstep=10**6)
        except ODEintWarning:
            raise InputError("the cycles are too fast to follow between these times") from None
    return np.asarray(np.exp(logs.T))
