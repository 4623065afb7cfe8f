"""The value of a formula, for the numbers, arrays and schedules that the reader gives."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import mpmath as mp
import numpy as np
import sympy as sp

from ...errors import InputError
from ...schedules.inputs import Floats, floats, whole
from ..formulas import exact, formula
from .arrays import Calculator
from .binding import Binding, Call, Slope

# The relative error that is promised, for smooth functions and for those with jumps.
_LAWS, _TABLES = 1e-8, 1e-6
# A value that cancels to zero has no relative error to speak of.
_ZERO = 1e-10
_DOUBLE_DIGITS = 15
# With so many more digits, what is left of a true zero is below the smallest float.
_PAST_UNDERFLOW = 400


def evaluate(expression: Any, values: Mapping[Any, Any], digits: int | None = None) -> Any:
    """A formula's value: a float, or an array if any of its symbols is given one.

    `values` maps symbols to numbers or to arrays that broadcast, and undefined functions to
    Lambdas or callables such as `table.survival`. The result is right to a relative 1e-8, or 1e-6
    with a life table, or else InputError says why not. Terms that cancel are each right to that.
    `digits` above 15 asks for longer arithmetic, which a callable cannot give.
    """
    if not isinstance(values, Mapping):
        raise InputError("give the values as a dict, such as {t: 20, l: table.survival}")
    digits = _DOUBLE_DIGITS if digits is None else whole(digits, "digits")
    written = exact(expression) if isinstance(expression, sp.Expr) else formula(expression).value
    if isinstance(written, sp.MatrixBase):
        entries = np.broadcast_arrays(*(evaluate(entry, values, digits) for entry in written))
        return np.stack(entries, axis=-1).reshape(entries[0].shape + written.shape)
    if not isinstance(written, sp.Expr):
        raise InputError(f"{expression} is a statement: evaluate its .lhs or its .rhs")
    binding = Binding(values)
    value = binding.written_out(written)
    if missing := binding.missing | (value.free_symbols - set(binding.given)):
        raise InputError(f"no value is given for {', '.join(sorted(map(str, missing)))}")
    point = {symbol: _numbers(symbol.name, given) for symbol, given in binding.given.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in point.values()))
    except ValueError:
        shapes = ", ".join(f"{s.name} {array.shape}" for s, array in point.items() if array.ndim)
        raise InputError(f"the shapes of the arrays do not fit together: {shapes}") from None

    with np.errstate(all="ignore"):
        found, sure = _in_doubles(value, point, shape)
    symbolic = not value.has(Call, Slope)
    integrals = value.atoms(sp.Integral)
    # mpmath takes minutes over a nested integral.
    quick = symbolic and not any(each.function.has(sp.Integral) for each in integrals)
    wanted = quick and (digits > _DOUBLE_DIGITS or not (shape or integrals))
    for place in map(tuple, np.argwhere(~sure | wanted)):
        here = {s: np.broadcast_to(array, shape)[place] for s, array in point.items()}
        given = {s: here[s] if point[s].ndim else binding.given[s] for s in point}
        precise = _in_long_arithmetic(value, given, digits) if quick else None
        if precise is not None:
            found[place] = precise
        elif not sure[place]:
            raise InputError(_refusal(expression, value, here, found[place]))
    return found if shape else float(found)


def _numbers(symbol: str, given: Any) -> Floats:
    if callable(given) and not isinstance(given, sp.Basic):
        raise InputError(f"{symbol} is a symbol, so it takes numbers, not a function")
    array = floats(given, f"the value of {symbol}")
    if np.isnan(array).any():
        raise InputError(f"a value of {symbol} is missing")
    return array


def _in_doubles(value: Any, point: dict[Any, Floats], shape: tuple[int, ...]) -> tuple[Floats, Any]:
    """The values, and which of them are as accurate as promised."""
    if 0 in shape:
        return np.zeros(shape), np.ones(shape, dtype=bool)
    calculator = Calculator()
    terms = [calculator.with_error(term, point) for term in sp.Add.make_args(value)]
    found, error = (sum(parts, np.zeros(shape)) for parts in zip(*terms, strict=True))
    size = np.abs(found)
    if value.has(Call, sp.Integral):
        tabulated = any(
            len(call.args) == 1 and call.source.breaks.size for call in value.atoms(Call)
        )
        size = sum((np.abs(term) for term, _ in terms), np.zeros(shape))
        allowed = np.maximum((_TABLES if tabulated else _LAWS) * size, _ZERO)
    else:
        allowed = _LAWS * size
    return np.array(found), np.asarray(np.isfinite(found) & (error <= allowed))


def _in_long_arithmetic(value: Any, point: dict[Any, Any], digits: int) -> float | None:
    """The value by mpmath, once it stays the same as the digits grow."""
    digits = max(digits, 20)
    # mpmath integrates slowly.
    extra = (0, 15) if value.has(sp.Integral) else (20, 60, _PAST_UNDERFLOW)
    earlier = None
    # Or a symbol called e or gamma would hide mpmath's own, even with dummify.
    unnamed = {symbol: sp.Dummy(**symbol.assumptions0) for symbol in point}
    try:
        function = sp.lambdify(list(unnamed.values()), value.xreplace(unnamed), "mpmath")
        for more in extra:
            with mp.workdps(digits + more):
                exactly = (sp.N(exact(x), mp.mp.dps) for x in point.values())
                at = [mp.mpf(x._to_mpmath(mp.mp.prec)) for x in exactly]
                found = mp.mpf(mp.chop(function(*at), 0))
            if more == _PAST_UNDERFLOW and float(found) == 0:
                return 0.0
            # An early zero may be all that is left of two terms that differ in a later digit.
            if earlier and abs(found - earlier) <= abs(found) * _LAWS / 10:
                return float(found) if np.isfinite(float(found)) else None
            earlier = found
    except (ArithmeticError, NameError, NotImplementedError, TypeError, ValueError):
        return None
    return None


def _refusal(expression: Any, value: Any, here: dict[Any, Any], found: float) -> str:
    where = ", ".join(sorted(f"{symbol.name} = {number:g}" for symbol, number in here.items()))
    where = f" at {where}" if where else ""
    if np.isfinite(found):
        return (
            f"{expression} cannot be evaluated accurately{where}: "
            "its terms cancel, or an integral, sum or derivative in it does not settle"
        )
    causes = "it is undefined or too large"
    if value.has(sp.Integral, sp.Sum):
        causes += ", or an integral or sum in it diverges or does not settle"
    return f"{expression} has no real value{where}: {causes}"
