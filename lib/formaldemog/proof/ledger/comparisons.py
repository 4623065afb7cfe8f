"""Numeric checks. Each raises AssertionError unless what it says is so."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError
from ...schedules import Floats
from ...schedules.inputs import finite
from ..evidence import Finding, Result, block, table
from .substance import is_typed_in

# Differences below this vary from one processor to another, so stored outputs leave them out.
_ROUNDING = 1e-8
_MOST_ROWS = 24
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def agree(
    label: str, ours: ArrayLike, other: ArrayLike, *, rtol: float = 0, atol: ArrayLike = 0, why: str
) -> Result:
    """Two methods agree, within a tolerance for which `why` gives the reason."""
    first, second = _pair(label, ours, other)
    gaps, allowed = np.abs(first - second), _allowed(second, rtol, atol)
    if (gaps > allowed).any():
        raise AssertionError(
            f"{label}: {_worst(first, second, gaps - allowed)}, beyond the tolerance"
        )
    detail = f"within {_tolerance(rtol, atol) or '0'}: {why}"
    largest = _largest(first, second, relative=bool(rtol) and not np.any(atol))
    if largest > _ROUNDING * (1 if rtol else np.abs(second).max()):
        detail = f"largest difference {_number(largest)}, {detail}"
    result = _result(Finding.AGREEMENT, f"✓ {label}", label, _count(first) + detail)
    result.idle = ours is other
    return result


def disagree(
    label: str,
    printed: ArrayLike,
    right: ArrayLike,
    *,
    rtol: float = 0,
    atol: float = 0,
    inputs: str = "",
) -> Result:
    """What a printed formula gives is further from the right value than the tolerance.

    This blames the work, so `inputs` says how the case lies within its own assumptions.
    """
    first, second = _pair(label, printed, right)
    excess = np.abs(first - second) - _allowed(second, rtol, atol)
    if not (rtol or atol):
        raise InputError("disagree needs a tolerance: rounding alone makes floats differ")
    if not (excess > 0).any():
        raise AssertionError(f"{label}: the printed form holds within the tolerance")
    line = f"✗ {label}: the printed form gives {_worst(first, second, excess, 4)}"
    detail = f"That is beyond {_tolerance(rtol, atol)}"
    return _result(Finding.REFUTATION, line, label, detail, inputs=inputs)


def holds(label: str, condition: ArrayLike) -> Result:
    """A condition is true in every case tried. The label says which cases those are."""
    truths = np.asarray(condition)
    if truths.dtype != bool or not truths.size:
        raise InputError(f"{label}: the condition must be one or more booleans")
    if not truths.all():
        raise AssertionError(f"{label}: false in {(~truths).sum()} of {truths.size} cases")
    detail = f"True in all {truths.size:,} cases" if truths.size > 1 else "True in the one case"
    result = _result(Finding.AGREEMENT, f"✓ {label}", label, detail)
    result.idle = is_typed_in(condition, sys._getframe(1))
    return result


def error_of(
    label: str, approximation: ArrayLike, exact: ArrayLike, *, at_most: float, relative: bool = True
) -> Result:
    """Measure an approximation's largest error, which must not pass `at_most`."""
    first, second = _pair(label, approximation, exact)
    error = _largest(first, second, relative=relative)
    if not error <= at_most:
        raise AssertionError(f"{label}: the error is {error:.3g}, more than {at_most:g}")
    size, limit = (f"{_number(100 * e)} %" if relative else _number(e) for e in (error, at_most))
    if error < _ROUNDING:
        size = f"below {_number(_ROUNDING)}"
    line = f"≈ {label}: largest error {size}"
    return _result(Finding.MEASURED_ERROR, line, label, f"{_count(first)}at most {limit} allowed")


def reproduce(
    label: str,
    ours: ArrayLike,
    printed: Any,
    *,
    atol: ArrayLike = 0,
    rtol: float = 0,
    why: str = "",
    rows: Sequence[str] = (),
) -> Result:
    """Printed figures, given as text, come out to their last digit or within a stated tolerance."""
    found = _AgainstPrint(label, ours, printed, rows)
    excess, standard = found.excess(rtol, atol, why)
    if (excess > 0).any():
        raise AssertionError(f"{label}: {_worst(found.ours, found.printed, excess)} as printed")
    line = f"✓ {label}: {found.brief or 'as printed'}"
    detail = f"{_count(excess)}reproduced {standard}"
    return _result(Finding.REPRODUCTION, line, label, detail, found.table)


