"""The prover's closed language, the way into it from SymPy, and the way back.

Quantities are real and commute. Going in notes what a line needs in order to have a value.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ...errors import InputError
from ..formulas import Formula
from ..reading import SIDES, Part
from .nodes import (
    Binder,
    Der,
    Expr,
    Impulse,
    Int,
    Jump,
    Kink,
    Lim,
    Outside,
    Prod,
    Total,
    Unknown,
    bound_variable,
    free,
    unbounded,
    unknown,
)

Signs = frozenset[int]
Fact = tuple[Expr, Signs]
ANY, ZERO, NONZERO = frozenset({-1, 0, 1}), frozenset({0}), frozenset({-1, 1})
POSITIVE, NEGATIVE = frozenset({1}), frozenset({-1})
NONNEGATIVE, NONPOSITIVE = POSITIVE | ZERO, NEGATIVE | ZERO
ALLOWED = {"==": ZERO, "!=": NONZERO, "<": NEGATIVE, "<=": NONPOSITIVE}
ALLOWED |= {">": POSITIVE, ">=": NONNEGATIVE, "=": ZERO}
# The effort spent on a sign: 0 reads the formula's shape, 1 factorises, each more uses a fact.
FACTORS, ONE_FACT, TWO_FACTS, UTMOST = 1, 2, 3, 4

_SMOOTH = """Add Mul Pow exp log sin cos tan atan sinh cosh tanh erf erfc Ei expint gamma uppergamma
factorial binomial polygamma"""
SMOOTH = tuple(getattr(sp, name) for name in _SMOOTH.split())
# SymPy brings these back by itself, as when it takes sqrt(x**2) for Abs(x).
CORNERS = (sp.Abs, sp.sign, sp.Max, sp.Min, sp.Heaviside)
_OVER_RANGES = {sp.Integral: Int, sp.Sum: Total, sp.Product: Prod}


@dataclass(frozen=True)
class Range:
    """A variable that runs between two ends, in either order. That of a sum reaches them."""

    variable: Expr
    low: Expr
    high: Expr


@dataclass(frozen=True)
class Near:
    """A variable that is close enough to a point."""

    variable: Expr
    point: Expr


@dataclass(frozen=True)
class Where:
    """One side of a kink."""

    edge: Expr
    allowed: Signs


Scope = Range | Near | Where


def symbols_of(scopes: tuple[Scope, ...]) -> frozenset[Expr]:
    """Every symbol that these scopes bind or hold."""
    parts = [part for scope in scopes for part in vars(scope).values() if isinstance(part, sp.Expr)]
    return frozenset().union(*map(free, parts))


@dataclass(frozen=True)
class Need:
    """A side condition: throughout the scopes, the value has an allowed sign, or is finite."""

    value: Expr
    allowed: Signs | None
    scopes: tuple[Scope, ...] = ()


@dataclass
class Line:
    """A line in the prover's nodes, with its needs and the parts that SymPy `cancelled` in it."""

    value: Expr = sp.S.Zero
    needs: list[Need] = field(default_factory=list)
    cancelled: list[Expr] = field(default_factory=list)
    spelling: dict[Expr, Expr] = field(default_factory=dict)  # the reader's names for its parts
    points: list[Expr] = field(default_factory=list)  # the arguments of its functions


def edges(head: Any, arguments: tuple[Expr, ...]) -> Iterator[tuple[Expr, Signs]]:
    """Where a function has a real value, as the signs that some expressions must have."""
    if head is sp.Pow:
        base, power = arguments
        if not power.is_integer:
            yield base, NONNEGATIVE if power.is_positive else POSITIVE
        elif not power.is_nonnegative:
            yield base, NONZERO
    elif head in (sp.log, sp.gamma, sp.uppergamma, sp.expint, sp.polygamma):
        yield arguments[-1], POSITIVE
    elif head is sp.Ei:
        yield arguments[0], NONZERO
    elif head is sp.tan:
        yield sp.cos(arguments[0]), NONZERO
    elif head is sp.factorial:
        yield arguments[0] + 1, POSITIVE
    elif head is sp.binomial and not arguments[1].is_Integer:
        whole, part = arguments
        yield from ((x + 1, POSITIVE) for x in (part, whole - part, whole))


