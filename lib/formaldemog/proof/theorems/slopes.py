"""The mean value theorems, and what a slope says of a function."""

from typing import Any

import sympy as sp

from ...errors import InputError
from ..formulas import formula
from ..substitution import substitute, written_out
from .hypotheses import Hypotheses, variable_of
from .notation import latex
from .statements import Monotone, Range, Roots, read, relation, slope
from .use import Theorem

_MEAN_VALUE = "the mean value theorem"
_VERBS = {">": "rises", "<": "falls", ">=": "never falls", "<=": "never rises"}


def rises(
    function: Any, x: Any, *, between: Any = None, strictly: bool = True, given: Any = ()
) -> Theorem:
    """A function whose slope is positive throughout a range rises across it.

    With `strictly=False`, one whose slope is never negative never falls.
    """
    return _monotone(rises, ">" if strictly else ">=", function, x, between, given)


def falls(
    function: Any, x: Any, *, between: Any = None, strictly: bool = True, given: Any = ()
) -> Theorem:
    """A function whose slope is negative throughout a range falls across it.

    With `strictly=False`, one whose slope is never positive never rises.
    """
    return _monotone(falls, "<" if strictly else "<=", function, x, between, given)


def _monotone(rule: Any, sign: str, function: Any, x: Any, between: Any, given: Any) -> Theorem:
    show = Hypotheses(_MEAN_VALUE, given, x)
    f, span = show.read(function), show.range(x, between)
    show.smooth(f, span, order=1)
    show.need(slope(f, x), sign, 0, span)
    return show.conclude(
        rule,
        span.throughout(relation(slope(f, x), sign, 0)),
        tex=rf"{formula(function).tex} \text{{ {_VERBS[sign]} for }} {span.tex}",
        shape=Monotone(f, span, sign),
    )


def compare(monotone: Theorem, earlier: Any, later: Any, *, given: Any = ()) -> Theorem:
    """A rising function is larger at the later of two points, and a falling one smaller.

    A point may be an end of the range, if the function has a limit there.
    """
    if not isinstance(shape := getattr(monotone, "shape", None), Monotone):
        raise InputError("compare needs a result of rises or falls")
    show = Hypotheses("monotony", [given, monotone])
    span, points = shape.range, (read(earlier), read(later))
    show.reasons.append(f"${monotone.tex}$")
    show.need(points[0], "<", points[1])
    values = []
    for point in points:
        if point in span.ends:
            values.append(_at_end(shape.function, span, point, show))
        else:
            show.inside(point, span)
            values.append(substitute(shape.function, {span.variable: point}))
    sign = sp.Rel(*values, shape.sign, evaluate=False).reversed.rel_op
    return show.conclude(compare, relation(values[0], sign, values[1]))


def _at_end(function: Any, span: Range, end: Any, show: Hypotheses) -> Any:
    # Apart from `show`, whose premises may speak of the variable as one of the two points.
    limits = Hypotheses(show.name, [*show.premises, *show.arguments], span.variable)
    value = limits.limit(function, span, end)
    show.reasons += limits.reasons
    return value


def mean_value(
    function: Any, x: Any, between: Any, point: Any, *, over: Any = None, given: Any = ()
) -> Theorem:
    """A differentiable function has somewhere the slope of its chord (Lagrange; Rolle, if that is
    level). The ratio of the changes in two functions is somewhere the ratio of their slopes, if the
    second slope is never zero (Cauchy).

    `over` is that second function. On an unbounded range the slope at `point` only has the sign of
    the change between the function's limits.
    """
    show = Hypotheses(_MEAN_VALUE if over is None else "Cauchy's mean value theorem", given, x)
    f, span = show.read(function), show.range(x, between)
    g = x if over is None else show.read(over)
    inside = show.fresh(point, span, f, g)
    for each in (f, g):
        show.smooth(each, span, order=1)
    f_slope, g_slope = (substitute(_worked_slope(each, x), {x: point}) for each in (f, g))
    if span.is_finite:
        for each in (f, g):
            show.smooth(each, span, closed=True)
        f_change, g_change = _change(f, span), _change(g, span)
        if over is not None:
            show.sign(slope(g, x), span)
        found = relation(f_change / g_change, "==", f_slope if over is None else f_slope / g_slope)
    elif over is None:
        first, last = (show.limit(f, span, end) for end in span.ends)
        sign = show.which(last, (">", "<", "=="), first)
        if not sign or (first.is_infinite and first == last):
            show.refuse(f"to know which is the larger of {first} and {last}")
        show.note(last, sign, first)
        found = relation(f_slope, sign, 0)
    else:
        raise InputError("Cauchy's mean value theorem needs a bounded range")
    words = there_is(point, span)
    return show.conclude(mean_value, words=words, point=point, choices=[found, *inside])


def _change(function: Any, span: Range) -> Any:
    first, last = (substitute(function, {span.variable: end}) for end in span.ends)
    empty = isinstance(first, sp.Integral) and len(set(first.limits[-1][1:])) == 1
    return last if empty else last - first


def _worked_slope(function: Any, x: Any) -> Any:
    """The slope of an explicit formula is worked out, and that of a name is left as it is."""
    return function.diff(x) if written_out(function) == function else slope(function, x)


def mean_value_for_integrals(
    function: Any, weight: Any, over: Any, point: Any, *, given: Any = ()
) -> Theorem:
    """An average of a continuous function over a bounded range, with weights that are never
    negative, is one of its values.
    """
    show = Hypotheses("the mean value theorem for integrals", given, variable_of(over))
    f, w, span = show.read(function), read(weight), show.bounded(over)
    inside = show.fresh(point, span, f, w)
    show.smooth(f, span, closed=True)
    show.converges(w, span)
    show.need(w, ">=", 0, span)
    there = substitute(f, {span.variable: point})
    found = relation(span.integral(f * w), "==", there * span.integral(w))
    words = there_is(point, span)
    return show.conclude(
        mean_value_for_integrals, words=words, point=point, choices=[found, *inside]
    )


def inflection(
    function: Any, x: Any, point: Any, *, between: Any = None, given: Any = ()
) -> Theorem:
    """If a twice differentiable function is level at both ends of a range, or has a finite limit at
    an end that is infinite, its second derivative is zero somewhere between.
    """
    show = Hypotheses("Rolle's theorem", given, x)
    f, span = show.read(function), show.range(x, between)
    inside = show.fresh(point, span, f)
    show.smooth(f, span, order=2)
    for end in span.ends:
        if end.is_infinite:
            show.finite_limit(f, span, end)
        else:
            show.need(show.limit(slope(f, x), span, end), "==", 0)
    bend = slope(f, x, 2)
    return show.conclude(
        inflection,
        words=there_is(point, span),
        point=point,
        choices=[relation(substitute(bend, {x: point}), "==", 0), *inside],
        shape=Roots(bend, span, 1, float("inf")),
    )


def there_is(point: Any, span: Range, how_many: str = "some") -> str:
    """The words that bring in a point of a range."""
    where = Range(point, *span.ends)
    bounded = any(not end.is_infinite for end in span.ends)
    return f"there is {how_many} ${where.tex if bounded else latex(point)}$ with"
