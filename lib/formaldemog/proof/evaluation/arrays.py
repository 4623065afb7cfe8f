"""A written-out formula computed on NumPy arrays, with a bound on its error."""

from collections.abc import Callable
from functools import cache, lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp

from ...errors import InputError
from ...schedules.inputs import Floats
from .binding import Call, Slope, edges
from .calculus import EPSILON, Rows, differentiate, integrate

Point = dict[Any, Floats]

_PROBLEMS_AT_ONCE = 2048
# About a minute's work.
_MOST_VALUES = 5e8
_MOST_TERMS = 2**20
_UNDERFLOW = 1e-290
_WIDEST_SLOPE = 8.0
_OPERATIONS: dict[Any, Callable[..., Any]] = {
    sp.Add: np.add,
    sp.Mul: np.multiply,
    sp.Pow: np.power,
    sp.Min: np.minimum,
    sp.Max: np.maximum,
    sp.And: np.logical_and,
    sp.Or: np.logical_or,
}


class Calculator:
    """Computes nodes at a point, which maps symbols to arrays that broadcast."""

    def __init__(self) -> None:
        self._spent = 0

    def value(self, node: Any, point: Point) -> Any:
        """The value within an integral or a sum, whose own rule measures the error."""
        if node.is_Symbol:
            return point[node]
        if not node.args:
            return _constant(node)
        if isinstance(node, sp.Piecewise):
            return self._piecewise(node, point, lambda *at: (self.value(*at), 0.0))[0]
        if isinstance(node, sp.Integral | sp.Sum | sp.Product | Slope):
            return self.with_error(node, point)[0]
        args = [self.value(arg, point) for arg in node.args]
        found = _apply(node, args)
        if node.is_Mul and not np.isfinite(found).all():
            # Far out, survival underflows while what it weighs overflows.
            spent = reduce(np.logical_or, [np.abs(arg) < _UNDERFLOW for arg in args])
            _require_finite_hazards(node, args)
            # The product must have died away by then, or what lies beyond would be lost.
            return np.where(spent, np.where(np.isfinite(found), _if_negligible(found), 0), found)
        return found

    def with_error(self, node: Any, point: Point) -> tuple[Any, Any]:
        """The value, and how far rounding and quadrature may have moved it."""
        if not node.args:
            found = self.value(node, point)
            return found, 0.0 if node.is_Integer else _rounding(found) / 2
        if isinstance(node, sp.Piecewise):
            return self._piecewise(node, point, self.with_error)
        if isinstance(node, sp.Integral):
            return self._integral(node, point)
        if isinstance(node, Slope):
            return _in_blocks(self._slope, node, point)
        if isinstance(node, sp.Sum | sp.Product):
            return _in_blocks(self._series, node, point)
        args, errors = zip(*(self.with_error(arg, point) for arg in node.args), strict=True)
        found = _apply(node, args)
        error = _rounding(found)
        if node.is_Add:
            return found, error + sum(errors)
        for place, moved in enumerate(errors):
            # An argument that is only rounded is not pushed over a jump, nor out of its domain.
            if not (node.is_Mul or node.is_Pow or isinstance(node, sp.log)):
                moved = np.where(moved > 8 * _rounding(args[place]), moved, 0)
            if np.any(moved) and not node.args[place].is_Number:
                other = _apply(node, [*args[:place], args[place] + moved, *args[place + 1 :]])
                error = error + np.where(other == found, 0, np.abs(other - found))
        return found, error

    def _piecewise(self, node: Any, point: Point, compute: Callable[..., Any]) -> tuple[Any, Any]:
        """Each piece is computed only where it applies."""
        shape, flat = _flat(node, point)
        found = np.full((2, int(np.prod(shape))), np.nan)
        rows = np.arange(found.shape[1])
        for piece, condition in node.args:
            applies = np.broadcast_to(self.value(condition, _some(flat, rows)), rows.shape) != 0
            if (chosen := rows[applies]).size:
                found[0, chosen], found[1, chosen] = compute(piece, _some(flat, chosen))
            if not (rows := rows[~applies]).size:
                break
        return found[0].reshape(shape), found[1].reshape(shape)

    def _integral(self, node: Any, point: Point) -> tuple[Any, Any]:
        factor, rest = _factored(node)
        found, error = _in_blocks(self._quadrature, rest, point)
        if factor == 1:
            return found, error
        scale, slack = self.with_error(factor, point)
        return scale * found, np.abs(scale) * error + slack * np.abs(found)

    def _quadrature(self, node: Any, point: Point, size: int) -> tuple[Floats, Floats]:
        inner, (x, *ends) = node.function, node.limits[-1]
        if node.limits[:-1]:
            inner = sp.Integral(inner, *node.limits[:-1])
        # Problems share their panels, and the calls on them, if their jumps lie in the same places.
        varying = {symbol for symbol, values in point.items() if values.ndim}
        placed = [*ends, *(place for place, _ in _edges(inner, x))]
        shared = not any(part.free_symbols & varying for part in placed)
        problems, columns = (1, size) if shared else (size, 1)
        low, high = (np.broadcast_to(self.value(end, point), problems) for end in ends)

        for slope in inner.atoms(Slope):
            self._require_no_jump(slope, x, point, low, high)

        def f(rows: Rows, nodes: Floats) -> Floats:
            self._spend(nodes.size * columns)
            at = point if shared else _some(point, rows[:, None, None])
            return np.asarray(self.value(inner, at | {x: nodes[..., None]}))

        aim = 1e-10 if inner.has(Slope) else 1e-12
        found, error = integrate(
            f, low, high, self._breaks(inner, x, point, problems), columns, aim
        )
        return found.ravel(), error.ravel()

    def _require_no_jump(self, slope: Any, x: Any, point: Point, low: Floats, high: Floats) -> None:
        """The derivative of a jump is a spike, which the integral would miss."""
        call, _, place, _ = slope.args
        if not isinstance(call, Call) or not place.has(x) or not place.free_symbols <= {x, *point}:
            return
        ends = [np.reshape(self.value(place, point | {x: end}), (-1, 1)) for end in (low, high)]
        jumps = call.source.jumps
        if ((np.minimum(*ends) < jumps) & (jumps < np.maximum(*ends))).any():
            raise InputError(
                f"the derivative of {call.source.name} is integrated across a jump: "
                "integrate by parts, or give a smooth law"
            )

    def _breaks(self, inner: Any, x: Any, point: Point, problems: int) -> Floats:
        """The values of x at which a formula is known to jump or bend, a row per problem."""
        found = [np.empty((problems, 0))]
        for place, source in _edges(inner, x):
            slope, offset = _line(place, x)
            if slope is not None and place.free_symbols <= {x, *point}:
                slope, offset = (np.reshape(self.value(v, point), (-1, 1)) for v in (slope, offset))
                cuts = ((source.breaks if source else 0) - offset) / slope
                cuts = np.where(np.isfinite(cuts), cuts, 0)
                found.append(np.broadcast_to(cuts, (problems, cuts.shape[1])))
        return np.hstack(found)

    def _slope(self, node: Any, point: Point, size: int) -> tuple[Floats, Floats]:
        inner, x, where, order = node.args
        at = np.broadcast_to(self.value(where, point), size)
        gaps = self._breaks(inner, x, point, size) - at[:, None]
        ahead = np.where(gaps > 0, gaps, np.inf).min(axis=1, initial=_WIDEST_SLOPE)
        behind = np.where(gaps <= 0, -gaps, np.inf).min(axis=1, initial=_WIDEST_SLOPE)
        # Ages below zero have no rates. At a break, the slope is the one after it.
        behind = np.minimum(behind, np.abs(at))
        room = 0.999 * np.where(ahead >= behind, ahead, -behind)

        def f(rows: Rows, nodes: Floats) -> Floats:
            self._spend(nodes.size)
            values = self.value(inner, _some(point, rows[:, None]) | {x: nodes})
            return np.broadcast_to(values, nodes.shape)

        return differentiate(f, at, int(order), room)

    def _series(self, node: Any, point: Point, size: int) -> tuple[Floats, Floats]:
        inner, (index, *ends) = node.function, node.limits[-1]
        if node.limits[:-1]:
            inner = node.func(inner, *node.limits[:-1])
        low, high = (np.broadcast_to(self.value(end, point), size) for end in ends)
        if (low % 1 != 0).any() or (high % 1 > 0).any() or (high < low - 1).any():
            raise InputError("a sum or product must run upwards from one whole number to another")
        join = np.add if isinstance(node, sp.Sum) else np.multiply
        total, error = np.full(size, float(join.identity)), np.zeros(size)
        rows, done = np.flatnonzero(high >= low), 0
        while rows.size and done < _MOST_TERMS:
            count = min(max(done, 128), _MOST_TERMS // rows.size)
            steps = low[rows, None] + done + np.arange(min(count, (high - low)[rows].max() + 1))
            self._spend(steps.size)
            at = _some(point, rows[:, None]) | {index: np.minimum(steps, high[rows, None])}
            terms = np.where(steps <= high[rows, None], self.value(inner, at), join.identity)
            total[rows] = join(total[rows], join.reduce(terms, axis=1))
            moved = np.abs(terms - join.identity).sum(axis=1)
            error[rows] += 8 * EPSILON * (moved if join is np.add else np.abs(total[rows]))
            faded = np.isinf(high[rows]) & (moved < EPSILON * np.abs(total[rows]))
            rows, done = rows[(steps[:, -1] < high[rows]) & ~faded], done + steps.shape[1]
        total[rows] = np.nan
        return total, error

    def _spend(self, values: int) -> None:
        self._spent += values
        if self._spent > _MOST_VALUES:
            raise InputError("the integrals are too deeply nested: bind an inner one to a function")


def _if_negligible(values: Floats) -> Floats:
    return np.where(np.abs(values) < 1e-12, values, np.nan)


def _require_finite_hazards(product: Any, factors: list[Any]) -> None:
    """Where all die at one age, hazard times survival is a spike that no quadrature can see."""
    for node, values in zip(product.args, factors, strict=True):
        if isinstance(node, Call) and node.source.method == "hazard" and np.isinf(values).any():
            source = node.source
            if np.isinf(source(source.breaks)).any():
                raise InputError(f"the hazard given for {source.name} is infinite within the range")


def _in_blocks(compute: Callable[..., Any], node: Any, point: Point) -> tuple[Floats, Floats]:
    shape, flat = _flat(node, point)
    found = np.empty((2, int(np.prod(shape))))
    for first in range(0, found.shape[1], _PROBLEMS_AT_ONCE):
        rows = np.arange(first, min(first + _PROBLEMS_AT_ONCE, found.shape[1]))
        found[:, rows] = compute(node, _some(flat, rows), rows.size)
    return found[0].reshape(shape), found[1].reshape(shape)


def _flat(node: Any, point: Point) -> tuple[tuple[int, ...], Point]:
    """The shape of a node's value, and its symbols' values as single numbers or flat arrays."""
    used = {symbol: np.asarray(point[symbol]) for symbol in node.free_symbols}
    shape = np.broadcast_shapes(*(values.shape for values in used.values()))
    return shape, {
        symbol: values.reshape(()) if values.size == 1 else np.broadcast_to(values, shape).ravel()
        for symbol, values in used.items()
    }


def _some(point: Point, rows: Rows) -> Point:
    return {symbol: values[rows] if values.ndim else values for symbol, values in point.items()}


def _rounding(values: Any) -> Any:
    return np.where(np.isinf(values), 0, EPSILON * np.abs(values))


def _constant(node: Any) -> Any:
    if isinstance(node, sp.logic.boolalg.BooleanAtom):
        return np.bool_(bool(node))
    return np.float64(node if node.is_extended_real else np.nan)


def _apply(node: Any, args: Any) -> Any:
    if isinstance(node, Call):
        return node.source(*args)
    if isinstance(node, sp.DiracDelta):
        raise InputError("DiracDelta has no numeric value: integrate it out first")
    if node.func in _OPERATIONS:
        return reduce(_OPERATIONS[node.func], args)
    if isinstance(node, sp.exp):
        return np.exp(*args)
    try:
        found = _numpy_function(node.func, len(args))(*args)
    except (NameError, NotImplementedError, TypeError, ValueError):
        return np.float64(np.nan)
    return np.where(found.imag == 0, found.real, np.nan) if np.iscomplexobj(found) else found


@cache
def _numpy_function(function: Any, arity: int) -> Any:
    args = sp.symbols(f"x:{arity}")
    return sp.lambdify(args, function(*args), ["scipy", "numpy"])


@lru_cache(maxsize=256)
def _factored(integral: Any) -> tuple[Any, Any]:
    """What does not vary within an integral is computed once, outside it."""
    factor, rest = integral.function.as_independent(*integral.variables, as_Add=False)
    return factor, sp.Integral(rest, *integral.limits)


@lru_cache(maxsize=256)
def _edges(inner: Any, x: Any) -> list[Any]:
    return [(place, source) for place, source in edges(inner) if place.has(x)]


@lru_cache(maxsize=256)
def _line(place: Any, x: Any) -> tuple[Any, Any]:
    """The slope and offset of an expression that is linear in x."""
    if place.is_polynomial(x) and not (slope := place.diff(x)).has(x):
        return slope, place.xreplace({x: sp.S.Zero})
    return None, None
