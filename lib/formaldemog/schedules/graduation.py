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
    # Imported here: it is slow to load, and single-year data never needs it.
    from scipy.interpolate import CubicHermiteSpline, CubicSpline

    size, inside = len(edges), np.clip(finer, edges[0], edges[-1])
    cumulated, slopes = np.tri(size, size - 1, -1), np.eye(size)
    return (
        CubicSpline(edges, cumulated, bc_type="clamped" if tapered else "natural")(edges, 1),
        np.diff(CubicHermiteSpline(edges, cumulated, 0 * cumulated)(inside), axis=0),
        np.diff(CubicHermiteSpline(edges, 0 * slopes, slopes)(inside), axis=0),
    )