@lru_cache(maxsize=256)
def lower(line: Formula, fading: frozenset[Any] = frozenset()) -> Line:
    """The line with its definitions written out, in the nodes of the prover."""
    lowering = _Lowering(fading)
    lowering.line.value = lowering.node(line.value, _Place())
    # The rules for limits see to what the value itself needs near their points.
    kept = [need for need, _ in lowering.moving_needs]
    for part in line.parts:
        lowering.part(part, kept)
    lowering.line.needs = list(dict.fromkeys(lowering.line.needs))
    return lowering.line


def lowered(value: Expr, fading: frozenset[Any] = frozenset()) -> Expr:
    """The value alone, without its needs."""
    return lower(Formula(value, ""), fading).value


@dataclass(frozen=True)
class _Place:
    """Where in a formula we are: what its symbols stand for, and under which ranges."""

    meanings: tuple[tuple[Expr, Expr], ...] = ()
    scopes: tuple[Scope, ...] = ()
    level: int = 0
    moving: tuple[Expr, ...] = ()  # the variables of limits and derivatives

    def binding(self, symbol: Expr, own: Expr, scope: Scope | None) -> "_Place":
        if hasattr(symbol, "body") or not symbol.is_Symbol:
            raise InputError(f"{symbol} cannot be a variable: it is not a plain symbol")
        inner = replace(self, meanings=(*self.meanings, (symbol, own)), level=self.level + 1)
        if scope is None:
            return replace(inner, moving=(*self.moving, own))
        return replace(inner, scopes=(*self.scopes, scope))

    def meaning(self, symbols: Any, values: Any) -> "_Place":
        return replace(self, meanings=(*self.meanings, *zip(symbols, values, strict=True)))

    def where(self, edge: Expr, allowed: Signs) -> "_Place":
        return replace(self, scopes=(*self.scopes, Where(edge, allowed)))


