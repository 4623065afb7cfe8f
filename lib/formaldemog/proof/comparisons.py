"""Numeric checks. Each raises AssertionError unless what it says is so."""

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError
from ..schedules.inputs import finite
from .evidence import Finding, Result, block, table

# Differences below this vary from one processor to another, so stored outputs leave them out.
_ROUNDING = 1e-8
_MOST_ROWS = 24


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
    tolerances = [f"{_number(rtol)} (relative)"] * bool(rtol)
    if np.any(atol):
        tolerances.append(_number(float(np.max(atol))) + " at most" * bool(np.ndim(atol)))
    largest = _largest(first, second, relative=bool(rtol) and not np.any(atol))
    found = f"largest difference {_number(largest)}, " * bool(
        largest > _ROUNDING * (1 if rtol else np.abs(second).max())
    )
    text = f"{_count(first)}{found}within {' + '.join(tolerances) or '0'}: {why}"
    return _result(Finding.AGREEMENT, label, text)


def disagree(
    label: str, printed: ArrayLike, right: ArrayLike, *, rtol: float = 0, atol: float = 0
) -> Result:
    """What a printed formula gives is further from the right value than the tolerance."""
    first, second = _pair(label, printed, right)
    excess = np.abs(first - second) - _allowed(second, rtol, atol)
    if not (rtol or atol):
        raise InputError("disagree needs a tolerance: rounding alone makes floats differ")
    if not (excess > 0).any():
        raise AssertionError(f"{label}: the printed form holds within the tolerance")
    text = f"the printed form gives {_worst(first, second, excess, 4)}"
    return _result(Finding.REFUTATION, label, text, mark="✗")


def holds(label: str, condition: ArrayLike) -> Result:
    """A condition is true in every case tried. The label says which cases those are."""
    truths = np.asarray(condition)
    if truths.dtype != bool or not truths.size:
        raise InputError(f"{label}: the condition must be one or more booleans")
    if not truths.all():
        raise AssertionError(f"{label}: false in {(~truths).sum()} of {truths.size} cases")
    return _result(
        Finding.AGREEMENT,
        label,
        f"true in all {truths.size:,} cases" if truths.size > 1 else "true",
    )


def error_of(
    label: str, approximation: ArrayLike, exact: ArrayLike, *, at_most: float, relative: bool = True
) -> Result:
    """Measure an approximation's largest error, which must not pass `at_most`."""
    first, second = _pair(label, approximation, exact)
    error = _largest(first, second, relative=relative)
    if not error <= at_most:
        raise AssertionError(f"{label}: the error is {error:.3g}, more than {at_most:g}")
    size = f"{_number(100 * error)} %" if relative else _number(error)
    size = f"below {_number(_ROUNDING)}" if error < _ROUNDING else size
    return _result(Finding.MEASURED_ERROR, label, f"{_count(first)}largest error {size}", mark="≈")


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
    if (np.any(atol) or rtol) and not why:
        raise InputError(
            f"{label}: a tolerance beyond the printed digits needs its reason, why=..."
        )
    first, second, slack, shown = _against_print(label, ours, printed, rows)
    excess = np.abs(first - second) - np.maximum(slack, _allowed(second, rtol, atol))
    if (excess > 0).any():
        raise AssertionError(f"{label}: {_worst(first, second, excess)} as printed")
    tolerance = f"{_number(100 * rtol)} %" if rtol else _number(float(np.max(atol)))
    within = f"within {tolerance}: {why}" if np.any(atol) or rtol else "to the printed digit"
    return _result(Finding.REPRODUCTION, label, f"{_count(first)}reproduced {within}", shown)


def differs(label: str, ours: ArrayLike, printed: Any, *, rows: Sequence[str] = ()) -> Result:
    """Printed figures, given as text, do not all come out to their last digit."""
    first, second, slack, shown = _against_print(label, ours, printed, rows)
    excess = np.abs(first - second) - slack
    if not (excess > 0).any():
        raise AssertionError(f"{label}: the printed figures are reproduced")
    text = f"{(excess > 0).sum()} of {first.size} values differ" if first.size > 1 else "differs"
    worst = "" if shown else f"; at worst {_worst(first, second, excess, 4)} as printed"
    return _result(Finding.MISMATCH, label, text + worst, shown, "≠")


def _pair(label: str, ours: ArrayLike, other: ArrayLike) -> tuple[Floats, Floats]:
    if ours is other and np.ndim(ours):
        raise InputError(f"{label}: an array is compared with itself")
    first, second = finite(ours, label), finite(other, label)
    if not first.size or (second.ndim and first.shape != second.shape):
        raise InputError(f"{label}: cannot compare shapes {first.shape} and {second.shape}")
    return first, np.broadcast_to(second, first.shape)


def _against_print(
    label: str, ours: ArrayLike, printed: Any, rows: Sequence[str]
) -> tuple[Floats, Floats, Floats, str]:
    """Our values, the printed ones, half a unit of their last digits, and both as a table."""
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
    places = [-int(figure.as_tuple().exponent) for figure in figures]
    first, second = _pair(label, ours, np.reshape([float(f) for f in figures], texts.shape))
    if first.shape != texts.shape or (len(rows) and len(rows) != first.size):
        raise InputError(f"{label}: each of our values needs one printed figure, and one row name")
    slack = np.reshape([0.5000001 * 10.0**-n for n in places], first.shape)
    # One digit more than is printed, unless ours is a count or a year.
    more = [max(n + bool(n or value % 1), 0) for value, n in zip(first.flat, places, strict=True)]
    recomputed = [f"{value:.{n}f}" for value, n in zip(first.flat, more, strict=True)]
    shown = ""
    if first.size == 1:
        shown = f"Printed {texts.flat[0]}, recomputed {recomputed[0]}."
    elif first.size <= _MOST_ROWS:
        names = list(map(str, rows)) or [""] * first.size
        lines = list(zip(names, texts.flat, recomputed, strict=True))
        shown = table(["", "printed", "recomputed"], lines, "--:")
    return first, second, slack, shown


def _allowed(reference: Floats, rtol: float, atol: ArrayLike) -> Floats:
    return finite(atol, "atol") + finite(rtol, "rtol") * np.abs(reference)


def _largest(first: Floats, second: Floats, *, relative: bool) -> float:
    gaps = np.abs(first - second)
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.max(np.where(gaps > 0, gaps / np.abs(second), 0) if relative else gaps))


def _worst(first: Floats, second: Floats, excess: Floats, digits: int = 12) -> str:
    place = np.argmax(excess)
    return f"{first.flat[place]:.{digits}g} against {second.flat[place]:.{digits}g}"


def _count(values: Floats) -> str:
    return f"{values.size:,} values, " * (values.size > 1)


def _number(value: float) -> str:
    digits, _, power = f"{value:.2g}".partition("e")
    if not power or 0 < int(power) < 6:
        return f"{float(f'{value:.2g}'):g}"
    return rf"${f'{digits} {chr(92)}times ' * (digits != '1')}10^{{{int(power)}}}$"


def _result(finding: Finding, label: str, text: str, shown: str = "", mark: str = "✓") -> Result:
    sentence = f"{mark} **{label}**: {text.rstrip('.')}."
    parts = [sentence, shown] if shown.startswith("|") else [f"{sentence} {shown}".strip()]
    return Result(finding, label, block("comparison", *parts))