def differs(
    label: str,
    ours: ArrayLike,
    printed: Any,
    *,
    atol: ArrayLike = 0,
    rtol: float = 0,
    why: str = "",
    rows: Sequence[str] = (),
    inputs: str = "",
) -> Result:
    """The opposite of `reproduce`, by the same standard: some printed figure does not come out.

    This blames the work, so `inputs` names its own inputs, which must be the ones used.
    """
    found = _AgainstPrint(label, ours, printed, rows)
    excess, standard = found.excess(rtol, atol, why)
    if not (excess > 0).any():
        raise AssertionError(f"{label}: the printed figures are reproduced")
    many = (
        f"{(excess > 0).sum()} of {excess.size} values differ, "
        f"at worst {_worst(found.ours, found.printed, excess, 4)} as printed"
    )
    line = f"≠ {label}: {found.brief or many}"
    detail = f"Not reproduced {standard}"
    return _result(Finding.MISMATCH, line, label, detail, found.table, inputs)


def untestable(
    label: str, ours: ArrayLike, printed: Any, *, lacking: str, rows: Sequence[str] = ()
) -> Result:
    """Our figures beside printed ones, with no blame. `lacking` names what is not to be had."""
    if not lacking.strip():
        raise InputError(f"{label}: say which of the work's inputs are lacking")
    found = _AgainstPrint(label, ours, printed, rows)
    gaps = np.abs(found.ours - found.printed)
    many = f"furthest apart, {_worst(found.ours, found.printed, gaps, 4)} as printed"
    line = f"○ {label}, from other inputs: {found.brief or many}"
    detail = f"This is no test of the work, since we lack {lacking}"
    return _result(Finding.OTHER_INPUTS, line, label, detail, found.table)


def redrawn(label: str, *drawn: Any) -> Result:
    """A figure was drawn from its caption. Give its axes, or the arrays that it shows."""
    curves = [finite(curve, label) for each in drawn for curve in _curves(each)]
    points = sum(curve.size for curve in curves)
    if points < 2:
        raise InputError(f"{label}: nothing is drawn; give the figure's axes, or its arrays")
    detail = "Drawn from the work's caption and text. The original was not seen"
    return _result(Finding.REDRAWING, f"✎ {label}: redrawn", label, detail)


def _curves(drawn: Any) -> list[Any]:
    if hasattr(drawn, "has_data"):  # the axes of a figure, where a gap in a curve is no fault
        corners = drawn.dataLim.get_points()
        return [corners] if drawn.has_data() and np.isfinite(corners).any() else []
    if isinstance(drawn, list | tuple) or getattr(drawn, "dtype", None) == np.dtype(object):
        return [curve for each in drawn for curve in _curves(each)]
    return [drawn]


