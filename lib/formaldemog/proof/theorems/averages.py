"""Inequalities between averages. Each takes its weights and its range, (variable, low, high)."""

from typing import Any

import sympy as sp

from ..substitution import substitute
from .hypotheses import Hypotheses, variable_of
from .statements import Range, fixed, read, relation, slope
from .use import Theorem


def _weighed(show: Hypotheses, weight: Any, ages: Range, *functions: Any) -> list[Any]:
    """The integrals of these functions, with positive weights."""
    show.smooth(weight, ages)
    show.need(weight, ">", 0, ages, routine=True)
    for function in functions:
        show.converges(function * weight, ages)
    return [ages.integral(function * weight) for function in functions]


def jensen(
    convex: Any, y: Any, value: Any, weight: Any, over: Any, *, between: Any = None, given: Any = ()
) -> Theorem:
    """The average of a convex function is at least the function of the average, and for a concave
    one at most. It is strictly so if the function truly bends and the values vary.

    `convex` is a function of `y`, on the range `between`, and `value` is put in for `y`.
    """
    show = Hypotheses("Jensen's inequality", given, y, variable_of(over))
    f, v, w = read(convex), read(value), read(weight)
    ages, span = show.over(over), show.range(y, between)
    fixed([ages.variable], f)
    fixed([y], v, w)
    show.smooth(f, span, order=2)
    show.smooth(v, ages)
    show.inside(v, span, ages)
    sign = show.sign(slope(f, y, 2), span, weak=True)
    if not show.which(slope(v, ages.variable), "<>", 0, ages):
        sign = f"{sign[0]}="
    total, inner, outer = _weighed(show, w, ages, sp.S.One, v, substitute(f, {y: v}))
    return show.conclude(jensen, relation(outer / total, sign, substitute(f, {y: inner / total})))


def cauchy_schwarz(first: Any, second: Any, weight: Any, over: Any, *, given: Any = ()) -> Theorem:
    """The square of the integral of a product is at most the product of the integrals of the
    squares, with any positive weights.
    """
    show = Hypotheses("the Cauchy-Schwarz inequality", given, variable_of(over))
    f, g, ages = read(first), read(second), show.over(over)
    for each in (f, g):
        show.smooth(each, ages)
    both, f_squared, g_squared = _weighed(show, read(weight), ages, f * g, f**2, g**2)
    return show.conclude(cauchy_schwarz, relation(both**2, "<=", f_squared * g_squared))


def chebyshev(first: Any, second: Any, weight: Any, over: Any, *, given: Any = ()) -> Theorem:
    """Two functions that both rise, or both fall, have a positive covariance under any positive
    weights. If one rises and the other falls, it is negative.
    """
    show = Hypotheses("Chebyshev's covariance inequality", given, variable_of(over))
    f, g, ages = read(first), read(second), show.over(over)
    signs = []
    for each in (f, g):
        show.smooth(each, ages, order=1)
        signs.append(show.sign(slope(each, ages.variable), ages, weak=True))
    sign = ">" if signs[0][0] == signs[1][0] else "<"
    if any(each.endswith("=") for each in signs):
        sign += "="
    total, both, of_f, of_g = _weighed(show, read(weight), ages, sp.S.One, f * g, f, g)
    return show.conclude(chebyshev, relation(both * total, sign, of_f * of_g))


def log_concave(
    weight: Any, over: Any, *, mean: Any, variance: Any, third: Any = None, given: Any = ()
) -> Theorem:
    """A log-concave distribution on a bounded range is less extreme than the exponential. Its mean
    is more than one standard deviation from each end, and its third central moment is at most
    twice the cube of that deviation in size.

    `mean`, `variance` and `third` are the author's names for these moments.
    """
    show = Hypotheses("log-concavity", given, variable_of(over))
    w, ages, m, v = read(weight), show.bounded(over), read(mean), read(variance)
    a, moments = ages.variable, {2: v}
    if third is not None:
        moments[3] = read(third)
    fixed([a], m, *moments.values())
    (total,) = _weighed(show, w, ages, sp.S.One)
    show.smooth(w, ages, order=2)
    show.need(slope(sp.log(w), a, 2), "<=", 0, ages)
    show.need(m, "==", ages.integral(a * w) / total, routine=True)
    for order, moment in moments.items():
        show.need(moment, "==", ages.integral((a - m) ** order * w) / total, routine=True)
    found = [relation(m, ">", ages.low + sp.sqrt(v)), relation(m, "<", ages.high - sp.sqrt(v))]
    if third is not None:
        most = 2 * sp.sqrt(v) ** 3
        found += [relation(moments[3], "<=", most), relation(moments[3], ">=", -most)]
    tex = r", \quad ".join(fact.tex for fact in found)
    return show.conclude(log_concave, *found, relation(v, ">", 0), tex=tex)


def prekopa(integrand: Any, over: Any, t: Any, *, between: Any = None, given: Any = ()) -> Theorem:
    """If a positive function is log-concave in two variables jointly, its integral over one of them
    is log-concave in the other.
    """
    show = Hypotheses("Prékopa's theorem", given, variable_of(over), t)
    f, ages, span = show.read(integrand), show.over(over), show.range(t, between)
    a, height = ages.variable, sp.log(f)
    show.need(f, ">", 0, ages, span, routine=True)
    show.smooth(f, ages, span, order=2)
    show.smooth(f, span, ages, order=2)
    show.converges(f, ages, span)
    show.smooth(ages.integral(f), span, order=2)
    by_age, by_time, mixed = slope(height, a, 2), slope(height, t, 2), slope(slope(height, a), t)
    for bend in (by_age, by_time):
        show.need(bend, "<=", 0, ages, span, routine=True)
    show.need(by_age * by_time, ">=", mixed**2, ages, span)
    found = relation(slope(sp.log(ages.integral(f)), t, 2), "<=", 0)
    return show.conclude(prekopa, span.throughout(found))
