"""Limits, from bounds and from slopes, and what holds on the way to one."""

from typing import Any

import sympy as sp

from ...errors import InputError
from ..givens import as_given
from .hypotheses import Hypotheses, variable_of
from .notation import latex
from .statements import Eventually, Range, fixed, is_finite, names, read, relation, slope
from .use import Theorem


def squeeze(
    function: Any,
    x: Any,
    to: Any,
    *,
    lower: Any = None,
    upper: Any = None,
    between: Any = None,
    given: Any = (),
) -> Theorem:
    """A function that lies between two others with one limit has that limit too. One that lies
    beyond a function which grows without bound does so too.
    """
    show = Hypotheses("the squeeze theorem", given, x)
    f, (span, end) = show.read(function), show.approach(x, to, between)
    limits = {}
    for sign, bound in ((">=", lower), ("<=", upper)):
        if bound is not None:
            show.need(f, sign, read(bound), span)
            limits[sign] = show.limit(read(bound), span, end)
    if limits.get(">=") == sp.oo:
        value = sp.oo
    elif limits.get("<=") == -sp.oo:
        value = -sp.oo
    elif len(limits) == 2:
        value = limits[">="]
        show.need(limits["<="], "==", value, routine=True)
    else:
        show.refuse("a lower and an upper bound")
    return show.conclude(squeeze, relation(span.limit(f, end), "==", value))


def dominated_convergence(
    integrand: Any,
    over: Any,
    t: Any,
    to: Any,
    *,
    bound: Any,
    between: Any = None,
    given: Any = (),
) -> Theorem:
    """If an integrand has a limit at every point, and is never larger in size than one fixed
    function whose integral converges, the limit may pass inside the integral.
    """
    show = Hypotheses("dominated convergence", given, variable_of(over), t)
    f, top, ages = show.read(integrand), read(bound), show.over(over)
    span, end = show.approach(t, to, between)
    fixed([t], top)
    show.smooth(f, ages, span)
    inside = show.limit(f, span, end, ages)
    show.need(f, "<=", top, ages, span)
    floor = 0 if show.holds(f, ">=", 0, ages, span) else -top
    show.need(f, ">=", floor, ages, span, routine=True)
    show.converges(top, ages)
    if not ages.is_finite and any(not isinstance(name, sp.Symbol) for name in names(top)):
        # The conclusion does not show this integral, so its convergence must be said.
        finite = relation(ages.integral(top), "<", sp.oo)
        if finite.relation not in [premise.relation for premise in show.premises]:
            show.premises.append(finite)
    value = ages.integral(inside) if inside != 0 else 0
    return show.conclude(
        dominated_convergence, relation(span.limit(ages.integral(f), end), "==", value)
    )


def lhopital(
    numerator: Any, denominator: Any, x: Any, to: Any, *, between: Any = None, given: Any = ()
) -> Theorem:
    """If two differentiable functions both tend to 0, or the second grows without bound, and the
    second's slope is not zero on the way, their ratio has the limit of the ratio of their slopes.
    """
    show = Hypotheses("L'Hôpital's rule", given, x)
    f, g, (span, end) = show.read(numerator), show.read(denominator), show.approach(x, to, between)
    for each in (f, g):
        show.smooth(each, span, order=1)
    if (below := show.limit(g, span, end)) not in (sp.oo, -sp.oo):
        show.need(below, "==", 0)
        show.need(show.limit(f, span, end), "==", 0)
    show.sign(slope(g, x), span, routine=True)
    value = show.limit(slope(f, x) / slope(g, x), span, end)
    return show.conclude(lhopital, relation(span.limit(f / g, end), "==", value))


def eventually(
    inequality: Any,
    x: Any,
    to: Any,
    point: Any,
    *,
    bound: Any = None,
    between: Any = None,
    given: Any = (),
) -> Theorem:
    """A strict inequality that holds in the limit holds all the way there from some point on.

    With a `bound`, the left side lies beyond that, and it is the bound's limit that counts.
    """
    show = Hypotheses("the definition of a limit", given, x)
    stated, (span, end) = as_given(inequality), show.approach(x, to, between)
    (left, right), sign = stated.relation.args, stated.relation.rel_op
    if sign not in ("<", ">") or stated.variables or stated.shown:
        raise InputError("eventually needs an inequality with < or >")
    inside = show.fresh(point, span, left, right)
    if bound is not None:
        show.need(left, f"{sign}=", read(bound), span)
    first = show.limit(left if bound is None else read(bound), span, end)
    second = show.limit(right, span, end)
    if not all(is_finite(value) or value.is_infinite for value in (first, second)):
        show.refuse("the limits of both sides")
    show.need(first, sign, second, routine=True)
    rest = Range(x, *((point, end) if end == span.high else (end, point)))
    return show.conclude(
        eventually,
        words=f"there is some ${latex(point)}$ with",
        point=point,
        choices=[rest.throughout(stated), *inside],
        shape=Eventually(left - right if sign == ">" else right - left, span, end),
    )