class _AgainstPrint:
    """Our values beside printed ones, which are text so that their digits are known."""

    def __init__(self, label: str, ours: ArrayLike, printed: Any, rows: Sequence[str]) -> None:
        texts = np.asarray(printed)
        if texts.dtype.kind not in "UO":
            raise InputError(
                f"{label}: give printed figures as text, such as '2.50', to keep their digits"
            )
        try:
            figures = [Decimal(text) for text in texts.flat]
        except (InvalidOperation, TypeError):
            raise InputError(
                f"{label}: the printed figures are not all numbers written as text"
            ) from None
        values = np.reshape([float(figure) for figure in figures], texts.shape)
        self.label = label
        self.ours, self.printed = _pair(label, ours, values)
        if self.ours.shape != texts.shape or (len(rows) and len(rows) != texts.size):
            raise InputError(
                f"{label}: each of our values needs one printed figure, and one row name"
            )
        places = [-int(figure.as_tuple().exponent) for figure in figures]
        self.half_units = np.reshape([0.5000001 * 10.0**-n for n in places], texts.shape)
        recomputed = list(map(_beside_print, self.ours.flat, places))
        self.brief = self.table = ""
        if texts.size == 1:
            self.brief = f"printed {texts.flat[0]}, recomputed {recomputed[0]}"
        elif texts.size <= _MOST_ROWS:
            names = list(map(str, rows)) or [""] * texts.size
            lines = list(zip(names, texts.flat, recomputed, strict=True))
            self.table = table(["", "printed", "recomputed"], lines, "--:")

    def excess(self, rtol: float, atol: ArrayLike, why: str) -> tuple[Floats, str]:
        """How far each value lies beyond the one standard of tolerance, and that in words."""
        tolerance = _tolerance(rtol, atol)
        if tolerance and not why:
            raise InputError(
                f"{self.label}: a tolerance beyond the printed digits needs its reason, why=..."
            )
        allowed = np.maximum(self.half_units, _allowed(self.printed, rtol, atol))
        standard = f"within {tolerance}: {why}" if tolerance else "to the printed digit"
        return np.abs(self.ours - self.printed) - allowed, standard


def _beside_print(value: float, places: int) -> str:
    """One digit more than is printed, unless ours is a count or a year."""
    if places or value % 1:
        places += 1
    return f"{value:.{max(places, 0)}f}"


def _pair(label: str, ours: ArrayLike, other: ArrayLike) -> tuple[Floats, Floats]:
    if ours is other and np.ndim(ours):
        raise InputError(f"{label}: an array is compared with itself")
    first, second = finite(ours, label), finite(other, label)
    if not first.size or (second.ndim and first.shape != second.shape):
        raise InputError(f"{label}: cannot compare shapes {first.shape} and {second.shape}")
    return first, np.broadcast_to(second, first.shape)


def _allowed(reference: Floats, rtol: float, atol: ArrayLike) -> Floats:
    absolute, relative = finite(atol, "atol"), finite(rtol, "rtol")
    if (absolute < 0).any() or relative < 0:
        raise InputError("a tolerance cannot be negative")
    try:
        return np.broadcast_to(absolute, reference.shape) + relative * np.abs(reference)
    except ValueError:
        raise InputError(
            f"atol has the shape {absolute.shape}, and the values {reference.shape}"
        ) from None


def _largest(first: Floats, second: Floats, *, relative: bool) -> float:
    gaps = np.abs(first - second)
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.max(np.where(gaps > 0, gaps / np.abs(second), 0) if relative else gaps))


def _worst(first: Floats, second: Floats, excess: Floats, digits: int = 12) -> str:
    place = np.argmax(excess)
    return f"{first.flat[place]:.{digits}g} against {second.flat[place]:.{digits}g}"


def _count(values: Floats) -> str:
    return f"{values.size:,} values, " if values.size > 1 else ""


def _tolerance(rtol: float, atol: ArrayLike) -> str:
    parts = [f"{_number(rtol)} (relative)"] if rtol else []
    if np.any(atol):
        largest = _number(float(np.max(atol)))
        parts.append(f"{largest} at most" if np.ndim(atol) else largest)
    return " + ".join(parts)


def _number(value: float) -> str:
    digits, _, power = f"{value:.2g}".partition("e")
    if not power or 0 < int(power) < 6:
        return f"{float(f'{value:.2g}'):g}"
    tens = "10" + str(int(power)).translate(_SUPERSCRIPTS)
    return tens if digits == "1" else f"{digits} × {tens}"


def _result(
    finding: Finding, line: str, label: str, detail: str, shown: str = "", inputs: str = ""
) -> Result:
    line = f"{line.rstrip('.')}."
    detail = f"{detail[0].upper()}{detail[1:].rstrip('.')}."
    if inputs:
        detail += f" The inputs are the work's own: {inputs.rstrip('.')}."
    # The line stays outside the summary, where neither Markdown nor mathematics is read.
    folded = "\n\n".join(filter(None, ["<details><summary>details</summary>", detail, shown]))
    text = block("comparison", line, f"{folded}\n\n</details>")
    return Result(finding, label, text, line=line, inputs=inputs)
