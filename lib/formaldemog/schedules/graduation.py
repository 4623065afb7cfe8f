"""Smooth single years of age from wider groups."""

from functools import lru_cache

import numpy as np

from .inputs import Floats


def graduate(edges: Floats, totals: Floats, finer: Floats, *, tapered: bool = False) -> Floats:
    """The totals between the finer edges: smooth, never negative, and adding up to each group.

    A cubic spline through the cumulated totals, with its slopes limited so that it cannot turn
    down. A tapered schedule starts and ends at zero, as fertility does.
    """
    if np.array_equal(edges, finer):
        return totals.copy()
    to_slopes, from_totals, from_slopes = _spline(tuple(edges), tuple(finer), tapered)
    means = totals / np.diff(edges)
    steepest = 3 * np.minimum(np.append(means[0], means), np.append(means, means[-1]))
    slopes = np.clip(to_slopes @ totals, 0, steepest)
    return np.maximum(from_totals @ totals + from_slopes @ slopes, 0)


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
