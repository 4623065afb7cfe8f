"""Where a function takes a value: that it does, how often, and how the place moves."""

from collections.abc import Mapping
from math import inf
from typing import Any

import sympy as sp

from ...errors import InputError
from ..formulas import formula
from ..substitution import substitute
from .hypotheses import Hypotheses
from .notation import latex
from .slopes import there_is
from .statements import (
    Eventually,
    Monotone,
    Range,
    Roots,
    fixed,
    names,
    parts_of,
    read,
    relation,
    slope,
)
from .use import Theorem

_INTERMEDIATE = "the intermediate value theorem"


def intermediate_value(
    function: Any, x: Any, value: Any, point: Any, *, between: Any = None, given: Any = ()
) -> Theorem:
    """A continuous function that is below a value towards one end of a range, and above it towards
    the other, takes that value somewhere between.
    """
    show = Hypotheses(_INTERMEDIATE, given, x)
    f, level, span = show.read(function), read(value), show.range(x, between)
    inside = show.fresh(point, span, f, level)
    _reaches(show, f, level, span)
    return show.conclude(
        intermediate_value,
        words=there_is(point, span),
        point=point,
        choices=[relation(substitute(f, {x: point}), "==", level), *inside],
        shape=Roots(f - level, span, 1, inf),
    )


def one_root(
    function: Any,
    x: Any,
    value: Any,
    point: Any,
    *,
    between: Any = None,
    factors: Any = None,
    given: Any = (),
) -> Theorem:
    """A continuous function that passes from one side of a value to the other takes that value. It
    does so only once if it is monotone, or if it always crosses in the same direction.

    With `factors=(p, K)`, the function less the value is p*K, p keeps one sign, and it is K that
    must be monotone or cross in one direction.
    """
    show = Hypotheses(_INTERMEDIATE, given, x)
    f, level, span = show.read(function), read(value), show.range(x, between)
    inside = show.fresh(point, span, f, level)
    _reaches(show, f, level, span)
    deciding, crossed = f, level
    if factors is not None:
        factor, deciding = map(read, parts_of(factors, "p", "K"))
        crossed = sp.S.Zero
        show.need(f - level, "==", factor * deciding, span)
        show.sign(factor, span, routine=True)
    _crosses_once(show, deciding, crossed, span)
    return show.conclude(
        one_root,
        words=there_is(point, span, "exactly one"),
        point=point,
        choices=[relation(substitute(f, {x: point}), "==", level), *inside],
        shape=Roots(f - level, span, 1, 1),
    )


def _reaches(show: Hypotheses, f: Any, level: Any, span: Range) -> None:
    fixed([span.variable], level)
    show.smooth(f, span)
    for roots in show.shapes(Roots):
        inside = roots.least and show.contains(span, roots.range)
        if inside and show.is_about(roots, f - level, span.variable):
            show.reasons.append(f"${latex(f)} = {latex(level)}$ somewhere")
            return
    if len({_side(show, f, level, span, end) for end in span.ends}) < 2:
        show.refuse(f"{f} to be on opposite sides of {level} at {span.low} and at {span.high}")


def _side(show: Hypotheses, f: Any, level: Any, span: Range, end: Any) -> str:
    """On which side of the level the function lies, near one end."""
    for late in show.shapes(Eventually):
        same_side = late.end == end and late.range.ends.index(end) == span.ends.index(end)
        for sign, gap in ((">", f - level), ("<", level - f)):
            if same_side and show.is_about(late, gap, span.variable):
                show.reasons.append(f"${relation(f, sign, level).tex}$ towards ${latex(end)}$")
                return sign
    limit = show.limit(f, span, end)
    if not (sign := show.which(limit, "<>", level)):
        show.refuse(f"{limit} to be above or below {level}")
    show.note(limit, sign, level, routine=True)
    return sign


def _crosses_once(show: Hypotheses, f: Any, level: Any, span: Range) -> None:
    x = span.variable
    for monotone in show.shapes(Monotone):
        throughout = monotone.sign in (">", "<") and show.contains(monotone.range, span)
        if throughout and show.is_about(monotone, f, x):
            show.reasons.append(f"${latex(f)}$ {'rises' if monotone.sign == '>' else 'falls'}")
            return
    show.smooth(f, span, order=1)
    if sign := show.which(slope(f, x), "<>", 0, span):
        show.note(slope(f, x), sign, 0, span)
    else:
        show.sign(slope(f, x), span, relation(f, "==", level))


