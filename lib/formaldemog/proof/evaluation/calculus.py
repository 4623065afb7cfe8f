"""Integrals and derivatives of many functions at once, by Chebyshev interpolation on panels.

The nodes reach to both ends of a panel, so that no jump can hide from them. The last
coefficients of the interpolant measure its error.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from ...schedules.inputs import Floats

Rows = NDArray[np.intp]
# Given the problem of each panel, and x (panels, nodes), gives (panels, nodes, columns).
Integrand = Callable[[Rows, Floats], Floats]

EPSILON = float(np.finfo(float).eps)
_DEGREE = 20
_SLOPE_DEGREE = 12
_DEEPEST = 130
_MOST_PANELS = 4000
_VALUES_AT_ONCE = 2**18
# An infinite range is taken in stretches that grow fourfold, the first as long as a life.
_LIFE = 128.0
_STRETCHES = 64


@cache
def _rule(degree: int) -> tuple[Floats, Floats]:
    """Nodes on [0, 1], and the matrix from values there to Chebyshev coefficients."""
    nodes = chebyshev.chebpts2(degree + 1)
    return (nodes + 1) / 2, np.linalg.inv(chebyshev.chebvander(nodes, degree)).astype(float)


@cache
def _weights() -> Floats:
    means = chebyshev.chebval(1, chebyshev.chebint(np.eye(_DEGREE + 1), lbnd=-1)) / 2
    return np.asarray(means @ _rule(_DEGREE)[1])


def _nodes(low: Floats, high: Floats) -> Floats:
    x = low[:, None] + (high - low)[:, None] * _rule(_DEGREE)[0]
    # Just inside, so that a jump at an end is seen from this side.
    for end, inward in ((0, 1), (-1, -1)):
        size = np.abs(x[:, end])
        nudge = np.minimum(1e-13 * np.maximum(size, 10), 1e-9 * (high - low))
        x[:, end] += inward * np.maximum(nudge, np.minimum(2 * EPSILON * size, (high - low) / 200))
    return x


def rough_ages(function: Callable[[Floats], Floats]) -> Floats:
    """The whole ages, up to 130, near which a function is not smooth."""
    ages = np.arange(1.0, 131)
    values = function(_nodes(ages - 0.3, ages + 0.4))
    tails = np.abs(values @ _rule(_DEGREE)[1][-3:].T).sum(axis=1)
    return np.asarray(ages[tails > 1e-11 * np.abs(values).max(axis=1)])


def integrate(
    f: Integrand, low: Floats, high: Floats, breaks: Floats, columns: int, aim: float
) -> tuple[Floats, Floats]:
    """Integrals and their errors, a row per problem. `breaks` has a row per problem too.

    An integral that does not settle is NaN.
    """
    sign = np.where(high < low, -1.0, 1.0)[:, None]
    low, high = np.minimum(low, high), np.maximum(low, high)
    start = np.where(low == -np.inf, np.minimum(high, 0) - _LIFE, low)
    stop = np.where(high == np.inf, np.maximum(low, 0) + _LIFE, high)
    sums = np.zeros((3, low.size, columns))
    sums[:, np.isnan(low)] = np.nan
    proper = low < high
    _add_range(f, np.flatnonzero(proper), start, stop, breaks, sums, aim)
    for way, edge, end in ((1, stop, high), (-1, start, low)):
        rows = np.flatnonzero(proper & np.isinf(end))
        farthest = (way * breaks).max(axis=1, initial=-np.inf)
        for stretch in range(_STRETCHES):
            if not rows.size:
                break
            before, beyond = sums[2, rows], edge + way * _LIFE * 4.0**stretch
            _add_range(
                f, rows, np.minimum(edge, beyond), np.maximum(edge, beyond), breaks, sums, aim
            )
            size = sums[2, rows]
            alive = (size - before > aim * size / 10) | ((size == 0) & (stretch < 6))
            rows = rows[alive.any(axis=1) | (farthest[rows] >= way * beyond[rows])]
            edge = beyond
        sums[1, rows] = np.inf
    total, error, size = sums
    settled = (error <= 1e4 * aim * size + 1e-290) | np.isinf(total)
    return np.where(settled, sign * total, np.nan), error + 4 * EPSILON * size


def _add_range(
    f: Integrand, rows: Rows, start: Floats, stop: Floats, breaks: Floats, sums: Floats, aim: float
) -> None:
    """Add a finite range to the integral, the error and the integral of |f|, halving as needed."""
    first, last = start[rows, None], stop[rows, None]
    cuts = np.hstack([first, (first + last) / 2, last, np.clip(breaks[rows], first, last)])
    cuts.sort(axis=1)
    # Two breaks that differ by rounding are one.
    narrowest = 1e-13 * np.abs(cuts[:, 1:]) if breaks.size else 0
    wide = np.diff(cuts, axis=1) > narrowest
    low, high = cuts[:, :-1][wide], cuts[:, 1:][wide]
    rows = np.broadcast_to(rows[:, None], wide.shape)[wide]
    for depth in range(_DEEPEST + 1):
        if not rows.size:
            return
        parts = _panels(f, rows, low, high, sums.shape[2])
        size = sums[2].copy()
        np.add.at(size, rows, parts[2])
        split = (parts[1] > aim * size[rows] + 1e-300).any(axis=1) & (depth < _DEEPEST)
        split &= high - low > 1e3 * EPSILON * np.abs(high)
        split &= np.bincount(rows)[rows] < _MOST_PANELS
        for total, part in zip(sums, parts, strict=True):
            np.add.at(total, rows[~split], part[~split])
        low, high, rows = low[split], high[split], np.tile(rows[split], 2)
        middle = (low + high) / 2
        low, high = np.append(low, middle), np.append(middle, high)


def _panels(f: Integrand, rows: Rows, low: Floats, high: Floats, columns: int) -> Floats:
    parts = np.empty((3, rows.size, columns))
    block = _VALUES_AT_ONCE // (columns * _DEGREE) + 1
    for first in range(0, rows.size, block):
        some = slice(first, first + block)
        x = _nodes(low[some], high[some])
        values = np.broadcast_to(f(rows[some], x), (*x.shape, columns))
        parts[0, some] = _weights() @ values
        parts[1, some] = np.abs(_rule(_DEGREE)[1][-3:] @ values).sum(axis=1) / 4
        parts[2, some] = _weights() @ np.abs(values)
    return np.asarray(parts * (high - low)[:, None])


def differentiate(
    f: Callable[[Rows, Floats], Floats], at: Floats, order: int, room: Floats
) -> tuple[Floats, Floats]:
    """Derivatives and their errors, from the side and within the `room` that its sign gives."""
    nodes, to_coefficients = _rule(_SLOPE_DEGREE)
    derived = chebyshev.chebder(np.eye(_SLOPE_DEGREE + 1), order, scl=2)
    slopes = np.asarray(chebyshev.chebval(-1, derived))
    weights = slopes @ to_coefficients
    best, least = np.full(at.size, np.nan), np.full(at.size, np.inf)
    rows = np.arange(at.size)
    for shrink in 4.0 ** -np.arange(14):
        width = room[rows] * shrink
        values = f(rows, at[rows, None] + width[:, None] * nodes)
        changes = values - values[:, :1]
        found = changes @ weights / width**order
        tail = np.abs(changes @ to_coefficients[-2:].T).sum(axis=1) * abs(slopes[-1])
        rounding = EPSILON * np.abs(values).max(axis=1) * np.abs(weights).sum()
        error = np.where(changes.any(axis=1), tail + rounding, 0) / np.abs(width) ** order
        better = error < least[rows]
        best[rows[better]], least[rows[better]] = found[better], error[better]
        # A narrower panel only adds to the rounding error.
        rows = rows[~((tail < 30 * rounding) | (least[rows] <= 1e-11 * np.abs(best[rows])))]
        if not rows.size:
            break
    return best, least