class _Lowering:
    def __init__(self, fading: frozenset[Any]) -> None:
        self.line, self._fading = Line(), fading
        self.moving_needs: list[tuple[Need, frozenset[Expr]]] = []  # with the variables that move
        self._done: dict[tuple[Expr, _Place], Expr] = {}

    def node(self, value: Expr, place: _Place) -> Expr:
        if (value, place) not in self._done:
            self._done[value, place] = self._node(value, place)
        return self._done[value, place]

    def part(self, part: Part, kept: list[Need]) -> None:
        """Note the needs of a piece that SymPy may have cancelled."""
        place, approaches = _Place(), []
        for kind, variable, first, second in part.ranges:
            ends = self.node(first, place), self.node(second, place)
            if kind is sp.Limit:
                approaches.append(_approach(variable, *ends, place))
                place = place.binding(variable, approaches[-1][0], None)
            else:
                own = bound_variable(variable.name, place.level, kind is not sp.Integral)
                place = place.binding(variable, own, Range(own, *ends))
        self.moving_needs.clear()
        value = self.node(part.value, place)
        if not approaches:
            self.line.cancelled.append(value)
        nearby = [towards(*approach) for approach in approaches]
        for need, variables in self.moving_needs:
            if need.allowed and variables <= set(place.moving) and not _implied(need, kept):
                # It must hold near enough to the point: the limit of its truth is 1.
                truth = Jump(need.value, *[int(sign in need.allowed) for sign in (-1, 0, 1)])
                for approach in approaches[::-1]:
                    truth = Lim(truth, *approach)
                self.line.needs.append(Need(truth, POSITIVE, (*nearby, *need.scopes)))

    def _node(self, value: Expr, place: _Place) -> Expr:
        if hasattr(value, "body"):
            arguments = [self.node(argument, place) for argument in value.args]
            found = self.node(value.body, place.meaning(value.parameters, arguments))
            self.line.points += arguments
            if found.args and not value.hidden & dict(place.meanings).keys():
                self.line.spelling[found] = value.func(*arguments) if arguments else value
            return found
        if value.is_Symbol or isinstance(value, MatrixElement):
            meanings = dict(place.meanings)
            return meanings[value] if value in meanings else _real(value)
        if value.is_Rational or value in (sp.pi, sp.E, sp.EulerGamma) or unbounded(value):
            return value
        if type(value) in _OVER_RANGES:
            return self._over_ranges(_OVER_RANGES[type(value)], value.function, value.limits, place)
        if isinstance(value, sp.Limit):
            return self._limit(value, place)
        if isinstance(value, sp.Derivative):
            return self._derivative(value.expr, value.variable_count, place)
        if isinstance(value, sp.Subs):
            points = [self.node(point, place) for point in value.point]
            return self.node(value.expr, place.meaning(value.variables, points))
        if isinstance(value, sp.Piecewise):
            return self._cases([pair.args for pair in value.args], place)
        if not value.args or not isinstance(value, sp.Expr):
            raise Outside(f"{value}, which is not a real quantity")
        return self._applied(value, tuple(self.node(x, place) for x in value.args), place)

    def _applied(self, value: Expr, arguments: tuple[Expr, ...], place: _Place) -> Expr:
        if isinstance(value, AppliedUndef):
            _real(value)
            self.line.points += arguments
            function = unknown(value.func, (0,) * len(arguments), value.func in self._fading)
            return function(*arguments)
        if value.func not in SMOOTH:
            return kinked(value.func, arguments)
        for edge, allowed in edges(value.func, arguments):
            self._need(edge, allowed, place)
        return value.func(*arguments)

    def _need(self, value: Expr, allowed: Signs | None, place: _Place) -> None:
        """Note a need, with those scopes that bear on it."""
        symbols, scopes = free(value), []
        for scope in place.scopes[::-1]:
            if isinstance(scope, Where):
                symbols |= free(scope.edge)
            elif isinstance(scope, Range) and scope.variable in symbols:
                symbols |= free(scope.low) | free(scope.high)
            else:
                continue
            scopes.append(scope)
        need = Need(value, allowed, tuple(scopes[::-1]))
        if moving := symbols & set(place.moving):
            self.moving_needs.append((need, moving))
        else:
            self.line.needs.append(need)

    def _over_ranges(self, kind: Any, body: Expr, spans: Any, place: _Place) -> Expr:
        if not spans:
            return self.node(body, place)
        if len(spans[-1]) != 3:
            raise InputError(f"give both limits of the integral over {spans[-1][0]}")
        symbol, low, high = spans[-1]
        own = bound_variable(symbol.name, place.level, kind is not Int)
        low, high = self.node(low, place), self.node(high, place)
        inner = place.binding(symbol, own, Range(own, low, high))
        node = kind(self._over_ranges(kind, body, spans[:-1], inner), own, low, high)
        if kind is not Int:
            if not (low.is_integer and (high.is_integer or (high == sp.oo and kind is Total))):
                raise Outside("a sum or product whose limits are not known to be whole numbers")
            if high != sp.oo:
                self._need(high - low + 1, NONNEGATIVE, place)
        if kind is Int or high == sp.oo:
            self._need(node, None, place)
        return node

    def _limit(self, value: Expr, place: _Place) -> Expr:
        body, symbol, point, side = value.args
        own, *rest = _approach(symbol, self.node(point, place), SIDES[str(side)], place)
        return Lim(self.node(body, place.binding(symbol, own, None)), own, *rest)

    def _derivative(self, body: Expr, counts: Any, place: _Place) -> Expr:
        if not counts:
            return self.node(body, place)
        symbol, order = counts[-1]
        own = bound_variable(getattr(symbol, "name", "x"), place.level)
        inner = self._derivative(body, counts[:-1], place.binding(symbol, own, None))
        if symbol.is_integer or not order.is_Integer:
            raise Outside("a derivative in a whole number, or of symbolic order")
        self.node(body, place)  # for its needs, at the point itself
        return Der(inner, own, self.node(symbol, place), order)

    def _cases(self, cases: list[tuple[Expr, Expr]], place: _Place) -> Expr:
        if not cases:
            return sp.Function("nowhere")(0)
        (value, test), *rest = cases
        if test in (sp.true, sp.false):
            return self.node(value, place) if test else self._cases(rest, place)
        if isinstance(test, sp.Or):
            return self._cases([(value, part) for part in test.args] + rest, place)
        first, *others = test.args if isinstance(test, sp.And) else [test]
        if not isinstance(first, sp.Rel):
            raise Outside(f"the condition {test}")
        edge = self.node(first.lhs, place) - self.node(first.rhs, place)
        allowed = ALLOWED[first.rel_op]
        yes = self._cases([(value, sp.And(*others)), *rest], place.where(edge, allowed))
        no = self._cases(rest, place.where(edge, ANY - allowed))
        return Jump(edge, *[yes if sign in allowed else no for sign in (-1, 0, 1)])


def _approach(symbol: Expr, point: Expr, side: Expr, place: _Place) -> tuple[Expr, Expr, Expr]:
    """The variable, the point and the side of a limit."""
    sequence = bool(symbol.is_integer and point == sp.oo)
    if side == 0 and point == 0 and symbol.is_nonnegative:
        side = sp.S.One
    return bound_variable(symbol.name, place.level, sequence), point, side