def one_peak(
    function: Any, x: Any, level: Any, point: Any, *, top: Any, factor: Any = 1, given: Any = ()
) -> Theorem:
    """A positive, continuous function that vanishes at both ends of its range, and takes no value
    more than twice, rises to a single peak and then falls.

    The function is below `top`, and `rule_of_signs` has counted the zeros of
    factor*(function - level), for the symbol `level` between 0 and `top`.
    """
    show = Hypotheses(_INTERMEDIATE, given, x, level)
    f, span, levels = show.read(function), show.range(x), show.range(level, (0, top))
    fixed([level], f)
    inside = show.fresh(point, span, f)
    show.smooth(f, span)
    show.need(f, ">", 0, span, routine=True)
    show.need(f, "<", levels.high, span, routine=True)
    for end in span.ends:
        show.need(show.limit(f, span, end), "==", 0)
    gap = read(factor) * (f - level)
    if not any(
        roots.most <= 2
        and show.contains(roots.range, span)
        and show.is_about(roots, gap, x, levels)
        for roots in show.shapes(Roots, levels)
    ):
        show.refuse(f"{gap} to have at most two zeros", levels)
    show.reasons.append(f"${latex(f)}$ takes no value more than twice")
    highest = span.throughout(relation(f, "<=", substitute(f, {x: point})))
    return show.conclude(
        one_peak,
        tex=rf"{formula(function).tex} \text{{ rises to one peak, at }} {latex(point)}"
        r"\text{, and then falls}",
        point=point,
        choices=[highest, *inside],
    )


def limit_of_root(
    root: Theorem,
    parameter: Any,
    to: Any,
    limit: Any,
    *,
    near: Any = None,
    between: Any = None,
    factor: Any = 1,
    given: Any = (),
) -> Theorem:
    """If continuous functions have one root each, and tend at every point to a function that
    changes sign at one place, their roots tend to that place.

    `root` is a result of `one_root`. Its function less its value, times `factor`, must have a
    limit of one sign from the start of `near` to `limit`, and of the other from there to its end.
    """
    shape = getattr(root, "shape", None)
    if not isinstance(shape, Roots) or (shape.least, shape.most) != (1, 1):
        raise InputError("limit_of_root needs a result of one_root")
    x, scale, place = shape.range.variable, read(factor), read(limit)
    show = Hypotheses(_INTERMEDIATE, [given, root], x, parameter)
    approach, end = show.approach(parameter, to, between)
    if shape not in show.shapes(Roots, approach):
        show.refuse("there to be exactly one root", approach)
    fixed([parameter], *shape.range.ends)
    fixed([x], scale)
    show.sign(scale, approach, routine=True)
    span = show.range(x, shape.range.ends if near is None else near)
    if not show.contains(shape.range, span):
        show.refuse("`near` to lie within the range of the root")
    signs, level = set(), root.choices[0].relation.rhs
    for side in (show.range(x, (span.low, place)), show.range(x, (place, span.high))):
        if scale == 1 and parameter not in names(level):
            gap = show.limit(shape.function + level, approach, end, side) - level
        else:
            gap = show.limit(scale * shape.function, approach, end, side)
        signs.add(show.sign(gap, side))
    if len(signs) < 2:
        show.refuse(f"the limit to change sign at {place}")
    return show.conclude(
        limit_of_root,
        words=f"the root of ${root.tex}$ has the limit",
        tex=rf"\lim_{{{latex(parameter)} \to {latex(end)}}} {latex(root.point)} "
        f"= {formula(limit).tex}",
        about=[shape.function, place, end],
    )


def implicit_function(
    function: Any,
    at: Any,
    *,
    between: Any = None,
    within: Any = None,
    moves: Any = None,
    given: Any = (),
) -> Theorem:
    """If a smooth F(x, p) is zero at a point where its slope in x is not, then near that point
    F = 0 has one root x for each p. The root moves smoothly, at the rate -F_p/F_x.

    `at={x: x_0, p: p_0}` is the point. F is smooth for x `between` and for p `within`, whose ends
    count. `moves` is that rate as the author would write it.
    """
    if not isinstance(at, Mapping) or len(at) != 2:
        raise InputError("give the point as {variable: value, parameter: value}")
    (x, x_0), (p, p_0) = ((symbol, read(value)) for symbol, value in at.items())
    show = Hypotheses("the implicit function theorem", given, x, p)
    f, span, reach = show.read(function), show.range(x, between), show.range(p, within)
    fixed([x, p], x_0, p_0)
    show.inside(x_0, span)
    show.inside(p_0, reach, closed=True)
    on_edge = not all(show.holds(b.relation.lhs, "<", b.relation.rhs) for b in reach.around(p_0))
    show.smooth(f, span, reach, order=1)
    show.smooth(substitute(f, {p: p_0}), span, order=1)
    for each in (f, slope(f, x)):
        show.smooth(each, reach, span, order=1, closed=on_edge)
    there, by_x, by_p = (substitute(e, {x: x_0, p: p_0}) for e in (f, slope(f, x), slope(f, p)))
    show.need(there, "==", 0)
    show.need(by_x, "!=", 0)
    rate = -by_p / by_x
    if moves is not None:
        show.need(rate, "==", read(moves), routine=True)
    shown = latex(rate) if moves is None else formula(moves).tex
    return show.conclude(
        implicit_function,
        words=f"the root of ${formula(function).tex} = 0$ near ${latex(x_0)}$ moves smoothly "
        f"with ${latex(p)}$, and at ${latex(p)} = {latex(p_0)}$",
        tex=rf"\frac{{d{latex(x)}}}{{d{latex(p)}}} = {shown}",
        about=[f, x_0, p_0, read(moves or 0)],
    )
