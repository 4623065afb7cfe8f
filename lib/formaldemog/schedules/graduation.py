"""Smooth single years of age from wider groups."""

import numpy as np

from .inputs import Floats


def graduate(edges: Floats, totals: Floats, finer: Floats, *, tapered: bool = False) -> Floats:
    """The totals between the finer edges: smooth, never negative, and adding up to each group.

    A cubic spline through the cumulated totals, with its slopes limited so that it cannot turn
    down. A tapered schedule starts and ends at zero, as fertility does.
    """
    if np.array_equal(edges, finer):
        return totals.copy()
    # Imported here: it is slow to load, and single-year data never needs it.
    from scipy.interpolate import CubicHermiteSpline, CubicSpline

    cumulated = np.concatenate([[0], np.cumsum(totals)])
    slopes = CubicSpline(edges, cumulated, bc_type="clamped" if tapered else "natural")(edges, 1)
    means = np.pad(totals / np.diff(edges), 1, mode="edge")
    slopes = np.clip(slopes, 0, 3 * np.minimum(means[:-1], means[1:]))
    curve = CubicHermiteSpline(edges, cumulated, slopes)
    return np.asarray(np.diff(curve(np.clip(finer, edges[0], edges[-1]))).clip(min=0))
