"""Richardson's extrapolation of runs to step zero, and its error. It never sees the formula."""

from dataclasses import dataclass

import numpy as np

from ...schedules.inputs import Floats

# Relative differences below this are rounding, summed over the many steps of a run.
ROUNDING = 1e-9
_NOTHING = 1e-13
_ORDERS = np.linspace(0.01, 12, 1200)
# Below this order, runs that drift for ever cannot be told from runs that settle.
_SLOWEST = 0.4


class NoConvergence(Exception):
    """Runs that give no limit."""


@dataclass(frozen=True)
class Limit:
    """The values at step zero, their error, the order, and the size that errors are shares of."""

    values: Floats
    tolerance: Floats
    order: float | None
    scale: Floats


def extrapolate(steps: Floats, runs: Floats, *, curve: bool) -> Limit:
    """`steps` fall, and `runs` has a row for each. A curve's values lie along its last axis."""
    scale = _scale(runs, curve)
    changes = np.diff(runs, axis=0)
    moves = np.abs(changes / scale).reshape(len(changes), -1).max(axis=1)
    floor = ROUNDING * scale
    if moves[-1] < ROUNDING / 10:
        return Limit(runs[-1], floor, None, scale)

    order = float(_order(steps, moves[-2] / moves[-1]))
    listed = ", then ".join(f"{move:.2g}" for move in moves)
    if order < _SLOWEST:
        raise NoConvergence(f"from one step to the next they change by {listed} of their size")
    used = np.full(scale.shape, float(round(order)))
    if not curve:
        # Separate measures may each have an order of their own.
        moving = np.abs(changes[-1]) > floor
        own = _order(steps, changes[-2] / np.where(moving, changes[-1], np.inf))
        if (moving & (np.abs(changes[-1]) >= np.abs(changes[-2])) & (own < _SLOWEST)).any():
            raise NoConvergence("one of the values changes no less as the step shrinks")
        used = np.where((np.abs(own - own.round()) < 0.15) & (own > 0.5), own.round(), used)

    if abs(order - round(order)) <= 0.3:
        values = _richardson(steps, runs, used)
        # The extrapolation from the two runs before has at least thrice this one's error.
        error = np.abs(values - _richardson(steps[:-1], runs[:-1], used)) * 0.6
    else:
        # Either a fractional order, or two orders mixed; only a further run can tell which.
        values = _richardson(steps, runs, order)
        error = np.abs(values - runs[-1]) * 0.45
        if len(runs) > 3:
            earlier = max(float(_order(steps[:-1], moves[-3] / moves[-2])), _SLOWEST)
            error = 2 * np.abs(values - _richardson(steps[:-1], runs[:-1], earlier))
    finest = np.abs(values - runs[-1])
    share = np.max(error / scale) / np.max(finest / scale)
    if share > 0.9 and np.max(error / scale) > 10 * ROUNDING:
        raise NoConvergence(
            f"they change by {listed} of their size, at no steady order. Try smaller steps, "
            "and let every jump in the rates fall at the end of a step"
        )
    # An estimate of the error can pass through zero where the error does not.
    error = np.maximum(error, 0.02 * finest)
    if curve:
        error = _with_neighbours(np.maximum(error, share / 2 * finest))
    return Limit(values, error + floor, order, scale)


def _scale(runs: Floats, curve: bool) -> Floats:
    """Where a value is zero, its error is measured against those around it, or its coarser runs."""
    size = _with_neighbours(np.abs(runs[-2:]).max(axis=0)) if curve else np.abs(runs).max(axis=0)
    largest = size.max()
    if largest == 0 or (largest < _NOTHING and not curve):
        return np.ones_like(size)
    return np.where(size > _NOTHING * min(largest, 1) + 1e-300, size, largest)


def _order(steps: Floats, ratio: Floats) -> Floats:
    """The p for which errors like step^p give this ratio of the last two changes."""
    coarse, middle = (steps[-3:-1, None] / steps[-1]) ** _ORDERS
    return np.asarray(np.interp(ratio, (coarse - middle) / (middle - 1), _ORDERS))


def _richardson(steps: Floats, runs: Floats, order: Floats | float) -> Floats:
    gain = (steps[-2] / steps[-1]) ** np.maximum(order, _SLOWEST)
    return np.asarray(runs[-1] + (runs[-1] - runs[-2]) / (gain - 1))


def _with_neighbours(values: Floats) -> Floats:
    padded = np.concatenate([values[..., :1], values, values[..., -1:]], axis=-1)
    return np.asarray(np.maximum(np.maximum(padded[..., :-2], padded[..., 2:]), values))
