"""Integrals of a survival curve times the exponential of a parabola in age.

The integrand may be a narrow peak anywhere, or have several, so each parabola gets its own panels.
"""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..schedules import Floats, InputError, Mortality
from ..schedules.quadrature import gauss_panels

OLDEST = 2.0**50
_FIRST_EDGES = np.concatenate([[0, 32, 48], np.arange(64, 128, 8), 2.0 ** np.arange(7, 51)])
# In logarithms: how far below the peak a panel may be dropped, and how much the integrand may
# change across one near the peak for 16 Gauss points to be exact to rounding.
_NEGLIGIBLE, _SMOOTH = 50.0, 16.0


class Moments(NamedTuple):
    """The logarithm of an integral over age, and the mean and variance of age under it."""

    log_total: Floats
    mean: Floats
    variance: Floats


def parabola(bend: float, age: Floats, vertex: Floats, anchor: Floats) -> Floats:
    """bend * (age - vertex)^2, less its value at the anchor, with no large terms that cancel."""
    return bend * (age - anchor) * ((age - vertex) + (anchor - vertex))


def survival_edges(law: Mortality, low: float, high: float) -> Floats:
    """Panels of age in each of which survival is smooth, as far as anybody lives."""
    summed = law.cumulative_hazard
    edges = np.union1d(law.breaks, _FIRST_EDGES)
    edges = np.unique(np.clip(edges, low, min(high, OLDEST)))
    # Halve until a coarse rule recovers the summed hazard, which no steep stretch can escape.
    for _ in range(40):
        start, end = summed(edges[:-1]), summed(np.nextafter(edges[1:], 0))
        early = np.flatnonzero(start < _NEGLIGIBLE)
        ages, weights = (part[early] for part in gauss_panels(edges, 8))
        rise = np.minimum(end - np.minimum(start, _NEGLIGIBLE), 1e3)[early]
        error = np.abs((weights * np.minimum(law.hazard(ages), 1e100)).sum(axis=1) - rise)
        rough = early[(error > 1e-12) | (rise > _SMOOTH / 2)]
        if not rough.size:
            break
        edges = np.union1d(edges, (edges[rough] + edges[rough + 1]) / 2)
    return edges[: np.isfinite(summed(edges[:-1])).sum() + 1]


class TiltedSurvival:
    """Survival times exp(parabola) between two ages. Vertices and anchors come in flat arrays."""

    def __init__(self, law: Mortality, bend: float, low: float, high: float) -> None:
        self.law, self.bend = law, bend
        self._edges = survival_edges(law, low, high)

    def untilted_nodes(self) -> tuple[Floats, Floats]:
        """Ages and weights for survival alone, over the same ages."""
        flat, origin = copy(self), np.zeros(1)
        flat.bend = 0.0
        _, ages, weights, _ = flat._nodes(origin, origin)
        return ages.ravel(), weights.ravel()

    def moments(self, vertex: Floats, anchor: Floats) -> Moments:
        """The integral, and the moments of age under it, for each parabola."""
        row, ages, weights, peak = self._nodes(vertex, anchor)

        def summed(values: Floats) -> Floats:
            return np.bincount(row, np.einsum("ij->i", values), vertex.size).astype(float)

        total = summed(weights)
        mean = summed(weights * ages) / total
        variance = summed(weights * (ages - mean[row, None]) ** 2) / total
        return Moments(peak + np.log(total), mean, variance)

    def _nodes(
        self, vertex: Floats, anchor: Floats
    ) -> tuple[NDArray[np.intp], Floats, Floats, Floats]:
        """Each panel's parabola, ages and weights; and the logarithm of each parabola's unit."""
        row = np.arange(vertex.size).repeat(self._edges.size - 1)
        low, high = (np.tile(ends, vertex.size) for ends in (self._edges[:-1], self._edges[1:]))
        peak, finished = np.full(vertex.size, -np.inf), []
        while row.size:
            middle = (low + high) / 2
            ages = np.stack([low, middle, np.nextafter(high, 0), np.clip(vertex[row], low, high)])
            tilt = parabola(self.bend, ages, vertex[row], anchor[row])
            summed = np.minimum(self._shared(ages[:3].T, middle).T, 1e300)
            left, centre, right = logs = tilt[:3] - summed
            np.maximum.at(peak, row, logs.max(axis=0))
            if peak.max() > 1e13:
                raise InputError("so remote a time is beyond the precision of a float")
            # Survival never rises, so this bound cannot miss a peak between the points.
            depth = peak[row] - (tilt.max(axis=0) - summed[0])
            matters = depth < _NEGLIGIBLE
            change = np.abs(right - left) + 4 * np.abs(left + right - 2 * centre)
            change = np.maximum(change, 2 * abs(self.bend) * (high - low) ** 2)
            rough = change > _SMOOTH + np.maximum(depth, 0) / 2
            split = matters & rough & (high - low > 1e-15 * high)
            finished.append([part[matters & ~split] for part in (row, low, high)])
            row, low, middle, high = row[split], low[split], middle[split], high[split]
            row, low, high = np.tile(row, 2), np.append(low, middle), np.append(middle, high)
        row, low, high = map(np.concatenate, zip(*finished, strict=True))
        ages, weights = (part[:, 0] for part in gauss_panels(np.stack([low, high], axis=1)))
        logs = parabola(self.bend, ages, vertex[row, None], anchor[row, None])
        logs -= self._shared(ages, (low + high) / 2) + peak[row, None]
        with np.errstate(under="ignore"):
            return row, ages, weights * np.exp(logs), peak

    def _shared(self, ages: Floats, middle: Floats) -> Floats:
        """The summed hazard, asked once for a panel that many parabolas use."""
        _, first, copies = np.unique(middle, return_index=True, return_inverse=True)
        return self.law.cumulative_hazard(ages[first])[copies]
