"""A formula held against a simulation, within a tolerance that the simulation itself gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError
from ...schedules.inputs import Floats, finite, floats
from ..evidence import Finding, Result, block, table
from .extrapolation import ROUNDING, NoConvergence, extrapolate
from .figure import Picture


@dataclass(repr=False)
class Validation(Result):
    """A check that has passed: `simulated` is within `tolerance` of the formula.

    `order` is the measured order of convergence, or None for exact or random runs.
    """

    simulated: Floats
    tolerance: Floats
    order: float | None
    picture: Picture | None

    def _ipython_display_(self) -> None:
        from IPython.display import publish_display_data

        publish: Any = publish_display_data
        publish({"text/markdown": self._repr_markdown_(), "text/plain": repr(self)})
        if self.picture:
            publish(*self.picture.output())


def validate(
    label: str,
    formula: ArrayLike,
    simulate: Callable[[float], ArrayLike],
    steps: Sequence[float] = (1, 0.5, 0.25),
    *,
    x: ArrayLike | None = None,
    xlabel: str = "",
    ylabel: str = "",
    figure: bool = True,
) -> Validation:
    """Hold a formula's values to those that `simulate(step)` tends to as the step shrinks.

    The runs give the order of convergence, the values at step zero, and the error of those, which
    is the tolerance. Raises AssertionError if the runs do not converge or the formula misses.
    `x` has the ages or times of the values, or their names; the labels are those of the figure.
    """
    if not callable(simulate):
        raise InputError(
            f"{label}: give the simulation as a function of the step, or use validate_random"
        )
    expected, sizes = _values(label, formula), _steps(steps)
    runs = [floats(simulate(step), f"{label}: the run") for step in sizes]
    for step, run in zip(sizes, runs, strict=True):
        expected = _like(label, expected, run)
        if not np.isfinite(run).all():
            raise AssertionError(
                f"{label}: the runs do not converge: step {step:g} gives no number"
            )
    places = _places(label, x, expected)
    curve = _is_curve(places, expected)
    try:
        limit = extrapolate(np.array(sizes, float), np.array(runs), curve=curve)
    except NoConvergence as error:
        raise AssertionError(f"{label}: the runs do not converge: {error}") from None
    gaps = np.abs(expected - limit.values)
    if (gaps > limit.tolerance).any():
        worst = int(np.argmax(gaps / limit.tolerance))
        raise AssertionError(
            f"{label}: the formula gives {expected.flat[worst]:.10g}"
            f"{_at(places, worst, expected)}, but the runs tend to {limit.values.flat[worst]:.10g} "
            f"± {limit.tolerance.flat[worst]:.2g}. If smaller steps give the same, the formula "
            "is wrong, or the run is too short or rests on other assumptions"
        )

    errors = [float(np.max(np.abs(run - expected) / limit.scale)) for run in runs]
    tolerance = float(np.max(limit.tolerance / limit.scale))
    rows = [(f"{step:.3g}", _share(error)) for step, error in zip(sizes, errors, strict=True)]
    picture = Picture(label, places, curve, xlabel, ylabel, expected, runs[-1])
    if limit.order is None:
        line = "the simulation gives the formula's values, to rounding"
        method = "The finest runs agree with each other, so there is nothing to extrapolate."
    else:
        line = f"the simulation converges to the formula, within {_share(tolerance)}"
        method = (
            f"The runs converge at order {limit.order:.1f}, and are extrapolated to step zero. "
            "The tolerance is the estimated error of that extrapolation, found from the runs alone."
        )
        rows.append(("0, extrapolated", _share(float(np.max(gaps / limit.scale)))))
        picture.errors = (sizes, errors, tolerance)
    details = [method, table(["step (years)", "largest relative difference"], rows, "--:")]
    text = _text(label, line, expected.size, details)
    drawn = picture if figure else None
    return Validation(
        Finding.AGREEMENT, label, text, limit.values, limit.tolerance, limit.order, drawn
    )


def validate_random(
    label: str,
    formula: ArrayLike,
    band: Any,
    *,
    x: ArrayLike | None = None,
    xlabel: str = "",
    ylabel: str = "",
    figure: bool = True,
) -> Validation:
    """Hold a formula's values to the confidence band of a random simulation.

    `band` comes from `survival_band`, `share_band` or `mean_band` in `simulate.lives`, and holds
    for all its values at once with 99.9 % confidence. Raises AssertionError if one lies outside.
    """
    if not all(hasattr(band, name) for name in ("estimate", "low", "high")):
        raise InputError(f"{label}: give a band from survival_band, share_band or mean_band")
    estimate, low, high = (
        finite(part, "the band") for part in (band.estimate, band.low, band.high)
    )
    expected = _like(label, _values(label, formula), estimate)
    places = _places(label, x, expected)
    outside = np.maximum(low - expected, expected - high)
    if (outside > 0).any():
        worst = int(np.argmax(outside))
        raise AssertionError(
            f"{label}: the formula gives {expected.flat[worst]:.6g}{_at(places, worst, expected)}, "
            f"outside the band from {low.flat[worst]:.6g} to {high.flat[worst]:.6g}"
        )
    reach = np.maximum(high - estimate, estimate - low)
    details = (
        "The band holds for all the values at once. "
        f"It reaches at most {reach.max():.2g} from the simulated value, "
        f"and the formula lies at most {np.abs(expected - estimate).max():.2g} from it."
    )
    text = _text(
        label, "the formula is inside the simulation's 99.9 % band", expected.size, [details]
    )
    curve = _is_curve(places, expected)
    picture = Picture(label, places, curve, xlabel, ylabel, expected, estimate, band=(low, high))
    return Validation(
        Finding.AGREEMENT, label, text, estimate, reach, None, picture if figure else None
    )


def _values(label: str, formula: ArrayLike) -> Floats:
    values = finite(formula, f"{label}: the formula's values")
    if not values.size:
        raise InputError(f"{label}: there are no values to compare")
    return values


def _steps(steps: Sequence[float]) -> list[float]:
    sizes = finite(steps, "steps")
    if sizes.ndim != 1 or sizes.size < 3 or (sizes <= 0).any():
        raise InputError("an order of convergence needs three or more positive steps")
    ordered = sorted(steps, reverse=True)
    if (np.divide(ordered[:-1], ordered[1:]) < 1.2).any():
        raise InputError("each step must be at least 1.2 times the next, as in (1, 0.5, 0.25)")
    return ordered


def _like(label: str, expected: Floats, simulated: Floats) -> Floats:
    if not simulated.size or (expected.ndim and expected.shape != simulated.shape):
        raise InputError(
            f"{label}: the formula has shape {expected.shape}, and the run {simulated.shape}. "
            "Every run must give its values at the formula's own ages or times"
        )
    return np.broadcast_to(expected, simulated.shape)


def _places(label: str, x: ArrayLike | None, expected: Floats) -> Any:
    if x is None:
        return None
    places = np.atleast_1d(x)
    if places.shape != np.atleast_1d(expected).shape[-1:]:
        raise InputError(f"{label}: x needs an entry for each value along the last axis")
    return places


def _is_curve(places: Any, expected: Floats) -> bool:
    """Whether neighbouring values are of one kind, and not a short list of separate measures."""
    if places is not None:
        return places.dtype.kind in "iuf" and places.size > 1
    return expected.ndim > 0 and expected.shape[-1] > 8


def _at(places: Any, index: int, expected: Floats) -> str:
    if places is not None:
        return f" at {places[index % places.size]}"
    return f" for value {index + 1} of {expected.size}" if expected.size > 1 else ""


def _share(value: float) -> str:
    """Smaller differences vary from one processor to another, so they are not printed."""
    if value < 10 * ROUNDING:
        return "$10^{-8}$ or less"
    if 1e-4 <= value < 0.99:
        return f"{100 * value:.2g} %"
    digits, power = f"{value:.1e}".split("e")
    return rf"${digits} \times 10^{{{int(power)}}}$"


def _text(label: str, line: str, count: int, details: list[str]) -> str:
    counted = f" ({count:,} values)" if count > 1 else ""
    folded = ["<details><summary>How it was checked</summary>", *details, "</details>"]
    return block("comparison", f"✓ **{label}**: {line}{counted}.", *folded)