def towards(variable: Expr, point: Expr, side: Expr) -> Range:
    """A range that holds all values near enough to the point, on that side."""
    if unbounded(point):
        return Range(variable, sp.S.Zero, point)
    return Range(variable, point, side * sp.oo) if side else Range(variable, -sp.oo, sp.oo)


def _implied(need: Need, others: list[Need]) -> bool:
    """Whether it is among the others. A divisor may be so factor by factor."""

    def factors(value: Expr) -> set[Expr]:
        return {x.as_base_exp()[0] for x in sp.Mul.make_args(value) if not x.is_number}

    if need.allowed == NONZERO:
        nonzero = [factors(x.value) for x in others if x.allowed and x.allowed <= NONZERO]
        return factors(need.value) - {sp.E} <= set().union(*nonzero)
    return any(x.value == need.value and x.allowed in (need.allowed, POSITIVE) for x in others)


def kinked(head: Any, arguments: tuple[Expr, ...]) -> Expr:
    """SymPy's functions with corners and steps, as the one kind of node."""
    first, *rest = arguments
    if head is sp.Abs:
        return Kink(first, -first, 0, first)
    if head is sp.sign:
        return Jump(first, -1, 0, 1)
    if head is sp.Heaviside:
        return Jump(first, 0, rest[0], 1)
    if head is sp.DiracDelta and not rest:
        return Impulse(first)
    if head in (sp.Max, sp.Min):
        other = kinked(head, tuple(rest)) if len(rest) > 1 else rest[0]
        below, above = (other, first) if head is sp.Max else (first, other)
        return Kink(first - other, below, first, above)
    raise Outside(f"the function {head.__name__}")


@cache
def _real(quantity: Expr) -> Expr:
    """A symbol with no assumptions is taken as real. One declared otherwise is not."""
    if quantity.is_real:
        return quantity
    if quantity.is_commutative is False or quantity.is_real is False or quantity.is_complex:
        raise Outside(f"{quantity}, which is not declared real")
    if isinstance(quantity, AppliedUndef):
        return quantity
    if isinstance(quantity, MatrixElement) and quantity.free_symbols - {quantity.parent}:
        raise Outside("an entry of a matrix at a symbolic place")
    twin = sp.Dummy(str(quantity), real=True)
    _DECLARED[twin] = quantity
    return twin


_DECLARED: dict[Expr, Expr] = {}


def raised(value: Expr, spelling: dict[Expr, Expr]) -> Expr:
    """Back to plain SymPy, in the reader's own names."""
    if value in spelling and spelling[value].func is not value.func:
        name = spelling[value]
        return name.func(*[raised(x, spelling) for x in name.args]) if name.args else name
    if isinstance(value, sp.Dummy):
        own = _DECLARED.get(value, sp.Symbol(value.name, **value._assumptions_orig))
        return spelling.get(value, own)
    if not value.args:
        return value
    parts = [raised(argument, spelling) for argument in value.args]
    if isinstance(value, Lim):
        return sp.Limit(*parts[:3], next(text for text, side in SIDES.items() if side == parts[3]))
    if isinstance(value, Der):
        slope = sp.Derivative(parts[0], (parts[1], parts[3]))
        return sp.Subs(slope, parts[1], parts[2])
    if isinstance(value, Binder):
        kind = next(plain for plain, own in _OVER_RANGES.items() if isinstance(value, own))
        return kind(parts[0], tuple(parts[1:]))
    if isinstance(value, Jump):
        edge, below, on, above = parts
        if (below, on, above) == (-edge, 0, edge):
            return sp.Abs(edge)
        return sp.Piecewise((below, edge < 0), (above, edge > 0), (on, True))
    if isinstance(value, Unknown):
        return _derivative_of(value.source, value.orders, parts)
    return sp.DiracDelta(*parts) if isinstance(value, Impulse) else value.func(*parts)


def _derivative_of(function: Any, orders: tuple[int, ...], arguments: list[Expr]) -> Expr:
    if not any(orders):
        return function(*arguments)
    if all(x.is_Symbol for x in arguments) and len(set(arguments)) == len(arguments):
        return sp.Derivative(function(*arguments), *zip(arguments, orders, strict=True))
    places = sp.symbols(f"x1:{len(orders) + 1}", real=True, cls=sp.Dummy)
    return sp.Subs(_derivative_of(function, orders, list(places)), places, arguments)
