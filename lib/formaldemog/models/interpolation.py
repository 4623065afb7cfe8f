"""A smooth, costly logarithm at many times, for the price of a few."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..schedules import Floats

# The most times asked for at once, which bounds the memory.
BLOCK = 256
_POINTS = 48
_ANGLES = np.pi * (np.arange(_POINTS) + 0.5) / _POINTS
# For samples whose mean is taken out, so that the constant term is zero.
_TO_SERIES = np.cos(np.outer(_ANGLES, np.arange(_POINTS))) * 2 / _POINTS
# Below this a logarithm stands for zero, and its digits no longer matter.
_VANISHED = -800.0


def along(logarithm: Callable[[Floats], Floats], times: Floats) -> Floats:
    """Its values to 1e-11: from a Chebyshev series where one converges, or else by halves."""

    def exact(points: Floats) -> Floats:
        blocks = [logarithm(points[i : i + BLOCK]) for i in range(0, points.size, BLOCK)]
        return np.asarray(np.concatenate([np.empty(0), *blocks]).clip(min=_VANISHED))

    if times.size <= 2 * _POINTS:
        return exact(times.ravel()).reshape(times.shape)
    distinct, copies = np.unique(times, return_inverse=True)
    values = np.full(distinct.size, np.nan)
    pieces = [(0, distinct.size)]
    while pieces := [(i, j) for i, j in pieces if j - i > 2 * _POINTS]:
        first, last = (distinct[ends] for ends in (np.array(pieces) - [0, 1]).T)
        middle, reach = (first + last) / 2, (last - first) / 2
        samples = exact((middle + reach * np.cos(_ANGLES)[:, None]).T.ravel()).reshape(-1, _POINTS)
        level = samples.mean(axis=1)
        halves = []
        for n, series in enumerate((samples - level[:, None]) @ _TO_SERIES):
            i, j = pieces[n]
            if np.abs(series[-6:]).max() < 1e-12:
                places = (distinct[i:j] - middle[n]) / reach[n]
                values[i:j] = level[n] + np.polynomial.chebyshev.chebval(places, series)
            else:
                cut = int(np.searchsorted(distinct, middle[n]))
                halves += [(i, cut), (cut, j)]
        pieces = halves
    rest = np.isnan(values)
    values[rest] = exact(distinct[rest])
    return values[copies].reshape(times.shape)
