"""The damping ratio of a renewal process in whole steps, without finding every eigenvalue."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError
from ..schedules.inputs import finite

# Starts for Newton's method, in radians a generation: human waves lie between these.
_WAVES = np.linspace(2, 18, 12)
_POINTS, _MARGIN = 4096, 1.002


def damping_ratio(maternity: ArrayLike) -> float:
    """The largest eigenvalue over the modulus of the second, per step.

    `maternity[k]` is the number of daughters credited to a newborn k + 1 steps later, so that the
    eigenvalues solve 1 = sum of maternity[k] / eigenvalue^(k + 1).
    """
    weights = finite(maternity, "maternity")
    if weights.ndim != 1 or (weights < 0).any() or not weights[1:].any():
        raise InputError("a damping ratio needs maternity, never negative, beyond the first step")
    weights = np.append(0, np.trim_zeros(weights, "b"))
    moduli = _by_newton(weights)
    if moduli is None:
        moduli = np.sort(1 / np.abs(np.roots(np.append(1, -weights[1:]))))
    return float(moduli[1] / moduli[0])


def _by_newton(weights: Floats) -> Floats | None:
    """The least moduli of the roots of sum(weights[k] z^k) = 1; None if one may be missed."""
    lags = np.arange(weights.size)
    columns = np.column_stack([weights, lags * weights])[1:].astype(complex)
    with np.errstate(all="ignore"):
        mean = lags @ weights / weights.sum()
        logs = (np.append(0, 2 + 1j * _WAVES) - np.log(weights.sum())) / mean
        for _ in range(12):
            total, slope = (np.vander(np.exp(logs), lags.size, increasing=True)[:, 1:] @ columns).T
            steps = np.log(total) * total / slope
            logs -= steps
            if np.abs(steps).max() < 1e-12:
                break
        found = logs[(np.abs(steps) < 1e-12) & (np.abs(np.sin(logs.imag)) > 1e-6)].real
        if not found.size or not abs(steps[0]) < 1e-12 or 4 * lags.size > _POINTS:
            return None
        found = np.sort(found)
        moduli = np.exp(np.append(logs[0].real, found[np.diff(found, prepend=-np.inf) > 1e-9]))
        # A circle that keeps clear of the roots found, just outside the nearest waves.
        pairs = 1 + int(np.cumprod(moduli[2:] < moduli[1:-1] * _MARGIN**2).sum())
        values = np.fft.rfft(weights * (moduli[pairs] * _MARGIN) ** lags, _POINTS) - 1
        turns = np.angle(values[:-1] / values[1:])
    # The argument principle: each root inside adds a half turn along half of the circle.
    sure = np.abs(turns).max() < np.pi / 2 and round(turns.sum() / np.pi) == 1 + 2 * pairs
    return moduli if sure else None
