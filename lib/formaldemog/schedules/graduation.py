"""Smooth single years of age from wider groups."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from .inputs import Floats


def graduate(edges: Floats, totals: Floats, finer: Floats, *, tapered: bool = False) -> Floats:
    """The totals between the finer edges: smooth, never negative, and adding up to each group.

    A cubic spline through the cumulated totals, with its slopes limited so that it cannot turn
    down. A tapered schedule starts and ends at zero, as fertility does. `totals` may have a row
    for each of many populations.
    """
    if np.array_equal(edges, finer):
        return totals.copy()
    to_slopes, from_totals, from_slopes = _spline(tuple(edges), tuple(finer), tapered)
    means = totals / np.diff(edges)
    padded = np.concatenate([means[..., :1], means, means[..., -1:]], axis=-1)
    slopes = np.clip(totals @ to_slopes.T, 0, 3 * np.minimum(padded[..., :-1], padded[..., 1:]))
    return np.maximum(totals @ from_totals.T + slopes @ from_slopes.T, 0)


@lru_cache(maxsize=32)
def _spline(
    edges: tuple[float, ...], finer: tuple[float, ...], tapered: bool
) -> tuple[Floats, Floats, Floats]:
    """The spline's linear parts as matrices, since many populations share their age groups."""
    # SciPy has these splines, but loading them takes longer than all else in a short script.
    widths = np.diff(edges)
    starts, ends = np.eye(len(edges))[:, :-1], np.eye(len(edges))[:, 1:]
    # The slopes that leave the curvature continuous, and at a free end zero.
    bending = (starts / widths) @ (2 * starts + ends).T + (ends / widths) @ (starts + 2 * ends).T
    pull = 3 * (starts + ends) / widths**2
    free = slice(1, -1) if tapered else slice(None)
    to_slopes = np.zeros(pull.shape)
    to_slopes[free] = np.linalg.solve(bending[free, free], pull[free])
    # Hermite's cubics, in the share of each group that lies below each finer edge.
    below = np.clip(np.subtract.outer(finer, edges[:-1]) / widths, 0, 1)
    from_totals = below**2 * (3 - 2 * below)
    bulge = widths * below * (1 - below)
    from_slopes = (bulge * (1 - below)) @ starts.T - (bulge * below) @ ends.T
    return to_slopes, np.diff(from_totals, axis=0), np.diff(from_slopes, axis=0)
